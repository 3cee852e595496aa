//! Draws the glass as it looks with a given display RAM, for a terminal or as SVG.

mod screen;
mod svg;
mod terminal;

use ht162x_spec::{Cell, Family, Ram};

use crate::panel::{Light, Panel, Row, RowState};
pub use screen::Screen;
pub use svg::{svg, svg_lanes};
pub use terminal::{Style, terminal};

/// Draws the RAM as a text grid, for a glass that has no panel file. Each column is a SEG output,
/// and each line is a COM output. `#` is lit, `.` is dark, and `?` was never written.
pub fn grid(ram: &Ram) -> String {
    let family = ram.family();
    let heading: String = (0..Family::SEGS).step_by(4).map(|seg| format!("{seg:<8}")).collect();
    let rows = (0..family.coms()).map(|com| {
        let cells = (0..Family::SEGS).filter_map(|seg| Cell::at(seg, com, family));
        let signs = cells.map(|cell| match Light::of(cell, ram) {
            Light::Unknown => " ?",
            Light::Lit => " #",
            Light::Dark => " .",
        });
        format!("COM{com}{}\n", signs.collect::<String>())
    });
    format!("SEG  {}\n{}", heading.trim_end(), rows.collect::<String>())
}

/// Groups the panel's rows into the lines of a picture, from the top. The rows of one line stand
/// side by side. Each row comes with its state.
fn rows_by_line<'a>(panel: &'a Panel, states: &'a [RowState]) -> Vec<Vec<(&'a Row, &'a RowState)>> {
    let rows: Vec<_> = panel.rows.iter().zip(states).collect();
    rows.chunk_by(|_, (next, _)| next.beside).map(<[_]>::to_vec).collect()
}
