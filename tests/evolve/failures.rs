//! A run that ends early gives its cause and what it had.

use nuqke::collision::{Collision, CollisionContext, Scratch};
use nuqke::evolve::Failure;
use nuqke::grid::{Species, Spectra};
use nuqke::hamiltonian::{Hamiltonian, HamiltonianContext};
use nuqke::scheme::EquationError;
use nuqke::{Evolution, EvolveError, InputError, SchemeChoice, evolve};

use crate::support::*;

/// NaN once x passes this value.
struct Faulty(f64);

impl Faulty {
    fn spoil(&self, x: f64, values: &mut Spectra) -> Result<(), InputError> {
        values.component_mut(Species::Nubar, 1)[3] += if x > self.0 { f64::NAN } else { 0.0 };
        Ok(())
    }
}

impl Collision for Faulty {
    fn name(&self) -> &str {
        "faulty collisions"
    }

    fn add_rate(
        &self,
        at: &CollisionContext<'_>,
        _: &Spectra,
        rate: &mut Spectra,
        _: &mut Scratch,
    ) -> Result<(), InputError> {
        self.spoil(at.x(), rate)
    }
}

impl Hamiltonian for Faulty {
    fn name(&self) -> &str {
        "faulty field"
    }

    fn add_potential(
        &self,
        at: &HamiltonianContext<'_>,
        potential: &mut Spectra,
    ) -> Result<(), InputError> {
        self.spoil(at.epoch().x(), potential)
    }
}

#[test]
fn a_term_that_gives_nan_is_named() {
    let model = model(MAIN);
    for scheme in [SchemeChoice::Auto, SchemeChoice::Qke] {
        for t_cm_mev in [10.0, 3.0] {
            let settings = quick().with_scheme(scheme).with_temperatures_mev([15.0, 2.0]);
            let (new, x) = (|| Evolution::new(&model, &settings), 0.511 / t_cm_mev);
            for (name, evolution) in [
                ("faulty collisions", new().with_collision(Faulty(x))),
                ("faulty field", new().with_hamiltonian(Faulty(x))),
            ] {
                let error = evolution.run().unwrap_err();
                assert!(error.to_string().contains(name), "{error}");
                assert!(format!("{error:?}").len() < 1000, "`unwrap` would bury the cause");
                let EvolveError::Failed { cause, partial, .. } = error else { panic!("{error}") };
                assert!(matches!(cause, Failure::Equations(EquationError::TermNotFinite { .. })));
                assert!((0.99..1.3).contains(&(partial.last().t_cm_mev() / t_cm_mev)));
                assert!(partial.neff().is_finite() && !partial.is_complete());
                assert_eq!(partial.history().len(), 1);
            }
        }
    }
}

#[test]
fn a_term_that_is_faulty_from_the_start_is_named() {
    let error =
        Evolution::new(&model(MAIN), &quick()).with_collision(Faulty(0.0)).run().unwrap_err();
    assert!(
        matches!(&error, EvolveError::Start(_)) && error.to_string().contains("faulty collisions")
    );
}

#[test]
fn a_budget_ends_a_run_that_can_be_continued() {
    let model = model(MAIN);
    let error = evolve(&model, &quick().with_max_steps(100)).unwrap_err();
    assert!(matches!(error, EvolveError::Failed { cause: Failure::StepBudget(100), .. }));
    let partial = error.partial().unwrap();
    assert!((2.0..10.0).contains(&partial.last().t_cm_mev()));
    let finished = Evolution::new(&model, &quick()).continuing(partial).run().unwrap();
    assert_below(asymmetry_error(&finished, &run(MAIN, &quick()).asymmetry()), 2e-4);

    let error = evolve(&model, &quick().with_max_seconds(0.0)).unwrap_err();
    assert!(matches!(error, EvolveError::Failed { cause: Failure::TimeBudget(_), .. }));
    assert_below(asymmetry_error(error.partial().unwrap(), &finished.initial().asymmetry()), 1e-13);
}
