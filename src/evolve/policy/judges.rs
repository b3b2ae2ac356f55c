//! When `auto` leaves a scheme in the middle of a leg.

use crate::evolve::rates::Planes;
use crate::evolve::{Failure, Verdict};
use crate::scheme::{Atao, Doubt, EquationError, Equations, Evaluator, Scheme, State, Validity};

/// 𝒥 must be this many times as fast as 𝒜 precesses, for averaging over it to gain anything.
pub(super) const DOMINANCE: f64 = 100.0;
/// The QKE gives way to ATAO-(J±V) once that has been this far within its limits at so many checks.
const RELIEF_MARGIN: f64 = 0.3;
const RELIEF_CHECKS: u32 = 3;
const RELIEF_SPAN: f64 = 0.05;
/// On the way into a swap, ATAO-(J±V) ends at this share of its limit. What it has lost of the
/// synchrony by then goes straight into the mass states.
const SWAP_MARGIN: f64 = 0.1;

fn dominance(evaluator: &mut Evaluator, state: &State) -> Result<f64, EquationError> {
    evaluator.update_mixing(state)?;
    Ok(Planes::new(evaluator, state).dominance)
}

/// 𝒜 parts from ∫ (ϱ − ϱ̄) 𝒟y as 𝒱 tilts each ϱ against it, and by the errors of all earlier steps.
/// This is the first part over the whole. A change of scheme would not undo the second.
fn tilted_share(evaluator: &mut Evaluator, state: &State) -> Result<f64, EquationError> {
    evaluator.update_mixing(state)?;
    let (grid, asymmetry) = (evaluator.equations().grid(), state.asymmetry());
    let shared = evaluator.shared_mev(&asymmetry);
    let axes = shared.eigenbasis();
    let untilted = state.rho().map(|species, node, rho| {
        let own = (evaluator.potential_mev().get(species, node) + shared).eigenbasis();
        let levels = own.projectors().iter().zip(axes.projectors());
        levels.fold(rho * 0.0, |sum, (level, &axis)| sum + axis * level.dot(&rho))
    });
    let integral = grid.asymmetry(state.rho());
    Ok((integral - grid.asymmetry(&untilted)).norm() / (integral - asymmetry).norm())
}

/// For ATAO-(J±V), where exact splitting can take over.
pub(super) fn while_dominant(
    mut evaluator: Evaluator,
    nears_swap: bool,
) -> impl FnMut(&State, Validity) -> Result<Verdict, Failure> {
    move |state, validity| {
        let doubt = validity.of(Doubt::NotSynchronous);
        let is_straying = nears_swap
            && doubt > SWAP_MARGIN
            && doubt * tilted_share(&mut evaluator, state)? > SWAP_MARGIN;
        match retreat_on_doubt(state, validity)? {
            Verdict::Continue(_)
                if is_straying || dominance(&mut evaluator, state)? < DOMINANCE =>
            {
                Ok(Verdict::Relieve)
            }
            verdict => Ok(verdict),
        }
    }
}

pub(super) fn retreat_on_doubt(_: &State, validity: Validity) -> Result<Verdict, Failure> {
    Ok(if validity.worst() > 1.0 { Verdict::Retreat } else { Verdict::Continue(Vec::new()) })
}

/// For the QKE, in a leg from `start`.
pub(super) fn relieve_when_valid(
    equations: Equations,
    start: f64,
) -> impl FnMut(&State, Validity) -> Result<Verdict, Failure> {
    let (mut last_check, mut has_doubted, mut valid_checks) = (start, false, 0);
    move |state, _| {
        let span = state.ln_x() - std::mem::replace(&mut last_check, state.ln_x());
        let would_hold = || -> Result<bool, EquationError> {
            let mut system = Atao::JV.system(&equations, state)?;
            let y = system.pack(state)?;
            let validity = system.validity(state.ln_x(), &y, span)?;
            let coupling = system.evaluator().asymmetry_coupling_mev();
            Ok(validity.worst() < RELIEF_MARGIN
                && (coupling == 0.0 || dominance(system.evaluator(), state)? > 3.0 * DOMINANCE))
        };
        let is_valid = !Atao::finds_no_basis_in(state) && would_hold().unwrap_or(false);
        has_doubted |= !is_valid;
        valid_checks = if is_valid { valid_checks + 1 } else { 0 };
        // The doubt that began the leg may lie just ahead.
        let has_passed = has_doubted || state.ln_x() > start + RELIEF_SPAN;
        Ok(match has_passed && valid_checks >= RELIEF_CHECKS {
            true => Verdict::Relieve,
            false => Verdict::Continue(Vec::new()),
        })
    }
}
