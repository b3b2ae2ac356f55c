//! The right-hand sides against plain matrix algebra, and the QKE's own stepper against a dense one.

use nuqke::flavour::Hermitian;
use nuqke::grid::Species;
use nuqke::ode::*;
use nuqke::scheme::{Atao, Evaluator, Qke, Scheme, State};
use nuqke::{Model, ThreeFlavour};

use crate::support::{off_equilibrium, small_grid, with_phase};

/// The whole Hamiltonian of one node, per unit of ln x.
fn hamiltonian(evaluator: &Evaluator, state: &State, species: Species, node: usize) -> Hermitian {
    let shared = state.asymmetry() * evaluator.asymmetry_coupling_mev();
    (evaluator.potential_mev().get(species, node) + shared) * evaluator.hubble_mev().recip()
}

#[test]
fn the_qke_is_the_commutator_plus_the_collisions() {
    let (equations, state) = off_equilibrium(&with_phase([1e-4, 0.0, 0.0]), 2.0, 1e-4);
    let mut system = Qke::new().system(&equations, &state).unwrap();
    let y = system.pack(&state).unwrap();
    let mut rates = vec![0.0; y.len()];
    system.rhs(state.ln_x(), &y, &mut rates).unwrap();
    let rates = system.unpack(0.0, &rates).unwrap();

    let evaluator = system.evaluator();
    let expected = state.rho().map(|species, node, rho| {
        let (h, rho) = (
            hamiltonian(evaluator, &state, species, node).to_matrix(),
            rho.traceless().to_matrix(),
        );
        let precession = (&h * &rho - &rho * &h) * -num_complex::Complex64::I;
        Hermitian::from_matrix(&precession).unwrap() + evaluator.collisions().get(species, node)
    });
    let mut difference = expected.clone();
    difference.add_scaled(-1.0, rates.rho());
    assert!(difference.max_abs() < 1e-10 * expected.max_abs());
    let summed = equations.grid().asymmetry(&expected);
    assert!((summed - rates.asymmetry()).norm() < 1e-8 * summed.norm());
}

#[test]
fn averaging_keeps_what_commutes_with_the_hamiltonian() {
    let (equations, state) = off_equilibrium(&with_phase([1e-4, 0.0, 0.0]), 2.0, 1e-4);
    let mut system = Atao::JV.system(&equations, &state).unwrap();
    let y = system.pack(&state).unwrap();
    let averaged = system.unpack(state.ln_x(), &y).unwrap();
    for species in Species::BOTH {
        for node in 0..equations.grid().nodes() {
            let vectors = hamiltonian(system.evaluator(), &state, species, node)
                .to_matrix()
                .scale(1e15)
                .symmetric_eigen()
                .eigenvectors;
            let populations =
                state.rho().get(species, node).transformed(&vectors.adjoint()).diagonal();
            let expected = Hermitian::from_diagonal(&populations).unwrap().transformed(&vectors);
            assert!((averaged.rho().get(species, node) - expected).norm() < 1e-12);
        }
    }
}

#[test]
fn the_structured_stepper_agrees_with_an_explicit_one() {
    // Self-interaction is weak enough here for an explicit method to resolve everything.
    let (equations, state) = off_equilibrium(&with_phase([2e-7, 0.0, 0.0]), 10.0, 1e-6);
    let mut system = Qke::new().system(&equations, &state).unwrap();
    let (t, y) = (state.ln_x(), system.pack(&state).unwrap());
    let control = StepControl::new(Tolerances::new(0.0, 1e-13).unwrap());
    let mut implicit = system.stiff_stepper(t, &y, control.clone()).unwrap();
    let mut explicit = Dop853::new(t, &y, control).unwrap();
    integrate(&mut *implicit, &mut *system, t + 1e-4).unwrap();
    integrate(&mut explicit, &mut *system, t + 1e-4).unwrap();
    let distance =
        |a: &[f64], b: &[f64]| a.iter().zip(b).fold(0.0, |m, (a, b)| (a - b).abs().max(m));
    assert!(distance(explicit.y(), &y) > 1e-7);
    assert!(distance(explicit.y(), implicit.y()) < 1e-11);
}

#[test]
fn self_interaction_makes_the_symmetric_solution_unstable() {
    let model = ThreeFlavour::default();
    let settings = small_grid().with_t_end_mev(4.0);
    let state = nuqke::evolve(&model, &settings).unwrap().last().state().clone();
    let whole = model.equations(&settings).unwrap();
    let fastest_growth = |equations| {
        let mut system = Qke::new().system(equations, &state).unwrap();
        let y = system.pack(&state).unwrap();
        let mut jacobian = nalgebra::DMatrix::zeros(y.len(), y.len());
        system.write_jacobian(state.ln_x(), &y, &mut jacobian).unwrap();
        let matrix = faer::MatRef::from_column_major_slice(jacobian.as_slice(), y.len(), y.len());
        matrix.eigenvalues().unwrap().iter().fold(f64::MIN, |most, value| value.re.max(most))
    };
    let without = whole.clone().for_run_from(&state);
    assert!(fastest_growth(&whole) > 1000.0, "in units of the Hubble rate");
    assert!(fastest_growth(&without) < 0.01);
}

#[test]
fn vectors_of_another_length_are_refused() {
    let (equations, state) = off_equilibrium(&with_phase([0.1, 0.0, 0.0]), 2.0, 0.1);
    for scheme in [&Atao::JV as &dyn Scheme, &Qke::new()] {
        let mut system = scheme.system(&equations, &state).unwrap();
        assert!(system.unpack(0.0, &[1.0; 3]).is_err());
        assert!(system.rhs(0.0, &[], &mut []).is_err());
    }
}
