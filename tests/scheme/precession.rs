//! Without collisions, ATAO-(J±V) finds the turning of 𝒜 with no eigenvectors. Here it has them.

use num_complex::Complex64;
use nuqke::flavour::{Hermitian, Mixing};
use nuqke::grid::Species;
use nuqke::scheme::{Atao, Scheme};
use nuqke::{ThreeFlavour, Vectorisation};

use crate::support::{off_equilibrium, with_phase};

fn check_turning(model: &ThreeFlavour, t_cm_mev: f64, size: f64) {
    let (equations, state) = off_equilibrium(model, t_cm_mev, size);
    for vectorisation in [Vectorisation::Auto, Vectorisation::Scalar] {
        let equations = equations.clone().with_vectorisation(vectorisation);
        let mut system = Atao::JV.system(&equations, &state).unwrap();
        let y = system.pack(&state).unwrap();
        system.evaluator().enable_collisions(false);
        let mut rates = vec![f64::NAN; y.len()];
        system.rhs(state.ln_x(), &y, &mut rates).unwrap();

        let averaged = system.unpack(state.ln_x(), &y).unwrap();
        let evaluator = system.evaluator();
        evaluator.update_rates(averaged.rho()).unwrap();
        let turning = averaged.rho().map(|species, node, rho| {
            let potential = evaluator.potential_mev().get(species, node).to_matrix();
            let rho = rho.traceless().to_matrix();
            let commutator = (&potential * &rho - &rho * &potential) * -Complex64::I;
            Hermitian::from_matrix(&commutator).unwrap() * evaluator.hubble_mev().recip()
        });
        let expected = equations.grid().asymmetry(&turning);

        let (populations, rest) = rates.split_at(y.len() - 10);
        assert!(populations.iter().all(|&rate| rate == 0.0));
        let error = (Hermitian::from_components(&rest[..9]).unwrap() - expected).norm();
        assert!(error < 1e-8 * expected.norm(), "{error:e} of {:e}", expected.norm());
        assert!((rest[9] - evaluator.dz_dlnx()).abs() < 1e-14);
    }
}

#[test]
fn the_turning_is_the_commutator_with_the_averaged_state() {
    for t_cm_mev in [10.0, 4.0, 1.5] {
        for (xi, size) in [([0.1, 0.0, 0.01], 0.01), ([-1e-4, 2e-4, 0.0], 1e-4)] {
            check_turning(&with_phase(xi), t_cm_mev, size);
            let inverted = with_phase(xi).mixing().with_dm31_sq_ev2(-2.5e-3);
            check_turning(&with_phase(xi).with_mixing(inverted), t_cm_mev, size);
        }
    }
}

#[test]
fn the_turning_stays_exact_as_two_levels_meet() {
    for gap in [1e-1, 1e-2, 3e-3, 1e-3, 1e-4, 1e-6, 0.0] {
        check_turning(&with_phase([0.5, 0.0, 0.5 * gap]), 10.0, 1e-3 * gap);
        check_turning(&with_phase([0.5, 0.0, 0.5 - 0.5 * gap]), 10.0, 1e-3 * gap);
    }
}

#[test]
fn the_turning_holds_with_a_flavour_that_does_not_mix() {
    let mixing = Mixing::default().with_sin2_theta12(0.0).with_sin2_theta13(0.0);
    check_turning(&with_phase([0.1, 0.05, 0.0]).with_mixing(mixing), 5.0, 0.0);
}

#[test]
fn a_precession_that_has_shrunk_gets_its_eigenvalues_back() {
    let (equations, state) = off_equilibrium(&with_phase([0.3, -0.4, 0.1]), 1.0, 0.0);
    let mut system = Atao::JV.system(&equations, &state).unwrap();
    let earlier = system.pack(&state).unwrap();
    let at = earlier.len() - 10..earlier.len() - 1;
    let eigenvalue_error = |y: &[f64]| {
        let levels = Hermitian::from_components(&y[at.clone()]).unwrap().eigenbasis();
        let exact = state.asymmetry().eigenbasis();
        levels.values().iter().zip(exact.values()).map(|(a, b)| (a - b).abs()).sum::<f64>()
    };

    let mut y = earlier.clone();
    system.restore_invariants(state.ln_x(), &earlier, &mut y).unwrap();
    assert_eq!(y, earlier);

    let axes = system.evaluator().potential_mev().get(Species::Nu, 2).eigenbasis();
    let along = axes.average(&state.asymmetry());
    y[at.clone()].copy_from_slice((along + (state.asymmetry() - along) * 0.999).components());
    let before = eigenvalue_error(&y);
    system.restore_invariants(state.ln_x(), &earlier, &mut y).unwrap();
    assert!(eigenvalue_error(&y) < 0.1 * before, "{:e} of {before:e}", eigenvalue_error(&y));
    assert_eq!(y[..at.start], earlier[..at.start]);
    assert!(system.restore_invariants(state.ln_x(), &earlier[1..], &mut y).is_err());
}
