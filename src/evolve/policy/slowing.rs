//! How far the late stage slows the Hamiltonian.
//!
//! One factor λ on 𝒥 and 𝒱 changes the pace of the motion and not its shape. So where the motion is
//! far faster than the expansion and the collisions, a slower one ends in the same place.

use serde::{Deserialize, Serialize};

use super::slow_pair;
use crate::evolve::rates::typical_levels;
use crate::evolve::{Failure, PhaseAverage, Position, Rates, mean};
use crate::scheme::{Equations, Evaluator, State};

/// λ is planned anew at every multiple of this in ln x.
const PIECE: f64 = 0.2;
/// The phase fades over this much of ln x. Cut off at once, it would leave a part of a turn in
/// every average over time, and move Yp by 10⁻⁴.
const FADE: f64 = 2.0 * PIECE;
/// Below this tilt, the collisions are averaged over the phases in closed form.
const SMALL_TILT: f64 = 0.05;
/// A level that overlaps this well with what it will become is past its MSW transitions.
const SETTLED: f64 = 0.9;

/// The radians per unit of ln x that the slowest precession keeps: this many, and ten for each
/// collision time. The same bounds the narrowest gap, for the passage of 𝒥 through it.
const LEAST_PRECESSION: f64 = 40.0;
/// The nutation across the widest gap keeps this many times as much. Its amplitude enters a swap, and
/// a narrow instability needs as much to grow.
const NUTATION: f64 = 16.0;
/// The slowest precession keeps this much while the tilt is above the second value.
const TAIL: (f64, f64) = (30.0, 3e-3);
/// Bounds on the slope of ln λ, and on its change from one piece to the next.
const STEEPEST: f64 = 10.0;
const SHARPEST_BEND: f64 = 5.0;

/// One piece of λ(x). Its logarithm is a cubic that joins the last piece's smoothly.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(in crate::evolve) struct Slowing {
    start: f64,
    pub end: f64,
    /// ln λ and its slope, at the start and at the end.
    values: [[f64; 2]; 2],
    /// The ln x from which recorders see less and less of the phase.
    fade_start: Option<f64>,
    /// Whether the collisions are averaged over the phases.
    pub is_averaged: bool,
}

impl Slowing {
    /// The piece from `position` on, or `None` if the run has not been slowed and need not be.
    /// `strength` is [`Settings::slowing`](crate::Settings::slowing).
    pub fn plan(position: &Position, rates: &Rates, strength: f64) -> Option<Self> {
        let (earlier, ln_x) = (position.slowing, position.state().ln_x());
        if earlier.is_some_and(|piece| ln_x < piece.end - 1e-12) {
            return earlier;
        }
        let end = next_piece(ln_x);
        let tilt = rates.tilt(slow_pair::least_gap(rates));
        let speed = rates.precession(slow_pair::narrowest_gap(rates)) / least_precession(rates);
        // The tilt falls as x⁻⁶. The precession grows as x³, but half of that is safe to count on.
        let is_ripe_in = |span: f64| {
            strength > 0.0 && tilt < SMALL_TILT * (6.0 * span).exp() && speed > (-1.5 * span).exp()
        };
        let fade_start =
            earlier.and_then(|piece| piece.fade_start).or(is_ripe_in(FADE).then_some(ln_x));
        let has_faded = fade_start.is_some_and(|start| ln_x > start + FADE - 1e-9);
        let is_averaged = has_faded && is_ripe_in(0.0);
        // The gaps grow as x³ beside the Hubble rate.
        let wanted =
            (needed_share(rates, is_averaged.then_some(tilt)) / strength).ln() - 3.0 * (end - ln_x);
        // At its very start a run has no pace to keep to. It is far from steady, so it is slowed less.
        let at_once = wanted + 3.0 * (end - ln_x) + 1.0;
        let first =
            if position.scheme().is_none() && at_once < 0.0 { [at_once, -3.0] } else { [0.0; 2] };
        let from = earlier.map_or(first, |piece| piece.values[1]);
        if earlier.is_none() && wanted >= 0.0 && fade_start.is_none() {
            return None;
        }
        let mean_slope = ((wanted.min(0.0) - from[0]) / (end - ln_x))
            .clamp((from[1] - SHARPEST_BEND).max(-STEEPEST), from[1].min(0.0) + SHARPEST_BEND);
        let value = from[0] + mean_slope * (end - ln_x);
        let slope = if value < 0.0 { mean_slope.clamp(-STEEPEST, 0.0) } else { 0.0 };
        Some(Self { start: ln_x, end, values: [from, [value, slope]], fade_start, is_averaged })
    }

