//! The QKE without collisions, by exact splitting.

use super::spinors::{Batch, Planner, Turn};
use crate::evolve::Failure;
use crate::evolve::rates::{level_spread, species_sum};
use crate::flavour::Hermitian;
use crate::grid::Species;
use crate::ode::{
    DenseLu, FiniteDifferences, OdeSystem, Radau, SimplifiedNewton, StepControl, SystemError,
    Tolerances, integrate,
};
use crate::scheme::{EquationError, Equations, Evaluator, State};
use crate::simd::{MAX_LANES, with_flavours};

/// The potential is held for at most this many steps, and this much of ln x.
const BATCH_STEPS: f64 = 192.0;
const BATCH_SPAN: f64 = 0.01;
/// Where the precession is slow in truth, the span alone bounds the error.
const SLOW_BATCH_SPAN: f64 = 0.002;

/// 𝒱 turns each node by a unitary of its own. 𝒥 conserves 𝒜, so its flow is one unitary for all
/// nodes. Strang steps of the two keep every eigenvalue of ϱ, and cost O(N).
pub(in crate::evolve) struct ExactFlow {
    evaluator: Evaluator,
    measure: Vec<f64>,
    /// The most radians of the fastest rate in a step.
    angle: f64,
    /// Steps per unit of ln x. It falls slowly: a step that swung with the motion would heat it.
    density: f64,
    steps: u64,
}

impl ExactFlow {
    pub fn new(equations: &Equations, state: &State, tolerance: f64) -> Result<Self, Failure> {
        let mut measure = equations.grid().measure().to_vec();
        measure.resize(measure.len().next_multiple_of(MAX_LANES), 0.0);
        let angle = (1.5 * (tolerance / 1e-5).powf(0.2)).min(1.8);
        let evaluator = Evaluator::new(equations)?;
        let mut flow = Self { evaluator, measure, angle, density: 0.0, steps: 0 };
        flow.density = flow.needed_density(state)?;
        Ok(flow)
    }

    /// Steps per unit of ln x.
    pub fn density(&self) -> f64 {
        self.density
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Undoes what later steps did to the [density](Self::density) and the [count](Self::steps).
    pub fn recall(&mut self, memory: (f64, u64)) {
        (self.density, self.steps) = memory;
    }

    fn needed_density(&mut self, state: &State) -> Result<f64, Failure> {
        self.evaluator.update_mixing(state)?;
        let (potential, grid) = (self.evaluator.potential_mev(), self.evaluator.equations().grid());
        let field = self.evaluator.asymmetry_field_mev();
        let spread = |node| {
            let of = |species| level_spread(&(potential.get(species, node) + field));
            of(Species::Nu).max(of(Species::Nubar))
        };
        let own = (0..grid.nodes()).map(spread).fold(0.0, f64::max);
        let coupling = self.evaluator.asymmetry_coupling_mev().abs();
        // Flavour differences that ν and ν̄ share swing like a pendulum, even where 𝒜 is zero.
        let shared = level_spread(&species_sum(grid, state.rho(), 0));
        let pendulum = 2.0 * (coupling * shared * spread(grid.typical_node())).sqrt();
        let collective = (coupling * level_spread(&state.asymmetry())).hypot(pendulum);
        Ok((own + collective) / self.evaluator.hubble_mev() / self.angle)
    }

    /// The state at `goal`.
    pub fn advance(&mut self, state: &State, goal: f64) -> Result<State, Failure> {
        let fading = (-8.0 * (goal - state.ln_x())).exp();
        self.density = self.needed_density(state)?.max(fading * self.density);
        let ratio = ratio(&self.evaluator);
        let background = self.background_at(state, goal)?;
        let mut rho = state.rho().clone();
        let vectorisation = self.evaluator.equations().vectorisation();
        let mut plan = Plan {
            ratio,
            evaluator: &mut self.evaluator,
            ends: [state, &background],
            angle: self.angle,
            density: &mut self.density,
            ln_x: state.ln_x(),
            last_middle: state.ln_x(),
            step: 0.0,
            steps_left: usize::MAX,
            steps: &mut self.steps,
            outcome: Ok(()),
        };
        let (measure, planner) = (&self.measure[..], &mut plan);
        with_flavours!(rho.flavours(), F => vectorisation.run(Turn::<F> { rho: &mut rho, measure, planner }));
        plan.outcome?;
        let asymmetry = self.evaluator.equations().grid().asymmetry(&rho);
        let turned = State::from_parts(goal, background.z(), asymmetry, rho);
        Ok(turned.with_variables(background.variables().clone()))
    }

    /// `state`, with z and the terms' own variables carried to `goal`.
    fn background_at(&mut self, state: &State, goal: f64) -> Result<State, Failure> {
        let mut system = Background { evaluator: &mut self.evaluator, state };
        let (start, length) = (state.ln_x(), goal - state.ln_x());
        let y = [state.variables().values(), &[state.z()]].concat();
        if y.len() > 1 {
            // A term's variable may be stiff.
            let control = StepControl::new(Tolerances::new(1e-8, 1e-10)?).with_first_step(length);
            let stages = SimplifiedNewton::new(FiniteDifferences::new(), DenseLu::new());
            let mut radau = Radau::new(start, &y, control, stages)?;
            integrate(&mut radau, &mut system, goal)?;
            return Ok(system.state(goal, radau.y()));
        }
        let (mut slope, mut z) = (0.0, state.z());
        for (node, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
            let point = system.state(start + node * length, &[state.z() + node * length * slope]);
            system.evaluator.update_mixing(&point)?;
            slope = system.evaluator.dz_dlnx();
            z += weight / 6.0 * length * slope;
        }
        Ok(system.state(goal, &[z]))
    }
}

/// The terms' own variables and z, with ϱ held.
struct Background<'a> {
    evaluator: &'a mut Evaluator,
    state: &'a State,
}

