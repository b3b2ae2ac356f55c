//! Explicit steps with the collisions split off.

use super::scatter;
use crate::InputError;
use crate::ode::{
    Dop853, OdeError, OdeSystem, StepControl, Stepper, SystemError, Tolerances, WorkCounts,
};
use crate::scheme::SchemeSystem;

/// Every so many kicks, one measures the collision rate afresh.
const KICKS_PER_MEASUREMENT: u64 = 8;

/// Kicks come at least about this many times in the longest step that the collisions allow.
const KICKS_PER_LONGEST_STEP: f64 = 8.0;
/// Kicks that pass over turns add noise, in proportion to how far they swing with the phase. Beyond
/// this swing, per unit of ln x, they come more often: up to the second value times as often.
const QUIET_SWING: (f64, f64) = (2e-3, 12.0);

/// The largest product of the stiffest collision rate and the interval between kicks, if a kick takes
/// one evaluation or two. They are stable up to 1 and 2, and the rate is measured a little too low.
const STABLE_WITH_ONE: f64 = 0.6;
const STABLE_WITH_TWO: f64 = 1.3;

/// The stiffest rate is measured this often in ln x. It mostly falls in between.
const STIFFNESS_SPAN: f64 = 0.1;

/// Invariants are restored after this many steps, if those are shorter than the second value. Longer
/// ones are too few to drift, and what the invariants then show is the error of the kicks.
const RESTORING: (u64, f64) = (16, 1e-3);

/// The weight of each kick in the steady part.
const FADING: f64 = 0.04;

/// Strang splitting: DOP853 follows the mixing, and the collisions act as a kick between steps.
///
/// A step then takes one or two evaluations of the collision term in place of twelve. Steps
/// resolve the precession, so the kicks sample each turn evenly. The error relative to the effect
/// of the collisions is about (rate × step)²/12, which `strength` bounds.
///
/// Where the precession is far faster than the collisions, a kick serves several steps, and so
/// averages the collisions over the turns. Their number varies, so that no one phase is favoured.
///
/// The steady part of the collisions goes with the mixing, as a constant force. As kicks it would
/// drive any precession whose period is near the step. A kick takes its rate from the state with
/// that force in it, so a balance of mixing and collisions is kept exactly.
pub(super) struct Split {
    mixing: Dop853,
    tolerances: Tolerances,
    scales: Vec<f64>,
    /// The largest product of the step and the collision rate.
    strength: f64,
    /// The time up to which collisions have acted: halfway from the last kick to the next.
    collision_t: f64,
    /// The time from which the next kick is due.
    due_t: f64,
    /// The part of dy/dt that collisions caused in the last kick.
    kick: Vec<f64>,
    /// A running mean of `kick`.
    steady: Vec<f64>,
    /// A running mean of the largest entry of `kick` − `steady`.
    swing: f64,
    /// How fast the collisions relax what they are acting on.
    rate: f64,
    stiffest: Mode,
    kicks: u64,
    restored: Restored,

    proposal: f64,
    y: Vec<f64>,
    work: WorkCounts,
}

/// Where the invariants were last restored.
struct Restored {
    t: f64,
    y: Vec<f64>,
    steps: u64,
}

/// The change of state that the collisions undo fastest.
struct Mode {
    direction: Vec<f64>,
    rate: f64,
    /// The norm of a shift that is well above rounding, and still gives a linear response.
    probe: f64,
    due_t: f64,
}

impl Split {
    pub fn new(
        t: f64,
        y: &[f64],
        (tolerances, scales): (&Tolerances, &[f64]),
        tolerance: f64,
        first_step: f64,
    ) -> Result<Self, InputError> {
        let direction =
            scales.iter().zip(0..).map(|(scale, n)| (scatter(n) - 1.0) * scale).collect();
        Ok(Self {
            mixing: Dop853::new(t, y, StepControl::new(tolerances.clone()))?,
            tolerances: tolerances.clone(),
            scales: scales.to_vec(),
            strength: (20.0 * tolerance.powf(0.4)).min(0.5),
            collision_t: t,
            due_t: t,
            kick: vec![0.0; y.len()],
            steady: vec![0.0; y.len()],
            swing: 0.0,
            rate: 0.0,
            stiffest: Mode { direction, rate: 0.0, probe: 1e-5 / tolerance, due_t: t },
            kicks: 0,
            restored: Restored { t, y: y.to_vec(), steps: 0 },
            proposal: first_step,
            y: y.to_vec(),
            work: WorkCounts::default(),
        })
    }

