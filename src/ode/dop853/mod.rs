//! The explicit Dormand–Prince pair of order 8.

mod tableau;

use pulp::{Simd, WithSimd};

use super::control::scaled_norm;
use super::error::first_not_finite;
use super::progress::{Progress, Trial, add_scaled, evaluate};
use super::stepper::accessors;
use super::{OdeError, OdeSystem, StepControl, Stepper};
use crate::input::{InputError, check_range};
use crate::simd::Vectorisation;
use tableau::{DENSE, END, ERROR_3, ERROR_5, NODES, ROWS, STAGES, Weights};

const SAFETY: f64 = 0.9;
const MOST_SHRINKING: f64 = 0.25;
const MOST_GROWTH: f64 = 6.0;

/// An explicit Runge–Kutta method of order 8, for systems that are not stiff.
///
/// A step takes 12 evaluations. Dense output has order 7, and takes 3 more in each step that
/// uses it. The method is DOP853 of Hairer, Nørsett & Wanner.
///
/// ```
/// use nuqke::ode::*;
///
/// struct Spring;
///
/// impl OdeSystem for Spring {
///     fn dimension(&self) -> usize {
///         2
///     }
///
///     fn rhs(&mut self, _: f64, y: &[f64], dydt: &mut [f64]) -> Result<(), SystemError> {
///         dydt.copy_from_slice(&[y[1], -y[0]]);
///         Ok(())
///     }
/// }
///
/// let control = StepControl::new(Tolerances::new(1e-10, 1e-10)?);
/// let mut stepper = Dop853::new(0.0, &[0.0, 1.0], control)?;
/// while stepper.t() < 3.0 {
///     stepper.step(&mut Spring, 10.0)?;
/// }
/// let mut y = [0.0; 2];
/// stepper.interpolate(&mut Spring, 3.0, &mut y)?;
/// assert!((y[0] - 3.0_f64.sin()).abs() < 1e-9);
/// # Ok::<(), OdeError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Dop853 {
    progress: Progress,
    /// The slope at each stage, one after another.
    slopes: Vec<f64>,
    /// The stage whose slope is that of the point reached, if one is.
    current_slope: Option<usize>,
    point: Vec<f64>,
    new_y: Vec<f64>,
    scale: Vec<f64>,
    error: Vec<f64>,
    /// The four highest coefficients of the interpolant, valid if `has_dense`.
    dense: Vec<f64>,
    has_dense: bool,
    stiffness: f64,
}

enum Attempt {
    /// The scaled norm of the error.
    Error(f64),
    /// The component at fault.
    NotFinite(usize),
}

impl Dop853 {
    /// A stepper at the state `y0` and time `t0`.
    pub fn new(t0: f64, y0: &[f64], control: StepControl) -> Result<Self, InputError> {
        let vectors = |count: usize| vec![0.0; count * y0.len()];
        Ok(Self {
            progress: Progress::new(t0, y0, control)?,
            slopes: vectors(STAGES),
            current_slope: None,
            point: vectors(1),
            new_y: vectors(1),
            scale: vectors(1),
            error: vectors(1),
            dense: vectors(DENSE.len()),
            has_dense: false,
            stiffness: 0.0,
        })
    }

    accessors!(pub);

    /// An estimate of h·|λ| in the last step, for the dominant eigenvalue λ of the Jacobian.
    ///
    /// The method is stable up to about 6. If many steps come near that, stability limits them
    /// rather than accuracy, and [`Radau`](super::Radau) can take longer ones.
    pub fn stiffness(&self) -> f64 {
        self.stiffness
    }

    /// Overrides the next step to be tried, up to the longest that the control allows.
    pub fn set_step_size(&mut self, h: f64) -> Result<(), InputError> {
        check_range("step size", h, 1e-200..=1e300)?;
        self.progress.proposal = h.min(self.progress.control.max_step);
        Ok(())
    }

    fn slope(&self, stage: usize) -> &[f64] {
        let n = self.point.len();
        &self.slopes[stage * n..][..n]
    }

    /// Evaluates the slope at `point`, and gives its first component that is not finite.
    fn evaluate_stage<S: OdeSystem + ?Sized>(
        &mut self,
        system: &mut S,
        stage: usize,
        trial: Trial,
    ) -> Result<Option<usize>, OdeError> {
        let n = self.point.len();
        let point = if stage == END { &self.new_y } else { &self.point };
        let slope = &mut self.slopes[stage * n..][..n];
        evaluate(system, trial.time(NODES[stage]), point, slope, &mut self.progress.work)?;
        Ok(first_not_finite(slope))
    }

    fn attempt<S: OdeSystem + ?Sized>(
        &mut self,
        system: &mut S,
        trial: Trial,
    ) -> Result<Attempt, OdeError> {
        for (stage, row) in ROWS.iter().enumerate().take(END).skip(1) {
            advance(&mut self.point, &self.progress.y, trial.h, row, &self.slopes);
            if let Some(component) = self.evaluate_stage(system, stage, trial)? {
                return Ok(Attempt::NotFinite(component));
            }
        }
        advance(&mut self.new_y, &self.progress.y, trial.h, ROWS[END], &self.slopes);
        if let Some(component) = first_not_finite(&self.new_y) {
            return Ok(Attempt::NotFinite(component));
        }
        self.progress.control.tolerances.scale(&self.progress.y, &self.new_y, &mut self.scale);
        let [fifth, third] = [ERROR_5, ERROR_3].map(|weights| {
            stage_sum(&mut self.error, trial.h, weights, &self.slopes);
            scaled_norm(&self.error, &self.scale)
        });
        let error = if fifth == 0.0 { 0.0 } else { fifth * (fifth / fifth.hypot(0.1 * third)) };
        if !(error.is_finite() && third.is_finite()) {
            return Ok(Attempt::Error(f64::INFINITY));
        }
        if error <= 1.0
            && let Some(component) = self.evaluate_stage(system, END, trial)?
        {
            return Ok(Attempt::NotFinite(component));
        }
        Ok(Attempt::Error(error))
    }

