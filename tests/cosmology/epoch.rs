use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use nuqke::cosmology::constants::{ELECTRON_MASS_MEV, MUON_MASS_MEV};
use nuqke::cosmology::{Plasma, Qed, THERMAL_ENERGY_DENSITY, neff};
use nuqke::flavour::Flavour;

use crate::plain::{self, CHARGE_SQUARED, ORDERS, log_slope, log_spaced};

const MASS_RATIO: f64 = MUON_MASS_MEV / ELECTRON_MASS_MEV;

#[test]
fn densities_keep_their_relative_accuracy_as_leptons_vanish() {
    let (plasma, z) = (Plasma::new(Qed::None), 1.2_f64);
    let enthalpy = |r| z.powi(4) * (plain::ideal_energy(r) + plain::ideal_pressure(r));
    for x in log_spaced(1e-4, 2.0, 120) {
        let (epoch, r) = (plasma.epoch(x, z).unwrap(), x / z);
        let ratio = |flavour, r| epoch.lepton_enthalpy(flavour) / enthalpy(r);
        assert_abs_diff_eq!(ratio(Flavour::Electron, r), 1.0, epsilon = 1e-12);
        assert_abs_diff_eq!(ratio(Flavour::Muon, r * MASS_RATIO), 1.0, epsilon = 1e-12);
        assert_eq!(epoch.lepton_enthalpy(Flavour::Tau), 0.0);
        let energy = PI * PI / 15.0 + plain::ideal_energy(r) + plain::ideal_energy(r * MASS_RATIO);
        assert_relative_eq!(epoch.energy_density(), z.powi(4) * energy, max_relative = 1e-12);
    }
}

#[test]
fn the_electron_has_a_thermal_mass_only_with_qed() {
    let (x, z) = (0.7, 1.1);
    let shift = z * z * CHARGE_SQUARED * (1.0 / 6.0 + plain::k_integral(x / z) / (2.0 * PI * PI));
    for (qed, shift) in ORDERS.into_iter().zip([0.0, shift, shift]) {
        let mass = Plasma::new(qed).epoch(x, z).unwrap().electron_mass();
        assert_abs_diff_eq!(mass * mass, x * x + shift, epsilon = 1e-14);
    }
}

#[test]
fn the_rate_of_z_obeys_the_first_law() {
    for qed in ORDERS {
        let plasma = Plasma::new(qed);
        let entropy = |x, z| plasma.epoch(x, z).unwrap().entropy();
        for x in log_spaced(2e-4, 3000.0, 200) {
            let (z, heating) = (1.3, 0.02);
            let epoch = plasma.epoch(x, z).unwrap();
            let capacity = log_slope(z, |z| entropy(x, z));
            assert_relative_eq!(epoch.heat_capacity(), capacity, max_relative = 1e-10);
            let gain = z * log_slope(x, |x| entropy(x, z)) + capacity * epoch.dz_dlnx(heating);
            assert_abs_diff_eq!(gain, -heating, epsilon = 1e-10);
        }
    }
}

#[test]
fn instant_decoupling_gives_three_neutrinos() {
    let plasma = Plasma::new(Qed::None);
    let z = plain::integrate(1e-4, 60.0, 1.0, |x, z| plasma.epoch(x, z).unwrap().dz_dlnx(0.0));
    assert_abs_diff_eq!(z, 2.75_f64.cbrt(), epsilon = 1e-9);
    assert_abs_diff_eq!(neff(z, 6.0 * THERMAL_ENERGY_DENSITY), 3.0, epsilon = 1e-8);
}

#[test]
fn the_hubble_rate_counts_relativistic_species() {
    // H = √(π² g/90) T²/M_Pl. At 5 GeV the muons add 3.5 to g = 10.75.
    let plasma = Plasma::new(Qed::None);
    for (t_mev, g) in [(7.0_f64, 10.75), (5000.0, 14.25)] {
        let epoch = plasma.epoch(ELECTRON_MASS_MEV / t_mev, 1.0).unwrap();
        let expected = (PI * PI * g / 90.0).sqrt() * t_mev * t_mev / 2.435_323e21;
        let ratio = epoch.hubble_mev(6.0 * THERMAL_ENERGY_DENSITY) / expected;
        assert_abs_diff_eq!(ratio, 1.0, epsilon = 1e-4);
    }
}
