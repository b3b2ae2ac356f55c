//! Whether the averaging is warranted.

use std::f64::consts::{PI, SQRT_2};

use super::levels::Levels;
use super::{Atao, AtaoSystem};
use crate::flavour::Hermitian;
use crate::grid::{Species, Spectra};
use crate::scheme::{Doubt, EquationError, Evaluator, State, Validity};

/// The share of the flavour differences that may go astray before a doubt is raised.
const ASTRAY: f64 = 1e-2;
/// With no asymmetry, crossings are judged against this number density: 3% of one species.
const SYMMETRIC_DENSITY: f64 = 3e-3;
/// 𝒥 counts as small below this share of 𝒱.
const SMALL: f64 = 0.03;
/// ATAO-V may leave out asymmetry fields up to this share of the smallest gap at a typical momentum.
const SMALL_FIELD: f64 = 0.1;
/// 𝒜 may part from ∫ (ϱ − ϱ̄) 𝒟y by this share of the flavour differences that are left.
const ASTRAY_OF_THE_REST: f64 = 0.25;
/// Eigenvalues of 𝒜 that are this close, beside its size, may meet before the next check.
const CLOSE: f64 = 0.05;
/// 𝒜 is at rest if it turns less than this many times as fast as collisions change it.
const AT_REST: f64 = 20.0;
/// Averaging crawls through a true crossing, so that counts for more than the weight at stake.
const TRUE_CROSSING: f64 = 10.0;
/// A gap below this, in radians per unit of ln x, makes less than a turn as Tcm falls by a third.
const SLOW_GAP: f64 = 12.0;

/// Sums over all pairs of levels, each weighted by the number density that tells them apart.
#[derive(Default)]
struct Sums {
    weight: f64,
    /// The chance of a jump.
    jumped: f64,
    /// How much of the gap the ignored 𝒥 is, up to 1.
    self_interaction: f64,
    /// The precession, in radians per unit of ln x, that 𝒱 causes at second order.
    missed_precession: f64,
}

impl AtaoSystem {
    pub(super) fn find_validity(
        &mut self,
        ln_x: f64,
        y: &[f64],
        span: f64,
    ) -> Result<Validity, EquationError> {
        let field_rate = self.field_rate(ln_x, y)?;
        let integral = self.evaluator.equations().grid().asymmetry(&self.rho);
        let drift = self.drift_of_self_interaction(y)?;
        let sums = self.sum_over_pairs((&field_rate, drift), &integral, span);
        let size = self.asymmetry_size;
        let reference = if size > 0.0 { size.max(sums.weight) } else { SYMMETRIC_DENSITY };
        let defect = integral - self.asymmetry_in(y);
        // Differences that ν and ν̄ share, as heating makes them, put no asymmetry at stake.
        let at_stake = 2.0 * self.flavour_asymmetry() / sums.weight.max(1e-300);
        let packed = self.packed.take();
        let hidden =
            packed.as_ref().map_or(0.0, |state| self.hidden_self_interaction(state, integral));
        let validity = Validity::default()
            .with(Doubt::NotAdiabatic, sums.jumped / (ASTRAY * reference))
            .with(Doubt::TooSlow, self.slow_coherence(packed.as_ref())? / (ASTRAY * reference));
        if self.variant == Atao::V {
            let ignored = (at_stake * sums.self_interaction).max(hidden) / (SMALL * size.max(1e-9));
            let field = if self.species.len() == 2 {
                field_ratio(&self.evaluator, &self.levels)
            } else {
                0.0
            };
            return Ok(validity
                .with(Doubt::SelfInteractionIgnored, ignored)
                .with(Doubt::FieldIgnored, field));
        }
        let rest = ASTRAY_OF_THE_REST * self.asymmetry_in(y).traceless().norm();
        Ok(validity
            .with(Doubt::NotSynchronous, defect.norm() / (ASTRAY * size).min(rest).max(1e-11))
            .with(Doubt::PotentialIgnored, sums.missed_precession / reference))
    }

