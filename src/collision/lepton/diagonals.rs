//! The kernels for all pairs of nodes at one (m, z), by running integrals along diagonals.
//!
//! The results are *reduced*, which makes them slow, smooth functions of m and z:
//! S exp((|ω| + 2m)/2z)/z^3.5, and A exp(E/2z)/v³ with v² = 1 − m²/y₁y₂. The C kernels are also
//! divided by m². Each is a packed triangle, D before C.

use std::array::from_fn;
use std::num::NonZeroUsize;

use gauss_quad::GaussLegendre;

use super::integrands::Integrands;
use super::{Process, packed};
use crate::grid::{Grid, GridKind};
use crate::simd::{MAX_LANES, Vectorisation};

/// Below this v² the division by v³ loses digits, and the reduced kernel is extrapolated.
const NEAR_THRESHOLD: f64 = 0.005;
/// The values of v² from which it is extrapolated.
const ANCHORS: [f64; 4] = [0.02, 0.08, 0.17, 0.26];

/// The power of z that is taken out of S: it grows as z³ at low momenta and z⁴ at high ones.
pub(super) fn scattering_scale(z: f64) -> f64 {
    z.powi(3) * z.sqrt()
}

/// The Gauss–Legendre rule on [0, 1], as nodes and weights.
pub(super) fn unit_rule(points: usize) -> Vec<(f64, f64)> {
    let rule = GaussLegendre::new(NonZeroUsize::new(points).unwrap_or(NonZeroUsize::MIN));
    rule.as_node_weight_pairs().iter().map(|&(x, w)| (0.5 * (1.0 + x), 0.5 * w)).collect()
}

/// The weights of the cubic through four `nodes`, at `x`.
pub(super) fn cubic_weights(nodes: [f64; 4], x: f64) -> [f64; 4] {
    from_fn(|a| {
        let others = (0..4).filter(|&b| b != a);
        let (above, below) = others.fold((1.0, 1.0), |(above, below), b| {
            (above * (x - nodes[b]), below * (nodes[a] - nodes[b]))
        });
        above / below
    })
}

/// The quadrature points of one diagonal.
#[derive(Default)]
pub(super) struct Points {
    distances: Vec<f64>,
    weights: Vec<f64>,
    values: [Vec<f64>; 3],
    /// For each entry, the number of points up to its end of the integral.
    ends: Vec<usize>,
}

impl Points {
    /// `from` and `to` are roots of distances.
    fn add_panel<const N: usize>(&mut self, rule: &Rule<N>, from: f64, to: f64) {
        let width = to - from;
        let roots = rule.nodes.map(|x| from + width * x);
        self.distances.extend_from_slice(&roots.map(|root| root * root));
        self.weights
            .extend_from_slice(&from_fn::<_, N, _>(|n| 2.0 * width * rule.weights[n] * roots[n]));
    }
}

/// A [`unit_rule`] whose length is known, so that a panel takes a few instructions.
struct Rule<const N: usize> {
    nodes: [f64; N],
    weights: [f64; N],
}

impl<const N: usize> Rule<N> {
    fn new() -> Self {
        let pairs = unit_rule(N);
        Self { nodes: from_fn(|n| pairs[n].0), weights: from_fn(|n| pairs[n].1) }
    }
}

/// A run of entries (high + n, low + n) for scattering, or (high − n, low + n) for annihilation.
/// They share ω or E, and each one's range of integration contains the range of the one before.
#[derive(Clone, Copy)]
struct Diagonal {
    process: Process,
    high: usize,
    low: usize,
    length: usize,
}

impl Diagonal {
    fn single(process: Process, high: usize, low: usize) -> Self {
        Self { process, high, low, length: 1 }
    }

    /// Scattering has ω = y₁ − y₃ and k = y₁ + y₃; annihilation has the opposite signs.
    fn sign(&self) -> f64 {
        if self.process == Process::Scattering { 1.0 } else { -1.0 }
    }

