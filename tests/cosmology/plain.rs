//! A second implementation: sums over momentum, and derivatives by differences.

use std::f64::consts::PI;

use nuqke::cosmology::Qed;

pub const CHARGE_SQUARED: f64 = 4.0 * PI / 137.035_999_084;
pub const ORDERS: [Qed; 3] = [Qed::None, Qed::E2, Qed::E3];

/// ∫ n f(u, ε) du, by the trapezoid rule in ln u.
pub fn integral(r: f64, integrand: impl Fn(f64, f64) -> f64) -> f64 {
    let step = 0.04;
    let term = |i| {
        let u = (f64::from(i) * step).exp();
        let energy = u.hypot(r);
        step * u * integrand(u, energy) * 2.0 / (energy.exp() + 1.0)
    };
    (-1000..170).map(term).sum()
}

pub fn k_integral(r: f64) -> f64 {
    integral(r, |u, e| u * u / e)
}

pub fn ideal_energy(r: f64) -> f64 {
    integral(r, |u, e| u * u * e) / (PI * PI)
}

pub fn ideal_pressure(r: f64) -> f64 {
    integral(r, |u, e| u.powi(4) / e) / (3.0 * PI * PI)
}

pub fn pressure(qed: Qed, r: f64) -> f64 {
    let (k, i) = (k_integral(r), integral(r, |u, e| (u * u + e * e) / e));
    let terms = [
        PI * PI / 45.0 + ideal_pressure(r),
        -CHARGE_SQUARED * (k / (12.0 * PI * PI) + k * k / (8.0 * PI.powi(4))),
        (CHARGE_SQUARED * i).powf(1.5) / (12.0 * PI.powi(4)),
    ];
    terms[..=ORDERS.iter().position(|&order| order == qed).unwrap()].iter().sum()
}

/// x f′(x), to fourth order.
pub fn log_slope(x: f64, f: impl Fn(f64) -> f64) -> f64 {
    let step = 1e-3_f64;
    let difference = |h: f64| f(x * h.exp()) - f(x * (-h).exp());
    (8.0 * difference(step) - difference(2.0 * step)) / (12.0 * step)
}

/// Integrates dz/d ln x by the classical Runge–Kutta method.
pub fn integrate(from: f64, to: f64, mut z: f64, slope: impl Fn(f64, f64) -> f64) -> f64 {
    let steps = 1000;
    let h = (to / from).ln() / f64::from(steps);
    for i in 0..steps {
        let x = |part: f64| from * ((f64::from(i) + part) * h).exp();
        let a = slope(x(0.0), z);
        let b = slope(x(0.5), z + 0.5 * h * a);
        let c = slope(x(0.5), z + 0.5 * h * b);
        z += h * (a + 2.0 * (b + c) + slope(x(1.0), z + h * c)) / 6.0;
    }
    z
}

pub fn log_spaced(from: f64, to: f64, count: i32) -> impl Iterator<Item = f64> {
    (0..count).map(move |i| from * (to / from).powf(f64::from(i) / f64::from(count - 1)))
}
