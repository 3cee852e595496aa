//! Writes the lines of a panel file that keep what the readings left undecided.

use ht162x_spec::{Cell, Ram};

use super::advice::Analysis;
use super::element::{BitCandidates, Caveat, GlassElement};
use super::evidence::Evidence;
use super::guess::Certainty;
use crate::draft::quoted;
use crate::panel::{BitRole, Candidate};

const EXPLANATION: &str = "
# What the readings did not decide. A reading that depends on it is marked as not sure.
# To have the panel taken as complete, remove the `learnt` and `undecided` lines.
";

pub fn lines(analysis: &Analysis) -> String {
    let Analysis { all, assignment, rows, evidence } = *analysis;
    let always_lit = always_lit(evidence);
    let ever_lit = ever_lit(evidence);
    let mut text = String::from(EXPLANATION);
    text += &format!("learnt.always_lit = \"{always_lit}\"\nlearnt.ever_lit = \"{ever_lit}\"\n");
    let pairs = never_together(all, evidence).map(|pair| list(pair.map(quoted)));
    let pairs: Vec<String> = pairs.collect();
    if !pairs.is_empty() {
        text += &format!("learnt.never_together = {}\n", list(pairs));
    }
    let negative = (1..).zip(rows).filter(|(_, row)| row.is_always_negative);
    let negative: Vec<String> = negative.map(|(number, _)| number.to_string()).collect();
    if !negative.is_empty() {
        text += &format!("learnt.always_negative = {}\n", list(negative));
    }

    let mut entries: Vec<(BitRole, String)> = Vec::new();
    let undecided = all.iter().zip(&assignment.statuses).filter(|it| *it.1 != Certainty::Settled);
    for (candidates, _) in undecided {
        let value = list(candidate_names(candidates, &always_lit, &ever_lit));
        // The segments of a digit that have the same candidates share a line.
        let same = entries.iter_mut().find_map(|(role, other)| match role {
            BitRole::Segment { row, digit, name } if *other == value => {
                (candidates.element.digit() == Some((*row, *digit))).then_some(name)
            }
            _ => None,
        });
        match same {
            Some(name) => name.extend(candidates.element.segment()),
            None => entries.push((candidates.element.role(), value)),
        }
    }
    text.extend(
        entries.iter().map(|(role, value)| format!("undecided.{} = {value}\n", quoted(role))),
    );
    text
}

fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(", "))
}

/// The bits that were lit in every reading, at the addresses that every reading had. The zeros that
/// fill up short HEX are left out, so that the panel does not ask for those addresses.
fn always_lit(evidence: &Evidence) -> Ram {
    let longest = evidence.readings.iter().map(|reading| reading.hex_length).max();
    combined(evidence, longest.unwrap_or_default(), |all, one| Some(all? & one?))
}

/// The bits that were lit in any reading, at the addresses that any reading had.
fn ever_lit(evidence: &Evidence) -> Ram {
    let either = |all: Option<u8>, one| all.into_iter().chain(one).reduce(|all, one| all | one);
    combined(evidence, evidence.family().nibbles(), either)
}

fn combined(
    evidence: &Evidence,
    addresses: u8,
    combine: impl Fn(Option<u8>, Option<u8>) -> Option<u8>,
) -> Ram {
    let mut ram = Ram::unknown(evidence.family());
    for address in 0..addresses {
        let nibbles = evidence.readings.iter().map(|reading| reading.ram.get(address));
        if let Some(nibble) = nibbles.reduce(&combine).flatten() {
            ram.set(address, nibble);
        }
    }
    ram
}

/// An element's candidates as a panel file gives them. Bits that never changed go by one name.
fn candidate_names(candidates: &BitCandidates, always_lit: &Ram, ever_lit: &Ram) -> Vec<String> {
    let never_dark = !candidates.was(false);
    let never_lit = !candidates.was(true);
    let goes_by_name = |cell: Cell| {
        (never_dark && always_lit.is_lit(cell)) || (never_lit && !ever_lit.is_lit(cell))
    };
    let bits = candidates.cells.iter().filter(|&&cell| !goes_by_name(cell)).map(quoted);
    let named = [
        (never_dark, Candidate::ALWAYS_LIT),
        (never_lit, Candidate::NEVER_LIT),
        (candidates.caveat == Some(Caveat::Unwritten), Candidate::NEVER_WRITTEN),
    ];
    bits.chain(named.into_iter().filter(|it| it.0).map(|it| quoted(it.1))).collect()
}

/// A minus that was only ever seen beside blank digits may be segment g of one of them. It would
/// then turn a 0 into an 8, so it must not be read as a minus while such a digit is lit.
fn never_together(all: &[BitCandidates], evidence: &Evidence) -> impl Iterator<Item = [Cell; 2]> {
    let mut pairs = Vec::new();
    for minus in all {
        let GlassElement::Minus { row } = minus.element else { continue };
        if minus.caveat != Some(Caveat::Layout) {
            continue;
        }
        let was_lit_with_minus = |segment: &BitCandidates| {
            segment.lit.iter().zip(&minus.lit).any(|(a, b)| *a != Some(false) && *b == Some(true))
        };
        let segments = all.iter().filter(|it| it.element.digit().is_some_and(|it| it.0 == row));
        let segments: Vec<_> = segments.collect();
        for digit in segments.chunk_by(|a, b| a.element.digit() == b.element.digit()) {
            if digit.iter().any(|segment| was_lit_with_minus(segment)) {
                continue;
            }
            // Every figure has segment b or c.
            let uprights =
                digit.iter().filter(|it| matches!(it.element.segment(), Some("b" | "c")));
            let cells = uprights.filter(|it| it.was(true)).flat_map(|it| &it.cells);
            pairs.extend(cells.flat_map(|&cell| minus.cells.iter().map(move |&it| [it, cell])));
        }
    }
    // With unwritten addresses, a bit can be a candidate for both.
    pairs.retain(|pair| {
        !evidence.readings.iter().any(|it| pair.iter().all(|&cell| it.ram.is_lit(cell)))
    });
    pairs.sort();
    pairs.dedup();
    pairs.into_iter()
}
