//! Steps of half the mixing, all of the collisions, and the other half of the mixing.

use super::split::{Forced, collision_part, moved};
use super::stepped::tolerances;
use super::{ExactFlow, Integrator, Method, Pace, scatter};
use crate::evolve::{Failure, Stats, mean};
use crate::input::check_range;
use crate::ode::{Dop853, StepControl, Stepper, Tolerances, WorkCounts};
use crate::scheme::{Equations, Qke, Scheme, SchemeSystem, State, Validity};

/// Interpolation within a step this long holds z to 2·10⁻⁶.
const LONGEST_STEP: f64 = 0.06;
/// A step takes at most this many steps of the exact flow, or of DOP853, so that a run can stop.
const MOST_EXACT_STEPS: f64 = 4096.0;
const MOST_EXPLICIT_STEPS: f64 = 200.0;
/// This many steps of the exact flow cost as much as one of another method, and count as one.
pub(super) const EXACT_STEPS_PER_STEP: u64 = 256;
/// A kick that would weaken itself by more than this takes a second evaluation, at its middle.
const WEAK_KICK: f64 = 2e-3;

/// Strang splitting of the mixing from the collisions, for collisions that are not stiff.
///
/// The length of a step follows from the collision rate, which [`Rates`](crate::evolve::Rates)
/// measures, and from the tolerance. Kicks sample the precession at scattered phases.
pub struct Strang {
    system: Box<dyn SchemeSystem>,
    mixing: Mixing,
    tolerance: f64,
    collision_rate: f64,
    is_smooth: bool,
    ln_x: f64,
    y: Vec<f64>,
    /// The times and the variables at the start of the last step, and at its middle.
    earlier: [(f64, Vec<f64>); 2],
    kicks: u64,
    work: WorkCounts,
}

enum Mixing {
    Explicit { tolerances: Tolerances, step: f64 },
    Exact(Box<ExactFlow>),
}

impl Strang {
    /// DOP853 follows the mixing of `system`. `collision_rate` is per unit of ln x.
    pub fn explicit(
        system: Box<dyn SchemeSystem>,
        state: &State,
        tolerance: f64,
        collision_rate: f64,
    ) -> Result<Self, Failure> {
        let mixing = Mixing::Explicit { tolerances: tolerances(&*system, tolerance)?, step: 1e-3 };
        Self::new(system, mixing, state, tolerance, collision_rate)
    }

    /// The QKE, with the mixing as exact flows of 𝒱 and 𝒥 in turn.
    ///
    /// It takes a step of O(N) for each radian or so of the fastest rate, and keeps the shape of
    /// the motion but not its phase. A field that depends on the neutrinos in another way than 𝒥
    /// does is held between kicks, so it must be [weak](crate::evolve::Rates::is_splittable).
    pub fn exact(
        equations: &Equations,
        state: &State,
        tolerance: f64,
        collision_rate: f64,
    ) -> Result<Self, Failure> {
        let system = Qke::new().system(equations, state)?;
        let mixing = Mixing::Exact(Box::new(ExactFlow::new(equations, state, tolerance)?));
        Self::new(system, mixing, state, tolerance, collision_rate)
    }

    fn new(
        mut system: Box<dyn SchemeSystem>,
        mixing: Mixing,
        state: &State,
        tolerance: f64,
        collision_rate: f64,
    ) -> Result<Self, Failure> {
        check_range("tolerance", tolerance, 1e-12..=1e-2)?;
        check_range("collision_rate", collision_rate, 0.0..=1e30)?;
        let (ln_x, y) = (state.ln_x(), system.pack(state)?);
        Ok(Self {
            system,
            mixing,
            tolerance,
            collision_rate,
            is_smooth: false,
            earlier: [(ln_x, y.clone()), (ln_x, y.clone())],
            ln_x,
            y,
            kicks: 0,
            work: WorkCounts::default(),
        })
    }

    /// Declares that the collisions do not depend on the phase of the precession, as after a
    /// [`PhaseAverage`](crate::evolve::PhaseAverage). Kicks are then few and regular, and a state
    /// within a step is interpolated, so that only its mean over the phase has a meaning.
    #[must_use]
    pub fn with_smooth_collisions(self) -> Self {
        Self { is_smooth: true, ..self }
    }

    /// The mean interval between kicks.
    pub(super) fn interval(&self) -> f64 {
        let (rate, looseness) = (self.collision_rate, (self.tolerance / 1e-5).powf(0.3));
        // The error of smooth kicks is that of the midpoint rule. That of others is the noise of
        // sampling the phase, whose variance grows as rate² × interval.
        let for_accuracy = if self.is_smooth {
            0.025 * rate.powf(-0.25).min(2.0 / rate).min(2.4)
        } else {
            1.5e-3 * (3.0 / rate).powf(0.5).min(6.0 / rate).min(8.0)
        };
        // The stiffest mode is about ten times as fast as the typical one.
        (for_accuracy * looseness).min(0.06 / rate).min(LONGEST_STEP)
    }

    /// What a unit of ln x costs, in steps of other methods.
    pub(super) fn cost(&self) -> f64 {
        let mixing = match &self.mixing {
            Mixing::Explicit { step, .. } => step.recip(),
            Mixing::Exact(flow) => flow.density() / EXACT_STEPS_PER_STEP as f64,
        };
        mixing + self.interval().recip()
    }

    fn next_step(&self) -> f64 {
        let affordable = match &self.mixing {
            Mixing::Explicit { step, .. } => MOST_EXPLICIT_STEPS * step,
            Mixing::Exact(flow) => MOST_EXACT_STEPS / flow.density(),
        };
        self.interval().min(affordable) * if self.is_smooth { 1.0 } else { scatter(self.kicks) }
    }

