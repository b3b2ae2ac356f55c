//! Exact moments of g(±ξ) = 1/(e^{y∓ξ} + 1), with the measure 𝒟y = y² dy/2π².

use std::f64::consts::PI;

use crate::cosmology::THERMAL_ENERGY_DENSITY;

/// ∫ (g(ξ) − g(−ξ)) 𝒟y = ξ/6 + ξ³/6π²: the flavour's entry in 𝒜.
pub fn asymmetry(xi: f64) -> f64 {
    xi / 6.0 * (1.0 + (xi / PI).powi(2))
}

/// ∫ y (g(ξ) + g(−ξ)) 𝒟y = 7π²/120 + ξ²/4 + ξ⁴/8π².
pub fn energy_density(xi: f64) -> f64 {
    2.0 * THERMAL_ENERGY_DENSITY + xi * xi / 4.0 * (1.0 + 0.5 * (xi / PI).powi(2))
}

/// ∫ y⁻¹ (g(ξ) + g(−ξ)) 𝒟y = 1/12 + ξ²/4π².
pub fn sum_over_y(xi: f64) -> f64 {
    1.0 / 12.0 + 0.25 * (xi / PI).powi(2)
}

/// ∫ y⁻² (g(ξ) − g(−ξ)) 𝒟y = ξ/2π².
pub fn difference_over_y_squared(xi: f64) -> f64 {
    xi / (2.0 * PI * PI)
}
