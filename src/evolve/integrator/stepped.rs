//! Steps one scheme with whichever method is cheaper.

use super::split::Split;
use super::{Integrator, Method, Pace};
use crate::InputError;
use crate::evolve::{Failure, Stats};
use crate::input::check_range;
use crate::ode::{Dop853, StepControl, Stepper, Tolerances, WorkCounts};
use crate::scheme::{SchemeSystem, State, Validity};

/// Short enough for the monitors to see every level crossing.
const LONGEST_STEP: f64 = 0.2;
/// Radau's error estimate is of order 3 and its steps of order 5, so it overstates the error.
const IMPLICIT_SLACK: f64 = 20.0;
const TRIAL_STEPS: usize = 6;
/// The other method is tried again once the work since its last trial is this many times that.
/// Rarer trials leave Radau on a precession for longer, and it damps what it follows.
const WORK_PER_TRIAL: f64 = 15.0;
/// The other method takes over if its cost is below this share of the present one's.
const GAIN: f64 = 0.7;

type AnyStepper = Box<dyn Stepper<dyn SchemeSystem>>;

/// Steps any scheme, by [`Method::Implicit`] or [`Method::Split`], whichever is cheaper.
///
/// Which method is cheaper changes several times in a run, and cannot be told from the rates: it
/// depends on which oscillations are excited. So the other method is tried now and then, for a few
/// steps that are thrown away. Costs come from work counts, so the choice is repeatable.
pub struct Stepped {
    system: Box<dyn SchemeSystem>,
    stepper: AnyStepper,
    method: Method,
    tolerance: f64,
    scales: Vec<f64>,
    tolerances: Tolerances,
    implicit: Tolerances,
    prices: Prices,
    /// The work of earlier steppers and of trials.
    retired: WorkCounts,
    /// The cost and the progress of the steps since the last trial, with older steps fading.
    recent: (f64, f64),
    cost_to_trial: f64,
}

impl Stepped {
    /// Starts from `state`. Each variable may err in a step by `tolerance` times its
    /// [scale](SchemeSystem::error_scales).
    pub fn new(
        mut system: Box<dyn SchemeSystem>,
        state: &State,
        tolerance: f64,
        pace: Pace,
    ) -> Result<Self, Failure> {
        let y = system.pack(state)?;
        let implicit = tolerances(&*system, tolerance * IMPLICIT_SLACK)?;
        let prices = Prices::new(state, system.evaluator().has_collisions());
        let mut stepped = Self {
            stepper: system.stiff_stepper(state.ln_x(), &y, control(&implicit, pace.step()))?,
            method: Method::Implicit,
            tolerance,
            scales: system.error_scales().iter().map(|scale| scale * tolerance).collect(),
            tolerances: tolerances(&*system, tolerance)?,
            system,
            implicit,
            cost_to_trial: 200.0 * (prices.rhs + prices.collision),
            prices,
            retired: WorkCounts::default(),
            recent: (0.0, 0.0),
        };
        if pace.method() != Method::Implicit {
            stepped.stepper = stepped.stepper_for(Method::Split, pace.step())?;
            stepped.method = Method::Split;
            // A trial of the implicit method begins with a Jacobian.
            stepped.cost_to_trial = WORK_PER_TRIAL * 4.0 * stepped.prices.jacobian;
        }
        Ok(stepped)
    }

    /// Keeps to the method that it began with.
    #[must_use]
    pub fn without_trials(self) -> Self {
        Self { cost_to_trial: f64::INFINITY, ..self }
    }

    fn stepper_for(&mut self, method: Method, first_step: f64) -> Result<AnyStepper, InputError> {
        let (t, y) = (self.stepper.t(), self.stepper.y());
        let tolerances = if method == Method::Implicit { &self.implicit } else { &self.tolerances };
        let control = control(tolerances, first_step);
        Ok(match method {
            Method::Implicit => self.system.stiff_stepper(t, y, control)?,
            _ if !self.system.evaluator().has_collisions() => Box::new(Dop853::new(t, y, control)?),
            _ => {
                let errors = (&self.tolerances, &self.scales[..]);
                Box::new(Split::new(t, y, errors, self.tolerance, first_step)?)
            }
        })
    }

