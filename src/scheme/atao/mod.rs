//! The adiabatic transfer of averaged oscillations.

mod doubts;
mod invariants;
mod jacobian;
mod levels;
mod precession;

use nalgebra::DMatrix;

use super::system::check_length;
use super::{
    Doubt, EquationError, Equations, Evaluator, Scheme, SchemeSystem, State, Validity, scales,
};
use crate::flavour::Hermitian;
use crate::grid::{Species, Spectra};
use crate::ode::{OdeSystem, SystemError};
use levels::{Field, Levels};
use precession::Precession;

/// Equal masses leave a plane without a basis once the leptons are gone. This keeps the last one.
const TIE_BREAK: f64 = 1e-9;

/// The schemes that keep ϱ diagonal in the eigenbasis of a fast Hamiltonian.
///
/// The variables are the populations nᵢ = Tr(Pᵢ ϱ), by species, level and node; then the components
/// of 𝒜, if the basis depends on it; then any [own variables](super::Variable); then z.
/// Collisions move the populations at the rate Tr(Pᵢ 𝒦).
/// Where ϱ = ϱ̄ and the equations keep it so, ATAO-V has the populations of the neutrinos alone.
/// From a state whose 𝒜 is a multiple of the identity to 10⁻⁴, every variant is ATAO-V.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Atao {
    /// ATAO-V: about the vacuum and lepton terms, with self-interaction ignored.
    V,
    /// ATAO-J: about the self-interaction alone.
    J,
    /// ATAO-(J±V): about the whole Hamiltonian of each species.
    JV,
}

impl Atao {
    /// Whether 𝒜 is a multiple of the identity to 10⁻⁴, so that every variant is ATAO-V.
    pub fn finds_no_basis_in(state: &State) -> bool {
        state.asymmetry().traceless().norm() < 1e-4 * state.asymmetry().norm()
    }
}

impl Scheme for Atao {
    fn name(&self) -> &str {
        match self {
            Self::V => "atao-v",
            Self::J => "atao-j",
            Self::JV => "atao-jv",
        }
    }

    fn system(
        &self,
        equations: &Equations,
        state: &State,
    ) -> Result<Box<dyn SchemeSystem>, EquationError> {
        state.validate(equations.grid(), equations.flavours())?;
        let mut evaluator = Evaluator::new(equations)?;
        equations.extensions.refuse_density_fields()?;
        evaluator.update_mixing(state)?;
        let field = state.rho().map(|_, _, _| evaluator.asymmetry_field_mev());
        let patterns = [evaluator.potential_mev(), state.rho(), &field];
        let levels = Levels::new(&patterns, equations.vectorisation());
        // With no asymmetry there is no 𝒥, and every variant is ATAO-V.
        let symmetric = equations.is_charge_symmetric() && state.rho().is_symmetric();
        // Nor does equal ξ give a basis: its direction would be the noise of the steps.
        let is_flavour_blind = Self::finds_no_basis_in(state);
        let has_large_field = !symmetric && doubts::field_ratio(&evaluator, &levels) > 1.0;
        if has_large_field && *self == Self::V {
            let names: Vec<_> = equations.asymmetry_fields().iter().map(|f| f.name()).collect();
            let cause = "it depends on 𝒜, and is not small beside 𝒱";
            return Err(EquationError::Unsupported { term: names.join(" + "), cause });
        }
        Ok(Box::new(AtaoSystem {
            variant: if symmetric
                || (is_flavour_blind && !has_large_field)
                || !equations.self_interacts()
            {
                Self::V
            } else {
                *self
            },
            species: &Species::BOTH[..if symmetric { 1 } else { 2 }],
            evaluator,
            populations: levels.empty_rows(),
            rates: levels.empty_rows(),
            factors: levels.empty_rows(),
            levels,
            rho: state.rho().zeros_like(),
            asymmetry_size: equations.asymmetry_size(state),
            packed: None,
        }))
    }
}

struct AtaoSystem {
    variant: Atao,
    /// The species that have variables.
    species: &'static [Species],
    evaluator: Evaluator,
    levels: Levels,
    /// Padded rows, as [`Levels`] lays them out.
    populations: Vec<f64>,
    rates: Vec<f64>,
    /// Work space for [`Precession`].
    factors: Vec<f64>,
    rho: Spectra,
    asymmetry_size: f64,
    /// The state last packed, until the next check: averaging may have hidden what speaks against it.
    packed: Option<State>,
}

impl AtaoSystem {
    fn population_count(&self) -> usize {
        self.species.len() * self.rho.flavours() * self.rho.nodes()
    }

