//! The layout of one chart.

use super::axis::Scale;
use super::canvas::{Align, Canvas, Pen};
use super::path::{self, Point};
use super::{Chart, PlotError, Series, Style};

pub(super) const PANEL_WIDTH: f64 = 600.0;
const LEFT: f64 = 96.0;
const RIGHT: f64 = PANEL_WIDTH - 28.0;
const TOP: f64 = 36.0;
const BOTTOM: f64 = TOP + 300.0;
const LEGEND_TOP: f64 = BOTTOM + 62.0;
const LEGEND_ROW: f64 = 19.0;
const SAMPLE_WIDTH: f64 = 28.0;
const FONT: f64 = 13.0;

/// A chart whose data are checked and whose ranges are settled.
pub(super) struct Panel<'a> {
    chart: &'a Chart,
    x: Scale<'a>,
    y: Scale<'a>,
    /// The name, pen and place of each entry.
    legend: Vec<(&'a str, Pen, Point)>,
}

impl<'a> Panel<'a> {
    pub fn new(chart: &'a Chart) -> Result<Self, PlotError> {
        check(chart)?;
        let points = || chart.series.iter().flat_map(|series| &series.points);
        let has_markers = chart.series.iter().any(|series| series.style == Style::Markers);
        let x = chart.x.fit(points().map(|point| point.0), if has_markers { 0.03 } else { 0.0 })?;
        let shown = |point: &&Point| chart.x.shows(point.0);
        let all_hidden = !points().any(|point| shown(&point));
        let heights = points().filter(|point| all_hidden || shown(point)).map(|point| point.1);
        Ok(Self { chart, x, y: chart.y.fit(heights, 0.05)?, legend: legend(chart) })
    }

    pub fn height(&self) -> f64 {
        let row_ends = self.legend.iter().map(|(_, _, place)| place.1 + LEGEND_ROW);
        row_ends.fold(LEGEND_TOP - 4.0, f64::max)
    }

    pub fn draw(&self, canvas: &mut Canvas, corner: Point) {
        let at = |x: f64, y: f64| (corner.0 + x, corner.1 + y);
        let framed = |(x, y): Point| at(LEFT + x * (RIGHT - LEFT), BOTTOM - y * (BOTTOM - TOP));
        self.draw_ticks(canvas, framed);
        for (index, series) in self.chart.series.iter().enumerate() {
            self.draw_series(canvas, series, pen(index, series), framed);
        }
        let frame = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)];
        canvas.stroke(&frame.map(framed), Pen::FRAME);

        let (centre, middle) = ((LEFT + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0);
        for (text, place, room, align) in [
            (&self.chart.title, at(centre, TOP - 16.0), RIGHT - LEFT + 40.0, Align::Centre),
            (&self.chart.x.label, at(centre, BOTTOM + 37.0), RIGHT - LEFT, Align::Centre),
            (&self.chart.y.label, at(14.0, middle), BOTTOM - TOP + 60.0, Align::Upright),
        ] {
            canvas.text(text, place, (FONT + 1.0).min(FONT * room / width(text)), align);
        }
        for &(name, pen, (x, y)) in &self.legend {
            canvas.sample(at(x, y), SAMPLE_WIDTH - 6.0, pen);
            canvas.text(name, at(x + SAMPLE_WIDTH, y), FONT, Align::Left);
        }
    }

    fn draw_ticks(&self, canvas: &mut Canvas, framed: impl Fn(Point) -> Point) {
        for (place, label) in self.x.ticks() {
            let (x, y) = framed((place, 0.0));
            if !label.is_empty() {
                canvas.stroke(&[(x, y), framed((place, 1.0))], Pen::GRID);
            }
            canvas.stroke(&[(x, y), (x, y + tick_length(&label))], Pen::FRAME);
            canvas.text(&label, (x, y + 16.0), FONT - 1.0, Align::Centre);
        }
        for (place, label) in self.y.ticks() {
            let (x, y) = framed((0.0, place));
            if !label.is_empty() {
                canvas.stroke(&[(x, y), framed((1.0, place))], Pen::GRID);
            }
            canvas.stroke(&[(x, y), (x - tick_length(&label), y)], Pen::FRAME);
            canvas.text(&label, (x - 8.0, y), FONT - 1.0, Align::Right);
        }
    }

    fn draw_series(
        &self,
        canvas: &mut Canvas,
        series: &Series,
        pen: Pen,
        framed: impl Fn(Point) -> Point + Copy,
    ) {
        let place = |&(x, y): &Point| (self.x.fraction(x), self.y.fraction(y));
        let points: Vec<_> = series.points.iter().map(place).collect();
        if series.style == Style::Markers || points.len() == 1 {
            let inside = points.into_iter().filter(|&point| path::is_inside(point));
            let discs: Vec<_> = inside.map(framed).collect();
            if !discs.is_empty() {
                canvas.stroke(&discs, pen);
            }
            return;
        }
        for stretch in path::clip(&points) {
            let pixels: Vec<_> = stretch.into_iter().map(framed).collect();
            canvas.stroke(&path::thin(&pixels), pen);
        }
    }
}

fn check(chart: &Chart) -> Result<(), PlotError> {
    if chart.series.is_empty() {
        let what = format!("the chart of \"{}\" against \"{}\"", chart.y.label, chart.x.label);
        return Err(PlotError::Empty { what });
    }
    for series in &chart.series {
        let what = format!("the series \"{}\"", series.name);
        let (x_name, y_name) = (format!("x in {what}"), format!("y in {what}"));
        if series.points.is_empty() {
            return Err(PlotError::Empty { what });
        }
        for &(x, y) in &series.points {
            chart.x.check(&x_name, x)?;
            chart.y.check(&y_name, y)?;
        }
    }
    Ok(())
}

fn pen(index: usize, series: &Series) -> Pen {
    Pen::series(series.colour.unwrap_or(index), series.style)
}

fn tick_length(label: &str) -> f64 {
    if label.is_empty() { 2.5 } else { 5.0 }
}

/// A generous guess, since the viewer chooses the font.
fn width(text: &str) -> f64 {
    0.58 * FONT * text.chars().count() as f64
}

/// Entries in even columns below the axis, where they can hide no data.
fn legend(chart: &Chart) -> Vec<(&str, Pen, Point)> {
    let named = || chart.series.iter().enumerate().filter(|(_, series)| !series.name.is_empty());
    let widest = named().map(|(_, series)| width(&series.name)).fold(0.0, f64::max);
    let pitch = SAMPLE_WIDTH + widest + 16.0;
    let count = named().count().max(1);
    let fitting = (((PANEL_WIDTH - 40.0) / pitch) as usize).max(1);
    let rows = count.div_ceil(fitting);
    let columns = count.div_ceil(rows);
    let used = columns as f64 * pitch;
    let left = ((LEFT + RIGHT - used) / 2.0).min(PANEL_WIDTH - used).max(8.0);
    let entries = named().enumerate().map(|(entry, (index, series))| {
        let (column, row) = ((entry / rows) as f64, (entry % rows) as f64);
        let place = (left + column * pitch, LEGEND_TOP + row * LEGEND_ROW);
        (series.name.as_str(), pen(index, series), place)
    });
    entries.collect()
}
