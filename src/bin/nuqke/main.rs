//! The `nuqke` command. `docs/command.md` describes it.

mod arguments;
mod console;
mod exit;
mod init;
mod outputs;
mod run;
mod scan;
mod summary;

use std::process::ExitCode;

use clap::Parser;

use arguments::{Arguments, Command};

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Run(arguments) => run::run(&arguments),
        Command::Export(arguments) => run::export(&arguments),
        Command::Init(arguments) => init::init(&arguments),
        Command::Scan(arguments) => scan::scan(&arguments),
        Command::Merge(arguments) => scan::merge(&arguments),
    };
    outcome.map_or_else(exit::Exit::report, |()| ExitCode::SUCCESS)
}
