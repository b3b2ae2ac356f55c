//! What a plot shows.

use std::path::Path;

use super::canvas::Canvas;
use super::panel::{PANEL_WIDTH, Panel};
use super::{Axis, PlotError};
use crate::atomic;
use crate::input::check_count;

const MOST_PANELS: usize = 100;

/// How a series is drawn.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// An unbroken line.
    #[default]
    Solid,
    /// A dashed line.
    Dashed,
    /// A dotted line.
    Dotted,
    /// A disc at each point, and no line.
    Markers,
}

/// Points that are drawn in the order given.
#[derive(Debug, Clone, PartialEq)]
pub struct Series {
    pub(super) name: String,
    pub(super) points: Vec<(f64, f64)>,
    pub(super) colour: Option<usize>,
    pub(super) style: Style,
}

impl Series {
    /// A solid line through (x, y) `points`. An empty `name` keeps it out of the legend.
    pub fn new(name: impl Into<String>, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        let points = points.into_iter().collect();
        Self { name: name.into(), points, colour: None, style: Style::Solid }
    }

    /// Picks the colour: 0 to 7 are blue, vermilion, green, purple, orange, sky blue, black and
    /// grey, and then they repeat. The default is the place of the series in its chart.
    #[must_use]
    pub fn with_colour(self, index: usize) -> Self {
        Self { colour: Some(index), ..self }
    }

    /// Sets how it is drawn.
    #[must_use]
    pub fn with_style(self, style: Style) -> Self {
        Self { style, ..self }
    }
}

/// Series on one pair of axes, with a legend below them.
///
/// Lines are thinned to what can be seen, so a million points make a small file, and a fast
/// oscillation keeps its envelope.
#[derive(Debug, Clone, PartialEq)]
pub struct Chart {
    pub(super) title: String,
    pub(super) x: Axis,
    pub(super) y: Axis,
    pub(super) series: Vec<Series>,
}

impl Chart {
    /// A chart with no series yet.
    pub fn new(x: Axis, y: Axis) -> Self {
        Self { title: String::new(), x, y, series: Vec::new() }
    }

    /// Sets the title.
    #[must_use]
    pub fn with_title(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// Adds a series, on top of the earlier ones.
    #[must_use]
    pub fn with_series(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// The chart as an SVG document.
    pub fn to_svg(&self) -> Result<String, PlotError> {
        render(std::slice::from_ref(self), 1)
    }

    /// Writes [`to_svg`](Self::to_svg) to `path`. If that fails, an earlier file is intact.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), PlotError> {
        Ok(atomic::write(path, self.to_svg()?)?)
    }
}

/// Charts side by side, in rows.
#[derive(Debug, Clone, PartialEq)]
pub struct Figure {
    charts: Vec<Chart>,
    columns: usize,
}

impl Figure {
    /// Up to 100 charts, two to a row.
    pub fn new(charts: impl IntoIterator<Item = Chart>) -> Self {
        Self { charts: charts.into_iter().collect(), columns: 2 }
    }

    /// Sets the number of charts in a row.
    #[must_use]
    pub fn with_columns(self, columns: usize) -> Self {
        Self { columns, ..self }
    }

    /// The figure as an SVG document.
    pub fn to_svg(&self) -> Result<String, PlotError> {
        render(&self.charts, self.columns)
    }

    /// Writes [`to_svg`](Self::to_svg) to `path`. If that fails, an earlier file is intact.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), PlotError> {
        Ok(atomic::write(path, self.to_svg()?)?)
    }
}

fn render(charts: &[Chart], columns: usize) -> Result<String, PlotError> {
    if charts.is_empty() {
        return Err(PlotError::Empty { what: "the figure".into() });
    }
    check_count("number of charts", charts.len(), 1..=MOST_PANELS)?;
    check_count("columns", columns, 1..=MOST_PANELS)?;
    let panels = charts.iter().map(Panel::new).collect::<Result<Vec<_>, _>>()?;
    let mut canvas = Canvas::default();
    let mut top = 0.0;
    for row in panels.chunks(columns) {
        for (column, panel) in row.iter().enumerate() {
            panel.draw(&mut canvas, (column as f64 * PANEL_WIDTH, top));
        }
        top += row.iter().map(Panel::height).fold(0.0, f64::max);
    }
    Ok(canvas.into_svg(columns.min(panels.len()) as f64 * PANEL_WIDTH, top))
}
