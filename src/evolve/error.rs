//! Why a run did not reach its end.

use super::Solution;
use crate::InputError;
use crate::ode::OdeError;
use crate::scheme::EquationError;

/// Why a run did not reach its end.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum EvolveError {
    /// An input was refused, before any work.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The equations could not be evaluated at the initial state.
    #[error("the run could not start: {0}")]
    Start(EquationError),
    /// The run ended early.
    #[error("the run ended early, at {:.4} MeV: {cause}", partial.last().t_cm_mev())]
    #[non_exhaustive]
    Failed {
        /// What ended it.
        cause: Failure,
        /// The solution so far. It can be continued.
        partial: Box<Solution>,
    },
}

impl EvolveError {
    /// The solution so far, if the run had started.
    pub fn partial(&self) -> Option<&Solution> {
        match self {
            Self::Failed { partial, .. } => Some(partial),
            Self::Input(_) | Self::Start(_) => None,
        }
    }
}

/// What ended a run midway.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Failure {
    /// The budget of steps was used up.
    #[error("max_steps = {0} was used up; raise it, or continue the solution")]
    StepBudget(u64),
    /// The budget of wall time, in seconds, was used up.
    #[error("max_seconds = {0} was used up; raise it, or continue the solution")]
    TimeBudget(f64),
    /// A term failed.
    #[error(transparent)]
    Equations(#[from] EquationError),
    /// The solver could not go on. Its time is ln x.
    #[error(transparent)]
    Solver(OdeError),
}

impl From<OdeError> for Failure {
    fn from(error: OdeError) -> Self {
        match error {
            OdeError::System { t, source } => match source.downcast::<EquationError>() {
                Ok(cause) => Self::Equations(*cause),
                Err(source) => Self::Solver(OdeError::System { t, source }),
            },
            other => Self::Solver(other),
        }
    }
}

impl From<InputError> for Failure {
    fn from(error: InputError) -> Self {
        Self::Equations(error.into())
    }
}
