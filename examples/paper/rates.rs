//! The size of each term of the kinetic equations.

use nalgebra::Vector3;
use nuqke::analytic::Synchronous;
use nuqke::cosmology::constants::ELECTRON_MASS_MEV;
use nuqke::flavour::{Pair, PairMixing};
use nuqke::grid::{Species, Spectra};
use nuqke::plot::Style::{Dashed, Dotted, Solid};
use nuqke::scheme::Evaluator;
use nuqke::{InputError, Model, Settings, ThreeFlavour};

use crate::Result;
use crate::panel::{BLACK, Panel, Points};
use crate::runs::temperatures;

/// The mean momentum. It is the fourth node of a midpoint grid of spacing 0.9.
const Y: f64 = 3.15;
const NODE: usize = 3;

fn samples() -> Vec<f64> {
    temperatures(0.5, 0.5, 0.0)
}

/// The length of a vector that is given per unit of x, times `factor`, over the Hubble rate.
fn size(
    factor: f64,
    vector: impl Fn(f64) -> std::result::Result<[f64; 3], InputError>,
) -> Result<Points> {
    let point = |t_mev: f64| {
        let x = ELECTRON_MASS_MEV / t_mev;
        Ok((t_mev, factor * x * Vector3::from(vector(x)?).norm()))
    };
    samples().into_iter().map(point).collect()
}

/// How fast the exact collision term removes a small ϱ_eμ at one node, over the Hubble rate.
fn collision_rate() -> Result<Points> {
    const COHERENCE: f64 = 1e-6;
    let settings = Settings::default().with_nodes(22).with_y_max(19.8);
    let equations = ThreeFlavour::default().equations(&settings)?;
    let mut rho = Spectra::fermi_dirac(equations.grid(), &[0.0; 3], 1.0)?;
    let mut matrix = rho.get(Species::Nu, NODE);
    matrix.set(0, 1, COHERENCE.into());
    rho.set(Species::Nu, NODE, &matrix);

    let mut evaluator = Evaluator::new(&equations)?;
    let point = |t_mev: f64| {
        evaluator.update_fields((ELECTRON_MASS_MEV / t_mev).ln(), 1.0)?;
        evaluator.update_rates(&rho)?;
        Ok((t_mev, -evaluator.collisions().get(Species::Nu, NODE).get(0, 1).re / COHERENCE))
    };
    samples().into_iter().map(point).collect()
}

pub fn rates() -> Result<Vec<Panel>> {
    let theory = |pair| Synchronous::new(PairMixing::new(pair), [0.01, 0.0]);
    let (mu_tau, e_mu) = (theory(Pair::MuTau)?, theory(Pair::EMu)?);
    let self_interaction = |x| e_mu.self_interaction_vector(x, e_mu.initial_asymmetry());

    let mut panel = Panel::new("The terms at y = 3.15", "rate / H").logarithmic(1e-2, 1e11);
    panel.add("self-interaction, ξ = 0.01", 3, Solid, size(1.0, self_interaction)?);
    panel.add("collisions", BLACK, Dotted, collision_rate()?);
    panel.add("vacuum, Δm²₃₂", 1, Solid, size(1.0 / Y, |x| mu_tau.vacuum_vector(x))?);
    panel.add("vacuum, Δm²₂₁", 4, Solid, size(1.0 / Y, |x| e_mu.vacuum_vector(x))?);
    panel.add("electron mean field", 0, Dashed, size(Y, |x| e_mu.lepton_vector(x))?);
    panel.add("muon mean field", 2, Dashed, size(Y, |x| mu_tau.lepton_vector(x))?);
    Ok(vec![panel])
}
