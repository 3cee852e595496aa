//! Finds the readings that contradict the others.

use std::collections::BTreeMap;

use ht162x_spec::Cell;

use super::element::BitCandidates;
use super::error::{Conflict, LearnError, SHOWN_CONFLICTS};
use super::evidence::Evidence;

/// Finds the readings that were probably mistyped. Returns the index of each, with the candidates
/// of an element that the reading gets wrong.
///
/// For each element that no bit fits, the bit with the fewest mismatches is taken to be right. The
/// readings that disagree with that bit are the suspects.
pub fn suspects<'a>(
    all: impl Iterator<Item = &'a BitCandidates>,
    evidence: &Evidence,
) -> BTreeMap<usize, &'a BitCandidates> {
    // An element that is always lit needs no bit: it may be printed on the glass, or have been
    // written before the recording began. A digit's segment does need one if the whole RAM is
    // known.
    let has_every_bit = evidence.has_every_bit();
    let needs_bit = |candidates: &BitCandidates| {
        candidates.was(false) || (has_every_bit && candidates.element.digit().is_some())
    };
    let mut suspects = BTreeMap::new();
    for candidates in all.filter(|candidates| candidates.lacks_a_bit() && needs_bit(candidates)) {
        let mismatches =
            |&cell: &Cell| evidence.mismatches(cell, &candidates.lit).collect::<Vec<_>>();
        for index in evidence.cells.iter().map(mismatches).min_by_key(Vec::len).unwrap_or_default()
        {
            suspects.entry(index).or_insert(candidates);
        }
    }
    suspects
}

/// Returns an error that lists the suspect readings, if there are any.
pub fn refuse_contradictions(all: &[BitCandidates], evidence: &Evidence) -> Result<(), LearnError> {
    let conflicts = suspects(all.iter(), evidence).into_iter().enumerate();
    let conflicts = conflicts.map(|(count, (index, candidates))| Conflict {
        line: evidence.readings[index].line,
        text: evidence.readings[index].text.chars().take(40).collect(),
        others: if count < SHOWN_CONFLICTS {
            contradicting_lines(index, candidates, evidence)
        } else {
            Vec::new()
        },
        what: evidence.name(&candidates.element),
    });
    let conflicts: Vec<Conflict> = conflicts.collect();
    if conflicts.is_empty() { Ok(()) } else { Err(LearnError::Contradictions(conflicts)) }
}

/// Returns the line numbers of a few readings that contradict the suspect reading. Together they
/// rule out every bit that agrees with the suspect.
fn contradicting_lines(
    suspect: usize,
    candidates: &BitCandidates,
    evidence: &Evidence,
) -> Vec<usize> {
    let mismatches = |&cell: &Cell| evidence.mismatches(cell, &candidates.lit).collect::<Vec<_>>();
    let mut left: Vec<Vec<usize>> = evidence.cells.iter().map(mismatches).collect();
    let mut index = suspect;
    let mut lines = Vec::new();
    loop {
        left.retain(|mismatches| !mismatches.contains(&index));
        let mut counts = vec![0; evidence.readings.len()];
        left.iter().flatten().for_each(|&index| counts[index] += 1);
        let most = counts.iter().max().filter(|&&most| most > 0);
        let Some(next) = counts.iter().position(|count| Some(count) == most) else { break };
        index = next;
        lines.push(evidence.readings[index].line);
    }
    lines.sort();
    lines
}
