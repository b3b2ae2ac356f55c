//! The implicit Radau IIA method of order 5.

mod controller;
mod dense;
mod newton;
mod shifted;
mod stages;
mod tableau;
mod trend;

pub use newton::SimplifiedNewton;
pub use stages::{CollocationStep, Convergence, StageSolver};

use super::control::scaled_norm;
use super::error::first_not_finite;
use super::progress::{Progress, Trial, add_scaled, evaluate};
use super::stepper::accessors;
use super::{OdeError, OdeSystem, StepControl, Stepper};
use crate::InputError;
use controller::{Controller, MOST_GROWTH};
use dense::{Anchor, collocation_weights};
use tableau::{ERROR, INVERSE, NODES};

/// Growth by less than this is not worth a new factorisation.
const LEAST_GROWTH: f64 = 1.2;

/// Radau IIA of order 5, for stiff systems. The [module](super) has an example.
///
/// It is L-stable: a step much longer than a decay or an oscillation damps it. To step over a
/// small fast oscillation that is there from the start, set a long first step.
///
/// Dense output is the collocation cubic, and costs no evaluation. Its error limits the step too,
/// to some tens of tolerances, in all but the first step.
#[derive(Debug, Clone)]
pub struct Radau<G> {
    progress: Progress,
    stages: G,
    controller: Controller,
    /// Z₁, Z₂ and Z₃ of the step being tried.
    increments: Vec<f64>,
    /// The increments and the length of the last accepted step; the length starts at zero.
    last_increments: Vec<f64>,
    last_h: f64,
    anchor: Anchor,
    /// f at the point reached.
    slope: Vec<f64>,
    new_y: Vec<f64>,
    point: Vec<f64>,
    scale: Vec<f64>,
    error: Vec<f64>,
}

impl<G> Radau<G> {
    /// A stepper at the state `y0` and time `t0`, whose stage equations `stages` solves.
    pub fn new(t0: f64, y0: &[f64], control: StepControl, stages: G) -> Result<Self, InputError> {
        let vectors = |count: usize| vec![0.0; count * y0.len()];
        Ok(Self {
            progress: Progress::new(t0, y0, control)?,
            stages,
            controller: Controller::default(),
            increments: vectors(3),
            last_increments: vectors(3),
            last_h: 0.0,
            anchor: Anchor::default(),
            slope: vectors(1),
            new_y: vectors(1),
            point: vectors(1),
            scale: vectors(1),
            error: vectors(1),
        })
    }

    accessors!(pub);

    /// Whether the last step tells anything about one of length `h`. A sliver does not.
    fn can_extrapolate(&self, h: f64) -> bool {
        h < 2.0 * MOST_GROWTH * self.last_h
    }

    fn guess_increments(&mut self, h: f64) {
        self.increments.fill(0.0);
        if self.can_extrapolate(h) {
            for (guess, node) in self.increments.chunks_exact_mut(self.slope.len()).zip(NODES) {
                let mut weights = collocation_weights(1.0 + node * h / self.last_h);
                weights[2] -= 1.0;
                add_stages(guess, weights, &self.last_increments);
            }
        }
    }

