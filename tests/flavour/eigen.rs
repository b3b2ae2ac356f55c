use nuqke::flavour::Hermitian;
use proptest::prelude::*;

use crate::support::{distance_from_unitary, seeded, two_matrices, unitary_from};

/// Holds a decomposition to its definition, and its values to `expected`, in units of `scale`.
fn check(matrix: &Hermitian, mut expected: Vec<f64>, scale: f64) {
    let basis = (*matrix * scale).eigenbasis();
    let values: Vec<f64> = basis.values().iter().map(|value| value / scale).collect();
    expected.sort_by(f64::total_cmp);
    assert!(values.is_sorted());
    for (value, expected) in values.iter().zip(expected) {
        assert!((value - expected).abs() < 2e-14, "{value} against {expected}");
    }
    assert!(distance_from_unitary(basis.unitary()) < 1e-14);
    let rebuilt = Hermitian::from_diagonal(&values).unwrap().transformed(basis.unitary());
    assert!((rebuilt - *matrix).norm() < 2e-14);
    for (column, projector) in basis.unitary().column_iter().zip(basis.projectors()) {
        assert!((column * column.adjoint() - projector.to_matrix()).norm() < 1e-14);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn matches_nalgebra_at_any_scale((a, _) in two_matrices(), exponent in -280..280) {
        let expected = a.to_matrix().symmetric_eigenvalues();
        check(&a, expected.as_slice().to_vec(), 10.0_f64.powi(exponent));
    }

    #[test]
    fn survives_equal_and_nearly_equal_levels(
        (a, b) in two_matrices(),
        close in 1..4_usize,
        gap in prop::sample::select(vec![0.0, 1e-16, 1e-14, 1e-11, 1e-8, 1e-4]),
    ) {
        let mut levels = a.diagonal();
        for i in 1..=close.min(levels.len() - 1) {
            levels[i] = levels[i - 1] + gap;
        }
        let matrix = Hermitian::from_diagonal(&levels).unwrap().transformed(&unitary_from(&b));
        check(&matrix, levels, 1.0);
    }

    #[test]
    fn averaging_keeps_what_commutes((a, b) in two_matrices()) {
        let basis = a.eigenbasis();
        let average = basis.average(&b);
        prop_assert!(a.commutator(&average).norm() < 2e-14);
        prop_assert!((average.trace() - b.trace()).abs() < 2e-14);
        prop_assert!((basis.average(&average) - average).norm() < 2e-14);
        prop_assert!(basis.average(&a.commutator(&b)).norm() < 2e-14);
    }
}

#[test]
fn diagonal_matrices_are_only_sorted() {
    for levels in [vec![0.0; 3], vec![1.0; 4], vec![2.0, -1.0, 2.0], vec![0.5, -0.5]] {
        let matrix = Hermitian::from_diagonal(&levels).unwrap();
        check(&matrix, levels, 1.0);
        let basis = matrix.eigenbasis();
        assert!(basis.unitary().iter().all(|entry| [0.0, 1.0].contains(&entry.norm())));
    }
}

#[test]
fn a_tiny_coupling_mixes_equal_levels_fully() {
    for coupling in [1e-10, 1e-20, 1e-80] {
        let mut matrix = Hermitian::from_diagonal(&[1.0, 1.0, 3.0]).unwrap();
        matrix.set(0, 1, coupling.into());
        assert!((matrix.eigenbasis().projectors()[0].diagonal()[0] - 0.5).abs() < 1e-15);
    }
}
