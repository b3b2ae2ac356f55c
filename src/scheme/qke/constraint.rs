//! Keeps ∫ (ϱ − ϱ̄) 𝒟y equal to the variable 𝒜.

use crate::grid::{Grid, fermi_dirac};

/// The equations keep the two equal. The errors of Newton's method do not, and they are judged
/// against whole occupations, beside which an asymmetry can be tiny.
pub(super) struct Constraint {
    measure: Vec<f64>,
    /// The change of ϱ, and opposite change of ϱ̄, that adds one to 𝒜: that of a chemical potential.
    shape: Vec<f64>,
    components: usize,
}

impl Constraint {
    pub fn new(grid: &Grid, flavours: usize) -> Self {
        let slope = |y: &f64| fermi_dirac(*y) * fermi_dirac(-y);
        let total: f64 = grid.y().iter().zip(grid.measure()).map(|(y, w)| 2.0 * w * slope(y)).sum();
        let shape = grid.y().iter().map(|y| slope(y) / total).collect();
        Self { measure: grid.measure().to_vec(), shape, components: flavours * flavours }
    }

    /// Moves the ϱ in `variables`, or in a change of them, to agree with their 𝒜.
    pub fn enforce(&self, variables: &mut [f64]) {
        let nodes = self.shape.len();
        let (nu, rest) = variables.split_at_mut(self.components * nodes);
        let (nubar, asymmetry) = rest.split_at_mut(self.components * nodes);
        let rows = nu.chunks_exact_mut(nodes).zip(nubar.chunks_exact_mut(nodes));
        for ((nu, nubar), wanted) in rows.zip(asymmetry) {
            let sum: f64 =
                nu.iter().zip(&*nubar).zip(&self.measure).map(|((a, b), w)| (a - b) * w).sum();
            for ((nu, nubar), shape) in nu.iter_mut().zip(nubar).zip(&self.shape) {
                *nu += (*wanted - sum) * shape;
                *nubar -= (*wanted - sum) * shape;
            }
        }
    }
}
