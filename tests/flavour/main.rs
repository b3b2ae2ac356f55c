//! Flavour algebra against nalgebra and closed forms.

mod eigen;
mod hermitian;
mod mixing;
mod pair;
mod support;
