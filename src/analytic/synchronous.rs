//! The Hamiltonian of two flavours, as vectors.

use std::f64::consts::{PI, SQRT_2};
use std::ops::RangeInclusive;

use super::fermi_dirac;
use super::vector::{Vector, checked, direction};
use crate::cosmology::constants::{
    ELECTRON_MASS_MEV, FERMI_CONSTANT_PER_MEV2, PLANCK_MASS_MEV, W_MASS_MEV,
};
use crate::cosmology::{Plasma, Qed};
use crate::flavour::PairMixing;
use crate::input::{InputError, check_range};

pub(super) const X_RANGE: RangeInclusive<f64> = 1e-3..=10.0;
pub(super) const Y_RANGE: RangeInclusive<f64> = 1e-6..=1e3;
const MEV2_PER_EV2: f64 = 1e-12;

/// The Hubble rate of massless photons, e± and three neutrinos at z = 1: 2.278e-22 mₑ/x².
///
/// x runs from 0.001 to 10. From x = 0.04 to 0.3 this is within 0.3% of the full rate.
pub fn radiation_hubble_mev(x: f64) -> Result<f64, InputError> {
    check_range("x", x, X_RANGE)?;
    Ok(hubble_mev(x))
}

fn hubble_mev(x: f64) -> f64 {
    let energy_density = PI * PI / 15.0 * (1.0 + 5.0 * 7.0 / 8.0);
    (ELECTRON_MASS_MEV / x).powi(2) * (energy_density / 3.0).sqrt() / PLANCK_MASS_MEV
}

/// Synchronous oscillations of two flavours without collisions.
///
/// While the self-interaction 𝒥 dominates, every momentum follows the asymmetry 𝒜, which precesses
/// as d𝒜/dx = Ω ∧ 𝒜. The theory takes z = 1, Fermi–Dirac spectra and [`radiation_hubble_mev`], so
/// it holds before e± annihilate. Methods accept x from 0.001 to 10.
///
/// ```
/// use nuqke::analytic::{Order, Synchronous};
/// use nuqke::flavour::{Pair, PairMixing};
///
/// // Opposite asymmetries do not precess at leading order, but do at the next.
/// let theory = Synchronous::new(PairMixing::new(Pair::MuTau), [0.001, -0.001])?;
/// assert_eq!(theory.x_pi(Order::Leading), None);
/// assert!(theory.x_pi(Order::NextToLeading).is_some_and(|x| (x - 0.20).abs() < 0.005));
/// # Ok::<(), nuqke::InputError>(())
/// ```
#[derive(Debug, Clone)]
pub struct Synchronous {
    pub(super) mixing: PairMixing,
    pub(super) xi: [f64; 2],
    plasma: Plasma,
}

impl Synchronous {
    /// The theory for initial degeneracies ξ₁ and ξ₂, each from −10 to 10.
    pub fn new(mixing: PairMixing, xi: [f64; 2]) -> Result<Self, InputError> {
        mixing.validate()?;
        xi.iter().try_for_each(|&xi| check_range("xi", xi, -10.0..=10.0))?;
        Ok(Self { mixing, xi, plasma: Plasma::new(Qed::None) })
    }

    /// F = (3/2)(ξ₁ + ξ₂)/(π² + ξ₁² + ξ₂² + ξ₁ξ₂): how much slower 𝒜 turns than a free neutrino.
    pub fn slowness(&self) -> f64 {
        (self.xi[0] + self.xi[1]) * self.slowness_per_xi()
    }

    /// y_eff = √(π² + (ξ₁² + ξ₂²)/2): the momentum whose Hamiltonian 𝒜 turns about.
    pub fn y_eff(&self) -> f64 {
        (PI * PI + 0.5 * (self.xi[0].powi(2) + self.xi[1].powi(2))).sqrt()
    }

    /// The initial 𝒜, which lies along z. Precession keeps its length.
    pub fn initial_asymmetry(&self) -> [f64; 3] {
        [0.0, 0.0, fermi_dirac::asymmetry(self.xi[0]) - fermi_dirac::asymmetry(self.xi[1])]
    }

    /// The vacuum term at y = 1: Δm² (sin 2θ, 0, −cos 2θ)/(2mₑH). It falls as 1/y.
    pub fn vacuum_vector(&self, x: f64) -> Result<[f64; 3], InputError> {
        check_range("x", x, X_RANGE)?;
        Ok(self.vacuum(x).into())
    }

