//! Momentum grids, and spectra of flavour matrices on them.
//!
//! Momenta are comoving, y = p/Tcm, and integrals use the measure 𝒟y = y² dy/2π².

mod interpolation;
mod laguerre;
mod quadrature;
mod spectra;

pub(crate) use interpolation::{STENCIL, Stencil};
pub use quadrature::{Grid, GridKind};
pub use spectra::{Species, Spectra};

/// The Fermi–Dirac occupation 1/(eᵘ + 1).
pub(crate) fn fermi_dirac(u: f64) -> f64 {
    1.0 / (u.exp() + 1.0)
}
