//! The precession of the asymmetry, as measured on samples of a run.

use std::f64::consts::SQRT_2;

use crate::flavour::Hermitian;
use crate::input::{InputError, check_range};

/// The largest change of 𝒜 between samples, over its size, that differences can follow.
const LARGEST_STEP: f64 = 0.5;

/// |d𝒜/dx ∧ 𝒜|/|𝒜|² at each sample: the part of Ω across 𝒜, per unit of x.
///
/// In matrix form this is ‖[𝒜, d𝒜/dx]‖/(√2 ‖𝒜‖²) for the traceless 𝒜, which serves any number of
/// flavours. It is 0 where 𝒜 is a multiple of the identity.
///
/// `x` must rise. `derivatives` are d𝒜/d ln x. Without them, three or more samples are differenced
/// to second order: 30 samples a turn give 2%. Neighbours that differ by over half of |𝒜| are
/// refused, but no test on samples can see turns that fall wholly between them.
///
/// ```
/// use nuqke::{analytic::measured_frequency, flavour::Hermitian};
///
/// let x: Vec<f64> = (100..120).map(|i| 1e-3 * f64::from(i)).collect();
/// let turning = |x: &f64| Hermitian::from_vector(0.0, [(9.0 * x).sin(), 0.0, (9.0 * x).cos()]);
/// let asymmetry: Vec<Hermitian> = x.iter().map(turning).collect();
/// assert!((measured_frequency(&x, &asymmetry, None)?[10] - 9.0).abs() < 1e-3);
/// # Ok::<(), nuqke::InputError>(())
/// ```
pub fn measured_frequency(
    x: &[f64],
    asymmetry: &[Hermitian],
    derivatives: Option<&[Hermitian]>,
) -> Result<Vec<f64>, InputError> {
    let generators = generators(x, asymmetry, derivatives)?;
    Ok(generators.iter().map(|generator| SQRT_2 * generator.norm()).collect())
}

/// The vector 𝒜 ∧ (d𝒜/dx)/|𝒜|² = Ω − (Ω·Â)Â at each sample, for two flavours.
///
/// Its length is [`measured_frequency`], which describes the arguments. It flips when the precession
/// reverses.
pub fn measured_precession(
    x: &[f64],
    asymmetry: &[Hermitian],
    derivatives: Option<&[Hermitian]>,
) -> Result<Vec<[f64; 3]>, InputError> {
    generators(x, asymmetry, derivatives)?.iter().map(Hermitian::to_vector).collect()
}

fn generators(
    x: &[f64],
    asymmetry: &[Hermitian],
    derivatives: Option<&[Hermitian]>,
) -> Result<Vec<Hermitian>, InputError> {
    check_times(x)?;
    let flavours = asymmetry.first().map_or(0, Hermitian::flavours);
    check_series("asymmetry", asymmetry, x.len(), flavours)?;
    let traceless: Vec<Hermitian> = asymmetry.iter().map(Hermitian::traceless).collect();
    let rates = match derivatives {
        Some(derivatives) => {
            check_series("derivatives", derivatives, x.len(), flavours)?;
            derivatives.iter().zip(x).map(|(derivative, x)| *derivative * x.recip()).collect()
        }
        None => differences(x, &traceless)?,
    };
    let generator = |((matrix, whole), rate): ((&Hermitian, &Hermitian), &Hermitian)| {
        // Removing the trace leaves rounding errors, which have no direction to measure.
        if matrix.norm() <= (4.0 * f64::EPSILON * whole.norm()).max(1e-100) {
            return *matrix * 0.0;
        }
        matrix.commutator(rate) * (0.5 / matrix.dot(matrix))
    };
    Ok(traceless.iter().zip(asymmetry).zip(&rates).map(generator).collect())
}

/// The slope at each sample of the parabola through it and its nearest two.
fn differences(x: &[f64], values: &[Hermitian]) -> Result<Vec<Hermitian>, InputError> {
    const REMEDY: &str = "sample more often, or pass the derivatives";
    if x.len() < 3 {
        let cause = "a derivative needs three samples";
        return Err(InputError::inconsistent("number of samples", x.len(), cause, REMEDY));
    }
    for (pair, x) in values.windows(2).zip(x) {
        if (pair[1] - pair[0]).norm() > LARGEST_STEP * pair[0].norm().max(pair[1].norm()) {
            let cause = "the asymmetry changes too much before the next sample";
            return Err(InputError::inconsistent("x", x, cause, REMEDY));
        }
    }
    let chord = |i: usize| (values[i + 1] - values[i]) * (x[i + 1] - x[i]).recip();
    let slope = |at: usize| {
        let i = at.clamp(1, x.len() - 2) - 1;
        let lever = (2.0 * x[at] - x[i] - x[i + 1]) / (x[i + 2] - x[i]);
        chord(i) + (chord(i + 1) - chord(i)) * lever
    };
    Ok((0..x.len()).map(slope).collect())
}

fn check_times(x: &[f64]) -> Result<(), InputError> {
    x.iter().try_for_each(|&x| check_range("x", x, 1e-10..=1e10))?;
    match x.windows(2).find(|pair| pair[1] <= pair[0]) {
        Some(pair) => Err(InputError::inconsistent(
            "x",
            pair[1],
            "not above the sample before it",
            "sort the samples by rising x and drop repeats",
        )),
        None => Ok(()),
    }
}

fn check_series(
    name: &str,
    series: &[Hermitian],
    samples: usize,
    flavours: usize,
) -> Result<(), InputError> {
    if series.len() != samples || series.iter().any(|matrix| matrix.flavours() != flavours) {
        return Err(InputError::inconsistent(
            name,
            format!("{} matrices", series.len()),
            "their number or size does not match the other samples",
            format!("give {samples} matrices of one size, one for each x"),
        ));
    }
    let mut entries = series.iter().flat_map(Hermitian::components);
    entries.try_for_each(|&entry| check_range(name, entry, -1e20..=1e20))
}