    /// The scaled error and the iterations of a step, or `None` if it has no finite solution.
    fn attempt<S: OdeSystem + ?Sized>(
        &mut self,
        system: &mut S,
        trial: Trial,
        is_retry: bool,
    ) -> Result<Option<(f64, usize)>, OdeError>
    where
        G: StageSolver<S>,
    {
        self.guess_increments(trial.h);
        let Progress { y, control, work, .. } = &mut self.progress;
        let failed = OdeError::system_at(trial.start);
        control.tolerances.scale(y, y, &mut self.scale);
        let step = CollocationStep { trial, y, scale: &self.scale, is_retry };
        let outcome = self.stages.solve(system, &step, &mut self.increments, work);
        let Convergence::Converged { iterations } = outcome.map_err(&failed)? else {
            return Ok(None);
        };
        self.new_y.copy_from_slice(y);
        add_scaled(&mut self.new_y, 1.0, &self.increments[2 * y.len()..]);
        if first_not_finite(&self.new_y).is_some() {
            return Ok(None);
        }

        // Turns a slope at the start into the error, by its distance from the collocation slope.
        let mut estimate = |system: &mut S, error: &mut [f64], scale: &mut [f64]| {
            add_stages(error, ERROR.map(|weight| weight / trial.h), &self.increments);
            self.stages.filter_error(system, &step, error).map_err(&failed)?;
            control.tolerances.scale(y, &self.new_y, scale);
            Ok::<_, OdeError>(scaled_norm(error, scale))
        };
        self.error.copy_from_slice(&self.slope);
        let mut error = estimate(system, &mut self.error, &mut self.point)?;
        if error > 1.0 && error.is_finite() && (is_retry || self.last_h == 0.0) {
            // The estimate holds the whole of any transient that the step has damped. The slope
            // at a start moved by that much is free of it.
            self.point.copy_from_slice(y);
            add_scaled(&mut self.point, 1.0, &self.error);
            evaluate(system, trial.start, &self.point, &mut self.error, work)?;
            error = estimate(system, &mut self.error, &mut self.point)?;
        }
        if error.is_nan() {
            return Ok(None);
        }
        let between = self.anchor.error(trial, y, &self.increments, &self.point, &mut self.error);
        Ok(Some((error.max(between), iterations)))
    }

    fn accept(&mut self, trial: Trial, factor: f64) {
        self.progress.accept(trial, &self.new_y, factor);
        self.anchor.follow(trial, &self.progress, &self.increments);
        self.slope.fill(0.0);
        add_stages(&mut self.slope, INVERSE[2].map(|weight| weight / trial.h), &self.increments);
        std::mem::swap(&mut self.increments, &mut self.last_increments);
        self.last_h = trial.h;
    }
}

impl<S: OdeSystem + ?Sized, G: StageSolver<S>> Stepper<S> for Radau<G> {
    fn step(&mut self, system: &mut S, t_end: f64) -> Result<(), OdeError> {
        if !self.progress.begin(system.dimension(), t_end)? {
            return Ok(());
        }
        if !self.can_extrapolate(self.progress.proposal) {
            self.progress.slope(system, &mut self.slope)?;
        }
        self.progress.choose_first_step(system, &self.slope, t_end, 4.0)?;

        let mut rejected = None;
        while let Some(trial) = self.progress.trial(t_end) {
            match self.attempt(system, trial, rejected.is_some())? {
                Some((error, iterations)) if error <= 1.0 => {
                    let factor = if trial.clipped {
                        Controller::factor(error, iterations)
                    } else {
                        self.controller.accept(trial.h, error, iterations)
                    };
                    let hold = rejected.is_some()
                        || (factor < LEAST_GROWTH && self.stages.holds_factorisation());
                    self.accept(trial, if hold { factor.min(1.0) } else { factor });
                    return Ok(());
                }
                Some((error, iterations)) => {
                    self.progress.reject(trial, Controller::factor(error, iterations));
                }
                None => self.progress.reject(trial, 0.5),
            }
            rejected = Some(trial);
        }
        // A stage solver does not say why it failed, so look for a NaN just ahead.
        let Some(last) = rejected else { return Err(self.progress.stalled(None)) };
        let ahead = self.progress.slope_ahead(system, &self.slope, last.end)?;
        Err(self.progress.stalled(first_not_finite(&ahead).map(|component| (last, component))))
    }

    fn interpolate(&mut self, _: &mut S, t: f64, y: &mut [f64]) -> Result<(), OdeError> {
        if let Some(fraction) = self.progress.locate(t, y)? {
            y.copy_from_slice(&self.progress.previous_y);
            add_stages(y, collocation_weights(fraction), &self.last_increments);
        }
        Ok(())
    }

    accessors!();
}

/// `sum += Σᵢ weightᵢ · stageᵢ`, for three stages in a row.
fn add_stages(sum: &mut [f64], weights: [f64; 3], stages: &[f64]) {
    let n = sum.len();
    let (first, second, third) = (&stages[..n], &stages[n..][..n], &stages[2 * n..][..n]);
    for (((sum, a), b), c) in sum.iter_mut().zip(first).zip(second).zip(third) {
        *sum += weights[0] * a + weights[1] * b + weights[2] * c;
    }
}
