//! Error bars, from runs that each refine one thing.

use serde::{Deserialize, Serialize};

use super::plan::{Plan, Start};
use super::recorder::Observer;
use super::{Evolution, EvolveError, Solution};
use crate::InputError;
use crate::grid::{Grid, Species, Spectra};
use crate::model::{SchemeChoice, Settings};
use crate::nucleosynthesis::Abundances;
use crate::scheme::State;

/// An error of each final observable.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Uncertainty {
    /// Of Neff.
    pub neff: f64,
    /// Of each diagonal entry of 𝒜.
    pub asymmetry: Vec<f64>,
    /// Of the [excess](Solution::number_excess) in each mass state. Version 0.1 left it empty.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub number_excess: Vec<f64>,
    /// Of the abundances, if the run has them. The nuclear rates and the neutron lifetime add errors
    /// that are not numerical, and not included.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub abundances: Option<Abundances>,
}

impl Uncertainty {
    pub(super) fn combined(&self, other: &Self, combine: fn(f64, f64) -> f64) -> Self {
        let each = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(&a, &b)| combine(a, b)).collect();
        Self {
            neff: combine(self.neff, other.neff),
            asymmetry: each(&self.asymmetry, &other.asymmetry),
            number_excess: each(&self.number_excess, &other.number_excess),
            abundances: self
                .abundances
                .zip(other.abundances)
                .map(|(a, b)| each_abundance(a, b, combine)),
        }
    }
}

/// The numerical errors of a solution, by source. `docs/accuracy.md` gives the method.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ErrorEstimate {
    /// From the spacing and the end of the grid.
    pub grid: Uncertainty,
    /// From the tolerance of the steps.
    pub tolerance: Uncertainty,
    /// From the slowing of the late stage, or from the switch to ATAO-V. For a chaotic run it is at
    /// least the [spread](Solution::spread).
    pub handover: Uncertainty,
}

impl ErrorEstimate {
    /// The plain sum of the three.
    pub fn total(&self) -> Uncertainty {
        let sum = |a, b| a + b;
        self.grid.combined(&self.tolerance, sum).combined(&self.handover, sum)
    }
}

impl Evolution<'_> {
    /// Runs it, and then three refinements that give [`Solution::errors`]. That takes about ten
    /// times as long. The observer sees all four runs, and budgets apply to each.
    ///
    /// If a refinement is stopped, the solution comes back without errors. If one fails, the
    /// solution is the error's [`partial`](EvolveError::partial).
    ///
    /// ```
    /// use nuqke::{Evolution, Settings, ThreeFlavour};
    ///
    /// let solution = Evolution::new(&ThreeFlavour::default(), &Settings::default()).run_with_errors()?;
    /// let errors = solution.errors().expect("nothing stopped it");
    /// assert!((solution.neff() - 3.043895).abs() < errors.total().neff);
    /// # Ok::<(), nuqke::EvolveError>(())
    /// ```
    pub fn run_with_errors(mut self) -> Result<Solution, EvolveError> {
        let mut solution = self.plan.run_checked(&mut self.observer)?;
        if !solution.is_complete() {
            return Ok(solution);
        }
        let mut parts = Vec::new();
        for (settings, factor) in refinements(&self.plan, &solution) {
            let Some(settings) = settings else {
                parts.push(distance(&solution, &solution, 0.0));
                continue;
            };
            match self.plan.repeated(&solution, settings, &mut self.observer)? {
                Some(finer) => parts.push(distance(&solution, &finer, factor)),
                None => return Ok(solution),
            }
        }
        if let Ok([grid, tolerance, handover]) = <[Uncertainty; 3]>::try_from(parts) {
            let handover = handover.combined(solution.spread().unwrap_or(&handover), f64::max);
            solution.0.errors = Some(ErrorEstimate { grid, tolerance, handover });
        }
        Ok(solution)
    }
}

