//! Several Hamiltonian terms as one.

use std::sync::Arc;

use super::{Hamiltonian, HamiltonianContext};
use crate::InputError;
use crate::grid::Spectra;

/// The sum of any number of terms. Clones share them.
#[derive(Clone, Default)]
pub struct HamiltonianSum {
    terms: Vec<Arc<dyn Hamiltonian>>,
}

impl HamiltonianSum {
    /// The empty sum.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a term.
    #[must_use]
    pub fn with(mut self, term: impl Hamiltonian + 'static) -> Self {
        self.terms.push(Arc::new(term));
        self
    }

    /// The terms, in the order they were added.
    pub fn terms(&self) -> &[Arc<dyn Hamiltonian>] {
        &self.terms
    }
}

impl std::fmt::Debug for HamiltonianSum {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_list().entries(self.terms.iter().map(|term| term.name())).finish()
    }
}

impl Hamiltonian for HamiltonianSum {
    fn name(&self) -> &str {
        "sum of Hamiltonian terms"
    }

    fn add_potential(
        &self,
        context: &HamiltonianContext<'_>,
        potential_mev: &mut Spectra,
    ) -> Result<(), InputError> {
        self.terms.iter().try_for_each(|term| term.add_potential(context, potential_mev))
    }

    fn asymmetry_coupling_mev(&self, context: &HamiltonianContext<'_>) -> f64 {
        self.terms.iter().map(|term| term.asymmetry_coupling_mev(context)).sum()
    }
}
