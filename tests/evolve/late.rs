//! The late stage: swaps, slowing, and what is never averaged.

use nuqke::evolve::WarningCause;
use nuqke::flavour::{Mixing, Pair, PairMixing};
use nuqke::grid::Species;
use nuqke::scheme::Doubt;
use nuqke::{Evolution, SchemeChoice, Settings, Solution, TwoFlavour, evolve};
use serde_json::{Value, from_value};

use crate::support::*;

const SWAP: [f64; 3] = [0.0, 0.687129, -0.687129];

fn excess_error(solution: &Solution, expected: &[f64]) -> f64 {
    largest(solution.number_excess(solution.last()).iter().zip(expected).map(|(a, b)| a - b))
}

fn excess(solution: &Solution) -> Vec<f64> {
    solution.number_excess(solution.last())
}

#[test]
fn swaps_end_in_the_reference_mass_states() {
    let cases: Vec<Value> = serde_json::from_str(include_str!("../data/late_stage.json")).unwrap();
    for case in cases {
        let xi: [f64; 3] = from_value(case["xi"].clone()).unwrap();
        let solution = run(xi, &Settings::default());
        assert_eq!(solution.warnings(), []);
        assert!(!solution.last().is_slowed());
        let expected: Vec<f64> = from_value(case["number_excess"].clone()).unwrap();
        assert_below(excess_error(&solution, &expected), 0.005);

        // These nodes lie between the edges of the two swaps: at the first node, and near y = 5.
        let masses = solution.mass_basis_spectra(solution.last());
        for (species, key) in [(Species::Nu, "f_nu"), (Species::Nubar, "f_nubar")] {
            let rows: Vec<Vec<f64>> = from_value(case[key].clone()).unwrap();
            for (node, row) in rows.iter().enumerate().take(5).skip(1) {
                let ours = masses.get(species, node).diagonal();
                assert_below(largest(ours.iter().zip(row).map(|(a, b)| a - b)), 0.003);
            }
        }
        if xi != SWAP {
            assert_below(solution.neff() - case["neff"].as_f64().unwrap(), 5e-5);
        }
    }
}

#[test]
#[ignore = "slow"]
fn the_late_stage_adds_the_reference_share_of_neff() {
    // The reference went on from a run at a tolerance of 1e-5, which is 1.3e-4 low at 1.2 MeV. So
    // only what it gained from there is compared.
    let settings = Settings::default().with_tolerance(1e-6);
    let gain = run(SWAP, &settings).neff() - run(SWAP, &settings.with_t_switch_mev(1.2)).neff();
    assert_below(gain - (3.152716 - 3.151458), 5e-5 + 3e-4 * 0.109);
}

#[test]
#[ignore = "slow"]
fn the_slowed_run_agrees_with_the_unslowed_qke() {
    let settings =
        Settings::fast().with_tolerance(1e-6).with_t_switch_mev(0.9).with_switch_width(0.03);
    let slowed = run([0.0, 0.1, -0.1], &settings);
    let qke = run([0.0, 0.1, -0.1], &settings.with_scheme(SchemeChoice::Qke));
    assert_below(slowed.neff() - qke.neff(), 1e-5);
    assert_below(asymmetry_error(&slowed, &qke.asymmetry()), 1e-3);
}

#[test]
fn less_slowing_moves_no_mass_state() {
    let settings = Settings::fast().with_tolerance(1e-5);
    let (usual, less) = (
        run([0.0, 0.3, -0.3], &settings),
        run([0.0, 0.3, -0.3], &settings.with_slowing(1.0 / 3.0)),
    );
    assert!(excess(&usual)[2] > 0.1, "there is no swap");
    assert!(less.stats().solver.steps > usual.stats().solver.steps);
    assert_below(excess_error(&usual, &excess(&less)), 0.003);
}

fn run_with_phase(xi: [f64; 3], delta_deg: f64, settings: &Settings) -> Solution {
    let mixing = Mixing::default().with_delta_cp_deg(delta_deg);
    evolve(&model(xi).with_mixing(mixing), settings).unwrap()
}

#[test]
fn a_narrow_plane_that_precesses_slowly_stays_adiabatic() {
    // The plane holds 15% of 𝒜, and turns 30 times slower than the others.
    let [usual, less] = [1.0, 1.0 / 3.0].map(|slowing| {
        let settings = Settings::default().with_slowing(slowing);
        run_with_phase([0.2410, 0.0410, -0.5798], 273.4, &settings)
    });
    assert_below(excess_error(&usual, &excess(&less)), 0.003);
}

#[test]
#[ignore = "slow"]
fn a_long_precession_keeps_its_amplitude() {
    // Steps that let the eigenvalues of 𝒜 drift are off by 0.016 here.
    let [usual, tighter] = [1e-5, 1e-6].map(|tolerance| {
        let settings = Settings::default().with_tolerance(tolerance);
        run_with_phase([0.4747, -0.8423, 0.8375], 87.55, &settings)
    });
    assert_below(excess_error(&usual, &excess(&tighter)), 0.003);
}

