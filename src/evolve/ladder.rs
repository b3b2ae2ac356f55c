//! How the `auto` scheme moves between its rungs, and when it brings the switch forward.

use super::driver::Driver;
use super::integrator::Integrator;
use super::schedule::{Leg, LegKind};
use super::window::WINDOW_STEPS;
use super::{Failure, WarningCause};
use crate::scheme::{Doubt, t_cm_mev_at};

/// Below this the last MSW transition is over, and a movable switch may come.
const EARLIEST_SWITCH_MEV: f64 = 2.1;
/// The effort, at the default tolerance, after which a movable switch comes as soon as it may.
const SWITCH_EFFORT: f64 = 7000.0;
/// The effort, at the default tolerance, after which the top rung is given up.
const TOP_EFFORT: f64 = 25_000.0;

/// What to do after a check.
pub(super) enum Verdict {
    /// Go on, and warn of these.
    Stay(Vec<Doubt>),
    Move {
        rung: usize,
    },
    /// Go on to a switch that now lies elsewhere, and give up on reaching it at this effort.
    SwitchAt {
        ln_x: f64,
        effort: f64,
    },
}

impl Driver<'_> {
    /// Judges the scheme on `rung` at the current state, which `integrator` is at too.
    pub(super) fn judge(
        &mut self,
        leg: &Leg,
        rung: usize,
        integrator: &mut Integrator,
        span: f64,
    ) -> Result<Verdict, Failure> {
        let (ln_x, t_cm_mev) = (self.state.ln_x(), self.state.t_cm_mev());
        // Having given up, `auto` stays on its lowest rung, and has nothing to add to its warning.
        let gave_up = self.record.warnings.iter().any(|w| w.cause == WarningCause::Unresolved);
        if gave_up && rung == 0 && (leg.ladder.len() > 1 || leg.kind == LegKind::AfterSwitch) {
            return Ok(Verdict::Stay(Vec::new()));
        }
        let mut doubts = integrator.doubts(span)?;
        doubts.retain(|&doubt| !leg.excuses(doubt, t_cm_mev));
        let spent = self.effort(integrator);

        match leg.kind {
            LegKind::ToMovableSwitch if t_cm_mev <= EARLIEST_SWITCH_MEV && rung == 0 => {
                doubts.retain(|&doubt| doubt != Doubt::SelfInteractionIgnored);
                return Ok(Verdict::Stay(doubts));
            }
            LegKind::ToMovableSwitch
                if t_cm_mev <= EARLIEST_SWITCH_MEV
                    && doubts.is_empty()
                    && spent > SWITCH_EFFORT =>
            {
                let width = self.record.settings.switch_width();
                // An average that is well under way is cheaper to finish than to begin again.
                if ln_x < leg.end - 0.5 * width || spent > 2.0 * SWITCH_EFFORT {
                    let width = width.min(WINDOW_STEPS * integrator.next_step());
                    return Ok(self.switch_after(width.min(leg.end - ln_x), spent));
                }
                return Ok(Verdict::Stay(doubts));
            }
            LegKind::ToMovedSwitch { effort } if spent > effort => {
                return Ok(self.switch_after(0.0, spent));
            }
            _ => {}
        }
        if !doubts.is_empty() && rung + 1 < leg.ladder.len() {
            return Ok(Verdict::Move { rung: rung + 1 });
        }
        if matches!(leg.kind, LegKind::ToMovedSwitch { .. }) {
            return Ok(Verdict::Stay(doubts));
        }
        // There is no other way down: a small 𝒥 can grow again, out of an unstable state.
        if rung > 0 && rung + 1 == leg.ladder.len() && spent > TOP_EFFORT {
            self.warn(WarningCause::Unresolved);
            return Ok(Verdict::Move { rung: 0 });
        }
        Ok(Verdict::Stay(doubts))
    }

    /// The work so far, in a measure that depends on neither the grid nor the tolerance.
    pub(super) fn effort(&self, integrator: &Integrator) -> f64 {
        let work = self.record.stats.solver + integrator.work();
        let tightness = (self.record.settings.tolerance() / 1e-5).powf(0.2);
        (work.steps + work.newton_iterations) as f64 * tightness
    }

    /// Puts the switch one half-width ahead.
    fn switch_after(&mut self, width: f64, spent: f64) -> Verdict {
        let ln_x = self.state.ln_x() + width;
        let moved = self.record.settings.clone().with_t_switch_mev(t_cm_mev_at(ln_x));
        (self.record.settings, self.record.window) = (moved.with_switch_width(width), None);
        Verdict::SwitchAt { ln_x, effort: spent + 10.0 * WINDOW_STEPS }
    }
}
