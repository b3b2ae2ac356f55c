//! How precisely each kind of variable is followed, as multiples of the tolerance.

use super::State;
use crate::grid::Grid;

/// The error of z. It enters Neff twelvefold.
const Z: f64 = 0.01;

/// The error of an occupation. Every node then adds about as much to the energy density.
fn occupation(y: f64) -> f64 {
    0.1 / (1.0 + 0.25 * y.powi(3))
}

/// The size against which changes of 𝒜 are judged: its traceless part, which is what turns.
pub(super) fn asymmetry_size(state: &State) -> f64 {
    let asymmetry = state.asymmetry();
    asymmetry.traceless().norm().max(1e-2 * asymmetry.norm())
}

/// For `occupations` variables in rows over the nodes, then any components of 𝒜, then z.
pub(super) fn all(grid: &Grid, occupations: usize, dimension: usize, start: &State) -> Vec<f64> {
    let mut scales: Vec<f64> =
        grid.y().iter().cycle().take(occupations).map(|&y| occupation(y)).collect();
    // Rounding in the collision term would swamp anything below 10⁻⁹. With no asymmetry at all,
    // 𝒜 is no result, and is followed like an occupation.
    let size = asymmetry_size(start);
    let size = if size > 0.0 { size.max(1e-9) } else { 1e-2 };
    // The components of 𝒜 are few, so the mean over all variables would hide them.
    scales.resize(dimension - 1, size / (dimension as f64).sqrt());
    scales.push(Z);
    scales
}
