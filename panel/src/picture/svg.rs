//! Draws the glass as SVG.

use ht162x_spec::Ram;
use ht162x_spec::text::escape_markup;
use unicode_width::UnicodeWidthStr;

use crate::panel::{
    DigitKind, DigitState, Light, Panel, Row, RowState, Symbol, SymbolState, stroke,
};

/// A digit's width, between the centre lines of its outer segments.
const DIGIT_WIDTH: f64 = 48.0;
/// A digit's height, between the centre lines of its outer segments.
const DIGIT_HEIGHT: f64 = 88.0;
/// The distance from one digit to the next.
const DIGIT_PITCH: f64 = 80.0;
/// The distance from one line of digits to the next.
const LINE_PITCH: f64 = 120.0;
const MARGIN: f64 = 36.0;
const LABEL_PITCH: f64 = 26.0;
/// The width of a label's character, and of a bar's step.
const CHARACTER_WIDTH: f64 = 11.0;
/// The width given to a row's separate minus sign. Rows that stand side by side are half as far
/// apart.
const MINUS_WIDTH: f64 = 48.0;
/// How far before the end of a row the labels end. A row's width includes the gap after its last
/// digit.
const LABEL_INSET: f64 = 16.0;
/// The height above each lane's glass that holds the lane's number.
const CAPTION_HEIGHT: f64 = 30.0;

/// An x and a y, or a width and a height.
type Point = (f64, f64);

/// The two ends of each segment. The units are half a digit's width and half its height.
#[rustfmt::skip]
const SEGMENTS: [(&str, Point, Point); 19] = [
    ("a", (0., 0.), (2., 0.)), ("a1", (0., 0.), (1., 0.)), ("a2", (1., 0.), (2., 0.)),
    ("g", (0., 1.), (2., 1.)), ("g1", (0., 1.), (1., 1.)), ("g2", (1., 1.), (2., 1.)),
    ("d", (0., 2.), (2., 2.)), ("d1", (0., 2.), (1., 2.)), ("d2", (1., 2.), (2., 2.)),
    ("f", (0., 0.), (0., 1.)), ("i", (1., 0.), (1., 1.)), ("b", (2., 0.), (2., 1.)),
    ("e", (0., 1.), (0., 2.)), ("l", (1., 1.), (1., 2.)), ("c", (2., 1.), (2., 2.)),
    ("h", (0.17, 0.1), (0.83, 0.9)), ("j", (1.83, 0.1), (1.17, 0.9)),
    ("k", (0.17, 1.9), (0.83, 1.1)), ("m", (1.83, 1.9), (1.17, 1.1)),
];

/// Draws the panel as an SVG document, as it looks with this RAM. Unlit segments are faint.
/// Segments whose state is not known are amber.
pub fn svg(panel: &Panel, ram: &Ram) -> String {
    let (shapes, size) = draw_glass(panel, ram);
    document(&panel.read(ram).to_string(), &shapes, size)
}

/// Draws the glass of several lanes as one SVG document, in a grid, with each lane's number.
/// `lanes` starts at lane 0, and has `None` for a glass that is dark.
///
/// A single lane that is not dark is drawn as by [`svg`], with no number.
pub fn svg_lanes(panel: &Panel, lanes: &[Option<Ram>]) -> String {
    if let [Some(ram)] = lanes {
        return svg(panel, ram);
    }
    let blank = Ram::blank(panel.part().family());
    let (_, (wide, tall)) = draw_glass(panel, &blank);
    let across = wide + CHARACTER_WIDTH;
    let down = tall + CAPTION_HEIGHT + CHARACTER_WIDTH;
    // Choose the number of columns that makes the picture most nearly square.
    let columns = (lanes.len() as f64 * down / across).sqrt().round().max(1.0) as usize;
    let mut shapes = String::new();
    let mut readings = Vec::new();
    for (lane, ram) in lanes.iter().enumerate() {
        let x = across * (lane % columns) as f64;
        let y = down * (lane / columns) as f64 + CAPTION_HEIGHT;
        let caption = format!("lane {lane}{}", if ram.is_none() { ", dark" } else { "" });
        shapes += &format!(
            "<g transform=\"translate({x} {y})\">\n\
             <text x=\"14\" y=\"-6\" fill=\"#6f7a70\" {FONT_ATTRIBUTES}>{caption}</text>\n{}</g>\n",
            draw_glass(panel, &ram.unwrap_or(blank)).0
        );
        readings.extend(ram.map(|ram| format!("{caption}: {}", panel.read(&ram))));
    }
    let lines = lanes.len().div_ceil(columns).max(1);
    let size = (across * columns as f64 - CHARACTER_WIDTH, down * lines as f64 - CHARACTER_WIDTH);
    document(&readings.join("; "), &shapes, size)
}

