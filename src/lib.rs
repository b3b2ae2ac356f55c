//! Neutrino quantum kinetics in the early Universe.

pub mod analytic;
pub mod collision;
pub mod cosmology;
pub mod flavour;
pub mod grid;
pub mod ode;

mod input;
mod simd;

pub use input::{InputError, InputErrorKind};
pub use simd::Vectorisation;
