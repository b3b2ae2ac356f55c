//! Tolerances, and limits on the step.

use crate::InputError;
use crate::input::check_range;

/// The error allowed in one step.
///
/// Component i has the scale `absolute + relative · |yᵢ|`. A step is accepted when the root mean
/// square of its estimated error over that scale is at most 1.
///
/// ```
/// use nuqke::ode::Tolerances;
///
/// assert!(Tolerances::by_component(vec![1e-6, 0.0], vec![1e-12, 1e-8]).is_ok());
/// assert_eq!(Tolerances::new(1e-6, 0.0).unwrap_err().parameter(), "absolute tolerance");
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Tolerances(Kind);

#[derive(Debug, Clone, PartialEq)]
enum Kind {
    Uniform(Pair),
    ByComponent(Vec<Pair>),
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Pair {
    relative: f64,
    absolute: f64,
}

impl Pair {
    fn new(relative: f64, absolute: f64, label: &str) -> Result<Self, InputError> {
        if relative != 0.0 {
            check_range(&format!("relative tolerance{label}"), relative, 1e-15..=1.0)?;
        }
        check_range(&format!("absolute tolerance{label}"), absolute, 1e-300..=1e300)?;
        Ok(Self { relative, absolute })
    }
}

impl Tolerances {
    /// The same for all components. `relative` is 0, or from 10⁻¹⁵ to 1; `absolute` is positive.
    pub fn new(relative: f64, absolute: f64) -> Result<Self, InputError> {
        Ok(Self(Kind::Uniform(Pair::new(relative, absolute, "")?)))
    }

    /// One pair for each component, within the limits of [`new`](Self::new).
    pub fn by_component(relative: Vec<f64>, absolute: Vec<f64>) -> Result<Self, InputError> {
        if relative.len() != absolute.len() {
            return Err(InputError::inconsistent(
                "number of absolute tolerances",
                absolute.len(),
                format!("there are {} relative ones", relative.len()),
                "give one of each for every component",
            ));
        }
        let pairs = relative.into_iter().zip(absolute).enumerate();
        let pairs = pairs.map(|(i, (rel, abs))| Pair::new(rel, abs, &format!(" [{i}]")));
        Ok(Self(Kind::ByComponent(pairs.collect::<Result<_, _>>()?)))
    }

    /// Writes the scale of each component, from the larger of its sizes in `a` and `b`.
    pub(super) fn scale(&self, a: &[f64], b: &[f64], scale: &mut [f64]) {
        for (i, ((scale, a), b)) in scale.iter_mut().zip(a).zip(b).enumerate() {
            let pair = match &self.0 {
                Kind::Uniform(pair) => pair,
                Kind::ByComponent(pairs) => &pairs[i],
            };
            *scale = pair.absolute + pair.relative * a.abs().max(b.abs());
        }
    }
}

/// The root mean square of `values / scale`. `values` may hold several vectors in a row.
pub(super) fn scaled_norm(values: &[f64], scale: &[f64]) -> f64 {
    let squares =
        |vector: &[f64]| -> f64 { vector.iter().zip(scale).map(|(v, s)| (v / s).powi(2)).sum() };
    (values.chunks_exact(scale.len()).map(squares).sum::<f64>() / values.len() as f64).sqrt()
}

/// How a stepper chooses its steps. The stepper's constructor checks the values.
///
/// ```
/// use nuqke::ode::{Dop853, StepControl, Tolerances};
///
/// let control = StepControl::new(Tolerances::new(1e-8, 1e-10)?).with_first_step(0.01);
/// assert_eq!(Dop853::new(0.0, &[1.0], control)?.step_size(), 0.01);
/// # Ok::<(), nuqke::InputError>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct StepControl {
    pub(super) tolerances: Tolerances,
    pub(super) first_step: Option<f64>,
    pub(super) max_step: f64,
}

impl StepControl {
    /// Steps of any length, the first estimated from the equations.
    pub fn new(tolerances: Tolerances) -> Self {
        Self { tolerances, first_step: None, max_step: f64::INFINITY }
    }

    /// Sets the first step to try.
    #[must_use]
    pub fn with_first_step(mut self, h: f64) -> Self {
        self.first_step = Some(h);
        self
    }

    /// Sets the longest step.
    #[must_use]
    pub fn with_max_step(mut self, h: f64) -> Self {
        self.max_step = h;
        self
    }

    pub(super) fn check(&self, dimension: usize) -> Result<(), InputError> {
        if let Some(h) = self.first_step {
            check_range("first_step", h, 1e-200..=1e300)?;
        }
        if self.max_step != f64::INFINITY {
            check_range("max_step", self.max_step, 1e-200..=f64::MAX)?;
        }
        match &self.tolerances.0 {
            Kind::ByComponent(pairs) if pairs.len() != dimension => Err(InputError::inconsistent(
                "number of tolerances",
                pairs.len(),
                format!("the state has {dimension} components"),
                "give one for every component",
            )),
            _ => Ok(()),
        }
    }
}
