//! Axes: their ranges, and where their ticks go.

use crate::input::{InputError, check_range};

/// Keeps differences of values, and their ratios to a span, finite.
const LARGEST: f64 = 1e150;
const SMALLEST_SPAN: f64 = 1e-150;

/// An axis of a [`Chart`](super::Chart). Unless it is given a range, it spans the data.
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    pub(super) label: String,
    logarithmic: bool,
    reversed: bool,
    range: Option<(f64, f64)>,
}

impl Axis {
    /// A linear axis.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), logarithmic: false, reversed: false, range: None }
    }

    /// A logarithmic axis. Every value on it must be positive.
    pub fn log(label: impl Into<String>) -> Self {
        Self { logarithmic: true, ..Self::linear(label) }
    }

    /// Makes values fall to the right, or upwards.
    #[must_use]
    pub fn reversed(self) -> Self {
        Self { reversed: true, ..self }
    }

    /// Shows only `low` to `high`, and clips the rest.
    #[must_use]
    pub fn with_range(self, low: f64, high: f64) -> Self {
        Self { range: Some((low, high)), ..self }
    }

    /// Refuses a value that has no place on this axis.
    pub(super) fn check(&self, name: &str, value: f64) -> Result<(), InputError> {
        check_range(name, value, -LARGEST..=LARGEST)?;
        if self.logarithmic && value <= 0.0 {
            let (cause, remedy) = ("the axis is logarithmic", "leave it out, or use a linear axis");
            return Err(InputError::inconsistent(name, value, cause, remedy));
        }
        Ok(())
    }

    pub(super) fn shows(&self, value: f64) -> bool {
        self.range.is_none_or(|(low, high)| (low..=high).contains(&value))
    }

    fn coordinate(&self, value: f64) -> f64 {
        if self.logarithmic { value.log10() } else { value }
    }

    /// Settles the range: the given one, or that of `values` widened by the fraction `margin`.
    pub(super) fn fit(
        &self,
        values: impl Iterator<Item = f64>,
        margin: f64,
    ) -> Result<Scale<'_>, InputError> {
        let resolves = |low: f64, high: f64| high - low > (1e-12 * high.abs()).max(SMALLEST_SPAN);
        if let Some((from, to)) = self.range {
            let name = format!("range of the axis \"{}\"", self.label);
            self.check(&name, from)?;
            self.check(&name, to)?;
            let (low, high) = (self.coordinate(from), self.coordinate(to));
            if !resolves(low, high) {
                let (value, cause) = (format!("{from:?} to {to:?}"), "it spans nothing");
                let remedy = "give the lower end first, and use `reversed` to turn the axis";
                return Err(InputError::inconsistent(name, value, cause, remedy));
            }
            return Ok(Scale { axis: self, low, high });
        }
        let extremes = values.map(|value| self.coordinate(value)).map(|value| (value, value));
        let (low, high) =
            extremes.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0.0, 0.0));
        let padding = if resolves(low, high) {
            margin * (high - low)
        } else if self.logarithmic || high.abs() < 1e3 * SMALLEST_SPAN {
            1.0
        } else {
            0.1 * high.abs()
        };
        Ok(Scale { axis: self, low: low - padding, high: high + padding })
    }
}

/// An axis with its range, which for a logarithmic one is in powers of ten.
pub(super) struct Scale<'a> {
    axis: &'a Axis,
    low: f64,
    high: f64,
}

impl Scale<'_> {
    /// The place of `value`, from 0 at the left or bottom to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        let fraction = (self.axis.coordinate(value) - self.low) / (self.high - self.low);
        if self.axis.reversed { 1.0 - fraction } else { fraction }
    }

    /// The place and label of each tick. Minor ticks have an empty label.
    pub fn ticks(&self) -> Vec<(f64, String)> {
        let ticks = if !self.axis.logarithmic {
            even_ticks(self.low, self.high)
        } else if self.high - self.low < 0.9 {
            even_ticks(10f64.powf(self.low), 10f64.powf(self.high))
        } else {
            decade_ticks(self.low, self.high)
        };
        let placed = ticks.into_iter().map(|(value, label)| (self.fraction(value), label));
        placed.filter(|(place, _)| (-1e-9..=1.0 + 1e-9).contains(place)).collect()
    }
}

/// Three to eight ticks at multiples of 1, 2 or 5 times a power of ten.
fn even_ticks(low: f64, high: f64) -> Vec<(f64, String)> {
    let rough = (high - low) / 7.5;
    let power = rough.log10().floor() as i32;
    let (digit, power) = [(1.0, power), (2.0, power), (5.0, power)]
        .into_iter()
        .find(|&(digit, power)| digit * 10f64.powi(power) >= rough)
        .unwrap_or((1.0, power + 1));
    let step = digit * 10f64.powi(power);
    let magnitude = low.abs().max(high.abs()).log10().floor() as i32;
    let exponent = if (-3..5).contains(&magnitude) { 0 } else { magnitude };
    let decimals = (exponent - power).max(0) as usize;
    let label = |value: f64| match exponent {
        _ if value == 0.0 => "0".to_owned(),
        0 => format!("{value:.decimals$}"),
        _ => format!("{:.decimals$}×{}", value / 10f64.powi(exponent), power_of_ten(exponent)),
    };
    let values = (0..10).map(|index| ((low / step).floor() + f64::from(index)) * step);
    values.map(|value| (value, label(value).replace('-', "−"))).collect()
}

fn decade_ticks(low: f64, high: f64) -> Vec<(f64, String)> {
    let decades = high - low;
    let stride = (decades / 8.0).ceil() as i32;
    let plain = low > -3.5 && high < 4.5;
    let mut ticks = Vec::new();
    for power in (low.floor() as i32..=high.ceil() as i32).filter(|power| power % stride == 0) {
        for digit in 1..if stride == 1 { 10 } else { 2 } {
            let value = f64::from(digit) * 10f64.powi(power);
            let label = match digit {
                3 | 4 | 6.. => String::new(),
                2 | 5 if decades > 2.5 => String::new(),
                _ if plain => format!("{value:.*}", (-power).max(0) as usize),
                1 => power_of_ten(power),
                _ => format!("{digit}×{}", power_of_ten(power)),
            };
            ticks.push((value, label));
        }
    }
    ticks
}

fn power_of_ten(exponent: i32) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |sign: char| sign.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    "10".chars().chain(exponent.to_string().chars().map(raise)).collect()
}