const FONT_ATTRIBUTES: &str = r#"font-family="monospace" font-size="18" font-weight="bold""#;

fn document(title: &str, shapes: &str, (width, height): Point) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <title>{}</title>\n{shapes}</svg>\n",
        escape_markup(title)
    )
}

/// Draws one glass in its frame. Returns the shapes and their overall size.
fn draw_glass(panel: &Panel, ram: &Ram) -> (String, Point) {
    let mut shapes = String::new();
    let mut top = MARGIN;
    let mut room = if panel.rows.is_empty() { 5.0 * DIGIT_PITCH } else { 0.0 };
    let state = panel.state(ram);
    for line in super::rows_by_line(panel, &state.rows) {
        let tallest = line.iter().map(|(row, _)| scale(row)).fold(0.0, f64::max);
        let mut x = 0.0;
        for (row, state) in line {
            x += if row.beside { MINUS_WIDTH / 2.0 } else { 0.0 };
            // Rows of different sizes share a baseline.
            let y = top + DIGIT_HEIGHT * (tallest - scale(row));
            x += draw_row(row, state, (MARGIN + x, y), &mut shapes);
        }
        room = x.max(room);
        top = top + DIGIT_HEIGHT * tallest + (LINE_PITCH - DIGIT_HEIGHT) * tallest.max(1.0);
    }

    let mut x = f64::INFINITY;
    let mut y = top - LABEL_PITCH;
    let mut widest = room;
    for (symbol, state) in panel.symbols.iter().zip(&state.symbols) {
        let length = CHARACTER_WIDTH * (label_width(symbol) + state.steps.len()) as f64;
        if x + length + LABEL_INSET > room {
            x = 0.0;
            y += LABEL_PITCH;
        }
        shapes += &format!(
            "<g transform=\"translate({} {y})\">{}</g>\n",
            MARGIN + x - 4.0,
            draw_symbol(symbol, state)
        );
        widest = widest.max(x + length + LABEL_INSET);
        x += length + 2.0 * CHARACTER_WIDTH;
    }

    let width = (widest + 2.0 * MARGIN - 20.0).ceil();
    let height = (y + MARGIN - 6.0).ceil();
    let framed = format!(
        "<rect x=\"3\" y=\"3\" width=\"{}\" height=\"{}\" rx=\"14\" fill=\"#b9c7a7\" stroke=\"#39423a\" stroke-width=\"6\"/>\n\
         <g fill=\"#161d17\" {FONT_ATTRIBUTES}>\n{shapes}</g>\n",
        width - 6.0,
        height - 6.0,
    );
    (framed, (width, height))
}

fn scale(row: &Row) -> f64 {
    f64::from(row.percent) / 100.0
}

