//! The standard solver of the stage equations.

use nalgebra::DMatrix;
use num_complex::Complex64;

use super::shifted::ShiftedSolve;
use super::tableau::{COMPLEX_LEFT, COMPLEX_RIGHT, GAMMA, INVERSE, REAL_LEFT, REAL_RIGHT, SIGMA};
use super::trend::Trend;
use super::{CollocationStep, Convergence, StageSolver, add_stages};
use crate::InputError;
use crate::ode::control::scaled_norm;
use crate::ode::error::first_not_finite;
use crate::ode::progress::add_scaled;
use crate::ode::{JacobianProvider, LinearSolver, OdeSystem, SystemError, WorkCounts};

const MAX_ITERATIONS: usize = 10;
/// A factorisation serves steps that are longer or shorter by up to this factor.
const REUSE_FACTOR: f64 = 1.6;
/// It serves until a declared trend has changed the stiffness by this factor.
const STIFFNESS_FACTOR: f64 = 2.2;
/// A Jacobian is replaced once the iteration contracts more slowly than this, provided that
/// it has cost `PATIENCE` iterations beyond the two that every step needs.
const SLOW_CONTRACTION: f64 = 0.1;
const PATIENCE: usize = 8;
/// A residual has stalled if an iteration changes it by less than this share.
const STALL: f64 = 0.2;

/// Newton's method with one Jacobian for all stages, kept over many steps.
///
/// In the eigenbasis of A⁻¹ an iteration is one real and one complex linear system of the size
/// of y. The Jacobian is renewed when convergence is slow, stalls or fails. The factorisations are
/// renewed with it, or when the step has changed by more than a factor of 1.6.
///
/// The [module](crate::ode) has an example.
#[derive(Debug, Clone)]
pub struct SimplifiedNewton<P, L> {
    provider: P,
    linear: L,
    jacobian: DMatrix<f64>,
    /// When the Jacobian was taken, unless a new one is due.
    jacobian_t: Option<f64>,
    /// The iterations beyond two a step since then.
    extra_iterations: usize,
    factorised_h: Option<f64>,
    trend: Trend,
    guess: Vec<f64>,
    point: Vec<f64>,
    /// The residuals of the three stages, and then their corrections.
    residuals: Vec<f64>,
    earlier_residuals: Vec<f64>,
    real: Vec<f64>,
    complex: Vec<Complex64>,
    real_solve: ShiftedSolve<f64>,
    complex_solve: ShiftedSolve<Complex64>,
}

impl<P, L: LinearSolver> SimplifiedNewton<P, L> {
    /// A solver that takes Jacobians from `provider` and factorises with `linear_solver`.
    pub fn new(provider: P, linear_solver: L) -> Self {
        Self {
            provider,
            linear: linear_solver,
            jacobian: DMatrix::zeros(0, 0),
            jacobian_t: None,
            extra_iterations: 0,
            factorised_h: None,
            trend: Trend::default(),
            guess: Vec::new(),
            point: Vec::new(),
            residuals: Vec::new(),
            earlier_residuals: Vec::new(),
            real: Vec::new(),
            complex: Vec::new(),
            real_solve: ShiftedSolve::default(),
            complex_solve: ShiftedSolve::default(),
        }
    }

    /// Declares that the decay rates of the system grow about as exp(`rate` · t). The stiff rows of a
    /// kept Jacobian then follow that, and it serves for longer. A wrong rate only costs iterations.
    ///
    /// ```
    /// use nuqke::ode::{DenseLu, FiniteDifferences, SimplifiedNewton};
    ///
    /// let stages = SimplifiedNewton::new(FiniteDifferences::new(), DenseLu::new());
    /// let for_fading_collisions = stages.with_stiffness_growth(-3.0)?;
    /// # Ok::<(), nuqke::InputError>(())
    /// ```
    pub fn with_stiffness_growth(self, rate: f64) -> Result<Self, InputError> {
        Ok(Self { trend: Trend::new(rate)?, ..self })
    }

