use num_complex::Complex64;
use nuqke::InputErrorKind;
use nuqke::flavour::{ComplexMatrix, Hermitian};
use proptest::prelude::*;

use crate::support::{seeded, two_matrices, unitary_from};

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn algebra_matches_complex_matrices((a, b) in two_matrices()) {
        let (p, q, u) = (a.to_matrix(), b.to_matrix(), unitary_from(&b));
        let n = a.flavours();
        let pairs = [
            (a + b, &p + &q),
            (a - b * 2.0, &p - &q - &q),
            (-a, -&p),
            (a.conjugate(), p.transpose()),
            (a.traceless(), &p - ComplexMatrix::identity(n, n) * (p.trace() / n as f64)),
            (a.commutator(&b), (&p * &q - &q * &p) * -Complex64::i()),
            (a.transformed(&u), &u * &p * u.adjoint()),
        ];
        for (ours, expected) in pairs {
            prop_assert!((ours.to_matrix() - expected).norm() < 1e-14);
        }
        prop_assert!((a.dot(&b) - (&p * &q).trace().re).abs() < 1e-14);
        prop_assert!((a.norm() - p.norm()).abs() < 1e-14);
        prop_assert!((a.trace() - p.trace().re).abs() < 1e-14);
    }

    #[test]
    fn every_form_converts_back((a, mut b) in two_matrices()) {
        prop_assert_eq!(Hermitian::from_matrix(&a.to_matrix()).unwrap(), a);
        let text = serde_json::to_string(&a).unwrap();
        prop_assert_eq!(serde_json::from_str::<Hermitian>(&text).unwrap(), a);
        for row in 0..a.flavours() {
            for column in 0..=row {
                b.set(row, column, a.get(row, column));
            }
        }
        prop_assert_eq!(b, a);
    }
}

#[test]
fn components_follow_the_stated_layout() {
    let matrix = Hermitian::from_components(&[1.0, 2.0, 3.0, 4.0]).unwrap();
    assert_eq!(matrix.get(0, 1), Complex64::new(2.0, 3.0));
    assert_eq!(matrix.diagonal(), [1.0, 4.0]);
}

#[test]
fn bad_matrices_are_refused() {
    let refusal = |matrix| Hermitian::from_matrix(&matrix).unwrap_err().kind();
    let filled = |rows, columns, value| ComplexMatrix::from_element(rows, columns, value);
    assert_eq!(refusal(filled(2, 2, Complex64::i())), InputErrorKind::Inconsistent);
    assert_eq!(refusal(filled(2, 3, 1.0.into())), InputErrorKind::Inconsistent);
    assert_eq!(refusal(filled(5, 5, 1.0.into())), InputErrorKind::OutOfRange);
    assert_eq!(refusal(filled(2, 2, f64::NAN.into())), InputErrorKind::NotFinite);
    assert!(Hermitian::zeros(1).is_err());
    assert!(serde_json::from_str::<Hermitian>("[1, 2, 3]").is_err());
}