    fn asymmetry_count(&self) -> usize {
        if self.variant == Atao::V { 0 } else { self.rho.flavours().pow(2) }
    }

    /// The variable 𝒜, or zero if there is none.
    fn asymmetry_in(&self, y: &[f64]) -> Hermitian {
        let components = &y[self.population_count()..][..self.asymmetry_count()];
        Hermitian::from_fn(self.rho.flavours(), |c| components.get(c).copied().unwrap_or(0.0))
    }

    /// Where the own variables lie, before z.
    fn variable_range(&self) -> std::ops::Range<usize> {
        let first = self.population_count() + self.asymmetry_count();
        first..first + self.evaluator.variable_rates().len()
    }

    fn find_levels(
        &mut self,
        ln_x: f64,
        z: f64,
        asymmetry: Hermitian,
        variables: &[f64],
    ) -> Result<(), EquationError> {
        self.evaluator.update_fields_with(ln_x, z, &asymmetry, variables)?;
        let self_interaction = self.evaluator.shared_mev(&asymmetry);
        let (weight, shared, tie_break) = match self.variant {
            Atao::V => (1.0, asymmetry * 0.0, TIE_BREAK),
            Atao::J => (0.0, self_interaction, 0.0),
            Atao::JV => (1.0, self_interaction, 0.0),
        };
        let potential = self.evaluator.potential_mev();
        self.levels.diagonalise(Field { potential, weight, shared, tie_break });
        Ok(())
    }

    fn read_populations(&mut self, y: &[f64]) {
        let variables = y[..self.population_count()].chunks_exact(self.rho.nodes());
        for (row, values) in self.populations.chunks_exact_mut(self.rho.stride()).zip(variables) {
            row[..values.len()].copy_from_slice(values);
        }
    }

    /// Sets the levels, the populations and ϱ from the variables.
    fn load(&mut self, ln_x: f64, y: &[f64]) -> Result<(), EquationError> {
        check_length(y.len(), self.dimension())?;
        self.find_levels(ln_x, y[y.len() - 1], self.asymmetry_in(y), &y[self.variable_range()])?;
        self.read_populations(y);
        self.levels.compose(&self.populations, &mut self.rho);
        if self.species.len() == 1 {
            mirror(&mut self.rho);
        } else if self.variant == Atao::V && self.evaluator.has_extras() {
            let asymmetry = self.evaluator.equations().grid().asymmetry(&self.rho);
            self.evaluator.update_asymmetry(&asymmetry)?;
        }
        Ok(())
    }

    /// Writes padded rows, 𝒜, the own variables and z, or their rates, in the order of the variables.
    fn gather(
        &self,
        rows: &[f64],
        asymmetry: impl FnOnce() -> Hermitian,
        (variables, z): (&[f64], f64),
        y: &mut [f64],
    ) {
        let (populations, rest) = y.split_at_mut(self.population_count());
        let by_level = populations.chunks_exact_mut(self.rho.nodes());
        for (values, row) in by_level.zip(rows.chunks_exact(self.rho.stride())) {
            values.copy_from_slice(&row[..values.len()]);
        }
        let count = self.asymmetry_count();
        if count > 0 {
            rest[..count].copy_from_slice(asymmetry().components());
        }
        rest[count..][..variables.len()].copy_from_slice(variables);
        rest[count + variables.len()] = z;
    }

    /// The rates without collisions in closed form, where there is one. Says whether there was.
    fn precess(&mut self, ln_x: f64, y: &[f64], dydt: &mut [f64]) -> Result<bool, EquationError> {
        let three_levels_mix = self.rho.flavours() == 3 && self.levels.coupled.len() == 3;
        if self.variant != Atao::JV
            || !three_levels_mix
            || self.evaluator.has_collisions()
            || self.evaluator.variables_read_rho()
        {
            return Ok(false);
        }
        check_length(y.len(), self.dimension())?;
        check_length(dydt.len(), self.dimension())?;
        let (asymmetry, variables) = (self.asymmetry_in(y), self.variable_range());
        self.evaluator.update_fields_with(
            ln_x,
            y[y.len() - 1],
            &asymmetry,
            &y[variables.clone()],
        )?;
        self.read_populations(y);
        let evaluator = &self.evaluator;
        let precession = Precession {
            potential: evaluator.potential_mev(),
            shared: evaluator.shared_mev(&asymmetry),
            populations: &self.populations,
            measure: evaluator.measure(),
            factors: &mut self.factors,
        };
        let Some(turning_mev) = evaluator.equations().vectorisation().run(precession) else {
            return Ok(false);
        };
        let outcome = self.evaluator.update_hubble_from_populations(&self.populations, &self.rho);
        if self.evaluator.variables_read_rho() {
            return Ok(false);
        }
        outcome?;
        let (populations, rest) = dydt.split_at_mut(self.population_count());
        populations.fill(0.0);
        let turning =
            self.evaluator.with_field_turning(turning_mev * self.evaluator.hubble_mev().recip());
        rest[..9].copy_from_slice(turning.components());
        dydt[variables.end] = self.evaluator.dz_dlnx_with(0.0);
        dydt[variables].copy_from_slice(self.evaluator.variable_rates());
        Ok(true)
    }

