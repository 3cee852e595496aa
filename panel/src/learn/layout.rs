//! Works out which digit each typed character was on.

use super::conflict;
use super::element::{BitCandidates, Caveat, GlassElement};
use super::evidence::Evidence;
use super::glyphs::{is_lit_in_all, possible_glyphs};
use crate::panel::{Align, BLANK, DigitContent, Mark, Strokes, after_sign, places, stroke};

/// Where a product puts a minus.
#[derive(Clone, Copy, PartialEq)]
enum MinusPosition {
    OwnSign,
    BeforeFigures,
    OnFirstDigit,
}

/// One reading's text for a row, laid out on the row's digits.
#[derive(PartialEq)]
pub struct RowText {
    pub has_own_minus: bool,
    pub places: Vec<DigitContent>,
}

/// One way to lay out a row's texts, and the candidate bits that follow from it.
pub struct RowLayout {
    /// The number of digits.
    pub width: usize,
    /// The text of each reading.
    pub texts: Vec<RowText>,
    pub candidates: Vec<BitCandidates>,
    /// Every reading has a minus, and a sign of its own that never goes out would fit too.
    pub is_always_negative: bool,
}

pub fn of_each_row(evidence: &Evidence) -> Vec<RowLayout> {
    (1..=evidence.rows).map(|row| best_layout(evidence, row)).collect()
}

/// The first layout that fits the readings, or else the one that fits the most of them.
fn best_layout(evidence: &Evidence, row: usize) -> RowLayout {
    use MinusPosition::*;
    let mut distinct = Vec::new();
    for minus in [OwnSign, BeforeFigures, OnFirstDigit] {
        for degree_marks in [true, false] {
            let texts = lay_out(evidence, row, minus, degree_marks);
            distinct.extend(texts.filter(|texts| !distinct.contains(texts)));
        }
    }
    let layouts = distinct.into_iter().map(|texts| RowLayout::new(evidence, row, texts));
    let mut layouts: Vec<_> = layouts.map(|it| (it.contradictions(evidence), it)).collect();
    // A sign of its own that never goes out needs no bit, and so fits whatever the truth is.
    let has_fixed_sign = |layout: &RowLayout| layout.texts.iter().all(|text| text.has_own_minus);
    layouts.sort_by_key(|(contradictions, it)| (*contradictions, has_fixed_sign(it)));
    let (fewest, mut best) = layouts.remove(0);

    // A bit is settled only if it is the same in every layout that fits.
    for (_, other) in layouts.iter().filter(|(contradictions, _)| *contradictions == fewest) {
        best.is_always_negative |= has_fixed_sign(other);
        let wider = other.width as isize - best.width as isize;
        let shift = if evidence.align == Align::Right { wider } else { 0 };
        for candidates in &mut best.candidates {
            let mut element = candidates.element.clone();
            if let GlassElement::Segment { digit, .. } | GlassElement::Mark { digit, .. } =
                &mut element
            {
                *digit = digit.wrapping_add_signed(shift);
            }
            let there = other.candidates.iter().find(|it| it.element == element);
            let is_same = match candidates.settled_bit() {
                Some(bit) => there.and_then(BitCandidates::settled_bit) == Some(bit),
                None => there.is_some() || !matches!(element, GlassElement::Minus { .. }),
            };
            if !is_same {
                candidates.caveat = Some(Caveat::Layout);
            }
        }
    }
    best
}

/// Lays out each reading's text for a row. `None` if a minus has no room in this position.
fn lay_out(
    evidence: &Evidence,
    row: usize,
    minus: MinusPosition,
    degree_marks: bool,
) -> Option<Vec<RowText>> {
    let texts = evidence.readings.iter().map(|reading| {
        let text = reading.rows.get(row - 1).map_or("", String::as_str);
        let unsigned =
            after_sign(text, usize::MAX).filter(|_| minus != MinusPosition::BeforeFigures);
        let mut places = places(unsigned.unwrap_or(text), degree_marks);
        places.extend(text[text.trim_end().len()..].chars().map(|_| BLANK));
        RowText { has_own_minus: unsigned.is_some(), places }
    });
    let mut texts: Vec<RowText> = texts.collect();
    let width = texts.iter().map(|text| text.places.len()).max().unwrap_or(0);
    for RowText { has_own_minus, places } in &mut texts {
        let spare = width - places.len();
        places.resize(width, BLANK);
        places.rotate_right(if evidence.align == Align::Right { spare } else { 0 });
        if minus == MinusPosition::OnFirstDigit && std::mem::take(has_own_minus) {
            places.first_mut().filter(|first| first.character == ' ')?.character = '-';
        }
    }
    Some(texts)
}

