//! One evaluation of the equations, and each Jacobian beside finite differences, as N grows.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};
use nalgebra::DMatrix;
use nuqke::collision::{Collision, CollisionContext, Scratch};
use nuqke::ode::{FiniteDifferences, JacobianProvider};
use nuqke::scheme::{Atao, Equations, Qke, Scheme, State};
use nuqke::{Model, Settings, ThreeFlavour, evolve};

/// The main case at 5 MeV, where every entry of ϱ is filled.
fn midway(nodes: usize) -> (Equations, State) {
    let model = ThreeFlavour::default().with_xi([0.1, 0.0, 0.01]);
    let settings = Settings::fast().with_nodes(nodes).with_y_max(20.0).with_t_end_mev(5.0);
    let state = evolve(&model, &settings).unwrap().last().state().clone();
    (model.equations(&settings).unwrap(), state)
}

fn benchmarks(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("schemes");
    group.sample_size(10).warm_up_time(Duration::from_millis(100));
    group.measurement_time(Duration::from_millis(600));
    for nodes in [20, 40, 80] {
        let (equations, state) = midway(nodes);
        let (mut rate, mut scratch, mut calls) = (state.rho().zeros_like(), Scratch::new(), 0.0);
        group.bench_function(BenchmarkId::new("whole-collision-term", nodes), |bencher| {
            bencher.iter(|| {
                // As in a run, no two calls share a temperature.
                calls += 1.0;
                let context =
                    CollisionContext::new(equations.grid(), 0.5, 1.01 + 1e-12 * calls).unwrap();
                equations.collisions().add_rate(
                    &context,
                    black_box(state.rho()),
                    &mut rate,
                    &mut scratch,
                )
            });
        });
        for scheme in [&Atao::JV as &dyn Scheme, &Qke::new()] {
            let mut system = scheme.system(&equations, &state).unwrap();
            let (t, y) = (state.ln_x(), system.pack(&state).unwrap());
            let (mut rates, mut jacobian) = (y.clone(), DMatrix::zeros(y.len(), y.len()));
            let id = |what: &str| BenchmarkId::new(format!("{}/{what}", scheme.name()), nodes);
            group.bench_function(id("analytic-jacobian"), |bencher| {
                bencher.iter(|| system.write_jacobian(t, &y, &mut jacobian).unwrap());
            });
            group.bench_function(id("finite-differences"), |bencher| {
                bencher.iter(|| {
                    FiniteDifferences::new().jacobian(&mut *system, t, &y, &mut jacobian).unwrap()
                });
            });
            system.evaluator().enable_collisions(false);
            group.bench_function(id("rates-without-collisions"), |bencher| {
                bencher.iter(|| system.rhs(t, black_box(&y), &mut rates).unwrap());
            });
        }
    }
    group.finish();
}

criterion_group!(benches, benchmarks);
criterion_main!(benches);
