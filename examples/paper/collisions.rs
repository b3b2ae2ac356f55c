//! Two flavours with collisions, at ξ = (0.001, 0).

use nalgebra::Vector3;
use nuqke::SchemeChoice::{AtaoJv, AtaoV, Qke};
use nuqke::flavour::Pair;
use nuqke::model::{Collisions, Physics};
use nuqke::plot::Style::{Dashed, Dotted, Solid};
use nuqke::{SchemeChoice, Snapshot, Solution, TwoFlavour};

use crate::Result;
use crate::panel::{BLACK, Panel, Points};
use crate::runs::*;

fn model(pair: Pair, physics: Physics) -> TwoFlavour {
    TwoFlavour::new(pair).with_xi([0.001, 0.0]).with_physics(physics)
}

/// A function of the vector 𝒜/A₀.
fn of_vector(solution: &Solution, value: impl Fn(Vector3<f64>) -> f64) -> Points {
    let unit = initial_scale(solution);
    curve(solution, |at| value(vector(at.asymmetry_matrix()) / unit))
}

fn run_mu_tau(physics: Physics, scheme: SchemeChoice) -> Result<Solution> {
    let settings = settings(scheme, temperatures(1.5, 1.5, 900.0));
    // ATAO-V finds 𝒜 as a small difference of spectra, which very fast collisions blur.
    let tolerance = if scheme == AtaoV { 1e-8 } else { settings.tolerance() };
    run(&model(Pair::MuTau, physics), &settings.with_tolerance(tolerance))
}

/// The paper's two panels, one with a damping approximation, and the lengths of all three.
pub fn mu_tau() -> Result<Vec<Panel>> {
    let exact = Physics::default();
    let scaled = exact.with_collision_scale(1000.0);
    let mut panels = Vec::new();
    let mut lengths = Panel::new("μ–τ, length of the vector under ATAO-(J±V)", "|A| / A₀");
    for (name, physics, colour) in [
        ("exact collisions", exact, 0),
        ("collisions × 1000", scaled, 1),
        ("off-diagonal damping", exact.with_collisions(Collisions::OffDiagonalDamping), 2),
    ] {
        let mut panel = Panel::new(format!("μ–τ, ξ = (0.001, 0), {name}"), "(Aμ − Aτ) / A₀");
        let (solution, ignoring) = (run_mu_tau(physics, AtaoJv)?, run_mu_tau(physics, AtaoV)?);
        panel.add(scheme_name(AtaoJv), colour, Solid, of_vector(&solution, |a| a.z));
        panel.add(scheme_name(AtaoV), BLACK, Dashed, of_vector(&ignoring, |a| a.z));
        lengths.add(name, colour, Solid, of_vector(&solution, |a| a.norm()));
        panels.push(panel);
    }
    lengths.add("× 1000, QKE", BLACK, Dotted, of_vector(&run_mu_tau(scaled, Qke)?, |a| a.norm()));
    panels.push(lengths);
    Ok(panels)
}

pub fn e_mu() -> Result<Vec<Panel>> {
    let mut flavours = Panel::new("e–μ, ξ = (0.001, 0), with collisions", "A / A₀");
    let mut across = Panel::new("y component of the vector", "Ay / A₀");
    let mut length = Panel::new("Length of the vector", "|A| / A₀");
    let mut angle = Panel::new("Angle to the vacuum vector", "degrees");
    for (name, collisions, colour) in
        [("no collisions", Collisions::None, 5), ("collisions", Collisions::Full, 3)]
    {
        let model = model(Pair::EMu, Physics::default().with_collisions(collisions));
        let (sin, cos) = (2.0 * model.mixing().theta_rad()).sin_cos();
        let axis = Vector3::new(sin, 0.0, -cos);
        for (scheme, style) in [(AtaoJv, Solid), (AtaoV, Dashed)] {
            let solution = run(&model, &settings(scheme, temperatures(1.0, 1.0, 500.0)))?;
            let label = format!("{}, {name}", scheme_name(scheme));
            across.add(&label, colour, style, of_vector(&solution, |a| a.y));
            length.add(&label, colour, style, of_vector(&solution, |a| a.norm()));
            angle.add(&label, colour, style, of_vector(&solution, |a| a.angle(&axis).to_degrees()));
            if collisions == Collisions::Full {
                let diagonal = Snapshot::asymmetry;
                add_asymmetries(&mut flavours, &solution, scheme_name(scheme), style, diagonal);
            }
        }
    }
    Ok(vec![flavours, across, length, angle])
}
