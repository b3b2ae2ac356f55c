//! Stiff problems, shared with the benchmark.
//!
//! The end values are those of Mazzia & Magherini, *Test Set for IVP Solvers*, University of Bari.

use nalgebra::DMatrix;
use nuqke::ode::*;

#[derive(Clone, Copy)]
pub struct Problem {
    pub name: &'static str,
    pub start: &'static [f64],
    pub t_end: f64,
    pub end: &'static [f64],
    /// The absolute tolerance over the relative one.
    pub small: f64,
    pub rhs: fn(y: &[f64], dydt: &mut [f64]),
    /// The Jacobian times `v`.
    pub derivative: fn(y: &[f64], v: &[f64], product: &mut [f64]),
}

impl Problem {
    pub fn solve(mut self, provider: impl JacobianProvider<Self>, tolerance: f64) -> Outcome {
        let control = StepControl::new(Tolerances::new(tolerance, tolerance * self.small).unwrap());
        let stages = SimplifiedNewton::new(provider, DenseLu::new());
        let mut radau = Radau::new(0.0, self.start, control, stages).unwrap();
        let t_end = self.t_end;
        integrate(&mut radau, &mut self, t_end).unwrap();
        Outcome { error: self.error(radau.y()), work: radau.work() }
    }

    /// The largest error at the end, in the measure of the relative tolerance.
    pub fn error(&self, y: &[f64]) -> f64 {
        let errors = y.iter().zip(self.end).map(|(y, e)| (y - e).abs() / (e.abs() + self.small));
        errors.max_by(f64::total_cmp).unwrap()
    }
}

pub struct Outcome {
    pub error: f64,
    pub work: WorkCounts,
}

impl OdeSystem for Problem {
    fn dimension(&self) -> usize {
        self.start.len()
    }

    fn rhs(&mut self, _: f64, y: &[f64], dydt: &mut [f64]) -> Result<(), SystemError> {
        (self.rhs)(y, dydt);
        Ok(())
    }
}

impl AnalyticJacobian for Problem {
    fn jacobian(&mut self, _: f64, y: &[f64], out: &mut DMatrix<f64>) -> Result<(), SystemError> {
        for (j, column) in out.as_mut_slice().chunks_exact_mut(y.len()).enumerate() {
            let mut unit = [0.0; 8];
            unit[j] = 1.0;
            (self.derivative)(y, &unit, column);
        }
        Ok(())
    }
}

pub const PROBLEMS: [Problem; 3] = [ROBERTSON, VAN_DER_POL, HIRES];

const ROBERTSON: Problem = Problem {
    name: "robertson",
    start: &[1.0, 0.0, 0.0],
    t_end: 1e11,
    end: &[2.083340149701255e-8, 8.333360770334713e-14, 0.999999979166505],
    small: 1e-8,
    rhs: |y, out| robertson(y[0], y[1] * y[2], y[1] * y[1], out),
    derivative: |y, v, out| robertson(v[0], y[1] * v[2] + v[1] * y[2], 2.0 * y[1] * v[1], out),
};

fn robertson(a: f64, bc: f64, bb: f64, out: &mut [f64]) {
    let (first, second) = (0.04 * a - 1e4 * bc, 3e7 * bb);
    out.copy_from_slice(&[-first, first - second, second]);
}

const EPSILON: f64 = 1e-6;

const VAN_DER_POL: Problem = Problem {
    name: "van_der_pol",
    start: &[2.0, 0.0],
    t_end: 2.0,
    end: &[1.706167732170483, -0.8928097010247975],
    small: 1.0,
    rhs: |y, out| out.copy_from_slice(&[y[1], ((1.0 - y[0] * y[0]) * y[1] - y[0]) / EPSILON]),
    derivative: |y, v, out| {
        let force = (1.0 - y[0] * y[0]) * v[1] - (2.0 * y[0] * y[1] + 1.0) * v[0];
        out.copy_from_slice(&[v[1], force / EPSILON]);
    },
};

const HIRES: Problem = Problem {
    name: "hires",
    start: &[1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0057],
    t_end: 321.8122,
    end: &[
        7.371312573325668e-4,
        1.442485726316185e-4,
        5.888729740967575e-5,
        1.175651343283149e-3,
        2.386356198831331e-3,
        6.238968252742796e-3,
        2.849998395185769e-3,
        2.850001604814231e-3,
    ],
    small: 1e-4,
    rhs: |y, out| hires(y, y[5] * y[7], 0.0007, out),
    derivative: |y, v, out| hires(v, y[5] * v[7] + v[5] * y[7], 0.0, out),
};

/// HIRES is linear but for one product and one source.
fn hires(y: &[f64], product: f64, source: f64, out: &mut [f64]) {
    let binding = 280.0 * product - 1.81 * y[6];
    out.copy_from_slice(&[
        -1.71 * y[0] + 0.43 * y[1] + 8.32 * y[2] + source,
        1.71 * y[0] - 8.75 * y[1],
        -10.03 * y[2] + 0.43 * y[3] + 0.035 * y[4],
        8.32 * y[1] + 1.71 * y[2] - 1.12 * y[3],
        -1.745 * y[4] + 0.43 * (y[5] + y[6]),
        -280.0 * product + 0.69 * y[3] + 1.71 * y[4] - 0.43 * y[5] + 0.69 * y[6],
        binding,
        -binding,
    ]);
}
