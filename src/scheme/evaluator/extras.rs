//! Evaluates the fields, variables and backgrounds, and how they answer a small change.

use std::cell::Cell;

use super::Evaluator;
use crate::InputError;
use crate::cosmology::{BackgroundContext, Variables};
use crate::flavour::Hermitian;
use crate::grid::Spectra;
use crate::hamiltonian::HamiltonianContext;
use crate::scheme::extensions::checked_field;
use crate::scheme::{EquationError, Equations, State, VariableContext};
use crate::simd::is_within;

/// The step of central differences. 𝒜 and ϱ are at most of order one.
const STEP: f64 = 1e-6;

/// What the extensions of the equations gave at the last state.
#[derive(Debug)]
pub(super) struct Extras {
    /// False for the Standard Model, which then skips all of this.
    pub exist: bool,
    pub has_fields: bool,
    /// Whether the scheme has ever passed 𝒜 and the variables.
    pub are_given: bool,
    pub variables: Variables,
    pub variable_rates: Vec<f64>,
    pub reads_rho: bool,
    pub asymmetry: Hermitian,
    pub field_mev: Hermitian,
    pub background_energy: f64,
    pub background_heating_mev: f64,
    /// The potential without the terms that depend on ϱ, if there are any.
    bare_potential_mev: Option<Spectra>,
}

impl Extras {
    pub fn new(equations: &Equations, zeros: &Spectra) -> Result<Self, InputError> {
        let extensions = &equations.extensions;
        let (variables, zero) =
            (extensions.zeroed_variables()?, Hermitian::zeros(zeros.flavours())?);
        Ok(Self {
            exist: !extensions.backgrounds.is_empty()
                || extensions.first_beyond_the_plasma(equations.self_interacts()).is_some(),
            has_fields: equations.self_interacts() && !extensions.asymmetry_fields.is_empty(),
            are_given: false,
            variable_rates: variables.values().to_vec(),
            variables,
            reads_rho: false,
            asymmetry: zero,
            field_mev: zero,
            background_energy: 0.0,
            background_heating_mev: 0.0,
            bare_potential_mev: (!extensions.density_fields.is_empty()).then(|| zeros.clone()),
        })
    }
}

impl Evaluator {
    /// Evaluates the [asymmetry fields](crate::hamiltonian::AsymmetryField) at another 𝒜, which the
    /// own variables then see too. It serves a scheme that knows 𝒜 only once it has built ϱ.
    pub fn update_asymmetry(&mut self, asymmetry: &Hermitian) -> Result<(), EquationError> {
        if !self.extras.exist {
            return Ok(());
        }
        let flavours = self.equations.flavours();
        crate::input::check_count("flavours of 𝒜", asymmetry.flavours(), flavours..=flavours)?;
        if !is_within(asymmetry.components(), 1e3) {
            return Err(EquationError::Unphysical { quantity: "𝒜", value: asymmetry.norm() });
        }
        self.extras.asymmetry = *asymmetry;
        if self.extras.has_fields {
            self.extras.field_mev = self.field_at(asymmetry)?;
        }
        Ok(())
    }

    /// The sum of the [asymmetry fields](crate::hamiltonian::AsymmetryField). Both Hamiltonians
    /// have it at every node, beside the potential and the coupling times 𝒜.
    pub fn asymmetry_field_mev(&self) -> Hermitian {
        self.extras.field_mev
    }

    /// The own variables, as last given.
    pub fn variables(&self) -> &Variables {
        &self.extras.variables
    }

    /// The derivatives of the own variables by ln x.
    pub fn variable_rates(&self) -> &[f64] {
        &self.extras.variable_rates
    }

    /// The values of the own variables in `state`, with the initial value of any that it lacks.
    pub fn variables_of(&self, state: &State) -> Result<Vec<f64>, InputError> {
        if state.variables().names().eq(self.variables().names()) {
            return Ok(state.variables().values().to_vec());
        }
        Ok(self.equations.with_own_variables(state.clone())?.variables().values().to_vec())
    }

