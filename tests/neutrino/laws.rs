//! What holds to rounding, on seeded grids and states that do not commute from node to node.

use fastrand::Rng;
use nuqke::collision::NeutrinoAlgorithm::Auto;
use nuqke::grid::{Grid, GridKind, Species, Spectra};

use crate::support::{KINDS, distance, random_state, rate, unitary};

/// Runs `check` on 24 grids of one kind, with 2 to 4 flavours.
fn for_each_case(kind: GridKind, check: impl Fn(&Grid, usize, &mut Rng)) {
    for seed in 0..24 {
        let mut rng = Rng::with_seed(seed);
        let nodes = if kind == GridKind::Midpoint { rng.usize(8..50) } else { rng.usize(8..16) };
        let grid = Grid::new(kind, nodes, 8.0 + 12.0 * rng.f64()).unwrap();
        check(&grid, 2 + seed as usize % 3, &mut rng);
    }
}

#[test]
fn every_equilibrium_is_at_rest_on_the_midpoint_grid() {
    for_each_case(GridKind::Midpoint, |grid, flavours, rng| {
        let xi: Vec<f64> = (0..flavours).map(|_| 2.0 * rng.f64() - 1.0).collect();
        let diagonal = Spectra::fermi_dirac(grid, &xi, 0.8 + 0.3 * rng.f64()).unwrap();
        let basis = unitary(rng, flavours);
        for rho in [diagonal.map(|_, _, rho| rho.transformed(&basis)), diagonal] {
            let left = distance(grid, &rho, &rate(grid, Auto, &rho), &rho.zeros_like());
            assert!(left < 1e-13, "{} nodes, ξ = {xi:?}: {left:e}", grid.nodes());
        }
    });
}

#[test]
fn the_plain_thermal_state_is_at_rest_on_the_laguerre_grid() {
    for_each_case(GridKind::GaussLaguerre, |grid, flavours, _| {
        let rho = Spectra::fermi_dirac(grid, &vec![0.0; flavours], 1.0).unwrap();
        let left = distance(grid, &rho, &rate(grid, Auto, &rho), &rho.zeros_like());
        assert!(left < 1e-13, "{} nodes: {left:e}", grid.nodes());
    });
}

#[test]
fn number_energy_and_the_whole_asymmetry_are_conserved() {
    for kind in KINDS {
        for_each_case(kind, |grid, flavours, rng| {
            let rate = rate(grid, Auto, &random_state(grid, flavours, rng.u64(..)));
            let turnover = grid.moment(&rate, Species::Nu, 1).norm();
            assert!(turnover > 1e-4);
            assert!(grid.asymmetry(&rate).norm() < 1e-13 * turnover);
            for power in [0, 1] {
                let [nu, nubar] = Species::BOTH.map(|s| grid.moment(&rate, s, power).trace());
                assert!((nu + nubar).abs() < 1e-12 * turnover, "{kind:?}, moment {power}");
            }
        });
    }
}

#[test]
fn the_term_is_covariant_under_any_change_of_basis_and_conjugation() {
    for kind in KINDS {
        for_each_case(kind, |grid, flavours, rng| {
            let (rho, basis) = (random_state(grid, flavours, rng.u64(..)), unitary(rng, flavours));
            let turn = |s: &Spectra| s.map(|_, _, matrix| matrix.transformed(&basis));
            let conjugate = |s: &Spectra| s.map(|_, _, matrix| matrix.conjugate());
            for change in [&turn as &dyn Fn(&Spectra) -> Spectra, &conjugate] {
                let after = change(&rate(grid, Auto, &rho));
                let error = distance(grid, &rho, &rate(grid, Auto, &change(&rho)), &after);
                assert!(error < 1e-13, "{kind:?}, {} nodes: {error:e}", grid.nodes());
            }
        });
    }
}
