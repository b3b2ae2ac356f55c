//! Values from an independent program.

use num_complex::Complex64;
use nuqke::collision::NeutrinoAlgorithm;
use nuqke::flavour::{ComplexMatrix, Hermitian};
use nuqke::grid::{Grid, Species, Spectra};
use serde_json::Value;

use crate::support::{FAST, rate};

fn reference_state(grid: &Grid) -> Spectra {
    let mut b = Hermitian::from_diagonal(&[0.3, -0.2, 0.1]).unwrap();
    b.set(0, 1, Complex64::new(0.1, 0.2));
    b.set(0, 2, Complex64::new(0.0, -0.15));
    b.set(1, 2, Complex64::new(0.25, 0.0));
    let one = Hermitian::from_diagonal(&[1.0; 3]).unwrap();
    Spectra::zeros(grid, 3).unwrap().map(|species, node, _| {
        let y = grid.y()[node];
        let departure = match species {
            Species::Nu => b * y.cos() + b.conjugate() * (0.5 * (2.0 * y).sin()),
            Species::Nubar => b.conjugate() * (0.5 * y.sin()) + b * (0.5 * (2.0 * y).cos()),
        };
        (one + departure) * (y.exp() + 1.0).recip()
    })
}

#[test]
fn every_algorithm_gives_the_reference_values() {
    let data: Value = serde_json::from_str(include_str!("../data/kernels.json")).unwrap();
    let entries = data["collision_term"]["neutrino"].as_array().unwrap();
    assert_eq!(entries.len(), 3);
    let grid = Grid::midpoint(8, 12.0).unwrap();
    for algorithm in FAST.into_iter().chain([NeutrinoAlgorithm::TripleLoop]) {
        let found = rate(&grid, algorithm, &reference_state(&grid));
        for entry in entries {
            let species = serde_json::from_value(entry["species"].clone()).unwrap();
            let node = entry["node"].as_u64().unwrap() as usize;
            let expected = ComplexMatrix::from_fn(3, 3, |a, b| {
                let [re, im] = ["re", "im"].map(|part| entry[part][a][b].as_f64().unwrap());
                Complex64::new(re, im)
            });
            let largest = |m: &ComplexMatrix| m.iter().map(|z| z.norm()).fold(0.0, f64::max);
            let error = largest(&(found.get(species, node).to_matrix() - &expected));
            assert!(error < 1e-9 * largest(&expected), "{algorithm:?}, node {node}: {error:e}");
        }
    }
}
