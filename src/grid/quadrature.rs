//! Nodes and weights in comoving momentum.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::{Species, Spectra, fermi_dirac, laguerre};
use crate::cosmology::constants::ZETA_3;
use crate::flavour::Hermitian;
use crate::input::{InputError, check_count, check_range};

pub(super) const NODES: std::ops::RangeInclusive<usize> = 4..=1024;

/// How the nodes are placed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum GridKind {
    /// yᵢ = (i + ½)h. Collisions then need no interpolation, and conserve to rounding.
    #[default]
    Midpoint,
    /// The nodes of the Gauss–Laguerre rule, scaled so that the last is `y_max`. They crowd at low
    /// momenta. The neutrino term must interpolate on them, and costs O(N³).
    GaussLaguerre,
}

/// A momentum grid with its quadrature weights.
///
/// ```
/// use nuqke::grid::{Grid, Spectra};
///
/// let grid = Grid::midpoint(40, 30.0)?;
/// let rho = Spectra::fermi_dirac(&grid, &[0.1, 0.0], 1.0)?;
/// let exact = (0.1 + 0.1_f64.powi(3) / std::f64::consts::PI.powi(2)) / 6.0;
/// assert!((grid.asymmetry(&rho).diagonal()[0] - exact).abs() < 1e-9);
/// # Ok::<(), nuqke::InputError>(())
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Recipe", into = "Recipe")]
pub struct Grid {
    kind: GridKind,
    y_max: f64,
    y: Vec<f64>,
    inverse_y: Vec<f64>,
    weights: Vec<f64>,
    measure: Vec<f64>,
    number_weights: Vec<f64>,
    energy_weights: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
struct Recipe {
    kind: GridKind,
    nodes: usize,
    y_max: f64,
}

impl Grid {
    /// A grid of 4 to 1024 nodes that ends at `y_max`, from 1 to 200.
    ///
    /// A Gauss–Laguerre grid has at most 100 nodes.
    pub fn new(kind: GridKind, nodes: usize, y_max: f64) -> Result<Self, InputError> {
        let most = match kind {
            GridKind::Midpoint => *NODES.end(),
            GridKind::GaussLaguerre => laguerre::MAX_NODES,
        };
        check_count("nodes", nodes, *NODES.start()..=most)?;
        check_range("y_max", y_max, 1.0..=200.0)?;
        let h = y_max / nodes as f64;
        let (y, weights): (Vec<f64>, Vec<f64>) = match kind {
            GridKind::Midpoint => (0..nodes).map(|i| ((i as f64 + 0.5) * h, h)).unzip(),
            GridKind::GaussLaguerre => laguerre::rule(nodes, y_max),
        };
        let measure: Vec<f64> =
            y.iter().zip(&weights).map(|(y, w)| w * y * y / (2.0 * PI * PI)).collect();
        let plain_energy = y.iter().zip(&measure).map(|(y, w)| y * w).collect();
        Ok(Self {
            kind,
            y_max,
            inverse_y: y.iter().map(|y| y.recip()).collect(),
            number_weights: made_exact(measure.clone(), &y, 0.75 * ZETA_3 / (PI * PI)),
            energy_weights: made_exact(plain_energy, &y, 7.0 * PI * PI / 240.0),
            y,
            weights,
            measure,
        })
    }

    /// The midpoints of `nodes` equal cells from 0 to `y_max`.
    pub fn midpoint(nodes: usize, y_max: f64) -> Result<Self, InputError> {
        Self::new(GridKind::Midpoint, nodes, y_max)
    }

    /// How the nodes are placed.
    pub fn kind(&self) -> GridKind {
        self.kind
    }

    /// The number of nodes.
    pub fn nodes(&self) -> usize {
        self.y.len()
    }

