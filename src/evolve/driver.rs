//! The loop of a run: legs, steps, snapshots and checks.

use std::ops::ControlFlow;
use std::time::Instant;

use super::audit::Audit;
use super::integrator::Integrator;
use super::schedule::Leg;
use super::solution::Record;
use super::window::Window;
use super::{Failure, Progress, Snapshot, Stage, Warning, WarningCause};
use crate::scheme::{Atao, Doubt, Evaluator, Scheme, State, ln_x_at, t_cm_mev_at};

/// The checks and the observer run this often in ln x, and at least every so many steps.
const CHECK_SPAN: f64 = 0.01;
const CHECK_STEPS: u64 = 200;

type Watcher<'a> = &'a mut dyn FnMut(&Progress<'_>) -> ControlFlow<()>;

/// Why the steps under one scheme ended.
enum Outcome {
    Arrived,
    InDoubt,
    Stopped,
}

pub(super) struct Driver<'a> {
    pub record: Record,
    /// The latest state that a solution may end on.
    pub state: State,
    /// For snapshots, apart from the one that the steps use.
    pub evaluator: Evaluator,
    pub audit: Audit,
    /// The temperatures still to be reached, hottest last.
    pub pending_mev: Vec<f64>,
    pub observer: Option<Watcher<'a>>,
    pub started: Instant,
    pub steps: u64,
}

