//! Runs, and what the tests measure on them.

use std::fmt::Debug;
use std::ops::{RangeBounds, RangeInclusive};
use std::sync::LazyLock;

use nalgebra::Vector3;
use nuqke::flavour::{Hermitian, Mixing, Pair};
use nuqke::model::{Collisions, Physics};
use nuqke::{SchemeChoice, Settings, Snapshot, Solution, ThreeFlavour, TwoFlavour, evolve};

pub const MOSTLY_E: [f64; 3] = [0.1, 0.0, 0.01];
pub const MOSTLY_MU: [f64; 3] = [0.0, 0.1, 0.01];

/// The two cases that the paper varies, with the default mixing. Several tests start from them.
pub static STANDARD: LazyLock<[([f64; 3], Solution); 2]> =
    LazyLock::new(|| [MOSTLY_E, MOSTLY_MU].map(|xi| (xi, three_flavours(xi, Mixing::default()))));

/// Prints `value`, and fails unless it is in `target`.
#[track_caller]
pub fn check(what: &str, value: f64, target: impl RangeBounds<f64> + Debug) {
    println!("{what}: {value:.5e}");
    assert!(target.contains(&value), "{what} is {value:e}, outside {target:?}");
}

pub fn around(centre: f64, margin: f64) -> RangeInclusive<f64> {
    centre - margin..=centre + margin
}

/// `intervals` + 1 temperatures, even in ln x.
pub fn temperatures(hot_mev: f64, cold_mev: f64, intervals: u32) -> Vec<f64> {
    let at = |i| hot_mev * (cold_mev / hot_mev).powf(f64::from(i) / f64::from(intervals));
    (0..intervals).map(at).chain([cold_mev]).collect()
}

/// One scheme throughout, as far as the last of the snapshots.
pub fn sampled(scheme: SchemeChoice, temperatures_mev: &[f64]) -> Settings {
    Settings::default()
        .with_scheme(scheme)
        .with_t_switch_mev(0.0)
        .with_t_end_mev(*temperatures_mev.last().unwrap())
        .with_temperatures_mev(temperatures_mev)
}

/// The paper's method: `scheme` down to 2 MeV, and then ATAO-V to the end.
pub fn switching(scheme: SchemeChoice) -> Settings {
    Settings::default().with_scheme(scheme).with_t_switch_mev(2.0).with_switch_width(0.0)
}

pub fn three_flavours(xi: [f64; 3], mixing: Mixing) -> Solution {
    let model = ThreeFlavour::default().with_xi(xi).with_mixing(mixing);
    evolve(&model, &switching(SchemeChoice::AtaoJv)).unwrap()
}

pub fn collisionless(pair: Pair, xi: [f64; 2]) -> TwoFlavour {
    let physics = Physics::default().with_collisions(Collisions::None);
    TwoFlavour::new(pair).with_xi(xi).with_physics(physics)
}

pub fn vector(matrix: Hermitian) -> Vector3<f64> {
    matrix.to_vector().unwrap().into()
}

/// The direction of the vacuum term.
pub fn vacuum_axis(model: &TwoFlavour) -> Vector3<f64> {
    let (sin, cos) = (2.0 * model.mixing().theta_rad()).sin_cos();
    Vector3::new(sin, 0.0, -cos)
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().map(f64::abs).max_by(f64::total_cmp).unwrap()
}

pub fn largest_entry(matrix: Hermitian) -> f64 {
    largest(matrix.to_matrix().iter().map(|entry| entry.norm()))
}

/// The unit of every asymmetry that a test quotes.
pub fn initial_scale(solution: &Solution) -> f64 {
    largest(solution.initial().asymmetry())
}

/// The widest gap between two final asymmetries, over the widest initial one.
pub fn remaining_spread(solution: &Solution) -> f64 {
    let spread = |a: Vec<f64>| largest([a[0] - a[1], a[1] - a[2], a[2] - a[0]]);
    spread(solution.asymmetry()) / spread(solution.initial().asymmetry())
}

/// The Tcm at which `value` first rises through zero, by linear interpolation.
pub fn first_rise_mev(solution: &Solution, value: impl Fn(&Snapshot) -> f64) -> Option<f64> {
    solution.history().windows(2).find_map(|pair| {
        let (before, after) = (value(&pair[0]), value(&pair[1]));
        let (hot, cold) = (pair[0].t_cm_mev(), pair[1].t_cm_mev());
        (before < 0.0 && after >= 0.0).then(|| hot + (cold - hot) * before / (before - after))
    })
}

/// The Tcm at which the last two flavours, having swapped their order, are furthest apart.
pub fn first_half_turn_mev(solution: &Solution) -> Option<f64> {
    let gap = |matrix: Hermitian| match matrix.diagonal()[..] {
        [.., first, second] => first - second,
        _ => unreachable!("there are at least two flavours"),
    };
    first_rise_mev(solution, |snapshot| {
        if gap(snapshot.asymmetry_matrix()) < 0.0 { gap(snapshot.asymmetry_rate()) } else { -1.0 }
    })
}