/// Adds a row's shapes, and returns its width.
fn draw_row(row: &Row, state: &RowState, (left, y): Point, shapes: &mut String) -> f64 {
    let minus =
        state.minus.map(|light| (draw_segment((0., 1.), (1.5, 1.), 11.0, light), MINUS_WIDTH));
    let digits = row.digits.iter().zip(&state.digits);
    let digits = digits.map(|(digit, state)| (draw_digit(digit.shape, state), DIGIT_PITCH));
    let size = scale(row);
    let mut width = 0.0;
    let scaled = if row.percent == 100 { String::new() } else { format!(" scale({size})") };
    for (shape, pitch) in minus.into_iter().chain(digits) {
        let [x, y] = [left + (8.0 + width) * size, y].map(f64::round);
        *shapes +=
            &format!("<g transform=\"translate({x} {y}){scaled} skewX(-6)\">\n{shape}</g>\n");
        width += pitch;
    }
    width * size
}

/// The SVG attributes that show a shape as lit, dark or unknown.
fn light_attributes(light: Light) -> &'static str {
    match light {
        Light::Lit => "",
        Light::Dark => " opacity=\"0.08\"",
        Light::Unknown => " opacity=\"0.55\" style=\"fill:#b4560a\" class=\"unknown\"",
    }
}

/// Draws one digit's segments and the marks that follow it.
fn draw_digit(shape: DigitKind, state: &DigitState) -> String {
    let thickness = if shape == DigitKind::Seven { 11.0 } else { 7.0 };
    let segments = SEGMENTS.iter().filter(|(name, ..)| shape.segments().contains(name));
    let segments = segments.filter_map(|&(name, from, to)| {
        Some(draw_segment(from, to, thickness, state.segment(stroke(name))?))
    });
    let heights = [2.0, 0.28 * DIGIT_HEIGHT, 0.72 * DIGIT_HEIGHT, DIGIT_HEIGHT];
    let dots = state.dots.into_iter().zip(heights).filter_map(|(light, y)| {
        let ring = if y < 0.1 * DIGIT_HEIGHT {
            " r=\"4\" fill=\"none\" stroke=\"#161d17\" stroke-width=\"3\""
        } else {
            " r=\"5.5\""
        };
        Some(format!(
            "<circle cx=\"{}\" cy=\"{y:.1}\"{ring}{}/>\n",
            (DIGIT_WIDTH + DIGIT_PITCH) / 2.0,
            light_attributes(light?)
        ))
    });
    segments.chain(dots).collect()
}

/// Draws a segment as a bar with pointed ends. The bar is slightly short, so that neighbouring
/// segments do not touch.
fn draw_segment(from: Point, to: Point, thickness: f64, light: Light) -> String {
    let [(x, y), end] = [from, to].map(|(x, y)| (x * DIGIT_WIDTH / 2.0, y * DIGIT_HEIGHT / 2.0));
    let length = (end.0 - x).hypot(end.1 - y);
    let dx = (end.0 - x) / length;
    let dy = (end.1 - y) / length;
    let gap = 1.4;
    let half = thickness / 2.0;
    let near = gap + half;
    let far = length - gap - half;
    let corners =
        [(gap, 0.0), (near, -half), (far, -half), (length - gap, 0.0), (far, half), (near, half)];
    let points = corners.map(|(along, aside)| {
        format!("{:.1},{:.1}", x + along * dx - aside * dy, y + along * dy + aside * dx)
    });
    format!("<polygon points=\"{}\"{}/>\n", points.join(" "), light_attributes(light))
}

/// The width of a symbol's label in characters, including the space before a bar's steps.
fn label_width(symbol: &Symbol) -> usize {
    symbol.label.width() + usize::from(symbol.is_bar && !symbol.label.is_empty())
}

/// Draws an icon's label, or a bar's label and steps.
fn draw_symbol(symbol: &Symbol, state: &SymbolState) -> String {
    let name =
        format!("<text{}>{}</text>", light_attributes(state.light), escape_markup(&symbol.label));
    let steps = (label_width(symbol)..).zip(&state.steps).map(|(place, &light)| {
        format!(
            "<rect x=\"{}\" y=\"-14\" width=\"8\" height=\"16\"{}/>",
            CHARACTER_WIDTH * place as f64,
            light_attributes(light)
        )
    });
    [name].into_iter().chain(steps).collect()
}
