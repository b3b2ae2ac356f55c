//! The precession of the asymmetry, at leading and next-to-leading order in 𝒱/𝒥.

use std::f64::consts::PI;

use super::Synchronous;
use super::synchronous::{X_RANGE, bisect, self_interaction_rate};
use super::vector::{checked, direction};
use crate::input::{InputError, check_range};

/// The least |ξ₁ − ξ₂| that the next order may divide by.
const LEAST_DIFFERENCE: f64 = 1e-30;

/// How far the expansion in 𝒱/𝒥 is taken.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// Every momentum lies along 𝒥, as under ATAO-J. The frequency grows as x².
    Leading,
    /// Adds the tilt of ϱ and ϱ̄ by the vacuum term, for small ξ. Its part grows as x⁶.
    NextToLeading,
}

impl Synchronous {
    /// Ω in d𝒜/dx = Ω ∧ 𝒜. Only the direction of `asymmetry` matters, and only at the next order:
    ///
    /// Ω = F 𝒱_eff − F ℋ₀ · 12 (ℋ₀·Â) xH/(√2 G_F Tcm³ |ξ₁ − ξ₂| (ξ₁ + ξ₂)),
    ///
    /// with ℋ₀ the vacuum vector. The next order refuses ξ₁ = ξ₂, which has no 𝒜 to follow.
    pub fn precession_vector(
        &self,
        x: f64,
        asymmetry: [f64; 3],
        order: Order,
    ) -> Result<[f64; 3], InputError> {
        check_range("x", x, X_RANGE)?;
        let asymmetry = checked("asymmetry", asymmetry)?;
        let mut omega = self.effective(x) * self.slowness();
        if order == Order::NextToLeading {
            let vacuum = self.vacuum(x);
            omega -= vacuum * (self.tilt(x)? * vacuum.dot(&direction("asymmetry", asymmetry)?));
        }
        Ok(omega.into())
    }

    /// |Ω| after an abrupt MSW transition, which leaves 𝒜 at 2θ to the vacuum axis:
    ///
    /// |F Δm²|/(2mₑH) · |1 + (x/x_tr)⁴ sgn(Δm² cos 2θ)/(ξ₁² − ξ₂²)|.
    ///
    /// [`measured_frequency`](super::measured_frequency) sees this times sin 2θ.
    pub fn frequency(&self, x: f64, order: Order) -> Result<f64, InputError> {
        check_range("x", x, X_RANGE)?;
        let [leading, next] = self.frequency_terms(x, order)?;
        Ok((leading + next).abs())
    }

    /// The angle Φ that 𝒜 has turned since x = 0 at that frequency, counted positive about
    /// (sin 2θ, 0, −cos 2θ).
    pub fn phase_rad(&self, x: f64, order: Order) -> Result<f64, InputError> {
        check_range("x", x, X_RANGE)?;
        let [leading, next] = self.frequency_terms(x, order)?;
        Ok(x * (leading / 3.0 + next / 7.0))
    }

    /// x_π, where |Φ| first reaches π. `None` if nothing precesses at this order.
    pub fn x_pi(&self, order: Order) -> Option<f64> {
        let [leading, next] = self.frequency_terms(1.0, order).ok()?;
        let past = |x: f64| (x.powi(3) * (leading / 3.0 + next / 7.0 * x.powi(4))).abs() >= PI;
        // Where the precession reverses, |Φ| peaks, and may fall below π again.
        let reversal = (-leading / next).powf(0.25);
        let end = if reversal < 1e30 && past(reversal) { reversal } else { 1e30 };
        (self.xi[0] != self.xi[1] && past(end)).then(|| bisect(1e-30, end, past))
    }

    /// x_tr = mₑ (√2 G_F/(6 |Δm² cos 2θ|))^{1/4}. `None` without a mass gap.
    pub fn x_tr(&self) -> Option<f64> {
        let x = (self_interaction_rate(1.0) / (12.0 * self.vacuum(1.0).z.abs())).powf(0.25);
        x.is_finite().then_some(x)
    }

    /// x_NLO = x_tr |ξ₁² − ξ₂²|^{1/4}, where the next order overtakes the leading one.
    pub fn x_nlo(&self) -> Option<f64> {
        Some(self.x_tr()? * self.squares_difference().abs().powf(0.25))
    }

    /// Whether the two orders cancel at x_NLO, so that the precession changes its sense there.
    pub fn reverses(&self) -> bool {
        self.vacuum(1.0).z * self.squares_difference() > 0.0
    }

    /// The parts of the frequency that grow as x² and as x⁶, with their signs.
    pub(super) fn frequency_terms(&self, x: f64, order: Order) -> Result<[f64; 2], InputError> {
        let next = match order {
            Order::Leading => 0.0,
            Order::NextToLeading => {
                -self.tilt(x)? * self.vacuum(x).z * (self.xi[0] - self.xi[1]).signum()
            }
        };
        Ok([self.slowness(), next].map(|factor| factor * self.vacuum_rate(x)))
    }

    /// The next order of Ω is −ℋ₀ (ℋ₀·Â) times this.
    fn tilt(&self, x: f64) -> Result<f64, InputError> {
        let difference = (self.xi[0] - self.xi[1]).abs();
        if difference < LEAST_DIFFERENCE {
            return Err(InputError::inconsistent(
                "xi",
                format!("{:?}", self.xi),
                "equal degeneracies leave no asymmetry vector to precess",
                "use two different values",
            ));
        }
        Ok(12.0 * self.slowness_per_xi() / (self_interaction_rate(x) * difference))
    }

    fn squares_difference(&self) -> f64 {
        (self.xi[0] - self.xi[1]) * (self.xi[0] + self.xi[1])
    }
}
