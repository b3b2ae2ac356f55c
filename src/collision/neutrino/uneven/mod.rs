//! The term on unevenly spaced nodes, where y₄ falls between them.

mod channels;
mod conservation;
mod jacobian;
mod reactions;

use pulp::{Simd, WithSimd};

use self::channels::{CHANNELS, Channels, MIXED, Pairs, Particles, alike};
use self::conservation::Conservation;
use self::reactions::Reaction;
use super::rows::{FIRST, GAIN, LOSS};
use super::sums::Sums;
use super::threads::for_each;
use super::trilinear::{Slot, Trilinear};
use crate::flavour::lanes::HermitianLanes;
use crate::grid::{Grid, Spectra};
use crate::simd::{Aligned, Lanes, Vectorisation};

/// From this many nodes on, the work is worth sharing between threads.
const THREADED_NODES: usize = 48;

/// What depends on the grid alone.
pub(super) struct Tables {
    nodes: usize,
    reactions: Vec<Reaction>,
    conservation: Conservation,
}

/// The memory of an evaluation.
#[derive(Default)]
pub(super) struct Workspace<const F: usize> {
    form: Trilinear<F>,
    particles: Particles,
    nodes: Vec<NodeBuffers>,
}

#[derive(Default)]
struct NodeBuffers {
    pairs: Aligned,
    changes: Aligned,
    /// The folded sum of each channel, by component.
    sums: Vec<[f64; CHANNELS]>,
}

impl std::fmt::Debug for Tables {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Tables").field("nodes", &self.nodes).finish_non_exhaustive()
    }
}

impl Tables {
    pub fn new(grid: &Grid) -> Self {
        let (reactions, conservation) = (reactions::tabulate(grid), Conservation::new(grid));
        Self { nodes: grid.nodes(), reactions, conservation }
    }

    /// The reactions of these nodes 1 and 3, by node 2.
    #[inline(always)]
    pub fn reactions(&self, first: usize, third: usize) -> &[Reaction] {
        &self.reactions[(first * self.nodes + third) * self.nodes..][..self.nodes]
    }

    /// Makes a rate conserve 𝒜, the number and the energy.
    pub fn conserve(&self, rate: &mut Spectra) {
        let (flavours, stride) = (rate.flavours(), rate.stride());
        self.conservation.restore(flavours, rate.raw_mut(), stride);
    }

    /// Sums the gain and the loss at every node.
    pub fn sum<const F: usize>(
        &self,
        sums: &mut Sums,
        work: &mut Workspace<F>,
        vectorisation: Vectorisation,
    ) {
        let (particles, form) = (work.particles.set::<F>(&sums.state), &work.form);
        let job = Job { tables: self, particles, form, species: sums.species };
        work.nodes.resize_with(self.nodes, NodeBuffers::default);
        for_each(self.nodes >= THREADED_NODES, &mut work.nodes, |node, buffers| {
            vectorisation.run(NodeSums { job, node, buffers });
        });
        let stride = sums.totals.stride();
        for (species, total) in (0..sums.species).flat_map(|s| [(s, GAIN), (s, LOSS)]) {
            let (rows, channel) = (sums.totals.block_mut(species, total), alike(species, total));
            for (node, buffers) in work.nodes.iter().enumerate() {
                for (c, sum) in buffers.sums.iter().enumerate() {
                    rows[c * stride + FIRST + node] = sum[channel] + sum[channel + MIXED];
                }
            }
        }
    }
}

/// What the work on every node reads.
#[derive(Clone, Copy)]
struct Job<'a, const F: usize> {
    tables: &'a Tables,
    particles: &'a [f64],
    form: &'a Trilinear<F>,
    /// How many species differ: one when ϱ = ϱ̄.
    species: usize,
}

struct NodeSums<'a, const F: usize> {
    job: Job<'a, F>,
    node: usize,
    buffers: &'a mut NodeBuffers,
}

impl<const F: usize> WithSimd for NodeSums<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { job, node, buffers } = self;
        let (nodes, width) = (job.tables.nodes, Lanes::<S>::WIDTH);
        let mut pairs = Pairs::new::<F>(&mut buffers.pairs, nodes);
        let changes = buffers.changes.resized(F.pow(4) * width);
        buffers.sums.resize(F * F, [0.0; CHANNELS]);
        for first in (0..alike(job.species, GAIN)).step_by(width) {
            let channels = Channels::<S, F>::new(simd, job.particles, first);
            let mut sum = HermitianLanes::<S, F>::zeros(simd);
            for third in 0..nodes {
                channels.list_for_third(job.tables.reactions(node, third), &mut pairs);
                let tensor = pairs.take_tensor::<S, F>(simd);
                changes.fill(0.0);
                job.form.add(simd, Slot::Outer, Lanes::splat(simd, 1.0), tensor, changes);
                // B is linear in each argument, so it is its derivative times that argument.
                let matrix = channels.particle(3, third);
                for c in 0..F * F {
                    let change = HermitianLanes::load(simd, changes, width, c * F * F * width);
                    sum.add_scaled(matrix.flat()[c], &change);
                }
            }
            sum.store(buffers.sums.as_flattened_mut(), CHANNELS, first);
        }
    }
}
