//! Measured orders of convergence.

use nuqke::ode::*;

use crate::{Closure, control, distance, system};

/// Nonlinear and explicit in time, with the solution [`exact`].
fn spiral() -> Closure<impl FnMut(f64, &[f64], &mut [f64])> {
    system(2, |t, y, dydt| {
        let (growth, turning) = (0.5 * t.cos(), (y[0] * y[0] + y[1] * y[1]) * (-t.sin()).exp());
        dydt.copy_from_slice(&[growth * y[0] - turning * y[1], growth * y[1] + turning * y[0]]);
    })
}

fn exact(t: f64) -> [f64; 2] {
    [t.cos(), t.sin()].map(|part| part * (0.5 * t.sin()).exp())
}

/// Solves the stages to rounding by fixed-point iteration, and accepts every step.
struct FixedPoint;

impl<S: OdeSystem + ?Sized> StageSolver<S> for FixedPoint {
    fn solve(
        &mut self,
        system: &mut S,
        step: &CollocationStep<'_>,
        increments: &mut [f64],
        _: &mut WorkCounts,
    ) -> Result<Convergence, SystemError> {
        let inverse = nalgebra::Matrix3::from(step.inverse_matrix()).transpose();
        let matrix = inverse.try_inverse().unwrap() * step.h();
        let mut slopes = [[0.0; 2]; 3];
        for _ in 0..60 {
            for (i, node) in step.nodes().into_iter().enumerate() {
                let point = [0, 1].map(|k| step.y()[k] + increments[2 * i + k]);
                system.rhs(step.t() + node * step.h(), &point, &mut slopes[i])?;
            }
            for (at, increment) in increments.iter_mut().enumerate() {
                *increment = (0..3).map(|j| matrix[(at / 2, j)] * slopes[j][at % 2]).sum();
            }
        }
        Ok(Convergence::Converged { iterations: 1 })
    }

    fn filter_error(
        &mut self,
        _: &mut S,
        _: &CollocationStep<'_>,
        error: &mut [f64],
    ) -> Result<(), SystemError> {
        error.fill(0.0);
        Ok(())
    }
}

fn radau(control: StepControl) -> crate::AnyStepper {
    Box::new(Radau::new(0.0, &exact(0.0), control, FixedPoint).unwrap())
}

fn dop853(control: StepControl) -> crate::AnyStepper {
    Box::new(Dop853::new(0.0, &exact(0.0), control).unwrap())
}

/// The power of h in the error at `t`, after fixed steps up to `t_end`; `times` gives both.
fn power(new: fn(StepControl) -> crate::AnyStepper, h: f64, times: fn(f64) -> [f64; 2]) -> f64 {
    let [coarse, fine] = [h, 0.5 * h].map(|h| {
        let [t, t_end] = times(h);
        let mut stepper = new(control(1.0).with_first_step(h).with_max_step(h));
        integrate(&mut *stepper, &mut spiral(), t_end).unwrap();
        assert_eq!(stepper.work().steps, (t_end / h).round() as u64);
        let mut y = [0.0; 2];
        stepper.interpolate(&mut spiral(), t, &mut y).unwrap();
        distance(&y, &exact(t))
    });
    println!("errors {coarse:e} and {fine:e}: power {}", (coarse / fine).log2());
    (coarse / fine).log2()
}

#[test]
fn radau_has_order_five() {
    approx::assert_abs_diff_eq!(power(radau, 0.0625, |_| [2.0; 2]), 5.0, epsilon = 0.1);
}

#[test]
fn dop853_has_order_eight() {
    approx::assert_abs_diff_eq!(power(dop853, 0.25, |_| [2.0; 2]), 8.0, epsilon = 0.3);
}

#[test]
fn dense_output_has_orders_three_and_seven() {
    // Within one step the error has one more power of h than the order. Not so at 0.4 h, where
    // the leading error of the Radau cubic, s (s − 0.4) (s − 1)², vanishes.
    approx::assert_abs_diff_eq!(power(radau, 0.05, |h| [0.7 * h, h]), 4.0, epsilon = 0.1);
    approx::assert_abs_diff_eq!(power(dop853, 0.2, |h| [0.7 * h, h]), 8.0, epsilon = 0.3);
}

#[test]
fn adaptive_steps_and_dense_output_follow_the_tolerance() {
    for tolerance in [1e-4, 1e-7, 1e-10] {
        for mut stepper in crate::both(&exact(0.0), control(tolerance)) {
            let (mut y, mut worst) = ([0.0; 2], 0.0_f64);
            while stepper.t() < 5.0 {
                stepper.step(&mut spiral(), 5.0).unwrap();
                let middle = 0.5 * (stepper.previous_t() + stepper.t());
                stepper.interpolate(&mut spiral(), middle, &mut y).unwrap();
                worst = worst.max(distance(&y, &exact(middle)));
            }
            // The tolerance bounds each step, and the errors of the steps add up.
            let steps = stepper.work().steps as f64;
            assert!(worst < 2.0 * steps * tolerance, "{worst:e} for {tolerance:e}");
        }
    }
}
