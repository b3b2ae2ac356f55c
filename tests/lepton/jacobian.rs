//! The analytic Jacobians against finite differences.

use nuqke::collision::{ChargedLepton, CollisionContext, LeptonTables};
use nuqke::grid::{Grid, GridKind};

use crate::support::*;

#[test]
fn jacobians_match_finite_differences() {
    for (kind, lepton, x) in [
        (GridKind::Midpoint, ChargedLepton::Electron, 0.8),
        (GridKind::Midpoint, ChargedLepton::Muon, x_for_muon_mass(2.0)),
        (GridKind::GaussLaguerre, ChargedLepton::Electron, 0.1),
    ] {
        let grid = Grid::new(kind, 9, 12.0).unwrap();
        let (tables, context) =
            (LeptonTables::new(&grid, lepton), CollisionContext::new(&grid, x, 1.05).unwrap());
        for flavours in FLAVOUR_SETS {
            for term in terms(&tables, flavours) {
                assert_jacobian(&*term, &context, &random_state(&grid, flavours.len(), 1));
                assert_jacobian(&*term, &context, &symmetric_state(&grid, flavours.len(), 2));
            }
        }
    }
}
