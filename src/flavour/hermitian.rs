//! A Hermitian matrix in flavour space, stored as real components.

use std::ops::{Add, AddAssign, Mul, Neg, Sub};

use nalgebra::DMatrix;
use num_complex::Complex64;
use pulp::Scalar;
use serde::{Deserialize, Serialize};

use super::lanes::HermitianLanes;
use crate::input::{InputError, check_count, check_range};
use crate::simd::with_flavours;

const MAX_FLAVOURS: usize = 4;

/// A general complex matrix in flavour space.
pub type ComplexMatrix = DMatrix<Complex64>;

pub(crate) fn check_flavours(flavours: usize) -> Result<(), InputError> {
    check_count("flavours", flavours, 2..=MAX_FLAVOURS)
}

/// A matrix of 2 to 4 flavours that is Hermitian by construction.
///
/// Its F² real *components* form a square, row by row. For a < b, component `a·F + b` is the real
/// part of entry (a, b), and component `b·F + a` is the imaginary part of that same entry.
///
/// As with any matrix type, an index out of range or operands of different sizes are programming
/// errors, and panic.
///
/// ```
/// use nuqke::flavour::Hermitian;
/// use num_complex::Complex64;
///
/// let mut matrix = Hermitian::from_diagonal(&[1.0, 2.0, 3.0])?;
/// matrix.set(0, 1, Complex64::new(0.5, 0.25));
/// assert_eq!(matrix.get(1, 0), Complex64::new(0.5, -0.25));
/// assert_eq!(matrix.trace(), 6.0);
/// # Ok::<(), nuqke::InputError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<f64>", into = "Vec<f64>")]
pub struct Hermitian {
    flavours: usize,
    components: [f64; MAX_FLAVOURS * MAX_FLAVOURS],
}

impl Hermitian {
    /// The zero matrix.
    pub fn zeros(flavours: usize) -> Result<Self, InputError> {
        check_flavours(flavours)?;
        Ok(Self::from_fn(flavours, |_| 0.0))
    }

    /// A diagonal matrix.
    pub fn from_diagonal(diagonal: &[f64]) -> Result<Self, InputError> {
        let mut matrix = Self::zeros(diagonal.len())?;
        for (a, &value) in diagonal.iter().enumerate() {
            matrix.set(a, a, value.into());
        }
        Ok(matrix)
    }

    /// The matrix with these F² components.
    pub fn from_components(components: &[f64]) -> Result<Self, InputError> {
        let flavours = components.len().isqrt();
        if flavours * flavours != components.len() {
            return Err(InputError::inconsistent(
                "number of components",
                components.len(),
                "not the square of a number of flavours",
                "give 4, 9 or 16 components",
            ));
        }
        check_flavours(flavours)?;
        Ok(Self::from_fn(flavours, |c| components[c]))
    }

    /// Takes a matrix that is finite, and Hermitian to 1e-10 of its norm.
    pub fn from_matrix(matrix: &ComplexMatrix) -> Result<Self, InputError> {
        check_flavours(matrix.nrows())?;
        check_range("norm of the matrix", matrix.norm(), 0.0..=f64::MAX)?;
        if !matrix.is_square() || (matrix - matrix.adjoint()).norm() > 1e-10 * matrix.norm() {
            return Err(InputError::inconsistent(
                "matrix",
                format!("{} × {} entries", matrix.nrows(), matrix.ncols()),
                "not equal to its conjugate transpose",
                "pass a square matrix such as (M + M†)/2",
            ));
        }
        Ok(Self::hermitian_part(matrix))
    }

    /// Builds from component indices, for a flavour count that is already checked.
    pub(crate) fn from_fn(flavours: usize, mut component: impl FnMut(usize) -> f64) -> Self {
        let mut components = [0.0; MAX_FLAVOURS * MAX_FLAVOURS];
        for (c, value) in components[..flavours * flavours].iter_mut().enumerate() {
            *value = component(c);
        }
        Self { flavours, components }
    }

    /// (M + M†)/2, for a size that is already checked.
    pub(crate) fn hermitian_part(matrix: &ComplexMatrix) -> Self {
        let n = matrix.nrows();
        Self::from_fn(n, |c| {
            let (a, b) = (c / n, c % n);
            let entry = 0.5 * (matrix[(a, b)] + matrix[(b, a)].conj());
            if a <= b { entry.re } else { -entry.im }
        })
    }

