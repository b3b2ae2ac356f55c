//! Neutrino quantum kinetics in the early Universe.

pub mod analytic;
pub mod collision;
pub mod cosmology;
pub mod evolve;
pub mod export;
#[cfg(feature = "files")]
pub mod files;
pub mod flavour;
pub mod grid;
pub mod hamiltonian;
pub mod model;
pub mod ode;
#[cfg(feature = "plot")]
pub mod plot;
#[cfg(feature = "files")]
pub mod scan;
pub mod scheme;

mod atomic;
mod input;
mod simd;

pub use atomic::WriteError;
pub use evolve::{Evolution, EvolveError, Snapshot, Solution, evolve};
pub use input::{InputError, InputErrorKind};
pub use model::{Model, Precision, SchemeChoice, Settings, ThreeFlavour, TwoFlavour};
pub use simd::Vectorisation;