    /// The rates change with time at about 20 per unit of ln x, which bounds the step too.
    fn longest_step(&self) -> f64 {
        (self.strength / self.rate.max(20.0)).min(STABLE_WITH_TWO / self.stiffest.rate)
    }

    fn collision_part(
        &mut self,
        system: &mut dyn SchemeSystem,
        y: &[f64],
    ) -> Result<Vec<f64>, OdeError> {
        collision_part(system, self.mixing.t(), y, &mut self.work)
    }

    /// The length of the steps from this kick to the next.
    fn interval(&self) -> f64 {
        let step = self.proposal.min(self.longest_step());
        let kicks = KICKS_PER_LONGEST_STEP * (self.swing / QUIET_SWING.0).clamp(1.0, QUIET_SWING.1);
        let mean_count = self.longest_step() / (kicks * step);
        step * (mean_count * scatter(self.kicks)).round().max(1.0)
    }

    /// Lets the collisions act up to halfway to the next kick, at their present rate.
    fn kicked(&mut self, system: &mut dyn SchemeSystem, room: f64) -> Result<Vec<f64>, OdeError> {
        let t = self.mixing.t();
        let (mut y, behind) = (self.mixing.y().to_vec(), t - self.collision_t);
        // While kicks are weak, the last one predicts the present state well enough.
        if self.rate * behind > 0.3 * self.strength
            || 2.0 * behind * self.stiffest.rate > STABLE_WITH_ONE
        {
            self.kick = self.collision_part(system, &y)?;
        }
        let mut present = y.clone();
        self.synchronise(t, &mut present);
        self.kick = self.collision_part(system, &present)?;
        if t >= self.stiffest.due_t {
            self.measure_stiffness(system, &present)?;
        }
        if self.kicks.is_multiple_of(KICKS_PER_MEASUREMENT) {
            self.measure_rate(system, &present)?;
        }
        self.synchronise(t, &mut y);
        self.restore_invariants(system, &mut y)?;
        self.kicks += 1;
        let interval = self.interval().min(room);
        self.collision_t = t + 0.5 * interval;
        self.due_t = t + interval - 0.5 * self.proposal.min(room);
        let weight = FADING.max(1.0 / self.kicks as f64);
        self.steady
            .iter_mut()
            .zip(&self.kick)
            .for_each(|(mean, kick)| *mean += weight * (kick - *mean));
        let unsteady = moved(&self.kick, -1.0, &self.steady);
        let swing = unsteady.iter().fold(0.0, |most, rate| rate.abs().max(most));
        self.swing += weight * (swing - self.swing);
        Ok(moved(&y, 0.5 * interval, &unsteady))
    }

    fn restore_invariants(
        &mut self,
        system: &mut dyn SchemeSystem,
        y: &mut [f64],
    ) -> Result<(), OdeError> {
        let (t, steps) = (self.mixing.t(), self.work().steps);
        let steps_since = steps - self.restored.steps;
        if steps_since < RESTORING.0 {
            return Ok(());
        }
        if t - self.restored.t < RESTORING.1 * steps_since as f64 {
            let outcome = system.restore_invariants(t, &self.restored.y, y);
            outcome.map_err(|error| OdeError::System { t, source: error.into() })?;
        }
        self.restored = Restored { t, y: y.to_vec(), steps };
        Ok(())
    }

    /// Sees how much the last kick, taken at `y`, would weaken itself in half an interval.
    fn measure_rate(&mut self, system: &mut dyn SchemeSystem, y: &[f64]) -> Result<(), OdeError> {
        let length = 0.5 * self.interval();
        let later = self.collision_part(system, &moved(y, length, &self.kick))?;
        // A kick far below the tolerance is mostly rounding, and tells nothing.
        let distance = (length * self.norm(&self.kick)).max(1e-5);
        self.rate = self.norm(&moved(&later, -1.0, &self.kick)) / distance;
        Ok(())
    }

    /// Power iteration about `y`, where the last kick was taken. The kicks themselves may show nothing
    /// of the stiffest mode until it has blown up.
    fn measure_stiffness(
        &mut self,
        system: &mut dyn SchemeSystem,
        y: &[f64],
    ) -> Result<(), OdeError> {
        for _ in 0..if self.kicks == 0 { 3 } else { 1 } {
            let Mode { direction, probe, .. } = &self.stiffest;
            let shifted = moved(y, probe / self.norm(direction), direction);
            let response = moved(&self.collision_part(system, &shifted)?, -1.0, &self.kick);
            self.stiffest.rate = self.norm(&response) / self.stiffest.probe;
            if self.stiffest.rate > 0.0 {
                self.stiffest.direction = response;
            }
        }
        self.stiffest.due_t = self.mixing.t() + STIFFNESS_SPAN;
        Ok(())
    }

