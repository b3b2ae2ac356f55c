//! Synchronous oscillations of two flavours.

use nalgebra::Vector3;
use nuqke::SchemeChoice::{AtaoJ, AtaoJv, Qke};
use nuqke::analytic::{Synchronous, measured_precession};
use nuqke::cosmology::constants::ELECTRON_MASS_MEV;
use nuqke::flavour::{Mixing, Pair, PairMixing};
use nuqke::model::Physics;
use nuqke::{SchemeChoice, Snapshot, TwoFlavour, evolve};

use crate::support::*;

/// The precession about the vacuum axis, with its sign.
fn frequency(model: &TwoFlavour, at: &Snapshot) -> f64 {
    let rates = [at.asymmetry_rate()];
    let omega = measured_precession(&[at.x()], &[at.asymmetry_matrix()], Some(&rates)).unwrap();
    Vector3::from(omega[0]).dot(&vacuum_axis(model))
}

fn frequencies(model: &TwoFlavour, scheme: SchemeChoice, between_mev: [f64; 2]) -> [f64; 2] {
    let solution = evolve(model, &sampled(scheme, &between_mev)).unwrap();
    [0, 1].map(|i| frequency(model, &solution.history()[i]))
}

/// n in Ω ∝ xⁿ.
fn exponent([first, second]: [f64; 2], [hot_mev, cold_mev]: [f64; 2]) -> f64 {
    (second / first).ln() / (hot_mev / cold_mev).ln()
}

/// After the muons' transition, and well above T_NLO.
const EARLY_MEV: [f64; 2] = [9.0, 8.0];
/// Well below T_NLO, while 𝒥 still dominates.
const LATE_MEV: [f64; 2] = [1.6, 1.5];

#[test]
fn frequency_grows_as_x2_then_x6() {
    let model = collisionless(Pair::MuTau, [0.001, 0.0]);
    for scheme in [Qke, AtaoJv] {
        let growth = |between| exponent(frequencies(&model, scheme, between), between);
        check(&format!("{scheme:?}, early exponent"), growth(EARLY_MEV), around(2.0, 0.1));
        check(&format!("{scheme:?}, late exponent"), growth(LATE_MEV), around(6.0, 0.3));
    }
}

#[test]
fn atao_j_misses_the_faster_growth() {
    let model = collisionless(Pair::MuTau, [0.001, 0.0]);
    for between in [EARLY_MEV, LATE_MEV] {
        let growth = exponent(frequencies(&model, AtaoJ, between), between);
        check(&format!("ATAO-J, exponent at {between:?} MeV"), growth, around(2.0, 0.1));
    }
}

fn reversal_mev(model: &TwoFlavour, scheme: SchemeChoice) -> Option<f64> {
    let solution = evolve(model, &sampled(scheme, &temperatures(9.0, 2.0, 300))).unwrap();
    first_rise_mev(&solution, |at| -frequency(model, at))
}

#[test]
fn precession_reverses() {
    let reversal = |xi, scheme| reversal_mev(&collisionless(Pair::MuTau, xi), scheme);
    for scheme in [Qke, AtaoJv] {
        let t_mev = reversal([0.001, 0.0], scheme).unwrap();
        check(&format!("{scheme:?}, reversal in MeV"), t_mev, around(2.8, 0.05));
    }
    assert_eq!(reversal([0.001, 0.0], AtaoJ), None);
    assert_eq!(reversal([0.0, 0.001], AtaoJv), None);
}

/// Collisions with muons hold 𝒜 on the flavour axis through the transition, as x_NLO assumes.
#[test]
fn muon_collisions_move_the_reversal_to_x_nlo() {
    let physics = Physics::default().with_muon_collisions(true);
    let model = TwoFlavour::new(Pair::MuTau).with_xi([0.001, 0.0]).with_physics(physics);
    let x_nlo = Synchronous::new(model.mixing(), [0.001, 0.0]).unwrap().x_nlo().unwrap();
    let t_mev = reversal_mev(&model, AtaoJv).unwrap();
    check("reversal with muon collisions, in MeV", t_mev, around(ELECTRON_MASS_MEV / x_nlo, 0.05));
}

#[test]
fn opposite_asymmetries_turn_at_the_next_order() {
    let model = collisionless(Pair::MuTau, [0.001, -0.001]);
    let run = |scheme| evolve(&model, &sampled(scheme, &temperatures(20.0, 2.0, 500))).unwrap();
    for scheme in [Qke, AtaoJv] {
        let x = ELECTRON_MASS_MEV / first_half_turn_mev(&run(scheme)).unwrap();
        check(&format!("{scheme:?}, x of the first half turn"), x, around(0.20, 0.005));
    }
    let locked = run(AtaoJ);
    let start = locked.initial().asymmetry_matrix();
    let moves = locked.history().iter().map(|at| largest_entry(at.asymmetry_matrix() - start));
    check("ATAO-J, change of 𝒜", largest(moves) / initial_scale(&locked), ..1e-6);
}

/// At ξ = 0.5 the transitions are adiabatic, so 𝒜 shows the tipping angle of the Hamiltonian. A
/// transition is where that angle has half its final value.
#[test]
fn msw_transitions() {
    let standard = Mixing::default();
    let reactor = PairMixing::new(Pair::EMu)
        .with_dm_sq_ev2(standard.dm31_sq_ev2())
        .with_theta_rad(standard.sin2_theta13().sqrt().asin());
    for (name, mixing, expected_mev) in [
        ("muons, Δm²₃₂", PairMixing::new(Pair::MuTau), 12.0),
        ("electrons, Δm²₃₁", reactor, 5.0),
        ("electrons, Δm²₂₁", PairMixing::new(Pair::EMu), 2.8),
    ] {
        let model = collisionless(mixing.pair(), [0.5, 0.0]).with_mixing(mixing);
        let samples = temperatures(20.0, 0.8 * expected_mev, 300);
        let solution = evolve(&model, &sampled(AtaoJv, &samples)).unwrap();
        let tilt = |at: &Snapshot| vector(at.asymmetry_matrix()).angle(&Vector3::z());
        let t_mev = first_rise_mev(&solution, |at| tilt(at) - mixing.theta_rad()).unwrap();
        check(&format!("{name}, in MeV"), t_mev, around(expected_mev, 0.05 * expected_mev));
    }
}
