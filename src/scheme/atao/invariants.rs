//! The eigenvalues of 𝒜, which the mixing of ATAO-(J±V) conserves and explicit steps do not.
//!
//! Each ϱ commutes with 𝒥 ± 𝒱, so the mixing changes 𝒜 by a commutator with 𝒜 itself. Thousands of
//! steps would yet change the amplitude of the precession by a percent, and a swap by several.

use nalgebra::{DMatrix, DVector};

use super::{Atao, AtaoSystem};
use crate::flavour::Hermitian;
use crate::grid::Species;
use crate::ode::OdeSystem;
use crate::scheme::EquationError;
use crate::scheme::system::check_length;

/// Collisions change the eigenvalues as they do the populations, while 𝒱 is below this share of
/// every gap of 𝒥.
const ALIGNED: f64 = 1e-2;
/// A precession whose angle has a square well below this is left alone. It has little to lose, and
/// its amplitude hardly shows in the eigenvalues.
const NARROW_CONE: f64 = 1e-2;

impl AtaoSystem {
    /// Steps keep the part of 𝒜 along 𝒱, so only the part that turns about it is changed.
    pub(super) fn restore_eigenvalues(
        &mut self,
        ln_x: f64,
        earlier: &[f64],
        y: &mut [f64],
    ) -> Result<(), EquationError> {
        check_length(earlier.len(), self.dimension())?;
        check_length(y.len(), self.dimension())?;
        let (flavours, first) = (self.rho.flavours(), self.population_count());
        let all_mix = 2 * self.levels.coupled.len() == flavours * (flavours - 1);
        if self.variant != Atao::JV || !all_mix || self.evaluator.has_asymmetry_fields() {
            return Ok(());
        }
        let asymmetry = self.asymmetry_in(y);
        let variables = &y[self.variable_range()];
        self.evaluator.update_fields_with(ln_x, y[y.len() - 1], &asymmetry, variables)?;
        let node = self.evaluator.equations().grid().typical_node();
        let potential = self.evaluator.potential_mev().get(Species::Nu, node);
        let now = asymmetry.eigenbasis();
        let gap = now.narrowest_gap();
        let is_aligned =
            potential.traceless().norm() < ALIGNED * gap * self.evaluator.asymmetry_coupling_mev();
        if !is_aligned && earlier[..first] != y[..first] {
            return Ok(());
        }

        let before = self.asymmetry_in(earlier).eigenbasis();
        let errors = DVector::from_fn(flavours, |level, _| {
            let collided = self.net_number(y, level) - self.net_number(earlier, level);
            before.values()[level] + collided - now.values()[level]
        });
        let axes = potential.eigenbasis();
        let turning: Vec<Hermitian> =
            now.projectors().iter().map(|&level| level - axes.average(&level)).collect();
        let response = DMatrix::from_fn(flavours, flavours, |i, j| {
            turning[i].dot(&turning[j]) + if i == j { NARROW_CONE } else { 0.0 }
        });
        let Some(weights) = response.lu().solve(&errors) else { return Ok(()) };
        let restored =
            turning.iter().zip(&weights).fold(asymmetry, |sum, (&part, &w)| sum + part * w);
        y[first..][..flavours * flavours].copy_from_slice(restored.components());
        Ok(())
    }

    /// ∫ (n − n̄) 𝒟y of one level.
    fn net_number(&self, y: &[f64], level: usize) -> f64 {
        let (measure, flavours) =
            (self.evaluator.equations().grid().measure(), self.rho.flavours());
        let row = |species: usize| &y[(species * flavours + level) * measure.len()..];
        measure.iter().zip(row(0).iter().zip(row(1))).map(|(w, (nu, nubar))| w * (nu - nubar)).sum()
    }
}