impl Background<'_> {
    fn state(&self, ln_x: f64, y: &[f64]) -> State {
        let mut variables = self.state.variables().clone();
        variables.values_mut().copy_from_slice(&y[..y.len() - 1]);
        State::from_parts(ln_x, y[y.len() - 1], self.state.asymmetry(), self.state.rho().clone())
            .with_variables(variables)
    }
}

impl OdeSystem for Background<'_> {
    fn dimension(&self) -> usize {
        self.state.variables().values().len() + 1
    }

    fn rhs(&mut self, t: f64, y: &[f64], dydt: &mut [f64]) -> Result<(), SystemError> {
        if let Err(error) = self.evaluator.update_mixing(&self.state(t, y)) {
            return error.at_trial_point(dydt);
        }
        let (variables, z) = dydt.split_at_mut(y.len() - 1);
        variables.copy_from_slice(self.evaluator.variable_rates());
        z[0] = self.evaluator.dz_dlnx();
        Ok(())
    }
}

/// The coupling of 𝒜 over a typical potential.
fn ratio(evaluator: &Evaluator) -> f64 {
    let node = evaluator.equations().grid().typical_node();
    let potential = evaluator.potential_mev().get(Species::Nu, node).traceless();
    evaluator.asymmetry_coupling_mev() / potential.norm()
}

struct Plan<'a> {
    evaluator: &'a mut Evaluator,
    /// The state at the start, and with z and the variables of the end.
    ends: [&'a State; 2],
    angle: f64,
    density: &'a mut f64,
    ln_x: f64,
    last_middle: f64,
    ratio: f64,
    step: f64,
    /// The steps from the start of the last batch to the end.
    steps_left: usize,
    steps: &'a mut u64,
    outcome: Result<(), EquationError>,
}

impl Planner for Plan<'_> {
    fn next(&mut self, done: usize, asymmetry: Hermitian) -> Option<Batch<'_>> {
        *self.steps += done as u64;
        if done == self.steps_left {
            return None;
        }
        let [start, end] = self.ends;
        self.ln_x += done as f64 * self.step;
        let coupling = self.evaluator.asymmetry_coupling_mev().abs() / self.evaluator.hubble_mev();
        *self.density = self.density.max(coupling * level_spread(&asymmetry) / self.angle);

        let room = end.ln_x() - self.ln_x;
        let count = (room * self.density.max(1.0 / SLOW_BATCH_SPAN)).ceil().max(1.0);
        (self.step, self.steps_left) = (room / count, count as usize);
        let span = (1e-5 * *self.density).clamp(SLOW_BATCH_SPAN, BATCH_SPAN);
        let batches = (count / BATCH_STEPS).max(room / span).ceil().max(1.0);
        let steps = (count / batches).ceil();

        let middle = self.ln_x + 0.5 * steps * self.step;
        let share = (middle - start.ln_x()) / (end.ln_x() - start.ln_x());
        let point = crate::evolve::mean::weighted(middle, &[(1.0 - share, start), (share, end)]);
        if let Err(error) = self.evaluator.update_mixing(&point) {
            self.outcome = Err(error);
            return None;
        }
        // The motion depends on 𝒥/𝒱 alone, so that must not jump from one batch to the next.
        let earlier = std::mem::replace(&mut self.ratio, ratio(self.evaluator));
        let slope = (self.ratio / earlier).ln() / (middle - self.last_middle);
        let slope = if slope.is_finite() { slope.clamp(-20.0, 20.0) } else { 0.0 };
        self.last_middle = middle;
        let angle = self.step / self.evaluator.hubble_mev();
        let first = (-0.5 * (steps - 1.0) * slope * self.step).exp();
        Some(Batch {
            potential: self.evaluator.potential_mev(),
            field: self.evaluator.asymmetry_field_mev(),
            angle,
            coupling: (
                first * angle * self.evaluator.asymmetry_coupling_mev(),
                (slope * self.step).exp(),
            ),
            steps: steps as usize,
        })
    }
}
