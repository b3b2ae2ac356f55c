use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use nuqke::analytic::Order::{Leading, NextToLeading};
use nuqke::analytic::{Synchronous, radiation_hubble_mev};
use nuqke::cosmology::constants::ELECTRON_MASS_MEV;
use nuqke::cosmology::{Plasma, THERMAL_ENERGY_DENSITY};
use nuqke::flavour::{Pair, PairMixing};

use crate::support::{Vector, integrate, nodes, theory, vector};

/// d𝒜/dx = ∫ 𝒱 ∧ (ϱ + ϱ̄) 𝒟y, with every momentum along its own Hamiltonian.
fn summed_rate(theory: &Synchronous, x: f64, asymmetry: Vector) -> Vector {
    let (vacuum, lepton) = (vector(theory.vacuum_vector(x)), vector(theory.lepton_vector(x)));
    let term = |(y, weight): (f64, f64)| {
        let [nu, nubar] = theory.mode_vectors(x, y, asymmetry.into()).unwrap().map(Vector::from);
        (vacuum / y + lepton * y).cross(&(nu + nubar)) * weight
    };
    nodes().map(term).sum()
}

#[test]
fn the_hubble_rate_is_the_published_one() {
    let plasma = Plasma::default();
    for x in [0.04, 0.1, 0.3] {
        let rate = radiation_hubble_mev(x).unwrap();
        assert_abs_diff_eq!(rate * x * x / ELECTRON_MASS_MEV / 1e-22, 2.278, epsilon = 5e-4);
        let epoch = plasma.epoch(x, plasma.initial_z(x, &[0.0; 3]).unwrap()).unwrap();
        let full = epoch.hubble_mev(6.0 * THERMAL_ENERGY_DENSITY * epoch.z().powi(4));
        assert_abs_diff_eq!(rate / full, 1.0, epsilon = 3e-3);
    }
}

#[test]
fn the_leading_order_is_the_sum_over_momenta() {
    for (pair, x, xi) in [(Pair::MuTau, 0.044, [1.5, -0.4]), (Pair::EMu, 0.15, [-0.3, 0.8])] {
        let theory = theory(pair, xi);
        let asymmetry = Vector::new(0.48, 0.6, 0.64) * theory.initial_asymmetry()[2];
        let omega = vector(theory.precession_vector(x, asymmetry.into(), Leading));
        let summed = summed_rate(&theory, x, asymmetry);
        assert!((omega.cross(&asymmetry) - summed).norm() < 1e-5 * summed.norm());
    }
}

#[test]
fn the_next_order_is_the_sum_over_momenta() {
    for xi in [[0.001, -0.001], [0.001, 0.0], [0.0, 0.001], [-0.002, 0.0015]] {
        let (theory, x) = (theory(Pair::MuTau, xi), 0.1);
        let asymmetry = Vector::new(0.48, 0.6, 0.64) * theory.initial_asymmetry()[2];
        let [leading, next] = [Leading, NextToLeading].map(|order| {
            vector(theory.precession_vector(x, asymmetry.into(), order)).cross(&asymmetry)
        });
        // What is left is of order 𝒱/𝒥 < 1e-3 of the correction.
        let summed = summed_rate(&theory, x, asymmetry);
        assert!((next - summed).norm() < 1e-3 * (next - leading).norm(), "{xi:?}");
    }
}

#[test]
fn precession_follows_a_full_solution() {
    // 𝒜_z over its initial value, from an independent ATAO-(J±V) code, good to 1e-3. The theory's
    // Hubble rate is good to 3e-3 of a phase of up to 3 rad.
    let cases = [
        (Pair::MuTau, 0.01, 10.0, 0.7294),
        (Pair::MuTau, 0.01, 8.0, -0.44279),
        (Pair::MuTau, 0.001, 5.0, 0.5152),
        (Pair::MuTau, 0.001, 4.0, -0.32835),
        (Pair::EMu, 0.001, 3.0, 0.99031),
    ];
    for (pair, xi, t_cm_mev, ratio) in cases {
        let theory = theory(pair, [xi, 0.0]);
        let span = [20.0, t_cm_mev].map(|t| ELECTRON_MASS_MEV / t);
        let end = integrate(span, 4000, Vector::z(), |x, a| {
            vector(theory.precession_vector(x, a.into(), NextToLeading)).cross(&a)
        });
        assert_abs_diff_eq!(end.z, ratio, epsilon = 1e-2);
    }
}

