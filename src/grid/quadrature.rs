//! Nodes and weights in comoving momentum.

use std::f64::consts::PI;

use serde::{Deserialize, Serialize};

use super::{Species, Spectra, fermi_dirac, laguerre};
use crate::flavour::Hermitian;
use crate::input::{InputError, check_count, check_range};

pub(super) const NODES: std::ops::RangeInclusive<usize> = 4..=1024;
const ZETA_3: f64 = 1.202_056_903_159_594_2;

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
    /// What the grid misses of ∫ f 𝒟y and ∫ y f 𝒟y, for f = 1/(eʸ + 1).
    missed: [f64; 2],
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
        let mut missed = [0.75 * ZETA_3 / (PI * PI), 7.0 * PI * PI / 240.0];
        for (&y, measure) in y.iter().zip(&measure) {
            missed[0] -= measure * fermi_dirac(y);
            missed[1] -= measure * y * fermi_dirac(y);
        }
        Ok(Self {
            kind,
            y_max,
            inverse_y: y.iter().map(|y| y.recip()).collect(),
            y,
            weights,
            measure,
            missed,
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

    /// ∫ yᵖ X 𝒟y as a plain sum over the nodes: the right form for rates and differences.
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

    /// ∫ ϱ 𝒟y. Only the departure from 1/(eʸ + 1) is summed; the rest is exact.
    pub fn number_density(&self, rho: &Spectra, species: Species) -> Hermitian {
        self.density(rho, species, 0)
    }

    /// ∫ y ϱ 𝒟y. Only the departure from 1/(eʸ + 1) is summed; the rest is exact.
    pub fn energy_density(&self, rho: &Spectra, species: Species) -> Hermitian {
        self.density(rho, species, 1)
    }

    /// What turns the plain sum of y ϱ into the energy density, for one flavour and species.
    pub(crate) fn missed_energy(&self) -> f64 {
        self.missed[1]
    }

    fn density(&self, rho: &Spectra, species: Species, power: usize) -> Hermitian {
        let mut density = self.moment(rho, species, power as i32);
        for diagonal in density.components_mut().iter_mut().step_by(rho.flavours() + 1) {
            *diagonal += self.missed[power];
        }
        density
    }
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
