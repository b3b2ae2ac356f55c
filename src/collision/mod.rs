//! Collision terms: the trait, each process by itself, and ways to combine them.

mod scratch;
mod term;

pub use scratch::Scratch;
pub use term::{Collision, CollisionContext};
