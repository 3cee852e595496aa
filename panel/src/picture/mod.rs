//! Pictures of the glass, drawn from RAM.

mod screen;
mod svg;
mod terminal;

use ht162x_spec::{Cell, Family, Ram};

use crate::panel::{Light, Panel, Row, RowState};
pub use screen::Screen;
pub use svg::{svg, svg_lanes};
pub use terminal::{Style, terminal};

/// SEG across and COM down, for a glass with no panel file: `#` is lit, and `?` never written.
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

/// The rows that stand side by side, from the top, each with its state.
fn lines<'a>(panel: &'a Panel, states: &'a [RowState]) -> Vec<Vec<(&'a Row, &'a RowState)>> {
    let rows: Vec<_> = panel.rows.iter().zip(states).collect();
    rows.chunk_by(|_, (next, _)| next.beside).map(<[_]>::to_vec).collect()
}
