//! The final state with a Dirac phase is Š ϱ(δ = 0) Š†.

use nuqke::Solution;
use nuqke::analytic::dirac_phase_map;
use nuqke::flavour::Mixing;
use nuqke::grid::Spectra;

use crate::support::*;

fn distance(first: &Spectra, second: &Spectra) -> f64 {
    let mut difference = first.clone();
    difference.add_scaled(-1.0, second);
    difference.max_abs()
}

/// Spectra are compared in units of the largest flavour-dependent part of the initial ones.
fn check_map(xi: [f64; 3], without: &Solution, delta_deg: f64) {
    let mixing = Mixing::default().with_delta_cp_deg(delta_deg);
    let (with, map) = (three_flavours(xi, mixing), dirac_phase_map(&mixing).unwrap());
    let what = |quantity: &str| format!("{xi:?}, δ = {delta_deg}°, {quantity}");

    let unit = without.initial().spectra().map(|_, _, rho| rho.traceless()).max_abs();
    let (actual, unmapped) = (with.last().spectra(), without.last().spectra());
    let mapped = unmapped.map(|_, _, rho| rho.transformed(&map));
    check(&what("ϱ less the mapped ϱ"), distance(actual, &mapped) / unit, ..1e-3);
    check(&what("ϱ less the unmapped ϱ"), distance(actual, unmapped) / unit, 1e-2..);

    let gap = with.last().asymmetry_matrix() - without.last().asymmetry_matrix().transformed(&map);
    check(&what("𝒜 less the mapped 𝒜"), largest_entry(gap) / initial_scale(without), ..1e-3);
    check(&what("change of Neff"), with.neff() - without.neff(), around(0.0, 1e-5));
}

#[test]
fn map_holds_at_245_degrees() {
    STANDARD.iter().for_each(|(xi, without)| check_map(*xi, without, 245.0));
}

#[test]
#[ignore = "slow"]
fn map_holds_at_pi() {
    STANDARD.iter().for_each(|(xi, without)| check_map(*xi, without, 180.0));
}

#[test]
#[ignore = "slow"]
fn map_holds_at_pi_for_a_large_asymmetry() {
    let (xi, without) = &*crate::three_flavours::LARGE_TAU;
    check_map(*xi, without, 180.0);
}
