//! The averaged schemes against the QKE, and against an independent program.

use std::f64::consts::TAU;

use nuqke::SchemeChoice::{AtaoJv, AtaoV, Qke};
use nuqke::analytic::{Order, Synchronous};
use nuqke::cosmology::constants::ELECTRON_MASS_MEV;
use nuqke::flavour::{MassOrdering, Mixing, Pair, PairMixing};
use nuqke::{Settings, Snapshot, ThreeFlavour, evolve};

use crate::support::*;

/// Where the theory has 𝒜 ten turns past the MSW transition, or 2 MeV if that comes first.
fn ten_turns_mev(pair: Pair, xi: [f64; 2]) -> f64 {
    let theory = Synchronous::new(PairMixing::new(pair), xi).unwrap();
    let phase = |x| theory.phase_rad(x, Order::NextToLeading).unwrap().abs();
    let target = phase(theory.x_msw().unwrap()) + 10.0 * TAU;
    let mut candidates = temperatures(20.0, 2.0, 2000).into_iter();
    candidates.find(|t| phase(ELECTRON_MASS_MEV / t) >= target).unwrap_or(2.0)
}

/// At the tighter tolerance the gap is the averaging's own, with no error of the solver to hide it.
fn averaging_follows_the_qke(pair: Pair) {
    for xi in [0.1, 0.01, 0.001].into_iter().flat_map(|xi| [[xi, 0.0], [0.0, xi]]) {
        let end_mev = ten_turns_mev(pair, xi);
        let samples = temperatures(20.0, end_mev, 1000);
        for tolerance in [Settings::default().tolerance(), 1e-8] {
            let [exact, averaged] = [Qke, AtaoJv].map(|scheme| {
                let settings = sampled(scheme, &samples).with_tolerance(tolerance);
                evolve(&collisionless(pair, xi), &settings).unwrap()
            });
            assert_eq!(exact.grid(), averaged.grid());
            let pairs = exact.history().iter().zip(averaged.history());
            let gaps = pairs.map(|(a, b)| a.asymmetry_matrix() - b.asymmetry_matrix());
            let what = format!("{pair:?} {xi:?} to {end_mev:.2} MeV, tolerance {tolerance:e}");
            check(&what, largest(gaps.map(largest_entry)) / initial_scale(&exact), ..0.01);
        }
    }
}

#[test]
fn mu_tau_averaging_follows_the_qke() {
    averaging_follows_the_qke(Pair::MuTau);
}

#[test]
fn e_mu_averaging_follows_the_qke() {
    averaging_follows_the_qke(Pair::EMu);
}

/// The expected (𝒜₁₁ − 𝒜₂₂) over its initial value come from a separate implementation of the same
/// equations, and are good to 1e-3.
#[test]
fn two_flavours_match_the_reference() {
    let cases: [(Pair, f64, &[f64], &[f64]); 3] = [
        (Pair::MuTau, 0.01, &[10.0, 8.0, 5.0], &[0.7294, -0.44279, -0.51782]),
        (Pair::MuTau, 0.001, &[5.0, 4.0, 3.0], &[0.5152, -0.32835, -0.9502]),
        (Pair::EMu, 0.001, &[3.0, 2.0], &[0.99031, 0.79689]),
    ];
    let gap = |snapshot: &Snapshot| vector(snapshot.asymmetry_matrix()).z;
    for (pair, xi, samples, expected) in cases {
        let solution = evolve(&collisionless(pair, [xi, 0.0]), &sampled(AtaoJv, samples)).unwrap();
        assert_eq!(solution.history().len(), expected.len());
        let ratios = solution.history().iter().map(|at| gap(at) / gap(solution.initial()));
        let error = largest(ratios.zip(expected).map(|(ratio, expected)| ratio - expected));
        check(&format!("{pair:?} ({xi}, 0), less the reference"), error, ..1e-3);
    }
}

fn check_final_asymmetry(xi: [f64; 3], mixing: Mixing, target: f64) {
    let model = ThreeFlavour::default().with_xi(xi).with_mixing(mixing);
    let [exact, averaged] = [Qke, AtaoJv].map(|scheme| evolve(&model, &switching(scheme)).unwrap());
    let gap = exact.last().asymmetry_matrix() - averaged.last().asymmetry_matrix();
    let what = format!("{xi:?}, {:?}, QKE less ATAO-(J±V)", mixing.ordering());
    println!("{what}, Neff: {:.1e}", exact.neff() - averaged.neff());
    check(&format!("{what}, final 𝒜"), largest_entry(gap) / initial_scale(&exact), ..target);
}

#[test]
#[ignore = "slow"]
fn qke_gives_the_same_final_asymmetry() {
    check_final_asymmetry(MOSTLY_E, Mixing::default(), 1e-3);
}

#[test]
#[ignore = "slow"]
fn qke_agrees_for_inverted_ordering_and_large_xi() {
    check_final_asymmetry(MOSTLY_E, Mixing::new(MassOrdering::Inverted), 1e-3);
    let mixing = Mixing::default().with_sin2_theta13(0.2_f64.sin().powi(2));
    check_final_asymmetry([1.0732, -0.833, -0.833], mixing, 1e-3);
}

/// In these two of the paper's cases, two levels come close and the averaging loses its warrant.
#[test]
#[ignore = "slow"]
fn qke_agrees_to_a_percent_where_levels_meet() {
    for xi in [[0.0, 0.005, 0.0005], [0.1, -0.1, 0.0]] {
        check_final_asymmetry(xi, Mixing::default(), 1e-2);
    }
}

#[test]
#[ignore = "slow"]
fn qke_gives_the_same_neff_without_asymmetry() {
    let [exact, averaged] = [Qke, AtaoV]
        .map(|scheme| evolve(&ThreeFlavour::default(), &switching(scheme)).unwrap().neff());
    println!("Neff: {exact:.7} under the QKE, {averaged:.7} under ATAO-V");
    check("Neff, QKE less ATAO-V", exact - averaged, around(0.0, 1e-5));
}
