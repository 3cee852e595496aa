//! The tables of rows, icons and bars, which share one list of bits.

use super::source::{Source, bit_number};
use crate::panel::{GlassPart, Panel};

pub fn write(source: &mut Source, panel: &Panel) {
    let mut bits = Vec::new();
    let mut rows = Vec::new();
    let mut digits = 0;
    for (index, row) in panel.rows.iter().enumerate() {
        let is_always_negative = panel.learnt.iter().any(|it| it.always_negative.contains(&index));
        rows.push(format!("{{{}, {digits}, {}}}", bits.len(), u8::from(is_always_negative)));
        bits.extend(&row.minus);
        digits += row.digits.len();
    }
    rows.push(format!("{{{}, {digits}, 0}}", bits.len()));

    let mut symbols = Vec::new();
    for (index, symbol) in panel.symbols.iter().enumerate() {
        let steps = if symbol.is_bar { steps_of_bar(panel, index) } else { 1 };
        symbols.push(format!("{{{}, {steps}, {}}}", bits.len(), u8::from(symbol.is_bar)));
        bits.extend(&symbol.cells);
    }
    symbols.push(format!("{{{}, 0, 0}}", bits.len()));

    source.table("lcd_row_entry lcd_rows", &rows);
    source.table("lcd_symbol_entry lcd_symbols", &symbols);
    source.numbers("uint8_t lcd_bits", bits.into_iter().map(bit_number));
}

/// A learnt bar may have steps that have no bit yet.
fn steps_of_bar(panel: &Panel, bar: usize) -> usize {
    let undecided = panel.learnt.iter().flat_map(|learnt| &learnt.undecided);
    let undecided_steps = undecided.filter_map(|(part, _)| match *part {
        GlassPart::Step { symbol, step } if symbol == bar => Some(step + 1),
        _ => None,
    });
    undecided_steps.fold(panel.symbols[bar].cells.len().max(1), usize::max)
}
