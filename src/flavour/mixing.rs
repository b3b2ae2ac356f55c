//! The masses and mixing of three flavours.

use num_complex::Complex64;
use serde::{Deserialize, Serialize};

use super::{ComplexMatrix, Hermitian};
use crate::input::{InputError, check_range};

/// The largest supported |Δm²|.
pub(super) const MAX_GAP_EV2: f64 = 1.0;

/// Whether the third mass state is the heaviest or the lightest.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum MassOrdering {
    /// Δm²₃₁ > 0.
    #[default]
    Normal,
    /// Δm²₃₁ < 0.
    Inverted,
}

/// The mass gaps, angles and Dirac phase of three flavours.
///
/// The builders accept any number. [`validate`](Self::validate) checks them, and a run calls it
/// before any work.
///
/// ```
/// use nuqke::flavour::{MassOrdering, Mixing};
///
/// let mixing = Mixing::new(MassOrdering::Inverted).with_delta_cp_deg(245.0);
/// mixing.validate()?;
/// assert!((mixing.pmns()[(0, 2)].norm_sqr() - mixing.sin2_theta13()).abs() < 1e-15);
/// # Ok::<(), nuqke::InputError>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Mixing {
    sin2_theta12: f64,
    sin2_theta13: f64,
    sin2_theta23: f64,
    dm21_sq_ev2: f64,
    dm31_sq_ev2: f64,
    delta_cp_deg: f64,
}

impl Default for Mixing {
    fn default() -> Self {
        Self::new(MassOrdering::Normal)
    }
}

impl Mixing {
    /// The values of Froustey & Pitrou (2022), with δ = 0.
    ///
    /// | Ordering | Δm²₂₁/eV² | Δm²₃₁/eV² | sin²θ₁₂ | sin²θ₁₃ | θ₂₃ |
    /// |---|---|---|---|---|---|
    /// | normal | 7.53e-5 | 2.53e-3 | 0.307 | 0.0218 | sin²θ₂₃ = 0.545 |
    /// | inverted | 7.53e-5 | −2.46e-3 | 0.307 | 0.0218 | 0.824 rad |
    pub fn new(ordering: MassOrdering) -> Self {
        let (sin2_theta23, dm31_sq_ev2) = match ordering {
            MassOrdering::Normal => (0.545, 2.53e-3),
            MassOrdering::Inverted => (0.824_f64.sin().powi(2), -2.46e-3),
        };
        Self {
            sin2_theta12: 0.307,
            sin2_theta13: 0.0218,
            sin2_theta23,
            dm21_sq_ev2: 7.53e-5,
            dm31_sq_ev2,
            delta_cp_deg: 0.0,
        }
    }

    /// Sets sin²θ₁₂, from 0 to 1.
    #[must_use]
    pub fn with_sin2_theta12(self, sin2_theta12: f64) -> Self {
        Self { sin2_theta12, ..self }
    }

    /// Sets sin²θ₁₃, from 0 to 1.
    #[must_use]
    pub fn with_sin2_theta13(self, sin2_theta13: f64) -> Self {
        Self { sin2_theta13, ..self }
    }

    /// Sets sin²θ₂₃, from 0 to 1.
    #[must_use]
    pub fn with_sin2_theta23(self, sin2_theta23: f64) -> Self {
        Self { sin2_theta23, ..self }
    }

    /// Sets m₂² − m₁², from −1 to 1 eV².
    #[must_use]
    pub fn with_dm21_sq_ev2(self, dm21_sq_ev2: f64) -> Self {
        Self { dm21_sq_ev2, ..self }
    }

    /// Sets m₃² − m₁², from −1 to 1 eV². Its sign is the ordering.
    #[must_use]
    pub fn with_dm31_sq_ev2(self, dm31_sq_ev2: f64) -> Self {
        Self { dm31_sq_ev2, ..self }
    }

    /// Sets the Dirac phase δ, from −720° to 720°.
    #[must_use]
    pub fn with_delta_cp_deg(self, delta_cp_deg: f64) -> Self {
        Self { delta_cp_deg, ..self }
    }

