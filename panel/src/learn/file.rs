//! Writes the learnt panel file, and recognises an unedited one by its checksum.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Cursor};
use std::path::Path;

use ht162x_files::{may_replace, write_whole};
use ht162x_spec::{Family, Part};

use super::advice::{Analysis, Doubt};
use super::error::LearnError;
use super::glyphs::possible_glyphs;
use super::undecided;
use crate::draft::{checksum, quoted, tables};
use crate::input::Lines;
use crate::panel::{Panel, Strokes, stroke};

const HEAD: &str = "# Written by ht162x learn, which leaves it alone once it is edited. Checksum ";

/// Returns the text of the panel file, and the panel that it describes.
pub fn write(
    part: Part,
    open: &[Doubt],
    analysis: &Analysis,
) -> Result<(String, Panel), LearnError> {
    let Analysis { assignment, rows, .. } = analysis;
    let parse = |text: &str| text.parse::<Panel>().map_err(|it| LearnError::TooMuch(it.message));
    let mut text =
        String::from("# It has only the digits, marks and icons that the readings showed.\n");
    for doubt in open {
        text += &format!("# Open: {doubt}.\n");
    }
    text += &format!("format = 1\npart = \"{part}\"\n");
    if part.family() == Family::Ht1621 {
        text += "# Readings do not show `bias` and `coms`; `ht162x check` on the start-up does.\n";
    }
    text += &undecided::lines(analysis);
    let widths: Vec<usize> = rows.iter().map(|row| row.width).collect();
    text += &tables(&assignment.roles, &widths, &assignment.remarks);
    let glyphs = own_glyphs(&parse(&text)?, analysis);
    if !glyphs.is_empty() {
        text += &format!("\n[glyphs]\n{glyphs}");
    }
    Ok((format!("{HEAD}{}\n{text}", checksum(&text)), parse(&text)?))
}

/// The `[glyphs]` lines for the figures that the product always draws otherwise than we do.
fn own_glyphs(panel: &Panel, analysis: &Analysis) -> String {
    let Analysis { assignment, rows, evidence, .. } = analysis;
    let is_sure = |cell| !assignment.remarks.contains_key(&cell);
    let is_all_known = evidence
        .cells
        .iter()
        .all(|&cell| assignment.roles.contains_key(&cell) || !evidence.changes(cell));
    let mut seen: BTreeMap<char, BTreeSet<Strokes>> = BTreeMap::new();
    for (row, drawn) in rows.iter().zip(&panel.rows) {
        for (reading, text) in evidence.readings.iter().zip(&row.texts) {
            for (place, digit) in text.places.iter().zip(&drawn.digits) {
                let glyphs = possible_glyphs(evidence.shape, place.character);
                // The segments in which fonts differ must be settled, or else be dark for certain.
                let differing = glyphs.iter().fold(0, |all, glyph| all | (glyph ^ glyphs[0]));
                let absent = if is_all_known { !digit.strokes_where(|_| true) } else { 0 };
                let is_known = differing & !(digit.strokes_where(is_sure) | absent) == 0;
                let is_written = digit.segments.iter().all(|own| reading.bit(own.1).is_some());
                let lit = digit.lit_strokes(&reading.ram);
                if is_known && is_written && lit != 0 && glyphs.contains(&lit) {
                    seen.entry(place.character).or_default().insert(lit);
                }
            }
        }
    }
    let lines = seen.into_iter().filter_map(|(character, seen)| {
        let lit = seen.first().copied().filter(|_| seen.len() == 1)?;
        let names = evidence.shape.segments().iter().filter(|name| stroke(name) & lit != 0);
        let names = names.copied().collect::<Vec<_>>().join(" ");
        let is_ours =
            possible_glyphs(evidence.shape, character)[0] == lit || !character.is_ascii_digit();
        (!is_ours).then(|| format!("{} = \"{names}\"\n", quoted(character)))
    });
    lines.collect()
}

/// Writes a panel file, unless `path` holds anything but an unedited file that `learn` wrote.
pub fn save(text: &str, path: &Path) -> Result<(), LearnError> {
    let failed = |cause: io::Error| LearnError::File { path: path.into(), cause };
    if !may_replace(path, is_unedited).map_err(failed)? {
        return Err(LearnError::Foreign(path.into()));
    }
    write_whole(path, text.as_bytes()).map_err(failed)
}

fn is_unedited(file: &[u8]) -> bool {
    let mut lines = Lines::new(Cursor::new(file.to_vec()));
    let Some(head) = lines.next() else { return true };
    let Some(stated) = head.as_deref().ok().and_then(|it| it.strip_prefix(HEAD)) else {
        return false;
    };
    let rest: Result<String, _> = lines.map(|line| line.map(|line| line + "\n")).collect();
    rest.is_ok_and(|rest| checksum(&rest) == stated)
}
