//! Flavour algebra: Hermitian matrices, their eigenbases, and mixing.

mod hermitian;
mod kind;

pub use hermitian::{ComplexMatrix, Hermitian};
pub use kind::Flavour;

pub(crate) use hermitian::check_flavours;
