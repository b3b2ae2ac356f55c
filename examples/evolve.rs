//! Evolves three flavours from 20 MeV to the end of decoupling.
//!
//! ```text
//! cargo run --release --example evolve -- XI_E XI_MU XI_TAU
//! ```

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::process::ExitCode;

use nuqke::grid::Species;
use nuqke::{Evolution, EvolveError, Settings, Solution, ThreeFlavour};

fn main() -> ExitCode {
    let numbers: Result<Vec<f64>, _> = std::env::args().skip(1).map(|word| word.parse()).collect();
    let Some(xi) = numbers.ok().and_then(|numbers| <[f64; 3]>::try_from(numbers).ok()) else {
        eprintln!("give three numbers, ξ_e ξ_μ ξ_τ, as in: 0.1 0 0.01");
        return ExitCode::from(2);
    };
    let on_terminal = std::io::stderr().is_terminal();
    let model = ThreeFlavour::default().with_xi(xi);
    let outcome = Evolution::new(&model, &Settings::default())
        .with_observer(|at| {
            if on_terminal {
                let bar = "#".repeat((30.0 * at.fraction()) as usize);
                eprint!("\r[{bar:30}] Tcm = {:6.3} MeV, {:8}", at.t_cm_mev(), at.scheme());
            }
            ControlFlow::Continue(())
        })
        .run();
    if on_terminal {
        eprint!("\r{:64}\r", "");
    }
    match outcome {
        Ok(solution) => {
            report(&solution);
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(if matches!(error, EvolveError::Input(_)) { 2 } else { 1 })
        }
    }
}

fn report(solution: &Solution) {
    let last = solution.last();
    let (initial, asymmetry) = (solution.initial().asymmetry(), last.asymmetry());
    let [nu, nubar] = Species::BOTH.map(|species| last.effective_temperatures(species));
    println!("flavour  initial asymmetry  final asymmetry      z_nu   z_nubar");
    for (a, flavour) in solution.flavours().iter().enumerate() {
        let name = flavour.name();
        println!(
            "{name:7} {:18.5e} {:16.5e} {:9.6} {:9.6}",
            initial[a], asymmetry[a], nu[a], nubar[a]
        );
    }
    println!(
        "\nz = {:.6} at Tcm = {} MeV\nNeff = {:.5}",
        last.z(),
        last.t_cm_mev(),
        solution.neff()
    );
    for warning in solution.warnings() {
        println!("warning: {warning}");
    }
    let stats = solution.stats();
    println!("{:.2} s, {} collision evaluations", stats.seconds, stats.collision_evaluations);
}
