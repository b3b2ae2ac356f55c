//! How far three flavours equilibrate, and on what that depends.

use std::f64::consts::FRAC_PI_8;
use std::sync::LazyLock;

use nuqke::SchemeChoice::{AtaoJv, AtaoV, Qke};
use nuqke::flavour::{MassOrdering, Mixing};
use nuqke::{Precision, Solution, ThreeFlavour, evolve};

use crate::support::*;

/// The case that the paper compares with Gava & Volpe (2010). Its snapshots lie after the muons'
/// mean field has gone, and before the electrons' transitions.
pub static LARGE_TAU: LazyLock<([f64; 3], Solution)> = LazyLock::new(|| {
    let xi = [0.0, 0.0, 0.5];
    let settings = switching(AtaoJv).with_temperatures_mev(temperatures(8.0, 7.0, 200));
    (xi, evolve(&ThreeFlavour::default().with_xi(xi), &settings).unwrap())
});

fn no_mixing() -> Mixing {
    Mixing::default().with_sin2_theta12(0.0).with_sin2_theta13(0.0).with_sin2_theta23(0.0)
}

fn check_less_equilibration(name: &str, mixing: Mixing) {
    for (xi, standard) in &*STANDARD {
        let least = remaining_spread(standard);
        check(&format!("{xi:?}, standard spread"), least, 0.01..0.2);
        let spread = remaining_spread(&three_flavours(*xi, mixing));
        check(&format!("{xi:?}, spread with {name}"), spread, 1.1 * least..1.0);
    }
}

#[test]
fn less_equilibration_without_theta13() {
    check_less_equilibration("θ₁₃ = 0", Mixing::default().with_sin2_theta13(0.0));
}

#[test]
fn less_equilibration_with_small_angles() {
    let sin2 = FRAC_PI_8.sin().powi(2);
    let mixing = Mixing::default().with_sin2_theta12(sin2).with_sin2_theta23(sin2);
    check_less_equilibration("θ₁₂ = θ₂₃ = π/8", mixing);
}

#[test]
fn no_equilibration_without_mixing() {
    for xi in [MOSTLY_E, MOSTLY_MU] {
        let solution = three_flavours(xi, no_mixing());
        let change = solution.last().asymmetry_matrix() - solution.initial().asymmetry_matrix();
        let what = format!("{xi:?}, change of 𝒜 without mixing");
        check(&what, largest_entry(change) / initial_scale(&solution), ..1e-6);
    }
}

#[test]
fn opposite_asymmetries_turn_near_4_mev() {
    let model = ThreeFlavour::default().with_xi([0.0, 0.1, -0.1]);
    for scheme in [AtaoJv, Qke] {
        let solution = evolve(&model, &sampled(scheme, &temperatures(8.0, 3.5, 200))).unwrap();
        let t_mev = first_half_turn_mev(&solution).unwrap();
        check(&format!("{scheme:?}, first half turn in MeV"), t_mev, around(4.0, 0.5));
    }
}

#[test]
fn inverted_ordering_is_resonant() {
    let steepest_fall = |ordering| {
        let model = ThreeFlavour::default().with_xi(MOSTLY_E).with_mixing(Mixing::new(ordering));
        let solution = evolve(&model, &sampled(AtaoJv, &temperatures(8.0, 3.5, 200))).unwrap();
        let falls = solution.history().iter().map(|at| {
            (at.t_cm_mev(), -at.asymmetry_rate().diagonal()[0] / initial_scale(&solution))
        });
        falls.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
    };
    let (t_mev, inverted) = steepest_fall(MassOrdering::Inverted);
    let (_, normal) = steepest_fall(MassOrdering::Normal);
    check("inverted, steepest fall of 𝒜_ee in MeV", t_mev, around(5.0, 0.5));
    check("its rate over the normal ordering's", inverted / normal, 5.0..);
}

#[test]
#[ignore = "slow"]
fn inverted_ordering_changes_the_final_order() {
    for (xi, normal) in &*STANDARD {
        let inverted = three_flavours(*xi, Mixing::new(MassOrdering::Inverted));
        let [normal, inverted] = [normal, &inverted].map(|solution| {
            let unit = initial_scale(solution);
            solution.asymmetry().iter().map(|a| a / unit).collect::<Vec<_>>()
        });
        println!("{xi:?}, final 𝒜: normal {normal:.3?}, inverted {inverted:.3?}");
        assert!(normal[0] > normal[1].max(normal[2]));
        assert!(inverted[0] < inverted[1].min(inverted[2]));
    }
}

#[test]
#[ignore = "slow"]
fn large_tau_asymmetry_passes_adiabatically_and_stays_unequal() {
    let (_, solution) = &*LARGE_TAU;
    let unit = initial_scale(solution);
    let gaps = solution.history().iter().map(|at| (at.asymmetry()[1] - at.asymmetry()[2]) / unit);
    let (low, high) = gaps.fold((1.0_f64, -1.0_f64), |(low, high), g| (low.min(g), high.max(g)));
    // Following the Hamiltonian leaves 𝒜_μμ − 𝒜_ττ at −cos 2θ₂₃, with no oscillation about it.
    let adiabatic = 2.0 * Mixing::default().sin2_theta23() - 1.0;
    check("(0, 0, 0.5), least 𝒜_μμ − 𝒜_ττ from 8 to 7 MeV", low, around(adiabatic, 0.02));
    check("(0, 0, 0.5), greatest", high, around(adiabatic, 0.02));
    check("(0, 0, 0.5), spread", remaining_spread(solution), 0.2..1.0);
}

/// The case that the paper compares with Mangano et al. (2011).
#[test]
#[ignore = "slow"]
fn large_opposed_asymmetries_need_theta13() {
    let [with, without] = [0.2_f64, 0.0].map(|theta13| {
        let mixing = Mixing::default().with_sin2_theta13(theta13.sin().powi(2));
        let solution = three_flavours([1.0732, -0.833, -0.833], mixing);
        let [_, mu, tau] = solution.asymmetry()[..] else { unreachable!() };
        let what = format!("θ₁₃ = {theta13}, Neff = {:.4}, final |𝒜_μμ − 𝒜_ττ|", solution.neff());
        check(&what, (mu - tau).abs() / initial_scale(&solution), 0.01..);
        remaining_spread(&solution)
    });
    check("spread with θ₁₃ = 0.2", with, 0.01..0.05);
    check("spread with θ₁₃ = 0", without, 5.0 * with..1.0);
}

/// Froustey, Pitrou & Volpe (2020) give Neff = 3.0440 ± 0.0002, from 3.04397 with oscillations and
/// 3.04340 without.
#[test]
fn neff_without_asymmetry_is_the_published_one() {
    for precision in [Precision::Default, Precision::High] {
        let settings = switching(AtaoV).with_precision(precision);
        let [with, without] = [Mixing::default(), no_mixing()].map(|mixing| {
            evolve(&ThreeFlavour::default().with_mixing(mixing), &settings).unwrap().neff()
        });
        println!("{precision:?}, Neff: {with:.6} with oscillations, {without:.6} without");
        check("Neff less 3.04397", with - 3.04397, around(0.0, 2e-4));
        check("Neff without oscillations, less 3.04340", without - 3.04340, around(0.0, 2e-4));
        check("effect of oscillations", with - without, around(3.04397 - 3.04340, 2e-5));
    }
}