impl RowLayout {
    fn new(evidence: &Evidence, row: usize, texts: Vec<RowText>) -> Self {
        let width = texts[0].places.len();
        let mut candidates = Vec::new();
        for digit in 1..=width {
            let places = texts.iter().map(|text| text.places[digit - 1]);
            let typed: Vec<char> = places.clone().map(|place| place.character).collect();
            candidates.extend(segment_candidates(evidence, row, digit, &typed));
            for mark in Mark::ALL {
                // Beside a colon the point may be lit, as the colon's lower dot.
                let lit = places.clone().map(|DigitContent { marks, .. }| {
                    let is_hidden = mark == Mark::Point && marks[Mark::Colon as usize];
                    (!is_hidden).then_some(marks[mark as usize])
                });
                candidates.push(evidence.candidates(GlassElement::Mark { row, digit, mark }, lit));
            }
        }
        let minuses = texts.iter().map(|text| Some(text.has_own_minus));
        candidates.push(evidence.candidates(GlassElement::Minus { row }, minuses));
        candidates.retain(|it| it.element.digit().is_some() || it.was(true));
        Self { width, texts, candidates, is_always_negative: false }
    }

    /// How many readings would have to be wrong for this layout to be right.
    fn contradictions(&self, evidence: &Evidence) -> usize {
        // A colon may blink.
        let steady = self.candidates.iter().filter(|it| !it.element.is_colon());
        conflict::suspects(steady, evidence).len()
    }
}

/// The candidates of a digit's segments, given the character that was typed in each reading.
///
/// Settled segments show which glyph a figure was drawn with, and that may settle more segments.
/// For example, a 5 whose segment c is dark has a diagonal.
fn segment_candidates(
    evidence: &Evidence,
    row: usize,
    digit: usize,
    typed: &[char],
) -> Vec<BitCandidates> {
    let candidates_for = |glyphs: &[Vec<Strokes>]| -> Vec<BitCandidates> {
        let each = evidence.shape.segments().iter().map(|&name| {
            let segment = stroke(name);
            let lit = glyphs.iter().map(|glyphs| is_lit_in_all(glyphs, segment));
            evidence.candidates(GlassElement::Segment { row, digit, name }, lit)
        });
        each.collect()
    };
    let mut glyphs = Vec::from_iter(typed.iter().map(|&it| possible_glyphs(evidence.shape, it)));

    // Nothing can show the font of a digit that holds only a unit, such as the C of 23°C. Our own
    // glyphs are taken for it if they fit.
    if typed.iter().all(|&character| " °CF".contains(character)) {
        let ours = candidates_for(&Vec::from_iter(glyphs.iter().map(|it| it[..1].to_vec())));
        if !ours.iter().any(|segment| segment.lacks_a_bit() && segment.was(false)) {
            return ours;
        }
    }
    loop {
        let all = candidates_for(&glyphs);
        let settled = all.iter().filter_map(|it| Some((it.element.segment()?, it.settled_bit()?)));
        let settled: Vec<_> = settled.map(|(name, cell)| (stroke(name), cell)).collect();
        let mut is_narrower = false;
        for ((glyphs, character), reading) in glyphs.iter_mut().zip(typed).zip(&evidence.readings) {
            let fits = |glyph: &Strokes| {
                settled
                    .iter()
                    .all(|&(segment, cell)| reading.bit(cell) != Some(glyph & segment == 0))
            };
            if character.is_ascii_digit() && glyphs.iter().any(fits) && !glyphs.iter().all(fits) {
                glyphs.retain(fits);
                is_narrower = true;
            }
        }
        if !is_narrower {
            return all;
        }
    }
}
