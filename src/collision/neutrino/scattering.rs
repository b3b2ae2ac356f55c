//! Everything in the gain and the loss that holds a product of matrices.
//!
//! Both are Hermitian, so each such product can be ordered with nodes 2 and 4 on the left. Those
//! two lie as far apart as nodes 1 and 3: all four sit on one diagonal of pairs (low, high).
//! Each lane takes one diagonal. The species enter as their sum and difference, two *channels*
//! that the kernels do not mix; the second vanishes when ϱ = ϱ̄.

use pulp::{Simd, WithSimd};

use super::algebra::{add_even_product, combine, odd_product, split_product, trace};
use super::diagonal::Diagonals;
use super::kernel::{KINK, Quadratic, counting_from, where_zero};
use super::midpoint::Job;
use super::rows::{FIRST, GAIN, LOSS, OCCUPIED, Rows, VACANT, View};
use crate::flavour::lanes::HermitianLanes;
use crate::simd::{Aligned, Lanes};

/// A channel holds three matrices and then the traces of the first two. These are the Hermitian
/// parts of ϱ_low (1 − ϱ_high) and of (1 − ϱ_low) ϱ_high, and the K of ϱ_low ϱ_high = J + iK.
const UPWARD: usize = 0;
const DOWNWARD: usize = 1;
const ODD: usize = 2;
const TRACES: usize = 3;

/// The multiples of Π_u that are added to Π_s: for matrices, then for traces, by channel.
const MIXTURES: [f64; 4] = [2.0, -2.0, 1.0, -1.0];

#[derive(Default)]
pub(super) struct Buffers {
    cells: Aligned,
    spare: Aligned,
    kernels: Aligned,
    low_sums: Aligned,
}

/// Adds one share of the diagonals to the folded gains and losses.
pub(super) struct Scattering<'a, const F: usize> {
    pub job: Job<'a>,
    pub share: usize,
    pub shares: usize,
    pub buffers: &'a mut Buffers,
    pub totals: &'a mut Rows,
}

#[inline(always)]
const fn matrix_len<S: Simd, const F: usize>() -> usize {
    F * F * Lanes::<S>::WIDTH
}

#[inline(always)]
const fn channel_len<S: Simd, const F: usize>() -> usize {
    TRACES * matrix_len::<S, F>() + 2 * Lanes::<S>::WIDTH
}

impl<const F: usize> WithSimd for Scattering<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { job, share, shares, buffers, totals } = self;
        let (nodes, width, stride) = (job.state.nodes(), Lanes::<S>::WIDTH, totals.stride());
        let (matrix_len, channel_len) = (matrix_len::<S, F>(), channel_len::<S, F>());
        let (cell_len, sums_len) = (job.species * channel_len, job.species * 2 * matrix_len);
        let table_len = nodes * Quadratic::<S>::LEN;
        let cells = buffers.cells.resized(nodes * cell_len);
        let spare = buffers.spare.resized(nodes * matrix_len);
        let kernels = buffers.kernels.resized(MIXTURES.len() * table_len);
        let low_sums = buffers.low_sums.resized(nodes * sums_len);
        low_sums.fill(0.0);
        let state = [job.state.views(0), job.state.views(1)];
        let [mut nu_totals, mut nubar_totals] = totals.blocks_mut();

        for gap in (share * width..nodes).step_by(shares * width) {
            let cells = &mut cells[..(nodes - gap) * cell_len];
            for (low, cell) in cells.chunks_exact_mut(cell_len).enumerate() {
                tabulate_kernels(simd, low, gap, job.species, kernels, table_len);
                multiply_pairs::<S, F>(simd, &state, [low, low + gap], nodes, cell);
            }
            let mut diagonals = Diagonals { cells, cell_len, spare, summation: job.summation };
            for channel in 0..job.species {
                for part in UPWARD..TRACES {
                    // The antineutrino product enters as its adjoint, which reverses K.
                    let mixture = if part == ODD { 1 - channel } else { channel };
                    let offset = channel * channel_len + part * matrix_len;
                    diagonals.sum::<S, F, F>(simd, offset, &kernels[mixture * table_len..]);
                }
                let offset = channel * channel_len + TRACES * matrix_len;
                diagonals.sum::<S, 1, 2>(simd, offset, &kernels[(2 + channel) * table_len..]);
            }
            let sums = low_sums.chunks_exact_mut(sums_len);
            for (low, (cell, sums)) in cells.chunks_exact(cell_len).zip(sums).enumerate() {
                let (places, (nu, nubar)) =
                    ([FIRST + low, FIRST + low + gap], sums.split_at_mut(2 * matrix_len));
                let pair = Pair::<S, F> { simd, cell, places, stride };
                if job.species == 1 {
                    pair.finish(0.0, state[0], nu, &mut nu_totals);
                } else {
                    pair.finish(1.0, state[0], nu, &mut nu_totals);
                    pair.finish(-1.0, state[1], nubar, &mut nubar_totals);
                }
            }
        }

        for (node, sums) in low_sums.chunks_exact(sums_len).enumerate() {
            for (index, matrix) in sums.chunks_exact(matrix_len).enumerate() {
                let rows = if index < 2 { &mut nu_totals } else { &mut nubar_totals };
                for c in 0..F * F {
                    rows[index % 2][c * stride + FIRST + node] +=
                        Lanes::load(simd, matrix, c * width).sum();
                }
            }
        }
    }
}

