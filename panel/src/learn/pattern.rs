//! Guesses bits from the pattern of a row. On most glass, each digit is wired like its neighbour,
//! shifted by a fixed number of addresses and bits.

use std::collections::BTreeSet;

use ht162x_spec::Cell;

use super::element::BitCandidates;
use crate::draft::CellOffset;

/// Returns each element's candidate bits, less those that do not fit the pattern of the element's
/// row. A row that has no pattern keeps all its candidates.
///
/// `all` must be sorted by row and digit.
pub fn narrow(all: &[BitCandidates]) -> Vec<Vec<Cell>> {
    let mut cells: Vec<Vec<Cell>> = all.iter().map(|candidates| candidates.cells.clone()).collect();
    let segments: Vec<usize> =
        (0..all.len()).filter(|&at| all[at].element.digit().is_some()).collect();
    let row = |at: usize| all[at].element.digit().map(|(row, _)| row);
    for row in segments.chunk_by(|&a, &b| row(a) == row(b)) {
        let digits = row.chunk_by(|&a, &b| all[a].element.digit() == all[b].element.digit());
        let digits: Vec<&[usize]> = digits.collect();
        let mut trial = cells.clone();
        // Each pass carries what is known one digit further.
        while let before = trial.clone()
            && narrow_neighbours(&digits, &mut trial)
        {
            if trial == before {
                cells = trial;
                break;
            }
        }
    }
    cells
}

/// Narrows the candidate bits of each pair of neighbouring digits, once. Each digit is given as the
/// indices of its segments in `cells`.
///
/// Returns false if most pairs follow no pattern. Any pattern in the other pairs is then taken to
/// be chance.
fn narrow_neighbours(digits: &[&[usize]], cells: &mut [Vec<Cell>]) -> bool {
    let pairs: Vec<_> =
        digits.windows(2).map(|pair| (pair, possible_shifts(pair, cells))).collect();
    let alike: Vec<_> = pairs.iter().filter(|(_, shifts)| !shifts.is_empty()).collect();
    let common = alike.iter().map(|pair| pair.1.clone()).reduce(|all, its| &all & &its);
    let common = common.filter(|common| common.len() == 1);
    for (pair, own) in &alike {
        let shifts = common.as_ref().unwrap_or(own);
        let Some(&shift) = shifts.first().filter(|_| shifts.len() == 1) else { continue };
        for (&left, &right) in pair[0].iter().zip(pair[1]) {
            let both =
                |&from: &Cell| Some((from, shift.of(from).filter(|to| cells[right].contains(to))?));
            let (from, to): (Vec<_>, Vec<_>) = cells[left].iter().filter_map(both).unzip();
            if !from.is_empty() {
                cells[left] = from;
                cells[right] = to;
            }
        }
    }
    2 * alike.len() >= pairs.len()
}

/// The offsets that could lead from one digit of a pair to the other. An offset qualifies if, for
/// every segment, it leads from a candidate in the first digit to a candidate in the second.
fn possible_shifts(pair: &[&[usize]], cells: &[Vec<Cell>]) -> BTreeSet<CellOffset> {
    let mut segments: Vec<_> =
        pair[0].iter().zip(pair[1]).map(|(&a, &b)| (&cells[a], &cells[b])).collect();
    segments.sort_by_key(|(from, to)| from.len() * to.len());
    let (from, to) = segments[0];
    let all = from.iter().flat_map(|&from| to.iter().map(move |&to| CellOffset::between(from, to)));
    let mut shifts: BTreeSet<CellOffset> =
        all.filter(|&shift| shift != CellOffset::default()).collect();
    shifts.retain(|shift| {
        segments.iter().all(|(from, to)| {
            from.iter()
                .filter_map(|&cell| shift.of(cell))
                .any(|cell| to.binary_search(&cell).is_ok())
        })
    });
    shifts
}
