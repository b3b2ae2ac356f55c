//! Radau on stiff problems: its accuracy and its work.

use nuqke::ode::*;

use crate::problems::PROBLEMS;
use crate::{control, radau, system};

#[test]
fn published_problems_end_within_the_tolerance() {
    for problem in PROBLEMS {
        for tolerance in [1e-3, 1e-4, 1e-6, 1e-8, 1e-10] {
            let analytic = problem.solve(Analytic, tolerance);
            let differences = problem.solve(FiniteDifferences::new(), tolerance);
            for outcome in [analytic, differences] {
                let ratio = outcome.error / tolerance;
                assert!(ratio < 1.0, "{} at {tolerance:e}: {ratio}", problem.name);
            }
        }
    }
}

#[test]
fn jacobians_and_factorisations_serve_many_steps() {
    // Steps, evaluations, Jacobians and factorisations. Another processor may round its way to
    // slightly different ones.
    let pinned = [[528, 4694, 21, 65], [894, 8305, 44, 113], [201, 1880, 23, 40]];
    for (problem, pinned) in PROBLEMS.into_iter().zip(pinned) {
        let work = problem.solve(Analytic, 1e-6).work;
        let counts =
            [work.steps, work.rhs_evaluations, work.jacobian_evaluations, work.factorisations];
        for (count, pinned) in counts.into_iter().zip(pinned) {
            assert!(count.abs_diff(pinned) <= 1 + pinned / 10, "{}: {counts:?}", problem.name);
        }
    }
}

#[test]
fn a_linear_system_needs_one_jacobian() {
    const N: usize = 60;
    let spacing = std::f64::consts::PI / (N + 1) as f64;
    let mut heat = system(N, |_, y, dydt| {
        let at = |i: usize| y.get(i).copied().unwrap_or(0.0);
        for (i, dydt) in dydt.iter_mut().enumerate() {
            *dydt = (at(i.wrapping_sub(1)) - 2.0 * y[i] + at(i + 1)) / spacing.powi(2);
        }
    });
    let modes = |t: f64| -> Vec<f64> {
        let decay = |k: f64| (-t * (2.0 * (0.5 * k * spacing).sin() / spacing).powi(2)).exp();
        let at = |x: f64| [1.0, 7.0, 40.0].map(|k| decay(k) * (k * x).sin()).iter().sum();
        (1..=N).map(|i| at(i as f64 * spacing)).collect()
    };
    let mut stepper = radau(&modes(0.0), control(1e-8));
    integrate(&mut stepper, &mut heat, 1.0).unwrap();
    assert!(crate::distance(stepper.y(), &modes(1.0)) < 1e-8);
    let work = stepper.work();
    assert_eq!(work.jacobian_evaluations, 1);
    assert!(5 * work.factorisations < work.steps, "{work:?}");
}

#[test]
fn an_old_jacobian_that_is_too_stiff_does_no_harm() {
    // As in decoupling, the rate falls by many orders of magnitude. The solution is sin t.
    let mut fading = system(1, |t, y, dydt| {
        dydt[0] = 1e9 * (-3.0 * t).exp() * (t.sin() - y[0]) + t.cos();
    });
    for tolerance in [1e-4, 1e-6, 1e-8] {
        let mut stepper = radau(&[0.0], control(tolerance));
        while stepper.t() < 12.0 {
            stepper.step(&mut fading, 12.0).unwrap();
            let error = (stepper.y()[0] - stepper.t().sin()).abs();
            assert!(error < 2.0 * tolerance, "{error:e} at {} for {tolerance:e}", stepper.t());
        }
    }
}

#[test]
fn other_components_do_not_hide_a_jacobian_that_is_too_stiff() {
    // The first follows sin t until its rate has faded, and the second is sin 3t.
    let rate = |t: f64| 1e12 * (-8.0 * t).exp();
    let mut fading = system(2, |t, y, dydt| {
        dydt.copy_from_slice(&[rate(t) * (t.sin() - y[0]) + t.cos(), 3.0 * (3.0 * t).cos()]);
    });
    for tolerance in [1e-3, 1e-4, 1e-6] {
        let mut stepper = radau(&[0.0; 2], control(tolerance));
        integrate(&mut stepper, &mut fading, 8.0).unwrap();
        let error = crate::distance(stepper.y(), &[8.0_f64.sin(), 24.0_f64.sin()]);
        assert!(error < 2.0 * tolerance, "{error:e} for {tolerance:e}");
    }
}

#[test]
fn a_long_first_step_passes_over_a_fast_oscillation() {
    // The state circles (cos t, 0) at a radius of a hundred tolerances.
    let mut ringing = system(2, |t, y, dydt| {
        dydt.copy_from_slice(&[1e9 * y[1] - t.sin(), 1e9 * (t.cos() - y[0])]);
    });
    let mut stepper = radau(&[1.0001, 0.0], control(1e-6).with_first_step(1e-2));
    stepper.step(&mut ringing, 1.0).unwrap();
    assert_eq!(stepper.t(), 1e-2);
    integrate(&mut stepper, &mut ringing, 1.0).unwrap();
    assert!(crate::distance(stepper.y(), &[1.0_f64.cos(), 0.0]) < 1e-6);
    assert!(stepper.work().steps < 20, "{:?}", stepper.work());
}

#[test]
fn a_linear_invariant_holds_to_rounding() {
    let mut robertson = PROBLEMS[0];
    let stages = SimplifiedNewton::new(Analytic, DenseLu::new());
    let mut stepper = Radau::new(0.0, robertson.start, control(1e-7), stages).unwrap();
    integrate(&mut stepper, &mut robertson, 1e3).unwrap();
    assert!((stepper.y().iter().sum::<f64>() - 1.0).abs() < 1e-12);
}

#[test]
fn the_explicit_pair_reports_stiffness() {
    let mut stiff = system(1, |t, y, dydt| dydt[0] = 1e4 * (t.cos() - y[0]));
    let mut stepper = Dop853::new(0.0, &[1.0], control(1e-4)).unwrap();
    for _ in 0..100 {
        stepper.step(&mut stiff, 10.0).unwrap();
    }
    let h = stepper.t() - stepper.previous_t();
    approx::assert_relative_eq!(stepper.stiffness(), 1e4 * h, max_relative = 1e-6);
    assert!((4.0..8.0).contains(&stepper.stiffness()), "{}", stepper.stiffness());
}

#[test]
fn a_declared_trend_saves_jacobians_and_a_wrong_one_costs_no_accuracy() {
    // y = cos t, whatever the stiffness.
    let solve = |rate: f64| {
        let mut fading = system(1, |t, y, dydt| {
            dydt[0] = -1e9 * (-3.0 * t).exp() * (y[0] - t.cos()) - t.sin();
        });
        let stages = SimplifiedNewton::new(FiniteDifferences::new(), DenseLu::new());
        let stages = stages.with_stiffness_growth(rate).unwrap();
        let control = control(1e-7).with_max_step(0.1);
        let mut stepper = Radau::new(0.0, &[1.0], control, stages).unwrap();
        while stepper.t() < 5.0 {
            stepper.step(&mut fading, 5.0).unwrap();
        }
        assert!((stepper.y()[0] - 5_f64.cos()).abs() < 1e-7, "rate {rate}");
        stepper.work().jacobian_evaluations
    };
    let [declared, plain, _] = [-3.0, 0.0, 3.0].map(solve);
    assert!(3 * declared < 2 * plain, "{declared} and {plain}");

    let stages = SimplifiedNewton::new(FiniteDifferences::new(), DenseLu::new());
    assert!(stages.with_stiffness_growth(f64::NAN).is_err());
}
