//! Redraws the data figures of Froustey & Pitrou (2022), JCAP 03, 065, each as SVG and CSV.
//!
//! ```text
//! cargo run --release --example paper --features plot -- [--out DIRECTORY] [NAME...]
//! ```

mod collisions;
mod panel;
mod rates;
mod runs;
mod three_flavours;
mod two_flavours;

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Instant;

use nuqke::flavour::Pair::{EMu, MuTau};
use panel::Panel;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A name, what the figure shows, and how to compute it.
type Entry = (&'static str, &'static str, fn() -> Result<Vec<Panel>>);

const FIGURES: &[Entry] = &[
    ("rates", "1: the size of each term", rates::rates),
    ("synchronous", "2: momenta in step", two_flavours::synchronous),
    ("mu-tau", "3: μ–τ under each scheme", || two_flavours::schemes(MuTau)),
    ("mu-tau-frequency", "4: its precession", || two_flavours::frequency(MuTau)),
    ("mu-tau-opposite", "5: μ–τ with opposite ξ", two_flavours::opposite),
    ("e-mu", "6: e–μ under each scheme", || two_flavours::schemes(EMu)),
    ("e-mu-frequency", "7: its precession", || two_flavours::frequency(EMu)),
    ("mu-tau-collisions", "8: collisions in μ–τ", collisions::mu_tau),
    ("e-mu-collisions", "9: collisions in e–μ", collisions::e_mu),
    ("three-flavours", "10: four standard cases", three_flavours::four_cases),
    ("standard", "10: its first panel alone", three_flavours::standard),
    ("energy", "11: energy densities", three_flavours::energy),
    ("ordering", "12: inverted ordering", three_flavours::ordering),
    ("angles", "13: smaller mixing angles", three_flavours::angles),
    ("dirac-phase", "14: δ = 245°", three_flavours::dirac_phase),
    ("opposite", "15: three flavours with opposite ξ", three_flavours::opposite),
    ("large-xi", "16: large asymmetries", three_flavours::large_xi),
];

fn usage() -> String {
    let names = FIGURES.iter().map(|(name, about, _)| format!("\n  {name:<18} figure {about}"));
    format!(
        "usage: paper [--out DIRECTORY] [NAME...]\n\
         Draws the named figures, or all of them, into DIRECTORY (target/paper).\n{}",
        names.collect::<String>()
    )
}

fn parse(arguments: Vec<String>) -> Result<(PathBuf, Vec<&'static Entry>)> {
    let (mut directory, mut chosen) = (PathBuf::from("target/paper"), Vec::new());
    let mut arguments = arguments.into_iter();
    while let Some(argument) = arguments.next() {
        if argument == "--out" {
            directory = arguments.next().ok_or("--out needs a directory")?.into();
        } else {
            let entry = FIGURES.iter().find(|entry| entry.0 == argument);
            chosen.push(entry.ok_or_else(|| format!("no figure is named \"{argument}\""))?);
        }
    }
    Ok((directory, if chosen.is_empty() { FIGURES.iter().collect() } else { chosen }))
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    if arguments.iter().any(|argument| argument == "--help" || argument == "-h") {
        println!("{}", usage());
        return ExitCode::SUCCESS;
    }
    let (directory, chosen) = match parse(arguments) {
        Ok(parsed) => parsed,
        Err(error) => {
            eprintln!("error: {error}\n\n{}", usage());
            return ExitCode::from(2);
        }
    };
    if let Err(error) = std::fs::create_dir_all(&directory) {
        eprintln!("error: cannot create {}: {error}", directory.display());
        return ExitCode::FAILURE;
    }
    let mut status = ExitCode::SUCCESS;
    for (name, _, compute) in chosen {
        let (start, stem) = (Instant::now(), directory.join(name));
        match compute().and_then(|panels| panel::write(&panels, &stem)) {
            Ok(()) => println!("{}.svg and .csv, in {:.1?}", stem.display(), start.elapsed()),
            Err(error) => {
                eprintln!("error: {name}: {error}");
                status = ExitCode::FAILURE;
            }
        }
    }
    status
}
