//! End points, limits on the step, tolerances by component and work counts.

use std::cell::Cell;
use std::rc::Rc;

use nuqke::ode::*;

use crate::{Closure, both, control, system};

fn decay() -> Closure<impl FnMut(f64, &[f64], &mut [f64])> {
    system(1, |_, y, dydt| dydt[0] = -y[0])
}

#[test]
fn a_sliver_of_a_step_does_not_shorten_the_next() {
    for mut stepper in both(&[1.0], control(1e-8)) {
        integrate(&mut *stepper, &mut decay(), 1.0).unwrap();
        let (proposal, rejected) = (stepper.step_size(), stepper.work().rejected_steps);
        for t_end in [1.0, 1.0_f64.next_up(), 1.0 + 1e-9] {
            stepper.step(&mut decay(), t_end).unwrap();
            assert_eq!((stepper.t(), stepper.step_size()), (t_end, proposal));
        }
        integrate(&mut *stepper, &mut decay(), 2.0).unwrap();
        assert!((stepper.y()[0] - (-2.0_f64).exp()).abs() < 1e-8);
        assert_eq!(stepper.work().rejected_steps, rejected);
    }
}

#[test]
fn steps_respect_the_limit_and_the_end() {
    let mut bounded = system(1, |t, _, dydt| {
        assert!(t <= 0.7);
        dydt[0] = 0.0;
    });
    for mut stepper in both(&[0.0], control(1e-3).with_max_step(0.03)) {
        while stepper.t() < 0.7 {
            stepper.step(&mut bounded, 0.7).unwrap();
            assert!(stepper.t() - stepper.previous_t() < 0.03 + 1e-10);
        }
        assert_eq!((stepper.t(), stepper.y()), (0.7, &[0.0][..]));
    }
}

#[test]
fn an_explicit_step_can_be_set_up_to_the_limit() {
    let mut stepper = Dop853::new(0.0, &[1.0], control(1e-6).with_max_step(0.25)).unwrap();
    for (h, t) in [(0.125, 0.125), (0.0625, 0.1875), (7.0, 0.4375)] {
        stepper.set_step_size(h).unwrap();
        stepper.step(&mut decay(), 1.0).unwrap();
        assert_eq!(stepper.t(), t);
    }
    for h in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert!(stepper.set_step_size(h).unwrap_err().to_string().contains("step size"));
    }
}

#[test]
fn each_component_has_its_own_tolerance() {
    let mut pair = system(2, |t, _, dydt| dydt.copy_from_slice(&[1.0, (30.0 * t).cos()]));
    let [tight, loose] = [vec![1.0, 1e-10], vec![1e-10, 1.0]].map(|absolute| {
        let tolerances = Tolerances::by_component(vec![0.0; 2], absolute).unwrap();
        both(&[0.0; 2], StepControl::new(tolerances)).map(|mut stepper| {
            integrate(&mut *stepper, &mut pair, 2.0).unwrap();
            ((stepper.y()[1] - 60.0_f64.sin() / 30.0).abs(), stepper.work().steps)
        })
    });
    for ((error, many), (_, few)) in tight.into_iter().zip(loose) {
        assert!(error < 1e-9 && many > 3 * few, "{error:e} in {many} steps, against {few}");
    }
}

#[test]
fn every_evaluation_is_counted() {
    let calls = Rc::new(Cell::new(0));
    let counter = calls.clone();
    let mut counted = system(2, move |_, y, dydt| {
        counter.set(counter.get() + 1);
        dydt.copy_from_slice(&[y[1], 30.0 * (1.0 - y[0] * y[0]) * y[1] - y[0]]);
    });
    let mut total = WorkCounts::default();
    for mut stepper in both(&[2.0, 0.0], control(1e-5)) {
        integrate(&mut *stepper, &mut counted, 40.0).unwrap();
        assert!(stepper.work().rejected_steps > 0);
        total += stepper.work();
        assert_eq!(total.rhs_evaluations, calls.get());
    }
    let json = serde_json::to_string(&total).unwrap();
    assert_eq!(serde_json::from_str::<WorkCounts>(&json).unwrap(), total);
}

#[test]
fn explicit_dense_output_is_paid_once_and_only_on_demand() {
    let mut stepper = Dop853::new(0.0, &[1.0], control(1e-6).with_first_step(0.1)).unwrap();
    stepper.step(&mut decay(), 1.0).unwrap();
    for (t, evaluations) in [(0.0, 13), (0.1, 13), (0.03, 16), (0.07, 16)] {
        let mut y = [0.0];
        stepper.interpolate(&mut decay(), t, &mut y).unwrap();
        assert!((y[0] - (-t).exp()).abs() < 1e-12);
        assert_eq!(stepper.work().rhs_evaluations, evaluations);
    }
}
