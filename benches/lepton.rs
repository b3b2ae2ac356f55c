//! Collisions with electrons: building the tables, one rate, and one Jacobian.

use std::hint::black_box;
use std::time::Duration;

use criterion::{BenchmarkId, Criterion};
use nalgebra::DMatrix;
use nuqke::collision::{
    ChargedLepton, Collision, CollisionContext, LeptonCollisions, LeptonTables, Scratch,
};
use nuqke::flavour::{Flavour, Hermitian};
use nuqke::grid::{Grid, Spectra};

/// `count` instants from x = 0.025 to `x_end`, with z rising much as it does in a run.
fn history(grid: &Grid, x_end: f64, count: u32) -> Vec<CollisionContext<'_>> {
    let instant = |step| {
        let x = 0.025 * (x_end / 0.025).powf(f64::from(step) / f64::from(count - 1));
        CollisionContext::new(grid, x, 1.0 + 0.4 * x * x / (x * x + 12.0)).unwrap()
    };
    (0..count).map(instant).collect()
}

fn state(grid: &Grid, xi: f64) -> Spectra {
    let mixing = Hermitian::from_components(&[0.01; 9]).unwrap();
    let thermal = Spectra::fermi_dirac(grid, &[xi, 0.0, 0.0], 1.0).unwrap();
    thermal.map(|_, _, matrix| matrix + mixing * matrix.trace())
}

fn electron_term(grid: &Grid) -> LeptonCollisions {
    LeptonCollisions::new(&LeptonTables::new(grid, ChargedLepton::Electron), &Flavour::ACTIVE)
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(600))
        .configure_from_args();
    let mut group = criterion.benchmark_group("lepton");
    for nodes in [24, 40, 80] {
        let grid = Grid::midpoint(nodes, 24.0).unwrap();
        let (rho, symmetric, term) = (state(&grid, 0.1), state(&grid, 0.0), electron_term(&grid));
        let (mut rate, mut scratch) = (rho.zeros_like(), Scratch::new());

        // Just enough calls to touch every point that a run needs.
        let run = history(&grid, 50.0, 150);
        group.bench_function(BenchmarkId::new("tables of a run", nodes), |bencher| {
            bencher.iter(|| {
                let fresh = electron_term(&grid);
                for context in &run {
                    fresh.add_rate(context, &symmetric, &mut rate, &mut scratch).unwrap();
                }
            });
        });

        let early = history(&grid, 5.0, 4000);
        let mut instants = early.iter().cycle();
        for (name, rho) in [("rate", &rho), ("rate without asymmetry", &symmetric)] {
            group.bench_function(BenchmarkId::new(name, nodes), |bencher| {
                bencher.iter(|| {
                    term.add_rate(instants.next().unwrap(), black_box(rho), &mut rate, &mut scratch)
                });
            });
        }

        let mut jacobian = DMatrix::zeros(rho.flat_len(), rho.flat_len());
        group.bench_function(BenchmarkId::new("jacobian", nodes), |bencher| {
            bencher.iter(|| {
                term.add_jacobian(instants.next().unwrap(), &rho, &mut jacobian, &mut scratch)
            });
        });
    }
    group.finish();
    criterion.final_summary();
}
