use std::f64::consts::PI;

use approx::assert_relative_eq;
use nuqke::export::electron_spectra_csv;
use nuqke::flavour::Pair;
use nuqke::{Settings, TwoFlavour, evolve};

use crate::support::*;

/// The start of a file of version 1.
const SAMPLE: &str = "# nuqke electron spectra, format_version 1
t_cm_mev,z,y,weight,f_nu_e,f_nubar_e
2.000000000000e1,";

#[test]
fn the_first_block_is_the_thermal_start() {
    let text = electron_spectra_csv(&DEGENERATE).unwrap();
    assert!(text.starts_with(SAMPLE));
    let (rows, nodes) = (numbers(text.lines().skip(2), ','), DEGENERATE.grid().nodes());
    let mut asymmetry = 0.0;
    for row in &rows[..nodes] {
        let [_, z, y, weight, nu, nubar] = row[..] else { panic!("not six columns") };
        assert_relative_eq!(nu, fermi_dirac((y - XI) / z), max_relative = 1e-10);
        assert_relative_eq!(nubar, fermi_dirac((y + XI) / z), max_relative = 1e-10);
        asymmetry += weight * y * y * (nu - nubar) / (2.0 * PI * PI);
    }
    assert_relative_eq!(asymmetry, XI / 6.0 * (1.0 + (XI / PI).powi(2)), max_relative = 1e-4);

    let temperatures: Vec<_> = rows.chunks(nodes).map(|block| block[0][0]).collect();
    assert!(temperatures.windows(2).all(|t| t[0] > t[1]));
    assert_eq!(temperatures.last(), Some(&0.01));
}

#[test]
fn two_flavours_will_do_if_one_is_the_electron() {
    let settings = Settings::fast().with_t_end_mev(15.0);
    let table = |pair| electron_spectra_csv(&evolve(&TwoFlavour::new(pair), &settings).unwrap());
    assert_eq!(table(Pair::EMu).unwrap().lines().count(), 2 + 2 * 16);
    assert!(table(Pair::MuTau).unwrap_err().to_string().contains("flavours = mu, tau"));
}
