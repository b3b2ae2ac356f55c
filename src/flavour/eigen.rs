//! The eigenbasis of one Hermitian matrix, and averaging in it.

use num_complex::Complex64;
use pulp::Scalar;

use super::lanes::{EigenLanes, HermitianLanes};
use super::{ComplexMatrix, Hermitian};
use crate::simd::with_flavours;

/// The levels of a Hermitian matrix, in rising order.
///
/// ```
/// use nuqke::flavour::Hermitian;
///
/// let sigma_x = Hermitian::from_components(&[0.0, 1.0, 0.0, 0.0])?;
/// let basis = sigma_x.eigenbasis();
/// assert!((basis.values()[1] - 1.0).abs() < 1e-15);
///
/// // Oscillations about σₓ share a pure flavour equally.
/// let averaged = basis.average(&Hermitian::from_diagonal(&[1.0, 0.0])?);
/// assert!((averaged.diagonal()[1] - 0.5).abs() < 1e-15);
/// # Ok::<(), nuqke::InputError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Eigenbasis {
    values: Vec<f64>,
    unitary: ComplexMatrix,
    projectors: Vec<Hermitian>,
}

impl Hermitian {
    /// Eigenvalues and eigenvectors.
    pub fn eigenbasis(&self) -> Eigenbasis {
        with_flavours!(self.flavours(), F => Eigenbasis::of::<F>(self))
    }
}

impl Eigenbasis {
    fn of<const F: usize>(matrix: &Hermitian) -> Self {
        // The rotations square the entries, so bring them to order one.
        let largest = matrix.components().iter().fold(1e-300, |most, value| value.abs().max(most));
        let scaled = HermitianLanes::<_, F>::splat(Scalar, &(*matrix * largest.recip()));
        let [mut basis, _] = EigenLanes::of_pair(Scalar, [scaled; 2]);
        for i in 0..F {
            for j in i + 1..F {
                basis.order(i, j);
            }
        }
        Self {
            values: basis.values.iter().map(|value| value.sum() * largest).collect(),
            unitary: ComplexMatrix::from_fn(F, F, |a, i| {
                Complex64::new(basis.vectors[i][a].re.sum(), basis.vectors[i][a].im.sum())
            }),
            projectors: (0..F).map(|i| basis.projector(Scalar, i).sum()).collect(),
        }
    }

    /// The eigenvalues, rising.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The distance from each level to the next.
    pub(crate) fn gaps(&self) -> impl Iterator<Item = f64> {
        self.values.windows(2).map(|pair| pair[1] - pair[0])
    }

    pub(crate) fn narrowest_gap(&self) -> f64 {
        self.gaps().fold(f64::MAX, f64::min)
    }

    /// U, whose columns are the eigenvectors.
    pub fn unitary(&self) -> &ComplexMatrix {
        &self.unitary
    }

    /// The projector Pᵢ on each level. The population of level i is Tr(Pᵢ ϱ).
    pub fn projectors(&self) -> &[Hermitian] {
        &self.projectors
    }

    /// ⟨ϱ⟩ = Σᵢ Tr(Pᵢ ϱ) Pᵢ: what is left of `matrix` once its oscillations are averaged.
    pub fn average(&self, matrix: &Hermitian) -> Hermitian {
        self.projectors.iter().fold(*matrix * 0.0, |sum, level| sum + *level * level.dot(matrix))
    }
}
