//! Ordinary differential equations, with no knowledge of physics.
