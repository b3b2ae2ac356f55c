//! Bad input gets a typed error.

use nalgebra::DMatrix;
use nuqke::InputErrorKind::{Inconsistent, NotFinite, OutOfRange};
use nuqke::collision::{
    Collision, CollisionContext, CollisionSum, Damped, Damping, LeptonCollisions, LeptonKernel,
    Scaled, Scratch,
};
use nuqke::flavour::Flavour;
use nuqke::grid::{Grid, Spectra};

use crate::support::*;

#[test]
fn mismatched_shapes_are_refused() {
    let [grid, longer, finer] =
        [(8, 12.0), (8, 16.0), (9, 12.0)].map(|(n, y)| Grid::midpoint(n, y).unwrap());
    let at = |grid| CollisionContext::new(grid, 0.5, 1.0).unwrap();
    let zeros = |grid, flavours| Spectra::zeros(grid, flavours).unwrap();
    let term = LeptonCollisions::new(&electrons(&grid), &Flavour::ACTIVE);
    let terms: [Box<dyn Collision>; 4] = [
        Box::new(term.clone()),
        Box::new(Scaled::new(term.clone(), 2.0).unwrap()),
        Box::new(Damped::new(term.clone(), Damping::OffDiagonal)),
        Box::new(Damped::new(term, Damping::Full)),
    ];
    for term in terms {
        let (good, scratch) = (zeros(&grid, 3), &mut Scratch::new());
        let mut square = DMatrix::zeros(good.flat_len(), good.flat_len());
        for (result, parameter) in [
            (term.rate(&at(&longer), &good).map(drop), "grid"),
            (term.rate(&at(&grid), &zeros(&finer, 3)).map(drop), "spectra"),
            (term.rate(&at(&grid), &zeros(&grid, 2)).map(drop), "spectra"),
            (term.add_rate(&at(&grid), &good, &mut zeros(&grid, 2), scratch), "spectra"),
            (term.add_rate(&at(&grid), &zeros(&finer, 3), &mut good.clone(), scratch), "spectra"),
            (term.add_jacobian(&at(&grid), &good, &mut DMatrix::zeros(3, 3), scratch), "jacobian"),
            (term.add_jacobian(&at(&longer), &good, &mut square, scratch), "grid"),
        ] {
            let error = result.unwrap_err();
            assert_eq!((error.kind(), error.parameter()), (Inconsistent, parameter), "{error}");
        }
    }
    let flavourless = LeptonCollisions::new(&electrons(&grid), &[]);
    assert_eq!(flavourless.rate(&at(&grid), &zeros(&grid, 2)).unwrap_err().kind(), Inconsistent);
}

#[test]
fn a_grid_too_wide_for_the_temperature_is_refused() {
    let grid = Grid::midpoint(8, 200.0).unwrap();
    let context = CollisionContext::new(&grid, 0.5, 0.2).unwrap();
    let term = LeptonCollisions::new(&electrons(&grid), &E_MU);
    assert_eq!(term.rate(&context, &random_state(&grid, 2, 1)).unwrap_err().parameter(), "z");
}

#[test]
fn numbers_out_of_range_are_refused() {
    for (value, kind) in [(f64::NAN, NotFinite), (f64::INFINITY, NotFinite), (-1.0, OutOfRange)] {
        assert_eq!(Scaled::new(CollisionSum::new(), value).unwrap_err().kind(), kind);
        for kernel in [LeptonKernel::scattering, LeptonKernel::annihilation] {
            for place in 0..4 {
                let [a, b, mass, z] = std::array::from_fn(|n| if n == place { value } else { 1.0 });
                assert_eq!(kernel(a, b, mass, z).unwrap_err().kind(), kind);
            }
        }
    }
}
