//! Constants, the plasma and the Hubble rate.
