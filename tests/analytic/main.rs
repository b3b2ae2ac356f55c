//! The analytic theory against the figures of Froustey & Pitrou (2022) and plain numerics.

mod algebra;
mod measure;
mod precession;
mod support;
mod transition;
