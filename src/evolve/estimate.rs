//! Error bars, from runs that each refine one thing.

use serde::{Deserialize, Serialize};

use super::evolution::{Plan, Start};
use super::{Evolution, EvolveError, Solution};
use crate::InputError;
use crate::grid::{Grid, Species, Spectra};
use crate::model::Settings;
use crate::scheme::State;

/// An error of the final Neff, and of each final asymmetry.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Uncertainty {
    /// Of Neff.
    pub neff: f64,
    /// Of each diagonal entry of 𝒜.
    pub asymmetry: Vec<f64>,
}

/// The numerical errors of a solution, by source. `docs/accuracy.md` gives the method.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ErrorEstimate {
    /// From the spacing and the end of the grid.
    pub grid: Uncertainty,
    /// From the tolerance of the steps.
    pub tolerance: Uncertainty,
    /// From the switch to ATAO-V. It is zero for a run that has none.
    pub handover: Uncertainty,
}

impl ErrorEstimate {
    /// The plain sum of the three.
    pub fn total(&self) -> Uncertainty {
        let parts = self.grid.asymmetry.iter().zip(&self.tolerance.asymmetry);
        Uncertainty {
            neff: self.grid.neff + self.tolerance.neff + self.handover.neff,
            asymmetry: parts.zip(&self.handover.asymmetry).map(|((a, b), c)| a + b + c).collect(),
        }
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
        let mut solution = self.plan.run(&mut self.observer)?;
        if !solution.is_complete() {
            return Ok(solution);
        }
        let mut parts = Vec::new();
        for (plan, factor) in refinements(&self.plan, &solution)? {
            let finer = match plan.map(|plan| plan.run(&mut self.observer)).transpose() {
                Ok(Some(finer)) if !finer.is_complete() => return Ok(solution),
                Ok(finer) => finer,
                Err(EvolveError::Failed { cause, .. }) => {
                    return Err(EvolveError::Failed { cause, partial: Box::new(solution) });
                }
                Err(other) => return Err(other),
            };
            parts.push(distance(&solution, finer.as_ref().unwrap_or(&solution), factor));
        }
        if let Ok([grid, tolerance, handover]) = <[Uncertainty; 3]>::try_from(parts) {
            solution.0.errors = Some(ErrorEstimate { grid, tolerance, handover });
        }
        Ok(solution)
    }
}

/// The refined runs, each with the factor that turns its distance into an error. A factor allows
/// for the refined run's own error.
fn refinements<'a>(
    plan: &Plan<'a>,
    solution: &Solution,
) -> Result<[(Option<Plan<'a>>, f64); 3], InputError> {
    let (settings, grid) = (solution.settings().clone().with_temperatures_mev([]), solution.grid());
    let with = |settings: Settings| -> Result<Plan<'a>, InputError> {
        let start = match plan.start {
            Start::Model => Start::Model,
            _ => Start::State(regridded(
                solution.initial().state(),
                grid,
                &settings.grid(plan.model)?,
            )?),
        };
        let mut refined = plan.clone();
        (refined.settings, refined.start) = (settings, start);
        Ok(refined)
    };
    // At the end of a range, a coarser run stands in for the finer one, and overestimates.
    let wider = settings.clone().with_y_max((1.125 * grid.y_max()).min(60.0));
    let finer = wider.with_nodes(grid.nodes() * 5 / 3);
    let other_grid = match finer.grid(plan.model) {
        Ok(_) => finer,
        Err(_) => settings.clone().with_nodes(grid.nodes() * 2 / 3),
    };
    let tolerance = settings.tolerance() * if settings.tolerance() < 1e-9 { 10.0 } else { 0.1 };
    let switches = settings.t_switch_mev() > settings.t_end_mev()
        && solution.stages().iter().any(|stage| stage.scheme != "atao-v");
    let later = settings.clone().with_t_switch_mev(0.8 * settings.t_switch_mev());
    Ok([
        (Some(with(other_grid)?), 2.5),
        (Some(with(settings.clone().with_tolerance(tolerance))?), 2.0),
        (switches.then(|| with(later)).transpose()?, 4.0),
    ])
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
    State::new(to, state.t_cm_mev(), state.z(), rho)
}

fn distance(solution: &Solution, other: &Solution, factor: f64) -> Uncertainty {
    let pairs = solution.asymmetry().into_iter().zip(other.asymmetry());
    let errors: Vec<f64> = pairs.map(|(a, b)| factor * (a - b).abs()).collect();
    // One entry can agree by chance.
    let floor = 0.5 * errors.iter().fold(0.0, |most, error| error.max(most));
    Uncertainty {
        neff: factor * (solution.neff() - other.neff()).abs(),
        asymmetry: errors.iter().map(|error| error.max(floor)).collect(),
    }
}
