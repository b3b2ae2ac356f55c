//! The stage equations of each node by itself, for given Hamiltonians.
//!
//! They read Σⱼ aᵢⱼ xⱼ + Γ xᵢ + i[Hᵢ, xᵢ] = bᵢ. Each stage's own part is inverted in the eigenbasis
//! of its Hᵢ, as Gᵢ. That leaves entries of order one however large Hᵢ is, and a system that needs
//! no pivoting, so a register of nodes is solved at once.

// Index loops over constant bounds unroll, and read like the formulas.
#![allow(clippy::needless_range_loop)]

use pulp::{Simd, WithSimd};

use crate::Vectorisation;
use crate::flavour::Hermitian;
use crate::flavour::lanes::{EigenLanes, HermitianLanes};
use crate::grid::{Species, Spectra};
use crate::simd::{Aligned, Lanes, with_flavours};

/// The components of the largest flavour matrix.
const MOST: usize = 16;

/// The Hamiltonian of one stage, per unit of ln x.
pub(super) struct StageField {
    pub potential: Spectra,
    pub coupling: f64,
    pub self_interaction: Hermitian,
}

/// The factors for one stage or for three.
pub(super) struct Blocks {
    vectorisation: Vectorisation,
    weights: [[f64; 3]; 3],
    /// For each register: every Gᵢ, then the LU factors that couple the last two of three stages.
    data: Aligned,
}

/// The numbers that one node keeps.
const fn entries(flavours: usize, stages: usize) -> usize {
    flavours.pow(4) * (stages + (stages - 1).pow(2))
}

impl Blocks {
    pub fn new(vectorisation: Vectorisation) -> Self {
        Self { vectorisation, weights: [[0.0; 3]; 3], data: Aligned::default() }
    }

    /// `weights` is a, and `damping` is Γ in a padded row.
    pub fn factorise(&mut self, fields: &[StageField], weights: [[f64; 3]; 3], damping: &[f64]) {
        let (shape, vectorisation) = (&fields[0].potential, self.vectorisation);
        self.weights = weights;
        self.data.resized(2 * shape.stride() * entries(shape.flavours(), fields.len()));
        with_flavours!(shape.flavours(), F => vectorisation.run(Factorise::<F>(self, fields, damping)));
    }

    /// Replaces each bᵢ with xᵢ.
    pub fn solve(&self, stages: &mut [Spectra]) {
        with_flavours!(stages[0].flavours(), F => self.vectorisation.run(Solve::<F>(self, stages)));
    }
}

/// A square matrix of registers, by rows.
#[derive(Clone, Copy)]
struct Square<'a, S: Simd> {
    simd: S,
    size: usize,
    data: &'a [f64],
}

impl<'a, S: Simd> Square<'a, S> {
    #[inline(always)]
    fn new(simd: S, size: usize, data: &'a [f64], skipped: usize) -> Self {
        let width = Lanes::<S>::WIDTH;
        Self { simd, size, data: &data[skipped * width..][..size * size * width] }
    }

    #[inline(always)]
    fn at(&self, row: usize, column: usize) -> Lanes<S> {
        Lanes::load(self.simd, self.data, (row * self.size + column) * Lanes::<S>::WIDTH)
    }

    #[inline(always)]
    fn times<const F: usize>(&self, x: &HermitianLanes<S, F>) -> HermitianLanes<S, F> {
        let mut product = HermitianLanes::zeros(self.simd);
        for column in 0..F * F {
            for row in 0..F * F {
                product.flat_mut()[row] =
                    self.at(row, column).mul_add(x.flat()[column], product.flat()[row]);
            }
        }
        product
    }
}

