//! Constants, the plasma and the Hubble rate.
//!
//! Quantities are comoving unless their name carries a unit: x = mₑ/Tcm, z = Tγ/Tcm, and densities
//! are in powers of Tcm.

pub mod constants;
mod epoch;
mod gas;
mod plasma;

pub use epoch::{Epoch, THERMAL_ENERGY_DENSITY, neff};
pub use plasma::{Plasma, Qed};
