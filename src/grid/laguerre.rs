//! The Gauss–Laguerre rule, stretched to a given range.

use std::num::NonZeroUsize;

use gauss_quad::{FiniteAboveNegOneF64, GaussLaguerre};

/// The most nodes. The neutrino term keeps a table of N³ reactions, 56 MB at this size.
pub(super) const MAX_NODES: usize = 100;

/// The nodes, of which the last is `y_max`, and the weights for ∫₀^∞ dy.
pub(super) fn rule(nodes: usize, y_max: f64) -> (Vec<f64>, Vec<f64>) {
    let degree = NonZeroUsize::MIN.saturating_add(nodes - 1);
    let rule = GaussLaguerre::new(degree, FiniteAboveNegOneF64::default());
    let last = rule.nodes().copied().fold(0.0, f64::max);
    rule.nodes().map(|&x| (x / last * y_max, plain_weight(nodes, x) / last * y_max)).unzip()
}

/// The weight at the root `x`, times eˣ: 1/Σ e⁻ˣ Lₖ(x)² over k < `degree`.
///
/// Weights from eigenvectors have no correct digits where they fall below 1e-32; these do.
fn plain_weight(degree: usize, x: f64) -> f64 {
    let (mut previous, mut current, mut sum) = (0.0, (-0.5 * x).exp(), 0.0);
    for k in (0..degree).map(|k| k as f64) {
        sum += current * current;
        (previous, current) = (current, ((2.0 * k + 1.0 - x) * current - k * previous) / (k + 1.0));
    }
    sum.recip()
}
