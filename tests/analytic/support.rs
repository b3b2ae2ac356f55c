use std::f64::consts::PI;

use nalgebra::Vector3;
use nuqke::InputError;
use nuqke::analytic::Synchronous;
use nuqke::flavour::{Pair, PairMixing};

pub type Vector = Vector3<f64>;

pub fn theory(pair: Pair, xi: [f64; 2]) -> Synchronous {
    Synchronous::new(PairMixing::new(pair), xi).unwrap()
}

pub fn vector(result: Result<[f64; 3], InputError>) -> Vector {
    result.unwrap().into()
}

/// Momenta with their weights for ∫ 𝒟y, evenly spaced in ln y.
pub fn nodes() -> impl Iterator<Item = (f64, f64)> {
    (-130..45).map(|i| (0.1 * f64::from(i)).exp()).map(|y| (y, 0.1 * y.powi(3) / (2.0 * PI * PI)))
}

/// Integrates d𝒜/dx by the classical Runge–Kutta method.
pub fn integrate(
    [from, to]: [f64; 2],
    steps: u32,
    mut state: Vector,
    rate: impl Fn(f64, Vector) -> Vector,
) -> Vector {
    let h = (to - from) / f64::from(steps);
    for i in 0..steps {
        let x = from + h * f64::from(i);
        let a = rate(x, state);
        let b = rate(x + 0.5 * h, state + 0.5 * h * a);
        let c = rate(x + 0.5 * h, state + 0.5 * h * b);
        state += h / 6.0 * (a + 2.0 * (b + c) + rate(x + h, state + h * c));
    }
    state
}