impl<'a> Plan<'a> {
    /// The whole of `solution` again under other `settings`, or `None` if the observer stopped it.
    /// A failure carries `solution`.
    pub(super) fn repeated(
        &self,
        solution: &Solution,
        settings: Settings,
        observer: &mut Option<Observer<'a>>,
    ) -> Result<Option<Solution>, EvolveError> {
        let start = match self.start {
            Start::Model => Start::Model,
            _ => {
                let grid = settings.grid(self.model)?;
                Start::State(Box::new(regridded(
                    solution.initial().state(),
                    solution.grid(),
                    &grid,
                )?))
            }
        };
        let plan = Plan { settings: settings.with_temperatures_mev([]), start, ..self.clone() };
        match plan.run(observer) {
            Ok(repeat) => Ok(repeat.is_complete().then_some(repeat)),
            Err(EvolveError::Failed { cause, .. }) => {
                Err(EvolveError::Failed { cause, partial: Box::new(solution.clone()) })
            }
            Err(other) => Err(other),
        }
    }
}

/// The settings of the refined runs, each with the factor that turns its distance into an error.
/// A factor allows for the refined run's own error.
fn refinements(plan: &Plan<'_>, solution: &Solution) -> [(Option<Settings>, f64); 3] {
    let (settings, grid) = (solution.settings().clone().with_temperatures_mev([]), solution.grid());
    // At the end of a range, a coarser run stands in for the finer one, and overestimates.
    let wider = settings.clone().with_y_max((1.125 * grid.y_max()).min(60.0));
    let finer = wider.with_nodes(grid.nodes() * 5 / 3);
    let other_grid = match finer.grid(plan.model) {
        Ok(_) => finer,
        Err(_) => settings.clone().with_nodes(grid.nodes() * 2 / 3),
    };
    let tolerance = settings.tolerance() * if settings.tolerance() < 1e-9 { 10.0 } else { 0.1 };
    let precesses = solution.stages().iter().any(|stage| stage.scheme != "atao-v");
    let less_slowed = settings.clone().with_slowing(settings.slowing() / 10.0);
    let late = if settings.t_switch_mev() > settings.t_end_mev() {
        (precesses.then(|| less_slowed.with_t_switch_mev(0.8 * settings.t_switch_mev())), 4.0)
    } else {
        ((precesses && settings.scheme() == SchemeChoice::Auto).then_some(less_slowed), 2.0)
    };
    [(Some(other_grid), 2.5), (Some(settings.with_tolerance(tolerance)), 2.0), late]
}

fn regridded(state: &State, from: &Grid, to: &Grid) -> Result<State, InputError> {
    if from == to {
        return Ok(state.clone());
    }
    let mut rho = Spectra::zeros(to, state.rho().flavours())?;
    for species in Species::BOTH {
        for (node, &y) in to.y().iter().enumerate() {
            rho.set(species, node, &from.interpolate(state.rho(), species, y)?);
        }
    }
    Ok(State::new(to, state.t_cm_mev(), state.z(), rho)?.with_variables(state.variables().clone()))
}

pub(super) fn distance(solution: &Solution, other: &Solution, factor: f64) -> Uncertainty {
    let each = |observable: fn(&Solution) -> Vec<f64>| {
        let pairs = observable(solution).into_iter().zip(observable(other));
        let errors: Vec<f64> = pairs.map(|(a, b)| factor * (a - b).abs()).collect();
        // One entry can agree by chance.
        let floor = 0.5 * errors.iter().fold(0.0, |most, error| error.max(most));
        errors.iter().map(|error| error.max(floor)).collect()
    };
    let abundances = solution.abundances().ok().zip(other.abundances().ok());
    Uncertainty {
        neff: factor * (solution.neff() - other.neff()).abs(),
        asymmetry: each(Solution::asymmetry),
        number_excess: each(|solution| solution.number_excess(solution.last())),
        abundances: abundances.map(|(a, b)| each_abundance(a, b, |a, b| factor * (a - b).abs())),
    }
}

fn each_abundance(a: Abundances, b: Abundances, combine: impl Fn(f64, f64) -> f64) -> Abundances {
    Abundances {
        yp: combine(a.yp, b.yp),
        d_over_h: combine(a.d_over_h, b.d_over_h),
        he3_over_h: combine(a.he3_over_h, b.he3_over_h),
        li7_over_h: combine(a.li7_over_h, b.li7_over_h),
    }
}
