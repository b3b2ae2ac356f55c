//! The inner integrals of the kernels, over the charged lepton's energy, in closed form.
//!
//! With the occupation written as a polynomial in t = exp(−energy/z), each power integrates
//! exactly. What is left for the outer integral is k² α + β for the D kernel and m² γ for the C
//! kernel, where α, β and γ are the same for a whole diagonal of the table.

use std::f64::consts::{LN_2, LOG2_E};

use pulp::{Simd, WithSimd};

use super::Process;
use crate::simd::{Lanes, MAX_LANES};

const DEGREE: usize = 12;

/// t/(1 + t) = Σ aₙ tⁿ⁺¹ on [0, 1], to a relative 1.3e-9: the quotient of
/// 1 − T(1 − 2t)/T(3) by 1 + t, where T is the Chebyshev polynomial of this degree.
const OCCUPATION: [f64; DEGREE] = {
    let n = DEGREE as f64;
    let (mut partial_sums, mut term, mut total) = ([0.0; DEGREE], 1.0, 1.0);
    let mut k = 0;
    while k < DEGREE {
        partial_sums[k] = total;
        let j = k as f64;
        term *= 4.0 * (n + j) * (n - j) / ((2.0 * j + 1.0) * (2.0 * j + 2.0));
        total += term;
        k += 1;
    }
    let mut series = [0.0; DEGREE];
    while k > 0 {
        k -= 1;
        series[k] = (1.0 - partial_sums[k] / total) * if k % 2 == 0 { 1.0 } else { -1.0 };
    }
    series
};

/// Exponents are cut here, which keeps products clear of the slow subnormal numbers.
const LOWEST_EXPONENT: f64 = -120.0;

/// Σ cₙ tⁿ⁻¹/nʲ for j = 1, 2, 3: three polylogarithms over t.
struct Polylogarithms([[f64; DEGREE]; 3]);

impl Polylogarithms {
    /// For the function (f(t) − f(ratio · t))/(1 − ratio), with f(t) = t/(1 + t).
    #[inline(always)]
    fn of_difference(ratio: f64) -> Self {
        let (mut series, mut geometric_sum) = ([[0.0; DEGREE]; 3], 0.0);
        for (n, occupation) in OCCUPATION.into_iter().enumerate() {
            geometric_sum = 1.0 + ratio * geometric_sum;
            let (first, inverse) = (occupation * geometric_sum, 1.0 / (n + 1) as f64);
            [series[0][n], series[1][n], series[2][n]] =
                [first * inverse, first * inverse.powi(2), first * inverse.powi(3)];
        }
        Self(series)
    }

    /// The three sums at `t`, times `factor`.
    #[inline(always)]
    fn at<S: Simd>(&self, simd: S, t: Lanes<S>, factor: Lanes<S>) -> [Lanes<S>; 3] {
        let mut sums = [factor; 3];
        for (sum, coefficients) in sums.iter_mut().zip(&self.0) {
            *sum = polynomial(simd, coefficients, t) * factor;
        }
        sums
    }
}

/// Σ cₙ tⁿ by Estrin's scheme. Horner's would leave the core waiting on one chain of products.
#[inline(always)]
fn polynomial<S: Simd>(simd: S, coefficients: &[f64; DEGREE], t: Lanes<S>) -> Lanes<S> {
    let (t2, mut cubics) = (t * t, [t; DEGREE / 4]);
    for (cubic, &[a, b, c, d]) in cubics.iter_mut().zip(coefficients.as_chunks::<4>().0) {
        let low = t.mul_add(Lanes::splat(simd, b), Lanes::splat(simd, a));
        *cubic = t.mul_add(Lanes::splat(simd, d), Lanes::splat(simd, c)).mul_add(t2, low);
    }
    let ([first, second, third], t4) = (cubics, t2 * t2);
    third.mul_add(t4, second).mul_add(t4, first)
}

/// 1/n!
const EXPONENTIAL: [f64; DEGREE] = {
    let (mut series, mut n) = ([1.0; DEGREE], 1);
    while n < DEGREE {
        series[n] = series[n - 1] / n as f64;
        n += 1;
    }
    series
};

/// eˣ for x ≤ 0, as 2ⁿ times a Taylor series.
#[inline(always)]
fn exp<S: Simd>(simd: S, x: Lanes<S>) -> Lanes<S> {
    // Adding this rounds to a whole number, and leaves the biased exponent in the lowest bits.
    const ROUNDER: f64 = 6_755_399_441_055_744.0 + 1023.0;
    let x = x.max(Lanes::splat(simd, LOWEST_EXPONENT));
    let rounded = x.mul_add(Lanes::splat(simd, LOG2_E), Lanes::splat(simd, ROUNDER));
    let rest = (rounded - Lanes::splat(simd, ROUNDER)).neg_mul_add(Lanes::splat(simd, LN_2), x);
    let series = polynomial(simd, &EXPONENTIAL, rest);
    let mut powers = [0.0; MAX_LANES];
    rounded.store(&mut powers, 0);
    for power in &mut powers {
        *power = f64::from_bits(power.to_bits() << 52);
    }
    series * Lanes::load(simd, &powers, 0)
}

