//! Values from an independent program, and from the literature.

use std::f64::consts::PI;

use nalgebra::DMatrix;
use num_complex::Complex64;
use nuqke::collision::{CollisionContext, LeptonKernel};
use nuqke::cosmology::constants::SIN2_THETA_W;
use nuqke::flavour::{Flavour, Hermitian};
use nuqke::grid::{Grid, Species, Spectra};
use serde_json::Value;

use crate::support::{electrons, terms};

fn reference() -> Value {
    serde_json::from_str(include_str!("../data/kernels.json")).unwrap()
}

#[test]
fn kernels_match_the_reference() {
    let reference = reference();
    let cases = reference["electron_kernels_D_C"].as_array().unwrap();
    assert_eq!(cases.len(), 4);
    for case in cases {
        let [a, b, mass, z] = ["y_a", "y_b", "m", "z"].map(|key| case[key].as_f64().unwrap());
        let scattering = LeptonKernel::scattering(a, b, mass, z).unwrap();
        let annihilation = LeptonKernel::annihilation(a, b, mass, z).unwrap();
        for (key, kernel) in [("S", scattering), ("A", annihilation)] {
            for (part, found) in [kernel.direct(), kernel.crossed()].into_iter().enumerate() {
                let error = found / case[key][part].as_f64().unwrap() - 1.0;
                assert!(error.abs() < 1e-9, "{key}[{part}] of {case} is off by {error:e}");
            }
        }
    }
}

fn reference_state(grid: &Grid) -> Spectra {
    let entries = [(0.3, 0.0), (0.1, 0.2), (0.0, -0.15), (0.1, -0.2), (-0.2, 0.0), (0.25, 0.0)];
    let last_row = [(0.0, 0.15), (0.25, 0.0), (0.1, 0.0)];
    let entries = entries.into_iter().chain(last_row).map(|(re, im)| Complex64::new(re, im));
    let b = Hermitian::from_matrix(&DMatrix::from_row_iterator(3, 3, entries)).unwrap();
    Spectra::fermi_dirac(grid, &[0.0; 3], 1.0).unwrap().map(|species, node, thermal| {
        let y = grid.y()[node];
        let distortion = match species {
            Species::Nu => b * y.cos() + b.conjugate() * (0.5 * (2.0 * y).sin()),
            Species::Nubar => b.conjugate() * (0.5 * y.sin()) + b * (0.5 * (2.0 * y).cos()),
        };
        thermal + distortion * thermal.components()[0]
    })
}

#[test]
fn rates_match_the_reference() {
    let (grid, reference) = (Grid::midpoint(8, 12.0).unwrap(), reference());
    let context = CollisionContext::new(&grid, 0.5, 1.02).unwrap();
    let terms = terms(&electrons(&grid), &Flavour::ACTIVE);
    for (key, term) in ["scattering", "annihilation"].into_iter().zip(terms) {
        let rate = term.rate(&context, &reference_state(&grid)).unwrap();
        let cases = reference["collision_term"][key].as_array().unwrap();
        assert_eq!(cases.len(), 3);
        for case in cases {
            let species = serde_json::from_value(case["species"].clone()).unwrap();
            let found = rate.get(species, case["node"].as_u64().unwrap() as usize).to_matrix();
            let expected = DMatrix::from_fn(3, 3, |a, b| {
                let [re, im] = ["re", "im"].map(|part| case[part][a][b].as_f64().unwrap());
                Complex64::new(re, im)
            });
            let error = (found - &expected).camax() / expected.camax();
            assert!(error < 1e-5, "{key} at node {} is off by {error:e}", case["node"]);
        }
    }
}

/// The Fermi–Dirac factors of M. Escudero's NUDEC_BSM.
#[test]
fn energy_transfer_has_the_published_factors() {
    let (grid, excess) = (Grid::midpoint(120, 30.0).unwrap(), 1e-6);
    let context = CollisionContext::new(&grid, 0.0, 1.0 + excess).unwrap();
    let rho = Spectra::fermi_dirac(&grid, &[0.0; 3], 1.0).unwrap();
    let unit = (1.0 + 4.0 * SIN2_THETA_W + 8.0 * SIN2_THETA_W.powi(2)) * excess / PI.powi(5);
    let terms = terms(&electrons(&grid), &Flavour::ACTIVE);
    for (term, (boltzmann, published)) in terms.iter().zip([(56.0, 0.829), (288.0, 0.884)]) {
        let rate = term.rate(&context, &rho).unwrap();
        let gain = Species::BOTH.map(|species| grid.moment(&rate, species, 1).diagonal()[0]);
        let factor = (gain[0] + gain[1]) / (unit * boltzmann);
        assert!((factor - published).abs() < 5e-4, "{}: {factor}", term.name());
    }
}
