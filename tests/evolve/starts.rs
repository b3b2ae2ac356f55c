//! Other initial states, and hand-overs between any two schemes.

use std::sync::Arc;

use nuqke::flavour::Hermitian;
use nuqke::grid::{Species, Spectra};
use nuqke::model::{Collisions, Physics, ThermalStart};
use nuqke::scheme::{Atao, Qke, Scheme, State};
use nuqke::{Evolution, Settings, evolve};

use crate::support::*;

#[test]
fn a_hot_species_shares_its_energy_with_the_plasma() {
    let start = ThermalStart::new(&[0.0; 3])
        .with_temperature_ratios(Species::Nu, &[1.0, 1.1, 1.0])
        .with_temperature_ratios(Species::Nubar, &[1.0, 1.1, 1.0]);
    let solution =
        evolve(&model([0.0; 3]).with_start(start), &Settings::default().with_t_end_mev(10.0))
            .unwrap();
    // One of 10.75 degrees of freedom in 7/4 was hotter; relaxation is too fast for expansion.
    let common = (1.0 + (1.1_f64.powi(4) - 1.0) * 1.75 / 10.75).powf(0.25);
    assert_below(solution.last().z() - common, 2e-4);
    let temperatures = solution.last().effective_temperatures(Species::Nu);
    assert_below(largest(temperatures.iter().map(|z| z - solution.last().z())), 2e-5);
}

#[test]
fn a_chemical_potential_of_both_species_annihilates_away() {
    let start = ThermalStart::new(&[0.1, 0.0, 0.0]).with_xi_nubar(&[0.1, 0.0, 0.0]);
    let solution =
        evolve(&model([0.0; 3]).with_start(start), &quick().with_t_end_mev(10.0)).unwrap();
    let ratio = |at: &nuqke::Snapshot| {
        at.number_densities(Species::Nu)[0] / at.number_densities(Species::Nu)[1]
    };
    assert!(ratio(solution.initial()) > 1.09);
    assert_below(ratio(solution.last()) - 1.0, 1e-4);
}

#[test]
fn whole_matrices_that_are_mass_states_stay_as_they_are() {
    let model = model([0.0; 3]).with_physics(Physics::default().with_collisions(Collisions::None));
    let (settings, mixing) = (quick().with_t_end_mev(0.1), model.mixing().pmns());
    let grid = settings.grid(&model).unwrap();
    let rho = Spectra::fermi_dirac(&grid, &MAIN, 1.0)
        .unwrap()
        .map(|_, _, m: Hermitian| m.transformed(&mixing));
    let state = State::new(&grid, 0.3, 1.05, rho).unwrap();
    let solution = Evolution::new(&model, &settings).starting_from(state.clone()).run().unwrap();
    assert_below(asymmetry_error(&solution, &state.asymmetry().diagonal()), 1e-5);
    assert_below(solution.settings().t_start_mev() - 0.3, 1e-12);
}

#[test]
fn any_scheme_hands_over_to_any_other() {
    let all: [Arc<dyn Scheme>; 4] =
        [Arc::new(Qke::new()), Arc::new(Atao::JV), Arc::new(Atao::J), Arc::new(Atao::V)];
    let (model, settings) = (model(MAIN), quick().with_t_end_mev(7.0));
    let unbroken = run(MAIN, &settings);
    for first in &all {
        for second in all.iter().filter(|second| second.name() != first.name()) {
            let evolution = Evolution::new(&model, &settings).with_scheme(first.clone());
            let solution = evolution.with_handover(10.0, second.clone()).run().unwrap();
            assert_eq!(schemes(&solution), [first.name(), second.name()]);
            assert_below(solution.drift().lepton_number, 1e-6);
            if !schemes(&solution).contains(&"atao-v") {
                assert_below(asymmetry_error(&solution, &unbroken.asymmetry()), 1e-3);
            }
        }
    }
}
