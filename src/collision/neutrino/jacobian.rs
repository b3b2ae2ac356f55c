//! The analytic Jacobian on the midpoint grid.
//!
//! The gain is Σ ½ Π_s B(ϱ₃, c₂, ϱ₄) + Π_u B(ϱ₃, ϱ̄₄, c̄₂), with c = 1 − ϱ and the form B of
//! [`Trilinear`]. Its derivative by one node leaves a sum, over one free node, of the tensor
//! product of the other two matrices. Lanes run over node 1, which is down a column.

use nalgebra::DMatrix;
use pulp::{Simd, WithSimd};

use super::columns::{Columns, Linearisation, columns_by_node};
use super::kernel::{KINK, counting_from, polynomial, where_zero};
use super::midpoint::THREADED_NODES;
use super::rows::{FIRST, GAIN, LOSS, View};
use super::threads::for_each;
use super::trilinear::{Slot, Trilinear};
use crate::flavour::lanes::HermitianLanes;
use crate::simd::{Aligned, Lanes, Vectorisation};

pub(super) fn add<const F: usize>(
    at: Linearisation<'_, F>,
    form: &Trilinear<F>,
    jacobian: &mut DMatrix<f64>,
    vectorisation: Vectorisation,
) {
    let nodes = at.sums.state.nodes();
    for_each(nodes >= THREADED_NODES, &mut columns_by_node(jacobian, nodes), |varied, columns| {
        vectorisation.run(NodeColumns { at, form, varied, columns });
    });
}

/// One way in which the varied node takes part in the gain. The loss swaps ϱ and 1 − ϱ.
struct Role {
    /// Which of the particles 2, 3 and 4 is varied, which is summed over, and which follows.
    particles: [usize; 3],
    /// Whether the varied and the two other particles are of the species of particle 1.
    same: [bool; 3],
    slot: Slot,
    /// Whether the particle summed over is the first of the two other arguments of B.
    summed_first: bool,
}

/// Particles 3 and 4 of one species are interchangeable, so the first role stands for both.
const ROLES: [Role; 5] = [
    Role { particles: [3, 2, 4], same: [true; 3], slot: Slot::Outer, summed_first: true },
    Role {
        particles: [3, 2, 4],
        same: [true, false, false],
        slot: Slot::Outer,
        summed_first: false,
    },
    Role { particles: [2, 3, 4], same: [true; 3], slot: Slot::Middle, summed_first: true },
    Role {
        particles: [2, 3, 4],
        same: [false, true, false],
        slot: Slot::Outer,
        summed_first: false,
    },
    Role {
        particles: [4, 2, 3],
        same: [false, false, true],
        slot: Slot::Middle,
        summed_first: true,
    },
];

impl Role {
    /// Whether argument `index` is ϱ or 1 − ϱ, in the gain or the loss.
    fn kind(&self, index: usize, total: usize) -> usize {
        usize::from(self.particles[index] == 2) ^ total
    }

    /// The kernel, with the sign that the varied matrix has in the gain. Momenta are in steps.
    #[inline(always)]
    fn weight<S: Simd>(&self, simd: S, y1: Lanes<S>, others: [Lanes<S>; 3]) -> Lanes<S> {
        let [varied, summed, following] = others;
        let [y2, y3, y4] = match self.particles[0] {
            2 => others,
            3 => [summed, varied, following],
            _ => [summed, following, varied],
        };
        let least = -(-y1).max(-y2).max((-y3).max(-y4));
        let kink = y1 * y2 * y3 * y4 * Lanes::splat(simd, KINK);
        let alike = self.same == [true; 3];
        let kernel = if alike {
            polynomial(simd, least, -(y1 + y2)) + where_zero(simd, y1 - y4, kink)
        } else {
            polynomial(simd, least, (y1 - y4).abs())
        };
        let factor = match self.particles[0] {
            2 if alike => -0.5,
            2 => -1.0,
            _ => 1.0,
        };
        (kernel + where_zero(simd, y1 - y3, kink)) * Lanes::splat(simd, factor)
    }
}

struct NodeColumns<'a, 'b, const F: usize> {
    at: Linearisation<'a, F>,
    form: &'a Trilinear<F>,
    varied: usize,
    columns: &'a mut Columns<'b>,
}