/// Writes the kernels between the pairs that start at `low` and the later ones.
#[inline(always)]
fn tabulate_kernels<S: Simd>(
    simd: S,
    low: usize,
    first_gap: usize,
    species: usize,
    tables: &mut [f64],
    table_len: usize,
) {
    let (least, gap) = (low as f64 + 0.5, counting_from(simd, first_gap as f64));
    let high = gap + Lanes::splat(simd, least);
    let mut pi_s = Quadratic::along(simd, least, -(high + Lanes::splat(simd, least)), -1.0);
    let mut pi_u = Quadratic::along(simd, least, Lanes::splat(simd, 0.0), 1.0);
    pi_s.own = (high * high).mul_add(Lanes::splat(simd, KINK * least * least), pi_s.own);
    // Going to the two channels and back doubles everything.
    let mut weight = Lanes::splat(simd, 1.0 / species as f64);
    if first_gap == 0 {
        let (on_kink, kink) =
            (where_zero(simd, gap, Lanes::splat(simd, 1.0)), Quadratic::kink(simd, least));
        (pi_s, pi_u) = (pi_s.plus(on_kink, kink), pi_u.plus(on_kink, kink));
        // On the main diagonal a node is both the low and the high one of its pair.
        weight = (weight * on_kink).neg_mul_add(Lanes::splat(simd, 0.5), weight);
    }
    let pi_s = pi_s.scaled(weight);
    for (index, mixture) in MIXTURES.into_iter().enumerate() {
        let kernel = pi_s.plus(weight * Lanes::splat(simd, mixture), pi_u);
        kernel.store(&mut tables[index * table_len..], low);
    }
}

