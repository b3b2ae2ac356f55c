//! Curves against Tcm, and their SVG and CSV.

use std::path::Path;

use nuqke::plot::{Axis, Chart, Figure, Series, Style};

use crate::Result;

/// (Tcm in MeV, value), hottest first.
pub type Points = Vec<(f64, f64)>;

pub const BLACK: usize = 6;

struct Curve {
    name: String,
    colour: usize,
    style: Style,
    points: Points,
}

/// One pair of axes.
pub struct Panel {
    title: String,
    quantity: String,
    log_range: Option<(f64, f64)>,
    curves: Vec<Curve>,
}

impl Panel {
    pub fn new(title: impl Into<String>, quantity: impl Into<String>) -> Self {
        Self { title: title.into(), quantity: quantity.into(), log_range: None, curves: Vec::new() }
    }

    /// Shows `low` to `high` on a logarithmic axis.
    pub fn logarithmic(self, low: f64, high: f64) -> Self {
        Self { log_range: Some((low, high)), ..self }
    }

    /// Curves of one colour stay together, so that each gets a column of the legend.
    pub fn add(&mut self, name: impl Into<String>, colour: usize, style: Style, points: Points) {
        let last = self.curves.iter().rposition(|curve| curve.colour == colour);
        let place = last.map_or(self.curves.len(), |last| last + 1);
        self.curves.insert(place, Curve { name: name.into(), colour, style, points });
    }

    fn chart(&self) -> Chart {
        let y = match self.log_range {
            Some((low, high)) => Axis::log(&self.quantity).with_range(low, high),
            None => Axis::linear(&self.quantity),
        };
        let empty = Chart::new(Axis::log("Tcm (MeV)").reversed(), y).with_title(&self.title);
        self.curves.iter().fold(empty, |chart, curve| {
            let drawable = |point: &(f64, f64)| self.log_range.is_none() || point.1 > 0.0;
            let series = Series::new(&curve.name, curve.points.iter().copied().filter(drawable));
            chart.with_series(series.with_colour(curve.colour).with_style(curve.style))
        })
    }
}

/// Writes `stem`.svg and `stem`.csv.
pub fn write(panels: &[Panel], stem: &Path) -> Result<()> {
    Figure::new(panels.iter().map(Panel::chart)).write(stem.with_extension("svg"))?;
    Ok(std::fs::write(stem.with_extension("csv"), table(panels))?)
}

/// A row for each temperature, and a column for each curve. It is empty where a curve has no point.
fn table(panels: &[Panel]) -> String {
    let mut text = String::from("t_cm_mev");
    let mut columns = Vec::new();
    for panel in panels {
        for curve in &panel.curves {
            text += &format!(",\"{} | {} | {}\"", panel.title, panel.quantity, curve.name);
            columns.push(curve.points.iter().peekable());
        }
    }
    while let Some(t_mev) = columns.iter_mut().filter_map(|c| Some(c.peek()?.0)).reduce(f64::max) {
        text += &format!("\n{t_mev:.6}");
        for column in &mut columns {
            let point = column.next_if(|point| point.0 == t_mev);
            text += &point.map_or(",".into(), |(_, value)| format!(",{value:.4e}"));
        }
    }
    text + "\n"
}