    /// The number density in coherences that turn too slowly to average out: those that packing
    /// dropped, and those that collisions make in an expansion time.
    fn slow_coherence(&mut self, packed: Option<&State>) -> Result<f64, EquationError> {
        let (levels, hubble) = (&self.levels, self.evaluator.hubble_mev());
        let mut slow = Vec::new();
        for &species in self.species {
            for (node, measure) in self.evaluator.equations().grid().measure().iter().enumerate() {
                for &(i, j) in &levels.coupled {
                    let gap =
                        levels.energy_mev(species, j, node) - levels.energy_mev(species, i, node);
                    let slowness = 1.0 - gap / hubble / SLOW_GAP;
                    slow.extend((slowness > 0.0).then_some((
                        species,
                        node,
                        (i, j),
                        measure * slowness,
                    )));
                }
            }
        }
        if slow.is_empty() {
            return Ok(0.0);
        }
        self.evaluator.update_rates(&self.rho)?;
        let coherence = |&(species, node, pair, weight): &(Species, usize, _, f64)| {
            let link =
                |spectra: &Spectra| levels.link((species, node), pair, &spectra.get(species, node));
            weight
                * (link(self.evaluator.collisions())
                    + packed.map_or(0.0, |state| link(state.rho())))
        };
        Ok(slow.iter().map(coherence).sum())
    }

    /// The traceless part of ϱ − ϱ̄, summed so that opposite signs at two momenta do not cancel.
    fn flavour_asymmetry(&self) -> f64 {
        let measure = self.evaluator.equations().grid().measure();
        let at = |node| self.rho.get(Species::Nu, node) - self.rho.get(Species::Nubar, node);
        measure.iter().enumerate().map(|(node, weight)| weight * at(node).traceless().norm()).sum()
    }

    /// The part of 𝒜 that packing dropped, weighted by how much of a typical gap its 𝒥 was.
    fn hidden_self_interaction(&self, packed: &State, integral: Hermitian) -> f64 {
        let grid = self.evaluator.equations().grid();
        let node = grid.typical_node();
        let energy = |level| self.levels.energy_mev(Species::Nu, level, node);
        let gaps = self.levels.coupled.iter().map(|&(i, j)| energy(j) - energy(i));
        let gap = gaps.fold(f64::INFINITY, f64::min).max(1e-100);
        let dropped = (packed.asymmetry() - integral).norm();
        // It counts twice: as neutrinos and as antineutrinos.
        2.0 * dropped * (dropped * self.evaluator.asymmetry_coupling_mev().abs() / gap).min(1.0)
    }

    /// d/d ln x of the averaging Hamiltonian, in MeV. It leaves the system loaded at `y`.
    fn field_rate(&mut self, ln_x: f64, y: &[f64]) -> Result<Spectra, EquationError> {
        const STEP: f64 = 1e-6;
        self.evaluator.update_fields(ln_x + STEP, y[y.len() - 1])?;
        let mut change = self.evaluator.potential_mev().clone();
        let later_coupling = self.evaluator.asymmetry_coupling_mev();

        self.load(ln_x, y)?;
        // Collisions turn 𝒜 too slowly to count here.
        self.evaluator.update_hubble(&self.rho)?;

        change.add_scaled(-1.0, self.evaluator.potential_mev());
        let coupling = self.evaluator.asymmetry_coupling_mev();
        let shared = self.asymmetry_in(y) * ((later_coupling - coupling) / STEP)
            + self.evaluator.turning(&self.rho) * coupling;
        Ok(change.map(|_, _, potential| match self.variant {
            Atao::V => potential * STEP.recip(),
            Atao::J => shared,
            Atao::JV => potential * STEP.recip() + shared,
        }))
    }

