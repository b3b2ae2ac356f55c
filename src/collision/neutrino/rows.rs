//! Working copies of spectra, padded so that a register can start at any node.

use pulp::Simd;

use crate::flavour::lanes::HermitianLanes;
use crate::grid::{Species, Spectra};
use crate::simd::{Aligned, Lanes, MAX_LANES};

/// The kinds of [`Rows`] that hold a state: ϱ and 1 − ϱ.
pub(super) const OCCUPIED: usize = 0;
pub(super) const VACANT: usize = 1;
/// The kinds of [`Rows`] that hold the sums over reactions.
pub(super) const GAIN: usize = 0;
pub(super) const LOSS: usize = 1;
/// The place of node 0 in a row.
pub(super) const FIRST: usize = MAX_LANES;

/// Two kinds of matrix for each species and node, a row for each component.
#[derive(Default)]
pub(super) struct Rows {
    data: Aligned,
    nodes: usize,
    stride: usize,
    /// The length of the rows of one species and kind.
    block: usize,
}

impl Rows {
    /// Takes this shape, with zero everywhere.
    pub fn reset(&mut self, flavours: usize, nodes: usize) {
        self.nodes = nodes;
        self.stride = nodes.next_multiple_of(MAX_LANES) + 2 * MAX_LANES;
        self.block = flavours * flavours * self.stride;
        self.data.resized(4 * self.block).fill(0.0);
    }

    /// Takes ϱ and 1 − ϱ. Both are zero off the grid, which drops the reactions that leave it.
    pub fn set_state(&mut self, rho: &Spectra) {
        let (flavours, nodes) = (rho.flavours(), rho.nodes());
        self.reset(flavours, nodes);
        for species in Species::BOTH {
            for c in 0..flavours * flavours {
                let (values, at) = (rho.component(species, c), c * self.stride + FIRST);
                let identity = if c % (flavours + 1) == 0 { 1.0 } else { 0.0 };
                self.block_mut(species as usize, OCCUPIED)[at..][..nodes].copy_from_slice(values);
                let vacancies = &mut self.block_mut(species as usize, VACANT)[at..];
                for (vacancy, value) in vacancies.iter_mut().zip(values) {
                    *vacancy = identity - value;
                }
            }
        }
    }

    /// Adds rows of the same shape.
    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        let values = &mut self.data[..4 * self.block];
        for (value, other) in values.iter_mut().zip(other.data.iter()) {
            *value += other;
        }
    }

    pub fn nodes(&self) -> usize {
        self.nodes
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub fn view(&self, species: usize, kind: usize) -> View<'_> {
        let rows = &self.data[(2 * species + kind) * self.block..][..self.block];
        View { rows, stride: self.stride }
    }

    /// Both kinds of one species.
    #[inline(always)]
    pub fn views(&self, species: usize) -> [View<'_>; 2] {
        [self.view(species, 0), self.view(species, 1)]
    }

    #[inline(always)]
    pub fn block_mut(&mut self, species: usize, kind: usize) -> &mut [f64] {
        &mut self.data[(2 * species + kind) * self.block..][..self.block]
    }

    /// The rows by species and kind.
    #[inline(always)]
    pub fn blocks_mut(&mut self) -> [[&mut [f64]; 2]; 2] {
        let (nu, nubar) = self.data.split_at_mut(2 * self.block);
        [nu.split_at_mut(self.block).into(), nubar.split_at_mut(self.block).into()]
    }
}

/// The rows of one species and kind. Places count from the start of the padding.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    rows: &'a [f64],
    stride: usize,
}

impl<'a> View<'a> {
    #[inline(always)]
    pub fn row(self, component: usize) -> &'a [f64] {
        &self.rows[component * self.stride..][..self.stride]
    }

    /// The matrices from `place` on, one in each lane.
    #[inline(always)]
    pub fn window<S: Simd, const F: usize>(self, simd: S, place: usize) -> HermitianLanes<S, F> {
        HermitianLanes::load(simd, self.rows, self.stride, place)
    }

    /// The matrix at `place`, in every lane.
    #[inline(always)]
    pub fn splat<S: Simd, const F: usize>(self, simd: S, place: usize) -> HermitianLanes<S, F> {
        let mut matrix = HermitianLanes::zeros(simd);
        for c in 0..F * F {
            matrix.flat_mut()[c] = Lanes::splat(simd, self.rows[c * self.stride + place]);
        }
        matrix
    }
}