/// Writes G = (shift + i[H, ·])⁻¹ as a real matrix on the components.
#[inline(always)]
fn write_resolvent<S: Simd, const F: usize>(
    simd: S,
    basis: &EigenLanes<S, F>,
    shift: Lanes<S>,
    out: &mut [f64],
) {
    let (one, half) = (Lanes::splat(simd, 1.0), Lanes::splat(simd, 0.5));
    // G = Σₖ imagesₖ Tr(framesₖ ·).
    let mut frames = [[HermitianLanes::<S, F>::zeros(simd); F]; F];
    let mut images = frames;
    for i in 0..F {
        frames[i][i] = basis.projector(simd, i);
        images[i][i].add_scaled(one / shift, &frames[i][i]);
        for j in i + 1..F {
            // With T = |i⟩⟨j|: X = T + T† and Y = i(T − T†). Then i[H, X] = ωY and i[H, Y] = −ωX.
            let [mut x, mut y] = [HermitianLanes::<S, F>::zeros(simd); 2];
            for a in 0..F {
                for b in a..F {
                    let t = basis.vectors[i][a].mul_conj(basis.vectors[j][b]);
                    let adjoint = basis.vectors[j][a].mul_conj(basis.vectors[i][b]);
                    (x.0[b][a], y.0[b][a]) = (t.im + adjoint.im, t.re - adjoint.re);
                    (x.0[a][b], y.0[a][b]) = (t.re + adjoint.re, adjoint.im - t.im);
                }
            }
            let frequency = basis.values[i] - basis.values[j];
            let factor = half / shift.mul_add(shift, frequency * frequency);
            (frames[i][j], frames[j][i]) = (x, y);
            images[i][j].add_scaled(shift * factor, &x);
            images[i][j].add_scaled(-(frequency * factor), &y);
            images[j][i].add_scaled(shift * factor, &y);
            images[j][i].add_scaled(frequency * factor, &x);
        }
    }
    for column in 0..F * F {
        let mut sum = HermitianLanes::<S, F>::zeros(simd);
        for k in 0..F * F {
            let entry = frames[k / F][k % F].flat()[column];
            let counted = if column % (F + 1) == 0 { entry } else { entry + entry };
            sum.add_scaled(counted, &images[k / F][k % F]);
        }
        for row in 0..F * F {
            sum.flat()[row].store(out, (row * F * F + column) * Lanes::<S>::WIDTH);
        }
    }
}

/// Eliminates the first stage, and writes the LU factors of what is left, with inverted pivots.
#[inline(always)]
fn write_coupling<S: Simd, const F: usize>(simd: S, a: &[[f64; 3]; 3], data: &mut [f64]) {
    let (n, width) = (F * F, Lanes::<S>::WIDTH);
    let (resolvents, lu) = data.split_at_mut(3 * n * n * width);
    let (lu, first) = (&mut lu[..4 * n * n * width], Square::new(simd, n, resolvents, 0));
    for i in 1..3 {
        let own = Square::new(simd, n, resolvents, i * n * n);
        for column in 0..n {
            let mut through_first = HermitianLanes::<S, F>::zeros(simd);
            for row in 0..n {
                through_first.flat_mut()[row] = first.at(row, column);
            }
            let through_first = own.times(&through_first);
            for k in 1..3 {
                for row in 0..n {
                    let direct = if k == i {
                        Lanes::splat(simd, f64::from(row == column))
                    } else {
                        own.at(row, column) * Lanes::splat(simd, a[i][k])
                    };
                    let at = ((i - 1) * n + row) * 2 * n + (k - 1) * n + column;
                    through_first.flat()[row]
                        .neg_mul_add(Lanes::splat(simd, a[i][0] * a[0][k]), direct)
                        .store(lu, at * width);
                }
            }
        }
    }
    let row_length = 2 * n * width;
    for pivot in 0..2 * n {
        let (pivot_row, below) = lu[pivot * row_length..].split_at_mut(row_length);
        let inverse = Lanes::splat(simd, 1.0) / Lanes::load(simd, pivot_row, pivot * width);
        inverse.store(pivot_row, pivot * width);
        for row in below.chunks_exact_mut(row_length) {
            let factor = Lanes::load(simd, row, pivot * width) * inverse;
            factor.store(row, pivot * width);
            for column in pivot + 1..2 * n {
                let at = column * width;
                factor
                    .neg_mul_add(Lanes::load(simd, pivot_row, at), Lanes::load(simd, row, at))
                    .store(row, at);
            }
        }
    }
}

