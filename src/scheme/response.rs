//! The parts of a Jacobian that all schemes share.

use nalgebra::DMatrix;

use super::{EquationError, Evaluator};
use crate::flavour::Hermitian;
use crate::grid::Spectra;

/// How the rates that an [`Evaluator`] holds answer a small change of ϱ.
pub(super) struct CollisionResponse<'a> {
    evaluator: &'a Evaluator,
    jacobian: &'a DMatrix<f64>,
    /// δ𝒦 for the last change.
    pub collisions: Spectra,
    /// δ ln H for the last change.
    pub hubble: f64,
    input: Vec<f64>,
    output: Vec<f64>,
}

impl<'a> CollisionResponse<'a> {
    /// `jacobian` is that of the collision term. It is not read if there is none.
    pub fn new(evaluator: &'a Evaluator, jacobian: &'a DMatrix<f64>) -> Self {
        let collisions = evaluator.collisions().zeros_like();
        let flat = vec![0.0; collisions.flat_len()];
        Self { evaluator, jacobian, collisions, hubble: 0.0, input: flat.clone(), output: flat }
    }

    /// Zeros in `change` cost nothing.
    pub fn apply(&mut self, change: &Spectra) {
        self.hubble = self.evaluator.hubble_response(change);
        if !self.evaluator.has_collisions() {
            return;
        }
        change.write_flat(&mut self.input);
        self.output.fill(0.0);
        let columns = self.jacobian.as_slice().chunks_exact(self.input.len());
        for (column, &weight) in columns.zip(&self.input).filter(|(_, weight)| **weight != 0.0) {
            self.output.iter_mut().zip(column).for_each(|(sum, entry)| *sum += weight * entry);
        }
        self.collisions.read_flat(&self.output);
        self.collisions.add_scaled(-self.hubble, self.evaluator.collisions());
    }

    /// δ(d𝒜/d ln x), where `turning` is the potential's part of the rate itself.
    pub fn asymmetry_rate(&self, change: &Spectra, turning: Hermitian) -> Hermitian {
        let collisions = self.evaluator.equations().grid().asymmetry(&self.collisions);
        self.evaluator.turning(change) - turning * self.hubble + collisions
    }

    /// δ(dz/d ln x).
    pub fn dz_dlnx(&self) -> f64 {
        let heating = self.evaluator.equations().energy(&self.collisions);
        -heating / self.evaluator.epoch().heat_capacity()
    }
}

/// The derivative of the rates by z, the last variable. No term offers it, so it is a central
/// difference, at two evaluations.
pub(super) fn z_column(
    y: &[f64],
    column: &mut [f64],
    mut rates: impl FnMut(&[f64], &mut [f64]) -> Result<(), EquationError>,
) -> Result<(), EquationError> {
    const STEP: f64 = 1e-5;
    let (mut point, mut below, last) = (y.to_vec(), vec![0.0; y.len()], y.len() - 1);
    point[last] = y[last] - STEP;
    rates(&point, &mut below)?;
    point[last] = y[last] + STEP;
    rates(&point, column)?;
    column
        .iter_mut()
        .zip(below)
        .for_each(|(entry, below)| *entry = (*entry - below) / (2.0 * STEP));
    Ok(())
}