    fn rates(&mut self, ln_x: f64, y: &[f64], dydt: &mut [f64]) -> Result<(), EquationError> {
        check_length(dydt.len(), self.dimension())?;
        self.load(ln_x, y)?;
        self.evaluator.update_rates(&self.rho)?;
        if self.evaluator.has_collisions() {
            self.levels.project(self.evaluator.collisions(), &mut self.rates);
        } else {
            self.rates.fill(0.0);
        }
        let asymmetry_rate = || self.evaluator.asymmetry_rate(&self.rho);
        let others = (self.evaluator.variable_rates(), self.evaluator.dz_dlnx());
        self.gather(&self.rates, asymmetry_rate, others, dydt);
        Ok(())
    }
}

/// Copies the neutrinos to the antineutrinos.
fn mirror(spectra: &mut Spectra) {
    let half = spectra.raw().len() / 2;
    spectra.raw_mut().copy_within(..half, half);
}

impl OdeSystem for AtaoSystem {
    fn dimension(&self) -> usize {
        self.variable_range().end + 1
    }

    fn rhs(&mut self, t: f64, y: &[f64], dydt: &mut [f64]) -> Result<(), SystemError> {
        let outcome = match self.precess(t, y, dydt) {
            Ok(false) => self.rates(t, y, dydt),
            closed_form => closed_form.map(drop),
        };
        outcome.or_else(|error| error.at_trial_point(dydt))
    }
}

impl SchemeSystem for AtaoSystem {
    fn evaluator(&mut self) -> &mut Evaluator {
        &mut self.evaluator
    }

    fn pack(&mut self, state: &State) -> Result<Vec<f64>, EquationError> {
        state.validate(self.evaluator.equations().grid(), self.rho.flavours())?;
        let variables = self.evaluator.variables_of(state)?;
        self.find_levels(state.ln_x(), state.z(), state.asymmetry(), &variables)?;
        self.levels.project(state.rho(), &mut self.rates);
        self.packed = Some(state.clone());
        let mut y = vec![0.0; self.dimension()];
        self.gather(&self.rates, || state.asymmetry(), (&variables, state.z()), &mut y);
        Ok(y)
    }

    fn unpack(&mut self, ln_x: f64, y: &[f64]) -> Result<State, EquationError> {
        self.load(ln_x, y)?;
        let asymmetry = match self.variant {
            Atao::V => self.evaluator.equations().grid().asymmetry(&self.rho),
            Atao::J | Atao::JV => self.asymmetry_in(y),
        };
        let state = State::from_parts(ln_x, y[y.len() - 1], asymmetry, self.rho.clone());
        Ok(state.with_variables(self.evaluator.variables().clone()))
    }

    fn error_scales(&self) -> Vec<f64> {
        let equations = self.evaluator.equations();
        scales::all(equations, self.population_count(), self.dimension(), self.asymmetry_size)
    }

    fn write_jacobian(
        &mut self,
        ln_x: f64,
        y: &[f64],
        jacobian: &mut DMatrix<f64>,
    ) -> Result<(), SystemError> {
        Ok(self.differentiate(ln_x, y, jacobian)?)
    }

    fn restore_invariants(
        &mut self,
        ln_x: f64,
        earlier: &[f64],
        y: &mut [f64],
    ) -> Result<(), EquationError> {
        self.restore_eigenvalues(ln_x, earlier, y)
    }

    fn doubts(&mut self, ln_x: f64, y: &[f64], span: f64) -> Result<Vec<Doubt>, EquationError> {
        Ok(self.validity(ln_x, y, span)?.doubts())
    }

    fn validity(&mut self, ln_x: f64, y: &[f64], span: f64) -> Result<Validity, EquationError> {
        self.find_validity(ln_x, y, span)
    }
}
