//! Commutators of a Hamiltonian with ϱ, over all nodes.

use pulp::{Simd, WithSimd};

use crate::Vectorisation;
use crate::flavour::Hermitian;
use crate::flavour::lanes::HermitianLanes;
use crate::grid::{Species, Spectra};
use crate::simd::{Lanes, with_flavours};

/// ∫ −i[potential, ϱ] 𝒟y for neutrinos, less that for antineutrinos. `measure` is padded.
pub(super) fn turning(
    vectorisation: Vectorisation,
    measure: &[f64],
    potential: &Spectra,
    rho: &Spectra,
) -> Hermitian {
    with_flavours!(rho.flavours(), F => vectorisation.run(Turning::<F> { measure, potential, rho }))
}

/// Writes −i[weight · potential + shared, ϱ] to `rate`.
pub(super) fn commute(
    vectorisation: Vectorisation,
    potential: Option<(f64, &Spectra)>,
    shared: &Hermitian,
    rho: &Spectra,
    rate: &mut Spectra,
) {
    with_flavours!(rho.flavours(), F => vectorisation.run(Commute::<F> { potential, shared, rho, rate }));
}

struct Turning<'a, const F: usize> {
    measure: &'a [f64],
    potential: &'a Spectra,
    rho: &'a Spectra,
}

impl<const F: usize> WithSimd for Turning<'_, F> {
    type Output = Hermitian;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Hermitian {
        let Self { measure, potential, rho } = self;
        let stride = rho.stride();
        let mut sum = HermitianLanes::<S, F>::zeros(simd);
        for at in (0..rho.nodes()).step_by(Lanes::<S>::WIDTH) {
            let mut difference = HermitianLanes::zeros(simd);
            for species in Species::BOTH {
                let rate =
                    HermitianLanes::<S, F>::load(simd, potential.padded(species), stride, at)
                        .commutator(
                            simd,
                            &HermitianLanes::load(simd, rho.padded(species), stride, at),
                        );
                difference.add_scaled(Lanes::splat(simd, species.sign()), &rate);
            }
            sum.add_scaled(Lanes::load(simd, measure, at), &difference);
        }
        sum.sum()
    }
}

struct Commute<'a, const F: usize> {
    potential: Option<(f64, &'a Spectra)>,
    shared: &'a Hermitian,
    rho: &'a Spectra,
    rate: &'a mut Spectra,
}

impl<const F: usize> WithSimd for Commute<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self { potential, shared, rho, rate } = self;
        let (stride, shared) = (rho.stride(), HermitianLanes::<S, F>::splat(simd, shared));
        for species in Species::BOTH {
            for at in (0..rho.nodes()).step_by(Lanes::<S>::WIDTH) {
                let mut hamiltonian = shared;
                if let Some((weight, potential)) = potential {
                    let part = HermitianLanes::load(simd, potential.padded(species), stride, at);
                    hamiltonian.add_scaled(Lanes::splat(simd, weight), &part);
                }
                hamiltonian
                    .commutator(simd, &HermitianLanes::load(simd, rho.padded(species), stride, at))
                    .store(rate.padded_mut(species), stride, at);
            }
        }
    }
}
