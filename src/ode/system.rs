//! The equations to be solved.

use nalgebra::DMatrix;

use super::SystemError;

/// A system dy/dt = f(t, y). The [module](super) has an example.
pub trait OdeSystem {
    /// The number of components of y.
    fn dimension(&self) -> usize;

    /// Writes f(t, y) to every entry of `dydt`.
    ///
    /// A NaN or infinite entry at a trial point makes the stepper try a shorter step. An error
    /// ends the step with [`OdeError::System`](super::OdeError::System).
    fn rhs(&mut self, t: f64, y: &[f64], dydt: &mut [f64]) -> Result<(), SystemError>;
}

/// A system that knows its own Jacobian, for the [`Analytic`](super::Analytic) provider.
pub trait AnalyticJacobian: OdeSystem {
    /// Writes ∂fᵢ/∂yⱼ to `jacobian[(i, j)]`. The matrix arrives square and filled with zeros.
    fn jacobian(
        &mut self,
        t: f64,
        y: &[f64],
        jacobian: &mut DMatrix<f64>,
    ) -> Result<(), SystemError>;
}
