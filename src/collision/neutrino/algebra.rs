//! Products of Hermitian matrices, in the forms that take the fewest operations.
//!
//! A *folded* matrix has its off-diagonal components doubled. The Hermitian part of a product
//! comes out folded when no factor of ½ is spent on it.

use pulp::Simd;

use crate::flavour::lanes::{ComplexLanes, HermitianLanes};
use crate::simd::Lanes;

/// `sum + sign · other`, for a sign that is known at compile time.
#[inline(always)]
pub(super) fn combine<S: Simd, const F: usize>(
    mut sum: HermitianLanes<S, F>,
    sign: f64,
    other: &HermitianLanes<S, F>,
) -> HermitianLanes<S, F> {
    for c in 0..F * F {
        let (left, right) = (sum.flat()[c], other.flat()[c]);
        sum.flat_mut()[c] = if sign > 0.0 { left + right } else { left - right };
    }
    sum
}

#[inline(always)]
pub(super) fn trace<S: Simd, const F: usize>(matrix: &HermitianLanes<S, F>) -> Lanes<S> {
    let mut trace = matrix.0[0][0];
    for a in 1..F {
        trace += matrix.0[a][a];
    }
    trace
}

/// Multiplies the off-diagonal components by `factor`: 2 folds a matrix, and ½ unfolds it.
#[inline(always)]
pub(super) fn scale_off_diagonal<S: Simd, const F: usize>(
    simd: S,
    mut matrix: HermitianLanes<S, F>,
    factor: f64,
) -> HermitianLanes<S, F> {
    for c in 0..F * F {
        if c % (F + 1) != 0 {
            matrix.flat_mut()[c] = matrix.flat()[c] * Lanes::splat(simd, factor);
        }
    }
    matrix
}

/// `a · factor + b`.
#[inline(always)]
fn scale_add<S: Simd>(a: ComplexLanes<S>, factor: Lanes<S>, b: ComplexLanes<S>) -> ComplexLanes<S> {
    ComplexLanes { re: a.re.mul_add(factor, b.re), im: a.im.mul_add(factor, b.im) }
}

/// Adds to `sum` the terms of (XY)_ab that hold no diagonal entry.
#[inline(always)]
fn add_detours<S: Simd, const F: usize>(
    mut sum: ComplexLanes<S>,
    [x, y]: [&HermitianLanes<S, F>; 2],
    [a, b]: [usize; 2],
) -> ComplexLanes<S> {
    for k in 0..F {
        if k != a && k != b {
            sum = x.off_diagonal(a, k).mul_add(y.off_diagonal(k, b), sum);
        }
    }
    sum
}

/// The Hermitian J and K for which XY = J + iK.
#[inline(always)]
pub(super) fn split_product<S: Simd, const F: usize>(
    simd: S,
    x: &HermitianLanes<S, F>,
    y: &HermitianLanes<S, F>,
) -> [HermitianLanes<S, F>; 2] {
    let [mut even, mut odd] = [HermitianLanes::<S, F>::zeros(simd); 2];
    for a in 0..F {
        even.0[a][a] = x.0[a][a] * y.0[a][a];
    }
    for a in 0..F {
        for b in 0..F {
            if a < b {
                let (left, right) = (x.off_diagonal(a, b), y.off_diagonal(a, b));
                let forward = scale_add(left, y.0[b][b], right.scaled(x.0[a][a]));
                let forward = add_detours(forward, [x, y], [a, b]);
                let backward = scale_add(left, y.0[a][a], right.scaled(x.0[b][b]));
                let backward = add_detours(backward, [y, x], [a, b]);
                (even.0[a][b], even.0[b][a]) = (forward.re + backward.re, forward.im + backward.im);
                (odd.0[a][b], odd.0[b][a]) = (forward.im - backward.im, backward.re - forward.re);
                let there_and_back = left.mul_conj(right);
                even.0[a][a] += there_and_back.re;
                even.0[b][b] += there_and_back.re;
                odd.0[a][a] += there_and_back.im;
                odd.0[b][b] = odd.0[b][b] - there_and_back.im;
            }
        }
    }
    [scale_off_diagonal(simd, even, 0.5), scale_off_diagonal(simd, odd, 0.5)]
}

/// Adds (XY + YX)/2, folded, to `sum`.
#[inline(always)]
pub(super) fn add_even_product<S: Simd, const F: usize>(
    mut sum: HermitianLanes<S, F>,
    x: &HermitianLanes<S, F>,
    y: &HermitianLanes<S, F>,
) -> HermitianLanes<S, F> {
    for a in 0..F {
        sum.0[a][a] = x.0[a][a].mul_add(y.0[a][a], sum.0[a][a]);
        for b in 0..F {
            if a < b {
                let (left, right) = (x.off_diagonal(a, b), y.off_diagonal(a, b));
                let mut entry = add_detours(sum.off_diagonal(a, b), [x, y], [a, b]);
                entry = add_detours(entry, [y, x], [a, b]);
                entry = scale_add(left, y.0[a][a] + y.0[b][b], entry);
                entry = scale_add(right, x.0[a][a] + x.0[b][b], entry);
                sum.set_off_diagonal(a, b, entry);
                let there_and_back = left.re.mul_add(right.re, left.im * right.im);
                sum.0[a][a] += there_and_back;
                sum.0[b][b] += there_and_back;
            }
        }
    }
    sum
}

/// −i (XY − YX)/2, folded.
#[inline(always)]
pub(super) fn odd_product<S: Simd, const F: usize>(
    simd: S,
    x: &HermitianLanes<S, F>,
    y: &HermitianLanes<S, F>,
) -> HermitianLanes<S, F> {
    let mut odd = HermitianLanes::<S, F>::zeros(simd);
    for a in 0..F {
        for b in 0..F {
            if a < b {
                let (left, right) = (x.off_diagonal(a, b), y.off_diagonal(a, b));
                let forward = add_detours(right.scaled(x.0[a][a] - x.0[b][b]), [x, y], [a, b]);
                let backward = add_detours(left.scaled(y.0[a][a] - y.0[b][b]), [y, x], [a, b]);
                (odd.0[a][b], odd.0[b][a]) = (forward.im - backward.im, backward.re - forward.re);
                let flow = left.mul_conj(right).im;
                odd.0[a][a] += flow;
                odd.0[b][b] = odd.0[b][b] - flow;
            }
        }
    }
    odd
}
