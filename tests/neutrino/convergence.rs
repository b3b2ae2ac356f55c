//! Both grids against a fine midpoint grid. `--nocapture` prints the errors.

use nuqke::collision::NeutrinoAlgorithm::Auto;
use nuqke::collision::NeutrinoNeutrino;
use nuqke::flavour::Hermitian;
use nuqke::grid::{Grid, GridKind, Species, Spectra};

use crate::jacobian::jacobian;
use crate::support::{KINDS, context, rate};

/// Thermal, with waves of 10% that differ in every component.
fn smooth_state(grid: &Grid) -> Spectra {
    Spectra::zeros(grid, 3).unwrap().map(|species, node, _| {
        let y = grid.y()[node];
        let component = |c: u8| {
            let phase = 0.3 * y * (1.0 + 0.1 * f64::from(c)) + f64::from(c) + species.sign();
            (f64::from(c.is_multiple_of(4)) + 0.1 * phase.sin()) / (y.exp() + 1.0)
        };
        Hermitian::from_components(&(0..9).map(component).collect::<Vec<_>>()).unwrap()
    })
}

#[test]
fn both_grids_converge_to_one_rate_at_better_than_third_order() {
    let fine = Grid::midpoint(400, 20.0).unwrap();
    let exact = rate(&fine, Auto, &smooth_state(&fine));
    for kind in KINDS {
        let [coarse, _, finer] = [20, 30, 40].map(|nodes| {
            let grid = Grid::new(kind, nodes, 20.0).unwrap();
            let found = rate(&grid, Auto, &smooth_state(&grid));
            let (mut error, mut size) = (0.0, 0.0);
            for (node, (&y, measure)) in grid.y().iter().zip(grid.measure()).enumerate() {
                let exact = fine.interpolate(&exact, Species::Nu, y).unwrap();
                error += measure * (found.get(Species::Nu, node) - exact).norm();
                size += measure * exact.norm();
            }
            println!("{kind:?}, {nodes} nodes: rate off by {:.1e}", error / size);
            error / size
        });
        assert!(coarse < 5e-3 && finer < coarse / 8.0, "{kind:?}: {coarse:e}, then {finer:e}");
    }
}

#[test]
fn degenerate_equilibria_come_to_rest_as_the_laguerre_grid_is_refined() {
    let [coarse, finer] = [20, 40].map(|nodes| {
        let grid = Grid::new(GridKind::GaussLaguerre, nodes, 20.0).unwrap();
        let rho = Spectra::fermi_dirac(&grid, &[0.1, 0.0, 0.01], 1.0).unwrap();
        let left = rate(&grid, Auto, &rho).max_abs();
        println!("GaussLaguerre, {nodes} nodes: largest rate at equilibrium {left:.1e}");
        left
    });
    assert!(coarse < 1e-6 && finer < coarse / 8.0, "{coarse:e}, then {finer:e}");
}

/// Some interpolation weights are negative, so this is not given.
#[test]
fn no_departure_from_equilibrium_grows_on_the_laguerre_grid() {
    for (n, y_max) in [(6, 20.0), (12, 20.0), (20, 20.0), (20, 40.0)] {
        let grid = Grid::new(GridKind::GaussLaguerre, n, y_max).unwrap();
        let rho = Spectra::fermi_dirac(&grid, &[0.0; 3], 1.0).unwrap();
        let matrix = jacobian(&NeutrinoNeutrino::new(&grid), &context(&grid), &rho);
        let block = |species, c| matrix.view((0, rho.flat_index(species, c, 0)), (n, n));
        // By symmetry the modes are even or odd between the species, and a trace or traceless.
        for (parity, others) in [(1.0, 2.0), (1.0, -1.0), (-1.0, 2.0), (-1.0, -1.0)] {
            let [nu, nubar] = Species::BOTH.map(|s| block(s, 0) + block(s, 4) * others);
            for eigenvalue in &(nu + nubar * parity).complex_eigenvalues() {
                assert!(eigenvalue.re < 1e-9, "{n} nodes to {y_max}: {eigenvalue}");
            }
        }
    }
}
