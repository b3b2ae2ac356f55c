//! The one piece that the scattering diagonals cannot hold: Π_u Tr(ϱ₃ϱ̄₄)(1 − ϱ̄₂), and its loss.
//!
//! Here the pairs (1, 2) and (3, 4) share their total energy, and each lane takes one energy.
//! Only traces are summed. The two ways to give a pair (low, high) to a neutrino and an
//! antineutrino enter as their sum and difference, which the kernel does not mix.

use pulp::{Simd, WithSimd};

use super::algebra::scale_off_diagonal;
use super::diagonal::Diagonals;
use super::kernel::{KINK, Quadratic, counting_from, where_zero};
use super::midpoint::Job;
use super::rows::{FIRST, Rows};
use crate::flavour::lanes::HermitianLanes;
use crate::simd::{Aligned, Lanes, MAX_LANES};

#[derive(Default)]
pub(super) struct Buffers {
    cells: Aligned,
    spare: Aligned,
    kernels: Aligned,
    /// The summed traces, by the partner's node, species, gain or loss, and node.
    strengths: Aligned,
}

/// Sets the folded gains and losses to this piece.
pub(super) struct Annihilation<'a, const F: usize> {
    pub job: Job<'a>,
    pub buffers: &'a mut Buffers,
    pub totals: &'a mut Rows,
}

impl<const F: usize> WithSimd for Annihilation<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { job, buffers, totals } = self;
        let (nodes, width) = (job.state.nodes(), Lanes::<S>::WIDTH);
        let (cell_len, table_len) = (4 * width, nodes * Quadratic::<S>::LEN);
        let row_len = nodes.next_multiple_of(MAX_LANES);
        // The extra cache line keeps a column from falling in one set of the cache.
        let partner_len = 2 * job.species * row_len + MAX_LANES;
        let cells = buffers.cells.resized(nodes * cell_len);
        let spare = buffers.spare.resized(nodes * cell_len);
        let kernels = buffers.kernels.resized(2 * table_len);
        let strengths = buffers.strengths.resized(nodes * partner_len);

        // `total` is the sum of the two node numbers in the first lane.
        for total in (0..2 * nodes - 1).step_by(width) {
            let lows = (total + 1).saturating_sub(nodes)..nodes.min((total + width).div_ceil(2));
            let cells = &mut cells[..lows.len() * cell_len];
            for (place, low) in lows.clone().enumerate() {
                let gap = counting_from(simd, total as f64 - 2.0 * low as f64);
                let [sum, difference] = kernels_from(simd, low, gap);
                sum.store(kernels, place);
                difference.store(&mut kernels[table_len..], place);
                let cell = &mut cells[place * cell_len..][..cell_len];
                take_traces::<S, F>(simd, job, [FIRST + low, FIRST + total - low], gap, cell);
            }
            let mut diagonals = Diagonals { cells, cell_len, spare, summation: job.summation };
            for channel in 0..job.species {
                diagonals.sum::<S, 1, 2>(
                    simd,
                    2 * width * channel,
                    &kernels[channel * table_len..],
                );
            }
            for (low, cell) in lows.zip(cells.chunks_exact(cell_len)) {
                for lane in (2 * low).saturating_sub(total)..width.min(nodes + low - total) {
                    let high = total + lane - low;
                    let (to_low, to_high) = (high * partner_len + low, low * partner_len + high);
                    for kind in 0..2 {
                        let [sum, difference] = [kind, 2 + kind].map(|at| cell[at * width + lane]);
                        let (nu, nubar) = (kind * row_len, (2 + kind) * row_len);
                        strengths[to_low + nu] = sum + difference;
                        strengths[to_high + nu] = sum - difference;
                        if job.species == 2 {
                            strengths[to_low + nubar] = sum - difference;
                            strengths[to_high + nubar] = sum + difference;
                        }
                    }
                }
            }
        }

        let stride = totals.stride();
        for row in 0..2 * job.species {
            let (species, kind) = (row / 2, row % 2);
            let partners = job.state.view(1 - species, 1 - kind);
            for node in (0..nodes).step_by(width) {
                let mut sum = HermitianLanes::<S, F>::zeros(simd);
                for (partner, strengths) in strengths.chunks_exact(partner_len).enumerate() {
                    let strength = Lanes::load(simd, strengths, row * row_len + node);
                    sum.add_scaled(strength, &partners.splat(simd, FIRST + partner));
                }
                let rows = totals.block_mut(species, kind);
                scale_off_diagonal(simd, sum, 2.0).store(rows, stride, FIRST + node);
            }
        }
    }
}

/// The kernels of both channels between the pairs that start at `low` and those further in.
#[inline(always)]
fn kernels_from<S: Simd>(simd: S, low: usize, gap: Lanes<S>) -> [Quadratic<S>; 2] {
    let least = low as f64 + 0.5;
    let high = gap + Lanes::splat(simd, least);
    // The neutrino is the low one in both pairs, or it changes sides.
    let mut kept = Quadratic::along(simd, least, gap, -1.0);
    let mut crossed = Quadratic::along(simd, least, Lanes::splat(simd, 0.0), 1.0);
    let kink = high * high * Lanes::splat(simd, KINK * least * least);
    kept.own += kink;
    crossed.own += where_zero(simd, gap, kink);
    [kept.plus(Lanes::splat(simd, 1.0), crossed), kept.plus(Lanes::splat(simd, -1.0), crossed)]
}

/// Fills a cell with half the sums and half the differences of the traces, for gain and loss.
#[inline(always)]
fn take_traces<S: Simd, const F: usize>(
    simd: S,
    job: Job<'_>,
    [low, high]: [usize; 2],
    gap: Lanes<S>,
    cell: &mut [f64],
) {
    let (zero, width) = (Lanes::splat(simd, 0.0), Lanes::<S>::WIDTH);
    // Past the centre the pairs repeat, and the central one is its own mirror image.
    let weight = gap.if_less(zero, zero, Lanes::splat(simd, 0.5))
        - where_zero(simd, gap, Lanes::splat(simd, 0.25));
    for kind in 0..2 {
        let (nu, nubar) = (job.state.view(0, kind), job.state.view(1, kind));
        let nu_low = nu.splat::<S, F>(simd, low).dot(simd, &nubar.window(simd, high));
        let nubar_low = match job.species {
            1 => nu_low,
            _ => nubar.splat::<S, F>(simd, low).dot(simd, &nu.window(simd, high)),
        };
        ((nu_low + nubar_low) * weight).store(cell, kind * width);
        ((nu_low - nubar_low) * weight).store(cell, (2 + kind) * width);
    }
}
