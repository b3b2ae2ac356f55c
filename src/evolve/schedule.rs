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
    /// Whether it ends at the switch to ATAO-V.
    pub ends_at_switch: bool,
    pub follows_switch: bool,
}

impl Leg {
    /// Whether `doubt` is the very approximation that the switch stands for.
    pub fn excuses(&self, doubt: Doubt, t_cm_mev: f64) -> bool {
        self.follows_switch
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
    let ladder: Vec<Arc<dyn Scheme>> = match (first, settings.scheme()) {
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
    if switch_mev > 0.0 {
        changes.push((switch_mev, Arc::new(Atao::V)));
    }

    let mut legs = Vec::new();
    let mut open = Leg { ladder, end: f64::INFINITY, ends_at_switch: false, follows_switch: false };
    for (t_cm_mev, scheme) in changes {
        let at_switch = t_cm_mev == switch_mev;
        let next = Leg { ladder: vec![scheme], follows_switch: at_switch, ..open.clone() };
        legs.push(Leg { end: ln_x_at(t_cm_mev), ends_at_switch: at_switch, ..open });
        open = next;
    }
    legs.push(open);
    legs
}
