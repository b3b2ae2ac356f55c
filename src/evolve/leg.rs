//! A stretch of a run under one scheme and one integrator.

use std::ops::ControlFlow;

use super::policy::Slowing;
use super::window::Window;
use super::{
    Check, Ending, Failure, Integrator, Method, PhaseAverage, Position, Recorder, Stats, Step,
};
use crate::grid::Grid;
use crate::scheme::{Doubt, State, Validity};

/// A check comes this often in ln x, and at least every so many steps.
const CHECK_SPAN: f64 = 0.01;
pub(super) const CHECK_STEPS: u64 = 200;

/// What a leg does after a check.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// Go on, and tell the recorders of these doubts.
    Continue(Vec<Doubt>),
    /// End at the check before. A doubt shows only once some harm is done.
    Retreat,
    /// End here.
    Relieve,
}

type Judge = Box<dyn FnMut(&State, Validity) -> Result<Verdict, Failure>>;

/// A stretch of a run under one scheme, as a [`Policy`](super::Policy) hands it out.
///
/// It steps, shows each step to the recorders, and about every 1% of Tcm has its judge check the
/// scheme's [`Validity`].
#[must_use]
pub struct Leg {
    scheme: String,
    integrator: Box<dyn Integrator>,
    end: f64,
    judge: Judge,
    /// The centre and the half-width of the average at a switch, and the grid of its states.
    average: Option<(f64, f64, Grid)>,
    mean: Option<PhaseAverage>,
    fade: (f64, f64),
    /// Whether its motion may be chaotic, if it has to be split exactly.
    pub(super) is_fragile: bool,
    pub(super) slowing: Option<Slowing>,
    /// What the policy spent on planning it.
    pub(super) planning: Stats,
    steps: u64,
}

impl Leg {
    /// Runs `integrator`, which must start at the run's position, up to `end_ln_x`. Every doubt is
    /// passed on to the recorders.
    pub fn new(scheme: &str, integrator: impl Integrator + 'static, end_ln_x: f64) -> Self {
        Self::boxed(scheme, Box::new(integrator), end_ln_x)
    }

    /// The same, for a policy that chooses among integrators.
    pub fn boxed(scheme: &str, integrator: Box<dyn Integrator>, end_ln_x: f64) -> Self {
        Self {
            scheme: scheme.to_owned(),
            integrator,
            end: end_ln_x,
            judge: Box::new(|_, validity| Ok(Verdict::Continue(validity.doubts()))),
            average: None,
            mean: None,
            fade: (f64::INFINITY, f64::INFINITY),
            is_fragile: false,
            slowing: None,
            planning: Stats::default(),
            steps: 0,
        }
    }

    /// The name of its scheme.
    pub fn scheme(&self) -> &str {
        &self.scheme
    }

    /// Where it ends, unless its judge ends it sooner.
    pub fn end_ln_x(&self) -> f64 {
        self.end
    }

    /// Ends it at `ln_x` at the latest.
    pub fn ending_by(self, ln_x: f64) -> Self {
        Self { end: self.end.min(ln_x), ..self }
    }

    /// Lets `judge` decide at every check, the one at its start included.
    pub fn judged_by(
        self,
        judge: impl FnMut(&State, Validity) -> Result<Verdict, Failure> + 'static,
    ) -> Self {
        Self { judge: Box::new(judge), ..self }
    }

    /// Gathers the smooth average of the states on `grid` within `half_width` of `ln_x`, together
    /// with earlier legs that did so. The leg that reaches `ln_x` runs on to the end of that stretch,
    /// and then ends at `ln_x` with the average.
    pub fn averaging_about(self, ln_x: f64, half_width: f64, grid: &Grid) -> Self {
        Self { average: Some((ln_x, half_width, grid.clone())), ..self.ending_by(ln_x) }
    }

    /// Declares that the phase is not physical, so that snapshots hold `mean`.
    pub fn slowed(self, mean: PhaseAverage) -> Self {
        Self { mean: Some(mean), ..self }
    }

    /// Lets the states that recorders see in a [slowed](Self::slowed) leg go over smoothly into their
    /// mean, between these values of ln x. After that, steps need not trace the turns.
    pub fn fading(self, start_ln_x: f64, end_ln_x: f64) -> Self {
        Self { fade: (start_ln_x, end_ln_x), ..self }
    }

    /// Runs it, and moves `position` to where it ends. After a failure too, `position` is a point
    /// that the recorders have reached, and from which a run can go on.
    pub fn run(
        mut self,
        position: &mut Position,
        recorders: &mut [&mut dyn Recorder],
    ) -> Result<(), Failure> {
        (position.slowing, position.scheme) = (self.slowing, Some(self.scheme.clone()));
        let outcome = self.advance(position, recorders);
        position.stats = position.stats.plus(self.planning).plus(self.integrator.work());
        position.ending = *outcome.as_ref().unwrap_or(&Ending::Stopped);
        outcome.map(drop)
    }

