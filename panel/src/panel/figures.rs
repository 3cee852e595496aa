//! Decides which character each digit shows, also where a figure and a letter look alike.

use std::ops::Range;

use super::light::Light;
use super::state::DigitState;
use super::{Digit, Mark, Strokes};

/// What is read where the character is not known.
pub const UNKNOWN: char = '?';

/// The characters that one digit's segments could mean.
#[derive(Clone, Copy)]
pub struct Meanings {
    pub figure: Option<char>,
    /// A letter or a sign.
    pub other: Option<char>,
    /// Whether our own font draws the figure in this way, and not only another maker's. `None` if
    /// that depends on unknown segments.
    pub is_usual: Option<bool>,
    has_dot: bool,
}

impl Meanings {
    /// With unknown segments, a digit means a figure only if that is the same with all of them dark
    /// and with all of them lit. A 6 whose tail is unknown is still a 6.
    fn new(digit: &Digit, state: &DigitState) -> Self {
        let dots = [Mark::Point, Mark::Colon].map(|mark| state.marks[mark as usize]);
        let has_dot = dots.contains(&Light::Lit);
        let fewest = Self::of_strokes(digit, state.lit, has_dot);
        if state.unknown == 0 {
            return fewest;
        }
        let most = Self::of_strokes(digit, state.lit | state.unknown, has_dot);
        let figure = fewest.figure.filter(|_| fewest.figure == most.figure);
        let may_be_letter = figure.is_some() && fewest.other.or(most.other).is_some();
        let is_usual = fewest.is_usual.filter(|_| fewest.is_usual == most.is_usual);
        Self { figure, other: may_be_letter.then_some(UNKNOWN), is_usual, has_dot }
    }

    pub fn of_strokes(digit: &Digit, strokes: Strokes, has_dot: bool) -> Self {
        let matching = |glyph: (char, _)| (glyph.1 == strokes).then_some(glyph.0);
        let usual = digit.font().filter_map(matching).find(char::is_ascii_digit);
        // No word is likely enough to turn a 2 into a Z.
        let is_other = |&c: &char| !c.is_ascii_digit() && (c, usual) != ('Z', Some('2'));
        let other = digit.font().filter_map(matching).find(is_other);
        // If the panel has its own glyph for a figure, a letter is never taken for that figure.
        let is_free = |c: &char| other.is_none() || digit.glyphs.iter().all(|own| own.0 != *c);
        let foreign =
            digit.shape.other_figures().iter().copied().filter_map(matching).find(is_free);
        Self { figure: usual.or(foreign), other, is_usual: Some(usual.is_some()), has_dot }
    }

    fn is_only_letter(&self) -> bool {
        self.figure.is_none() && self.other.is_some_and(char::is_alphabetic)
    }

    fn is_only_figure(&self) -> bool {
        self.figure.is_some() && self.other.is_none()
    }
}

/// The character on each digit of a row, or [`UNKNOWN`].
pub fn characters(digits: &[Digit], states: &[DigitState]) -> Vec<char> {
    let row = digits.iter().zip(states).map(|(digit, state)| Meanings::new(digit, state));
    let row: Vec<Meanings> = row.collect();
    let characters = row.iter().enumerate().map(|(at, digit)| match (digit.figure, digit.other) {
        (Some(figure), Some(_)) if !is_letter(&row, at) => figure,
        (figure, other) => other.or(figure).unwrap_or(UNKNOWN),
    });
    characters.collect()
}

/// Decides from its neighbours whether a shape that is both a figure and a letter is the letter.
fn is_letter(row: &[Meanings], at: usize) -> bool {
    let number = run_around(row, at, |digit| digit.figure.is_some());
    let is_letter = |index: usize| row.get(index).is_some_and(Meanings::is_only_letter);
    let after_letter = is_letter(number.start.wrapping_sub(1));
    let before_letter = is_letter(number.end);
    let has_dot = row[number.clone()].iter().any(|digit| digit.has_dot);

    if row[at].is_usual == Some(true) {
        // A 0 or a 5 is a letter in OFF and SEt, but not in 5A, 50Hr and Err5.
        let word = &row[run_around(row, at, |digit| digit.other != Some(' '))];
        let letters = word.iter().filter(|digit| digit.is_only_letter()).count();
        let is_inside = after_letter && before_letter;
        let is_end = number.len() == 1 && (before_letter || (after_letter && letters >= 4));
        let is_word = letters >= 2 && !has_dot && !word.iter().any(Meanings::is_only_figure);
        return is_word && (is_inside || is_end);
    }
    // A font draws each figure in one way. So beside a 6 with a tail, a 6 without one is a b.
    let is_drawn_otherwise = row[at].is_usual == Some(false)
        && row.iter().any(|it| it.is_usual == Some(true) && it.figure == row[at].figure);
    let is_number = row[number.clone()].iter().any(Meanings::is_only_figure);
    // Between a letter and a figure, as in CO2, the shape goes with what comes before it.
    let joins_word =
        if is_number { after_letter && at == number.start } else { after_letter || before_letter };
    is_drawn_otherwise || (joins_word && !has_dot)
}

/// The longest run of digits that contains `at`, and in which every digit `belongs`.
fn run_around(row: &[Meanings], at: usize, belongs: impl Fn(&Meanings) -> bool) -> Range<usize> {
    let before = row[..at].iter().rev().take_while(|digit| belongs(digit)).count();
    at - before..at + row[at..].iter().take_while(|digit| belongs(digit)).count()
}
