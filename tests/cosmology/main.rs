//! The plasma against reference values, closed forms and plain quadrature.

mod epoch;
mod plain;
mod plasma;
