//! Hamiltonian terms, and the systems that the schemes make of them.

mod allocations;
mod hamiltonian;
mod jacobian;
mod precession;
mod support;
mod systems;
