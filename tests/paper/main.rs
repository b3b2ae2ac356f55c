//! The claims of Froustey & Pitrou (2022), JCAP 03, 065, one to a test.
//!
//! Every test prints what it measures, and `docs/validation.md` tabulates those values:
//! `cargo test --release --test paper -- --include-ignored --nocapture`.

mod collisions;
mod dirac_phase;
mod precession;
mod schemes;
mod support;
mod three_flavours;