    /// sin²θ₁₂.
    pub fn sin2_theta12(&self) -> f64 {
        self.sin2_theta12
    }

    /// sin²θ₁₃.
    pub fn sin2_theta13(&self) -> f64 {
        self.sin2_theta13
    }

    /// sin²θ₂₃.
    pub fn sin2_theta23(&self) -> f64 {
        self.sin2_theta23
    }

    /// m₂² − m₁².
    pub fn dm21_sq_ev2(&self) -> f64 {
        self.dm21_sq_ev2
    }

    /// m₃² − m₁².
    pub fn dm31_sq_ev2(&self) -> f64 {
        self.dm31_sq_ev2
    }

    /// The Dirac phase δ.
    pub fn delta_cp_deg(&self) -> f64 {
        self.delta_cp_deg
    }

    /// Inverted if Δm²₃₁ is negative, and otherwise normal.
    pub fn ordering(&self) -> MassOrdering {
        if self.dm31_sq_ev2 < 0.0 { MassOrdering::Inverted } else { MassOrdering::Normal }
    }

    /// Checks each value against the range that its builder states.
    pub fn validate(&self) -> Result<(), InputError> {
        check_range("sin2_theta12", self.sin2_theta12, 0.0..=1.0)?;
        check_range("sin2_theta13", self.sin2_theta13, 0.0..=1.0)?;
        check_range("sin2_theta23", self.sin2_theta23, 0.0..=1.0)?;
        check_range("dm21_sq_ev2", self.dm21_sq_ev2, -MAX_GAP_EV2..=MAX_GAP_EV2)?;
        check_range("dm31_sq_ev2", self.dm31_sq_ev2, -MAX_GAP_EV2..=MAX_GAP_EV2)?;
        check_range("delta_cp_deg", self.delta_cp_deg, -720.0..=720.0)
    }

    /// U = R₂₃ S R₁₃ S† R₁₂, with S = diag(1, 1, e^{iδ}). Rows are flavours; columns, mass states.
    ///
    /// A vanishing angle leaves exact zeros, and δ = 0 or 180° an exactly real matrix, so that
    /// rounding breaks no symmetry of the model.
    pub fn pmns(&self) -> ComplexMatrix {
        let phase = self.phase_matrix();
        self.rotation_23()
            * &phase
            * rotation(0, 2, self.sin2_theta13)
            * phase.adjoint()
            * rotation(0, 1, self.sin2_theta12)
    }

    /// U diag(0, Δm²₂₁, Δm²₃₁) U†, in the flavour basis.
    pub fn mass_squared_ev2(&self) -> Hermitian {
        let mut masses = Hermitian::from_fn(3, |_| 0.0);
        masses.set(1, 1, self.dm21_sq_ev2.into());
        masses.set(2, 2, self.dm31_sq_ev2.into());
        masses.transformed(&self.pmns())
    }

    pub(crate) fn rotation_23(&self) -> ComplexMatrix {
        rotation(1, 2, self.sin2_theta23)
    }

    /// S = diag(1, 1, e^{iδ}).
    pub(crate) fn phase_matrix(&self) -> ComplexMatrix {
        let mut matrix = ComplexMatrix::identity(3, 3);
        matrix[(2, 2)] = unit_phase(self.delta_cp_deg);
        matrix
    }
}

fn rotation(i: usize, j: usize, sin2: f64) -> ComplexMatrix {
    let (sin, cos) = (sin2.sqrt(), (1.0 - sin2).sqrt());
    let mut matrix = ComplexMatrix::identity(3, 3);
    matrix[(i, i)] = cos.into();
    matrix[(j, j)] = cos.into();
    matrix[(i, j)] = sin.into();
    matrix[(j, i)] = (-sin).into();
    matrix
}

/// Takes out whole right angles first, so that they are exact.
fn unit_phase(degrees: f64) -> Complex64 {
    let right_angles = (degrees / 90.0).round();
    Complex64::i().powu(right_angles.rem_euclid(4.0) as u32)
        * Complex64::cis((degrees - 90.0 * right_angles).to_radians())
}
