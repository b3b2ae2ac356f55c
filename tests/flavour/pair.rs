use std::f64::consts::FRAC_PI_2;

use nalgebra::Vector3;
use num_complex::Complex64;
use nuqke::flavour::{Flavour, Hermitian, Pair, PairMixing};
use proptest::prelude::*;

use crate::support::{matrix, seeded};

fn vector(matrix: &Hermitian) -> Vector3<f64> {
    matrix.to_vector().unwrap().into()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn commutators_are_cross_products_and_averages_projections(a in matrix(2), b in matrix(2)) {
        let (p, q) = (vector(&a), vector(&b));
        prop_assert!((vector(&a.commutator(&b)) - p.cross(&q)).norm() < 1e-14);
        let projection = p.normalize() * p.normalize().dot(&q);
        prop_assert!((vector(&a.eigenbasis().average(&b)) - projection).norm() < 1e-14);
        prop_assert!((Hermitian::from_vector(a.trace(), p.into()) - a).norm() < 1e-15);
    }
}

#[test]
fn the_vector_multiplies_the_pauli_matrices() {
    let matrix = Hermitian::from_vector(10.0, [2.0, 4.0, 6.0]);
    assert_eq!(matrix.diagonal(), [8.0, 2.0]);
    assert_eq!(matrix.get(0, 1), Complex64::new(1.0, -2.0));
    assert!(Hermitian::zeros(3).unwrap().to_vector().is_err());
}

#[test]
fn the_masses_point_along_the_vacuum_axis() {
    for (pair, theta, gap) in [(Pair::MuTau, 0.831_f64, 2.45e-3), (Pair::EMu, 0.587, 7.53e-5)] {
        let axis = Vector3::new((2.0 * theta).sin(), 0.0, -(2.0 * theta).cos());
        assert!((vector(&PairMixing::new(pair).mass_squared_ev2()) / gap - axis).norm() < 1e-15);
    }
    for theta in [0.0, FRAC_PI_2] {
        let masses = PairMixing::new(Pair::EMu).with_theta_rad(theta).mass_squared_ev2();
        assert_eq!(masses.get(0, 1).norm(), 0.0);
    }
}

#[test]
fn pairs_have_their_names_and_members() {
    assert_eq!(serde_json::to_string(&[Pair::MuTau, Pair::EMu]).unwrap(), r#"["mu-tau","e-mu"]"#);
    assert_eq!(Pair::MuTau.flavours(), [Flavour::Muon, Flavour::Tau]);
    assert_eq!(Pair::EMu.flavours(), [Flavour::Electron, Flavour::Muon]);
    assert_eq!([Pair::MuTau, Pair::EMu].map(Pair::spectator), [Flavour::Electron, Flavour::Tau]);
}

#[test]
fn validation_names_the_value() {
    let good = PairMixing::new(Pair::MuTau).with_theta_rad(0.0).with_dm_sq_ev2(0.0);
    assert_eq!(good.validate(), Ok(()));
    assert_eq!(good.with_theta_rad(45.0).validate().unwrap_err().parameter(), "theta_rad");
    assert_eq!(good.with_dm_sq_ev2(f64::NAN).validate().unwrap_err().parameter(), "dm_sq_ev2");
}
