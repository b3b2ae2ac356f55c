//! The turning of 𝒜 for three flavours, without eigenvectors.
//!
//! Explicit steps ask for little else. An averaged ϱ is a function of its Hamiltonian, so up to a
//! multiple of the identity it is α T + β T², with T the traceless part of that Hamiltonian. The two
//! factors need only the eigenvalues, which are the roots of a cubic.

use pulp::{Simd, WithSimd};

use crate::flavour::Hermitian;
use crate::flavour::lanes::HermitianLanes;
use crate::grid::{Species, Spectra};
use crate::simd::Lanes;

/// The roots lose digits as two levels meet: about 10⁻¹⁵ over the square of this relative gap.
const CLOSEST: f64 = 1e-3;

/// ∫ −i[potential, ϱ] 𝒟y for neutrinos, less that for antineutrinos, where ϱ has `populations` in
/// the rising levels of potential + `shared`. It is `None` if two levels come too close.
pub(super) struct Precession<'a> {
    pub potential: &'a Spectra,
    pub shared: Hermitian,
    /// Padded rows by species and then level.
    pub populations: &'a [f64],
    /// Padded with zeros.
    pub measure: &'a [f64],
    /// Two padded rows for each species.
    pub factors: &'a mut [f64],
}

impl WithSimd for Precession<'_> {
    type Output = Option<Hermitian>;

    /// Three short passes, so that the processor overlaps the divisions of several registers.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Option<Hermitian> {
        let Self { potential, shared, populations, measure, factors } = self;
        let (stride, shared) = (potential.stride(), HermitianLanes::splat(simd, &shared));
        let registers = (0..potential.nodes()).step_by(Lanes::<S>::WIDTH);
        let mut sum = HermitianLanes::<S, 3>::zeros(simd);
        let mut doubt = Lanes::splat(simd, 0.0);
        for (species, factors) in
            Species::BOTH.into_iter().zip(factors.chunks_exact_mut(2 * stride))
        {
            let (first, second) = factors.split_at_mut(stride);
            let populations = &populations[species as usize * 3 * stride..];
            for at in registers.clone() {
                let potential = HermitianLanes::load(simd, potential.padded(species), stride, at);
                let traceless = traceless_sum(simd, &potential, &shared);
                traceless.dot(simd, &traceless).store(first, at);
                determinant(&traceless).store(second, at);
            }
            for at in registers.clone() {
                let invariants = [Lanes::load(simd, first, at), Lanes::load(simd, second, at)];
                let roots = Roots::new(simd, invariants);
                let shortfall = Lanes::splat(simd, CLOSEST) - roots.half_gap;
                doubt = doubt.max(shortfall * Lanes::load(simd, measure, at));
                let [linear, quadratic] = roots.factors(simd, populations, stride, at);
                linear.store(first, at);
                quadratic.store(second, at);
            }
            for at in registers.clone() {
                let potential = HermitianLanes::load(simd, potential.padded(species), stride, at);
                let traceless = traceless_sum(simd, &potential, &shared);
                let mut rho = traceless.square(simd).scaled(Lanes::load(simd, second, at));
                rho.add_scaled(Lanes::load(simd, first, at), &traceless);
                let weight = Lanes::load(simd, measure, at) * Lanes::splat(simd, species.sign());
                sum.add_scaled(weight, &potential.commutator(simd, &rho));
            }
        }
        if doubt.largest() > 0.0 { None } else { Some(sum.sum()) }
    }
}

/// The diagonal comes from differences, so that a large trace leaves no rounding behind.
#[inline(always)]
fn traceless_sum<S: Simd>(
    simd: S,
    potential: &HermitianLanes<S, 3>,
    shared: &HermitianLanes<S, 3>,
) -> HermitianLanes<S, 3> {
    let mut sum = *potential;
    sum.add_scaled(Lanes::splat(simd, 1.0), shared);
    let third = Lanes::splat(simd, 1.0 / 3.0);
    let (upper, lower) = ((sum.0[0][0] - sum.0[1][1]) * third, (sum.0[1][1] - sum.0[2][2]) * third);
    sum.0[0][0] = upper + upper + lower;
    sum.0[1][1] = lower - upper;
    sum.0[2][2] = -(lower + lower + upper);
    sum
}

