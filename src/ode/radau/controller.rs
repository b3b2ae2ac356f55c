//! The choice of the next Radau step.

const MOST_SHRINKING: f64 = 0.2;
pub(super) const MOST_GROWTH: f64 = 8.0;

/// Gustafsson's predictive controller: it also follows the trend of the error between steps.
#[derive(Debug, Clone, Default)]
pub(super) struct Controller {
    /// The length and the error of the last step that the error alone chose.
    last: Option<(f64, f64)>,
}

impl Controller {
    /// The factor on the step that its own error asks for.
    pub fn factor(error: f64, iterations: usize) -> f64 {
        // A step that was hard to solve leaves a wider margin.
        let safety = 0.9 * 21.0 / (20.0 + iterations.max(1) as f64);
        (safety / error.sqrt().sqrt()).clamp(MOST_SHRINKING, MOST_GROWTH)
    }

    /// Records an accepted step, and gives the factor for the next.
    pub fn accept(&mut self, h: f64, error: f64, iterations: usize) -> f64 {
        // A tiny error says little about the trend.
        let trend = match self.last.replace((h, error.max(0.01))) {
            Some((last_h, last_error)) => h / last_h * (last_error / error).sqrt().sqrt(),
            None => 1.0,
        };
        (Self::factor(error, iterations) * trend.min(1.0)).max(MOST_SHRINKING)
    }
}