    /// The lepton mean field at y = 1, which lies along −z. It grows as y.
    pub fn lepton_vector(&self, x: f64) -> Result<[f64; 3], InputError> {
        check_range("x", x, X_RANGE)?;
        Ok([0.0, 0.0, -self.lepton_rate(x)])
    }

    /// 𝒱_eff: the vacuum vector plus y_eff² times the lepton vector.
    pub fn effective_vector(&self, x: f64) -> Result<[f64; 3], InputError> {
        check_range("x", x, X_RANGE)?;
        Ok(self.effective(x).into())
    }

    /// 𝒥 = √2 G_F Tcm³ 𝒜/(xH).
    pub fn self_interaction_vector(
        &self,
        x: f64,
        asymmetry: [f64; 3],
    ) -> Result<[f64; 3], InputError> {
        check_range("x", x, X_RANGE)?;
        Ok((checked("asymmetry", asymmetry)? * self_interaction_rate(x)).into())
    }

    /// The vectors of ϱ and ϱ̄ at momentum y, from 1e-6 to 1000, under ATAO-(J±V).
    ///
    /// They keep their initial lengths, and lie along 𝒥 + 𝒱 and against 𝒥 − 𝒱.
    pub fn mode_vectors(
        &self,
        x: f64,
        y: f64,
        asymmetry: [f64; 3],
    ) -> Result<[[f64; 3]; 2], InputError> {
        check_range("y", y, Y_RANGE)?;
        let self_interaction = Vector::from(self.self_interaction_vector(x, asymmetry)?);
        let potential = self.vacuum(x) / y - Vector::z() * (y * self.lepton_rate(x));
        let mode = |sign: f64| {
            let [first, second] = self.xi.map(|xi| crate::grid::fermi_dirac(y - sign * xi));
            let axis = direction("Hamiltonian", self_interaction + potential * sign)?;
            Ok((axis * (sign * (first - second).abs())).into())
        };
        Ok([mode(1.0)?, mode(-1.0)?])
    }

    /// F/(ξ₁ + ξ₂), which stays finite for opposite asymmetries.
    pub(super) fn slowness_per_xi(&self) -> f64 {
        let [a, b] = self.xi;
        1.5 / (PI * PI + a * a + b * b + a * b)
    }

    /// Δm²/(2mₑH), with its sign.
    pub(super) fn vacuum_rate(&self, x: f64) -> f64 {
        self.mixing.dm_sq_ev2() * MEV2_PER_EV2 / (2.0 * ELECTRON_MASS_MEV * hubble_mev(x))
    }

    pub(super) fn vacuum(&self, x: f64) -> Vector {
        let (sin, cos) = (2.0 * self.mixing.theta_rad()).sin_cos();
        Vector::new(sin, 0.0, -cos) * self.vacuum_rate(x)
    }

    /// The comoving ρ + P of the charged lepton that tells the two flavours apart.
    pub(super) fn enthalpy(&self, x: f64) -> f64 {
        let epoch = self.plasma.epoch(x, 1.0).expect("the plasma's range contains X_RANGE");
        epoch.lepton_enthalpy(self.mixing.pair().flavours()[0])
    }

    pub(super) fn lepton_rate(&self, x: f64) -> f64 {
        self.enthalpy(x) * lepton_rate_per_enthalpy(x)
    }

    pub(super) fn effective(&self, x: f64) -> Vector {
        self.vacuum(x) - Vector::z() * (self.y_eff().powi(2) * self.lepton_rate(x))
    }
}

/// |𝒥|/|𝒜|.
pub(super) fn self_interaction_rate(x: f64) -> f64 {
    SQRT_2 * FERMI_CONSTANT_PER_MEV2 * (ELECTRON_MASS_MEV / x).powi(3) / (x * hubble_mev(x))
}

pub(super) fn lepton_rate_per_enthalpy(x: f64) -> f64 {
    2.0 * self_interaction_rate(x) * (ELECTRON_MASS_MEV / (x * W_MASS_MEV)).powi(2)
}

/// The point in `low..high` where `is_past` turns true, to rounding. Both ends are positive.
pub(super) fn bisect(mut low: f64, mut high: f64, is_past: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..64 {
        let middle = low.sqrt() * high.sqrt();
        if is_past(middle) {
            high = middle;
        } else {
            low = middle;
        }
    }
    high
}