#[test]
fn scales_are_the_published_ones() {
    let unit = PairMixing::new(Pair::MuTau).with_dm_sq_ev2(1e-3).with_theta_rad(0.0);
    let small = Synchronous::new(unit, [1e-4, 0.0]).unwrap();
    assert_abs_diff_eq!(small.frequency(1.0, Leading).unwrap() / 1e-4, 1.28e6, epsilon = 5e3);
    assert_abs_diff_eq!(small.x_tr().unwrap(), 3.7, epsilon = 0.05);
    assert_abs_diff_eq!(small.y_eff(), PI, epsilon = 1e-8);
    let x_pi = |xi, order| theory(Pair::MuTau, xi).x_pi(order).unwrap();
    assert_abs_diff_eq!(x_pi([0.01, 0.0], Leading), 0.067, epsilon = 5e-4);
    assert_abs_diff_eq!(x_pi([0.001, -0.001], NextToLeading), 0.20, epsilon = 5e-3);
}

#[test]
fn the_frequency_changes_law_at_x_nlo() {
    let cases = [
        (Pair::MuTau, [0.001, 0.0], true),
        (Pair::MuTau, [0.0, 0.001], false),
        (Pair::EMu, [0.001, 0.0], false),
        (Pair::EMu, [0.0, -0.001], true),
    ];
    for (pair, xi, reverses) in cases {
        let theory = theory(pair, xi);
        let x = theory.x_nlo().unwrap();
        let frequency = |x| theory.frequency(x, NextToLeading).unwrap();
        assert_eq!(theory.reverses(), reverses);
        let gain = frequency(x) / theory.frequency(x, Leading).unwrap();
        assert_abs_diff_eq!(gain, if reverses { 0.0 } else { 2.0 }, epsilon = 1e-12);
        let power = |x| (frequency(2.0 * x) / frequency(x)).log2();
        assert_abs_diff_eq!(power(0.02 * x), 2.0, epsilon = 1e-3);
        assert_abs_diff_eq!(power(10.0 * x), 6.0, epsilon = 1e-3);
    }
}

#[test]
fn the_frequency_is_the_length_of_the_precession_vector() {
    for xi in [[0.001, 0.0], [0.0, 0.001], [-0.001, 0.001]] {
        let theory = theory(Pair::MuTau, xi);
        let omega = theory.precession_vector(0.3, theory.initial_asymmetry(), NextToLeading);
        let frequency = theory.frequency(0.3, NextToLeading).unwrap();
        assert_relative_eq!(vector(omega).norm(), frequency, max_relative = 1e-12);
    }
}

#[test]
fn x_pi_is_the_first_half_turn() {
    // The first reverses soon after its half turn; the second, before it.
    for xi in [[0.0012, 0.0], [0.0005, 0.0], [0.0, 0.001]] {
        let theory = theory(Pair::MuTau, xi);
        let x_pi = theory.x_pi(NextToLeading).unwrap();
        let phase = |x| theory.phase_rad(x, NextToLeading).unwrap();
        assert_abs_diff_eq!(phase(x_pi).abs(), PI, epsilon = 1e-12);
        assert!((1..100).all(|i| phase(0.01 * f64::from(i) * x_pi).abs() < PI));
        let slope = (phase(x_pi + 1e-7) - phase(x_pi - 1e-7)).abs() / 2e-7;
        let frequency = theory.frequency(x_pi, NextToLeading).unwrap();
        assert_relative_eq!(slope, frequency, max_relative = 1e-7);
    }
}

#[test]
fn corners_give_none_or_an_error() {
    let mixing = PairMixing::new(Pair::MuTau);
    let equal = theory(Pair::MuTau, [0.1, 0.1]);
    assert_eq!(equal.frequency(0.1, NextToLeading).unwrap_err().parameter(), "xi");
    assert_eq!(equal.x_pi(Leading), None);
    let gapless = Synchronous::new(mixing.with_dm_sq_ev2(0.0), [0.1, 0.0]).unwrap();
    assert_eq!([gapless.x_tr(), gapless.x_msw(), gapless.x_pi(NextToLeading)], [None; 3]);
    assert!(gapless.precession_vector(0.1, [0.0; 3], NextToLeading).is_err());
    assert!(gapless.frequency(f64::NAN, Leading).is_err());
    assert!(Synchronous::new(mixing, [f64::NAN, 0.0]).is_err());
    assert!(Synchronous::new(mixing.with_theta_rad(-1.0), [0.1, 0.0]).is_err());
}
