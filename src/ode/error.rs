//! Why an integration stops.

use crate::InputError;

/// An error raised by the equations themselves.
pub type SystemError = Box<dyn std::error::Error + Send + Sync>;

/// Why a stepper could not go on. It keeps its last accepted time and state.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OdeError {
    /// The system, its Jacobian or the stage solver gave an error.
    #[error("the equations failed near t = {t:?}: {source}")]
    System {
        /// The time of the evaluation, or the start of the step that asked for it.
        t: f64,
        /// The error as it was given.
        source: SystemError,
    },
    /// No step that rounding can resolve was accepted.
    #[error(
        "the step fell to {h:e} at t = {t:?}; the solution may be singular there, \
         or the tolerances too tight"
    )]
    StepTooSmall {
        /// The time reached.
        t: f64,
        /// The step that was too small to try.
        h: f64,
    },
    /// The right-hand side is NaN or infinite, and a shorter step does not avoid it.
    #[error("component {component} of the derivative is not finite near t = {t:?} (step {h:e})")]
    NotFinite {
        /// The time reached.
        t: f64,
        /// The last step tried, or zero if the fault is at `t` itself.
        h: f64,
        /// The first component at fault.
        component: usize,
    },
    /// [`integrate`](super::integrate) used up its steps.
    #[error(
        "{steps} steps reached only t = {t:?} (step {h:e}); call again to go on, \
         or use an implicit method if the system is stiff"
    )]
    TooManySteps {
        /// The time reached.
        t: f64,
        /// The next step.
        h: f64,
        /// The steps taken in this call.
        steps: u64,
    },
    /// An argument was refused.
    #[error(transparent)]
    Input(#[from] InputError),
}

impl OdeError {
    pub(super) fn system_at(t: f64) -> impl Fn(SystemError) -> Self {
        move |source| Self::System { t, source }
    }
}

pub(super) fn first_not_finite(values: &[f64]) -> Option<usize> {
    if crate::simd::is_within(values, f64::MAX) {
        return None;
    }
    values.iter().position(|value| !value.is_finite())
}
