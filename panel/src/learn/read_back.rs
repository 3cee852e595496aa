//! Reads each line's RAM with the learnt panel, and compares the result with the typed text.

use super::element::{BitCandidates, Caveat};
use super::error::LearnError;
use super::evidence::Evidence;
use super::glyphs::possible_glyphs;
use super::lines::TypedReading;
use crate::panel::{
    BLANK, DigitContent, DigitKind, Mark, Panel, Reading, Reason, is_same_name, places,
};

/// A line that the panel reads with a `?` where the user typed none.
pub struct UnreadLine {
    pub number: usize,
    /// The line is a number, and only undecided bits keep the panel from reading it.
    pub more_readings_help: bool,
}

/// Returns the lines that the panel cannot read in full.
///
/// It is an error if the panel reads a line as something else than was typed.
pub fn check(
    panel: &Panel,
    all: &[BitCandidates],
    evidence: &Evidence,
) -> Result<Vec<UnreadLine>, LearnError> {
    let blinking = all.iter().filter(|it| it.caveat == Some(Caveat::Blinks));
    let comparison = Comparison {
        shape: evidence.shape,
        colon_blinks: blinking.clone().any(|it| it.element.is_colon()),
        blinking_symbols: blinking.filter_map(|it| it.element.symbol()).collect(),
    };
    let mut unread = Vec::new();
    for typed in &evidence.readings {
        let read = panel.read(&typed.ram);
        if !comparison.agrees(typed, &read) {
            let TypedReading { line, text, .. } = typed;
            let read = read.to_string();
            return Err(LearnError::ReadBack { line: *line, typed: text.clone(), read });
        }
        let gaps = |rows: &[String]| rows.concat().matches('?').count();
        if gaps(&read.rows) > gaps(&typed.rows) && !comparison.colon_blinks {
            let is_number = !typed.rows.concat().contains(char::is_alphabetic);
            let is_undecided = read.doubt.is_some_and(|doubt| doubt.reason == Reason::Undecided);
            let more_readings_help = is_number && is_undecided;
            unread.push(UnreadLine { number: typed.line, more_readings_help });
        }
    }
    Ok(unread)
}

struct Comparison<'a> {
    shape: DigitKind,
    /// What blinks was typed although it was dark, so it cannot be compared.
    colon_blinks: bool,
    blinking_symbols: Vec<&'a str>,
}

impl Comparison<'_> {
    fn agrees(&self, typed: &TypedReading, read: &Reading) -> bool {
        let typed_row = |index: usize| typed.rows.get(index).map_or("", String::as_str);
        let mut rows = read.rows.iter().enumerate();
        rows.all(|(index, row)| self.row_agrees(typed_row(index), row))
            && self.symbols_agree(typed, read)
    }

    /// A row with a `?` claims no value, so it agrees with any text.
    fn row_agrees(&self, typed: &str, read: &str) -> bool {
        if read.contains('?') || typed.contains('?') {
            return true;
        }
        let [typed, read] = [typed, read].map(|text| self.lit_places(text));
        typed.len() == read.len() && typed.iter().zip(&read).all(|(a, b)| self.look_alike(a, b))
    }

    fn lit_places(&self, text: &str) -> Vec<DigitContent> {
        let mut places = places(text, false);
        if self.colon_blinks {
            for place in &mut places {
                place.marks[Mark::Colon as usize] = false;
                place.marks[Mark::Point as usize] = false;
            }
        }
        // A mark with no character of its own goes with the character before it.
        let mut lit: Vec<DigitContent> = Vec::new();
        for place in places.into_iter().filter(|&place| place != BLANK) {
            match lit.last_mut() {
                Some(last) if place.character == ' ' => {
                    last.marks = std::array::from_fn(|mark| last.marks[mark] || place.marks[mark]);
                }
                _ => lit.push(place),
            }
        }
        lit
    }

    /// Whether two characters can have the same glyph, as `5` and `S` do.
    fn look_alike(&self, typed: &DigitContent, read: &DigitContent) -> bool {
        let [a, b] = [typed, read].map(|place| possible_glyphs(self.shape, place.character));
        let is_free_form = |glyphs: &[u16]| glyphs.contains(&u16::MAX);
        let same_glyph = a.iter().any(|it| b.contains(it)) || is_free_form(&a) || is_free_form(&b);
        same_glyph && typed.marks == read.marks
    }

    fn symbols_agree(&self, typed: &TypedReading, read: &Reading) -> bool {
        let typed_names = typed.symbols.iter().map(|(name, _)| name);
        let mut names = typed_names.chain(&read.icons).chain(read.steps.keys());
        names.all(|name| {
            let is_it = |other: &str| is_same_name(other, name);
            let typed = typed.symbols.iter().rfind(|(other, _)| is_it(other)).map(|it| &it.1);
            let is_excused = read.unknown.iter().any(|it| is_it(it))
                || self.blinking_symbols.iter().any(|it| is_it(it));
            let agrees = match (read.steps.iter().find(|(bar, _)| is_it(bar)), typed) {
                (Some((_, lit)), Some(Some(steps))) => {
                    lit.iter().all(|it| steps.contains(it))
                        && steps.iter().all(|it| lit.contains(it))
                }
                (Some((_, lit)), _) => lit.is_empty() == typed.is_none(),
                (None, Some(Some(steps))) => steps.is_empty(),
                (None, _) => read.icons.iter().any(|it| is_it(it)) == typed.is_some(),
            };
            agrees || is_excused
        })
    }
}
