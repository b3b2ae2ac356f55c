//! The MSW transition: where it lies, and how well the asymmetry follows it.

use std::f64::consts::{FRAC_PI_2, PI};

use super::synchronous::{X_RANGE, Y_RANGE, bisect, lepton_rate_per_enthalpy};
use super::vector::{checked, direction};
use super::{Order, Synchronous};
use crate::cosmology::constants::{ELECTRON_MASS_MEV, MUON_MASS_MEV};
use crate::flavour::Pair;
use crate::input::{InputError, check_range};

/// A way to find the adiabaticity parameter γ at the MSW transition.
///
/// ℋ₀ is the length of the vacuum vector, and ℋ⊥ = ℋ₀ sin 2θ. For Δm² < 0, read π/2 − θ for θ.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Adiabaticity {
    /// |F 𝒱_eff| over the rate at which 𝒱_eff turns.
    Definition,
    /// (2/3) |F| x ℋ₀ cos²θ/sin θ. It takes the mean field to fall as x⁻⁶ against the vacuum term.
    /// That holds for electrons; muons vanish faster, and it comes out twice too large.
    ClosedForm,
    /// The closed form with the next-to-leading frequency in place of |F| ℋ₀.
    NextToLeading,
    /// |F| ℋ⊥ Δx, where 1/Δx = |d(y_eff² ℋ_lep/ℋ⊥)/dx|: the limit of θ near π/2.
    Resonant,
}

/// The Landau–Zener estimate e^{−πγ/2} of the final non-adiabaticity, for a resonant transition.
pub fn landau_zener(adiabaticity: f64) -> f64 {
    (-FRAC_PI_2 * adiabaticity.abs()).exp()
}

impl Synchronous {
    /// x_MSW, where the vacuum and lepton parts of 𝒱_eff have equal lengths. `None` if that is
    /// outside the supported x, as it is without a mass gap.
    pub fn x_msw(&self) -> Option<f64> {
        self.crossing(self.y_eff(), *X_RANGE.start(), |x| self.enthalpy(x))
    }

    /// x_MSW with massless electrons, ρ + P = 7π²/45, or with non-relativistic muons,
    /// ρ + P = 4 r^{5/2} e^{−r}/(2π)^{3/2} at r = m_μ/Tcm > 1.
    pub fn x_msw_closed_form(&self) -> Option<f64> {
        let mass_ratio = MUON_MASS_MEV / ELECTRON_MASS_MEV;
        match self.mixing.pair() {
            Pair::EMu => self.crossing(self.y_eff(), *X_RANGE.start(), |_| 7.0 * PI * PI / 45.0),
            Pair::MuTau => self.crossing(self.y_eff(), mass_ratio.recip(), |x| {
                let r = mass_ratio * x;
                4.0 * r * (r / (2.0 * PI)).powf(1.5) * (-r).exp()
            }),
        }
    }

    /// β, where 2β is the angle from −z to 𝒱_eff. It grows from 0 to θ (π/2 − θ for Δm² < 0), and is
    /// halfway at x_MSW.
    pub fn tipping_angle_rad(&self, x: f64) -> Result<f64, InputError> {
        let [across, _, along] = self.effective_vector(x)?;
        Ok(if across == 0.0 && along == 0.0 { 0.0 } else { 0.5 * across.abs().atan2(-along) })
    }

    /// γ = |F 𝒱_eff|/(2 dβ/dx) at any x. It is infinite where 𝒱_eff does not turn, and 0 where 𝒜
    /// does not precess.
    pub fn adiabaticity(&self, x: f64) -> Result<f64, InputError> {
        check_range("x", x, X_RANGE)?;
        Ok(self.adiabaticity_by_definition(x))
    }

    /// γ at [`x_msw`](Self::x_msw). `None` without a transition, and for the next order at ξ₁ = ξ₂.
    pub fn adiabaticity_at_msw(&self, method: Adiabaticity) -> Option<f64> {
        let x = self.x_msw()?;
        let closed_form = |order| {
            let [leading, next] = self.frequency_terms(x, order).ok()?;
            let theta = self.mixing.theta_rad();
            let angle = if self.mixing.dm_sq_ev2() < 0.0 { FRAC_PI_2 - theta } else { theta };
            let frequency = (leading + next).abs();
            Some(ratio(2.0 / 3.0 * x * frequency * angle.cos().powi(2), angle.sin()))
        };
        match method {
            Adiabaticity::Definition => Some(self.adiabaticity_by_definition(x)),
            Adiabaticity::ClosedForm => closed_form(Order::Leading),
            Adiabaticity::NextToLeading => closed_form(Order::NextToLeading),
            Adiabaticity::Resonant => Some(self.slowness().abs() * self.resonant(x, self.y_eff())),
        }
    }

    /// The resonant γ of one momentum y, from 1e-6 to 1000, at its own transition and without
    /// self-interaction. `None` without a transition.
    pub fn mode_adiabaticity(&self, y: f64) -> Result<Option<f64>, InputError> {
        check_range("y", y, Y_RANGE)?;
        let transition = self.crossing(y, *X_RANGE.start(), |x| self.enthalpy(x));
        Ok(transition.map(|x| self.resonant(x, y) / y))
    }

    /// P = (1 ∓ Â·V̂_eff)/2, with the sign that makes it 0 at the start. It stays 0 if 𝒜 follows
    /// 𝒱_eff, and reaches 1 if it ends up on the other side.
    pub fn non_adiabaticity(&self, x: f64, asymmetry: [f64; 3]) -> Result<f64, InputError> {
        let axis = direction("effective vector", self.effective_vector(x)?.into())?;
        let cosine = axis.dot(&direction("asymmetry", checked("asymmetry", asymmetry)?)?);
        Ok(0.5 * (1.0 + (self.xi[0] - self.xi[1]).signum() * cosine.clamp(-1.0, 1.0)))
    }

    fn crossing(&self, y: f64, first: f64, enthalpy: impl Fn(f64) -> f64) -> Option<f64> {
        let past =
            |x: f64| y * y * enthalpy(x) * lepton_rate_per_enthalpy(x) < self.vacuum_rate(x).abs();
        let last = *X_RANGE.end();
        (!past(first) && past(last)).then(|| bisect(first, last, past))
    }

    fn adiabaticity_by_definition(&self, x: f64) -> f64 {
        let effective = self.effective(x);
        let sweep = self.sweep(x, self.y_eff());
        ratio(self.slowness().abs() * effective.norm().powi(3), effective.x.abs() * sweep)
    }

    fn resonant(&self, x: f64, y: f64) -> f64 {
        ratio(self.vacuum(x).x.powi(2), self.sweep(x, y))
    }

    /// ℋ⊥ |d(y² ℋ_lep/ℋ⊥)/dx|, where the quotient goes as (ρ + P)/x⁶.
    fn sweep(&self, x: f64, y: f64) -> f64 {
        const STEP: f64 = 1e-4;
        let [before, after] = [-STEP, STEP].map(|step| self.enthalpy(x * step.exp()));
        let decay = if after > 0.0 { (before / after).ln() / (2.0 * STEP) } else { 0.0 };
        y * y * self.lepton_rate(x) * (6.0 + decay) / x
    }
}

/// A quotient in which 0/0 is 0: what does not precess cannot follow.
fn ratio(numerator: f64, denominator: f64) -> f64 {
    if numerator == 0.0 { 0.0 } else { numerator / denominator }
}
