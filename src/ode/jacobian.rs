//! Where an implicit method gets its Jacobian.

use nalgebra::DMatrix;

use super::error::first_not_finite;
use super::{AnalyticJacobian, OdeSystem, SystemError};

/// A source of the Jacobian ∂f/∂y of a system of type `S`.
///
/// An approximate Jacobian costs Newton iterations, but leaves the stage equations exact.
pub trait JacobianProvider<S: ?Sized> {
    /// Writes ∂fᵢ/∂yⱼ to `jacobian[(i, j)]`. The matrix arrives square and filled with zeros.
    fn jacobian(
        &mut self,
        system: &mut S,
        t: f64,
        y: &[f64],
        jacobian: &mut DMatrix<f64>,
    ) -> Result<(), SystemError>;

    /// How many calls of the right-hand side the last Jacobian took, for the work counts.
    fn rhs_evaluations(&self) -> u64 {
        0
    }
}

/// Asks the system, through [`AnalyticJacobian`].
#[derive(Debug, Clone, Copy, Default)]
pub struct Analytic;

impl Analytic {
    /// The provider, which has no state.
    pub fn new() -> Self {
        Self
    }
}

impl<S: AnalyticJacobian + ?Sized> JacobianProvider<S> for Analytic {
    fn jacobian(
        &mut self,
        system: &mut S,
        t: f64,
        y: &[f64],
        jacobian: &mut DMatrix<f64>,
    ) -> Result<(), SystemError> {
        system.jacobian(t, y, jacobian)
    }
}

/// One-sided differences, at n + 1 calls of the right-hand side.
///
/// A component moves by √ε times its size, or times a thousandth of the largest component if
/// that is more. It moves down instead of up where the right-hand side is not finite above.
#[derive(Debug, Clone, Default)]
pub struct FiniteDifferences {
    point: Vec<f64>,
    base: Vec<f64>,
    evaluations: u64,
}

impl FiniteDifferences {
    /// A provider for systems of any size.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<S: OdeSystem + ?Sized> JacobianProvider<S> for FiniteDifferences {
    fn jacobian(
        &mut self,
        system: &mut S,
        t: f64,
        y: &[f64],
        jacobian: &mut DMatrix<f64>,
    ) -> Result<(), SystemError> {
        let n = y.len();
        if jacobian.shape() != (n, n) || system.dimension() != n {
            return Err(crate::InputError::inconsistent(
                "length of y",
                n,
                format!(
                    "the system has {} components and the matrix is {:?}",
                    system.dimension(),
                    jacobian.shape()
                ),
                "make the three agree",
            )
            .into());
        }
        y.clone_into(&mut self.point);
        self.base.resize(n, 0.0);
        self.evaluations = 1;
        system.rhs(t, y, &mut self.base)?;
        let largest = y.iter().fold(0.0, |largest, y| y.abs().max(largest));
        let least_size = if largest > 1e-280 { 1e-3 * largest } else { 1.0 };

        for (j, &value) in y.iter().enumerate() {
            let column = &mut jacobian.as_mut_slice()[j * n..][..n];
            let distance = f64::EPSILON.sqrt() * value.abs().max(least_size);
            for moved in [value + distance, value - distance] {
                self.point[j] = moved;
                self.evaluations += 1;
                system.rhs(t, &self.point, column)?;
                if first_not_finite(column).is_none() {
                    break;
                }
            }
            let moved_by = self.point[j] - value;
            for (entry, base) in column.iter_mut().zip(&self.base) {
                *entry = (*entry - base) / moved_by;
            }
            self.point[j] = value;
        }
        Ok(())
    }

    fn rhs_evaluations(&self) -> u64 {
        self.evaluations
    }
}
