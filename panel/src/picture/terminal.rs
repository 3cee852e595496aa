//! Draws the glass in box-drawing characters, for a terminal.

use ht162x_spec::Ram;
use unicode_width::UnicodeWidthChar;

use crate::panel::{Light, Panel, Row, RowState, Symbol, SymbolState, stroke};

/// Whether a drawing for a terminal uses colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Style {
    /// No escape sequences, and only lit segments are drawn. As an exception, a bar's unlit steps
    /// are drawn in outline when its lit steps are not a simple level.
    Plain,
    /// Black segments on a pale green background. Unlit segments are faint.
    Colour,
}

/// One character of the drawing, and the state of the segment that it depicts. The state is `None`
/// where the glass has no segment.
type DrawnChar = (char, Option<Light>);

const GAP: DrawnChar = (' ', None);

/// The characters that draw a digit, line by line, each with the name of its segment.
const DIGIT_TEMPLATE: [[(char, &str); 5]; 5] = [
    [(' ', ""), ('━', "a1"), ('━', "a"), ('━', "a2"), (' ', "")],
    [('┃', "f"), ('╲', "h"), ('┃', "i"), ('╱', "j"), ('┃', "b")],
    [(' ', ""), ('━', "g1"), ('━', "g"), ('━', "g2"), (' ', "")],
    [('┃', "e"), ('╱', "k"), ('┃', "l"), ('╲', "m"), ('┃', "c")],
    [(' ', ""), ('━', "d1"), ('━', "d"), ('━', "d2"), (' ', "")],
];

/// Draws the panel as text, as it looks with this RAM. Every line ends with a newline. A segment
/// whose state is not known is drawn as `?`.
pub fn terminal(panel: &Panel, ram: &Ram, style: Style) -> String {
    let mut lines: Vec<Vec<DrawnChar>> = Vec::new();
    let state = panel.state(ram);
    for rows in super::rows_by_line(panel, &state.rows) {
        for height in 0..DIGIT_TEMPLATE.len() {
            lines.push(
                rows.iter().flat_map(|(row, state)| draw_row_line(row, state, height)).collect(),
            );
        }
    }
    let room = lines.iter().map(Vec::len).max().unwrap_or(40);
    let first_label = lines.len();
    for (symbol, state) in panel.symbols.iter().zip(&state.symbols) {
        let label = draw_symbol(symbol, state, style);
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

fn width(characters: &[DrawnChar]) -> usize {
    characters.iter().map(|drawn| columns(drawn.0)).sum()
}

/// Draws one line of text of a row of digits. `height` counts lines from the top.
fn draw_row_line(row: &Row, state: &RowState, height: usize) -> Vec<DrawnChar> {
    let template = DIGIT_TEMPLATE[height].map(|(character, name)| (character, stroke(name)));
    let mut characters = vec![GAP; if row.beside { 3 } else { 0 }];
    if state.minus.is_some() {
        let bar =
            if height == DIGIT_TEMPLATE.len() / 2 { drawn_char('━', state.minus) } else { GAP };
        characters.extend([bar, bar, GAP]);
    }
    for digit in &state.digits {
        characters.extend(
            template.map(|(character, strokes)| drawn_char(character, digit.segment(strokes))),
        );
        let [degree, upper, lower, point] = digit.dots;
        let dots = [
            drawn_char('°', degree),
            drawn_char('•', upper),
            GAP,
            drawn_char('•', lower),
            drawn_char('•', point),
        ];
        characters.extend([dots[height], GAP]);
    }
    characters
}

fn drawn_char(character: char, light: Option<Light>) -> DrawnChar {
    (if light == Some(Light::Unknown) { '?' } else { character }, light)
}

/// Draws an icon's label, or a bar's label and steps.
fn draw_symbol(symbol: &Symbol, state: &SymbolState, style: Style) -> Vec<DrawnChar> {
    // If a bar lights a step in the middle, its unlit steps are needed to show which step that is.
    let is_level = state.steps.is_sorted_by_key(|&light| light != Light::Lit);
    let needs_scale = style == Style::Plain && !is_level;
    let steps = state.steps.iter().map(|&light| match light {
        Light::Dark if needs_scale => ('▯', Some(Light::Lit)),
        _ => drawn_char('▮', Some(light)),
    });
    let is_unknown_icon = !symbol.is_bar && state.light == Light::Unknown;
    let name = symbol.label.chars().chain(is_unknown_icon.then_some('?'));
    let name = name.map(|character| (character, Some(state.light)));
    name.chain([GAP]).chain(steps).chain([GAP]).collect()
}

/// Converts one line of the drawing to text in the given style.
fn paint(characters: impl Iterator<Item = DrawnChar>, style: Style) -> String {
    if style == Style::Plain {
        let text = |(character, state): DrawnChar| match state {
            Some(Light::Lit | Light::Unknown) => character.to_string(),
            _ => " ".repeat(columns(character)),
        };
        return characters.map(text).collect();
    }
    let mut text = String::from("\x1b[48;5;151m");
    let mut colour = None;
    for (character, state) in characters {
        if state.is_some() && state != colour {
            colour = state;
            text += if state == Some(Light::Dark) { "\x1b[38;5;108m" } else { "\x1b[38;5;16m" };
        }
        // Unlit segments also get thinner characters. They then still differ on a terminal with few
        // colours, and in copied text.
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
