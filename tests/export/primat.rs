use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use nuqke::export::PrimatExport;
use nuqke::{Settings, Solution};

use crate::support::*;

struct Tables {
    options: String,
    thermo: Vec<Vec<f64>>,
    spectral: Vec<Vec<f64>>,
    y: Vec<f64>,
}

fn exported(solution: &Solution) -> Tables {
    let directory = tempfile::tempdir().unwrap();
    PrimatExport::new(solution).unwrap().write(directory.path()).unwrap();
    let options = read(directory.path(), "primat.toml");
    let table = |key| {
        let path = option(&options, key).unwrap().trim_matches('"');
        numbers(std::fs::read_to_string(path).unwrap().lines(), ',')
    };
    let (thermo, spectral) = (table("nevo_file"), table("nevo_spectral_file"));
    Tables { thermo, spectral, y: table("nevo_grid_file").concat(), options }
}

#[test]
fn the_tables_have_the_shapes_that_primat_checks() {
    let Tables { thermo, spectral, y, .. } = exported(&SYMMETRIC);
    assert_eq!(thermo.len(), spectral.len());
    for (short, long) in thermo.iter().zip(&spectral) {
        assert_eq!((&short[..], long.len()), (&long[..6], 6 + y.len()));
    }
    assert!(thermo.windows(2).all(|rows| rows[0][0] < rows[1][0]));
    assert!(y.windows(2).all(|nodes| nodes[0] < nodes[1]));
}

#[test]
fn the_heating_column_accounts_for_the_entropy_that_the_plasma_loses() {
    let thermo = exported(&SYMMETRIC).thermo;
    let lost = trapezoid(thermo.iter().map(|row| (row[0].ln(), row[5] * row[1].powi(3))));
    let (first, last) = (&thermo[0], &thermo[thermo.len() - 1]);
    // Photons and e±, to second order in the electron mass; then photons alone.
    let before = (11.0 * PI * PI / 45.0 - (first[0] / first[1]).powi(2) / 6.0) * first[1].powi(3);
    let after = 4.0 * PI * PI / 45.0 * last[1].powi(3);
    assert_relative_eq!(lost, before - after, max_relative = 2e-3);
}

#[test]
fn the_distortion_has_the_energy_of_the_electron_temperature() {
    for solution in [&*SYMMETRIC, &*DEGENERATE] {
        let Tables { spectral, y, .. } = exported(solution);
        for row in spectral.iter().step_by(50) {
            let excess = y.iter().zip(&row[6..]).map(|(&y, d)| (y, y.powi(3) * d * fermi_dirac(y)));
            let gain = trapezoid(excess) / (7.0 * PI.powi(4) / 120.0);
            assert_abs_diff_eq!(1.0 + gain, row[2].powi(4), epsilon = 1e-5);
        }
    }
}

#[test]
fn an_asymmetric_run_gives_the_mean_of_both_species_and_says_so() {
    let Tables { options, thermo, .. } = exported(&DEGENERATE);
    let (z, reduced) = (thermo[0][1], XI / thermo[0][1] / PI);
    let energy = 1.0 + 30.0 / 7.0 * reduced.powi(2) + 15.0 / 7.0 * reduced.powi(4);
    assert_relative_eq!(thermo[0][2], z * energy.powf(0.25), max_relative = 1e-6);

    assert!(PrimatExport::new(&DEGENERATE).unwrap().caveat().unwrap().contains("no antineutrino"));
    assert!(options.contains("no antineutrino"));
    assert_eq!(option(&options, "external_scale_factor"), Some("true"));
    assert_eq!(PrimatExport::new(&SYMMETRIC).unwrap().caveat(), None);
}

#[test]
fn the_temperatures_suit_any_valid_span() {
    for (start, end) in [(50.0, 0.001), (1.0, 0.017), (7.77, 0.0123)] {
        let settings = Settings::default().with_t_start_mev(start).with_t_end_mev(end);
        let temperatures = PrimatExport::temperatures_mev(&settings);
        let all = [&[start], &temperatures[..], &[end]].concat();
        assert!(all.windows(2).all(|t| (1.0..1.012).contains(&(t[0] / t[1]))));
        settings.with_temperatures_mev(temperatures).validate().unwrap();
    }
}