/// The integrands of one diagonal, at given distances from the singular end of the outer integral.
pub(super) struct Integrands<'a> {
    pub process: Process,
    /// |ω| for scattering, and E for annihilation.
    pub energy: f64,
    pub mass: f64,
    pub z: f64,
    /// q − |ω|, or √(E² − 4m²) − P. Padded to whole registers, as are the other slices.
    pub distances: &'a [f64],
    pub weights: &'a [f64],
    /// Takes α, β and γ, times the weights.
    pub values: &'a mut [Vec<f64>; 3],
}

impl WithSimd for Integrands<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        match self.process {
            Process::Scattering => self.scattering(simd),
            Process::Annihilation => self.annihilation(simd),
        }
    }
}

impl Integrands<'_> {
    /// For S exp((|ω| + 2m)/2z).
    #[inline(always)]
    fn scattering<S: Simd>(&mut self, simd: S) {
        let (omega, mass, z) = (self.energy, self.mass, self.z);
        let series = Polylogarithms::of_difference((-omega / z).exp());
        let boltzmann = Lanes::splat(simd, (-mass / z).exp());
        let (lowest_p, four_m2) = (omega + 2.0 * mass, Lanes::splat(simd, 4.0 * mass * mass));
        let (omega, half) = (Lanes::splat(simd, omega), Lanes::splat(simd, 0.5));
        for at in (0..self.distances.len()).step_by(Lanes::<S>::WIDTH) {
            let distance = Lanes::load(simd, self.distances, at);
            let q = omega + distance;
            let (q2, virtuality) = (q * q, distance * (q + omega));
            let ratio = virtuality / q2;
            let p0_squared = q2 + four_m2 / ratio;
            let p0 = p0_squared.sqrt();
            let t = exp(simd, (Lanes::splat(simd, lowest_p) - p0) * Lanes::splat(simd, 0.5 / z));
            let weight = Lanes::load(simd, self.weights, at) * Lanes::splat(simd, z);
            let [plain, second, third] = series.at(simd, t * boltzmann, t * weight);
            // The moment of p² − p₀².
            let excess = Lanes::splat(simd, 4.0 * z)
                * third.mul_add(Lanes::splat(simd, 2.0 * z), p0 * second);
            let moment = excess.mul_add(Lanes::splat(simd, 1.5), p0_squared * plain);
            let alpha = half * ratio * ratio * moment;
            let beta = half * virtuality * (virtuality * plain - half * ratio * excess);
            alpha.store(&mut self.values[0], at);
            beta.store(&mut self.values[1], at);
            (Lanes::splat(simd, -2.0) * virtuality * plain).store(&mut self.values[2], at);
        }
    }

    /// For A exp(E/2z).
    #[inline(always)]
    fn annihilation<S: Simd>(&mut self, simd: S) {
        let (energy, z) = (self.energy, self.z);
        let series = Polylogarithms::of_difference(0.0);
        let four_m2 = 4.0 * self.mass * self.mass;
        let highest = Lanes::splat(simd, (energy * energy - four_m2).sqrt());
        let bose = Lanes::splat(simd, -1.0 / (-energy / z).exp_m1());
        let (energy, two_z) = (Lanes::splat(simd, energy), Lanes::splat(simd, 2.0 * z));
        let (one, half) = (Lanes::splat(simd, 1.0), Lanes::splat(simd, 0.5));
        for at in (0..self.distances.len()).step_by(Lanes::<S>::WIDTH) {
            let distance = Lanes::load(simd, self.distances, at);
            let momentum = highest - distance;
            let above_threshold = distance * (highest + momentum);
            let s = above_threshold + Lanes::splat(simd, four_m2);
            let speed_squared = above_threshold / s;
            let d0 = momentum * speed_squared.sqrt();
            let slow = exp(simd, (d0 - energy) * Lanes::splat(simd, 0.5 / z));
            let fast = exp(simd, (d0 + energy) * Lanes::splat(simd, -0.5 / z));
            let (slow, fast) = (series.at(simd, slow, slow), series.at(simd, fast, fast));
            let blocked = two_z * (slow[0] - fast[0]);
            let by_parts = d0 * (slow[1] + fast[1]) - two_z * (slow[2] - fast[2]);
            let inverse_p2 = one / (momentum * momentum);
            let plain = d0 - blocked;
            // The moment of d²/P².
            let moment = inverse_p2
                * (d0 * d0 * (d0 * Lanes::splat(simd, 1.0 / 3.0) - blocked)
                    + Lanes::splat(simd, 8.0 * z * z) * by_parts);
            let weight = Lanes::load(simd, self.weights, at) * bose * s;
            let common = Lanes::splat(simd, 0.25) * weight * s;
            let transverse = half * (speed_squared * plain - moment);
            (common * inverse_p2 * (moment - transverse)).store(&mut self.values[0], at);
            (common * (plain + transverse)).store(&mut self.values[1], at);
            (weight * plain).store(&mut self.values[2], at);
        }
    }
}
