use approx::assert_abs_diff_eq;
use num_complex::Complex64;
use nuqke::flavour::{ComplexMatrix, MassOrdering, Mixing};
use proptest::prelude::*;

use crate::support::{distance_from_unitary, seeded};

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn pmns_has_the_standard_form(
        angles in prop::array::uniform3(0.0..1.5_f64),
        delta in -720.0..720.0_f64,
    ) {
        let [(s12, c12), (s13, c13), (s23, c23)] = angles.map(f64::sin_cos);
        let mixing = Mixing::default()
            .with_sin2_theta12(s12 * s12)
            .with_sin2_theta13(s13 * s13)
            .with_sin2_theta23(s23 * s23)
            .with_delta_cp_deg(delta);
        let e = s13 * Complex64::cis(delta.to_radians());
        let expected = ComplexMatrix::from_row_slice(3, 3, &[
            (c12 * c13).into(), (s12 * c13).into(), e.conj(),
            -s12 * c23 - c12 * s23 * e, c12 * c23 - s12 * s23 * e, (s23 * c13).into(),
            s12 * s23 - c12 * c23 * e, -c12 * s23 - s12 * c23 * e, (c23 * c13).into(),
        ]);
        prop_assert!((mixing.pmns() - &expected).norm() < 1e-14);
        prop_assert!(distance_from_unitary(&mixing.pmns()) < 1e-14);
        let masses = mixing.mass_squared_ev2().to_matrix();
        for (state, mass) in expected.column_iter().zip([0.0, 7.53e-5, 2.53e-3]) {
            prop_assert!((&masses * state - state.scale(mass)).norm() < 2e-17);
        }
    }
}

#[test]
fn defaults_are_the_published_ones() {
    let angle = |sin2: f64| sin2.sqrt().asin();
    let [normal, inverted] = [MassOrdering::Normal, MassOrdering::Inverted].map(Mixing::new);
    assert_eq!(Mixing::default(), normal);
    assert_abs_diff_eq!(angle(normal.sin2_theta12()), 0.587, epsilon = 5e-4);
    assert_abs_diff_eq!(angle(normal.sin2_theta13()), 0.148, epsilon = 5e-4);
    // sin²θ₂₃ = 0.545 is 0.8305 rad, which the paper prints as 0.831.
    assert_eq!(normal.sin2_theta23(), 0.545);
    assert_abs_diff_eq!(angle(inverted.sin2_theta23()), 0.824, epsilon = 1e-15);
    assert_eq!(inverted.dm31_sq_ev2(), -2.46e-3);
    assert_eq!(inverted.ordering(), MassOrdering::Inverted);
    assert_eq!(inverted.with_dm31_sq_ev2(1e-3).ordering(), MassOrdering::Normal);
}

#[test]
fn symmetries_are_exact() {
    for delta in [0.0, 180.0, -180.0, 360.0, 540.0] {
        let pmns = Mixing::default().with_delta_cp_deg(delta).pmns();
        assert!(pmns.iter().all(|entry| entry.im == 0.0));
    }
    let no_reactor = Mixing::default().with_delta_cp_deg(245.0).with_sin2_theta13(0.0);
    assert_eq!(no_reactor.pmns()[(0, 2)].norm(), 0.0);
    for (mixing, apart) in
        [(no_reactor.with_sin2_theta12(0.0), 0), (no_reactor.with_sin2_theta23(0.0), 2)]
    {
        let masses = mixing.mass_squared_ev2();
        assert!((0..3).all(|other| other == apart || masses.get(apart, other).norm() == 0.0));
    }
}

#[test]
fn validation_names_the_value() {
    let good = Mixing::default().with_sin2_theta12(0.0).with_dm21_sq_ev2(0.0);
    assert_eq!(good.validate(), Ok(()));
    for (bad, name) in [
        (good.with_sin2_theta12(-0.1), "sin2_theta12"),
        (good.with_sin2_theta13(1.1), "sin2_theta13"),
        (good.with_sin2_theta23(f64::NAN), "sin2_theta23"),
        (good.with_dm21_sq_ev2(7.53), "dm21_sq_ev2"),
        (good.with_dm31_sq_ev2(f64::INFINITY), "dm31_sq_ev2"),
        (good.with_delta_cp_deg(1e3), "delta_cp_deg"),
    ] {
        assert_eq!(bad.validate().unwrap_err().parameter(), name);
    }
}

#[test]
fn reads_its_saved_form() {
    let saved = r#"{"sin2_theta12": 0.307, "sin2_theta13": 0.0218, "sin2_theta23": 0.545,
        "dm21_sq_ev2": 7.53e-5, "dm31_sq_ev2": 2.53e-3, "delta_cp_deg": 245}"#;
    let mixing: Mixing = serde_json::from_str(saved).unwrap();
    assert_eq!(mixing, Mixing::default().with_delta_cp_deg(245.0));
}