    /// ω or E.
    fn energy(&self, y: &[f64]) -> f64 {
        y[self.high] - self.sign() * y[self.low]
    }

    /// The two nodes of each entry, and its k.
    fn entries(self, y: &[f64]) -> impl Iterator<Item = (usize, usize, f64)> {
        (0..self.length).map(move |n| {
            let high =
                if self.process == Process::Scattering { self.high + n } else { self.high - n };
            (high, self.low + n, y[high] + self.sign() * y[self.low + n])
        })
    }
}

/// Computes the reduced kernels on one grid.
pub(super) struct Integrator {
    grid: Grid,
    short_rule: Rule<4>,
    long_rule: Rule<8>,
}

impl Integrator {
    pub fn new(grid: &Grid) -> Self {
        Self { grid: grid.clone(), short_rule: Rule::new(), long_rule: Rule::new() }
    }

    pub fn grid(&self) -> &Grid {
        &self.grid
    }

    /// The number of entries in one packed triangle.
    pub fn pairs(&self) -> usize {
        packed(self.grid.nodes(), 0)
    }

    /// Writes the reduced kernels. Annihilation is continued past its threshold, for every pair
    /// that is open at `lightest`, so that interpolation down to that mass meets no edge.
    pub fn fill(
        &self,
        process: Process,
        [lightest, mass]: [f64; 2],
        z: f64,
        points: &mut Points,
        table: &mut [f64],
    ) {
        let (y, nodes, pairs) = (self.grid.y(), self.grid.nodes(), self.pairs());
        let uniform = self.grid.kind() == GridKind::Midpoint;
        let is_open = |high: usize, low: usize| {
            process == Process::Scattering
                || mass * mass < (1.0 - NEAR_THRESHOLD) * y[high] * y[low]
        };
        table.fill(0.0);
        for high in 0..nodes {
            for low in 0..=high {
                let mut diagonal = Diagonal::single(process, high, low);
                if !is_open(high, low) {
                    if lightest * lightest < y[high] * y[low] {
                        let at = packed(high, low);
                        [table[at], table[pairs + at]] = self.continued(diagonal, mass, z, points);
                    }
                    continue;
                }
                if uniform {
                    // Only the first entry of a diagonal starts a running integral.
                    diagonal.length = match process {
                        Process::Scattering if low == 0 => nodes - high,
                        Process::Annihilation
                            if low == 0 || high + 1 == nodes || !is_open(high + 1, low - 1) =>
                        {
                            (high - low) / 2 + 1
                        }
                        _ => continue,
                    };
                }
                // On an even grid, every diagonal of scattering has the first points of the longest.
                if !(uniform && process == Process::Scattering && high > 0) {
                    self.place_points(diagonal, mass, z, points);
                }
                self.integrate(diagonal, mass, z, points, |at, kernels| {
                    [table[at], table[pairs + at]] = kernels;
                });
            }
        }
        if uniform && process == Process::Scattering {
            let kink = self.grid.weights()[0] / 6.0 * kink_integral(mass, z) / scattering_scale(z);
            for (node, y) in y.iter().enumerate() {
                table[packed(node, node)] -= kink * 4.0 * y * y;
            }
        }
    }

    /// The reduced annihilation kernels of one entry near or past its threshold.
    fn continued(&self, entry: Diagonal, mass: f64, z: f64, points: &mut Points) -> [f64; 2] {
        let threshold = self.grid.y()[entry.high] * self.grid.y()[entry.low];
        let weights = cubic_weights(ANCHORS, 1.0 - mass * mass / threshold);
        let mut sums = [0.0; 2];
        for (v2, weight) in ANCHORS.into_iter().zip(weights) {
            let mass = (threshold * (1.0 - v2)).sqrt();
            self.place_points(entry, mass, z, points);
            self.integrate(entry, mass, z, points, |_, [d, c]| {
                sums = [sums[0] + weight * d, sums[1] + weight * c];
            });
        }
        sums
    }

