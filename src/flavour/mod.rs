//! Flavour algebra: Hermitian matrices, their eigenbases, and mixing.

mod eigen;
mod hermitian;
mod kind;
pub(crate) mod lanes;

pub use eigen::Eigenbasis;
pub use hermitian::{ComplexMatrix, Hermitian};
pub use kind::Flavour;

pub(crate) use hermitian::check_flavours;