    fn norm(&self, values: &[f64]) -> f64 {
        let squares = values.iter().zip(&self.scales).map(|(value, scale)| (value / scale).powi(2));
        (squares.sum::<f64>() / values.len() as f64).sqrt()
    }

    /// Brings the collisions to the time `t` of the mixing.
    fn synchronise(&self, t: f64, y: &mut [f64]) {
        for (y, (kick, steady)) in y.iter_mut().zip(self.kick.iter().zip(&self.steady)) {
            *y += (t - self.collision_t) * (kick - steady);
        }
    }
}

impl Stepper<dyn SchemeSystem> for Split {
    fn step(
        &mut self,
        system: &mut (dyn SchemeSystem + 'static),
        t_end: f64,
    ) -> Result<(), OdeError> {
        let t = self.mixing.t();
        if t >= t_end {
            return Ok(());
        }
        if t >= self.due_t {
            let y = self.kicked(system, t_end - t)?;
            let control =
                StepControl::new(self.tolerances.clone()).with_max_step(self.longest_step());
            self.work += self.mixing.work();
            self.mixing = Dop853::new(t, &y, control)?;
        }
        self.mixing.set_step_size(self.proposal)?;
        self.mixing.step(&mut Forced(system, &self.steady), t_end)?;
        // The error swings within each turn. Growing slowly avoids a rejection at every peak.
        let (wanted, tried) = (self.mixing.step_size(), self.proposal);
        self.proposal = wanted.min(tried * (wanted / tried).powf(0.2)).max(0.5 * wanted);
        let mut y = std::mem::take(&mut self.y);
        y.copy_from_slice(self.mixing.y());
        self.synchronise(self.mixing.t(), &mut y);
        self.y = y;
        Ok(())
    }

    fn t(&self) -> f64 {
        self.mixing.t()
    }

    fn y(&self) -> &[f64] {
        &self.y
    }

    fn previous_t(&self) -> f64 {
        self.mixing.previous_t()
    }

    fn step_size(&self) -> f64 {
        self.proposal
    }

    fn interpolate(
        &mut self,
        system: &mut (dyn SchemeSystem + 'static),
        t: f64,
        y: &mut [f64],
    ) -> Result<(), OdeError> {
        self.mixing.interpolate(&mut Forced(system, &self.steady), t, y)?;
        self.synchronise(t, y);
        Ok(())
    }

    fn work(&self) -> WorkCounts {
        self.work + self.mixing.work()
    }
}

/// A system with a constant force in place of its collisions.
pub(super) struct Forced<'a>(pub &'a mut dyn SchemeSystem, pub &'a [f64]);

impl OdeSystem for Forced<'_> {
    fn dimension(&self) -> usize {
        self.0.dimension()
    }

    fn rhs(&mut self, t: f64, y: &[f64], dydt: &mut [f64]) -> Result<(), SystemError> {
        mixing_rates(self.0, t, y, dydt)?;
        dydt.iter_mut().zip(self.1).for_each(|(rate, force)| *rate += force);
        Ok(())
    }
}

/// The part of dy/dt that the collisions cause.
pub(super) fn collision_part(
    system: &mut dyn SchemeSystem,
    t: f64,
    y: &[f64],
    work: &mut WorkCounts,
) -> Result<Vec<f64>, OdeError> {
    let (mut whole, mut mixing) = (vec![0.0; y.len()], vec![0.0; y.len()]);
    work.rhs_evaluations += 2;
    system
        .rhs(t, y, &mut whole)
        .and_then(|()| mixing_rates(system, t, y, &mut mixing))
        .map_err(|source| OdeError::System { t, source })?;
    let part = moved(&whole, -1.0, &mixing);
    match part.iter().position(|rate| !rate.is_finite()) {
        Some(component) => Err(OdeError::NotFinite { t, h: 0.0, component }),
        None => Ok(part),
    }
}

fn mixing_rates(
    system: &mut dyn SchemeSystem,
    t: f64,
    y: &[f64],
    dydt: &mut [f64],
) -> Result<(), SystemError> {
    system.evaluator().enable_collisions(false);
    let outcome = system.rhs(t, y, dydt);
    system.evaluator().enable_collisions(true);
    outcome
}

pub(super) fn moved(y: &[f64], length: f64, rate: &[f64]) -> Vec<f64> {
    y.iter().zip(rate).map(|(y, rate)| y + length * rate).collect()
}
