//! Runs with snapshots dense enough to draw, and curves from them.

use nalgebra::Vector3;
use nuqke::flavour::{Flavour, Hermitian};
use nuqke::plot::Style;
use nuqke::{Model, SchemeChoice, Settings, Snapshot, Solution, evolve};

use crate::Result;
use crate::panel::{Panel, Points};

pub const START_MEV: f64 = 20.0;

/// Snapshots in each unit of ln x where nothing turns fast.
const LEAST_DENSITY: f64 = 100.0;

/// Temperatures from the start to `end_mev`. Down to `dense_mev`, about `extra` more are spread
/// evenly in x³, as the turns of 𝒜 are.
pub fn temperatures(end_mev: f64, dense_mev: f64, extra: f64) -> Vec<f64> {
    let next = |&t: &f64| {
        let turning = if t > dense_mev { 3.0 * extra * (dense_mev / t).powi(3) } else { 0.0 };
        (t > end_mev).then(|| end_mev.max(t * (-1.0 / (LEAST_DENSITY + turning)).exp()))
    };
    std::iter::successors(Some(START_MEV), next).collect()
}

/// `scheme` throughout, as far as the last of the snapshots.
pub fn settings(scheme: SchemeChoice, temperatures_mev: Vec<f64>) -> Settings {
    Settings::default()
        .with_scheme(scheme)
        .with_t_switch_mev(0.0)
        .with_t_end_mev(temperatures_mev.iter().copied().fold(START_MEV, f64::min))
        .with_temperatures_mev(temperatures_mev)
}

/// Runs `model`, and passes on the warnings. ATAO-V and ATAO-J are drawn to show where they fail,
/// so theirs are no news.
pub fn run(model: &dyn Model, settings: &Settings) -> Result<Solution> {
    let solution = evolve(model, settings)?;
    if !matches!(settings.scheme(), SchemeChoice::AtaoV | SchemeChoice::AtaoJ) {
        solution.warnings().iter().for_each(|warning| eprintln!("  warning {warning}"));
    }
    Ok(solution)
}

pub fn curve(solution: &Solution, value: impl Fn(&Snapshot) -> f64) -> Points {
    solution.history().iter().map(|at| (at.t_cm_mev(), value(at))).collect()
}

/// The largest initial entry of 𝒜, which is the unit of the asymmetries in every figure.
pub fn initial_scale(solution: &Solution) -> f64 {
    solution.initial().asymmetry().into_iter().map(f64::abs).fold(0.0, f64::max)
}

/// A curve for each flavour, in its colour.
pub fn add_flavours(
    panel: &mut Panel,
    solution: &Solution,
    label: &str,
    style: Style,
    values: impl Fn(&Snapshot) -> Vec<f64>,
) {
    for (row, &flavour) in solution.flavours().iter().enumerate() {
        let (letter, colour) = flavour_look(flavour);
        let points = curve(solution, |at| values(at)[row]);
        panel.add(format!("{letter}, {label}"), colour, style, points);
    }
}

/// [`add_flavours`], in units of [`initial_scale`].
pub fn add_asymmetries(
    panel: &mut Panel,
    solution: &Solution,
    label: &str,
    style: Style,
    values: impl Fn(&Snapshot) -> Vec<f64>,
) {
    let unit = initial_scale(solution);
    add_flavours(panel, solution, label, style, |at| values(at).iter().map(|a| a / unit).collect());
}

pub fn vector(matrix: Hermitian) -> Vector3<f64> {
    matrix.to_vector().expect("only two-flavour matrices are passed").into()
}

pub fn scheme_name(scheme: SchemeChoice) -> &'static str {
    match scheme {
        SchemeChoice::Qke => "QKE",
        SchemeChoice::AtaoV => "ATAO-V",
        SchemeChoice::AtaoJ => "ATAO-J",
        SchemeChoice::AtaoJv => "ATAO-(J±V)",
        _ => "auto",
    }
}

/// The letter of a flavour, and its colour in the paper: blue, green or red.
pub fn flavour_look(flavour: Flavour) -> (&'static str, usize) {
    match flavour {
        Flavour::Electron => ("e", 0),
        Flavour::Muon => ("μ", 2),
        _ => ("τ", 1),
    }
}

pub fn xi_title(xi: &[f64]) -> String {
    let values: Vec<_> = xi.iter().map(|xi| xi.to_string().replace('-', "−")).collect();
    format!("ξ = ({})", values.join(", "))
}
