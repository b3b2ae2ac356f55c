//! Collision terms: the trait, each process by itself, and ways to combine them.

mod neutrino;
mod scratch;
mod term;

pub use neutrino::{NeutrinoAlgorithm, NeutrinoNeutrino};
pub use scratch::Scratch;
pub use term::{Collision, CollisionContext};
