//! Spectra between and beyond the nodes.

use nuqke::InputErrorKind::{Inconsistent, NotFinite, OutOfRange};
use nuqke::flavour::Hermitian;
use nuqke::grid::{Grid, Species, Spectra};

use crate::{KINDS, assert_refused};

fn thermal(y: f64) -> f64 {
    1.0 / (y.exp() + 1.0)
}

#[test]
fn a_cubic_times_the_thermal_spectrum_is_exact_and_its_last_ratio_continues() {
    let ratio = |species: Species, y: f64| {
        Hermitian::from_components(&[1.0, species.sign() * y, y * y, y * y * y]).unwrap()
    };
    for kind in KINDS {
        for nodes in [4, 23] {
            let grid = Grid::new(kind, nodes, 30.0).unwrap();
            let rho = Spectra::zeros(&grid, 2).unwrap();
            let rho = rho.map(|s, node, _| ratio(s, grid.y()[node]) * thermal(grid.y()[node]));
            for y in (0..200).map(|step| 0.25 * f64::from(step)) {
                let found = grid.interpolate(&rho, Species::Nubar, y).unwrap();
                let expected = ratio(Species::Nubar, y.min(30.0));
                let error = (found * thermal(y).recip() - expected).norm() / expected.norm();
                assert!(error < 1e-10, "{kind:?}, {nodes} nodes, y = {y}: {error:e}");
            }
            assert_eq!(grid.interpolate(&rho, Species::Nu, 1e300).unwrap().norm(), 0.0);
        }
    }
}

#[test]
fn nodes_keep_their_values_and_the_error_between_them_is_of_fourth_order() {
    for kind in KINDS {
        let [coarse, fine] = [40, 80].map(|nodes| {
            let grid = Grid::new(kind, nodes, 20.0).unwrap();
            let rho = Spectra::fermi_dirac(&grid, &[0.5, 0.0], 1.0).unwrap();
            let at = |y| grid.interpolate(&rho, Species::Nu, y).unwrap();
            for (node, &y) in grid.y().iter().enumerate() {
                assert_eq!(at(y), rho.get(Species::Nu, node));
            }
            let error = |y| (at(y).diagonal()[0] / thermal(y - 0.5) - 1.0).abs();
            (50..2000).map(|step| error(0.01 * f64::from(step))).fold(0.0, f64::max)
        });
        assert!(coarse < 2e-4 && fine < coarse / 12.0, "{kind:?}: {coarse:e}, then {fine:e}");
    }
}

#[test]
fn unusable_momenta_and_spectra_are_refused() {
    let [grid, other] = [8, 9].map(|nodes| Grid::midpoint(nodes, 10.0).unwrap());
    let rho = Spectra::zeros(&grid, 3).unwrap();
    assert_refused(grid.interpolate(&rho, Species::Nu, -0.1), OutOfRange, "y");
    assert_refused(grid.interpolate(&rho, Species::Nu, f64::NAN), NotFinite, "y");
    assert_refused(other.interpolate(&rho, Species::Nu, 1.0), Inconsistent, "spectra");
}
