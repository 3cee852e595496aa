//! The number core, whose ports depend on its panel.

use ht162x_panel::panel::Panel;
use ht162x_panel::panel::identifiers::Identifiers;

use super::wrapper::{Wrapper, bit, range};
use super::{Core, check_name, file, header};
use crate::number::tables;
use crate::{DisplayConfig, Number, NumberError};

/// Returns a [`Number`] for the panel as one Verilog file, like [`export`](crate::export()). Every
/// lane shows the same.
///
/// # Errors
///
/// If `name` cannot name the module, or if [`Number::new`] fails.
pub fn export_number(
    name: &str,
    config: DisplayConfig,
    panel: &Panel,
) -> Result<String, NumberError> {
    check_name(name)?;
    let mut number = Number::new(config, panel)?;
    let tables = tables(config, panel)?;
    let mut identifiers = Identifiers::default();
    let mut top = Wrapper::default();
    let mut ports = String::from(include_str!("number.txt"));
    top.pass("input", "clock", 1);
    top.pass("input", "reset", 1);
    for (index, row) in tables.rows.iter().enumerate() {
        for (direction, stem, width) in
            [("input", "value", 32), ("input", "decimals", 3), ("output", "overflow", 1)]
        {
            let port = if index == 0 { stem.into() } else { identifiers.make(stem, &row.name) };
            top.port(direction, &port, width);
            top.connect(&format!("{stem}_{index}"), &port);
            if index > 0 {
                ports += &describe(direction, &port, width, &format!("for row {}", index + 1));
            }
        }
    }
    let mut steps_before = 0;
    for symbol in &tables.symbols {
        let (kind, meaning) = match symbol.is_bar {
            true => ("bar", "a bit for each step; bit 0 is the lowest"),
            false => ("icon", "lights the icon"),
        };
        let width = symbol.steps.len();
        let port = identifiers.make(kind, &symbol.name);
        top.port("input", &port, width);
        for step in 0..width {
            top.connect(&format!("symbols_{}", steps_before + step), &bit(&port, step, width));
        }
        steps_before += width;
        ports += &describe("input", &port, width, meaning);
    }
    top.pass("output", "lcd_cs_n", 1);
    top.pass("output", "lcd_wr_n", 1);
    top.data_pins(config.lanes.count(), 1);
    let header = header(Core::Display, "number display", name, config, &ports);
    Ok(file(name, &header, &top.around(&mut number, name))?)
}

/// A port's line in the file's header.
fn describe(direction: &str, port: &str, width: usize, meaning: &str) -> String {
    let port = format!("{port}{}", range(width).trim_end());
    format!("  {:4} {port:19} {meaning}\n", direction.trim_end_matches("put"))
}
