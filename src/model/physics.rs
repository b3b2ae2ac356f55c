//! Which standard terms a model includes.

use serde::{Deserialize, Serialize};

use super::Tables;
use crate::InputError;
use crate::collision::{ChargedLepton, CollisionSum, Damped, Damping, LeptonCollisions, Scaled};
use crate::cosmology::Qed;
use crate::flavour::{Flavour, Hermitian};
use crate::grid::Grid;
use crate::hamiltonian::{LeptonMeanField, SelfInteraction, Vacuum};
use crate::input::check_range;
use crate::scheme::Equations;

/// The form of the collision term.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Collisions {
    /// The exact term, in matrix form.
    #[default]
    Full,
    /// No collisions.
    None,
    /// The exact diagonal, with the other entries damped.
    OffDiagonalDamping,
    /// Every entry damped towards equilibrium.
    FullDamping,
}

/// The plasma corrections and the collision term. The default is the most complete, without muon
/// collisions.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Physics {
    qed: Qed,
    collisions: Collisions,
    collision_scale: f64,
    muon_collisions: bool,
}

impl Default for Physics {
    fn default() -> Self {
        Self {
            qed: Qed::default(),
            collisions: Collisions::Full,
            collision_scale: 1.0,
            muon_collisions: false,
        }
    }
}

impl Physics {
    /// Sets the order of the QED corrections to the plasma.
    #[must_use]
    pub fn with_qed(self, qed: Qed) -> Self {
        Self { qed, ..self }
    }

    /// Sets the form of the collision term.
    #[must_use]
    pub fn with_collisions(self, collisions: Collisions) -> Self {
        Self { collisions, ..self }
    }

    /// Multiplies the collision term by a factor from 0 to 10⁴.
    #[must_use]
    pub fn with_collision_scale(self, collision_scale: f64) -> Self {
        Self { collision_scale, ..self }
    }

    /// Includes scattering on muons, and annihilation into them.
    #[must_use]
    pub fn with_muon_collisions(self, muon_collisions: bool) -> Self {
        Self { muon_collisions, ..self }
    }

    /// The order of the QED corrections.
    pub fn qed(&self) -> Qed {
        self.qed
    }

    /// The form of the collision term.
    pub fn collisions(&self) -> Collisions {
        self.collisions
    }

    /// The factor on the collision term.
    pub fn collision_scale(&self) -> f64 {
        self.collision_scale
    }

    /// Whether muons take part in collisions.
    pub fn muon_collisions(&self) -> bool {
        self.muon_collisions
    }

    pub(super) fn validate(&self) -> Result<(), InputError> {
        check_range("collision_scale", self.collision_scale, 0.0..=1e4)
    }

    pub(super) fn equations(
        &self,
        flavours: &[Flavour],
        mass_squared_ev2: Hermitian,
        grid: &Grid,
        tables: &Tables,
    ) -> Result<Equations, InputError> {
        let free = Equations::new(grid.clone(), tables.plasma(self.qed), flavours.len())?
            .with_hamiltonian(Vacuum::new(mass_squared_ev2))
            .with_hamiltonian(LeptonMeanField::new(flavours))
            .with_hamiltonian(SelfInteraction::new());
        let damping = match self.collisions {
            Collisions::None => return Ok(free.with_charge_symmetry()),
            Collisions::Full => None,
            Collisions::OffDiagonalDamping => Some(Damping::OffDiagonal),
            Collisions::FullDamping => Some(Damping::Full),
        };
        let lepton = |lepton| LeptonCollisions::new(&tables.lepton(grid, lepton), flavours);
        let mut term =
            CollisionSum::new().with(tables.neutrino(grid)).with(lepton(ChargedLepton::Electron));
        if self.muon_collisions {
            term = term.with(lepton(ChargedLepton::Muon));
        }
        if let Some(damping) = damping {
            term = CollisionSum::new().with(Damped::new(term, damping));
        }
        if self.collision_scale != 1.0 {
            term = CollisionSum::new().with(Scaled::new(term, self.collision_scale)?);
        }
        let terms = term.terms().iter().cloned();
        Ok(terms.fold(free, Equations::with_collision).with_charge_symmetry())
    }
}
