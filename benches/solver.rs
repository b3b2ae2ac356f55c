//! The solvers on standard problems, beside diffsol.
//!
//! Equal tolerances do not give equal errors, so each case prints its error and its work.

#[path = "../tests/ode/problems.rs"]
mod problems;

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use diffsol::{
    NalgebraLU, NalgebraMat, OdeBuilder, OdeEquations, OdeSolverMethod, OdeSolverStopReason, Op,
};
use nuqke::ode::*;
use problems::{PROBLEMS, Problem};

/// The error and the evaluations of diffsol's BDF method.
fn bdf(problem: Problem, tolerance: f64) -> (f64, usize) {
    let n = problem.start.len();
    let equations = OdeBuilder::<NalgebraMat<f64>>::new()
        .rtol(tolerance)
        .atol(vec![tolerance * problem.small; n])
        .rhs_implicit(
            |y, _, _, out| (problem.rhs)(y, out),
            |y, _, _, v, out| (problem.derivative)(y, v, out),
        )
        .init(|_, _, y| y.copy_from_slice(problem.start), n)
        .build()
        .unwrap();
    let mut solver = equations.bdf::<NalgebraLU<f64>>().unwrap();
    solver.set_stop_time(problem.t_end).unwrap();
    while !matches!(solver.step().unwrap(), OdeSolverStopReason::TstopReached) {}
    (
        problem.error(solver.state().y.batch_as_slice(0)),
        equations.eqn.rhs().statistics().number_of_calls,
    )
}

fn radau(problem: Problem, tolerance: f64) -> (f64, usize) {
    let outcome = problem.solve(Analytic, tolerance);
    (outcome.error, outcome.work.rhs_evaluations as usize)
}

fn stiff(criterion: &mut Criterion) {
    for problem in PROBLEMS {
        let mut group = criterion.benchmark_group(problem.name);
        for (name, solve) in [("radau", radau as fn(_, _) -> _), ("diffsol_bdf", bdf)] {
            for tolerance in [1e-6, 1e-8] {
                let label = format!("{name}/{tolerance:e}");
                let (error, evaluations) = solve(problem, tolerance);
                println!("{}/{label}: error {error:.1e}, {evaluations} evaluations", problem.name);
                group.bench_function(label, |bencher| bencher.iter(|| solve(problem, tolerance)));
            }
        }
    }
}

/// A chain of masses on springs. It is so cheap that the stepper's own work shows.
struct Chain(usize);

impl OdeSystem for Chain {
    fn dimension(&self) -> usize {
        self.0
    }

    fn rhs(&mut self, _: f64, y: &[f64], dydt: &mut [f64]) -> Result<(), SystemError> {
        (dydt[0], dydt[self.0 - 1]) = (y[1], -y[self.0 - 2]);
        for (dydt, around) in dydt[1..].iter_mut().zip(y.windows(3)) {
            *dydt = around[2] - around[0];
        }
        Ok(())
    }
}

fn large(criterion: &mut Criterion) {
    let y0: Vec<f64> = (0..360).map(|i| f64::from(i).sin()).collect();
    let control = StepControl::new(Tolerances::new(1e-6, 1e-6).unwrap());
    let run = |stepper: &mut dyn Stepper<Chain>| {
        integrate(stepper, &mut Chain(y0.len()), 10.0).unwrap();
        stepper.y()[0]
    };
    criterion.bench_function("chain_360/dop853", |bencher| {
        bencher.iter(|| run(&mut Dop853::new(0.0, &y0, control.clone()).unwrap()));
    });
    criterion.bench_function("chain_360/radau", |bencher| {
        let stages = SimplifiedNewton::new(FiniteDifferences::new(), DenseLu::new());
        bencher.iter(|| run(&mut Radau::new(0.0, &y0, control.clone(), stages.clone()).unwrap()));
    });
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(800));
    targets = stiff, large
}
criterion_main!(benches);