    /// The traceless part of all that the nodes share, at the 𝒜 last given.
    pub(crate) fn shared_mev(&self, asymmetry: &Hermitian) -> Hermitian {
        let self_interaction = asymmetry.traceless() * self.coupling_mev;
        if self.extras.has_fields {
            self_interaction + self.extras.field_mev.traceless()
        } else {
            self_interaction
        }
    }

    /// `turning` with the part of d𝒜/d ln x that the asymmetry fields cause.
    pub(in crate::scheme) fn with_field_turning(&self, turning: Hermitian) -> Hermitian {
        if !self.extras.has_fields {
            return turning;
        }
        turning + self.extras.field_mev.commutator(&self.extras.asymmetry) * self.hubble_mev.recip()
    }

    pub(in crate::scheme) fn has_extras(&self) -> bool {
        self.extras.exist
    }

    pub(in crate::scheme) fn has_asymmetry_fields(&self) -> bool {
        self.extras.has_fields
    }

    /// Whether the rate of a variable has ever asked for ϱ.
    pub(in crate::scheme) fn variables_read_rho(&self) -> bool {
        self.extras.reads_rho
    }

    /// The comoving energy that the backgrounds give to the plasma per unit of ln x.
    pub(in crate::scheme) fn background_heating(&self) -> f64 {
        if self.extras.exist { self.extras.background_heating_mev / self.hubble_mev } else { 0.0 }
    }

    /// How [`shared_mev`](Self::shared_mev) and the fields' part of d𝒜/d ln x answer a change of 𝒜.
    pub(in crate::scheme) fn shared_response(
        &self,
        change: &Hermitian,
    ) -> Result<(Hermitian, Hermitian), EquationError> {
        let push = change.traceless() * self.coupling_mev;
        if !self.extras.has_fields {
            return Ok((push, push * 0.0));
        }
        let Extras { asymmetry, field_mev, .. } = &self.extras;
        let shifted = |step: f64| self.field_at(&(*asymmetry + *change * step));
        let slope = (shifted(STEP)? - shifted(-STEP)?) * (0.5 / STEP);
        let turning = slope.commutator(asymmetry) + field_mev.commutator(change);
        Ok((push + slope.traceless(), turning * self.hubble_mev.recip()))
    }

    /// How the potential answers a `change` of `rho`, if it depends on that.
    pub(in crate::scheme) fn potential_response(
        &self,
        rho: &Spectra,
        change: &Spectra,
    ) -> Result<Option<Spectra>, EquationError> {
        if self.extras.bare_potential_mev.is_none() {
            return Ok(None);
        }
        let mut slope = rho.zeros_like();
        for step in [STEP, -STEP] {
            let (mut shifted, mut potential) = (rho.clone(), rho.zeros_like());
            shifted.add_scaled(step, change);
            self.write_density_fields(&shifted, &mut potential)?;
            slope.add_scaled(0.5 * self.slowing / step, &potential);
        }
        Ok(Some(slope))
    }

    /// Writes how the rates of the variables answer these changes of `rho`, 𝒜 and ln H.
    pub(in crate::scheme) fn variable_response(
        &self,
        rho: &Spectra,
        (change, asymmetry_change, hubble_change): (&Spectra, &Hermitian, f64),
        slopes: &mut [f64],
    ) -> Result<(), EquationError> {
        slopes.fill(0.0);
        let mut rates = slopes.to_vec();
        for step in [STEP, -STEP] {
            let shifted = self.extras.reads_rho.then(|| {
                let mut shifted = rho.clone();
                shifted.add_scaled(step, change);
                shifted
            });
            self.write_variable_rates(
                (shifted.as_ref().unwrap_or(rho), &Cell::new(false)),
                &(self.extras.asymmetry + *asymmetry_change * step),
                self.hubble_mev * (1.0 + step * hubble_change),
                &mut rates,
            )?;
            slopes.iter_mut().zip(&rates).for_each(|(slope, rate)| *slope += 0.5 * rate / step);
        }
        Ok(())
    }

