//! What every integration method offers.

use super::{OdeError, WorkCounts};

const MAX_STEPS: u64 = 1_000_000;

/// A method that advances a system of type `S` forward in time, one step a call.
pub trait Stepper<S: ?Sized> {
    /// Takes one accepted step towards `t_end`, never past it, and lands on it exactly.
    ///
    /// A step cut short by `t_end` does not shorten later ones. At `t_end` this does nothing.
    fn step(&mut self, system: &mut S, t_end: f64) -> Result<(), OdeError>;

    /// The time reached.
    fn t(&self) -> f64;

    /// The state at [`t`](Self::t).
    fn y(&self) -> &[f64];

    /// The start of the last step. It equals [`t`](Self::t) at first, and after a failed step.
    fn previous_t(&self) -> f64;

    /// The next step to be tried. It is zero while the first is yet to be estimated.
    fn step_size(&self) -> f64;

    /// Writes the state at a time from [`previous_t`](Self::previous_t) to [`t`](Self::t).
    fn interpolate(&mut self, system: &mut S, t: f64, y: &mut [f64]) -> Result<(), OdeError>;

    /// The work done so far.
    fn work(&self) -> WorkCounts;
}

/// Steps until `t_end`. The [module](super) has an example.
///
/// After a million steps it gives [`OdeError::TooManySteps`], and can be called again.
pub fn integrate<S: ?Sized, M: Stepper<S> + ?Sized>(
    stepper: &mut M,
    system: &mut S,
    t_end: f64,
) -> Result<(), OdeError> {
    for _ in 0..MAX_STEPS {
        stepper.step(system, t_end)?;
        if stepper.t() >= t_end {
            return Ok(());
        }
    }
    Err(OdeError::TooManySteps { t: stepper.t(), h: stepper.step_size(), steps: MAX_STEPS })
}

/// The accessors of a type with a `progress` field.
///
/// Each stepper has them as inherent methods too, since a call through the trait must name `S`.
macro_rules! accessors {
    ($($visibility:ident)?) => {
        /// The time reached.
        $($visibility)? fn t(&self) -> f64 {
            self.progress.t
        }

        /// The state at the time reached.
        $($visibility)? fn y(&self) -> &[f64] {
            &self.progress.y
        }

        /// The start of the last step.
        $($visibility)? fn previous_t(&self) -> f64 {
            self.progress.previous_t
        }

        /// The next step to be tried, or zero while the first is yet to be estimated.
        $($visibility)? fn step_size(&self) -> f64 {
            self.progress.proposal
        }

        /// The work done so far.
        $($visibility)? fn work(&self) -> $crate::ode::WorkCounts {
            self.progress.work
        }
    };
}
pub(super) use accessors;