    fn try_other_method(&mut self, towards: f64) -> Result<(), Failure> {
        let step = self.stepper.step_size();
        let (other, first_step) = match self.method {
            Method::Implicit => (Method::Split, step),
            // Long enough to damp an oscillation that no longer matters.
            _ => (Method::Implicit, 20.0 * step),
        };
        let mut trial = self.stepper_for(other, first_step)?;
        let (mut total, mut later) = (0.0, (0.0, 0.0));
        let present = self.recent.0 / self.recent.1;
        for count in 0..TRIAL_STEPS {
            // A trial that fails has only lost; the present method will meet any real fault.
            let Ok((cost, progress)) = self.prices.of_step(&mut trial, &mut *self.system, towards)
            else {
                later = (1.0, 0.0);
                break;
            };
            total += cost;
            // The first steps pay for the start, and have not settled.
            if count >= 2 {
                later = (later.0 + cost, later.1 + progress);
                if later.0 > 4.0 * present * later.1 {
                    break;
                }
            }
        }
        self.retired += trial.work();
        self.cost_to_trial = WORK_PER_TRIAL * total.max(20.0 * self.prices.rhs);
        if later.0 < GAIN * present * later.1 {
            let first_step = if other == Method::Split { trial.step_size() } else { first_step };
            let adopted = self.stepper_for(other, first_step)?;
            self.retired += std::mem::replace(&mut self.stepper, adopted).work();
            (self.method, self.recent) = (other, later);
        }
        Ok(())
    }
}

impl Integrator for Stepped {
    fn ln_x(&self) -> f64 {
        self.stepper.t()
    }

    fn step(&mut self, goal: f64) -> Result<(), Failure> {
        if self.cost_to_trial <= 0.0 {
            self.try_other_method(goal)?;
        }
        let (cost, progress) = self.prices.of_step(&mut self.stepper, &mut *self.system, goal)?;
        self.recent = (0.95 * self.recent.0 + cost, 0.95 * self.recent.1 + progress);
        self.cost_to_trial -= cost;
        Ok(())
    }

    fn state_at(&mut self, ln_x: f64) -> Result<State, Failure> {
        let mut y = self.stepper.y().to_vec();
        if ln_x != self.ln_x() {
            self.stepper.interpolate(&mut *self.system, ln_x, &mut y)?;
        }
        Ok(self.system.unpack(ln_x, &y)?)
    }

    fn validity(&mut self, span: f64) -> Result<Validity, Failure> {
        Ok(self.system.validity(
            self.stepper.t(),
            self.stepper.y(),
            span.min(0.5 * LONGEST_STEP),
        )?)
    }

    fn pace(&self) -> Pace {
        Pace::new(self.method, self.stepper.step_size())
    }

    fn work(&mut self) -> Stats {
        let solver = self.retired + self.stepper.work();
        Stats::of(solver, self.system.evaluator().collision_evaluations())
    }
}

/// Absolute ones, as the system scales them.
pub(super) fn tolerances(
    system: &dyn SchemeSystem,
    tolerance: f64,
) -> Result<Tolerances, InputError> {
    check_range("tolerance", tolerance, 1e-12..=1e-1)?;
    let absolute: Vec<f64> = system.error_scales().iter().map(|scale| scale * tolerance).collect();
    Tolerances::by_component(vec![0.0; absolute.len()], absolute)
}

fn control(tolerances: &Tolerances, first_step: f64) -> StepControl {
    StepControl::new(tolerances.clone()).with_first_step(first_step).with_max_step(LONGEST_STEP)
}

/// Rough costs of each kind of work, in nanoseconds. Only their ratios matter.
struct Prices {
    rhs: f64,
    collision: f64,
    iteration: f64,
    factorisation: f64,
    jacobian: f64,
}

impl Prices {
    fn new(state: &State, has_collisions: bool) -> Self {
        let (nodes, flavours) = (state.rho().nodes() as f64, state.rho().flavours() as f64);
        let (components, populations) = (2.0 * nodes * flavours.powi(2), 2.0 * nodes * flavours);
        let collisional = f64::from(has_collisions);
        Self {
            rhs: 8.0 * components,
            collision: 5.0 * nodes * components * collisional,
            iteration: 1.5 * populations.powi(2),
            factorisation: (20.0 + 0.1 * populations) * populations.powi(2),
            jacobian: (2.0 + 8.0 * collisional) * components.powi(2),
        }
    }

    /// Takes a step, and gives its cost and its length.
    fn of_step(
        &self,
        stepper: &mut AnyStepper,
        system: &mut (dyn SchemeSystem + 'static),
        towards: f64,
    ) -> Result<(f64, f64), Failure> {
        let (before, start) = (stepper.work(), stepper.t());
        let collisions_before = system.evaluator().collision_evaluations();
        stepper.step(system, towards)?;
        let after = stepper.work();
        let counts = [
            (self.rhs, after.rhs_evaluations - before.rhs_evaluations),
            (self.collision, system.evaluator().collision_evaluations() - collisions_before),
            (self.iteration, after.newton_iterations - before.newton_iterations),
            (self.factorisation, after.factorisations - before.factorisations),
            (self.jacobian, after.jacobian_evaluations - before.jacobian_evaluations),
        ];
        Ok((counts.iter().map(|&(price, count)| price * count as f64).sum(), stepper.t() - start))
    }
}