#[test]
fn a_slowed_snapshot_says_so_and_holds_no_phase() {
    let temperatures: Vec<f64> = (0..8).map(|step| 0.8 - 0.003 * f64::from(step)).collect();
    let settings = Settings::fast().with_t_end_mev(0.7);
    let asked = [&[4.0], &temperatures[..]].concat();
    let solution = run([0.0, 0.1, -0.1], &settings.clone().with_temperatures_mev(asked));
    assert!(!solution.history()[0].is_slowed() && solution.last().is_slowed());
    for snapshot in &solution.history()[1..] {
        assert!(snapshot.is_slowed());
        // Unaveraged, it swings by nearly the whole of 0.1/6.
        assert_below(snapshot.asymmetry()[1] - solution.asymmetry()[1], 2e-5);
    }
    assert_eq!(solution.last(), run([0.0, 0.1, -0.1], &settings).last());
}

#[test]
fn less_than_a_turn_is_never_averaged() {
    let cases =
        [(Pair::MuTau, [0.1, 0.0], Doubt::TooSlow), (Pair::EMu, [0.0, 0.0], Doubt::NotAdiabatic)];
    for (pair, xi, doubt) in cases {
        let mixing = PairMixing::new(pair).with_dm_sq_ev2(1e-16);
        let model = TwoFlavour::new(pair).with_xi(xi).with_mixing(mixing);
        let auto = evolve(&model, &Settings::fast()).unwrap();
        let forced = Settings::fast().with_scheme(SchemeChoice::Qke);
        let qke = evolve(&model, &forced.clone().with_t_switch_mev(0.0)).unwrap();
        let [ours, true_ones] = [&auto, &qke].map(|run| run.last().number_densities(Species::Nu));
        assert_below(largest(ours.iter().zip(true_ones).map(|(a, b)| a - b)), 5e-6);
        assert!(causes(&auto).iter().all(|&cause| cause == WarningCause::LikelyUnit));

        // A forced scheme has a switch that nobody asked for.
        let switched = evolve(&model, &forced).unwrap();
        assert!(causes(&switched).contains(&WarningCause::Averaging(doubt)), "{switched:?}");
    }
}

#[test]
fn neff_is_smooth_in_the_start() {
    let at = |t_start_mev| {
        run([0.5, -0.3, 0.0], &Settings::default().with_t_start_mev(t_start_mev)).neff()
    };
    let [a, b, c, d] = [2.07, 2.09, 2.11, 2.13].map(at);
    // Each step is 1.2e-3, since a hotter start leaves more time to share out the asymmetries.
    assert_below(largest([a - 2.0 * b + c, b - 2.0 * c + d]), 3e-4);
}

#[test]
fn neff_is_smooth_in_xi() {
    let at =
        |step: i32| run([0.1 + 0.002 * f64::from(step), 0.0, 0.01], &Settings::default()).neff();
    let values: Vec<f64> = (0..5).map(at).collect();
    assert_below(largest(values.windows(3).map(|v| v[0] - 2.0 * v[1] + v[2])), 2e-5);
}

#[test]
#[ignore = "slow"]
fn equal_xi_agree_with_the_qke() {
    let settings = Settings::default().with_t_switch_mev(2.0);
    // At a looser tolerance, the errors of the QKE's steps set 𝒜 swinging, which raises Neff.
    let converged = settings.clone().with_scheme(SchemeChoice::Qke).with_tolerance(1e-7);
    let auto = run([0.1; 3], &settings);
    assert_below(auto.neff() - run([0.1; 3], &converged).neff(), 1e-5);
    assert_eq!(auto.warnings(), []);
}

#[test]
#[ignore = "slow"]
fn tiny_asymmetries_are_followed_and_chaos_is_reported() {
    for xi in [[1e-4, 0.0, 0.0], [3e-4, -3e-4, 0.0]] {
        let solution = run(xi, &Settings::default());
        assert!(causes(&solution).iter().all(|&cause| cause == WarningCause::Chaotic));
        assert!(solution.spread().is_some() && schemes(&solution).contains(&"qke"));
        assert_below(solution.drift().lepton_number, 1e-4);
    }
    // Heating makes 𝒜 unstable, and it ends larger than it began.
    let chaotic = run([0.0, 1e-8, 0.0], &Settings::fast());
    assert_eq!(causes(&chaotic), [WarningCause::Chaotic]);
    assert!(largest(chaotic.spread().unwrap().asymmetry.clone()) > 1e-10);
}

#[test]
#[ignore = "slow"]
fn error_bars_cover_the_mass_states() {
    let xi = [0.0, 0.1, -0.1];
    let solution = Evolution::new(&model(xi), &Settings::fast()).run_with_errors().unwrap();
    let (errors, finer) = (solution.errors().unwrap(), run(xi, &Settings::high()));
    assert!(largest(errors.handover.number_excess.clone()) > 0.0);
    assert_below(excess_error(&solution, &excess(&finer)), largest(errors.total().number_excess));
    assert_below(solution.neff() - finer.neff(), errors.total().neff);
}
