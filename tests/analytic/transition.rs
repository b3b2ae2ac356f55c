use std::f64::consts::FRAC_PI_2;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use nuqke::analytic::Adiabaticity::{ClosedForm, Definition, NextToLeading, Resonant};
use nuqke::analytic::{Order, Synchronous, landau_zener};
use nuqke::cosmology::constants::ELECTRON_MASS_MEV;
use nuqke::flavour::{Pair, PairMixing};

use crate::support::{Vector, integrate, theory, vector};

const XI: [f64; 2] = [1e-3, 0.0];

fn electrons(dm_sq_ev2: f64, theta_rad: f64, xi: [f64; 2]) -> Synchronous {
    let mixing = PairMixing::new(Pair::EMu).with_dm_sq_ev2(dm_sq_ev2).with_theta_rad(theta_rad);
    Synchronous::new(mixing, xi).unwrap()
}

#[test]
fn transitions_lie_where_published() {
    let muons = theory(Pair::MuTau, XI);
    assert_abs_diff_eq!(muons.x_msw().unwrap(), 0.0444, epsilon = 5e-5);
    assert_abs_diff_eq!(muons.x_msw_closed_form().unwrap(), 0.043, epsilon = 5e-4);
    let closed = electrons(1e-3, 0.587, XI).x_msw_closed_form().unwrap();
    assert_abs_diff_eq!(closed, 0.118, epsilon = 5e-4);
    let t_mev = |theory: &Synchronous| ELECTRON_MASS_MEV / theory.x_msw().unwrap();
    assert_abs_diff_eq!(t_mev(&muons), 12.0, epsilon = 0.5);
    assert_abs_diff_eq!(t_mev(&electrons(2.53e-3, 0.148, XI)), 5.0, epsilon = 0.1);
    assert_abs_diff_eq!(t_mev(&theory(Pair::EMu, XI)), 2.8, epsilon = 0.05);
}

#[test]
fn the_tipping_angle_is_halfway_at_the_transition() {
    for (gap, last) in [(7.53e-5, 0.587), (-7.53e-5, FRAC_PI_2 - 0.587)] {
        let theory = electrons(gap, 0.587, XI);
        let angle = |x| theory.tipping_angle_rad(x).unwrap();
        assert_abs_diff_eq!(angle(1e-3), 0.0, epsilon = 1e-12);
        assert_abs_diff_eq!(angle(theory.x_msw().unwrap()), 0.5 * last, epsilon = 1e-12);
        assert_abs_diff_eq!(angle(10.0), last, epsilon = 1e-12);
    }
}

#[test]
fn adiabaticity_is_frequency_over_turning_rate() {
    for theory in [theory(Pair::MuTau, [0.3, -0.9]), electrons(-1e-4, 0.3, XI)] {
        for x in [0.8, 1.0, 1.3].map(|part| part * theory.x_msw().unwrap()) {
            let angle = |x| 2.0 * theory.tipping_angle_rad(x).unwrap();
            let turning = (angle(x + 1e-7) - angle(x - 1e-7)) / 2e-7;
            let omega = vector(theory.precession_vector(x, [0.0, 0.0, 1.0], Order::Leading));
            let expected = omega.norm() / turning;
            assert_relative_eq!(theory.adiabaticity(x).unwrap(), expected, max_relative = 1e-7);
        }
    }
}

#[test]
fn the_closed_form_holds_for_electrons_but_not_for_muons() {
    let gamma = |theory: &Synchronous, method| theory.adiabaticity_at_msw(method).unwrap() / XI[0];
    let (muons, solar) = (theory(Pair::MuTau, XI), theory(Pair::EMu, XI));
    assert_abs_diff_eq!(gamma(&muons, ClosedForm), 112.0, epsilon = 1.0);
    assert_abs_diff_eq!(gamma(&muons, Definition), 51.0, epsilon = 1.0);
    assert_abs_diff_eq!(gamma(&solar, ClosedForm), 485.0, epsilon = 1.0);
    assert_abs_diff_eq!(gamma(&solar, Definition), 485.0, epsilon = 1.0);
    let inverted = electrons(-7.53e-5, 0.587, XI);
    assert_abs_diff_eq!(
        gamma(&inverted, ClosedForm) / gamma(&inverted, Definition),
        1.0,
        epsilon = 2e-3
    );
}

#[test]
fn tiny_asymmetries_are_adiabatic_through_the_next_order() {
    // The published 4.1e-7/|ξ₁ − ξ₂| takes x_MSW = 0.043, and grows as its seventh power.
    let theory = theory(Pair::MuTau, [1e-6, -1e-6]);
    let gamma = theory.adiabaticity_at_msw(NextToLeading).unwrap();
    let shift = (0.043 / theory.x_msw().unwrap()).powi(7);
    assert_abs_diff_eq!(gamma * 2e-6 * shift / 4.1e-7, 1.0, epsilon = 0.03);
}

#[test]
fn landau_zener_predicts_a_resonant_transition() {
    for xi in [[0.03, 0.0], [0.0, 0.1]] {
        let theory = electrons(7.53e-5, FRAC_PI_2 - 0.1, xi);
        let start = Vector::from(theory.initial_asymmetry());
        assert!(theory.non_adiabaticity(0.06, start.into()).unwrap() < 1e-7);
        let end = integrate([0.06, 0.5], 100_000, start, |x, a| {
            vector(theory.precession_vector(x, a.into(), Order::Leading)).cross(&a)
        });
        let gamma = theory.adiabaticity_at_msw(Resonant).unwrap();
        // The formula neglects terms in cos²θ = 0.01.
        let expected = theory.non_adiabaticity(0.5, end.into()).unwrap();
        assert_abs_diff_eq!(landau_zener(gamma), expected, epsilon = 0.01);
        assert_relative_eq!(
            gamma,
            theory.adiabaticity_at_msw(Definition).unwrap(),
            max_relative = 0.02
        );
    }
}

#[test]
fn landau_zener_predicts_a_single_momentum() {
    let (theory, y) = (electrons(7.53e-5, FRAC_PI_2 - 0.03, XI), 900.0);
    let hamiltonian = |x| vector(theory.vacuum_vector(x)) / y + vector(theory.lepton_vector(x)) * y;
    let gamma = theory.mode_adiabaticity(y).unwrap().unwrap();
    let end = integrate([0.7, 2.0], 100_000, hamiltonian(0.7).normalize(), |x, rho| {
        hamiltonian(x).cross(&rho)
    });
    let crossed = 0.5 * (1.0 - end.normalize().dot(&hamiltonian(2.0).normalize()));
    assert!((0.05..0.95).contains(&crossed), "{crossed}");
    assert_abs_diff_eq!(landau_zener(gamma), crossed, epsilon = 0.01);
}

#[test]
fn corners_are_never_nan() {
    for theta in [0.0, FRAC_PI_2] {
        for xi in [[0.1, 0.0], [0.1, -0.1], [0.0, 0.0]] {
            let mixing = PairMixing::new(Pair::MuTau).with_theta_rad(theta);
            let theory = Synchronous::new(mixing, xi).unwrap();
            let at_msw = [Definition, ClosedForm, NextToLeading, Resonant]
                .map(|method| theory.adiabaticity_at_msw(method));
            assert!(at_msw.into_iter().flatten().all(|gamma| gamma >= 0.0));
            assert!([1e-3, 10.0].iter().all(|&x| theory.adiabaticity(x).unwrap() >= 0.0));
        }
    }
}
