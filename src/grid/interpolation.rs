//! Spectra between the nodes.

use super::{Grid, Species, Spectra, fermi_dirac};
use crate::flavour::Hermitian;
use crate::input::{InputError, check_range};

/// How many nodes an interpolation reads.
pub(crate) const STENCIL: usize = 4;

/// A value between the nodes, as a weighted sum over neighbouring nodes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stencil {
    pub first: usize,
    pub weights: [f64; STENCIL],
}

impl Stencil {
    /// The cubic through the nodes around `y`. Fewer than four nodes give a lower degree.
    pub fn polynomial(nodes: &[f64], y: f64) -> Self {
        let (above, len) = (nodes.partition_point(|&node| node <= y), STENCIL.min(nodes.len()));
        let first = above.saturating_sub(STENCIL / 2).min(nodes.len() - len);
        let (nodes, mut weights) = (&nodes[first..][..len], [0.0; STENCIL]);
        for (k, own) in nodes.iter().enumerate() {
            let others = nodes.iter().enumerate().filter(|&(other, _)| other != k);
            weights[k] = others.map(|(_, node)| (y - node) / (own - node)).product();
        }
        Self { first, weights }
    }
}

impl Grid {
    /// The matrix at any momentum `y` ≥ 0.
    ///
    /// The ratio to 1/(eʸ + 1) is a cubic through the four nearest nodes, so the tail keeps its
    /// relative accuracy. Beyond [`y_max`](Self::y_max) that ratio stays constant.
    ///
    /// ```
    /// use nuqke::grid::{Grid, GridKind, Species, Spectra};
    ///
    /// let grid = Grid::new(GridKind::GaussLaguerre, 30, 20.0)?;
    /// let rho = Spectra::fermi_dirac(&grid, &[0.1, 0.0], 1.0)?;
    /// let occupation = grid.interpolate(&rho, Species::Nu, 0.1)?.diagonal()[0];
    /// assert!((occupation - 0.5).abs() < 1e-7); // y = ξ
    /// # Ok::<(), nuqke::InputError>(())
    /// ```
    pub fn interpolate(
        &self,
        rho: &Spectra,
        species: Species,
        y: f64,
    ) -> Result<Hermitian, InputError> {
        rho.check_shape(self, rho.flavours())?;
        check_range("y", y, 0.0..=f64::MAX)?;
        let Stencil { first, weights } = self.stencil(y);
        Ok(Hermitian::from_fn(rho.flavours(), |c| {
            rho.component(species, c)[first..].iter().zip(weights).map(|(v, w)| v * w).sum()
        }))
    }

    /// The weights that [`interpolate`](Self::interpolate) gives to the nodes.
    pub(crate) fn stencil(&self, y: f64) -> Stencil {
        let mut stencil = Stencil::polynomial(self.y(), y.min(self.y_max()));
        let thermal = fermi_dirac(y);
        for (weight, &node) in stencil.weights.iter_mut().zip(&self.y()[stencil.first..]) {
            *weight *= thermal / fermi_dirac(node);
        }
        stencil
    }
}