impl Driver<'_> {
    /// Runs to the end, and says whether it got there or the observer stopped it.
    pub fn run(&mut self, legs: &[Leg]) -> Result<bool, Failure> {
        let end = self.end();
        for leg in legs {
            let unfinished_window = leg.ends_at_switch && self.record.window.is_some();
            let now = self.state.ln_x();
            if now >= end || now > leg.end || (now == leg.end && !unfinished_window) {
                continue;
            }
            if matches!(self.run_leg(leg)?, Outcome::Stopped) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn end(&self) -> f64 {
        ln_x_at(self.record.settings.t_end_mev())
    }

    fn run_leg(&mut self, leg: &Leg) -> Result<Outcome, Failure> {
        // A continued run goes on with the scheme that it had climbed to.
        let running = self.record.stages.last().map(|stage| stage.scheme.as_str());
        let mut rung = leg.ladder.iter().position(|s| Some(s.name()) == running).unwrap_or(0);
        loop {
            let (scheme, can_climb) = (&leg.ladder[rung], rung + 1 < leg.ladder.len());
            let system = scheme.system(self.evaluator.equations(), &self.state)?;
            let (tolerance, step) = (self.record.settings.tolerance(), self.record.next_step);
            let mut integrator = Integrator::new(system, &self.state, tolerance, step)?;
            if !(can_climb && !self.doubts(leg, &mut integrator, step)?.is_empty()) {
                self.begin_stage(leg, scheme.name());
                let outcome = self.advance(leg, &mut integrator, can_climb);
                self.record.stats.solver += integrator.work();
                self.record.stats.collision_evaluations += integrator.collision_evaluations();
                self.record.next_step = integrator.next_step().max(1e-9);
                if !matches!(outcome, Ok(Outcome::InDoubt)) {
                    return outcome;
                }
            }
            rung += 1;
        }
    }

    fn begin_stage(&mut self, leg: &Leg, scheme: &str) {
        if self.record.stages.last().is_none_or(|stage| stage.scheme != scheme) {
            let t_start_mev = self.state.t_cm_mev();
            self.record.stages.push(Stage { scheme: scheme.to_owned(), t_start_mev });
        }
        let kept = self.record.window.take().filter(|window| window.centre == leg.end);
        // A run that starts close to the switch averages over as much as it has.
        let half_width = self.record.settings.switch_width().min(leg.end - self.state.ln_x());
        let wanted = leg.ends_at_switch && scheme != Atao::V.name() && half_width > 1e-6;
        let fresh = || wanted.then(|| Window::new(leg.end, half_width, self.state.rho()));
        self.record.window =
            kept.filter(|window| window.start() < self.state.ln_x()).or_else(fresh);
    }

    fn advance(
        &mut self,
        leg: &Leg,
        integrator: &mut Integrator,
        can_climb: bool,
    ) -> Result<Outcome, Failure> {
        let goal = leg.end.min(self.end());
        let mut window = self.record.window.clone();
        let mut checked = (integrator.ln_x(), self.steps);
        while integrator.ln_x() < goal {
            let stepped = self.step(integrator, &mut window, goal);
            let ln_x = integrator.ln_x();
            let due = ln_x - checked.0 >= CHECK_SPAN || self.steps - checked.1 >= CHECK_STEPS;
            if stepped.is_ok() {
                self.take_snapshots(integrator)?;
            }
            if !(due || ln_x == goal || stepped.is_err()) {
                continue;
            }
            // A faulty term may refuse the last point too. The last checked one then stands.
            match integrator.state_at(ln_x) {
                Ok(state) => (self.state, self.record.window) = (state, window.clone()),
                Err(failure) => return Err(stepped.err().unwrap_or(failure)),
            }
            stepped?;
            let doubts =
                self.doubts(leg, integrator, (ln_x - checked.0).max(integrator.next_step()))?;
            checked = (ln_x, self.steps);
            if can_climb && !doubts.is_empty() {
                return Ok(Outcome::InDoubt);
            }
            self.check(doubts)?;
            if self.observe().is_break() {
                return Ok(Outcome::Stopped);
            }
        }
        match window {
            Some(window) if goal < self.end() => self.finish_window(integrator, window),
            _ => Ok(Outcome::Arrived),
        }
    }

    /// Runs on past the switch, and goes back to it with the average.
    fn finish_window(
        &mut self,
        integrator: &mut Integrator,
        window: Window,
    ) -> Result<Outcome, Failure> {
        let (end, mut window) = (window.end(), Some(window));
        while integrator.ln_x() < end {
            self.step(integrator, &mut window, end)?;
            if self.steps.is_multiple_of(CHECK_STEPS) && self.observe().is_break() {
                return Ok(Outcome::Stopped);
            }
        }
        if let Some(window) = window {
            (self.state, self.record.window) = (window.average(&self.record.grid), None);
        }
        Ok(Outcome::Arrived)
    }

    fn step(
        &mut self,
        integrator: &mut Integrator,
        window: &mut Option<Window>,
        goal: f64,
    ) -> Result<(), Failure> {
        let settings = &self.record.settings;
        if self.steps >= settings.max_steps() {
            return Err(Failure::StepBudget(settings.max_steps()));
        }
        let elapsed = |limit: &f64| self.started.elapsed().as_secs_f64() > *limit;
        if let Some(limit) = settings.max_seconds().filter(elapsed) {
            return Err(Failure::TimeBudget(limit));
        }
        self.steps += 1;
        let from = integrator.ln_x();
        match window {
            None => integrator.step(goal, f64::INFINITY),
            Some(window) if from < window.start() => {
                integrator.step(goal.min(window.start()), f64::INFINITY)
            }
            Some(window) => {
                integrator.step(goal, window.longest_step())?;
                window.add_step((from, integrator.ln_x()), |ln_x| integrator.state_at(ln_x))
            }
        }
    }

    fn take_snapshots(&mut self, integrator: &mut Integrator) -> Result<(), Failure> {
        while let Some(t_cm_mev) = self.pending_mev.pop_if(|t| ln_x_at(*t) <= integrator.ln_x()) {
            let state = integrator.state_at(ln_x_at(t_cm_mev))?;
            self.record.history.push(Snapshot::new(&mut self.evaluator, state)?.labelled(t_cm_mev));
        }
        Ok(())
    }

    fn doubts(
        &self,
        leg: &Leg,
        integrator: &mut Integrator,
        span: f64,
    ) -> Result<Vec<Doubt>, Failure> {
        let t_cm_mev = t_cm_mev_at(integrator.ln_x());
        let mut doubts = integrator.doubts(span)?;
        doubts.retain(|&doubt| !leg.excuses(doubt, t_cm_mev));
        Ok(doubts)
    }

    /// Audits the state, and turns what is amiss and `doubts` into warnings.
    fn check(&mut self, doubts: Vec<Doubt>) -> Result<(), Failure> {
        let Record { settings, drift, warnings, stages, .. } = &mut self.record;
        let equations = self.evaluator.equations();
        let amiss = self.audit.check(equations, &self.state, settings.tolerance(), drift)?;
        for cause in doubts.into_iter().map(WarningCause::Averaging).chain(amiss) {
            if warnings.iter().all(|warning| warning.cause != cause) {
                let scheme = stages.last().map(|stage| stage.scheme.clone()).unwrap_or_default();
                warnings.push(Warning { t_cm_mev: self.state.t_cm_mev(), scheme, cause });
            }
        }
        Ok(())
    }

    fn observe(&mut self) -> ControlFlow<()> {
        let (start, end) = (self.record.initial.state().ln_x(), self.end());
        let Some(observer) = &mut self.observer else { return ControlFlow::Continue(()) };
        observer(&Progress {
            state: &self.state,
            scheme: self.record.stages.last().map_or("", |stage| &stage.scheme),
            fraction: (self.state.ln_x() - start) / (end - start),
            steps: self.steps,
        })
    }
}