    /// The node nearest to y = π, which is the mean momentum of a thermal spectrum.
    pub(crate) fn typical_node(&self) -> usize {
        let distance = |node: &usize| (self.y()[*node] - std::f64::consts::PI).abs();
        (0..self.nodes()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(0)
    }

    /// The upper end of the grid.
    pub fn y_max(&self) -> f64 {
        self.y_max
    }

    /// The momenta, rising.
    pub fn y(&self) -> &[f64] {
        &self.y
    }

    pub(crate) fn inverse_y(&self) -> &[f64] {
        &self.inverse_y
    }

    /// The weights for ∫ dy.
    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// The weights for ∫ 𝒟y.
    pub fn measure(&self) -> &[f64] {
        &self.measure
    }

    /// ∫ yᵖ X 𝒟y as a plain sum over the nodes: the form that collisions conserve.
    pub fn moment(&self, spectra: &Spectra, species: Species, power: i32) -> Hermitian {
        Hermitian::from_fn(spectra.flavours(), |c| {
            let values = spectra.component(species, c).iter();
            let nodes = self.y.iter().zip(&self.measure);
            values.zip(nodes).map(|(value, (y, measure))| value * measure * y.powi(power)).sum()
        })
    }

    /// 𝒜 = ∫ (ϱ − ϱ̄) 𝒟y.
    pub fn asymmetry(&self, rho: &Spectra) -> Hermitian {
        Hermitian::from_fn(rho.flavours(), |c| {
            let [nu, nubar] = Species::BOTH.map(|species| rho.component(species, c));
            nu.iter().zip(nubar).zip(&self.measure).map(|((a, b), w)| (a - b) * w).sum()
        })
    }

    /// ∫ ϱ 𝒟y, exact for an empty flavour and for 1/(eʸ + 1).
    pub fn number_density(&self, rho: &Spectra, species: Species) -> Hermitian {
        weighted_sum(rho, species, &self.number_weights)
    }

    /// ∫ y ϱ 𝒟y, exact for an empty flavour and for 1/(eʸ + 1).
    pub fn energy_density(&self, rho: &Spectra, species: Species) -> Hermitian {
        weighted_sum(rho, species, &self.energy_weights)
    }

    /// The weights of [`energy_density`](Self::energy_density), which the heat that collisions take
    /// from the plasma has too. Only the first two differ from y times the [measure](Self::measure).
    pub fn energy_weights(&self) -> &[f64] {
        &self.energy_weights
    }
}

fn weighted_sum(rho: &Spectra, species: Species, weights: &[f64]) -> Hermitian {
    Hermitian::from_fn(rho.flavours(), |c| {
        rho.component(species, c).iter().zip(weights).map(|(value, weight)| value * weight).sum()
    })
}

/// Changes the first two weights so that f = 1/(eʸ + 1) sums to `exact`.
///
/// The error of the midpoint rule arises at y = 0, and a chemical potential leaves it as it is. So
/// the two share the change in such a way that it adds nothing to the sum of f″.
fn made_exact(mut weights: Vec<f64>, y: &[f64], exact: f64) -> Vec<f64> {
    let missed = exact - weights.iter().zip(y).map(|(w, &y)| w * fermi_dirac(y)).sum::<f64>();
    let [first, second] = [y[0], y[1]].map(fermi_dirac);
    let curvature = |f: f64| f * (1.0 - f) * (1.0 - 2.0 * f);
    // In very wide cells f″ has faded by the second node, which then cannot offset the first.
    let ratio = (curvature(first) / curvature(second)).min(1.0);
    let change = missed / (first - ratio * second);
    weights[0] += change;
    weights[1] -= ratio * change;
    weights
}

impl TryFrom<Recipe> for Grid {
    type Error = InputError;

    fn try_from(recipe: Recipe) -> Result<Self, InputError> {
        Self::new(recipe.kind, recipe.nodes, recipe.y_max)
    }
}

impl From<Grid> for Recipe {
    fn from(grid: Grid) -> Self {
        Self { kind: grid.kind, nodes: grid.nodes(), y_max: grid.y_max }
    }
}
