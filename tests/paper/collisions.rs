//! What collisions do to two flavours with ξ = (0.001, 0).

use nuqke::SchemeChoice::{AtaoJv, AtaoV, Qke};
use nuqke::flavour::Pair;
use nuqke::model::{Collisions, Physics};
use nuqke::{SchemeChoice, Solution, TwoFlavour, evolve};

use crate::support::*;

fn model(pair: Pair, physics: Physics) -> TwoFlavour {
    TwoFlavour::new(pair).with_xi([0.001, 0.0]).with_physics(physics)
}

fn only(collisions: Collisions) -> Physics {
    Physics::default().with_collisions(collisions)
}

/// The length of the vector ∫ (ϱ − ϱ̄) 𝒟y at the end, over its initial length.
///
/// It is taken from the spectra. The copy of 𝒜 that ATAO-(J±V) evolves cannot shrink in μ–τ: the
/// collision term conserves it, and the Hamiltonian only turns it.
fn remaining(solution: &Solution) -> f64 {
    vector(solution.last().asymmetry_matrix()).norm() / initial_scale(solution)
}

fn mu_tau(physics: Physics, scheme: SchemeChoice, end_mev: f64) -> f64 {
    remaining(&evolve(&model(Pair::MuTau, physics), &sampled(scheme, &[end_mev])).unwrap())
}

#[test]
fn mu_tau_is_barely_damped() {
    for scheme in [AtaoJv, Qke] {
        let length = mu_tau(Physics::default(), scheme, 1.5);
        check(&format!("{scheme:?}, |𝒜| at 1.5 MeV"), length, around(1.0, 0.01));
    }
}

#[test]
fn mu_tau_is_damped_by_a_thousandfold_term() {
    let length = mu_tau(Physics::default().with_collision_scale(1000.0), AtaoJv, 1.5);
    check("collisions × 1000, |𝒜| at 1.5 MeV", length, ..0.9);
}

#[test]
#[ignore = "slow"]
fn thousandfold_damping_is_that_of_the_qke() {
    let physics = Physics::default().with_collision_scale(1000.0);
    let [exact, averaged] = [Qke, AtaoJv].map(|scheme| 1.0 - mu_tau(physics, scheme, 2.0));
    println!("collisions × 1000, loss by 2 MeV: QKE {exact:.4}, ATAO-(J±V) {averaged:.4}");
    check("ratio of the losses", averaged / exact, around(1.0, 0.1));
}

#[test]
fn mu_tau_is_damped_under_atao_v() {
    check("ATAO-V, |𝒜| at 1.5 MeV", mu_tau(Physics::default(), AtaoV, 1.5), ..0.01);
    let free = mu_tau(only(Collisions::None), AtaoV, 1.5);
    check("the same without collisions", free, around(1.0, 0.01));
}

#[test]
#[ignore = "slow"]
fn mu_tau_is_damped_by_the_approximations() {
    for collisions in [Collisions::OffDiagonalDamping, Collisions::FullDamping] {
        let length = mu_tau(only(collisions), AtaoJv, 1.5);
        check(&format!("{collisions:?}, |𝒜| at 1.5 MeV"), length, ..0.5);
    }
}

#[test]
fn muon_collisions_change_little() {
    let muons = Physics::default().with_muon_collisions(true);
    let [with, without] = [muons, Physics::default()].map(|physics| mu_tau(physics, AtaoJv, 1.5));
    check("muon collisions, change of |𝒜| at 1.5 MeV", with - without, around(0.0, 0.01));

    let [with, without] = [muons, Physics::default()].map(|physics| {
        evolve(&model(Pair::MuTau, physics), &switching(AtaoJv).with_t_end_mev(1.0)).unwrap()
    });
    let change = largest(with.asymmetry().iter().zip(without.asymmetry()).map(|(a, b)| a - b));
    // The lower bound shows that the muons were there at all.
    check("muon collisions, change of the final 𝒜_αα", change / initial_scale(&with), 1e-5..0.01);
}

#[test]
fn e_mu_is_damped_onto_the_vacuum_axis() {
    let run = |physics| {
        let model = model(Pair::EMu, physics);
        let solution = evolve(&model, &sampled(AtaoJv, &[1.5])).unwrap();
        let angle = vector(solution.last().asymmetry_matrix()).angle(&vacuum_axis(&model));
        (remaining(&solution), angle.to_degrees())
    };
    let (length, angle_deg) = run(Physics::default());
    check("e–μ, |𝒜| at 1.5 MeV", length, ..0.5);
    check("e–μ, degrees from the vacuum vector", angle_deg, 175.0..);
    let (length, angle_deg) = run(only(Collisions::None));
    check("e–μ without collisions, |𝒜|", length, around(1.0, 0.01));
    check("e–μ without collisions, degrees", angle_deg, ..135.0);
}
