//! Lines, discs and text, as SVG through plotters.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::Style;
use super::path::Point;

/// Plotters places things on whole units, so several make a pixel.
const UNITS_PER_PIXEL: f64 = 4.0;

/// The colours of Okabe and Ito, which colour-blind readers can tell apart, with grey for yellow.
const PALETTE: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    BLACK,
    RGBColor(140, 140, 140),
];

#[derive(Clone, Copy)]
pub(super) struct Pen {
    colour: RGBColor,
    width: f64,
    style: Style,
}

impl Pen {
    pub const FRAME: Self = Self { colour: BLACK, width: 1.0, style: Style::Solid };
    pub const GRID: Self = Self { colour: RGBColor(230, 230, 230), ..Self::FRAME };

    pub fn series(colour: usize, style: Style) -> Self {
        let width = if style == Style::Dotted { 2.0 } else { 1.5 };
        Self { colour: PALETTE[colour % PALETTE.len()], width, style }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Align {
    Left,
    Centre,
    Right,
    /// Centred, and reading upwards.
    Upright,
}

/// The elements of a document. Positions are in pixels from the top left.
#[derive(Default)]
pub(super) struct Canvas {
    elements: String,
}

impl Canvas {
    /// A line through `points`, or a disc at each.
    pub fn stroke(&mut self, points: &[Point], pen: Pen) {
        let mut points: Vec<_> = points.iter().copied().map(units).collect();
        if pen.style == Style::Markers {
            points.sort_unstable();
        }
        points.dedup();
        if pen.style == Style::Markers || points.len() == 1 {
            for centre in points {
                let disc = Circle::new(centre, 3.0 * UNITS_PER_PIXEL, pen.colour.filled());
                self.elements += &element(|area| area.draw(&disc).is_ok());
            }
            return;
        }
        let stroke = pen.colour.stroke_width((pen.width * UNITS_PER_PIXEL) as u32);
        let line = element(|area| area.draw(&PathElement::new(points, stroke)).is_ok());
        // Plotters would write an element for every dash.
        self.elements += &match pen.style {
            Style::Dashed => format!("<g stroke-dasharray=\"26 20\">{line}</g>\n"),
            Style::Dotted => format!("<g stroke-dasharray=\"1 17\">{line}</g>\n"),
            _ => line,
        };
    }

    /// What a legend shows of `pen`: a short line, or one disc.
    pub fn sample(&mut self, (x, y): Point, length: f64, pen: Pen) {
        match pen.style {
            Style::Markers => self.stroke(&[(x + 0.5 * length, y)], pen),
            _ => self.stroke(&[(x, y), (x + length, y)], pen),
        }
    }

    /// One line of text, centred in height on `at`.
    pub fn text(&mut self, text: &str, at: Point, size: f64, align: Align) {
        if text.is_empty() {
            return;
        }
        // Plotters takes the height of a line, which is this many times the size of the font.
        const LINE_HEIGHT: f64 = 1.24;
        let font = ("sans-serif", size * LINE_HEIGHT * UNITS_PER_PIXEL).into_font();
        let (anchor, font) = match align {
            Align::Left => (HPos::Left, font),
            Align::Centre => (HPos::Center, font),
            Align::Right => (HPos::Right, font),
            Align::Upright => (HPos::Center, font.transform(FontTransform::Rotate270)),
        };
        let style = font.color(&BLACK).pos(Pos::new(anchor, VPos::Center));
        // XML has no way to write control characters.
        let text = text.replace(char::is_control, " ");
        self.elements += &element(|area| area.draw_text(&text, &style, units(at)).is_ok());
    }

    pub fn into_svg(self, width: f64, height: f64) -> String {
        let (right, bottom) = units((width, height));
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {right} {bottom}\" stroke-linejoin=\"round\" stroke-linecap=\"round\">\n\
             <rect width=\"{right}\" height=\"{bottom}\" fill=\"white\"/>\n{}</svg>\n",
            self.elements
        )
    }
}

fn units((x, y): Point) -> (i32, i32) {
    ((x * UNITS_PER_PIXEL).round() as i32, (y * UNITS_PER_PIXEL).round() as i32)
}

/// What `draw` adds to an empty document.
fn element(draw: impl FnOnce(&DrawingArea<SVGBackend<'_>, Shift>) -> bool) -> String {
    const UNBOUNDED: (u32, u32) = (1 << 30, 1 << 30);
    let mut document = String::new();
    let drawn = draw(&SVGBackend::with_string(&mut document, UNBOUNDED).into_drawing_area());
    debug_assert!(drawn, "drawing into a string has no way to fail");
    let inner = document.split_once('\n').and_then(|(_, rest)| rest.rsplit_once("</svg>"));
    inner.map_or("", |(inner, _)| inner).replace(" opacity=\"1\"", "")
}
