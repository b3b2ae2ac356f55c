//! Counts of the work done.

use std::ops::{Add, AddAssign};

use serde::{Deserialize, Serialize};

/// The work that a stepper has done. Counts from several steppers add up.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct WorkCounts {
    /// Accepted steps.
    pub steps: u64,
    /// Attempts given up, for their error or because their stages had no solution.
    pub rejected_steps: u64,
    /// Calls of the right-hand side, those for finite differences included.
    pub rhs_evaluations: u64,
    /// Jacobians computed.
    pub jacobian_evaluations: u64,
    /// Factorisations of the Newton matrix. Its real and complex parts count as one.
    pub factorisations: u64,
    /// Newton iterations, each over all stages.
    pub newton_iterations: u64,
}

impl AddAssign for WorkCounts {
    fn add_assign(&mut self, other: Self) {
        self.steps += other.steps;
        self.rejected_steps += other.rejected_steps;
        self.rhs_evaluations += other.rhs_evaluations;
        self.jacobian_evaluations += other.jacobian_evaluations;
        self.factorisations += other.factorisations;
        self.newton_iterations += other.newton_iterations;
    }
}

impl Add for WorkCounts {
    type Output = Self;

    fn add(mut self, other: Self) -> Self {
        self += other;
        self
    }
}