    fn renew_jacobian<S: ?Sized>(
        &mut self,
        system: &mut S,
        step: &CollocationStep<'_>,
        work: &mut WorkCounts,
    ) -> Result<(), SystemError>
    where
        P: JacobianProvider<S>,
    {
        let n = step.y().len();
        (self.jacobian_t, self.factorised_h, self.extra_iterations) = (None, None, 0);
        if self.jacobian.shape() == (n, n) {
            self.jacobian.fill(0.0);
        } else {
            self.jacobian = DMatrix::zeros(n, n);
        }
        self.residuals.resize(3 * n, 0.0);
        self.real.resize(n, 0.0);
        self.complex.resize(n, Complex64::ZERO);

        work.jacobian_evaluations += 1;
        self.provider.jacobian_for_step(system, step, &mut self.jacobian)?;
        work.rhs_evaluations += self.provider.rhs_evaluations();
        if self.jacobian.shape() != (n, n) {
            let shape = self.jacobian.shape();
            return Err(format!("the Jacobian has the shape {shape:?}, not ({n}, {n})").into());
        }
        if let Some(at) = first_not_finite(self.jacobian.as_slice()) {
            let (row, column) = (at % n, at / n);
            return Err(format!("entry ({row}, {column}) of the Jacobian is not finite").into());
        }
        self.jacobian_t = Some(step.t());
        self.trend.restart(step.t());
        Ok(())
    }

    /// The length whose factors serve `step`, or `None` if the matrix is singular.
    fn factorise(&mut self, step: &CollocationStep<'_>, work: &mut WorkCounts) -> Option<f64> {
        let (h, apart) = (step.h(), |ratio: f64| ratio.max(ratio.recip()));
        let is_held = self.factorised_h.is_some_and(|held| apart(held / h) <= REUSE_FACTOR)
            && apart(self.trend.growth(&self.jacobian, step)) <= STIFFNESS_FACTOR;
        if !is_held {
            self.trend.follow(&mut self.jacobian, step);
            work.factorisations += 1;
            let regular = self.linear.factorise_real(&self.jacobian, GAMMA / h).is_ok()
                && self.linear.factorise_complex(&self.jacobian, SIGMA / h).is_ok();
            self.factorised_h = regular.then_some(h);
        }
        self.factorised_h
    }

