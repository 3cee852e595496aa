//! The glass as SVG.

use ht162x_spec::Ram;
use unicode_width::UnicodeWidthStr;

use crate::panel::{DigitState, Light, Panel, Row, RowState, Shape, Symbol, SymbolState, stroke};

// A digit's skeleton, between the middles of its outer segments.
const WIDE: f64 = 48.0;
const TALL: f64 = 88.0;
const PITCH: f64 = 80.0;
const LINE: f64 = 120.0;
const MARGIN: f64 = 36.0;
const LABEL_LINE: f64 = 26.0;
/// The width of a label's character, and of a bar's step.
const LETTER: f64 = 11.0;
/// The room for a row's own minus, and between rows that stand side by side.
const SIGN: f64 = 48.0;
/// A row ends with the gap after its last digit, so labels end this much sooner.
const INSET: f64 = 16.0;
/// The room above each lane's glass, for its number.
const CAPTION: f64 = 30.0;

type Point = (f64, f64);

/// Each segment's ends, in halves of the skeleton.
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

/// The panel as it looks with this RAM, with its unlit segments faint. What is not known is amber.
pub fn svg(panel: &Panel, ram: &Ram) -> String {
    let (shapes, size) = glass(panel, ram);
    document(&panel.read(ram).to_string(), &shapes, size)
}

/// The glass of each lane from 0, numbered and tiled. `None` is a glass that is dark.
///
/// One lane that is not dark is drawn as by [`svg`].
pub fn svg_lanes(panel: &Panel, lanes: &[Option<Ram>]) -> String {
    if let [Some(ram)] = lanes {
        return svg(panel, ram);
    }
    let blank = Ram::blank(panel.part().family());
    let (_, (wide, tall)) = glass(panel, &blank);
    let (across, down) = (wide + LETTER, tall + CAPTION + LETTER);
    // As near to a square as whole columns come.
    let columns = (lanes.len() as f64 * down / across).sqrt().round().max(1.0) as usize;
    let (mut shapes, mut readings) = (String::new(), Vec::new());
    for (lane, ram) in lanes.iter().enumerate() {
        let (x, y) = (across * (lane % columns) as f64, down * (lane / columns) as f64 + CAPTION);
        let caption = format!("lane {lane}{}", if ram.is_none() { ", dark" } else { "" });
        shapes += &format!(
            "<g transform=\"translate({x} {y})\">\n\
             <text x=\"14\" y=\"-6\" fill=\"#6f7a70\" {LETTERING}>{caption}</text>\n{}</g>\n",
            glass(panel, &ram.unwrap_or(blank)).0
        );
        readings.extend(ram.map(|ram| format!("{caption}: {}", panel.read(&ram))));
    }
    let lines = lanes.len().div_ceil(columns).max(1);
    let size = (across * columns as f64 - LETTER, down * lines as f64 - LETTER);
    document(&readings.join("; "), &shapes, size)
}

const LETTERING: &str = r#"font-family="monospace" font-size="18" font-weight="bold""#;

fn document(title: &str, shapes: &str, (width, height): Point) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <title>{}</title>\n{shapes}</svg>\n",
        escape(title)
    )
}

