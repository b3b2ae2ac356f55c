//! Linear solves for one step length with the factorisation for another.

use std::ops::{Add, Mul};

/// The error left by a mismatch of the steps, relative to the solution.
const ACCURACY: f64 = 0.03;

/// Work space for solving (λ/h · I − J) x = b with the factors of M = λ/h₀ · I − J.
///
/// With r = h₀/h, x is the fixed point of x ↦ M⁻¹(b + (1 − r) λ/h₀ · x). Relaxed by 2/(1 + r),
/// that map contracts by |1 − r|/(1 + r) for stiff and slow components alike. A sweep costs a
/// back-substitution and no evaluation of the system.
#[derive(Debug, Clone, Default)]
pub(super) struct ShiftedSolve<T> {
    b: Vec<T>,
    image: Vec<T>,
}

impl<T: Copy + Add<Output = T> + Mul<Output = T> + Mul<f64, Output = T>> ShiftedSolve<T> {
    /// Replaces b in `x` with the solution. `shift` is λ/h₀, and `invert` applies M⁻¹.
    pub fn solve(&mut self, x: &mut [T], shift: T, ratio: f64, mut invert: impl FnMut(&mut [T])) {
        let contraction = (1.0 - ratio).abs() / (1.0 + ratio);
        if contraction < 1e-9 {
            return invert(x);
        }
        let relaxation = 2.0 / (1.0 + ratio);
        let mismatch = shift * (1.0 - ratio);
        x.clone_into(&mut self.b);
        invert(x);
        x.iter_mut().for_each(|x| *x = *x * relaxation);

        let mut error = contraction;
        while error > ACCURACY {
            self.image.clear();
            self.image.extend(self.b.iter().zip(&*x).map(|(&b, &x)| b + mismatch * x));
            invert(&mut self.image);
            for (x, &image) in x.iter_mut().zip(&self.image) {
                *x = *x * (1.0 - relaxation) + image * relaxation;
            }
            error *= contraction;
        }
    }
}