    fn mix(&mut self, y: &[f64], (from, to): (f64, f64)) -> Result<Vec<f64>, Failure> {
        match &mut self.mixing {
            Mixing::Exact(flow) => {
                let turned = flow.advance(&self.system.unpack(from, y)?, to)?;
                Ok(self.system.pack(&turned)?)
            }
            Mixing::Explicit { tolerances, step } => {
                let control = StepControl::new(tolerances.clone()).with_first_step(*step);
                let mut stepper = Dop853::new(from, y, control)?;
                while stepper.t() < to {
                    // Equal steps leave no sliver before the kick.
                    let room = to - stepper.t();
                    let count = (room / stepper.step_size()).ceil();
                    let goal = if count > 1.0 { stepper.t() + room / count } else { to };
                    stepper.step(&mut Forced(&mut *self.system, &[]), goal)?;
                }
                *step = stepper.step_size();
                self.work += stepper.work();
                let mut end = stepper.y().to_vec();
                self.system.restore_invariants(to, y, &mut end)?;
                Ok(end)
            }
        }
    }

    fn kicked(&mut self, ln_x: f64, y: &[f64], length: f64) -> Result<Vec<f64>, Failure> {
        if !self.system.evaluator().has_collisions() {
            return Ok(y.to_vec());
        }
        let mut rate = collision_part(&mut *self.system, ln_x, y, &mut self.work)?;
        if self.collision_rate * length > WEAK_KICK {
            let middle = moved(y, 0.5 * length, &rate);
            rate = collision_part(&mut *self.system, ln_x, &middle, &mut self.work)?;
        }
        Ok(moved(y, length, &rate))
    }

    /// The variables at the middle and at the end of one step.
    fn stepped(&mut self, y: &[f64], from: f64, to: f64) -> Result<[Vec<f64>; 2], Failure> {
        let middle = 0.5 * (from + to);
        let before = self.mix(y, (from, middle))?;
        let after = self.kicked(middle, &before, to - from)?;
        let halfway = before.iter().zip(&after).map(|(a, b)| 0.5 * (a + b)).collect();
        Ok([halfway, self.mix(&after, (middle, to))?])
    }

    /// The parabola through the start, the middle and the end of the last step.
    fn interpolated(&mut self, ln_x: f64) -> Result<State, Failure> {
        let [(from, first), (middle, second)] = &self.earlier;
        let s = (ln_x - from) / (self.ln_x - from);
        let first = self.system.unpack(*from, first)?;
        let second = self.system.unpack(*middle, second)?;
        let third = self.system.unpack(self.ln_x, &self.y)?;
        let weights = [(1.0 - s) * (1.0 - 2.0 * s), 4.0 * s * (1.0 - s), s * (2.0 * s - 1.0)];
        let terms = [(weights[0], &first), (weights[1], &second), (weights[2], &third)];
        Ok(mean::weighted(ln_x, &terms))
    }
}

impl Integrator for Strang {
    fn ln_x(&self) -> f64 {
        self.ln_x
    }

    fn step(&mut self, goal: f64) -> Result<(), Failure> {
        let (from, room) = (self.ln_x, goal - self.ln_x);
        if room <= 0.0 {
            return Ok(());
        }
        let count = (room / self.next_step()).ceil();
        let to = if count > 1.0 { from + room / count } else { goal };
        let [halfway, end] = self.stepped(&self.y.clone(), from, to)?;
        self.earlier = [(from, std::mem::replace(&mut self.y, end)), (0.5 * (from + to), halfway)];
        self.ln_x = to;
        self.kicks += 1;
        Ok(())
    }

    fn state_at(&mut self, ln_x: f64) -> Result<State, Failure> {
        let (from, start) = self.earlier[0].clone();
        check_range("ln x within the last step", ln_x, from..=self.ln_x)?;
        if ln_x == self.ln_x || ln_x == from {
            return Ok(self.system.unpack(ln_x, if ln_x == from { &start } else { &self.y })?);
        }
        if self.is_smooth {
            return self.interpolated(ln_x);
        }
        // A shorter step from the same start, which must leave no trace in later ones.
        let (work, kept) = (self.work, self.mixing.memory());
        let outcome = self.stepped(&start, from, ln_x);
        self.work = work;
        self.mixing.recall(kept);
        Ok(self.system.unpack(ln_x, &outcome?[1])?)
    }

    fn validity(&mut self, span: f64) -> Result<Validity, Failure> {
        Ok(self.system.validity(self.ln_x, &self.y, span)?)
    }

    fn pace(&self) -> Pace {
        match self.mixing {
            Mixing::Explicit { step, .. } => Pace::new(Method::Split, step),
            Mixing::Exact(_) => Pace::new(Method::Exact, self.next_step()),
        }
    }

    fn work(&mut self) -> Stats {
        let mut solver = self.work;
        if let Mixing::Exact(flow) = &self.mixing {
            solver.steps += self.kicks + flow.steps() / EXACT_STEPS_PER_STEP;
        }
        Stats::of(solver, self.system.evaluator().collision_evaluations())
    }
}

impl Mixing {
    /// All that one step passes on to the next.
    fn memory(&self) -> (f64, u64) {
        match self {
            Self::Explicit { step, .. } => (*step, 0),
            Self::Exact(flow) => (flow.density(), flow.steps()),
        }
    }

    fn recall(&mut self, memory: (f64, u64)) {
        match self {
            Self::Explicit { step, .. } => *step = memory.0,
            Self::Exact(flow) => flow.recall(memory),
        }
    }
}
