//! What the μ–τ plane of three flavours does.

use crate::flavour::{ComplexMatrix, Mixing};
use crate::input::InputError;

/// Š = R₂₃ S R₂₃†, which carries a result at δ = 0 over to this Dirac phase: ϱ ≈ Š ϱ(δ = 0) Š†.
///
/// For the vacuum term the relation is exact. For ϱ and ϱ̄ with asymmetries it holds closely once
/// the precession has been averaged. Š acts on μ and τ alone, so it keeps ϱₑₑ and the trace.
///
/// ```
/// use nuqke::{analytic::dirac_phase_map, flavour::Mixing};
///
/// let mixing = Mixing::default().with_delta_cp_deg(245.0);
/// let mapped = Mixing::default().mass_squared_ev2().transformed(&dirac_phase_map(&mixing)?);
/// assert!((mapped - mixing.mass_squared_ev2()).norm() < 1e-17);
/// # Ok::<(), nuqke::InputError>(())
/// ```
pub fn dirac_phase_map(mixing: &Mixing) -> Result<ComplexMatrix, InputError> {
    mixing.validate()?;
    let rotation = mixing.rotation_23();
    Ok(&rotation * mixing.phase_matrix() * rotation.adjoint())
}

/// θ₂₃^eff: the angle that diagonalises the μ–τ block of the vacuum term.
///
/// It governs μ–τ oscillations while the electrons' mean field keeps ν_e apart.
pub fn theta23_eff_rad(mixing: &Mixing) -> Result<f64, InputError> {
    mixing.validate()?;
    let masses = mixing.mass_squared_ev2();
    let sign = (mixing.dm31_sq_ev2() - mixing.dm21_sq_ev2()).signum();
    let gap = (masses.get(2, 2) - masses.get(1, 1)).re * sign;
    Ok(0.5 * (2.0 * masses.get(1, 2).norm()).atan2(gap))
}

/// θ₂₃^eff to first order in ε = Δm²₂₁/Δm²₃₂: θ₂₃ − ε sin θ₁₃ sin 2θ₁₂ cos δ/(2 cos²θ₁₃).
///
/// Unlike the same expansion of tan 2θ₂₃^eff, this has no pole at θ₂₃ = π/4. It is refused unless
/// |ε| < cos²θ₁₃.
pub fn theta23_eff_first_order_rad(mixing: &Mixing) -> Result<f64, InputError> {
    mixing.validate()?;
    let (solar, reactor) = (mixing.sin2_theta12(), mixing.sin2_theta13());
    let gap = (mixing.dm31_sq_ev2() - mixing.dm21_sq_ev2()) * (1.0 - reactor);
    if mixing.dm21_sq_ev2().abs() >= gap.abs() {
        return Err(InputError::inconsistent(
            "dm21_sq_ev2",
            mixing.dm21_sq_ev2(),
            "not small against Δm²₃₂ cos²θ₁₃, as the expansion needs",
            "use theta23_eff_rad",
        ));
    }
    let coupling = (reactor * solar * (1.0 - solar)).sqrt() * mixing.phase_matrix()[(2, 2)].re;
    Ok(mixing.sin2_theta23().sqrt().asin() - coupling * mixing.dm21_sq_ev2() / gap)
}
