//! The weight of every reaction between three nodes and an interpolated fourth momentum.

use std::num::NonZeroUsize;

use gauss_quad::GaussLegendre;

use crate::collision::neutrino::kernel::kernels;
use crate::grid::{Grid, Stencil, fermi_dirac};

/// Points in each cell of y₃: exact for a quintic kernel times a cubic.
const CELL_POINTS: NonZeroUsize = NonZeroUsize::new(5).unwrap();

#[derive(Clone, Copy)]
pub(in crate::collision::neutrino) struct Reaction {
    /// Π_s dy₂ dy₃ and Π_u dy₂ dy₃. Both are zero if y₄ is off the grid.
    pub weights: [f64; 2],
    pub fourth: Stencil,
}

impl Reaction {
    #[inline(always)]
    pub fn is_open(&self) -> bool {
        self.weights != [0.0; 2]
    }
}

/// The reactions by node 1, then node 3, then node 2.
pub(super) fn tabulate(grid: &Grid) -> Vec<Reaction> {
    let (y, n, rule) = (grid.y(), grid.nodes(), GaussLegendre::new(CELL_POINTS));
    let closed = |index: usize| {
        let y4 = y[index / (n * n)] - y[index / n % n] + y[index % n];
        Reaction { weights: [0.0; 2], fourth: grid.stencil(y4.max(0.0)) }
    };
    let mut table: Vec<Reaction> = (0..n * n * n).map(closed).collect();
    for (i1, i2) in (0..n * n).map(|pair| (pair / n, pair % n)) {
        let excess = (y[i1] + y[i2] - grid.y_max()).min(y[i1.min(i2)]);
        let first = y.partition_point(|&y3| y3 < excess);
        let open = &y[first..y.partition_point(|&y3| y3 <= y[i1] + y[i2])];
        let weights = third_weights(&rule, [y[i1], y[i2]], open, grid.y_max());
        for (i3, weights) in (first..).zip(weights) {
            table[(i1 * n + i3) * n + i2].weights = weights.map(|w| w * grid.weights()[i2]);
        }
    }
    table
}

/// Weights for ∫ Π dy₃ on the `open` nodes, where both y₃ and y₄ are within the grid.
///
/// The kernels have kinks at y₁ and y₂, and can fall to zero within one cell, which the weights of
/// the grid would miss. So they are integrated as they are, along with the thermal shape of the
/// occupations, and only the slowly varying rest is interpolated.
fn third_weights(
    rule: &GaussLegendre,
    [y1, y2]: [f64; 2],
    open: &[f64],
    y_max: f64,
) -> Vec<[f64; 2]> {
    let energy = y1 + y2;
    let thermal = |y3: f64| fermi_dirac(-y3) * fermi_dirac(y3 - energy);
    let mut weights = vec![[0.0; 2]; open.len()];
    let mut start = (energy - y_max).max(0.0);
    for end in open.iter().copied().chain([energy.min(y_max)]) {
        let half = 0.5 * (end - start);
        for &(point, weight) in rule.as_node_weight_pairs() {
            let y3 = start + half * (1.0 + point);
            let values = kernels([y1, y2, y3, energy - y3]).map(|pi| pi * weight * half);
            let (stencil, shape) = (Stencil::polynomial(open, y3), thermal(y3));
            for (sums, share) in weights[stencil.first..].iter_mut().zip(stencil.weights) {
                *sums = [0, 1].map(|k| sums[k] + values[k] * shape * share);
            }
        }
        start = end;
    }
    for (sums, &y3) in weights.iter_mut().zip(open) {
        *sums = sums.map(|sum| sum / thermal(y3));
    }
    weights
}
