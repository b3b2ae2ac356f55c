//! Seeded states, and comparisons.

use fastrand::Rng;
use num_complex::Complex64;
use nuqke::collision::{Collision, CollisionContext, NeutrinoAlgorithm, NeutrinoNeutrino};
use nuqke::flavour::{ComplexMatrix, Hermitian};
use nuqke::grid::{Grid, GridKind, Species, Spectra};

pub const FAST: [NeutrinoAlgorithm; 3] =
    [NeutrinoAlgorithm::Auto, NeutrinoAlgorithm::PairProducts, NeutrinoAlgorithm::RunningSums];

pub const KINDS: [GridKind; 2] = [GridKind::Midpoint, GridKind::GaussLaguerre];

pub fn context(grid: &Grid) -> CollisionContext<'_> {
    CollisionContext::new(grid, 0.5, 1.02).unwrap()
}

pub fn rate(grid: &Grid, algorithm: NeutrinoAlgorithm, rho: &Spectra) -> Spectra {
    NeutrinoNeutrino::new(grid).with_algorithm(algorithm).rate(&context(grid), rho).unwrap()
}

pub fn unitary(rng: &mut Rng, flavours: usize) -> ComplexMatrix {
    let entry = |_, _| Complex64::new(rng.f64() - 0.5, rng.f64() - 0.5);
    ComplexMatrix::from_fn(flavours, flavours, entry).qr().q()
}

/// Thermal tails, with levels and a complex basis drawn afresh at every node.
pub fn random_state(grid: &Grid, flavours: usize, seed: u64) -> Spectra {
    let mut rng = Rng::with_seed(seed);
    Spectra::zeros(grid, flavours).unwrap().map(|_, node, _| {
        let level = |_| 1.0 / ((grid.y()[node] + 2.0 * rng.f64() - 1.0).exp() + 1.0);
        let levels: Vec<f64> = (0..flavours).map(level).collect();
        Hermitian::from_diagonal(&levels).unwrap().transformed(&unitary(&mut rng, flavours))
    })
}

pub fn symmetrised(rho: &Spectra) -> Spectra {
    rho.map(|_, node, _| rho.get(Species::Nu, node))
}

pub fn swapped(rho: &Spectra) -> Spectra {
    rho.map(|species, node, _| rho.get(species.opposite(), node))
}

/// The largest difference at any node, over the size of that node's loss.
///
/// A thermal neutrino is lost at a rate of about y/4 or more.
pub fn distance(grid: &Grid, rho: &Spectra, left: &Spectra, right: &Spectra) -> f64 {
    let relative = left.map(|species, node, value| {
        let loss = 0.25 * grid.y()[node] * rho.get(species, node).norm();
        (value - right.get(species, node)) * loss.recip()
    });
    relative.max_abs()
}
