//! Three-vectors, which are plain arrays at the public surface.

use nalgebra::Vector3;

use crate::input::{InputError, check_range};

pub(super) type Vector = Vector3<f64>;

/// Refuses a vector that is not finite, or whose square would overflow.
pub(super) fn checked(name: &str, vector: [f64; 3]) -> Result<Vector, InputError> {
    vector.iter().try_for_each(|&entry| check_range(name, entry, -1e100..=1e100))?;
    Ok(vector.into())
}

/// The unit vector along `vector`.
pub(super) fn direction(name: &str, vector: Vector) -> Result<Vector, InputError> {
    vector.try_normalize(0.0).ok_or_else(|| {
        InputError::inconsistent(name, 0, "a zero vector has no direction", "make it non-zero")
    })
}
