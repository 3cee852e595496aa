//! Says what is not settled, and which reading would settle it.

use std::collections::BTreeSet;
use std::fmt;

use ht162x_spec::Cell;

use super::element::{BitCandidates, Caveat};
use super::evidence::Evidence;
use super::glyphs::{is_lit_in_all, possible_glyphs};
use super::guess::{Assignment, Certainty};
use super::layout::RowLayout;
use super::range::figures_between_readings;
use crate::panel::{BitRole, DigitId, DigitKind, stroke};

/// A part of the glass whose bit is not certain. It prints as one line.
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Doubt {
    /// The part of the glass, such as `segments a, d of digit 2`.
    pub what: String,
    /// Why it is in doubt.
    pub why: String,
    /// Which readings to add, if any would help.
    pub advice: String,
    /// Whether the advice must be followed in order to read the values between the readings.
    pub needed: bool,
}

impl fmt::Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}; {}", self.what, self.why, self.advice)
    }
}

/// Elements that are in doubt for the same reason: one element, or several segments of a digit.
struct Group<'a> {
    status: Certainty,
    was_lit: bool,
    members: Vec<&'a BitCandidates>,
}

enum Advice {
    Needed(String),
    Optional(String),
}

/// Everything that was worked out from the readings. The advice and the panel file are made from it.
pub struct Analysis<'a> {
    pub all: &'a [BitCandidates],
    pub assignment: &'a Assignment,
    pub rows: &'a [RowLayout],
    pub evidence: &'a Evidence,
}