    /// What collisions add to d𝒥/d ln x, over the Hubble rate, if they could close a gap of 𝒥.
    fn drift_of_self_interaction(&mut self, y: &[f64]) -> Result<Option<Hermitian>, EquationError> {
        let is_close = |gap: f64| gap < CLOSE * self.asymmetry_size;
        if self.variant == Atao::V || !self.asymmetry_in(y).eigenbasis().gaps().any(is_close) {
            return Ok(None);
        }
        self.evaluator.update_rates(&self.rho)?;
        let rate = self.evaluator.equations().grid().asymmetry(self.evaluator.collisions());
        // A precessing 𝒜 avoids the crossing.
        let is_at_rest = self.evaluator.turning(&self.rho).norm() < AT_REST * rate.norm();
        Ok(is_at_rest.then(|| {
            rate * (self.evaluator.asymmetry_coupling_mev() / self.evaluator.hubble_mev())
        }))
    }

    /// `integral` is ∫ (ϱ − ϱ̄) 𝒟y.
    fn sum_over_pairs(
        &self,
        (field_rate, drift): (&Spectra, Option<Hermitian>),
        integral: &Hermitian,
        span: f64,
    ) -> Sums {
        let (grid, hubble) = (self.evaluator.equations().grid(), self.evaluator.hubble_mev());
        let self_interaction = self.evaluator.shared_mev(integral).norm();
        let mut sums = Sums::default();
        for &species in self.species {
            for (node, measure) in grid.measure().iter().enumerate() {
                let rate = field_rate.get(species, node) * hubble.recip();
                let most_speed = SQRT_2 * rate.norm();
                for &(i, j) in &self.levels.coupled {
                    let population =
                        |level| self.populations[self.levels.row(species, level) + node];
                    let energy = |level| self.levels.energy_mev(species, level, node);
                    let projector = |level: usize| self.levels.projectors[level].get(species, node);
                    let weight = measure * (population(i) - population(j)).abs();
                    let gap = (energy(j) - energy(i)).max(1e-100);
                    let link = |x: &Hermitian| self.levels.link((species, node), (i, j), x);
                    sums.weight += weight;
                    // The precession hides such a slow approach from the straight line below.
                    let closes = |drift: Hermitian| {
                        gap / hubble < 4.0 * span * drift.norm()
                            && gap / hubble < 2.0 * span * (projector(i) - projector(j)).dot(&drift)
                    };
                    if drift.is_some_and(closes) {
                        sums.jumped += TRUE_CROSSING * weight;
                    } else if can_jump(gap / hubble, most_speed, span) {
                        let along = (projector(j) - projector(i)).dot(&rate);
                        sums.jumped += weight * jump(gap / hubble, along, 2.0 * link(&rate), span);
                    }
                    match self.variant {
                        Atao::V if self.species.len() == 2 => {
                            sums.self_interaction += weight * (self_interaction / gap).min(1.0);
                        }
                        Atao::J => {
                            let potential = self.evaluator.potential_mev().get(species, node);
                            sums.missed_precession +=
                                weight * link(&potential).powi(2) / gap / hubble;
                        }
                        _ => {}
                    }
                }
            }
        }
        sums
    }
}

/// The asymmetry fields over the most that ATAO-V may leave out.
pub(super) fn field_ratio(evaluator: &Evaluator, levels: &Levels) -> f64 {
    if !evaluator.has_asymmetry_fields() || levels.coupled.is_empty() {
        return 0.0;
    }
    let grid = evaluator.equations().grid();
    let node = grid.typical_node();
    let gap = evaluator.potential_mev().get(Species::Nu, node).eigenbasis().narrowest_gap();
    evaluator.asymmetry_field_mev().traceless().norm() / (SMALL_FIELD * gap).max(1e-300)
}

/// False where [`jump`] is below e⁻³⁵ for every direction, which spares finding the direction.
fn can_jump(gap: f64, most_speed: f64, span: f64) -> bool {
    gap < 2.0 * span * most_speed || gap * gap < 30.0 * most_speed
}

/// The Landau–Zener probability for a gap vector that moves on in a straight line, at rates
/// `along` and `across` itself. It is zero unless the closest approach comes within `span`.
fn jump(gap: f64, along: f64, across: f64, span: f64) -> f64 {
    let speed = along.hypot(across);
    if gap * along.abs() >= span * speed * speed {
        return 0.0;
    }
    (-0.5 * PI * (gap * across / speed).powi(2) / speed).exp()
}
