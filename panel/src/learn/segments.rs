//! Finds the candidate bits of each segment, while working out which font the product uses.

use std::collections::BTreeMap;

use super::element::{BitCandidates, GlassElement};
use super::evidence::Evidence;
use super::glyphs::{is_lit_in_all, possible_glyphs};
use crate::panel::{DigitId, DigitKind, Strokes, stroke};

/// The glyphs that each figure may still have. A figure that is not listed may have any.
type KnownFont = BTreeMap<char, Vec<Strokes>>;

/// The candidates of each digit of a row. `typed` has each digit's character in each reading.
///
/// Fonts of 14 and 16 segments differ so much that a digit which seldom changes cannot be read by
/// itself. It is therefore given the font that the row's other digits have shown, if that fits.
pub fn of_each_digit(
    evidence: &Evidence,
    row: usize,
    typed: &[Vec<char>],
) -> Vec<Vec<BitCandidates>> {
    let digits =
        (1..).zip(typed).map(|(digit, typed)| TypedDigit { evidence, id: (row, digit), typed });
    let digits: Vec<TypedDigit> = digits.collect();
    let alone: Vec<_> = digits.iter().map(|digit| digit.candidates(&KnownFont::new())).collect();
    if evidence.shape == DigitKind::Seven {
        return alone.into_iter().map(|(candidates, _)| candidates).collect();
    }

    let mut font = KnownFont::new();
    for (typed, (_, glyphs)) in typed.iter().zip(&alone) {
        for (&figure, glyphs) in typed.iter().zip(glyphs).filter(|it| it.0.is_ascii_digit()) {
            font.entry(figure).or_insert_with(|| glyphs.clone()).retain(|it| glyphs.contains(it));
        }
    }
    font.retain(|_, glyphs| !glyphs.is_empty());
    let with_font = digits.iter().zip(alone).map(|(digit, (alone, _))| {
        let (candidates, _) = digit.candidates(&font);
        if candidates.iter().any(BitCandidates::lacks_a_bit) { alone } else { candidates }
    });
    with_font.collect()
}

/// One digit, and the character that was typed for it in each reading.
struct TypedDigit<'a> {
    evidence: &'a Evidence,
    id: DigitId,
    typed: &'a [char],
}

impl TypedDigit<'_> {
    /// Returns the candidates of each segment, and the glyphs that each reading may have shown.
    ///
    /// Settled segments show which glyph a figure was drawn with, and that may settle more
    /// segments. For example, a 5 whose segment c is dark has a diagonal.
    fn candidates(&self, font: &KnownFont) -> (Vec<BitCandidates>, Vec<Vec<Strokes>>) {
        let possible = |character: &char| {
            font.get(character)
                .cloned()
                .unwrap_or_else(|| possible_glyphs(self.evidence.shape, *character))
        };
        let mut glyphs: Vec<Vec<Strokes>> = self.typed.iter().map(possible).collect();

        // Nothing can show the font of a digit that holds only a unit, such as the C of 23°C. Our
        // own glyphs are taken for it if they fit.
        if self.typed.iter().all(|&character| " °CF".contains(character)) {
            let ours = Vec::from_iter(glyphs.iter().map(|glyphs| glyphs[..1].to_vec()));
            let all = self.candidates_if_drawn(&ours);
            if !all.iter().any(|segment| segment.lacks_a_bit() && segment.was(false)) {
                return (all, ours);
            }
        }
        loop {
            let all = self.candidates_if_drawn(&glyphs);
            if !self.rule_out_glyphs(&all, &mut glyphs) {
                return (all, glyphs);
            }
        }
    }

    fn candidates_if_drawn(&self, glyphs: &[Vec<Strokes>]) -> Vec<BitCandidates> {
        let (row, digit) = self.id;
        let each = self.evidence.shape.segments().iter().map(|&name| {
            let segment = stroke(name);
            let lit = glyphs.iter().map(|glyphs| is_lit_in_all(glyphs, segment));
            self.evidence.candidates(GlassElement::Segment { row, digit, name }, lit)
        });
        each.collect()
    }

    /// Removes the glyphs of figures that a settled segment contradicts. Returns whether it did.
    fn rule_out_glyphs(&self, all: &[BitCandidates], glyphs: &mut [Vec<Strokes>]) -> bool {
        let settled = all.iter().filter_map(|it| Some((it.element.segment()?, it.settled_bit()?)));
        let settled: Vec<_> = settled.map(|(name, cell)| (stroke(name), cell)).collect();
        let mut has_removed = false;
        for ((glyphs, character), reading) in
            glyphs.iter_mut().zip(self.typed).zip(&self.evidence.readings)
        {
            let fits = |glyph: &Strokes| {
                settled
                    .iter()
                    .all(|&(segment, cell)| reading.bit(cell) != Some(glyph & segment == 0))
            };
            if character.is_ascii_digit() && glyphs.iter().any(fits) && !glyphs.iter().all(fits) {
                glyphs.retain(fits);
                has_removed = true;
            }
        }
        has_removed
    }
}
