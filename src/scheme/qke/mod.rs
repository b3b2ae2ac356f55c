//! The quantum kinetic equations, with no averaging.

mod blocks;
mod bordered;
mod constraint;
mod gmres;
mod held;
mod stages;
mod stiffness;

use nalgebra::DMatrix;

use self::constraint::Constraint;

use super::commutators::commute;
use super::response::{CollisionResponse, begin_jacobian};
use super::system::check_length;
use super::{EquationError, Equations, Evaluator, Scheme, SchemeSystem, State, scales};
use crate::InputError;
use crate::flavour::Hermitian;
use crate::grid::Spectra;
use crate::ode::{OdeSystem, Radau, StepControl, Stepper, SystemError};

/// The full equations: dϱ/dt = −i[±𝒱 + 𝒥, ϱ] + 𝒦.
///
/// The variables are ϱ and ϱ̄, in the order of [`Spectra::flat_index`], then the components of 𝒜,
/// then z. Evolving 𝒜 beside ϱ changes no solution. It makes the Hamiltonian part of the Jacobian
/// a block for each node with a thin border, which the scheme's stiff stepper exploits.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Qke;

impl Qke {
    /// The scheme, which has no parameters.
    pub fn new() -> Self {
        Self
    }
}

impl Scheme for Qke {
    fn name(&self) -> &str {
        "qke"
    }

    fn system(
        &self,
        equations: &Equations,
        state: &State,
    ) -> Result<Box<dyn SchemeSystem>, EquationError> {
        state.validate(equations.grid(), equations.flavours())?;
        let zeros = state.rho().zeros_like();
        let evaluator = Evaluator::new(equations)?;
        Ok(Box::new(QkeSystem {
            evaluator,
            rho: zeros.clone(),
            rate: zeros,
            asymmetry_size: equations.asymmetry_size(state),
        }))
    }
}

struct QkeSystem {
    evaluator: Evaluator,
    rho: Spectra,
    rate: Spectra,
    asymmetry_size: f64,
}

/// Reads ϱ from the variables, and gives 𝒜 and z.
fn split(y: &[f64], rho: &mut Spectra) -> (Hermitian, f64) {
    rho.read_flat(y);
    let rest = &y[rho.flat_len()..];
    (Hermitian::from_fn(rho.flavours(), |c| rest[c]), rest[rest.len() - 1])
}

/// The inverse of [`split`].
fn join(rho: &Spectra, asymmetry: &Hermitian, z: f64, y: &mut [f64]) {
    rho.write_flat(y);
    let last = y.len() - 1;
    y[rho.flat_len()..last].copy_from_slice(asymmetry.components());
    y[last] = z;
}

impl QkeSystem {
    /// Writes −i[H, `rho`] per unit of ln x, for the fields last evaluated.
    fn precess(evaluator: &Evaluator, asymmetry: &Hermitian, rho: &Spectra, rate: &mut Spectra) {
        let inverse = evaluator.hubble_mev().recip();
        let shared = asymmetry.traceless() * (evaluator.asymmetry_coupling_mev() * inverse);
        let potential = Some((inverse, evaluator.potential_mev()));
        commute(evaluator.equations().vectorisation(), potential, &shared, rho, rate);
    }

    fn rates(&mut self, ln_x: f64, y: &[f64], dydt: &mut [f64]) -> Result<(), EquationError> {
        check_length(y.len(), self.dimension())?;
        check_length(dydt.len(), self.dimension())?;
        let (asymmetry, z) = split(y, &mut self.rho);
        self.evaluator.update_fields(ln_x, z)?;
        self.evaluator.update_rates(&self.rho)?;
        Self::precess(&self.evaluator, &asymmetry, &self.rho, &mut self.rate);
        if self.evaluator.has_collisions() {
            self.rate.add_scaled(1.0, self.evaluator.collisions());
        }
        join(&self.rate, &self.evaluator.asymmetry_rate(&self.rho), self.evaluator.dz_dlnx(), dydt);
        Ok(())
    }
}

impl OdeSystem for QkeSystem {
    fn dimension(&self) -> usize {
        self.rho.flat_len() + self.rho.flavours().pow(2) + 1
    }

    fn rhs(&mut self, t: f64, y: &[f64], dydt: &mut [f64]) -> Result<(), SystemError> {
        self.rates(t, y, dydt).or_else(|error| error.at_trial_point(dydt))
    }
}

impl SchemeSystem for QkeSystem {
    fn evaluator(&mut self) -> &mut Evaluator {
        &mut self.evaluator
    }

    fn pack(&mut self, state: &State) -> Result<Vec<f64>, EquationError> {
        state.validate(self.evaluator.equations().grid(), self.rho.flavours())?;
        let mut y = vec![0.0; self.dimension()];
        join(state.rho(), &state.asymmetry(), state.z(), &mut y);
        Constraint::new(self.evaluator.equations().grid(), self.rho.flavours()).enforce(&mut y);
        Ok(y)
    }

    fn unpack(&mut self, ln_x: f64, y: &[f64]) -> Result<State, EquationError> {
        check_length(y.len(), self.dimension())?;
        let (asymmetry, z) = split(y, &mut self.rho);
        Ok(State::from_parts(ln_x, z, asymmetry, self.rho.clone()))
    }

    fn error_scales(&self) -> Vec<f64> {
        scales::all(
            self.evaluator.equations().grid(),
            self.rho.flat_len(),
            self.dimension(),
            self.asymmetry_size,
        )
    }

    fn write_jacobian(
        &mut self,
        ln_x: f64,
        y: &[f64],
        jacobian: &mut DMatrix<f64>,
    ) -> Result<(), SystemError> {
        let size = self.dimension();
        let columns = begin_jacobian(size, y, jacobian, |y, rates| self.rates(ln_x, y, rates))?;
        self.evaluator.linearise_collisions(&self.rho)?;
        let evaluator = &self.evaluator;
        let mut response = CollisionResponse::new(evaluator);
        let (asymmetry, _) = split(y, &mut self.rho);
        let turning = evaluator.turning(&self.rho);
        let [mut precession, mut change] = [(); 2].map(|()| self.rho.zeros_like());
        Self::precess(evaluator, &asymmetry, &self.rho, &mut precession);

        for (variable, column) in columns.chunks_exact_mut(size).enumerate() {
            column.fill(0.0);
            column[variable] = 1.0;
            let (asymmetry_change, _) = split(column, &mut change);
            response.apply(&change);
            if variable < change.flat_len() {
                Self::precess(evaluator, &asymmetry, &change, &mut self.rate);
                self.rate.add_scaled(-response.hubble, &precession);
                self.rate.add_scaled(1.0, &response.collisions);
            } else {
                let push = asymmetry_change.traceless()
                    * (evaluator.asymmetry_coupling_mev() / evaluator.hubble_mev());
                commute(
                    evaluator.equations().vectorisation(),
                    None,
                    &push,
                    &self.rho,
                    &mut self.rate,
                );
            }
            join(
                &self.rate,
                &response.asymmetry_rate(&change, turning),
                response.dz_dlnx(),
                column,
            );
        }
        Ok(())
    }

    fn stiff_stepper(
        &self,
        ln_x: f64,
        y: &[f64],
        control: StepControl,
    ) -> Result<Box<dyn Stepper<dyn SchemeSystem>>, InputError> {
        check_length(y.len(), self.dimension())?;
        let stages = stages::QkeStages::new(&self.evaluator, y.len());
        Ok(Box::new(Radau::new(ln_x, y, control, stages)?))
    }
}