/// Fills a cell with the products of one node and a register of higher ones.
#[inline(always)]
fn multiply_pairs<S: Simd, const F: usize>(
    simd: S,
    state: &[[View<'_>; 2]; 2],
    [low, high]: [usize; 2],
    nodes: usize,
    cell: &mut [f64],
) {
    let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
    let on_grid =
        counting_from(simd, high as f64).if_less(Lanes::splat(simd, nodes as f64), one, zero);
    let (sum, difference) = cell.split_at_mut(channel_len::<S, F>());
    let places = [FIRST + low, FIRST + high];
    let nu = products::<S, F>(simd, state[0][OCCUPIED], places, on_grid);
    if difference.is_empty() {
        return store_channel(&nu, sum);
    }
    let nubar = products::<S, F>(simd, state[1][OCCUPIED], places, on_grid);
    store_channel(&mix(&nu, 1.0, &nubar), sum);
    store_channel(&mix(&nu, -1.0, &nubar), difference);
}

type Products<S, const F: usize> = [HermitianLanes<S, F>; TRACES];

#[inline(always)]
fn products<S: Simd, const F: usize>(
    simd: S,
    rho: View<'_>,
    [low, high]: [usize; 2],
    on_grid: Lanes<S>,
) -> Products<S, F> {
    let (mut upward, high) = (rho.splat::<S, F>(simd, low), rho.window(simd, high));
    let [even, odd] = split_product(simd, &upward, &high);
    for c in 0..F * F {
        upward.flat_mut()[c] = upward.flat()[c].mul_add(on_grid, -even.flat()[c]);
    }
    [upward, combine(high, -1.0, &even), odd]
}

#[inline(always)]
fn mix<S: Simd, const F: usize>(
    a: &Products<S, F>,
    sign: f64,
    b: &Products<S, F>,
) -> Products<S, F> {
    [combine(a[0], sign, &b[0]), combine(a[1], sign, &b[1]), combine(a[2], sign, &b[2])]
}

#[inline(always)]
fn store_channel<S: Simd, const F: usize>(products: &Products<S, F>, channel: &mut [f64]) {
    let (width, len) = (Lanes::<S>::WIDTH, matrix_len::<S, F>());
    let channel = &mut channel[..channel_len::<S, F>()];
    products[UPWARD].store(channel, width, UPWARD * len);
    products[DOWNWARD].store(channel, width, DOWNWARD * len);
    products[ODD].store(channel, width, ODD * len);
    trace(&products[UPWARD]).store(channel, TRACES * len + UPWARD * width);
    trace(&products[DOWNWARD]).store(channel, TRACES * len + DOWNWARD * width);
}

/// A cell after the sums along the diagonals.
#[derive(Clone, Copy)]
struct Pair<'a, S: Simd, const F: usize> {
    simd: S,
    cell: &'a [f64],
    places: [usize; 2],
    stride: usize,
}

impl<S: Simd, const F: usize> Pair<'_, S, F> {
    /// One matrix of a species: the first channel, plus `sign` times the second.
    #[inline(always)]
    fn matrix(self, sign: f64, part: usize) -> HermitianLanes<S, F> {
        let (width, len) = (Lanes::<S>::WIDTH, channel_len::<S, F>());
        let cell = &self.cell[..if sign == 0.0 { len } else { 2 * len }];
        let at = part * matrix_len::<S, F>();
        let mut matrix = HermitianLanes::load(self.simd, cell, width, at);
        if sign != 0.0 {
            matrix = combine(matrix, sign, &HermitianLanes::load(self.simd, cell, width, len + at));
        }
        if part != ODD {
            let at = TRACES * matrix_len::<S, F>() + part * width;
            let mut trace = Lanes::load(self.simd, cell, at);
            if sign != 0.0 {
                let second = Lanes::load(self.simd, cell, len + at);
                trace = if sign > 0.0 { trace + second } else { trace - second };
            }
            for a in 0..F {
                matrix.0[a][a] += trace;
            }
        }
        matrix
    }

    /// Multiplies by the matrices of one node of the pair, and adds to the sums of the other.
    #[inline(always)]
    fn finish(
        self,
        sign: f64,
        state: [View<'_>; 2],
        low_sums: &mut [f64],
        totals: &mut [&mut [f64]; 2],
    ) {
        let Self { simd, places: [low, high], stride, .. } = self;
        let (width, len) = (Lanes::<S>::WIDTH, matrix_len::<S, F>());
        let low_sums = &mut low_sums[..2 * len];

        let rho = state[OCCUPIED].window(simd, high);
        let odd = odd_product(simd, &self.matrix(sign, ODD), &rho);
        let gain = combine(HermitianLanes::load(simd, low_sums, width, GAIN * len), 1.0, &odd);
        add_even_product(gain, &self.matrix(sign, UPWARD), &rho).store(low_sums, width, GAIN * len);
        let loss = combine(HermitianLanes::load(simd, low_sums, width, LOSS * len), -1.0, &odd);
        add_even_product(loss, &self.matrix(sign, DOWNWARD), &state[VACANT].window(simd, high))
            .store(low_sums, width, LOSS * len);

        let rho = state[OCCUPIED].splat(simd, low);
        let odd = odd_product(simd, &self.matrix(sign, ODD), &rho);
        let gain = combine(HermitianLanes::load(simd, totals[GAIN], stride, high), -1.0, &odd);
        add_even_product(gain, &self.matrix(sign, DOWNWARD), &rho).store(
            totals[GAIN],
            stride,
            high,
        );
        let loss = combine(HermitianLanes::load(simd, totals[LOSS], stride, high), 1.0, &odd);
        add_even_product(loss, &self.matrix(sign, UPWARD), &state[VACANT].splat(simd, low)).store(
            totals[LOSS],
            stride,
            high,
        );
    }
}
