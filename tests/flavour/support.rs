use nuqke::flavour::{ComplexMatrix, Hermitian};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn seeded() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(2110),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

pub fn matrix(flavours: usize) -> impl Strategy<Value = Hermitian> {
    prop::collection::vec(-1.0..1.0, flavours * flavours)
        .prop_map(|components| Hermitian::from_components(&components).unwrap())
}

/// Two matrices of one size, from 2 to 4 flavours.
pub fn two_matrices() -> impl Strategy<Value = (Hermitian, Hermitian)> {
    (2..=4_usize).prop_flat_map(|flavours| (matrix(flavours), matrix(flavours)))
}

pub fn unitary_from(seed: &Hermitian) -> ComplexMatrix {
    seed.to_matrix().qr().q()
}

pub fn distance_from_unitary(matrix: &ComplexMatrix) -> f64 {
    (matrix.adjoint() * matrix - ComplexMatrix::identity(matrix.nrows(), matrix.ncols())).norm()
}