    fn advance(
        &mut self,
        position: &mut Position,
        recorders: &mut [&mut dyn Recorder],
    ) -> Result<Ending, Failure> {
        let mut window = self.open_window(position);
        let mut span = self.integrator.pace().step();
        let mut state = position.state.clone();
        loop {
            let (doubts, is_relieved) = match (self.judge)(&state, self.integrator.validity(span)?)?
            {
                Verdict::Continue(doubts) => (doubts, false),
                Verdict::Relieve => (Vec::new(), true),
                Verdict::Retreat => {
                    recorders.iter_mut().for_each(|recorder| recorder.go_back());
                    return Ok(Ending::Retreated);
                }
            };
            self.move_to(position, state, &window);
            let check = Check { state: &position.state, scheme: &self.scheme, doubts: &doubts };
            if tell(recorders, |recorder| recorder.check(&check))?.is_break() {
                return Ok(Ending::Stopped);
            }
            let from = self.integrator.ln_x();
            if let Some(window) = window.take_if(|window| from >= window.centre) {
                let outcome = self.finish_window(window, position, recorders);
                recorders.iter_mut().for_each(|recorder| recorder.go_back());
                return outcome;
            }
            if from >= self.end || is_relieved {
                return Ok(if is_relieved { Ending::Relieved } else { Ending::Arrived });
            }
            let stepped = self.step_to_next_check(&mut window, position, recorders);
            // A faulty term may refuse the last point too. The last checked one then stands.
            state = match self.integrator.state_at(self.integrator.ln_x()) {
                Ok(state) => state,
                Err(failure) => {
                    recorders.iter_mut().for_each(|recorder| recorder.go_back());
                    return Err(stepped.err().unwrap_or(failure));
                }
            };
            if !matches!(stepped, Ok(ControlFlow::Continue(()))) {
                self.move_to(position, state, &window);
                return stepped.map(|_| Ending::Stopped);
            }
            span = (self.integrator.ln_x() - from).max(self.integrator.pace().step());
        }
    }

    fn move_to(&self, position: &mut Position, state: State, window: &Option<Window>) {
        (position.state, position.pace) = (state, self.integrator.pace());
        position.window.clone_from(window);
        position.mean.clone_from(&self.mean);
        position.may_be_chaotic |= position.pace.method() == Method::Exact && self.is_fragile;
    }

    /// The average that is under way, or a new one.
    fn open_window(&self, position: &Position) -> Option<Window> {
        let (&(centre, widest, _), now) = (self.average.as_ref()?, position.state.ln_x());
        let under_way =
            |window: &Window| (window.centre - centre).abs() < 1e-12 && window.start() < now;
        // A run that starts close to the switch averages over as much as it has.
        let half_width = widest.min(centre - now);
        let fresh =
            || (half_width > 1e-6).then(|| Window::new(centre, half_width, &position.state));
        position.window.clone().filter(under_way).or_else(fresh)
    }

    fn step_to_next_check(
        &mut self,
        window: &mut Option<Window>,
        position: &Position,
        recorders: &mut [&mut dyn Recorder],
    ) -> Result<ControlFlow<()>, Failure> {
        let due = self.end.min(self.integrator.ln_x() + CHECK_SPAN);
        let last_step = self.steps + CHECK_STEPS;
        while self.integrator.ln_x() < due && self.steps < last_step {
            if self.step(window.as_mut(), self.end, position, recorders)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }

    fn finish_window(
        &mut self,
        mut window: Window,
        position: &mut Position,
        recorders: &mut [&mut dyn Recorder],
    ) -> Result<Ending, Failure> {
        let end = window.end();
        while self.integrator.ln_x() < end {
            if self.step(Some(&mut window), end, position, recorders)?.is_break() {
                return Ok(Ending::Stopped);
            }
        }
        if let Some((_, _, grid)) = &self.average {
            (position.state, position.window) = (window.average(grid, &position.state), None);
        }
        Ok(Ending::Arrived)
    }

    fn step(
        &mut self,
        window: Option<&mut Window>,
        goal: f64,
        position: &Position,
        recorders: &mut [&mut dyn Recorder],
    ) -> Result<ControlFlow<()>, Failure> {
        let from = self.integrator.ln_x();
        self.integrator
            .step(window.as_ref().map_or(goal, |window| window.next_goal(from, goal)))?;
        let steps = self.integrator.work().solver.steps.max(self.steps + 1);
        let mut step = Step {
            span: (from, self.integrator.ln_x()),
            count: steps - std::mem::replace(&mut self.steps, steps),
            integrator: &mut *self.integrator,
            mean: self.mean.as_ref(),
            fade: self.fade,
            checked: Check { state: &position.state, scheme: &self.scheme, doubts: &[] },
        };
        if let Some(window) = window.filter(|window| from >= window.start()) {
            window.add_step(step.span, |ln_x| step.state_at(ln_x))?;
        }
        tell(recorders, |recorder| recorder.step(&mut step))
    }
}

/// Every recorder hears, even if an earlier one objects, so that they all stay at one point.
fn tell(
    recorders: &mut [&mut dyn Recorder],
    mut news: impl FnMut(&mut dyn Recorder) -> Result<ControlFlow<()>, Failure>,
) -> Result<ControlFlow<()>, Failure> {
    let mut outcome = Ok(ControlFlow::Continue(()));
    for recorder in recorders {
        let answer = news(&mut **recorder);
        if matches!(outcome, Ok(ControlFlow::Continue(()))) {
            outcome = answer;
        }
    }
    outcome
}
