//! From changes of the gain and the loss to columns of the Jacobian.

use nalgebra::DMatrix;
use pulp::Simd;

use super::algebra::{add_even_product, combine, scale_off_diagonal};
use super::kernel::{counting_from, where_zero};
use super::rows::{FIRST, GAIN, LOSS, OCCUPIED};
use super::sums::Sums;
use crate::flavour::lanes::HermitianLanes;
use crate::simd::{Lanes, MAX_LANES};

/// Everything that the columns read.
#[derive(Clone, Copy)]
pub(super) struct Linearisation<'a, const F: usize> {
    pub sums: &'a Sums,
    pub scales: &'a [f64],
}

/// The columns of one node, by species and component.
pub(super) type Columns<'a> = Vec<&'a mut [f64]>;

pub(super) fn columns_by_node(jacobian: &mut DMatrix<f64>, nodes: usize) -> Vec<Columns<'_>> {
    let size = jacobian.nrows();
    let mut columns: Vec<Columns<'_>> = (0..nodes).map(|_| Vec::new()).collect();
    for (index, column) in jacobian.as_mut_slice().chunks_exact_mut(size).enumerate() {
        columns[index % nodes].push(column);
    }
    columns
}

impl<const F: usize> Linearisation<'_, F> {
    /// Adds one block of the Jacobian for a register of rows, from `node` on.
    ///
    /// `changes` holds the folded changes of the gain and then of the loss for each component of
    /// the varied matrix, which is that of the `same` species or the other, at node `varied`.
    #[inline(always)]
    pub fn add_block<S: Simd>(
        self,
        simd: S,
        (species, node): (usize, usize),
        (same, varied): (bool, usize),
        changes: &[f64],
        columns: &mut Columns<'_>,
    ) {
        let (nodes, width, place) = (self.sums.state.nodes(), Lanes::<S>::WIDTH, FIRST + node);
        let rho = self.sums.state.view(species, OCCUPIED).window::<S, F>(simd, place);
        let scale = Lanes::load(simd, self.scales, node) * Lanes::splat(simd, 2.0);
        for component in 0..F * F {
            let gain =
                HermitianLanes::<S, F>::load(simd, changes, width, component * F * F * width);
            let loss =
                HermitianLanes::load(simd, changes, width, (F * F + component) * F * F * width);
            let both = scale_off_diagonal(simd, combine(gain, 1.0, &loss), 0.5);
            let mut blocked = add_even_product(HermitianLanes::zeros(simd), &both, &rho);
            if same && (node..node + width).contains(&varied) {
                blocked = self.add_own_change(simd, blocked, (species, node), (component, varied));
            }
            let change = scale_off_diagonal(simd, combine(gain, -1.0, &blocked), 0.5);
            // With ϱ = ϱ̄ the antineutrino rows mirror the neutrino rows.
            for target in (species..2).step_by(self.sums.species) {
                let source = if same { target } else { 1 - target };
                let column = &mut columns[source * F * F + component][target * F * F * nodes..];
                for c in 0..F * F {
                    let row = &mut column[c * nodes..][..nodes];
                    add_clipped(simd, change.flat()[c] * scale, &mut row[node..]);
                }
            }
        }
    }

    /// Adds the folded {Gain + Loss, δϱ₁}/2, in the lane where node 1 is the varied one.
    #[inline(always)]
    fn add_own_change<S: Simd>(
        self,
        simd: S,
        sum: HermitianLanes<S, F>,
        (species, node): (usize, usize),
        (component, varied): (usize, usize),
    ) -> HermitianLanes<S, F> {
        let totals = self.sums.totals.views(species);
        let gain = totals[GAIN].splat::<S, F>(simd, FIRST + varied);
        let both = combine(gain, 1.0, &totals[LOSS].splat(simd, FIRST + varied));
        let mut unit = HermitianLanes::zeros(simd);
        let gap = counting_from(simd, node as f64 - varied as f64);
        unit.flat_mut()[component] = where_zero(simd, gap, Lanes::splat(simd, 1.0));
        add_even_product(sum, &scale_off_diagonal(simd, both, 0.5), &unit)
    }
}

/// Adds as many lanes as fit to the start of `row`.
#[inline(always)]
fn add_clipped<S: Simd>(simd: S, values: Lanes<S>, row: &mut [f64]) {
    if row.len() >= Lanes::<S>::WIDTH {
        return (Lanes::load(simd, row, 0) + values).store(row, 0);
    }
    let mut lanes = [0.0; MAX_LANES];
    values.store(&mut lanes, 0);
    for (entry, value) in row.iter_mut().zip(lanes) {
        *entry += value;
    }
}