impl<const F: usize> WithSimd for NodeColumns<'_, '_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { at, form, varied, columns } = self;
        let (nodes, width) = (at.sums.state.nodes(), Lanes::<S>::WIDTH);
        let len = F.pow(4) * width;
        let mut memory = Aligned::default();
        let (tensor, rest) = memory.resized(3 * len + nodes * width).split_at_mut(len);
        let (changes, weights) = rest.split_at_mut(2 * len);
        for node in (0..nodes).step_by(width) {
            for species in 0..at.sums.species {
                for (same, roles) in [(true, &ROLES[..3]), (false, &ROLES[3..])] {
                    changes.fill(0.0);
                    for role in roles {
                        let line = Line::new::<S>(role, nodes, node, varied);
                        let weights = &mut weights[..line.len * width];
                        line.weigh(simd, role, [node, varied], weights);
                        for total in [GAIN, LOSS] {
                            let [summed, following] = [1, 2].map(|index| {
                                let species = species ^ usize::from(!role.same[index]);
                                at.sums.state.view(species, role.kind(index, total))
                            });
                            let strides = if role.summed_first { [F * F, 1] } else { [1, F * F] };
                            line.sum::<S, F>(simd, weights, [summed, following], strides, tensor);
                            let sign = Lanes::splat(simd, if total == GAIN { 1.0 } else { -1.0 });
                            form.add(simd, role.slot, sign, tensor, &mut changes[total * len..]);
                        }
                    }
                    at.add_block(simd, (species, node), (same, varied), changes, columns);
                }
            }
        }
    }
}

/// The reactions of a register of nodes 1 with the varied node.
struct Line {
    len: usize,
    /// The places of the particle summed over and of the one that follows, in the first reaction.
    first: [usize; 2],
    /// How the place of the one that follows moves from each reaction to the next.
    step: isize,
}

impl Line {
    fn new<S: Simd>(role: &Role, nodes: usize, node: usize, varied: usize) -> Self {
        let reach = Lanes::<S>::WIDTH - 1;
        if role.particles[0] == 2 {
            let start = (node + varied + 1).saturating_sub(nodes);
            let len = nodes.min(node + varied + reach + 1) - start;
            Self { len, first: [FIRST + start, FIRST + node + varied - start], step: -1 }
        } else {
            let start = varied.saturating_sub(node + reach);
            let len = nodes.min(nodes + varied - node) - start;
            Self { len, first: [FIRST + start, FIRST + node + start - varied], step: 1 }
        }
    }

    #[inline(always)]
    fn weigh<S: Simd>(
        &self,
        simd: S,
        role: &Role,
        [node, varied]: [usize; 2],
        weights: &mut [f64],
    ) {
        let y1 = counting_from(simd, node as f64 + 0.5);
        let varied = Lanes::splat(simd, varied as f64 + 0.5);
        let mut summed = Lanes::splat(simd, (self.first[0] - FIRST) as f64 + 0.5);
        let mut following = counting_from(simd, self.first[1] as f64 - FIRST as f64 + 0.5);
        for weight in weights.chunks_exact_mut(Lanes::<S>::WIDTH) {
            role.weight(simd, y1, [varied, summed, following]).store(weight, 0);
            summed += Lanes::splat(simd, 1.0);
            following += Lanes::splat(simd, self.step as f64);
        }
    }

    /// Writes the weighted sum of the tensor products of the two matrices.
    #[inline(always)]
    fn sum<S: Simd, const F: usize>(
        &self,
        simd: S,
        weights: &[f64],
        [summed, following]: [View<'_>; 2],
        strides: [usize; 2],
        tensor: &mut [f64],
    ) {
        let width = Lanes::<S>::WIDTH;
        // F rows of the tensor at a time stay in registers.
        for group in (0..F * F).step_by(F) {
            let mut sums = [HermitianLanes::<S, F>::zeros(simd); F];
            let rows: [&[f64]; F] = std::array::from_fn(|r| following.row(group + r));
            let factors: [[&[f64]; F]; F] = std::array::from_fn(|a| {
                std::array::from_fn(|b| &summed.row(a * F + b)[self.first[0]..][..self.len])
            });
            let mut place = self.first[1];
            for reaction in 0..self.len {
                let weight = Lanes::load(simd, weights, reaction * width);
                let mut weighted = [weight; F];
                for r in 0..F {
                    weighted[r] = weight * Lanes::load(simd, rows[r], place);
                }
                for c in 0..F * F {
                    let factor = Lanes::splat(simd, factors[c / F][c % F][reaction]);
                    for r in 0..F {
                        sums[r].flat_mut()[c] = weighted[r].mul_add(factor, sums[r].flat()[c]);
                    }
                }
                place = place.wrapping_add_signed(self.step);
            }
            for r in 0..F {
                sums[r].store(tensor, strides[0] * width, (group + r) * strides[1] * width);
            }
        }
    }
}
