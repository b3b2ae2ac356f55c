//! Adds an averaging scheme: one that keeps only the populations of the mass states.
//!
//! With no asymmetry that suffices for Neff, since the plasma heats the neutrinos mostly after the
//! vacuum term has come to dominate. The full equations give 3.0440 ± 0.0002 (Bennett et al. 2021,
//! JCAP 04, 073).

use nuqke::flavour::{Eigenbasis, Hermitian};
use nuqke::grid::{Species, Spectra};
use nuqke::ode::{OdeSystem, SystemError};
use nuqke::scheme::{EquationError, Equations, Evaluator, Scheme, SchemeSystem, State};
use nuqke::{Evolution, Settings, ThreeFlavour};

struct MassAveraging {
    masses: Eigenbasis,
}

impl Scheme for MassAveraging {
    fn name(&self) -> &str {
        "mass averaging"
    }

    fn system(
        &self,
        equations: &Equations,
        state: &State,
    ) -> Result<Box<dyn SchemeSystem>, EquationError> {
        Ok(Box::new(Populations {
            projectors: self.masses.projectors().to_vec(),
            rho: state.rho().clone(),
            evaluator: Evaluator::new(equations)?,
        }))
    }
}

/// The variables are z, and then the populations at each node, which ν and ν̄ share.
struct Populations {
    projectors: Vec<Hermitian>,
    rho: Spectra,
    evaluator: Evaluator,
}

impl Populations {
    /// Tr(Pᵢ X) for each node and mass state.
    fn project<'a>(&'a self, spectra: &'a Spectra) -> impl Iterator<Item = f64> + 'a {
        let matrices = (0..spectra.nodes()).map(|node| spectra.get(Species::Nu, node));
        matrices.flat_map(|matrix| self.projectors.iter().map(move |level| level.dot(&matrix)))
    }

    /// ϱ = ϱ̄ = Σ nᵢ Pᵢ.
    fn rebuild(&mut self, populations: &[f64]) {
        self.rho.clear();
        for (node, at_node) in populations.chunks(self.projectors.len()).enumerate() {
            for (&level, &population) in self.projectors.iter().zip(at_node) {
                for species in Species::BOTH {
                    self.rho.add_at(species, node, &(level * population));
                }
            }
        }
    }

    fn evaluate(&mut self, ln_x: f64, y: &[f64]) -> Result<(), EquationError> {
        self.rebuild(&y[1..]);
        self.evaluator.update_fields(ln_x, y[0])?;
        self.evaluator.update_rates(&self.rho)
    }
}

impl OdeSystem for Populations {
    fn dimension(&self) -> usize {
        1 + self.projectors.len() * self.rho.nodes()
    }

    fn rhs(&mut self, ln_x: f64, y: &[f64], dydt: &mut [f64]) -> Result<(), SystemError> {
        if let Err(error) = self.evaluate(ln_x, y) {
            return error.at_trial_point(dydt);
        }
        dydt[0] = self.evaluator.dz_dlnx();
        let rates = self.project(self.evaluator.collisions());
        dydt[1..].iter_mut().zip(rates).for_each(|(slot, rate)| *slot = rate);
        Ok(())
    }
}

impl SchemeSystem for Populations {
    fn evaluator(&mut self) -> &mut Evaluator {
        &mut self.evaluator
    }

    fn pack(&mut self, state: &State) -> Result<Vec<f64>, EquationError> {
        Ok([state.z()].into_iter().chain(self.project(state.rho())).collect())
    }

    fn unpack(&mut self, ln_x: f64, y: &[f64]) -> Result<State, EquationError> {
        self.rebuild(&y[1..]);
        let no_asymmetry = Hermitian::zeros(self.projectors.len())?;
        Ok(State::from_parts(ln_x, y[0], no_asymmetry, self.rho.clone()))
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = ThreeFlavour::default();
    let scheme = MassAveraging { masses: model.mixing().mass_squared_ev2().eigenbasis() };
    // By default ATAO-V would take over near the end.
    let settings = Settings::default().with_t_switch_mev(0.0);
    let solution = Evolution::new(&model, &settings).with_scheme(scheme).run()?;

    println!("Neff = {:.5} by {}", solution.neff(), solution.stages()[0].scheme);
    assert_eq!(solution.stages().len(), 1);
    assert!((solution.neff() - 3.0440).abs() < 2e-4);
    Ok(())
}
