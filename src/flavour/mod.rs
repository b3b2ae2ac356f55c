//! Flavour algebra: Hermitian matrices, their eigenbases, and mixing.

mod hermitian;

pub use hermitian::{ComplexMatrix, Hermitian};

pub(crate) use hermitian::check_flavours;