    /// The half of the work that needs no ϱ.
    pub(super) fn update_extra_fields(&mut self) -> Result<(), EquationError> {
        let context = BackgroundContext::new(&self.epoch).with_variables(&self.extras.variables);
        let (mut energy, mut heating) = (0.0, 0.0);
        for background in &self.equations.extensions.backgrounds {
            energy += background.energy_density(&context)?;
            heating += background.heating_mev(&context)?;
            if !(energy + heating).is_finite() {
                return Err(self.not_finite(background.name()));
            }
        }
        (self.extras.background_energy, self.extras.background_heating_mev) = (energy, heating);
        if let Some(bare) = &mut self.extras.bare_potential_mev {
            bare.raw_mut().copy_from_slice(self.potential_mev.raw());
        }
        self.update_asymmetry(&self.extras.asymmetry.clone())
    }

    /// The half that needs ϱ and the Hubble rate.
    pub(super) fn update_extra_rates(&mut self, rho: &Spectra) -> Result<(), EquationError> {
        if self.extras.bare_potential_mev.is_some() {
            let mut potential = rho.zeros_like();
            self.write_density_fields(rho, &mut potential)?;
            self.potential_mev.clear();
            self.potential_mev.add_scaled(self.slowing, &potential);
            self.extras
                .bare_potential_mev
                .iter()
                .for_each(|bare| self.potential_mev.add_scaled(1.0, bare));
        }
        let (mut rates, has_read_rho) =
            (std::mem::take(&mut self.extras.variable_rates), Cell::new(false));
        let outcome = self.write_variable_rates(
            (rho, &has_read_rho),
            &self.extras.asymmetry,
            self.hubble_mev,
            &mut rates,
        );
        self.extras.variable_rates = rates;
        self.extras.reads_rho |= has_read_rho.get();
        outcome
    }

    fn hamiltonian_context(&self) -> HamiltonianContext<'_> {
        HamiltonianContext::new(self.equations.grid(), &self.epoch)
            .with_variables(&self.extras.variables)
    }

    fn field_at(&self, asymmetry: &Hermitian) -> Result<Hermitian, EquationError> {
        let (context, mut sum) = (self.hamiltonian_context(), *asymmetry * 0.0);
        for field in self.equations.asymmetry_fields() {
            sum += checked_field(&**field, &context, asymmetry)?;
            if !is_within(sum.components(), f64::MAX) {
                return Err(self.not_finite(field.name()));
            }
        }
        Ok(sum * self.slowing)
    }

    fn write_density_fields(
        &self,
        rho: &Spectra,
        potential: &mut Spectra,
    ) -> Result<(), EquationError> {
        for field in self.equations.density_fields() {
            field.add_potential(&self.hamiltonian_context(), rho, potential)?;
            potential.check_shape(self.equations.grid(), rho.flavours())?;
            if !is_within(potential.raw(), f64::MAX) {
                return Err(self.not_finite(field.name()));
            }
        }
        Ok(())
    }

    fn write_variable_rates(
        &self,
        (rho, has_read_rho): (&Spectra, &Cell<bool>),
        asymmetry: &Hermitian,
        hubble_mev: f64,
        rates: &mut [f64],
    ) -> Result<(), EquationError> {
        let (grid, epoch, variables) = (self.equations.grid(), &self.epoch, &self.extras.variables);
        let context =
            VariableContext { grid, epoch, variables, asymmetry, hubble_mev, rho, has_read_rho };
        let own = &self.equations.extensions.variables;
        for (variable, rate) in own.iter().zip(&mut *rates) {
            *rate = variable.rate(&context)?;
            if !rate.is_finite() {
                return Err(self.not_finite(variable.name()));
            }
        }
        if let Some(tally) = rates.get_mut(own.len()) {
            *tally = self.extras.background_heating_mev / hubble_mev;
        }
        Ok(())
    }
}
