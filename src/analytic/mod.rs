//! The analytic theory of Froustey & Pitrou (2022), JCAP 03, 065, arXiv:2110.11889.
//!
//! [`Synchronous`] predicts how the asymmetry of two flavours precesses without collisions, and
//! [`measured_frequency`] finds the same quantity in a run. Rates are per unit of x = mₑ/Tcm.
//! Vectors are those of [`Hermitian::to_vector`](crate::flavour::Hermitian::to_vector).

pub mod fermi_dirac;
mod measure;
mod precession;
mod rotation;
mod synchronous;
mod three_flavour;
mod transition;
mod vector;

pub use measure::{measured_frequency, measured_precession};
pub use precession::Order;
pub use rotation::{so3_rotation, su2_rotation};
pub use synchronous::{Synchronous, radiation_hubble_mev};
pub use three_flavour::{dirac_phase_map, theta23_eff_first_order_rad, theta23_eff_rad};
pub use transition::{Adiabaticity, landau_zener};