    /// The number of flavours F.
    pub fn flavours(&self) -> usize {
        self.flavours
    }

    /// The F² real components.
    pub fn components(&self) -> &[f64] {
        &self.components[..self.flavours * self.flavours]
    }

    /// The F² real components, to change.
    pub fn components_mut(&mut self) -> &mut [f64] {
        &mut self.components[..self.flavours * self.flavours]
    }

    /// Entry (a, b).
    pub fn get(&self, a: usize, b: usize) -> Complex64 {
        let (n, components) = (self.flavours, self.components());
        let (forward, mirrored) = (components[a * n + b], components[b * n + a]);
        match a.cmp(&b) {
            std::cmp::Ordering::Less => Complex64::new(forward, mirrored),
            std::cmp::Ordering::Equal => forward.into(),
            std::cmp::Ordering::Greater => Complex64::new(mirrored, -forward),
        }
    }

    /// Sets entry (a, b) and its mirror image. On the diagonal only the real part counts.
    pub fn set(&mut self, a: usize, b: usize, value: Complex64) {
        let (n, low, high) = (self.flavours, a.min(b), a.max(b));
        let components = self.components_mut();
        components[high * n + low] = if a < b { value.im } else { -value.im };
        components[low * n + high] = value.re;
    }

    /// The diagonal entries.
    pub fn diagonal(&self) -> Vec<f64> {
        (0..self.flavours).map(|a| self.get(a, a).re).collect()
    }

    /// The trace.
    pub fn trace(&self) -> f64 {
        self.components().iter().step_by(self.flavours + 1).sum()
    }

    /// The matrix less its multiple of the identity.
    pub fn traceless(&self) -> Self {
        let (n, mean) = (self.flavours, self.trace() / self.flavours as f64);
        Self::from_fn(n, |c| self.components[c] - if c % (n + 1) == 0 { mean } else { 0.0 })
    }

    /// Tr(AB).
    pub fn dot(&self, other: &Self) -> f64 {
        let products = self.zip_with(other, |a, b| a * b);
        2.0 * products.components().iter().sum::<f64>() - products.trace()
    }

    /// The Frobenius norm.
    pub fn norm(&self) -> f64 {
        self.dot(self).sqrt()
    }

    /// The complex conjugate, which is also the transpose.
    pub fn conjugate(&self) -> Self {
        let n = self.flavours;
        Self::from_fn(n, |c| if c / n > c % n { -self.components[c] } else { self.components[c] })
    }

    /// −i [A, B]: the rate at which B changes under the Hamiltonian A.
    pub fn commutator(&self, other: &Self) -> Self {
        assert_eq!(self.flavours, other.flavours, "flavour counts differ");
        with_flavours!(self.flavours, F => {
            let [left, right] = [self, other].map(|matrix| HermitianLanes::<_, F>::splat(Scalar, matrix));
            left.commutator(Scalar, &right).sum()
        })
    }

    /// U A U†.
    pub fn transformed(&self, unitary: &ComplexMatrix) -> Self {
        Self::hermitian_part(&(unitary * self.to_matrix() * unitary.adjoint()))
    }

    /// The same matrix with complex entries.
    pub fn to_matrix(&self) -> ComplexMatrix {
        DMatrix::from_fn(self.flavours, self.flavours, |a, b| self.get(a, b))
    }

    fn zip_with(&self, other: &Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        assert_eq!(self.flavours, other.flavours, "flavour counts differ");
        Self::from_fn(self.flavours, |c| combine(self.components[c], other.components[c]))
    }
}

impl std::fmt::Debug for Hermitian {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_tuple("Hermitian").field(&self.components()).finish()
    }
}

impl TryFrom<Vec<f64>> for Hermitian {
    type Error = InputError;

    fn try_from(components: Vec<f64>) -> Result<Self, InputError> {
        Self::from_components(&components)
    }
}

impl From<Hermitian> for Vec<f64> {
    fn from(matrix: Hermitian) -> Self {
        matrix.components().to_vec()
    }
}

impl Add for Hermitian {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.zip_with(&other, |a, b| a + b)
    }
}

impl AddAssign for Hermitian {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Hermitian {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.zip_with(&other, |a, b| a - b)
    }
}

impl Mul<f64> for Hermitian {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self::from_fn(self.flavours, |c| self.components[c] * factor)
    }
}

impl Neg for Hermitian {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}
