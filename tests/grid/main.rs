//! Momentum grids, and spectra on them.

mod interpolation;
mod quadrature;
mod spectra;

use nuqke::grid::GridKind;
use nuqke::{InputError, InputErrorKind};

const KINDS: [GridKind; 2] = [GridKind::Midpoint, GridKind::GaussLaguerre];

fn assert_refused<T>(result: Result<T, InputError>, kind: InputErrorKind, parameter: &str) {
    let Err(error) = result else { panic!("{parameter} was accepted") };
    assert_eq!((error.kind(), error.parameter()), (kind, parameter));
}
