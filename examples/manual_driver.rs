//! Drives the solver by hand, to stop at an event: the first half turn of the asymmetry.
//!
//! For ξ_μ = −ξ_τ = 0.001, Froustey & Pitrou (2022, JCAP 03, 065) put it at x = 0.20.

use std::error::Error;

use nuqke::flavour::Pair;
use nuqke::model::{Collisions, Physics};
use nuqke::ode::{StepControl, Tolerances};
use nuqke::scheme::{Atao, Scheme, SchemeSystem};
use nuqke::{Model, Settings, Snapshot, TwoFlavour};

/// Whether 𝒜_μμ has changed sign and begun to come back.
fn has_turned(system: &mut dyn SchemeSystem, ln_x: f64, y: &[f64]) -> Result<bool, Box<dyn Error>> {
    let state = system.unpack(ln_x, y)?;
    let now = Snapshot::new(system.evaluator(), state)?;
    Ok(now.asymmetry()[0] < 0.0 && now.asymmetry_rate().diagonal()[0] > 0.0)
}

fn main() -> Result<(), Box<dyn Error>> {
    let model = TwoFlavour::new(Pair::MuTau)
        .with_xi([0.001, -0.001])
        .with_physics(Physics::default().with_collisions(Collisions::None));
    let equations = model.equations(&Settings::default())?;
    let start = model.initial_state(&equations, 20.0)?;

    let mut system = Atao::JV.system(&equations, &start)?;
    let mut y = system.pack(&start)?;
    let absolute = system.error_scales().iter().map(|scale| 1e-6 * scale).collect();
    let tolerances = Tolerances::by_component(vec![1e-6; y.len()], absolute)?;
    let control = StepControl::new(tolerances).with_first_step(0.02);
    let mut stepper = system.stiff_stepper(start.ln_x(), &y, control)?;

    let give_up = 0.0; // ln x
    while !has_turned(&mut *system, stepper.t(), stepper.y())? {
        if stepper.t() >= give_up {
            return Err("the asymmetry never turned".into());
        }
        stepper.step(&mut *system, give_up)?;
    }

    // The event lies within the last step, where dense output takes no more steps.
    let (mut before, mut after) = (stepper.previous_t(), stepper.t());
    while after - before > 1e-6 {
        let middle = 0.5 * (before + after);
        stepper.interpolate(&mut *system, middle, &mut y)?;
        if has_turned(&mut *system, middle, &y)? {
            after = middle;
        } else {
            before = middle;
        }
    }

    let x = after.exp();
    println!("half a turn at x = {x:.4}, after {} steps", stepper.work().steps);
    assert!((x - 0.20).abs() < 0.005);
    Ok(())
}
