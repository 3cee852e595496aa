//! Recognises two habits of typing that would otherwise give a wrong panel without a conflict.

use std::collections::BTreeSet;

use super::element::BitCandidates;
use super::error::LearnError;
use super::evidence::Evidence;
use super::layout::RowLayout;
use crate::panel::is_same_name;

/// Refuses a unit that was typed without braces, as in `220.1g`.
///
/// The sign of one is a letter after the figures, whose segments have too few bits between them.
pub fn refuse_bare_unit(rows: &[RowLayout], evidence: &Evidence) -> Result<(), LearnError> {
    for (row, layout) in (1..).zip(rows) {
        let width = layout.width;
        let last = layout.texts.iter().filter_map(|text| Some(text.places.last()?.character));
        let letters: BTreeSet<char> = last.filter(|&character| character != ' ').collect();
        let segments =
            layout.candidates.iter().filter(|it| it.element.digit() == Some((row, width)));
        let lit: Vec<_> = segments.filter(|segment| segment.was(true)).collect();
        let bits: BTreeSet<_> = lit.iter().flat_map(|segment| &segment.cells).collect();
        // If the recording missed some writes, the letter's bits may be among them.
        let is_doubtful = bits.len() < lit.len() && (evidence.has_every_bit() || !bits.is_empty());
        if letters.len() != 1 || !letters.iter().all(char::is_ascii_alphabetic) || !is_doubtful {
            continue;
        }
        for (reading, text) in evidence.readings.iter().zip(&layout.texts) {
            let typed: String = text.places.iter().map(|place| place.character).collect();
            let figures = typed.trim_end_matches(|c: char| c.is_ascii_alphabetic());
            let unit = &typed[figures.len()..];
            if !unit.is_empty() && figures.trim_end().ends_with(|c: char| c.is_ascii_digit()) {
                let message =
                    format!("no digit shows the {unit:?}; if it is a unit, write it as {{{unit}}}");
                return Err(LearnError::Line { line: reading.line, message });
            }
        }
    }
    Ok(())
}

/// Refuses two icons whose names differ only in letter case, such as `{m}` and `{M}`.
///
/// Case does not count in a name, so the two were taken as one icon, and then no bit fits it.
pub fn refuse_names_alike(icons: &[BitCandidates], evidence: &Evidence) -> Result<(), LearnError> {
    let without_bit = icons.iter().filter(|icon| icon.lacks_a_bit());
    for name in without_bit.filter_map(|icon| icon.element.symbol()) {
        for reading in &evidence.readings {
            let mut typed = reading.symbols.iter().map(|(typed, _)| typed);
            if let Some(other) = typed.find(|typed| *typed != name && is_same_name(typed, name)) {
                let message = format!(
                    "{{{other}}} and {{{name}}} are on different bits, but letter case does not \
                     count in a name; give one of them another name"
                );
                return Err(LearnError::Line { line: reading.line, message });
            }
        }
    }
    Ok(())
}
