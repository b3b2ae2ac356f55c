//! Operands that do not belong together.

use nalgebra::DMatrix;
use nuqke::collision::{Collision, NeutrinoNeutrino, Scratch};
use nuqke::grid::{Grid, GridKind, Spectra};
use nuqke::{InputError, InputErrorKind};

use crate::support::{KINDS, context, random_state};

fn assert_refused(result: Result<(), InputError>, parameter: &str) {
    let error = result.unwrap_err();
    assert_eq!((error.kind(), error.parameter()), (InputErrorKind::Inconsistent, parameter));
}

#[test]
fn mismatched_shapes_are_refused_and_leave_the_output_alone() {
    for kind in KINDS {
        let [grid, longer] = [8, 9].map(|nodes| Grid::new(kind, nodes, 12.0).unwrap());
        let (term, at, scratch) =
            (NeutrinoNeutrino::new(&grid), context(&grid), &mut Scratch::new());
        let (rho, too_long) = (random_state(&grid, 3, 0), random_state(&longer, 3, 0));
        for (rho, mut rate) in [
            (&too_long, too_long.zeros_like()),
            (&rho, too_long.zeros_like()),
            (&rho, Spectra::zeros(&grid, 2).unwrap()),
        ] {
            assert_refused(term.add_rate(&at, rho, &mut rate, scratch), "spectra");
            assert_eq!(rate.max_abs(), 0.0);
        }
        let mut matrix = DMatrix::zeros(too_long.flat_len(), too_long.flat_len());
        assert_refused(term.add_jacobian(&at, &rho, &mut matrix, scratch), "jacobian");
        assert_refused(term.add_jacobian(&at, &too_long, &mut matrix, scratch), "spectra");
        assert_eq!(matrix.amax(), 0.0);
    }
}

#[test]
fn another_grid_with_as_many_nodes_is_refused() {
    let grid = Grid::midpoint(8, 12.0).unwrap();
    let (term, rho) = (NeutrinoNeutrino::new(&grid), random_state(&grid, 3, 0));
    for other in [Grid::midpoint(8, 13.0), Grid::new(GridKind::GaussLaguerre, 8, 12.0)] {
        assert_refused(term.rate(&context(&other.unwrap()), &rho).map(drop), "grid");
    }
}