    /// Writes f(Yᵢ) − Σⱼ (A⁻¹)ᵢⱼ Zⱼ / h for each stage, and says whether all are finite.
    fn find_residuals<S: OdeSystem + ?Sized>(
        &mut self,
        system: &mut S,
        step: &CollocationStep<'_>,
        increments: &[f64],
        work: &mut WorkCounts,
    ) -> Result<bool, SystemError> {
        let n = step.y().len();
        for (i, residual) in self.residuals.chunks_exact_mut(n).enumerate() {
            step.y().clone_into(&mut self.point);
            add_scaled(&mut self.point, 1.0, &increments[i * n..]);
            work.rhs_evaluations += 1;
            system.rhs(step.times()[i], &self.point, residual)?;
            add_stages(residual, INVERSE[i].map(|weight| -weight / step.h()), increments);
            if first_not_finite(residual).is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The scaled error in the components whose residuals the last iteration left as they were.
    ///
    /// A Jacobian that is too stiff gives them small corrections far from the solution, and the
    /// other components hide that from the contraction.
    fn stalled_error(&self, step: &CollocationStep<'_>) -> f64 {
        let (n, mut squares) = (step.y().len(), 0.0);
        for (i, (y, scale)) in step.y().iter().zip(step.scale()).enumerate() {
            let (mut size, mut change) = (0.0, 0.0);
            for at in [i, n + i, 2 * n + i] {
                size += self.residuals[at].powi(2);
                change += (self.residuals[at] - self.earlier_residuals[at]).powi(2);
            }
            let rounding = 100.0 * f64::EPSILON * self.jacobian[(i, i)] * y;
            if size > rounding.powi(2) && change < STALL.powi(2) * size {
                squares += size / scale.powi(2);
            }
        }
        step.h().abs() * (squares / (3 * n) as f64).sqrt()
    }

    /// Turns the residuals into corrections, with the factors for the step `held`.
    fn find_corrections(&mut self, h: f64, held: f64) {
        let n = self.real.len();
        self.real.fill(0.0);
        add_stages(&mut self.real, REAL_LEFT, &self.residuals);
        self.complex.fill(Complex64::ZERO);
        for (residual, weight) in self.residuals.chunks_exact(n).zip(COMPLEX_LEFT) {
            self.complex.iter_mut().zip(residual).for_each(|(sum, r)| *sum += weight * r);
        }
        let Self { linear, real, complex, .. } = self;
        self.real_solve.solve(real, GAMMA / held, held / h, |b| linear.solve_real(b));
        self.complex_solve.solve(complex, SIGMA / held, held / h, |b| linear.solve_complex(b));
        for (i, stage) in self.residuals.chunks_exact_mut(n).enumerate() {
            for ((correction, real), complex) in stage.iter_mut().zip(&*real).zip(&*complex) {
                *correction = REAL_RIGHT[i] * real + 2.0 * (COMPLEX_RIGHT[i] * complex).re;
            }
        }
    }

    fn iterate<S: OdeSystem + ?Sized>(
        &mut self,
        system: &mut S,
        step: &CollocationStep<'_>,
        increments: &mut [f64],
        work: &mut WorkCounts,
    ) -> Result<Convergence, SystemError> {
        let Some(held) = self.factorise(step, work) else { return Ok(Convergence::Failed) };
        let tolerance = step.newton_tolerance();
        // The ratio of two corrections this small is noise.
        let negligible = step.rounding_level().max(1e-5 * tolerance);
        let mut last_size = None;
        let is_old = self.jacobian_t != Some(step.t());
        for iterations in 1..=MAX_ITERATIONS {
            work.newton_iterations += 1;
            if !self.find_residuals(system, step, increments, work)? {
                break;
            }
            let hidden = if is_old && iterations > 1 { self.stalled_error(step) } else { 0.0 };
            self.earlier_residuals.clone_from(&self.residuals);
            self.find_corrections(step.h(), held);
            add_scaled(increments, 1.0, &self.residuals);
            let size = scaled_norm(&self.residuals, step.scale());
            if !size.is_finite() {
                break;
            }
            let stalled = hidden > size.max(10.0 * tolerance);
            if size <= negligible && !stalled {
                return Ok(Convergence::Converged { iterations });
            }
            // Every step measures its own contraction, because the Jacobian ages.
            let Some(last_size) = last_size.replace(size) else { continue };
            let contraction = size / last_size;
            if contraction >= 1.0 {
                break;
            }
            let remaining = size * contraction / (1.0 - contraction);
            if remaining <= tolerance {
                if stalled {
                    break;
                }
                self.extra_iterations += iterations - 2;
                if contraction > SLOW_CONTRACTION && self.extra_iterations >= PATIENCE {
                    self.jacobian_t = None;
                }
                return Ok(Convergence::Converged { iterations });
            }
            if remaining * contraction.powi((MAX_ITERATIONS - iterations) as i32) > tolerance {
                break;
            }
        }
        Ok(Convergence::Failed)
    }
}

impl<S, P, L> StageSolver<S> for SimplifiedNewton<P, L>
where
    S: OdeSystem + ?Sized,
    P: JacobianProvider<S>,
    L: LinearSolver,
{
    fn solve(
        &mut self,
        system: &mut S,
        step: &CollocationStep<'_>,
        increments: &mut [f64],
        work: &mut WorkCounts,
    ) -> Result<Convergence, SystemError> {
        if let Some(taken_at) = self.jacobian_t {
            increments.clone_into(&mut self.guess);
            let outcome = self.iterate(system, step, increments, work)?;
            if outcome != Convergence::Failed || taken_at == step.t() {
                return Ok(outcome);
            }
            increments.copy_from_slice(&self.guess);
        }
        self.renew_jacobian(system, step, work)?;
        self.iterate(system, step, increments, work)
    }

    fn filter_error(
        &mut self,
        _: &mut S,
        step: &CollocationStep<'_>,
        error: &mut [f64],
    ) -> Result<(), SystemError> {
        let held = self.factorised_h.ok_or("no step has been solved, so there is no filter")?;
        self.real_solve.solve(error, GAMMA / held, held / step.h(), |b| self.linear.solve_real(b));
        Ok(())
    }

    fn holds_factorisation(&self) -> bool {
        self.jacobian_t.is_some() && self.factorised_h.is_some()
    }
}
