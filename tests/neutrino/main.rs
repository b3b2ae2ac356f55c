//! The neutrino–neutrino collision term.

mod algorithms;
mod jacobian;
mod support;
