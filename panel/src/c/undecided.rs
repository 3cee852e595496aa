//! The tables of what a learnt panel does not know.

use ht162x_spec::{Family, Ram};

use super::digits::mark_bit;
use super::source::{Source, bit_number};
use crate::panel::{Candidate, GlassPart, LearningRecord, Panel};

/// `family` is the chip's. Its RAM may be larger than the panel's.
pub fn write(source: &mut Source, panel: &Panel, family: Family) {
    let complete = LearningRecord {
        always_lit: Ram::unknown(family),
        ever_lit: Ram::filled(family, 0xf),
        never_together: Vec::new(),
        always_negative: Vec::new(),
        undecided: Vec::new(),
    };
    let record = panel.learnt.as_deref().unwrap_or(&complete);

    let mut parts = Vec::new();
    let mut candidates = Vec::new();
    for (part, own) in &record.undecided {
        parts.push(format!("{{{}, {}}}", candidates.len(), part_members(panel, *part)));
        candidates.extend(own.iter().map(|candidate| match *candidate {
            Candidate::Bit(cell) => bit_number(cell).to_string(),
            Candidate::AlwaysLit => "LCD_ALWAYS_LIT".into(),
            Candidate::NeverLit => "LCD_NEVER_LIT".into(),
            Candidate::NeverWritten => "LCD_NEVER_WRITTEN".into(),
        }));
    }
    parts.push(format!("{{{}, 0, 0, 0}}", candidates.len()));

    // An address that the panel's own chip lacks says nothing about the glass.
    let nibbles = |learnt: Ram, otherwise: Ram| {
        (0..family.nibbles()).map(move |address| {
            let ram = if address < learnt.family().nibbles() { learnt } else { otherwise };
            ram.get(address).unwrap_or(0xff)
        })
    };
    let pairs = record.never_together.iter().flatten().copied();
    source.line("");
    source.define("LCD_UNDECIDED", record.undecided.len());
    source.define("LCD_PAIRS", record.never_together.len());
    source.table("lcd_undecided_entry lcd_undecided", &parts);
    source.numbers("uint16_t lcd_candidates", candidates.into_iter());
    source.numbers("uint8_t lcd_always_lit", nibbles(record.always_lit, complete.always_lit));
    source.numbers("uint8_t lcd_ever_lit", nibbles(record.ever_lit, complete.ever_lit));
    source.numbers("uint8_t lcd_never_together", pairs.map(bit_number));
}

/// The members `owner`, `which` and `kind` of an undecided part.
fn part_members(panel: &Panel, part: GlassPart) -> String {
    let index = |row: usize, digit: usize| {
        digit + panel.rows[..row].iter().map(|row| row.digits.len()).sum::<usize>()
    };
    match part {
        GlassPart::Segments { row, digit, strokes } => {
            format!("{}, {strokes:#x}, LCD_OF_STROKES", index(row, digit))
        }
        GlassPart::Mark { row, digit, mark } => {
            format!("{}, {}, LCD_OF_MARK", index(row, digit), mark_bit(mark))
        }
        GlassPart::Minus { row } => format!("{row}, 0, LCD_OF_MINUS"),
        GlassPart::Icon { symbol } => format!("{symbol}, 0, LCD_OF_SYMBOL"),
        GlassPart::Step { symbol, step } => format!("{symbol}, {step}, LCD_OF_SYMBOL"),
    }
}
