//! States and comparisons that the topics share.

use nalgebra::DMatrix;
use num_complex::Complex64;
use nuqke::collision::{
    ChargedLepton, Collision, CollisionContext, LeptonAnnihilation, LeptonCollisions,
    LeptonScattering, LeptonTables, Scratch,
};
use nuqke::cosmology::constants::{ELECTRON_MASS_MEV, MUON_MASS_MEV};
use nuqke::flavour::{Flavour, Hermitian};
use nuqke::grid::{Grid, Species, Spectra};

pub const E_MU: [Flavour; 2] = [Flavour::Electron, Flavour::Muon];
pub const MU_TAU: [Flavour; 2] = [Flavour::Muon, Flavour::Tau];
pub const FLAVOUR_SETS: [&[Flavour]; 3] = [&Flavour::ACTIVE, &E_MU, &MU_TAU];

pub fn electrons(grid: &Grid) -> LeptonTables {
    LeptonTables::new(grid, ChargedLepton::Electron)
}

/// The x at which the muon's comoving mass is `mass`.
pub fn x_for_muon_mass(mass: f64) -> f64 {
    mass * ELECTRON_MASS_MEV / MUON_MASS_MEV
}

/// Scattering, annihilation, and both.
pub fn terms(tables: &LeptonTables, flavours: &[Flavour]) -> [Box<dyn Collision>; 3] {
    [
        Box::new(LeptonScattering::new(tables, flavours)),
        Box::new(LeptonAnnihilation::new(tables, flavours)),
        Box::new(LeptonCollisions::new(tables, flavours)),
    ]
}

/// Far from equilibrium, with complex matrices that do not commute from node to node.
pub fn random_state(grid: &Grid, flavours: usize, seed: u64) -> Spectra {
    let mut rng = fastrand::Rng::with_seed(seed);
    Spectra::fermi_dirac(grid, &vec![0.0; flavours], 1.0).unwrap().map(|_, _, thermal| {
        let noise: Vec<f64> = (0..flavours * flavours).map(|_| 0.4 * (rng.f64() - 0.5)).collect();
        thermal + Hermitian::from_components(&noise).unwrap() * thermal.components()[0]
    })
}

/// The same, with ϱ̄ = ϱ.
pub fn symmetric_state(grid: &Grid, flavours: usize, seed: u64) -> Spectra {
    let rho = random_state(grid, flavours, seed);
    rho.map(|_, node, _| rho.get(Species::Nu, node))
}

/// A unitary matrix that mixes the μ and τ rows of three.
pub fn mu_tau_rotation(angle: f64, phase: f64) -> DMatrix<Complex64> {
    let mut unitary = DMatrix::identity(3, 3);
    unitary[(1, 1)] = angle.cos().into();
    unitary[(2, 2)] = angle.cos().into();
    unitary[(1, 2)] = Complex64::from_polar(angle.sin(), phase);
    unitary[(2, 1)] = -Complex64::from_polar(angle.sin(), -phase);
    unitary
}

/// The largest difference, over the largest entry of `expected`.
pub fn mismatch(found: &Spectra, expected: &Spectra) -> f64 {
    let mut difference = found.clone();
    difference.add_scaled(-1.0, expected);
    difference.max_abs() / expected.max_abs().max(f64::MIN_POSITIVE)
}

pub fn jacobian(term: &dyn Collision, context: &CollisionContext, rho: &Spectra) -> DMatrix<f64> {
    let mut jacobian = DMatrix::zeros(rho.flat_len(), rho.flat_len());
    term.add_jacobian(context, rho, &mut jacobian, &mut Scratch::new()).unwrap();
    jacobian
}

/// Holds the Jacobian to central differences, in each block of one component by one component.
pub fn assert_jacobian(term: &dyn Collision, context: &CollisionContext, rho: &Spectra) {
    const STEP: f64 = 1e-5;
    let (size, nodes) = (rho.flat_len(), rho.nodes());
    let (mut expected, mut flat) = (DMatrix::<f64>::zeros(size, size), vec![0.0; size]);
    for column in 0..size {
        for step in [STEP, -STEP] {
            let mut shifted = rho.clone();
            rho.write_flat(&mut flat);
            flat[column] += step;
            shifted.read_flat(&flat);
            term.rate(context, &shifted).unwrap().write_flat(&mut flat);
            for (row, value) in flat.iter().enumerate() {
                expected[(row, column)] += value / (2.0 * step);
            }
        }
    }
    let error = jacobian(term, context, rho) - &expected;
    let rounding = 10.0 * f64::EPSILON * term.rate(context, rho).unwrap().max_abs() / STEP;
    for row in (0..size).step_by(nodes) {
        for column in (0..size).step_by(nodes) {
            let [error, scale] =
                [&error, &expected].map(|m| m.view((row, column), (nodes, nodes)).amax());
            assert!(
                error <= 1e-6 * scale + rounding,
                "{}: block ({}, {}) is off by {error:e} of {scale:e}",
                term.name(),
                row / nodes,
                column / nodes,
            );
        }
    }
}