    /// Hands the packed place and the reduced kernels of each entry to `take`. The points must be placed.
    fn integrate(
        &self,
        diagonal: Diagonal,
        mass: f64,
        z: f64,
        points: &mut Points,
        mut take: impl FnMut(usize, [f64; 2]),
    ) {
        let (y, process) = (self.grid.y(), diagonal.process);
        let Points { distances, weights, values, ends } = points;
        let used = ends[diagonal.length - 1].next_multiple_of(MAX_LANES);
        let (distances, weights) = (&distances[..used], &weights[..used]);
        let energy = diagonal.energy(y);
        Vectorisation::Auto.run(Integrands {
            process,
            energy,
            mass,
            z,
            distances,
            weights,
            values,
        });

        let inverse_scale = scattering_scale(z).recip();
        let (mut sums, mut done) = ([0.0; 3], 0);
        for ((high, low, k), &end) in diagonal.entries(y).zip(&*ends) {
            for (sum, values) in sums.iter_mut().zip(&*values) {
                *sum += values[done..end].iter().sum::<f64>();
            }
            done = end;
            let factor = match process {
                Process::Scattering => inverse_scale,
                Process::Annihilation => {
                    let v2 = 1.0 - mass * mass / (y[high] * y[low]);
                    (v2 * v2.sqrt()).recip()
                }
            };
            take(packed(high, low), [factor * (k * k * sums[0] + sums[1]), factor * sums[2]]);
        }
    }

    /// Covers the distances from zero to the end of each entry's integral with panels.
    ///
    /// The variable is the root of the distance, which removes the edge of phase space at zero.
    /// Panels grow geometrically from there, because a small mass puts structure close to it.
    fn place_points(&self, diagonal: Diagonal, mass: f64, z: f64, points: &mut Points) {
        let (y, energy) = (self.grid.y(), diagonal.energy(self.grid.y()));
        let start = match diagonal.process {
            Process::Scattering => energy,
            Process::Annihilation => (energy * energy - 4.0 * mass * mass).sqrt(),
        };
        let ends = diagonal.entries(y).map(|(.., k)| diagonal.sign() * (k - start));
        points.distances.clear();
        points.weights.clear();
        points.ends.clear();
        let mut from: f64 = 0.0;
        for end in ends.map(f64::sqrt) {
            while from < end {
                let to = if from == 0.0 {
                    end.min((2.0 * z).sqrt()) / 3.0
                } else if end <= 3.01 * from && end * end <= 1.5 * from * from + 8.0 * z {
                    end
                } else {
                    (3.0 * from).min((1.5 * from * from + 8.0 * z).sqrt())
                };
                let is_short = to <= 1.25 * from && to * to <= 1.1 * from * from + 2.0 * z;
                if is_short {
                    points.add_panel(&self.short_rule, from, to);
                } else {
                    points.add_panel(&self.long_rule, from, to);
                }
                from = to;
            }
            points.ends.push(points.distances.len());
        }
        let padded = points.distances.len().next_multiple_of(MAX_LANES);
        points.distances.resize(padded, 0.5 * from * from);
        points.weights.resize(padded, 0.0);
        for values in points.values.iter_mut().filter(|values| values.len() < padded) {
            values.resize(padded, 0.0);
        }
    }
}

/// exp(m/z) ∫ du (u² + m²)/(2 + 2 cosh(√(u² + 4m²)/2z)). The integrand is even and analytic, so
/// the midpoint rule converges geometrically.
fn kink_integral(mass: f64, z: f64) -> f64 {
    let (step, boltzmann) = (1.5 * z, (-mass / z).exp());
    let terms = (0..).map_while(|n| {
        let u = (f64::from(n) + 0.5) * step;
        let exponent = ((u * u + 4.0 * mass * mass).sqrt() - 2.0 * mass) / (2.0 * z);
        let t = (-exponent).exp();
        (exponent < 30.0).then(|| (u * u + mass * mass) * t / (1.0 + t * boltzmann).powi(2))
    });
    step * terms.sum::<f64>()
}
