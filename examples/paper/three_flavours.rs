//! Three flavours with the full collision term.

use std::f64::consts::FRAC_PI_8;

use nuqke::SchemeChoice::{AtaoJv, AtaoV};
use nuqke::analytic::dirac_phase_map;
use nuqke::cosmology::THERMAL_ENERGY_DENSITY;
use nuqke::flavour::{MassOrdering, Mixing};
use nuqke::grid::Species;
use nuqke::plot::Style::{Dashed, Dotted, Solid};
use nuqke::{SchemeChoice, Settings, Snapshot, Solution, ThreeFlavour};

use crate::Result;
use crate::panel::Panel;
use crate::runs::*;

const MOSTLY_E: [f64; 3] = [0.1, 0.0, 0.01];
const MOSTLY_MU: [f64; 3] = [0.0, 0.1, 0.01];
const SMALL_MU: [f64; 3] = [0.0, 0.005, 0.0005];
const SWITCH_MEV: f64 = 2.0;
const END_MEV: f64 = 1.0;

/// The paper's method: `scheme` down to `switch_mev`, and then ATAO-V.
fn switching(scheme: SchemeChoice, switch_mev: f64, end_mev: f64) -> Settings {
    settings(scheme, temperatures(end_mev, switch_mev, 3000.0)).with_t_switch_mev(switch_mev)
}

fn run_mixing(xi: [f64; 3], mixing: Mixing) -> Result<Solution> {
    let model = ThreeFlavour::default().with_xi(xi).with_mixing(mixing);
    run(&model, &switching(AtaoJv, SWITCH_MEV, END_MEV))
}

fn asymmetry_panel(xi: [f64; 3]) -> Panel {
    Panel::new(xi_title(&xi), "asymmetry A / largest initial A")
}

fn with_and_without_self_interaction(xi: [f64; 3], switch_mev: f64) -> Result<Panel> {
    let (model, mut panel) = (ThreeFlavour::default().with_xi(xi), asymmetry_panel(xi));
    for (scheme, style) in [(AtaoJv, Solid), (AtaoV, Dashed)] {
        let solution = run(&model, &switching(scheme, switch_mev, END_MEV))?;
        add_asymmetries(&mut panel, &solution, scheme_name(scheme), style, Snapshot::asymmetry);
    }
    Ok(panel)
}

fn two_mixings(xi: [f64; 3], mixings: [(&str, Mixing); 2]) -> Result<Panel> {
    let mut panel = asymmetry_panel(xi);
    for ((label, mixing), style) in mixings.into_iter().zip([Solid, Dashed]) {
        add_asymmetries(&mut panel, &run_mixing(xi, mixing)?, label, style, Snapshot::asymmetry);
    }
    Ok(panel)
}

fn with_dirac_phase(xi: [f64; 3], delta_deg: f64) -> Result<Panel> {
    let mixing = Mixing::default().with_delta_cp_deg(delta_deg);
    let (without, with) = (run_mixing(xi, Mixing::default())?, run_mixing(xi, mixing)?);
    let (map, mut panel) = (dirac_phase_map(&mixing)?, asymmetry_panel(xi));
    let mapped = |at: &Snapshot| at.asymmetry_matrix().transformed(&map).diagonal();
    add_asymmetries(&mut panel, &without, "δ = 0", Solid, Snapshot::asymmetry);
    add_asymmetries(&mut panel, &with, &format!("δ = {delta_deg}°"), Dashed, Snapshot::asymmetry);
    add_asymmetries(&mut panel, &without, "mapped by Š", Dotted, mapped);
    Ok(panel)
}

pub fn standard() -> Result<Vec<Panel>> {
    Ok(vec![with_and_without_self_interaction(MOSTLY_E, SWITCH_MEV)?])
}

pub fn four_cases() -> Result<Vec<Panel>> {
    let cases = [MOSTLY_E, [0.005, 0.0, 0.0005], MOSTLY_MU, SMALL_MU];
    cases.into_iter().map(|xi| with_and_without_self_interaction(xi, SWITCH_MEV)).collect()
}

pub fn energy() -> Result<Vec<Panel>> {
    let model = ThreeFlavour::default().with_xi(SMALL_MU);
    let mut panels = ["neutrinos", "antineutrinos"].map(|name| {
        Panel::new(format!("{}, {name}", xi_title(&SMALL_MU)), "energy density / (7π²/240) − 1")
    });
    for (scheme, style) in [(AtaoJv, Solid), (AtaoV, Dashed)] {
        let solution = run(&model, &switching(scheme, SWITCH_MEV, 0.05))?;
        for (panel, species) in panels.iter_mut().zip(Species::BOTH) {
            add_flavours(panel, &solution, scheme_name(scheme), style, |at| {
                let densities = at.energy_densities(species).into_iter();
                densities.map(|density| density / THERMAL_ENERGY_DENSITY - 1.0).collect()
            });
        }
    }
    Ok(panels.into())
}

pub fn ordering() -> Result<Vec<Panel>> {
    let mixings =
        [("normal", Mixing::default()), ("inverted", Mixing::new(MassOrdering::Inverted))];
    [MOSTLY_E, MOSTLY_MU].into_iter().map(|xi| two_mixings(xi, mixings)).collect()
}

pub fn angles() -> Result<Vec<Panel>> {
    let (standard, sin2) = (Mixing::default(), FRAC_PI_8.sin().powi(2));
    let changes = [
        ("θ₁₃ = 0", standard.with_sin2_theta13(0.0)),
        ("θ₁₂ = θ₂₃ = π/8", standard.with_sin2_theta12(sin2).with_sin2_theta23(sin2)),
    ];
    let row =
        |change| [MOSTLY_E, MOSTLY_MU].map(|xi| two_mixings(xi, [("standard", standard), change]));
    changes.into_iter().flat_map(row).collect()
}

pub fn dirac_phase() -> Result<Vec<Panel>> {
    [MOSTLY_E, MOSTLY_MU].into_iter().map(|xi| with_dirac_phase(xi, 245.0)).collect()
}

pub fn opposite() -> Result<Vec<Panel>> {
    Ok(vec![
        with_and_without_self_interaction([0.0, 0.1, -0.1], 1.5)?,
        with_and_without_self_interaction([0.1, -0.1, 0.0], SWITCH_MEV)?,
    ])
}

pub fn large_xi() -> Result<Vec<Panel>> {
    let reactor = |theta13: f64| Mixing::default().with_sin2_theta13(theta13.sin().powi(2));
    let mixings = [("θ₁₃ = 0.2", reactor(0.2)), ("θ₁₃ = 0", reactor(0.0))];
    Ok(vec![
        with_dirac_phase([0.0, 0.0, 0.5], 180.0)?,
        two_mixings([1.0732, -0.833, -0.833], mixings)?,
    ])
}
