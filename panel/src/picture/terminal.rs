//! The glass in box-drawing characters.

use ht162x_spec::Ram;
use unicode_width::UnicodeWidthChar;

use crate::panel::{Light, Panel, Row, RowState, Symbol, SymbolState, stroke};

/// Whether a drawing may use colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// Lit segments only, but for the scale of a pointer, and no escape sequence.
    Plain,
    /// Dark segments on a pale green glass, with the unlit ones faint.
    Colour,
}

/// A character of the drawing, and the state of what it stands for. `None` is bare glass.
type Spot = (char, Option<Light>);

const GAP: Spot = (' ', None);

/// Each spot of a digit: its character, and the segment that it belongs to.
const FACE: [[(char, &str); 5]; 5] = [
    [(' ', ""), ('━', "a1"), ('━', "a"), ('━', "a2"), (' ', "")],
    [('┃', "f"), ('╲', "h"), ('┃', "i"), ('╱', "j"), ('┃', "b")],
    [(' ', ""), ('━', "g1"), ('━', "g"), ('━', "g2"), (' ', "")],
    [('┃', "e"), ('╱', "k"), ('┃', "l"), ('╲', "m"), ('┃', "c")],
    [(' ', ""), ('━', "d1"), ('━', "d"), ('━', "d2"), (' ', "")],
];

/// The panel as it looks with this RAM, in lines that each end with a newline. What is not known
/// is drawn as `?`.
pub fn terminal(panel: &Panel, ram: &Ram, style: Style) -> String {
    let mut lines: Vec<Vec<Spot>> = Vec::new();
    let state = panel.state(ram);
    for rows in super::lines(panel, &state.rows) {
        for height in 0..FACE.len() {
            lines.push(rows.iter().flat_map(|(row, state)| slice(row, state, height)).collect());
        }
    }
    let room = lines.iter().map(Vec::len).max().unwrap_or(40);
    let first_label = lines.len();
    for (symbol, state) in panel.symbols.iter().zip(&state.symbols) {
        let label = label(symbol, state, style);
        match lines[first_label..].last_mut() {
            Some(line) if width(line) + width(&label) <= room => line.extend(label),
            _ => lines.push(label),
        }
    }

    let widest = lines.iter().map(|line| width(line)).max().unwrap_or(0);
    let edge = "─".repeat(widest + 1);
    let framed = lines.into_iter().map(|mut line| {
        line.extend(vec![GAP; widest - width(&line)]);
        format!("│{}│\n", paint([GAP].into_iter().chain(line), style))
    });
    format!("╭{edge}╮\n{}╰{edge}╯\n", framed.collect::<String>())
}

fn columns(character: char) -> usize {
    character.width().unwrap_or(0)
}

fn width(spots: &[Spot]) -> usize {
    spots.iter().map(|spot| columns(spot.0)).sum()
}

/// One line of a row's drawing. `height` counts from the top.
fn slice(row: &Row, state: &RowState, height: usize) -> Vec<Spot> {
    let face = FACE[height].map(|(character, name)| (character, stroke(name)));
    let mut spots = vec![GAP; if row.beside { 3 } else { 0 }];
    if state.minus.is_some() {
        let bar = if height == FACE.len() / 2 { spot('━', state.minus) } else { GAP };
        spots.extend([bar, bar, GAP]);
    }
    for digit in &state.digits {
        spots.extend(face.map(|(character, strokes)| spot(character, digit.segment(strokes))));
        let [degree, upper, lower, point] = digit.dots;
        let dots = [spot('°', degree), spot('•', upper), GAP, spot('•', lower), spot('•', point)];
        spots.extend([dots[height], GAP]);
    }
    spots
}

fn spot(character: char, light: Option<Light>) -> Spot {
    (if light == Some(Light::Unknown) { '?' } else { character }, light)
}

fn label(symbol: &Symbol, state: &SymbolState, style: Style) -> Vec<Spot> {
    // A pointer means nothing without its scale.
    let is_level = state.steps.is_sorted_by_key(|&light| light != Light::Lit);
    let needs_scale = style == Style::Plain && !is_level;
    let steps = state.steps.iter().map(|&light| match light {
        Light::Dark if needs_scale => ('▯', Some(Light::Lit)),
        _ => spot('▮', Some(light)),
    });
    let is_unknown_icon = !symbol.is_bar && state.light == Light::Unknown;
    let name = symbol.label.chars().chain(is_unknown_icon.then_some('?'));
    let name = name.map(|character| (character, Some(state.light)));
    name.chain([GAP]).chain(steps).chain([GAP]).collect()
}

fn paint(spots: impl Iterator<Item = Spot>, style: Style) -> String {
    if style == Style::Plain {
        let text = |(character, state): Spot| match state {
            Some(Light::Lit | Light::Unknown) => character.to_string(),
            _ => " ".repeat(columns(character)),
        };
        return spots.map(text).collect();
    }
    let (mut text, mut ink) = (String::from("\x1b[48;5;151m"), None);
    for (character, state) in spots {
        if state.is_some() && state != ink {
            ink = state;
            text += if state == Some(Light::Dark) { "\x1b[38;5;108m" } else { "\x1b[38;5;16m" };
        }
        // Thinner too, for terminals that have few colours, and for text that is copied from one.
        text.push(match (state, character) {
            (None, _) => ' ',
            (Some(Light::Dark), '━') => '─',
            (Some(Light::Dark), '┃') => '│',
            (Some(Light::Dark), '•' | '╲' | '╱') => '·',
            (Some(Light::Dark), '▮') => '▯',
            _ => character,
        });
    }
    text + "\x1b[0m"
}
