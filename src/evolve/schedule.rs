//! Which scheme runs when.

use std::sync::Arc;

use crate::model::{SchemeChoice, Settings};
use crate::scheme::{Atao, Doubt, Qke, Scheme, ln_x_at};

/// Below this, the last MSW transition is over and ATAO-V may ignore self-interaction.
const LAST_TRANSITION_MEV: f64 = 3.0;

/// A stretch of ln x under one scheme, or under a ladder of them.
#[derive(Clone)]
pub(super) struct Leg {
    /// Cheapest first. The run climbs to the next when one is in doubt.
    pub ladder: Vec<Arc<dyn Scheme>>,
    pub end: f64,
    pub kind: LegKind,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum LegKind {
    /// It ends at an instant hand-over, or with the run.
    Plain,
    /// It ends at the switch to ATAO-V.
    ToSwitch,
    /// It ends at a switch that the run may bring forward.
    ToMovableSwitch,
    /// It ends at a switch that was brought forward, or at once if the effort passes this.
    ToMovedSwitch {
        effort: f64,
    },
    AfterSwitch,
}

impl Leg {
    pub fn ends_at_switch(&self) -> bool {
        !matches!(self.kind, LegKind::Plain | LegKind::AfterSwitch)
    }

    /// Whether `doubt` is the very approximation that the switch stands for.
    pub fn excuses(&self, doubt: Doubt, t_cm_mev: f64) -> bool {
        self.kind == LegKind::AfterSwitch
            && doubt == Doubt::SelfInteractionIgnored
            && t_cm_mev <= LAST_TRANSITION_MEV * (1.0 + 1e-9)
    }
}

/// The legs in order. The last has no end. `handovers` are (Tcm, scheme).
pub(super) fn legs(
    settings: &Settings,
    first: Option<Arc<dyn Scheme>>,
    handovers: &[(f64, Arc<dyn Scheme>)],
) -> Vec<Leg> {
    let mut ladder: Vec<Arc<dyn Scheme>> = match (first, settings.scheme()) {
        (Some(scheme), _) => vec![scheme],
        (None, SchemeChoice::Auto) => {
            vec![Arc::new(Atao::V), Arc::new(Atao::JV), Arc::new(Qke::new())]
        }
        (None, SchemeChoice::Qke) => vec![Arc::new(Qke::new())],
        (None, SchemeChoice::AtaoV) => vec![Arc::new(Atao::V)],
        (None, SchemeChoice::AtaoJ) => vec![Arc::new(Atao::J)],
        (None, SchemeChoice::AtaoJv) => vec![Arc::new(Atao::JV)],
    };
    let switch_mev = settings.t_switch_mev();
    let mut changes: Vec<_> = handovers.iter().filter(|(t, _)| *t > switch_mev).cloned().collect();
    changes.sort_by(|a, b| b.0.total_cmp(&a.0));

    let mut legs = Vec::new();
    for (t_cm_mev, scheme) in changes {
        let ladder = std::mem::replace(&mut ladder, vec![scheme]);
        legs.push(Leg { ladder, end: ln_x_at(t_cm_mev), kind: LegKind::Plain });
    }
    if switch_mev > 0.0 {
        let movable = ladder.len() > 1 && settings.is_switch_movable();
        let kind = if movable { LegKind::ToMovableSwitch } else { LegKind::ToSwitch };
        legs.push(Leg { ladder, end: ln_x_at(switch_mev), kind });
        let ladder: Vec<Arc<dyn Scheme>> = vec![Arc::new(Atao::V)];
        legs.push(Leg { ladder, end: f64::INFINITY, kind: LegKind::AfterSwitch });
    } else {
        legs.push(Leg { ladder, end: f64::INFINITY, kind: LegKind::Plain });
    }
    legs
}
