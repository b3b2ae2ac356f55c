//! The scheme trait, and the ODE system that a scheme makes.

use std::sync::Arc;

use nalgebra::DMatrix;

use super::{Doubt, EquationError, Equations, Evaluator, State, Validity};
use crate::InputError;
use crate::ode::{
    AnalyticJacobian, DenseLu, FiniteDifferences, JacobianProvider, OdeSystem, Radau,
    SimplifiedNewton, StepControl, Stepper, SystemError,
};

/// A way to turn [`Equations`] into an ODE system in ln x. The [module](super) has an example.
pub trait Scheme: Send + Sync {
    /// The name that a solution gives for this scheme.
    fn name(&self) -> &str;

    /// The system for a run from `state`, whose symmetries and sizes it may rely on.
    fn system(
        &self,
        equations: &Equations,
        state: &State,
    ) -> Result<Box<dyn SchemeSystem>, EquationError>;
}

impl<T: Scheme + ?Sized> Scheme for Arc<T> {
    fn name(&self) -> &str {
        (**self).name()
    }

    fn system(
        &self,
        equations: &Equations,
        state: &State,
    ) -> Result<Box<dyn SchemeSystem>, EquationError> {
        (**self).system(equations, state)
    }
}

/// The variables of one scheme, and their equations in ln x.
pub trait SchemeSystem: OdeSystem + Send {
    /// The evaluator that [`rhs`](OdeSystem::rhs) uses for all of its terms.
    fn evaluator(&mut self) -> &mut Evaluator;

    /// The variables for `state`. An averaging scheme keeps only the average.
    fn pack(&mut self, state: &State) -> Result<Vec<f64>, EquationError>;

    /// The state that the variables `y` stand for.
    fn unpack(&mut self, ln_x: f64, y: &[f64]) -> Result<State, EquationError>;

    /// The error that each variable may make in a step, as a multiple of the tolerance.
    fn error_scales(&self) -> Vec<f64> {
        vec![1e-3; self.dimension()]
    }

    /// Writes ∂fᵢ/∂yⱼ to the zeroed `jacobian`. The default takes finite differences.
    fn write_jacobian(
        &mut self,
        ln_x: f64,
        y: &[f64],
        jacobian: &mut DMatrix<f64>,
    ) -> Result<(), SystemError> {
        FiniteDifferences::new().jacobian(self, ln_x, y, jacobian)
    }

    /// The implicit stepper that suits this system. The default is Radau with a dense Jacobian.
    fn stiff_stepper(
        &self,
        ln_x: f64,
        y: &[f64],
        control: StepControl,
    ) -> Result<Box<dyn Stepper<dyn SchemeSystem>>, InputError> {
        // Collisions fall as x⁻³ beside the Hubble rate.
        let stages = SimplifiedNewton::new(Lagging, DenseLu::new()).with_stiffness_growth(-3.0)?;
        Ok(super::resolving::Resolving::around(Radau::new(ln_x, y, control, stages)?))
    }

    /// Undoes in `y` what the errors of explicit steps since `earlier` have done to quantities that
    /// the equations conserve. Integrators call it every few dozen steps. The default does nothing.
    fn restore_invariants(
        &mut self,
        _ln_x: f64,
        _earlier: &[f64],
        _y: &mut [f64],
    ) -> Result<(), EquationError> {
        Ok(())
    }

    /// Why the scheme's approximation may not hold within `span` of `ln_x`. The default is silent.
    fn doubts(&mut self, _ln_x: f64, _y: &[f64], _span: f64) -> Result<Vec<Doubt>, EquationError> {
        Ok(Vec::new())
    }

    /// The same as numbers, which is what a driver asks for. The default puts each of the
    /// [`doubts`](Self::doubts) infinitely far past its limit.
    fn validity(&mut self, ln_x: f64, y: &[f64], span: f64) -> Result<Validity, EquationError> {
        let doubts = self.doubts(ln_x, y, span)?.into_iter();
        Ok(doubts.fold(Validity::default(), |validity, doubt| validity.with(doubt, f64::INFINITY)))
    }
}

impl AnalyticJacobian for dyn SchemeSystem {
    fn jacobian(
        &mut self,
        t: f64,
        y: &[f64],
        jacobian: &mut DMatrix<f64>,
    ) -> Result<(), SystemError> {
        self.write_jacobian(t, y, jacobian)
    }
}

/// The system's Jacobian, in which the costly part from the collisions may be out of date.
struct Lagging;

impl JacobianProvider<dyn SchemeSystem> for Lagging {
    fn jacobian(
        &mut self,
        system: &mut (dyn SchemeSystem + 'static),
        t: f64,
        y: &[f64],
        jacobian: &mut DMatrix<f64>,
    ) -> Result<(), SystemError> {
        system.evaluator().allow_lag(true);
        let outcome = system.write_jacobian(t, y, jacobian);
        system.evaluator().allow_lag(false);
        outcome
    }
}

/// Refuses a vector that is not of the system's dimension.
pub(super) fn check_length(length: usize, dimension: usize) -> Result<(), InputError> {
    if length == dimension {
        return Ok(());
    }
    let cause = format!("the system has {dimension} variables");
    Err(InputError::inconsistent("number of variables", length, cause, "take them from `pack`"))
}
