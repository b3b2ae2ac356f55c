//! Run files, reports, tables and saved states.

mod keys;
mod outputs;
mod spellings;
mod states;
mod support;
