//! Constants, the plasma and the Hubble rate.

pub mod constants;
