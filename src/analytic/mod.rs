//! The two-flavour theory in closed form.
