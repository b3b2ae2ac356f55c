//! Two flavours without collisions.

use nuqke::SchemeChoice::{AtaoJ, AtaoJv, AtaoV, Qke};
use nuqke::analytic::{Order, Synchronous, measured_frequency};
use nuqke::cosmology::constants::ELECTRON_MASS_MEV;
use nuqke::flavour::Pair;
use nuqke::grid::Species;
use nuqke::model::{Collisions, Physics};
use nuqke::plot::Style::{self, Dashed, Dotted, Solid};
use nuqke::{SchemeChoice, Snapshot, TwoFlavour};

use crate::Result;
use crate::panel::{BLACK, Panel};
use crate::runs::*;

/// In the order of drawing, so that ATAO-(J±V) shows on top of the QKE.
const SCHEMES: [(SchemeChoice, usize, Style); 4] =
    [(AtaoV, 7, Dashed), (AtaoJ, 4, Solid), (Qke, 5, Solid), (AtaoJv, BLACK, Dotted)];

fn collisionless(pair: Pair, xi: [f64; 2]) -> TwoFlavour {
    let physics = Physics::default().with_collisions(Collisions::None);
    TwoFlavour::new(pair).with_xi(xi).with_physics(physics)
}

fn title(model: &TwoFlavour) -> String {
    let [first, second] = model.mixing().pair().flavours().map(|f| flavour_look(f).0);
    format!("{first}–{second}, {}", xi_title(model.xi()))
}

/// The sum of the two asymmetries is constant, so their difference says everything.
fn difference_panel(pair: Pair, xi: [f64; 2], end_mev: f64) -> Result<Panel> {
    let model = collisionless(pair, xi);
    let [first, second] = pair.flavours().map(|f| flavour_look(f).0);
    let mut panel = Panel::new(title(&model), format!("(A{first} − A{second}) / A₀"));
    // One list for all the panels keeps the rows of the CSV full.
    let mut samples = temperatures(1.0, 3.0, 500.0);
    samples.retain(|&t_mev| t_mev > 3.0 && t_mev >= end_mev);
    samples.extend(temperatures(1.0, 1.0, 1200.0).iter().filter(|&&t| t <= 3.0 && t >= end_mev));
    for (scheme, colour, style) in SCHEMES {
        let solution = run(&model, &settings(scheme, samples.clone()))?;
        let unit = initial_scale(&solution);
        let points = curve(&solution, |at| vector(at.asymmetry_matrix()).z / unit);
        panel.add(scheme_name(scheme), colour, style, points);
    }
    Ok(panel)
}

pub fn schemes(pair: Pair) -> Result<Vec<Panel>> {
    let ends_mev = if pair == Pair::MuTau { [5.0, 3.0, 2.0] } else { [1.0; 3] };
    let cases = [0.1, 0.01, 0.001].into_iter().zip(ends_mev);
    let both = |(xi, end_mev)| [[xi, 0.0], [0.0, xi]].map(|xi| difference_panel(pair, xi, end_mev));
    cases.flat_map(both).collect()
}

pub fn opposite() -> Result<Vec<Panel>> {
    Ok(vec![difference_panel(Pair::MuTau, [0.001, -0.001], 1.8)?])
}

pub fn synchronous() -> Result<Vec<Panel>> {
    let model = collisionless(Pair::MuTau, [0.01, 0.0]);
    let solution = run(&model, &settings(Qke, temperatures(4.0, 4.0, 200.0)))?;
    let panel = |(species, name): (Species, &str)| {
        let mut panel = Panel::new(format!("{}, {name}", title(&model)), "ρμμ − ρττ");
        for (colour, node) in [0, 1, 2, 3, 5].into_iter().enumerate() {
            let points = curve(&solution, |at| vector(at.spectra().get(species, node)).z);
            panel.add(format!("y = {:.2}", solution.grid().y()[node]), colour, Solid, points);
        }
        panel
    };
    Ok([(Species::Nu, "neutrinos"), (Species::Nubar, "antineutrinos")].map(panel).into())
}

fn frequency_panel(pair: Pair, xi: [f64; 2]) -> Result<Panel> {
    let model = collisionless(pair, xi);
    let (end_mev, low, high) = if pair == Pair::MuTau { (1.5, 1.0, 1e4) } else { (0.9, 1e-2, 1e4) };
    let mut samples = temperatures(end_mev, end_mev, 300.0);
    // Long before its transition, e–μ shows only the ringing of a flavour-diagonal start.
    samples.retain(|&t_mev| pair == Pair::MuTau || t_mev < 8.0);
    let mut panel = Panel::new(title(&model), "|A ∧ dA/dx| / |A|²").logarithmic(low, high);
    for &(scheme, colour, style) in &SCHEMES[1..] {
        let solution = run(&model, &settings(scheme, samples.clone()))?;
        let history = solution.history();
        let x: Vec<_> = history.iter().map(Snapshot::x).collect();
        let asymmetry: Vec<_> = history.iter().map(Snapshot::asymmetry_matrix).collect();
        let rates: Vec<_> = history.iter().map(Snapshot::asymmetry_rate).collect();
        let measured = measured_frequency(&x, &asymmetry, Some(&rates))?;
        let points = history.iter().map(Snapshot::t_cm_mev).zip(measured).collect();
        panel.add(scheme_name(scheme), colour, style, points);
    }

    let theory = Synchronous::new(model.mixing(), xi)?;
    let across = (2.0 * model.mixing().theta_rad()).sin();
    let predicted = samples.iter().map(|&t_mev| {
        Ok((t_mev, across * theory.frequency(ELECTRON_MASS_MEV / t_mev, Order::NextToLeading)?))
    });
    panel.add("|Ω| sin 2θ, analytic", 2, Dashed, predicted.collect::<Result<_>>()?);
    let t_mev = ELECTRON_MASS_MEV / theory.x_msw().ok_or("there is no MSW transition")?;
    panel.add("MSW transition", 1, Solid, vec![(t_mev, low), (t_mev, high)]);
    Ok(panel)
}

pub fn frequency(pair: Pair) -> Result<Vec<Panel>> {
    [[0.001, 0.0], [0.0, 0.001]].into_iter().map(|xi| frequency_panel(pair, xi)).collect()
}
