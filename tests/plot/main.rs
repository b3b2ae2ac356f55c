//! Plots, checked on the coordinates in their SVG.
#![cfg(feature = "plot")]

mod drawing;
mod refusals;
