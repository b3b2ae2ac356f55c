//! The derivative of 2 Gain − {Gain + Loss, ϱ}, in which gain and loss are linear in the spectra.

use nalgebra::DMatrix;
use pulp::{Simd, WithSimd};

use super::Process;
use super::kernels::{COUPLINGS, Kernels};
use super::rate::{GainAndLoss, anticommutator};
use crate::flavour::lanes::HermitianLanes;
use crate::grid::{Species, Spectra};
use crate::simd::{Lanes, with_flavours};

/// Rows over the nodes, for a change E of one component.
#[derive(Default)]
pub(super) struct Responses {
    /// {E, ϱ}.
    blocking: Vec<f64>,
    /// {E, Gain + Loss}.
    local: Vec<f64>,
    /// The components in which {E, ϱ} is not zero everywhere.
    touched: Vec<usize>,
    /// The change in Gain, and in Gain + Loss, when E is made at one node.
    gain: Vec<f64>,
    total: Vec<f64>,
}

pub(super) struct AddJacobian<'a> {
    pub kernels: &'a Kernels,
    pub classes: &'a [usize],
    pub rho: &'a Spectra,
    pub work: &'a mut GainAndLoss,
    pub responses: &'a mut Responses,
    pub jacobian: &'a mut DMatrix<f64>,
}

impl WithSimd for AddJacobian<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        self.work.compute(simd, self.kernels, self.classes, self.rho);
        for species in Species::BOTH {
            for changed in 0..self.classes.len() {
                with_flavours!(self.rho.flavours(), F => self.respond::<S, F>(simd, species, changed));
                self.add_local(species, changed);
                for process in [Process::Scattering, Process::Annihilation] {
                    if self.kernels.active[process as usize] {
                        self.add_integral(process, species, changed);
                    }
                }
            }
        }
    }
}

impl AddJacobian<'_> {
    #[inline(always)]
    fn respond<S: Simd, const F: usize>(&mut self, simd: S, species: Species, changed: usize) {
        let (stride, Responses { blocking, local, touched, .. }) =
            (self.rho.stride(), &mut *self.responses);
        blocking.resize(F * F * stride, 0.0);
        local.resize(F * F * stride, 0.0);
        let mut unit = HermitianLanes::<S, F>::zeros(simd);
        unit.flat_mut()[changed] = Lanes::splat(simd, 1.0);
        for at in (0..stride).step_by(Lanes::<S>::WIDTH) {
            let [_, total] = self.work.at::<S, F>(simd, species, stride, at);
            let rho = HermitianLanes::load(simd, self.rho.padded(species), stride, at);
            anticommutator(simd, &unit, &rho).store(blocking, stride, at);
            anticommutator(simd, &unit, &total).store(local, stride, at);
        }
        touched.clear();
        touched.extend(
            (0..F * F).filter(|c| blocking[c * stride..][..stride].iter().any(|&b| b != 0.0)),
        );
    }

    #[inline(always)]
    fn add_local(&mut self, species: Species, changed: usize) {
        let rho = self.rho;
        for (c, row) in self.responses.local.chunks_exact(rho.stride()).enumerate() {
            for (node, value) in row[..rho.nodes()].iter().enumerate() {
                let place =
                    (rho.flat_index(species, c, node), rho.flat_index(species, changed, node));
                self.jacobian[place] -= value;
            }
        }
    }

    /// Adds how the rate of `species` follows the partner in `process`, at each other node.
    #[inline(always)]
    fn add_integral(&mut self, process: Process, species: Species, changed: usize) {
        let (rho, kernels) = (self.rho, self.kernels);
        let (nodes, stride, size) = (rho.nodes(), rho.stride(), rho.flat_len());
        let Responses { blocking, touched, gain, total, .. } = &mut *self.responses;
        gain.resize(nodes, 0.0);
        total.resize(nodes, 0.0);
        let [d, c] = COUPLINGS[self.classes[changed]];
        let [direct, crossed] = &kernels.matrices[process as usize];
        for node in 0..nodes {
            let (particle, hole) = (kernels.inward[0][node], -kernels.inward[1][node]);
            let (partner, to_gain, to_loss) = match process {
                Process::Scattering => (species, particle, hole),
                Process::Annihilation => (species.opposite(), hole, particle),
            };
            let kernel = direct[node * stride..].iter().zip(&crossed[node * stride..]);
            let outward = kernels.outward[0].iter().zip(&kernels.outward[1]);
            let changes = gain.iter_mut().zip(total.iter_mut());
            for ((gain, total), ((direct, crossed), (for_gain, for_loss))) in
                changes.zip(kernel.zip(outward))
            {
                let kernel = d * direct + c * crossed;
                *gain = kernel * for_gain * to_gain;
                *total = *gain + kernel * for_loss * to_loss;
            }
            let start =
                rho.flat_index(partner, changed, node) * size + rho.flat_index(species, 0, 0);
            let column = &mut self.jacobian.as_mut_slice()[start..];
            for (entry, gain) in column[changed * nodes..].iter_mut().zip(&*gain) {
                *entry += 2.0 * gain;
            }
            for &row in &*touched {
                let factors = total.iter().zip(&blocking[row * stride..]);
                for (entry, (total, blocking)) in column[row * nodes..].iter_mut().zip(factors) {
                    *entry -= total * blocking;
                }
            }
        }
    }
}
