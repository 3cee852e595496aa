//! Works out which digit each typed character was on.

use super::conflict;
use super::element::{BitCandidates, Caveat, GlassElement};
use super::evidence::Evidence;
use super::segments;
use crate::panel::{Align, BLANK, DigitContent, Mark, after_sign, places};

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
        let typed = |digit: usize| texts.iter().map(|text| text.places[digit].character).collect();
        let segments =
            segments::of_each_digit(evidence, row, &Vec::from_iter((0..width).map(typed)));
        let mut candidates = Vec::new();
        for (digit, segments) in (1..).zip(segments) {
            let places = texts.iter().map(|text| text.places[digit - 1]);
            candidates.extend(segments);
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
