//! Collisions with charged leptons, and the terms that wrap other terms.

mod combinations;
mod damping;
mod errors;
mod jacobian;
mod laws;
mod plain;
mod reference;
mod support;
mod tables;
