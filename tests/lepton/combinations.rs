//! Sums and multiples of terms.

use std::sync::Arc;

use nuqke::collision::{
    Collision, CollisionContext, CollisionSum, LeptonAnnihilation, LeptonCollisions,
    LeptonScattering, Scaled, Scratch,
};
use nuqke::grid::Grid;

use crate::support::*;

#[test]
fn nested_sums_and_multiples_are_linear() {
    let grid = Grid::midpoint(10, 15.0).unwrap();
    let (tables, rho) = (electrons(&grid), random_state(&grid, 2, 1));
    let context = CollisionContext::new(&grid, 0.4, 1.01).unwrap();
    let parts = CollisionSum::new()
        .with(LeptonScattering::new(&tables, &E_MU))
        .with(LeptonAnnihilation::new(&tables, &E_MU));
    let whole: Arc<dyn Collision> = Arc::new(LeptonCollisions::new(&tables, &E_MU));
    let inner = CollisionSum::new().with(whole.clone()).with(Scaled::new(parts, 2.0).unwrap());
    let sixteen = CollisionSum::new().with(whole.clone()).with(Scaled::new(inner, 5.0).unwrap());
    assert_eq!(sixteen.terms().len(), 2);

    // Twice through one scratch, so that stale buffers would show.
    let (mut rate, mut scratch) = (rho.zeros_like(), Scratch::new());
    let mut slopes = jacobian(&CollisionSum::new(), &context, &rho);
    for _ in 0..2 {
        sixteen.add_rate(&context, &rho, &mut rate, &mut scratch).unwrap();
        sixteen.add_jacobian(&context, &rho, &mut slopes, &mut scratch).unwrap();
    }
    assert!(mismatch(&rate, &whole.rate(&context, &rho).unwrap().map(|_, _, m| m * 32.0)) < 1e-13);
    assert!((&slopes - jacobian(&whole, &context, &rho) * 32.0).amax() < 1e-13 * slopes.amax());
}

#[test]
fn an_empty_sum_does_nothing() {
    let grid = Grid::midpoint(10, 15.0).unwrap();
    let context = CollisionContext::new(&grid, 0.4, 1.01).unwrap();
    let rate = CollisionSum::new().rate(&context, &random_state(&grid, 3, 1)).unwrap();
    assert_eq!(rate.max_abs(), 0.0);
}
