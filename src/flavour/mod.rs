//! Flavour algebra: Hermitian matrices, their eigenbases, and mixing.

mod eigen;
mod hermitian;
mod kind;
pub(crate) mod lanes;
mod mixing;
mod pair;

pub use eigen::Eigenbasis;
pub use hermitian::{ComplexMatrix, Hermitian};
pub use kind::Flavour;
pub use mixing::{MassOrdering, Mixing};
pub use pair::{Pair, PairMixing};

pub(crate) use hermitian::check_flavours;
