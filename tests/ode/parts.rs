//! Jacobian providers and linear solvers, ours and replaced.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;
use nuqke::ode::*;

use crate::problems::PROBLEMS;
use crate::{control, distance, system};

#[test]
fn finite_differences_match_the_analytic_jacobians() {
    for mut problem in PROBLEMS {
        let n = problem.dimension();
        let y: Vec<f64> = (0..n).map(|i| 0.3 + 0.1 * i as f64).collect();
        let (mut exact, mut differences) = (DMatrix::zeros(n, n), DMatrix::zeros(n, n));
        Analytic.jacobian(&mut problem, 0.0, &y, &mut exact).unwrap();
        FiniteDifferences::new().jacobian(&mut problem, 0.0, &y, &mut differences).unwrap();
        assert!((differences - &exact).amax() < 1e-7 * exact.amax(), "{}", problem.name);
    }
}

#[test]
fn finite_differences_stay_inside_the_domain() {
    let mut edged = system(1, |_, y, dydt| dydt[0] = if y[0] > 1.0 { f64::NAN } else { -y[0] });
    let mut jacobian = DMatrix::zeros(1, 1);
    FiniteDifferences::new().jacobian(&mut edged, 0.0, &[1.0], &mut jacobian).unwrap();
    assert_eq!(jacobian[0], -1.0);
    assert!(FiniteDifferences::new().jacobian(&mut edged, 0.0, &[1.0; 2], &mut jacobian).is_err());
}

#[test]
fn dense_lu_solves_both_shifts_at_any_size() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut lu = DenseLu::new();
    for n in [70, 1, 5, 150] {
        let jacobian = DMatrix::from_fn(n, n, |_, _| random.f64() - 0.5);
        let shift = Complex64::new(0.1, 0.2);
        lu.factorise_real(&jacobian, shift.re).unwrap();
        lu.factorise_complex(&jacobian, shift).unwrap();

        let x = DVector::from_fn(n, |_, _| random.f64());
        let mut b = &x * shift.re - &jacobian * &x;
        lu.solve_real(b.as_mut_slice());
        assert!((b - &x).amax() < 1e-10);

        let x = x.map(|re| Complex64::new(re, random.f64()));
        let mut b = &x * shift - jacobian.map(Complex64::from) * &x;
        lu.solve_complex(b.as_mut_slice());
        assert!((b - x).camax() < 1e-10);
    }
}

#[test]
fn dense_lu_reports_a_singular_or_nan_matrix() {
    let rotation = DMatrix::from_row_slice(2, 2, &[0.0, 1.0, -1.0, 0.0]);
    let mut lu = DenseLu::new();
    assert!(lu.factorise_complex(&rotation, Complex64::I).is_err());
    assert!(lu.factorise_real(&DMatrix::identity(40, 40), 1.0).is_err());
    for at in 0..4 {
        let mut spoilt = rotation.clone();
        spoilt[at] = f64::NAN;
        assert!(lu.factorise_real(&spoilt, 1.0).is_err());
    }
    assert!(lu.factorise_real(&rotation, 0.0).is_ok());
}

/// Keeps only the diagonal, and calls the matrix singular below a shift.
#[derive(Default)]
struct Diagonal {
    least_shift: f64,
    real: Vec<f64>,
    complex: Vec<Complex64>,
}

impl LinearSolver for Diagonal {
    fn factorise_real(&mut self, matrix: &DMatrix<f64>, shift: f64) -> Result<(), SingularMatrix> {
        self.real = matrix.diagonal().iter().map(|entry| shift - entry).collect();
        if shift < self.least_shift { Err(SingularMatrix::new()) } else { Ok(()) }
    }

    fn factorise_complex(
        &mut self,
        matrix: &DMatrix<f64>,
        shift: Complex64,
    ) -> Result<(), SingularMatrix> {
        self.complex = matrix.diagonal().iter().map(|entry| shift - entry).collect();
        Ok(())
    }

    fn solve_real(&mut self, b: &mut [f64]) {
        b.iter_mut().zip(&self.real).for_each(|(b, pivot)| *b /= pivot);
    }

    fn solve_complex(&mut self, b: &mut [Complex64]) {
        b.iter_mut().zip(&self.complex).for_each(|(b, pivot)| *b /= pivot);
    }
}

/// The end of two uncoupled equations, whose solution is (sin t, e⁻ᵗ).
fn uncoupled(linear: impl LinearSolver) -> Result<WorkCounts, OdeError> {
    let mut pair = system(2, |t, y, dydt| {
        dydt.copy_from_slice(&[1e6 * (t.sin() - y[0]) + t.cos(), -y[1]]);
    });
    let stages = SimplifiedNewton::new(FiniteDifferences::new(), linear);
    let mut stepper = Radau::new(0.0, &[0.0, 1.0], control(1e-7), stages)?;
    integrate(&mut stepper, &mut pair, 3.0)?;
    assert!(distance(stepper.y(), &[3.0_f64.sin(), (-3.0_f64).exp()]) < 1e-7);
    Ok(stepper.work())
}

#[test]
fn a_custom_linear_solver_takes_the_same_steps() {
    assert_eq!(uncoupled(Diagonal::default()).unwrap(), uncoupled(DenseLu::new()).unwrap());
}

#[test]
fn a_singular_matrix_shortens_the_step() {
    let work = uncoupled(Diagonal { least_shift: 200.0, ..Diagonal::default() }).unwrap();
    assert!(work.rejected_steps > 0 && work.steps > 100, "{work:?}");
    let never = uncoupled(Diagonal { least_shift: f64::INFINITY, ..Diagonal::default() });
    assert!(matches!(never, Err(OdeError::StepTooSmall { .. })));
}

#[test]
fn a_nan_in_the_jacobian_is_named() {
    let mut problem = PROBLEMS[1];
    problem.derivative = |_, v, out| out.copy_from_slice(&[0.0, 0.0 / v[1]]);
    let stages = SimplifiedNewton::new(Analytic, DenseLu::new());
    let mut stepper = Radau::new(0.0, problem.start, control(1e-6), stages).unwrap();
    let message = stepper.step(&mut problem, 1.0).unwrap_err().to_string();
    assert!(message.contains("entry (1, 0) of the Jacobian"), "{message}");
}
