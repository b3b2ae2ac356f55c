//! How fast things happen at one state: the numbers that a policy decides by.

use std::f64::consts::{PI, SQRT_2};

use super::Failure;
use crate::flavour::{Eigenbasis, Hermitian};
use crate::grid::{Grid, Species, Spectra, fermi_dirac};
use crate::scheme::{Equations, Evaluator, State};

/// Heating by e± leaves the flavours at least this far apart, as a number density.
const HEATING: f64 = 1e-4;
/// A plane in which 𝒜 has this share of its widest extent counts as no slower than 𝒜 as a whole. One
/// with ten times as much may count as ten times slower.
const NARROW_PLANE: f64 = 0.02;
/// No plane counts as slower than this, beside the whole. One may come to rest for a moment.
const LEAST_SYNCHRONY: f64 = 0.15;

/// The rates at one state, in radians or e-folds per unit of ln x.
///
/// Levels and gaps are those of the potential at the node nearest to y = π. The asymmetry of a
/// thermal spectrum precesses about that field.
#[derive(Debug, Clone)]
pub struct Rates {
    basis: Eigenbasis,
    gaps: Vec<f64>,
    self_interaction: f64,
    coupling: f64,
    differences: f64,
    synchrony: f64,
    dominance: f64,
    collisions: f64,
    feedback: f64,
    /// The parts of the potential, in the basis, that tell the momenta and the species apart.
    doubled: Hermitian,
    odd: Hermitian,
    evaluations: u64,
}

impl Rates {
    /// Measures them, at two evaluations of the collision term.
    pub fn new(equations: &Equations, state: &State) -> Result<Self, Failure> {
        state.validate(equations.grid(), equations.flavours())?;
        let (grid, mut evaluator) = (equations.grid(), Evaluator::new(equations)?);
        let collisions = collision_rate(&mut evaluator, state)?;
        let node = grid.typical_node();
        let blind = |matrix: Hermitian| matrix - matrix.traceless();
        let rho = state.rho().map(|_, _, matrix| blind(matrix));
        let blinded = State::from_parts(state.ln_x(), state.z(), blind(state.asymmetry()), rho);
        evaluator.update_mixing(&blinded.with_variables(state.variables().clone()))?;
        let without_feedback = field(&evaluator, Species::Nu, node);

        evaluator.update_mixing(state)?;
        let [nu, nubar] = Species::BOTH.map(|species| field(&evaluator, species, node));
        let basis = typical_levels(&evaluator);
        let into_basis = basis.unitary().adjoint();
        let higher = grid.y().partition_point(|&y| y < 2.0 * PI).min(grid.nodes() - 1);
        let doubled =
            field(&evaluator, Species::Nu, higher) - field(&evaluator, Species::Nubar, higher);
        let coupling = evaluator.asymmetry_coupling_mev().abs() / evaluator.hubble_mev();
        let planes = Planes::new(&evaluator, state);
        Ok(Self {
            dominance: planes.dominance,
            gaps: basis.gaps().collect(),
            basis,
            self_interaction: coupling * level_spread(&state.asymmetry()),
            coupling,
            differences: flavour_differences(grid, state.rho()),
            synchrony: planes.synchrony,
            collisions,
            feedback: level_spread(&(nu - without_feedback)),
            doubled: (doubled * (0.5 * grid.y()[higher] / grid.y()[node])).transformed(&into_basis),
            odd: ((nu + nubar) * 0.5).transformed(&into_basis),
            evaluations: evaluator.collision_evaluations(),
        })
    }

    /// The gap from each level to the next.
    pub fn gaps(&self) -> &[f64] {
        &self.gaps
    }

    /// The distance from the lowest level of 𝒥 to its highest, to within 15%.
    pub fn self_interaction(&self) -> f64 {
        self.self_interaction
    }

    /// The most that 𝒥 could be, if all flavour differences of ν and ν̄ went into 𝒜.
    pub fn latent_self_interaction(&self) -> f64 {
        self.coupling * self.differences.max(HEATING)
    }

    /// The precession across `gap`. 𝒥 slows it, as it makes ν and ν̄ turn together.
    pub fn precession(&self, gap: f64) -> f64 {
        let free = if gap > 0.0 { gap / (gap + self.self_interaction) } else { 0.0 };
        gap * self.synchrony.max(free)
    }

    /// 𝒥 over the fastest precession of 𝒜 in any plane. It vanishes as two eigenvalues of 𝒜 meet.
    pub fn dominance(&self) -> f64 {
        self.dominance
    }

    /// How fast collisions relax a flavour coherence at a typical momentum.
    pub fn collisions(&self) -> f64 {
        self.collisions
    }

    /// Whether 𝒥 is the only field that depends much on the neutrinos, as exact splitting needs.
    pub fn is_splittable(&self) -> bool {
        let slowest =
            self.gaps.iter().fold(f64::INFINITY, |least, &gap| self.precession(gap).min(least));
        self.feedback <= 3.0 + 0.01 * slowest
    }

    /// The largest angle between the axes about which the momenta and the species precess, among
    /// levels that gaps wider than `least_gap` part. Where it vanishes, the mixing does not depend on
    /// their phases.
    pub fn tilt(&self, least_gap: f64) -> f64 {
        let (groups, levels) = (groups(&self.basis, least_gap), self.basis.values());
        let pairs = (0..groups.len()).flat_map(|j| (0..j).map(move |i| (i, j)));
        let tilt = |(i, j): (usize, usize)| {
            let gap = levels[j] - levels[i];
            self.doubled.get(i, j).norm() / gap + self.odd.get(i, j).norm() / self.precession(gap)
        };
        pairs.filter(|&(i, j)| groups[i] != groups[j]).map(tilt).fold(0.0, f64::max)
    }