struct Factorise<'a, const F: usize>(&'a mut Blocks, &'a [StageField], &'a [f64]);

impl<const F: usize> WithSimd for Factorise<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(blocks, fields, damping) = self;
        let (stride, size) = (fields[0].potential.stride(), entries(F, fields.len()));
        let width = Lanes::<S>::WIDTH;
        for at in (0..fields[0].potential.nodes()).step_by(width) {
            for (stage, field) in fields.iter().enumerate() {
                let mut pair = [HermitianLanes::<S, F>::splat(simd, &field.self_interaction); 2];
                for species in Species::BOTH {
                    let part =
                        HermitianLanes::load(simd, field.potential.padded(species), stride, at);
                    pair[species as usize].add_scaled(Lanes::splat(simd, 1.0), &part);
                }
                let shift = Lanes::splat(simd, blocks.weights[stage][stage])
                    + Lanes::load(simd, damping, at);
                for (species, basis) in EigenLanes::of_pair(simd, pair).iter().enumerate() {
                    let start = (species * stride + at) * size + stage * F.pow(4) * width;
                    write_resolvent(
                        simd,
                        basis,
                        shift,
                        &mut blocks.data[start..][..F.pow(4) * width],
                    );
                }
            }
            if fields.len() == 3 {
                for species in 0..2 {
                    let data = &mut blocks.data[(species * stride + at) * size..];
                    write_coupling::<S, F>(simd, &blocks.weights, data);
                }
            }
        }
    }
}

struct Solve<'a, const F: usize>(&'a Blocks, &'a mut [Spectra]);

impl<const F: usize> WithSimd for Solve<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(blocks, stages) = self;
        let (n, stride, a) = (F * F, stages[0].stride(), &blocks.weights);
        for species in Species::BOTH {
            for at in (0..stages[0].nodes()).step_by(Lanes::<S>::WIDTH) {
                let data =
                    &blocks.data[(species as usize * stride + at) * entries(F, stages.len())..];
                let resolvent = Square::new(simd, n, data, 0);
                let b = HermitianLanes::<S, F>::load(simd, stages[0].padded(species), stride, at);
                let mut first = resolvent.times(&b);
                if stages.len() == 3 {
                    let mut x = [Lanes::splat(simd, 0.0); 2 * MOST];
                    for i in 1..3 {
                        let mut b =
                            HermitianLanes::load(simd, stages[i].padded(species), stride, at);
                        b.add_scaled(Lanes::splat(simd, -a[i][0]), &first);
                        let image = Square::new(simd, n, data, i * n * n).times(&b);
                        x[(i - 1) * n..][..n].copy_from_slice(image.flat());
                    }
                    substitute(Square::new(simd, 2 * n, data, 3 * n * n), &mut x);
                    let mut pull = HermitianLanes::<S, F>::zeros(simd);
                    for i in 1..3 {
                        let mut stage = HermitianLanes::<S, F>::zeros(simd);
                        stage.flat_mut().copy_from_slice(&x[(i - 1) * n..][..n]);
                        stage.store(stages[i].padded_mut(species), stride, at);
                        pull.add_scaled(Lanes::splat(simd, a[0][i]), &stage);
                    }
                    first.add_scaled(Lanes::splat(simd, -1.0), &resolvent.times(&pull));
                }
                first.store(stages[0].padded_mut(species), stride, at);
            }
        }
    }
}

/// By columns, so that the updates of one pass do not wait for each other.
#[inline(always)]
fn substitute<S: Simd>(lu: Square<'_, S>, x: &mut [Lanes<S>; 2 * MOST]) {
    for column in 0..lu.size {
        let known = x[column];
        for row in column + 1..lu.size {
            x[row] = lu.at(row, column).neg_mul_add(known, x[row]);
        }
    }
    for column in (0..lu.size).rev() {
        let known = x[column] * lu.at(column, column);
        x[column] = known;
        for row in 0..column {
            x[row] = lu.at(row, column).neg_mul_add(known, x[row]);
        }
    }
}
