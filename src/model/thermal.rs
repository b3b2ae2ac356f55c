//! Initial spectra of Fermi–Dirac form.

use serde::{Deserialize, Serialize};

use crate::InputError;
use crate::cosmology::constants::ELECTRON_MASS_MEV;
use crate::grid::{Species, Spectra, fermi_dirac};
use crate::input::check_range;
use crate::scheme::{Equations, State};

/// A chemical potential and a temperature for each flavour of each species.
///
/// Each spectrum starts as 1/(exp((y − ξ)/(r z)) + 1). Here ξ = μ/Tcm, from −2 to 2, and r is the
/// temperature over the plasma's, from 0.5 to 1.5. Unless they are set, r is 1 and antineutrinos
/// have the opposite ξ.
///
/// ```
/// use nuqke::grid::Species;
/// use nuqke::model::{ThermalStart, ThreeFlavour};
///
/// let start = ThermalStart::new(&[0.1, 0.0, 0.0]).with_temperature_ratios(Species::Nu, &[1.0, 1.1, 1.0]);
/// assert_eq!(start.xi(Species::Nubar), [-0.1, 0.0, 0.0]);
/// let model = ThreeFlavour::default().with_start(start);
/// ```
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ThermalStart {
    xi: Vec<f64>,
    xi_nubar: Vec<f64>,
    temperature_ratio_nu: Vec<f64>,
    temperature_ratio_nubar: Vec<f64>,
}

impl ThermalStart {
    /// Equilibrium with the plasma, at one ξ for each flavour.
    pub fn new(xi: &[f64]) -> Self {
        Self {
            xi: xi.to_vec(),
            xi_nubar: xi.iter().map(|xi| 0.0 - xi).collect(),
            temperature_ratio_nu: vec![1.0; xi.len()],
            temperature_ratio_nubar: vec![1.0; xi.len()],
        }
    }

    /// Sets the chemical potentials of the antineutrinos, with their own sign.
    #[must_use]
    pub fn with_xi_nubar(self, xi_nubar: &[f64]) -> Self {
        Self { xi_nubar: xi_nubar.to_vec(), ..self }
    }

    /// Sets each flavour's temperature over the plasma's.
    #[must_use]
    pub fn with_temperature_ratios(self, species: Species, ratios: &[f64]) -> Self {
        match species {
            Species::Nu => Self { temperature_ratio_nu: ratios.to_vec(), ..self },
            Species::Nubar => Self { temperature_ratio_nubar: ratios.to_vec(), ..self },
        }
    }

    /// The chemical potentials over Tcm.
    pub fn xi(&self, species: Species) -> &[f64] {
        [&self.xi, &self.xi_nubar][species as usize]
    }

    /// The temperatures over the plasma's.
    pub fn temperature_ratios(&self, species: Species) -> &[f64] {
        [&self.temperature_ratio_nu, &self.temperature_ratio_nubar][species as usize]
    }

    pub(super) fn validate(&self, flavours: usize) -> Result<(), InputError> {
        let lists = [
            ("xi", &self.xi, -2.0..=2.0),
            ("xi_nubar", &self.xi_nubar, -2.0..=2.0),
            ("temperature_ratio_nu", &self.temperature_ratio_nu, 0.5..=1.5),
            ("temperature_ratio_nubar", &self.temperature_ratio_nubar, 0.5..=1.5),
        ];
        for (name, values, range) in lists {
            if values.len() != flavours {
                let cause = format!("the model has {flavours} flavours");
                let count = format!("{} values", values.len());
                return Err(InputError::inconsistent(name, count, cause, "give one for each"));
            }
            values.iter().try_for_each(|&value| check_range(name, value, range.clone()))?;
        }
        Ok(())
    }

    /// It rises in eighths, so that the points of a scan share a few grids.
    pub(super) fn grid_stretch(&self) -> f64 {
        let largest =
            |lists: [&Vec<f64>; 2]| lists.into_iter().flatten().fold(0.0, |m, v| v.abs().max(m));
        let ratio = largest([&self.temperature_ratio_nu, &self.temperature_ratio_nubar]).max(1.0);
        let shift = (largest([&self.xi, &self.xi_nubar]) - 0.25).max(0.0);
        (8.0 * (ratio + shift / 6.0)).ceil() / 8.0
    }

    pub(super) fn state(&self, equations: &Equations, t_cm_mev: f64) -> Result<State, InputError> {
        let (grid, flavours) = (equations.grid(), equations.flavours());
        self.validate(flavours)?;
        check_range("t_start_mev", t_cm_mev, super::settings::START_MEV)?;
        let mut all_three = self.xi.clone();
        all_three.resize(3, 0.0);
        let z = equations.plasma().initial_z(ELECTRON_MASS_MEV / t_cm_mev, &all_three)?;
        let mut rho = Spectra::zeros(grid, flavours)?;
        for species in Species::BOTH {
            let parameters = self.xi(species).iter().zip(self.temperature_ratios(species));
            for (a, (xi, ratio)) in parameters.enumerate() {
                let row = rho.component_mut(species, a * (flavours + 1));
                for (value, y) in row.iter_mut().zip(grid.y()) {
                    *value = fermi_dirac((y - xi) / (ratio * z));
                }
            }
        }
        State::new(grid, t_cm_mev, z, rho)
    }
}
