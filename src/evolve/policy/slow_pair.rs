//! Two levels far closer than the others, as with a vanishing mass gap.
//!
//! Their precession may be slow in truth while the others are far too fast to follow. So it is
//! slowed less than the rest, or not at all, as long as it stays far slower than they are.

use super::slowing::{Slowing, least_precession};
use crate::InputError;
use crate::evolve::Rates;
use crate::evolve::flavour_map::FlavourMap;
use crate::evolve::rates::level_spread;
use crate::flavour::Hermitian;
use crate::grid::{Species, Spectra};
use crate::hamiltonian::{Hamiltonian, HamiltonianContext, HamiltonianSum};
use crate::scheme::Equations;

/// A gap below this share of the widest is spared, until it has the second share.
const CLOSE: f64 = 0.005;
const SPARED: f64 = 0.03;

/// The lower level of the pair, if there is one.
fn lower_level(rates: &Rates) -> Option<usize> {
    let (gaps, widest) = (rates.gaps(), rates.gaps().iter().sum::<f64>());
    (0..gaps.len())
        .min_by(|&i, &j| gaps[i].total_cmp(&gaps[j]))
        .filter(|&i| gaps[i] < CLOSE * widest)
}

/// The gap up to which levels keep their phase: a little over the pair's, if that is slow in truth.
pub(super) fn least_gap(rates: &Rates) -> f64 {
    let gap = lower_level(rates).map(|level| rates.gaps()[level]);
    let is_slow = gap.is_some_and(|gap| rates.precession(gap) < least_precession(rates));
    if is_slow { 2.0 * CLOSE * rates.gaps().iter().sum::<f64>() } else { 0.0 }
}

/// The narrowest gap, as the slowing sees it.
pub(super) fn narrowest_gap(rates: &Rates) -> f64 {
    let (gaps, pair) = (rates.gaps(), lower_level(rates));
    let gap = |i| if Some(i) == pair { SPARED * gaps.iter().sum::<f64>() } else { gaps[i] };
    (0..gaps.len()).map(gap).fold(f64::INFINITY, f64::min)
}

/// The equations with a term that undoes the `slowing` within the pair, if there is one.
pub(super) fn spared(equations: &Equations, rates: &Rates, slowing: Slowing) -> Equations {
    let Some(level) = lower_level(rates) else { return equations.clone() };
    let plane = rates.basis().projectors()[level] + rates.basis().projectors()[level + 1];
    let within = |matrix: Hermitian| {
        matrix.transformed(&plane.to_matrix()) - plane * (0.5 * plane.dot(&matrix))
    };
    equations.clone().with_hamiltonian(Spared {
        terms: equations.hamiltonian().clone(),
        within: FlavourMap::new(equations.flavours(), within),
        node: equations.grid().typical_node(),
        slowing,
    })
}

struct Spared {
    terms: HamiltonianSum,
    /// The part of a matrix that tells the two levels apart.
    within: FlavourMap,
    node: usize,
    slowing: Slowing,
}

impl Hamiltonian for Spared {
    fn name(&self) -> &str {
        "the unslowed part of the potential"
    }

    fn add_potential(
        &self,
        context: &HamiltonianContext<'_>,
        potential_mev: &mut Spectra,
    ) -> Result<(), InputError> {
        let whole = self.terms.potential(context, potential_mev.flavours())?;
        let typical = whole.get(Species::Nu, self.node);
        let room = SPARED * level_spread(&typical) / level_spread(&self.within.of(&typical));
        let boost = self.slowing.factor(context.epoch().x().ln()).recip().min(room).max(1.0);
        self.within.add(Default::default(), boost - 1.0, &whole, potential_mev);
        Ok(())
    }
}
