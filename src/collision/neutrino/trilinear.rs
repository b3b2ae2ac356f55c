//! The form B(X, M, Y) = XMY + YMX + Tr(XM) Y + Tr(YM) X, of which the whole term is made.

use pulp::Simd;

use super::plain::{Matrix, braces, plus_adjoint, to_matrix};
use crate::flavour::Hermitian;
use crate::simd::Lanes;

/// The argument of B that is varied.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    /// X, which leaves M ⊗ Y.
    Outer,
    /// M, which leaves X ⊗ Y.
    Middle,
}

/// A sparse matrix from the tensor product of two arguments to the derivative by the third.
#[derive(Default)]
struct Sparse {
    /// For each component of the varied argument and of the result, where its terms end.
    ends: Vec<usize>,
    /// A component of the tensor product, and its coefficient.
    terms: Vec<(usize, f64)>,
}

/// The coefficients of B in real components, with the result folded.
pub(super) struct Trilinear<const F: usize>([Sparse; 2]);

impl<const F: usize> Default for Trilinear<F> {
    fn default() -> Self {
        let n = F * F;
        let basis: Vec<Matrix<F>> = (0..n)
            .map(|unit| to_matrix(&Hermitian::from_fn(F, |c| f64::from(c == unit))))
            .collect();
        let values: Vec<Hermitian> = (0..n * n * n)
            .map(|index| {
                let [x, m, y] = [index / (n * n), index / n % n, index % n].map(|c| &basis[c]);
                plus_adjoint(&(braces(x * m) * y + braces(y * m) * x))
            })
            .collect();
        Self([[n * n, n], [n, n * n]].map(|[varied_stride, first_stride]| {
            let mut sparse = Sparse::default();
            for (varied, c) in (0..n * n).map(|index| (index / n, index % n)) {
                let fold = if c % (F + 1) == 0 { 0.5 } else { 1.0 };
                let terms = (0..n * n).map(|pair| {
                    let index = varied * varied_stride + pair / n * first_stride + pair % n;
                    (pair, fold * values[index].components()[c])
                });
                sparse.terms.extend(terms.filter(|&(_, coefficient)| coefficient != 0.0));
                sparse.ends.push(sparse.terms.len());
            }
            sparse
        }))
    }
}

impl<const F: usize> Trilinear<F> {
    /// Adds `factor` times the derivative of B to `changes`: a matrix for each varied component.
    #[inline(always)]
    pub fn add<S: Simd>(
        &self,
        simd: S,
        slot: Slot,
        factor: Lanes<S>,
        tensor: &[f64],
        changes: &mut [f64],
    ) {
        let (sparse, width) = (&self.0[slot as usize], Lanes::<S>::WIDTH);
        let mut start = 0;
        for (&end, change) in sparse.ends.iter().zip(changes.chunks_exact_mut(width)) {
            let mut sum = Lanes::splat(simd, 0.0);
            for &(pair, coefficient) in &sparse.terms[start..end] {
                let product = Lanes::load(simd, tensor, pair * width);
                sum = product.mul_add(Lanes::splat(simd, coefficient), sum);
            }
            sum.mul_add(factor, Lanes::load(simd, change, 0)).store(change, 0);
            start = end;
        }
    }
}
