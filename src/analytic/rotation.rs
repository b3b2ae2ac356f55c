//! Rotations of two-flavour matrices and of their vectors.

use nalgebra::{Matrix3, Rotation3, Vector3};
use num_complex::Complex64;

use crate::flavour::ComplexMatrix;

/// The SU(2) matrix ℛ = e^{−iασ_z/2} e^{−iβσ_y/2} e^{−iγσ_z/2}.
///
/// P → ℛ P ℛ† turns the vector of P by the [`so3_rotation`] with the same Euler angles.
pub fn su2_rotation(alpha_rad: f64, beta_rad: f64, gamma_rad: f64) -> ComplexMatrix {
    let (sin, cos) = (0.5 * beta_rad).sin_cos();
    let diagonal = Complex64::cis(0.5 * (alpha_rad + gamma_rad)) * cos;
    let corner = Complex64::cis(0.5 * (alpha_rad - gamma_rad)) * sin;
    ComplexMatrix::from_row_slice(2, 2, &[diagonal.conj(), -corner.conj(), corner, diagonal])
}

/// The SO(3) matrix R_z(α) R_y(β) R_z(γ), each factor a right-handed turn of the vector.
pub fn so3_rotation(alpha_rad: f64, beta_rad: f64, gamma_rad: f64) -> Matrix3<f64> {
    let about_z = |angle| Rotation3::from_axis_angle(&Vector3::z_axis(), angle);
    let about_y = Rotation3::from_axis_angle(&Vector3::y_axis(), beta_rad);
    (about_z(alpha_rad) * about_y * about_z(gamma_rad)).into_inner()
}