    pub(super) fn basis(&self) -> &Eigenbasis {
        &self.basis
    }

    pub(super) fn collision_evaluations(&self) -> u64 {
        self.evaluations
    }
}

/// A number for each level. Neighbours share it unless their gap is wider than `least_gap`.
pub(super) fn groups(basis: &Eigenbasis, least_gap: f64) -> Vec<usize> {
    let mut groups = vec![0];
    for (level, gap) in basis.gaps().enumerate() {
        groups.push(groups[level] + usize::from(gap > least_gap));
    }
    groups
}

/// The levels of the typical node, for the part of the potential that is opposite for ν and ν̄.
pub(super) fn typical_levels(evaluator: &Evaluator) -> Eigenbasis {
    let node = evaluator.equations().grid().typical_node();
    ((field(evaluator, Species::Nu, node) - field(evaluator, Species::Nubar, node)) * 0.5)
        .eigenbasis()
}

/// A bound on the distance from the lowest level to the highest, and at most 15% too large.
pub(super) fn level_spread(matrix: &Hermitian) -> f64 {
    SQRT_2 * matrix.traceless().norm()
}

/// ∫ yᵖ (ϱ + ϱ̄) 𝒟y.
pub(super) fn species_sum(grid: &Grid, rho: &Spectra, power: i32) -> Hermitian {
    grid.moment(rho, Species::Nu, power) + grid.moment(rho, Species::Nubar, power)
}

/// The Hamiltonian without 𝒥, over the Hubble rate.
fn field(evaluator: &Evaluator, species: Species, node: usize) -> Hermitian {
    (evaluator.potential_mev().get(species, node) + evaluator.asymmetry_field_mev())
        * evaluator.hubble_mev().recip()
}

fn flavour_differences(grid: &Grid, rho: &Spectra) -> f64 {
    let at = |node| Species::BOTH.iter().map(|&s| level_spread(&rho.get(s, node))).sum::<f64>();
    grid.measure().iter().enumerate().map(|(node, weight)| weight * at(node)).sum()
}

/// The precession in the planes between the eigenvectors of 𝒜, while 𝒥 dominates.
pub(super) struct Planes {
    /// Its ratio to that of a free neutrino: the least among the planes that hold much of 𝒜.
    synchrony: f64,
    /// 𝒥 over the fastest.
    pub dominance: f64,
}

impl Planes {
    /// `evaluator` must be at `state`.
    pub fn new(evaluator: &Evaluator, state: &State) -> Self {
        let grid = evaluator.equations().grid();
        let node = grid.typical_node();
        let (y, potential) = (grid.y()[node], &field(evaluator, Species::Nu, node));
        let (lever, asymmetry) = (species_sum(grid, state.rho(), -1) * y, state.asymmetry());
        let overall = level_spread(&lever) / level_spread(&asymmetry).max(1e-300);
        let basis = asymmetry.eigenbasis();
        let (levels, projectors) = (basis.values(), basis.projectors());
        let widest = levels[levels.len() - 1] - levels[0];
        let (mut least, mut fastest) = (overall, 0.0_f64);
        for (i, j) in (0..levels.len()).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let (axis, distance) = (projectors[j] - projectors[i], levels[j] - levels[i]);
            let ratio = axis.dot(&lever).abs() / distance.max(1e-100);
            let across = projectors[j].commutator(&projectors[i].commutator(potential)).norm();
            fastest = fastest.max(ratio * axis.dot(potential).hypot(SQRT_2 * across));
            least = least.min(ratio.max(overall * NARROW_PLANE * widest / distance.max(1e-100)));
        }
        let coupling = evaluator.asymmetry_coupling_mev().abs() / evaluator.hubble_mev();
        let synchrony = least.max(LEAST_SYNCHRONY * overall).min(1.0);
        Self { synchrony, dominance: coupling * widest / fastest.max(1e-100) }
    }
}

/// The response of the collisions to a small coherence between the first two flavours.
fn collision_rate(evaluator: &mut Evaluator, state: &State) -> Result<f64, Failure> {
    const PROBE: f64 = 1e-4;
    if !evaluator.has_collisions() {
        return Ok(0.0);
    }
    evaluator.update(state)?;
    let (before, grid) = (evaluator.collisions().clone(), evaluator.equations().grid().clone());
    let shape: Vec<f64> = grid.y().iter().map(|&y| PROBE * fermi_dirac(y)).collect();
    let mut rho = state.rho().clone();
    for species in Species::BOTH {
        let row = rho.component_mut(species, 1).iter_mut().zip(&shape);
        row.for_each(|(value, shape)| *value += species.sign() * shape);
    }
    let probed = State::from_parts(state.ln_x(), state.z(), state.asymmetry(), rho);
    evaluator.update(&probed.with_variables(state.variables().clone()))?;
    let rows = evaluator
        .collisions()
        .component(Species::Nu, 1)
        .iter()
        .zip(before.component(Species::Nu, 1));
    let response: f64 =
        rows.zip(grid.measure()).map(|((a, b), weight)| weight * (a - b).abs()).sum();
    Ok(response
        / shape.iter().zip(grid.measure()).map(|(shape, weight)| shape * weight).sum::<f64>())
}