impl Analysis<'_> {
    /// The elements whose bit is a guess.
    pub fn guesses(&self) -> Vec<Doubt> {
        let groups = self.groups().into_iter().filter(|group| group.status != Certainty::Open);
        groups.map(|group| self.doubt(&group)).collect()
    }

    /// The elements that have not even a guess.
    pub fn open(&self) -> Vec<Doubt> {
        let groups = self.groups().into_iter().filter(|group| group.status == Certainty::Open);
        groups.map(|group| self.doubt(&group)).collect()
    }

    /// The bits that change, although they fit nothing that was typed.
    pub fn unexplained_bits(&self) -> Vec<String> {
        let statuses = self.all.iter().zip(&self.assignment.statuses);
        let open = statuses.filter(|(_, status)| **status == Certainty::Open);
        let mut explained: BTreeSet<&Cell> = open.flat_map(|(it, _)| &it.cells).collect();
        explained.extend(self.assignment.roles.keys());
        let cells = self.evidence.cells.iter().filter(|cell| !explained.contains(cell));
        cells.filter(|&&cell| self.evidence.changes(cell)).map(Cell::to_string).collect()
    }

    fn groups(&self) -> Vec<Group<'_>> {
        let mut groups: Vec<Group> = Vec::new();
        for (candidates, &status) in self.all.iter().zip(&self.assignment.statuses) {
            let digit = candidates.element.digit();
            let was_lit = status != Certainty::Open || candidates.was(true);
            if status == Certainty::Settled || !was_lit && self.is_half_digit(digit) {
                continue;
            }
            let same = groups.iter_mut().find(|group| {
                let is_same_digit = digit.is_some() && group.members[0].element.digit() == digit;
                is_same_digit && group.status == status && group.was_lit == was_lit
            });
            match same {
                Some(group) => group.members.push(candidates),
                None => groups.push(Group { status, was_lit, members: vec![candidates] }),
            }
        }
        groups
    }

    /// Whether one bit lights both b and c, as in the leading 1 of a "188" field.
    fn is_half_digit(&self, id: Option<DigitId>) -> bool {
        self.assignment.roles.values().any(|role| match role {
            BitRole::Segment { row, digit, name } => name == "bc" && id == Some((*row, *digit)),
            _ => false,
        })
    }

    fn doubt(&self, group: &Group) -> Doubt {
        let Group { status, was_lit, members } = group;
        let first = members[0];
        let what = match first.element.digit().filter(|_| members.len() > 1) {
            Some(digit) => {
                let names = Vec::from_iter(members.iter().filter_map(|it| it.element.segment()));
                format!("segments {} of {}", names.join(", "), self.evidence.digit_name(digit))
            }
            None => self.evidence.name(&first.element),
        };
        let why = match (status, &first.cells[..]) {
            (&Certainty::Guess(reason), _) => reason.into(),
            _ if !was_lit => "never seen lit, and perhaps not on the glass".into(),
            _ if members.iter().all(|member| !member.was(false)) => "never seen dark".into(),
            (_, cells) if members.len() == 1 && (1..=3).contains(&cells.len()) => {
                let bits: Vec<String> = cells.iter().map(Cell::to_string).collect();
                format!("on bit {}, which something else fits too", bits.join(" or "))
            }
            _ => "several bits fit".into(),
        };
        let advice = match (first.caveat, first.element.digit()) {
            (None, Some(digit)) => self.advice_on_segments(members, digit),
            (Some(Caveat::Unwritten), Some(digit)) => Advice::Needed(format!(
                "{} may be at an address that was never written, so record from power-on, or \
                 add a reading in which it differs",
                self.evidence.digit_name(digit)
            )),
            (Some(Caveat::Blinks), _) if first.element.is_colon() && !first.was(false) => {
                Advice::Needed(BLINKING_COLON.into())
            }
            _ => Advice::Optional(self.advice_on_other(first)),
        };
        match advice {
            Advice::Needed(advice) => Doubt { what, why, advice, needed: true },
            Advice::Optional(advice) => Doubt { what, why, advice, needed: false },
        }
    }

    fn advice_on_segments(&self, segments: &[&BitCandidates], digit: DigitId) -> Advice {
        let name = self.evidence.digit_name(digit);
        let asking_for = |characters: Vec<char>| match characters[..] {
            [] => None,
            [one] => Some(format!("add a reading with {one} on {name}")),
            _ => {
                let each = Vec::from_iter(characters.iter().map(char::to_string)).join(" ");
                Some(format!("add readings with each of {each} on {name}"))
            }
        };
        let in_range = figures_between_readings(&self.rows[digit.0 - 1], digit.1);
        if let Some(advice) = asking_for(self.deciding(segments, Vec::from_iter(in_range))) {
            return Advice::Needed(advice);
        }
        // Two rows show separate values, so a digit of one can change without a digit of the other.
        let changing = segments.iter().filter(|it| it.was(true) && it.was(false));
        let rivals =
            changing.flat_map(|it| self.rivals(it)).filter(|it| it.was(true) && it.was(false));
        if let Some(other) = rivals.filter_map(|it| it.element.digit()).find(|it| it.0 != digit.0) {
            let other = self.evidence.digit_name(other);
            return Advice::Needed(format!(
                "add a reading in which only one of {name} and {other} has changed"
            ));
        }
        let mut texts = self.rows[digit.0 - 1].texts.iter().flat_map(|text| &text.places);
        let shows_letters = texts.any(|place| place.character.is_alphabetic());
        let letters =
            ('A'..='Z').filter(|_| shows_letters && self.evidence.shape != DigitKind::Seven);
        let any = self.deciding(segments, ('0'..='9').chain(letters).collect());
        Advice::Optional(match asking_for(any) {
            Some(advice) => format!("if the product can show that, {advice}"),
            None => NOTHING_TO_ADD.into(),
        })
    }

    fn advice_on_other(&self, candidates: &BitCandidates) -> String {
        let rival = self.rivals(candidates).find(|rival| rival.was(true));
        let reading = match (candidates.caveat, rival) {
            (Some(Caveat::Layout), _) => "the sign beside more figures".into(),
            _ if !candidates.was(true) => "it lit".into(),
            (None, Some(rival)) if candidates.was(false) => {
                format!("it or {} lit, but not both", self.evidence.name(&rival.element))
            }
            _ => return NOTHING_TO_ADD.into(),
        };
        format!("if the product can show that, add a reading with {reading}")
    }

    /// The other elements that one of these candidate bits fits too.
    fn rivals<'a>(&'a self, of: &'a BitCandidates) -> impl Iterator<Item = &'a BitCandidates> {
        self.all.iter().filter(|other| other.element != of.element && other.overlaps(of))
    }

    /// A few characters of the alphabet that between them show each of these segments lit, dark,
    /// and apart from its rivals in the same digit, as far as the alphabet can.
    fn deciding(&self, segments: &[&BitCandidates], alphabet: Vec<char>) -> Vec<char> {
        let glyphs = alphabet.iter().map(|&it| possible_glyphs(self.evidence.shape, it));
        let glyphs: Vec<_> = glyphs.collect();
        let states = |segment: &BitCandidates| {
            let strokes = stroke(segment.element.segment().unwrap_or_default());
            glyphs.iter().map(move |glyphs| is_lit_in_all(glyphs, strokes))
        };
        // Each need lists which characters of the alphabet would meet it.
        let mut needs: Vec<Vec<bool>> = Vec::new();
        for segment in segments {
            for lit in [true, false].into_iter().filter(|&lit| !segment.was(lit)) {
                needs.push(states(segment).map(|state| state == Some(lit)).collect());
            }
            let digit = segment.element.digit();
            for rival in self.rivals(segment).filter(|rival| rival.element.digit() == digit) {
                let pairs = states(segment).zip(states(rival));
                needs.push(pairs.map(|(a, b)| a.zip(b).is_some_and(|(a, b)| a != b)).collect());
            }
        }
        needs.retain(|need| need.contains(&true));
        let mut chosen = Vec::new();
        while !needs.is_empty() {
            let needs_met = |at: &usize| needs.iter().filter(|need| need[*at]).count();
            let best = (0..alphabet.len()).rev().max_by_key(needs_met).unwrap_or(0);
            needs.retain(|need| !need[best]);
            chosen.push(alphabet[best]);
        }
        chosen.sort();
        chosen
    }
}

const BLINKING_COLON: &str = "if the colon blinks, type it only where it is lit, and if \
                              something else blinks, name that in braces where it is lit";
const NOTHING_TO_ADD: &str = "nothing to add, unless a reading is marked as not sure";
