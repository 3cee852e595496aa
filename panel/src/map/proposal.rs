//! Taking one digit's wiring for the others, and the texts that would show a mistake in that.

use std::collections::{BTreeMap, BTreeSet};

use ht162x_spec::{Cell, Ram};

use super::{Scan, notes::draft};
use crate::draft::{Roles, Shift};
use crate::panel::{Digit, Panel, Role, Shape};

/// A row and a digit, from 1.
pub type DigitId = (usize, usize);

type Wiring<'a> = BTreeMap<&'a str, Cell>;

fn digits(roles: &Roles) -> BTreeMap<DigitId, Wiring<'_>> {
    let mut digits: BTreeMap<DigitId, Wiring> = BTreeMap::new();
    for (&cell, role) in roles {
        if let Role::Segment { row, digit, name } = role {
            digits.entry((*row, *digit)).or_default().insert(name, cell);
        }
    }
    digits
}

/// The digits that have every segment.
pub fn whole(roles: &Roles) -> Vec<(DigitId, Wiring<'_>)> {
    let has_all =
        |wiring: &Wiring| Shape::ALL.iter().any(|shape| wiring.keys().eq(shape.segments()));
    digits(roles).into_iter().filter(|(_, wiring)| has_all(wiring)).collect()
}

/// The missing segments of each digit that so far is a whole one moved along.
pub fn segments(answers: &Roles, open: &[Cell], unlike: &BTreeSet<DigitId>) -> Roles {
    let (mut proposed, mut models) = (Roles::new(), whole(answers));
    for ((row, digit), known) in digits(answers).into_iter().filter(|(id, _)| !unlike.contains(id))
    {
        let complete = |(_, model): &(DigitId, Wiring)| {
            let (name, &cell) = known.first_key_value()?;
            let shift = Shift::between(*model.get(name)?, cell);
            let moved = |name: &str| shift.of(*model.get(name)?);
            if known.iter().any(|(name, &cell)| moved(name) != Some(cell)) {
                return None;
            }
            let missing = model.keys().filter(|name| !known.contains_key(*name)).map(|&name| {
                let cell = moved(name)
                    .filter(|cell| open.contains(cell) && !proposed.contains_key(cell))?;
                Some((cell, Role::Segment { row, digit, name: name.into() }))
            });
            missing.collect::<Option<Roles>>()
        };
        models.sort_by_key(|(id, _)| id.0 != row);
        let missing = models.iter().find_map(complete);
        proposed.extend(missing.unwrap_or_default());
    }
    proposed
}

pub struct Proposal {
    pub roles: Roles,
    /// The glass, if it is right.
    pub panel: Panel,
    /// Each text, with its RAM.
    pub texts: Vec<(String, Ram)>,
}

impl Proposal {
    /// None if asking about each bit would be as quick.
    pub fn new(scan: Scan, answers: &Roles, roles: Roles) -> Option<Self> {
        let all: Roles = answers.clone().into_iter().chain(roles.clone()).collect();
        let panel: Panel = draft(scan, &all).parse().ok()?;
        // Bits that every text so far has lit alike. None stands for a bit that lights nothing.
        let mut alike = vec![roles.keys().copied().map(Some).chain([None]).collect::<Vec<_>>()];
        let mut texts = Vec::new();
        loop {
            let (text, ram) = telling(&panel, &roles, &alike);
            if told_apart(&alike, &ram) == 0 {
                return (texts.len() < roles.len()).then_some(Self { roles, panel, texts });
            }
            let halves =
                alike.into_iter().map(|set| set.into_iter().partition(|&cell| is_lit(&ram, cell)));
            alike = halves
                .flat_map(|(lit, dark)| [lit, dark])
                .filter(|set: &Vec<_>| set.len() > 1)
                .collect();
            texts.push((text, ram));
        }
    }

    pub fn digits(&self) -> BTreeSet<DigitId> {
        digits(&self.roles).into_keys().collect()
    }
}

type Alike = [Vec<Option<Cell>>];

fn is_lit(ram: &Ram, cell: Option<Cell>) -> bool {
    cell.is_some_and(|cell| ram.is_lit(cell))
}

/// Of how many pairs of bits, which were alike so far, this RAM lights just one.
fn told_apart(alike: &Alike, ram: &Ram) -> usize {
    let pairs = alike.iter().map(|set| {
        let lit = set.iter().filter(|&&cell| is_lit(ram, cell)).count();
        lit * (set.len() - lit)
    });
    pairs.sum()
}

/// Text for the proposed digits that tells many bits apart.
fn telling(panel: &Panel, proposed: &Roles, alike: &Alike) -> (String, Ram) {
    let mut ram = Ram::blank(panel.part().family());
    let mut choose = |digit: &Digit| {
        let letters = ('A'..='Z').filter(|_| digit.shape != Shape::Seven);
        let choices = letters.chain('0'..='9').filter_map(|character| {
            let (strokes, mut drawn) = (digit.glyph(character)?, ram);
            digit.segments.iter().for_each(|&(own, cell)| drawn.light(cell, strokes & own != 0));
            Some((character, drawn))
        });
        let is_proposed = digit.segments.iter().any(|own| proposed.contains_key(&own.1));
        let best =
            choices.filter(|_| is_proposed).max_by_key(|(_, drawn)| told_apart(alike, drawn));
        let (character, drawn) = best.unwrap_or((' ', ram));
        ram = drawn;
        character
    };
    let rows = panel.rows.iter().map(|row| row.digits.iter().map(&mut choose).collect());
    (rows.collect::<Vec<String>>().join("|"), ram)
}
