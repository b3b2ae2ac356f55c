//! The gain and the loss at every node, and the rate that they give.

use pulp::{Simd, WithSimd};

use super::algebra::{add_even_product, scale_off_diagonal};
use super::rows::{FIRST, GAIN, LOSS, OCCUPIED, Rows, VACANT};
use crate::flavour::lanes::HermitianLanes;
use crate::grid::{Species, Spectra};
use crate::simd::Lanes;

/// A state, with its sums over reactions.
#[derive(Default)]
pub(super) struct Sums {
    pub state: Rows,
    /// How many species differ: one when ϱ = ϱ̄.
    pub species: usize,
    /// The folded gains and losses.
    pub totals: Rows,
}

impl Sums {
    /// Takes the state, with sums of zero.
    pub fn start(&mut self, rho: &Spectra) {
        self.state.set_state(rho);
        self.species = if rho.is_symmetric() { 1 } else { 2 };
        self.totals.reset(rho.flavours(), rho.nodes());
    }

    /// Adds the diagonal of 2(Gain + Loss), times the factor at each node.
    pub fn add_damping_rates(&self, scales: &[f64], gamma: &mut Spectra) {
        let flavours = gamma.flavours();
        for species in Species::BOTH {
            let [gain, loss] = self.totals.views(species as usize % self.species);
            for c in (0..flavours * flavours).step_by(flavours + 1) {
                for (node, gamma) in gamma.component_mut(species, c).iter_mut().enumerate() {
                    let at = FIRST + node;
                    *gamma += 2.0 * scales[node] * (gain.row(c)[at] + loss.row(c)[at]);
                }
            }
        }
    }
}

/// Adds {Gain, 1 − ϱ} − {Loss, ϱ}, scaled, to the rate.
pub(super) struct AddRate<'a, const F: usize> {
    pub sums: &'a Sums,
    /// The factor at each node, padded with zeros.
    pub scales: &'a [f64],
    pub rate: &'a mut Spectra,
}

impl<const F: usize> WithSimd for AddRate<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let stride = self.rate.stride();
        for species in Species::BOTH {
            let source = species as usize % self.sums.species;
            let (state, totals) = (self.sums.state.views(source), self.sums.totals.views(source));
            for node in (0..self.sums.state.nodes()).step_by(Lanes::<S>::WIDTH) {
                let (place, scale) = (FIRST + node, Lanes::load(simd, self.scales, node));
                let mut net = HermitianLanes::<S, F>::zeros(simd);
                for (total, factor, sign) in [(GAIN, VACANT, 2.0), (LOSS, OCCUPIED, -2.0)] {
                    let total = scale_off_diagonal(simd, totals[total].window(simd, place), 0.5);
                    let zero = HermitianLanes::zeros(simd);
                    let product =
                        add_even_product(zero, &total, &state[factor].window(simd, place));
                    net.add_scaled(Lanes::splat(simd, sign), &product);
                }
                // The padding must stay zero, even where an earlier state left a NaN in the sums.
                let zero = Lanes::splat(simd, 0.0);
                for value in net.flat_mut() {
                    *value = zero.if_less(scale, *value, zero);
                }
                let rows = self.rate.padded_mut(species);
                let mut rate = HermitianLanes::load(simd, rows, stride, node);
                rate.add_scaled(scale, &scale_off_diagonal(simd, net, 0.5));
                rate.store(rows, stride, node);
            }
        }
    }
}