    /// Where the phase begins to fade from what recorders see, and where it is gone.
    pub fn fade(&self) -> Option<(f64, f64)> {
        self.fade_start.map(|start| (start, start + FADE))
    }

    /// The mean over the phases that serves from `state` to the end of the piece.
    pub fn mean(
        &self,
        equations: &Equations,
        state: &State,
        rates: &Rates,
    ) -> Result<PhaseAverage, Failure> {
        let middle =
            mean::weighted(state.ln_x().max(0.5 * (state.ln_x() + self.end)), &[(1.0, state)]);
        Ok(PhaseAverage::new(equations, &middle, slow_pair::least_gap(rates))?)
    }

    /// λ. It goes on as a power of x past the end.
    pub fn factor(&self, ln_x: f64) -> f64 {
        let ([[first, first_slope], [last, last_slope]], length) =
            (self.values, self.end - self.start);
        let s = ((ln_x - self.start) / length).clamp(0.0, 1.0);
        let bend = (1.0 - s) * (length * first_slope - (last - first))
            - s * (length * last_slope - (last - first));
        let beyond = last_slope * (ln_x - self.end).max(0.0);
        (first + s * (last - first) + s * (1.0 - s) * bend + beyond).min(0.0).exp()
    }

    pub fn applied_to(self, equations: &Equations, rates: &Rates) -> Equations {
        slow_pair::spared(equations, rates, self).with_slowing(move |ln_x| self.factor(ln_x))
    }
}

/// The end of the piece that begins at `ln_x`. None is shorter than a quarter of the others.
pub(super) fn next_piece(ln_x: f64) -> f64 {
    PIECE * (ln_x / PIECE + 0.25).floor() + PIECE
}

/// A precession at least this fast has many turns in an expansion time, and in a collision time.
pub(super) fn least_precession(rates: &Rates) -> f64 {
    LEAST_PRECESSION + 10.0 * rates.collisions()
}

/// The least λ that keeps every motion that matters adiabatic. `tilt` is given if the collisions
/// are averaged in closed form.
fn needed_share(rates: &Rates, tilt: Option<f64>) -> f64 {
    let (widest, narrowest) = (rates.gaps().iter().sum::<f64>(), slow_pair::narrowest_gap(rates));
    let (slowest, least) = (rates.precession(narrowest), least_precession(rates));
    // The fade needs more turns than adiabaticity does.
    let Some(tilt) = tilt else { return 2.0 * least / slowest };
    // The phases no longer matter, but for the tail of the last MSW transition. What does is the
    // nutation across the widest gap, and the passage of 𝒥 through each gap.
    let tail = TAIL.0 * (tilt / TAIL.1).powf(0.7).min(1.0) / slowest;
    let nutation = NUTATION * least / rates.precession(widest);
    tail.max(nutation).max(least / narrowest)
}

/// The first multiple of [`PIECE`], from `state` on, at which no MSW transition lies ahead. A
/// slower passage through one could jump where the true one does not.
pub(super) fn past_transitions(
    equations: &Equations,
    state: &State,
    end: f64,
) -> Result<f64, Failure> {
    let mut evaluator = Evaluator::new(equations)?;
    let mut levels = |ln_x: f64| {
        let later = mean::weighted(ln_x, &[(1.0, state)]);
        evaluator.update_mixing(&later).ok().map(|()| typical_levels(&evaluator))
    };
    // A term that is faulty ahead settles nothing. The run will meet it, if it gets there.
    let mut is_settled = |ln_x: f64| {
        levels(ln_x).zip(levels(ln_x + 2.0)).is_some_and(|(now, later)| {
            now.projectors().iter().zip(later.projectors()).all(|(a, b)| a.dot(b) > SETTLED)
        })
    };
    let mut ln_x = state.ln_x();
    while ln_x < end && !is_settled(ln_x) {
        ln_x = next_piece(ln_x);
    }
    Ok(ln_x)
}
