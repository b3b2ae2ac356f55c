//! The linear systems of an implicit step.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::lu::partial_pivoting::factor::{lu_in_place, lu_in_place_scratch};
use faer::linalg::triangular_solve::{
    solve_unit_lower_triangular_in_place, solve_upper_triangular_in_place,
};
use faer::traits::ComplexField;
use faer::{Mat, MatMut, Par};
use nalgebra::DMatrix;
use num_complex::Complex64;

/// A matrix could not be factorised. The stepper answers with a shorter step.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, thiserror::Error)]
#[error("the matrix is singular or not finite")]
#[non_exhaustive]
pub struct SingularMatrix;

impl SingularMatrix {
    /// The error, for a [`LinearSolver`] to return.
    pub fn new() -> Self {
        Self
    }
}

/// Solves (shift · I − J) x = b. It holds one real and one complex factorisation at a time.
///
/// A solve is asked for only after its factorisation has succeeded, and with the same size.
pub trait LinearSolver {
    /// Factorises `shift` · I − `jacobian` for [`solve_real`](Self::solve_real).
    fn factorise_real(&mut self, jacobian: &DMatrix<f64>, shift: f64)
    -> Result<(), SingularMatrix>;

    /// Factorises `shift` · I − `jacobian` for [`solve_complex`](Self::solve_complex).
    fn factorise_complex(
        &mut self,
        jacobian: &DMatrix<f64>,
        shift: Complex64,
    ) -> Result<(), SingularMatrix>;

    /// Replaces b with x, for the real shift.
    fn solve_real(&mut self, b: &mut [f64]);

    /// Replaces b with x, for the complex shift.
    fn solve_complex(&mut self, b: &mut [Complex64]);
}

/// Dense LU with partial pivoting, on one thread.
///
/// ```
/// use nalgebra::DMatrix;
/// use nuqke::ode::{DenseLu, LinearSolver};
///
/// let jacobian = DMatrix::from_row_slice(2, 2, &[1.0, 1.0, 0.0, 2.0]);
/// let mut lu = DenseLu::new();
/// assert!(lu.factorise_real(&jacobian, 2.0).is_err());
/// lu.factorise_real(&jacobian, 3.0)?;
/// let mut b = [1.0, 1.0];
/// lu.solve_real(&mut b);
/// assert_eq!(b, [1.0, 1.0]);
/// # Ok::<(), nuqke::ode::SingularMatrix>(())
/// ```
///
/// # Panics
///
/// If the matrix is not square, or a solve has another size than its factorisation.
#[derive(Debug, Clone, Default)]
pub struct DenseLu {
    real: Factors<f64>,
    complex: Factors<Complex64>,
}

impl DenseLu {
    /// A solver that sizes itself at its first factorisation.
    pub fn new() -> Self {
        Self::default()
    }
}

impl LinearSolver for DenseLu {
    fn factorise_real(
        &mut self,
        jacobian: &DMatrix<f64>,
        shift: f64,
    ) -> Result<(), SingularMatrix> {
        self.real.factorise(jacobian, shift, f64::abs)
    }

    fn factorise_complex(
        &mut self,
        jacobian: &DMatrix<f64>,
        shift: Complex64,
    ) -> Result<(), SingularMatrix> {
        self.complex.factorise(jacobian, shift, |pivot| pivot.l1_norm())
    }

    fn solve_real(&mut self, b: &mut [f64]) {
        self.real.solve(b);
    }

    fn solve_complex(&mut self, b: &mut [Complex64]) {
        self.complex.solve(b);
    }
}

#[derive(Debug, Clone)]
struct Factors<T> {
    lu: Mat<T>,
    rows: Vec<usize>,
    inverse_rows: Vec<usize>,
    permuted: Vec<T>,
}

impl<T> Default for Factors<T> {
    fn default() -> Self {
        Self { lu: Mat::new(), rows: Vec::new(), inverse_rows: Vec::new(), permuted: Vec::new() }
    }
}

impl<T: ComplexField + Copy + From<f64> + std::ops::AddAssign> Factors<T> {
    fn factorise(
        &mut self,
        jacobian: &DMatrix<f64>,
        shift: T,
        size: fn(T) -> f64,
    ) -> Result<(), SingularMatrix> {
        assert!(jacobian.is_square(), "a Jacobian must be square");
        let n = jacobian.nrows();
        self.lu.resize_with(n, n, |_, _| T::from(0.0));
        self.rows.resize(n, 0);
        self.inverse_rows.resize(n, 0);
        for j in 0..n {
            let column = self.lu.col_as_slice_mut(j);
            for (entry, &value) in column.iter_mut().zip(&jacobian.as_slice()[j * n..]) {
                *entry = T::from(-value);
            }
            column[j] += shift;
        }
        let mut scratch =
            MemBuffer::new(lu_in_place_scratch::<usize, T>(n, n, Par::Seq, Default::default()));
        lu_in_place(
            self.lu.as_mut(),
            &mut self.rows,
            &mut self.inverse_rows,
            Par::Seq,
            MemStack::new(&mut scratch),
            Default::default(),
        );
        // faer divides by a zero pivot without a word.
        let regular = (0..n).all(|i| size(self.lu[(i, i)]).is_normal());
        if regular { Ok(()) } else { Err(SingularMatrix) }
    }

    fn solve(&mut self, b: &mut [T]) {
        let n = self.rows.len();
        assert_eq!(b.len(), n, "a solve must have the size of its factorisation");
        self.permuted.clear();
        self.permuted.extend(self.rows.iter().map(|&row| b[row]));
        let mut x = MatMut::from_column_major_slice_mut(&mut self.permuted, n, 1);
        solve_unit_lower_triangular_in_place(self.lu.as_ref(), x.as_mut(), Par::Seq);
        solve_upper_triangular_in_place(self.lu.as_ref(), x, Par::Seq);
        b.copy_from_slice(&self.permuted);
    }
}