#[inline(always)]
fn determinant<S: Simd>(matrix: &HermitianLanes<S, 3>) -> Lanes<S> {
    let (ab, ac, bc) =
        (matrix.off_diagonal(0, 1), matrix.off_diagonal(0, 2), matrix.off_diagonal(1, 2));
    let (a, b, c) = (matrix.0[0][0], matrix.0[1][1], matrix.0[2][2]);
    let cycle = ac.mul_conj(bc).mul_conj(ab).re;
    let first = a * b.mul_add(c, -bc.mul_conj(bc).re);
    first + (cycle + cycle) - b.mul_add(ac.mul_conj(ac).re, c * ab.mul_conj(ab).re)
}

/// The eigenvalues of T, in a unit that makes Tr T² = 6: `outer`, and −`outer`/2 ± `half_gap`.
struct Roots<S: Simd> {
    inverse_unit: Lanes<S>,
    /// The one that stands apart, from √3 to 2 with either sign.
    outer: Lanes<S>,
    half_gap: Lanes<S>,
}

impl<S: Simd> Roots<S> {
    #[inline(always)]
    fn new(simd: S, [trace_of_square, determinant]: [Lanes<S>; 2]) -> Self {
        let zero = Lanes::splat(simd, 0.0);
        let floor = Lanes::splat(simd, 1e-150);
        let inverse_unit = (Lanes::splat(simd, 6.0) / trace_of_square.max(floor)).sqrt();
        let half = Lanes::splat(simd, 0.5) * determinant * inverse_unit;
        let root = largest_root(simd, (half * (inverse_unit * inverse_unit)).abs());
        let squared_gap =
            (root * Lanes::splat(simd, 0.75)).neg_mul_add(root, Lanes::splat(simd, 3.0));
        // A multiple of the identity has no gap at all.
        let half_gap = trace_of_square.if_less(floor, floor, squared_gap.max(floor)).sqrt();
        Self { inverse_unit, outer: determinant.if_less(zero, -root, root), half_gap }
    }

    /// α and β, from the divided differences of the populations.
    #[inline(always)]
    fn factors(&self, simd: S, populations: &[f64], stride: usize, at: usize) -> [Lanes<S>; 2] {
        let Self { inverse_unit, outer, half_gap } = *self;
        let (zero, half) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 0.5));
        let middle = Lanes::load(simd, populations, stride + at);
        let below = middle - Lanes::load(simd, populations, at);
        let above = Lanes::load(simd, populations, 2 * stride + at) - middle;
        let across_pair = outer.if_less(zero, above, below);
        let beyond_pair = outer.if_less(zero, -below, above)
            + half * outer.if_less(zero, -across_pair, across_pair);
        let slope = half * across_pair / half_gap;
        let three = Lanes::splat(simd, 3.0);
        let curvature = (slope * Lanes::splat(simd, 1.5)).neg_mul_add(outer, beyond_pair)
            / (three * outer).mul_add(outer, -three);
        [curvature.mul_add(outer, slope) * inverse_unit, curvature * inverse_unit * inverse_unit]
    }
}

/// The largest root of x³ − 3x = 2r, for r from 0 to 1.
#[inline(always)]
fn largest_root<S: Simd>(simd: S, r: Lanes<S>) -> Lanes<S> {
    const SQRT_3: f64 = 1.732_050_807_568_877_2;
    const RISE: f64 = 2.0 - SQRT_3;
    // The cubic in r with the root's values and slopes at both ends is within 10⁻³ of it.
    const GUESS: [f64; 4] = [5.0 / 9.0 - 2.0 * RISE, 3.0 * RISE - 8.0 / 9.0, 1.0 / 3.0, SQRT_3];
    let mut x = Lanes::splat(simd, GUESS[0]);
    for &coefficient in &GUESS[1..] {
        x = x.mul_add(r, Lanes::splat(simd, coefficient));
    }
    // Newton's method, with the inverse slope refined along in place of a new division.
    let (three, two) = (Lanes::splat(simd, 3.0), Lanes::splat(simd, 2.0));
    let mut inverse = Lanes::splat(simd, 1.0) / (three * x).mul_add(x, -three);
    for _ in 0..3 {
        let excess = x.mul_add(x, -three).mul_add(x, -(r + r));
        x = excess.neg_mul_add(inverse, x);
        inverse = inverse * (three * x).mul_add(x, -three).neg_mul_add(inverse, two);
    }
    x
}