    /// The last two stages share a time, so their difference probes the Jacobian.
    fn estimate_stiffness(&self, h: f64) -> f64 {
        let squared_distance =
            |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>();
        let ratio = squared_distance(self.slope(END), self.slope(END - 1))
            / squared_distance(&self.new_y, &self.point);
        if ratio.is_finite() { h * ratio.sqrt() } else { 0.0 }
    }

    fn build_dense_output<S: OdeSystem + ?Sized>(
        &mut self,
        system: &mut S,
    ) -> Result<(), OdeError> {
        let (start, end) = (self.progress.previous_t, self.progress.t);
        let h = end - start;
        let last = Trial { start, end, h, clipped: false };
        for (stage, row) in ROWS.iter().enumerate().skip(END + 1) {
            advance(&mut self.point, &self.progress.previous_y, h, row, &self.slopes);
            if let Some(component) = self.evaluate_stage(system, stage, last)? {
                return Err(OdeError::NotFinite { t: end, h, component });
            }
        }
        for (coefficient, weights) in self.dense.chunks_exact_mut(self.point.len()).zip(DENSE) {
            stage_sum(coefficient, h, weights, &self.slopes);
        }
        self.has_dense = true;
        Ok(())
    }
}

impl<S: OdeSystem + ?Sized> Stepper<S> for Dop853 {
    fn step(&mut self, system: &mut S, t_end: f64) -> Result<(), OdeError> {
        if !self.progress.begin(system.dimension(), t_end)? {
            return Ok(());
        }
        let n = self.point.len();
        match self.current_slope {
            Some(stage) => self.slopes.copy_within(stage * n..(stage + 1) * n, 0),
            None => self.progress.slope(system, &mut self.slopes[..n])?,
        }
        self.current_slope = Some(0);
        self.progress.choose_first_step(system, &self.slopes[..n], t_end, 8.0)?;

        let mut most_growth = MOST_GROWTH;
        let mut not_finite = None;
        while let Some(trial) = self.progress.trial(t_end) {
            let error;
            (error, not_finite) = match self.attempt(system, trial)? {
                Attempt::Error(error) => (error, None),
                Attempt::NotFinite(component) => (f64::INFINITY, Some((trial, component))),
            };
            let factor = (SAFETY / error.sqrt().sqrt().sqrt()).clamp(MOST_SHRINKING, most_growth);
            if error <= 1.0 {
                self.stiffness = self.estimate_stiffness(trial.h);
                self.progress.accept(trial, &self.new_y, factor);
                self.current_slope = Some(END);
                self.has_dense = false;
                return Ok(());
            }
            self.progress.reject(trial, factor);
            most_growth = 1.0;
        }
        Err(self.progress.stalled(not_finite))
    }

    fn interpolate(&mut self, system: &mut S, t: f64, y: &mut [f64]) -> Result<(), OdeError> {
        let Some(s) = self.progress.locate(t, y)? else { return Ok(()) };
        if !self.has_dense {
            self.build_dense_output(system)?;
        }
        let Progress { y: end, previous_y: start, .. } = &self.progress;
        let (n, h, r) = (y.len(), self.progress.t - self.progress.previous_t, 1.0 - s);
        let (first_slope, last_slope) = (self.slope(0), self.slope(END));
        for (i, y) in y.iter_mut().enumerate() {
            // Cubic Hermite interpolation, plus terms that vanish twice at both ends.
            let change = end[i] - start[i];
            let quadratic = h * first_slope[i] - change;
            let cubic = change - h * last_slope[i] - quadratic;
            let [a, b, c, d] = std::array::from_fn(|k| self.dense[k * n + i]);
            let higher = a + s * (b + r * (c + s * d));
            *y = start[i] + s * (change + r * (quadratic + s * (cubic + r * higher)));
        }
        Ok(())
    }

    accessors!();
}

/// `sum = h Σ weight · slope`.
fn stage_sum(sum: &mut [f64], h: f64, weights: Weights, slopes: &[f64]) {
    Vectorisation::Auto.run(StageSum { sum, start: None, h, weights, slopes });
}

/// `point = y + h Σ weight · slope`, with y added last so that it is rounded once.
fn advance(point: &mut [f64], y: &[f64], h: f64, weights: Weights, slopes: &[f64]) {
    Vectorisation::Auto.run(StageSum { sum: point, start: Some(y), h, weights, slopes });
}

struct StageSum<'a> {
    sum: &'a mut [f64],
    start: Option<&'a [f64]>,
    h: f64,
    weights: Weights,
    slopes: &'a [f64],
}

impl WithSimd for StageSum<'_> {
    type Output = ();

    /// Plain loops, which the compiler widens. No sum is reordered, so every width gives one result.
    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { sum, start, h, weights, slopes } = self;
        sum.fill(0.0);
        for &(stage, weight) in weights {
            add_scaled(sum, h * weight, &slopes[stage * sum.len()..]);
        }
        if let Some(start) = start {
            add_scaled(sum, 1.0, start);
        }
    }
}
