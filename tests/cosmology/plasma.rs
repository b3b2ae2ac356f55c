use std::f64::consts::PI;

use approx::assert_abs_diff_eq;
use nuqke::InputErrorKind;
use nuqke::cosmology::constants::ELECTRON_MASS_MEV;
use nuqke::cosmology::{Plasma, Qed};

use crate::plain::{self, CHARGE_SQUARED, ORDERS, log_slope, log_spaced};

#[test]
fn matches_the_reference_values_to_their_last_digit() {
    let file: serde_json::Value =
        serde_json::from_str(include_str!("../data/kernels.json")).unwrap();
    let rows = file["plasma"].as_array().unwrap();
    assert_eq!(rows.len(), 12);
    for row in rows {
        let number = |key: &str| row[key].as_f64().unwrap();
        let plasma = Plasma::new(ORDERS[(number("qed_order") as usize).saturating_sub(1)]);
        assert_abs_diff_eq!(plasma.pressure(number("r")), number("pressure"), epsilon = 1e-10);
        assert_abs_diff_eq!(plasma.entropy(number("r")), number("sigma"), epsilon = 1e-9);
    }
}

#[test]
fn matches_plain_quadrature() {
    for qed in ORDERS {
        let plasma = Plasma::new(qed);
        for r in log_spaced(1e-5, 600.0, 150) {
            let pressure = plain::pressure(qed, r);
            let entropy = 4.0 * pressure - log_slope(r, |r| plain::pressure(qed, r));
            assert_abs_diff_eq!(plasma.pressure(r), pressure, epsilon = 1e-13);
            assert_abs_diff_eq!(plasma.entropy(r), entropy, epsilon = 1e-11);
        }
    }
}

#[test]
fn has_the_massless_and_the_cold_limit() {
    let ideal = 11.0 * PI * PI / 180.0;
    let second = ideal - 5.0 * CHARGE_SQUARED / 288.0;
    let third = second + CHARGE_SQUARED.powf(1.5) / (36.0 * 3.0_f64.sqrt() * PI);
    for (qed, massless) in ORDERS.into_iter().zip([ideal, second, third]) {
        let plasma = Plasma::new(qed);
        assert_abs_diff_eq!(plasma.pressure(0.0), massless, epsilon = 1e-15);
        assert_abs_diff_eq!(plasma.entropy(0.0), 4.0 * massless, epsilon = 4e-15);
        for r in [100.0, 1e4, f64::INFINITY] {
            assert_abs_diff_eq!(plasma.entropy(r), 4.0 * PI * PI / 45.0, epsilon = 1e-15);
        }
    }
}

#[test]
fn the_pieces_of_the_table_join() {
    let plasma = Plasma::default();
    for piece in 0..26 {
        let r = 1e-3 * (0.5 * f64::from(piece)).exp();
        let [below, above] = [1.0 - 1e-14, 1.0 + 1e-14].map(|f| plasma.epoch(r * f, 1.0).unwrap());
        assert_abs_diff_eq!(below.entropy(), above.entropy(), epsilon = 1e-13);
        assert_abs_diff_eq!(below.dz_dlnx(0.0), above.dz_dlnx(0.0), epsilon = 1e-13);
    }
}

#[test]
fn starts_at_the_published_temperature() {
    let z = Plasma::default().initial_z(ELECTRON_MASS_MEV / 20.0, &[0.0; 3]).unwrap();
    assert_abs_diff_eq!(z - 1.0, 7.42e-6, epsilon = 5e-9);
}

#[test]
fn initial_z_solves_its_differential_equation() {
    // ½ Y(ζ) = (1/2π²) ∫ ω³ (ω − ζ) e^{ω−ζ}/(e^{ω−ζ} + 1)² dω.
    let half_y = |zeta: f64| {
        let term = |w: f64| w.powi(3) * (w - zeta) / (2.0 + 2.0 * (w - zeta).cosh());
        (1..240).map(|i| 0.25 * term(0.25 * f64::from(i))).sum::<f64>() / (2.0 * PI * PI)
    };
    let plasma = Plasma::default();
    for (x, xi) in [(0.1, [0.0; 3]), (0.1, [2.0, -0.5, 0.1]), (30.0, [1.0, 0.0, -3.0])] {
        let z = plain::integrate(1e-4, x, 1.0, |x, z| {
            let epoch = plasma.epoch(x, z).unwrap();
            let neutrinos: f64 = xi.iter().map(|xi| half_y(xi / z) + half_y(-xi / z)).sum();
            epoch.dz_dlnx(0.0) / (1.0 + z.powi(3) * neutrinos / epoch.heat_capacity())
        });
        // Starting at x = 1e-4 misses about 1e-10.
        assert_abs_diff_eq!(plasma.initial_z(x, &xi).unwrap(), z, epsilon = 3e-10);
    }
}

#[test]
fn bad_input_is_refused() {
    let plasma = Plasma::default();
    assert_eq!(plasma.epoch(f64::NAN, 1.0).unwrap_err().kind(), InputErrorKind::NotFinite);
    assert_eq!(plasma.epoch(0.0, 1.0).unwrap_err().parameter(), "x");
    assert_eq!(plasma.epoch(1.0, -1.0).unwrap_err().parameter(), "z");
    assert_eq!(plasma.initial_z(0.1, &[0.0; 2]).unwrap_err().kind(), InputErrorKind::Inconsistent);
    assert_eq!(plasma.initial_z(0.1, &[0.0, 11.0, 0.0]).unwrap_err().parameter(), "xi");
}

#[test]
fn orders_have_their_run_file_names() {
    assert_eq!(serde_json::to_string(&ORDERS).unwrap(), r#"["none","e2","e3"]"#);
    assert_eq!(Plasma::default().qed(), Qed::E3);
}
