//! Bad input, and equations that fail.

use nuqke::InputErrorKind::{Inconsistent, NotFinite, OutOfRange};
use nuqke::ode::*;

use crate::{both, control, system};

#[test]
fn bad_tolerances_are_refused() {
    for (result, kind) in [
        (Tolerances::new(f64::NAN, 1e-6), NotFinite),
        (Tolerances::new(1e-6, f64::INFINITY), NotFinite),
        (Tolerances::new(-1e-6, 1e-6), OutOfRange),
        (Tolerances::new(1e-20, 1e-6), OutOfRange),
        (Tolerances::by_component(vec![1e-6; 2], vec![1e-6, 0.0]), OutOfRange),
        (Tolerances::by_component(vec![1e-6; 2], vec![1e-6]), Inconsistent),
    ] {
        assert_eq!(result.unwrap_err().kind(), kind);
    }
}

#[test]
fn a_bad_start_is_refused() {
    let three = StepControl::new(Tolerances::by_component(vec![0.0; 3], vec![1.0; 3]).unwrap());
    for (t0, y0, control, parameter) in [
        (f64::NAN, &[1.0][..], control(1e-6), "t0"),
        (0.0, &[], control(1e-6), "length of y0"),
        (0.0, &[1.0, f64::INFINITY], control(1e-6), "y0[1]"),
        (0.0, &[1.0], control(1e-6).with_first_step(0.0), "first_step"),
        (0.0, &[1.0], control(1e-6).with_max_step(f64::NAN), "max_step"),
        (0.0, &[1.0], three, "number of tolerances"),
    ] {
        assert_eq!(Dop853::new(t0, y0, control.clone()).unwrap_err().parameter(), parameter);
        assert_eq!(Radau::new(t0, y0, control, ()).unwrap_err().parameter(), parameter);
    }
}

#[test]
fn bad_arguments_leave_the_stepper_usable() {
    let mut ramp = system(1, |_, _, dydt| dydt[0] = 1.0);
    for mut stepper in both(&[0.0], control(1e-6)) {
        integrate(&mut *stepper, &mut ramp, 1.0).unwrap();
        for result in [
            stepper.step(&mut ramp, 0.5),
            stepper.step(&mut system(2, |_, _, _| ()), 2.0),
            integrate(&mut *stepper, &mut ramp, f64::NAN),
            stepper.interpolate(&mut ramp, 1.5, &mut [0.0]),
            stepper.interpolate(&mut ramp, f64::NAN, &mut [0.0]),
            stepper.interpolate(&mut ramp, 1.0, &mut [0.0; 2]),
        ] {
            assert!(matches!(result, Err(OdeError::Input(_))), "{result:?}");
        }
        integrate(&mut *stepper, &mut ramp, 2.0).unwrap();
        assert!((stepper.y()[0] - 2.0).abs() < 1e-6);
    }
}

#[test]
fn a_nan_at_a_trial_point_shortens_the_step() {
    // A long step overshoots to y < 0. The solution is 1/(1 + t/2)².
    let mut root = system(1, |_, y, dydt| dydt[0] = -y[0].powf(1.5));
    for mut stepper in both(&[1.0], control(1e-9).with_first_step(1e3)) {
        integrate(&mut *stepper, &mut root, 998.0).unwrap();
        assert!((stepper.y()[0] - 4e-6).abs() < 1e-9);
        assert!(stepper.work().rejected_steps > 0);
    }
}

#[test]
fn a_lasting_nan_is_located() {
    for wall in [-1.0, 0.0, 1.0] {
        let mut walled = system(2, move |t, _, dydt| {
            dydt.copy_from_slice(&[1.0, if t > wall { f64::NAN } else { 0.0 }]);
        });
        for mut stepper in both(&[0.0; 2], control(1e-6)) {
            let error = integrate(&mut *stepper, &mut walled, 2.0).unwrap_err();
            assert!(matches!(error, OdeError::NotFinite { component: 1, .. }), "{error}");
            assert!((stepper.t() - wall.max(0.0)).abs() < 1e-12);
            assert!((stepper.y()[0] - stepper.t()).abs() < 1e-6);
        }
    }
}

#[test]
fn a_pole_stops_the_run() {
    for mut stepper in both(&[1.0], control(1e-8)) {
        let mut pole = system(1, |_, y, dydt| dydt[0] = y[0] * y[0]);
        let error = integrate(&mut *stepper, &mut pole, 2.0).unwrap_err();
        assert!(matches!(error, OdeError::StepTooSmall { t, .. } if (t - 1.0).abs() < 1e-6));
    }
}

#[test]
fn an_endless_run_is_cut_off() {
    let mut stiff = system(1, |t, y, dydt| dydt[0] = 1e12 * (t - y[0]));
    let mut stepper = Dop853::new(0.0, &[1.0], control(1e-6)).unwrap();
    let error = integrate(&mut stepper, &mut stiff, 1.0).unwrap_err();
    assert!(matches!(error, OdeError::TooManySteps { steps: 1_000_000, .. }), "{error}");
}

/// Decays, and gives an error beyond a time.
struct FailsAfter(f64);

impl OdeSystem for FailsAfter {
    fn dimension(&self) -> usize {
        1
    }

    fn rhs(&mut self, t: f64, y: &[f64], dydt: &mut [f64]) -> Result<(), SystemError> {
        dydt[0] = -y[0];
        if t > self.0 { Err(std::fmt::Error.into()) } else { Ok(()) }
    }
}

#[test]
fn an_error_of_the_system_comes_back_and_the_run_can_go_on() {
    for mut stepper in both(&[1.0], control(1e-8)) {
        let error = integrate(&mut *stepper, &mut FailsAfter(1.0), 2.0).unwrap_err();
        assert!(matches!(error, OdeError::System { source, .. } if source.is::<std::fmt::Error>()));
        assert_eq!(stepper.previous_t(), stepper.t());
        integrate(&mut *stepper, &mut FailsAfter(2.0), 2.0).unwrap();
        assert!((stepper.y()[0] - (-2.0_f64).exp()).abs() < 1e-8);
    }
}
