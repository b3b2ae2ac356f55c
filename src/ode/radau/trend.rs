//! A known trend in the decay rates of a system, which keeps an old Jacobian close.

use nalgebra::DMatrix;

use super::CollocationStep;
use crate::InputError;
use crate::input::check_range;

/// A row follows the trend while its own component decays by this many e-folds in a step.
const STIFF: f64 = 0.02;
/// The mean of the nodes, weighted towards the last, whose stage is the new state.
const MIDDLE: f64 = 0.6;
/// The logarithm of the largest factor that is applied at once.
const FARTHEST: f64 = 5.0;

#[derive(Debug, Clone, Default)]
pub(super) struct Trend {
    rate: f64,
    /// The time that the stiff rows stand for.
    t: f64,
}

impl Trend {
    pub fn new(rate: f64) -> Result<Self, InputError> {
        check_range("growth rate of the stiffness", rate, -1e100..=1e100)?;
        Ok(Self { rate, t: 0.0 })
    }

    /// The Jacobian has been taken anew at `t`.
    pub fn restart(&mut self, t: f64) {
        self.t = t;
    }

    /// The factor that the stiff rows lack for `step`, or 1 if there are none.
    pub fn growth(&self, jacobian: &DMatrix<f64>, step: &CollocationStep<'_>) -> f64 {
        if !(0..jacobian.nrows()).any(|row| is_stiff(jacobian, row, step)) {
            return 1.0;
        }
        (self.rate * (middle(step) - self.t)).clamp(-FARTHEST, FARTHEST).exp()
    }

    /// Applies the [growth](Self::growth).
    pub fn follow(&mut self, jacobian: &mut DMatrix<f64>, step: &CollocationStep<'_>) {
        let (growth, rows) = (self.growth(jacobian, step), jacobian.nrows());
        self.t = middle(step);
        if growth == 1.0 {
            return;
        }
        let factor = |row| if is_stiff(jacobian, row, step) { growth } else { 1.0 };
        let factors: Vec<f64> = (0..rows).map(factor).collect();
        for column in jacobian.as_mut_slice().chunks_exact_mut(rows) {
            column.iter_mut().zip(&factors).for_each(|(entry, factor)| *entry *= factor);
        }
    }
}

fn middle(step: &CollocationStep<'_>) -> f64 {
    step.t() + MIDDLE * step.h()
}

fn is_stiff(jacobian: &DMatrix<f64>, row: usize, step: &CollocationStep<'_>) -> bool {
    jacobian[(row, row)] * step.h() < -STIFF
}
