//! Each analytic Jacobian against central differences, block by block.

use std::ops::Range;

use nalgebra::DMatrix;
use nuqke::flavour::Pair;
use nuqke::model::{Collisions, Physics};
use nuqke::scheme::{Atao, Equations, Qke, Scheme, State};
use nuqke::{Model, ThreeFlavour, TwoFlavour};

use crate::support::{off_equilibrium, small_grid, with_phase};

fn check(scheme: &dyn Scheme, (equations, state): (Equations, State), border: usize) {
    let mut system = scheme.system(&equations, &state).unwrap();
    let (t, y) = (state.ln_x(), system.pack(&state).unwrap());
    let n = y.len();
    let mut analytic = DMatrix::zeros(n, n);
    system.write_jacobian(t, &y, &mut analytic).unwrap();

    let blocks: [Range<usize>; 3] = [0..n - 1 - border, n - 1 - border..n - 1, n - 1..n];
    let mut numeric = DMatrix::<f64>::zeros(n, n);
    for j in 0..n {
        // Through the Hubble rate, the highest nodes are far from linear over a longer step.
        let step = if blocks[1].contains(&j) { 3e-4 * state.asymmetry().norm() } else { 1e-4 };
        let [a, b, c, d] = [-2.0, -1.0, 1.0, 2.0].map(|offset| {
            let (mut point, mut rates) = (y.clone(), vec![0.0; n]);
            point[j] += offset * step;
            system.rhs(t, &point, &mut rates).unwrap();
            rates
        });
        (0..n)
            .for_each(|i| numeric[(i, j)] = (8.0 * (c[i] - b[i]) - (d[i] - a[i])) / (12.0 * step));
    }
    for (row, rows) in blocks.iter().enumerate() {
        for (column, columns) in blocks.iter().enumerate() {
            let part = |m: &DMatrix<f64>| m.view_range(rows.clone(), columns.clone()).into_owned();
            let (expected, error) =
                (part(&numeric).norm(), (part(&analytic) - part(&numeric)).norm());
            assert!(
                error <= 1e-6 * expected,
                "{} block ({row}, {column}): {error:e} of {expected:e}",
                scheme.name()
            );
        }
    }
}

#[test]
fn three_flavours_with_a_dirac_phase() {
    let model = with_phase([0.1, -0.03, 0.01]);
    for t_cm_mev in [12.0, 2.5] {
        let setup = || off_equilibrium(&model, t_cm_mev, 0.1);
        check(&Atao::V, setup(), 0);
        check(&Atao::J, setup(), 9);
        check(&Atao::JV, setup(), 9);
        check(&Qke::new(), setup(), 9);
    }
}

#[test]
fn where_the_potential_rivals_self_interaction() {
    let setup = || off_equilibrium(&with_phase([3e-4, 0.0, -1e-4]), 1.2, 1e-4);
    check(&Atao::JV, setup(), 9);
    check(&Qke::new(), setup(), 9);
}

#[test]
fn two_flavours_with_and_without_collisions() {
    for collisions in [Collisions::Full, Collisions::None, Collisions::FullDamping] {
        let physics = Physics::default().with_collisions(collisions);
        let model = TwoFlavour::new(Pair::EMu).with_xi([0.05, 0.0]).with_physics(physics);
        check(&Atao::JV, off_equilibrium(&model, 3.0, 0.1), 4);
        check(&Qke::new(), off_equilibrium(&model, 3.0, 0.1), 4);
    }
}

#[test]
fn the_halved_system_without_asymmetry() {
    let model = ThreeFlavour::default();
    let equations = model.equations(&small_grid()).unwrap();
    let start = model.initial_state(&equations, 2.0).unwrap();
    let state = State::new(equations.grid(), 2.0, 1.05, start.rho().clone()).unwrap();
    assert_eq!(Atao::JV.system(&equations, &state).unwrap().dimension(), 3 * 11 + 1);
    check(&Atao::JV, (equations, state), 0);
}