/// One glass in its frame, and its size.
fn glass(panel: &Panel, ram: &Ram) -> (String, Point) {
    let (mut shapes, mut top) = (String::new(), MARGIN);
    let mut room = if panel.rows.is_empty() { 5.0 * PITCH } else { 0.0 };
    let state = panel.state(ram);
    for line in super::lines(panel, &state.rows) {
        let tallest = line.iter().map(|(row, _)| scale(row)).fold(0.0, f64::max);
        let mut x = 0.0;
        for (row, state) in line {
            x += if row.beside { SIGN / 2.0 } else { 0.0 };
            // Rows of different sizes stand on one line.
            let y = top + TALL * (tallest - scale(row));
            x += draw_row(row, state, (MARGIN + x, y), &mut shapes);
        }
        (room, top) = (x.max(room), top + TALL * tallest + (LINE - TALL) * tallest.max(1.0));
    }

    let (mut x, mut y) = (f64::INFINITY, top - LABEL_LINE);
    let mut widest = room;
    for (symbol, state) in panel.symbols.iter().zip(&state.symbols) {
        let length = LETTER * (first_step(symbol) + state.steps.len()) as f64;
        if x + length + INSET > room {
            (x, y) = (0.0, y + LABEL_LINE);
        }
        shapes += &format!(
            "<g transform=\"translate({} {y})\">{}</g>\n",
            MARGIN + x - 4.0,
            label(symbol, state)
        );
        widest = widest.max(x + length + INSET);
        x += length + 2.0 * LETTER;
    }

    let (width, height) = ((widest + 2.0 * MARGIN - 20.0).ceil(), (y + MARGIN - 6.0).ceil());
    let framed = format!(
        "<rect x=\"3\" y=\"3\" width=\"{}\" height=\"{}\" rx=\"14\" fill=\"#b9c7a7\" stroke=\"#39423a\" stroke-width=\"6\"/>\n\
         <g fill=\"#161d17\" {LETTERING}>\n{shapes}</g>\n",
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
    let minus = state.minus.map(|light| (polygon((0., 1.), (1.5, 1.), 11.0, light), SIGN));
    let faces = row.digits.iter().zip(&state.digits);
    let faces = faces.map(|(digit, state)| (face(digit.shape, state), PITCH));
    let (size, mut width) = (scale(row), 0.0);
    let scaled = if row.percent == 100 { String::new() } else { format!(" scale({size})") };
    for (face, pitch) in minus.into_iter().chain(faces) {
        let [x, y] = [left + (8.0 + width) * size, y].map(f64::round);
        *shapes += &format!("<g transform=\"translate({x} {y}){scaled} skewX(-6)\">\n{face}</g>\n");
        width += pitch;
    }
    width * size
}

/// The attributes of a shape in this state.
fn ink(light: Light) -> &'static str {
    match light {
        Light::Lit => "",
        Light::Dark => " opacity=\"0.08\"",
        Light::Unknown => " opacity=\"0.55\" style=\"fill:#b4560a\" class=\"unknown\"",
    }
}

fn face(shape: Shape, state: &DigitState) -> String {
    let thickness = if shape == Shape::Seven { 11.0 } else { 7.0 };
    let segments = SEGMENTS.iter().filter(|(name, ..)| shape.segments().contains(name));
    let segments = segments.filter_map(|&(name, from, to)| {
        Some(polygon(from, to, thickness, state.segment(stroke(name))?))
    });
    let heights = [2.0, 0.28 * TALL, 0.72 * TALL, TALL];
    let dots = state.dots.into_iter().zip(heights).filter_map(|(light, y)| {
        let ring = if y < 0.1 * TALL {
            " r=\"4\" fill=\"none\" stroke=\"#161d17\" stroke-width=\"3\""
        } else {
            " r=\"5.5\""
        };
        Some(format!(
            "<circle cx=\"{}\" cy=\"{y:.1}\"{ring}{}/>\n",
            (WIDE + PITCH) / 2.0,
            ink(light?)
        ))
    });
    segments.chain(dots).collect()
}

/// A bar with pointed ends, drawn a little short so that neighbours do not touch.
fn polygon(from: Point, to: Point, thickness: f64, light: Light) -> String {
    let [(x, y), end] = [from, to].map(|(x, y)| (x * WIDE / 2.0, y * TALL / 2.0));
    let length = (end.0 - x).hypot(end.1 - y);
    let (dx, dy) = ((end.0 - x) / length, (end.1 - y) / length);
    let (gap, half) = (1.4, thickness / 2.0);
    let (near, far) = (gap + half, length - gap - half);
    let corners =
        [(gap, 0.0), (near, -half), (far, -half), (length - gap, 0.0), (far, half), (near, half)];
    let points = corners.map(|(along, aside)| {
        format!("{:.1},{:.1}", x + along * dx - aside * dy, y + along * dy + aside * dx)
    });
    format!("<polygon points=\"{}\"{}/>\n", points.join(" "), ink(light))
}

/// How many letters wide a label is, with the space before a bar's steps.
fn first_step(symbol: &Symbol) -> usize {
    symbol.label.width() + usize::from(symbol.is_bar && !symbol.label.is_empty())
}

fn label(symbol: &Symbol, state: &SymbolState) -> String {
    let name = format!("<text{}>{}</text>", ink(state.light), escape(&symbol.label));
    let steps = (first_step(symbol)..).zip(&state.steps).map(|(place, &light)| {
        format!(
            "<rect x=\"{}\" y=\"-14\" width=\"8\" height=\"16\"{}/>",
            LETTER * place as f64,
            ink(light)
        )
    });
    [name].into_iter().chain(steps).collect()
}

fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
