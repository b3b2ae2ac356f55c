use std::ops::ControlFlow;

use nuqke::export::{ClassExport, ExportError, PrimatExport};
use nuqke::flavour::Pair;
use nuqke::{Evolution, Settings, Solution, ThreeFlavour, TwoFlavour, evolve};

use crate::support::*;

fn both(solution: &Solution) -> [ExportError; 2] {
    [ClassExport::new(solution, MASSES_EV).unwrap_err(), PrimatExport::new(solution).unwrap_err()]
}

#[test]
fn a_stopped_run() {
    let model = ThreeFlavour::default();
    let run = Evolution::new(&model, &Settings::fast()).with_observer(|_| ControlFlow::Break(()));
    for error in both(&run.run().unwrap()) {
        assert!(matches!(error, ExportError::Incomplete { .. }), "{error}");
    }
}

#[test]
fn a_run_that_ends_before_annihilation() {
    let solution = evolve(&ThreeFlavour::default(), &Settings::fast().with_t_end_mev(0.05));
    for error in both(&solution.unwrap()) {
        assert!(matches!(error, ExportError::EndsTooHot { .. }), "{error}");
        assert!(error.to_string().contains("t_end_mev to 0.017"));
    }
}

#[test]
fn two_flavours() {
    for error in both(&evolve(&TwoFlavour::new(Pair::EMu), &Settings::fast()).unwrap()) {
        assert!(matches!(error, ExportError::Input(input) if input.parameter() == "flavours"));
    }
}

#[test]
fn a_gap_in_the_snapshots_stops_only_primat() {
    let settings = Settings::fast().with_t_end_mev(0.017);
    let mut temperatures = PrimatExport::temperatures_mev(&settings);
    temperatures.retain(|t| !(1.001..1.1).contains(t));
    let settings = settings.with_temperatures_mev(temperatures);
    let solution = evolve(&ThreeFlavour::default(), &settings).unwrap();
    let error = PrimatExport::new(&solution).unwrap_err();
    assert!(matches!(error, ExportError::MissingSnapshots { to_mev: 1.0, .. }), "{error}");
    ClassExport::new(&solution, MASSES_EV).unwrap();
}

#[test]
fn masses_that_are_not_masses() {
    for mass in [-1.0, f64::NAN, 1e9] {
        let error = ClassExport::new(&SYMMETRIC, [0.0, mass, 0.05]).unwrap_err();
        assert!(matches!(error, ExportError::Input(input) if input.parameter() == "masses_ev"));
    }
}

#[test]
fn a_directory_that_class_cannot_read() {
    let scratch = tempfile::tempdir().unwrap();
    let export = ClassExport::new(&SYMMETRIC, MASSES_EV).unwrap();
    for name in ["xi=0.1,0,0", "run#1", "two\nlines", &"long/".repeat(70)] {
        let error = export.write(scratch.path().join(name)).unwrap_err();
        assert!(matches!(error, ExportError::Input(input) if input.parameter() == "directory"));
    }
    assert_eq!(std::fs::read_dir(scratch.path()).unwrap().count(), 0);
}
