//! Hamiltonian terms, and the systems that the schemes make of them.

mod hamiltonian;
mod jacobian;
mod support;
mod systems;
