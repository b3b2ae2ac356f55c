//! Scans: their points, their rows, resuming and merging.

mod merging;
mod points;
mod resuming;
mod rows;
mod support;
