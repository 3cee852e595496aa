//! Works an analyser's sample rate out from the times that it wrote.
//!
//! Times that share a step need not be samples: a driver that waits in whole microseconds makes
//! them too, and to take its step for the analyser's would excuse its faults. So the step must
//! also show as only sampling makes it: in rounded times, or in pulses that differ by one step.

use std::collections::HashSet;

use super::number::{PS_PER_SECOND, Rate};
use super::reel::Reel;
use super::source::Step;
use crate::{Level, Time};

/// How many changes are looked at.
const PLENTY: usize = 4096;
/// No transaction has fewer, so to wait for these delays no result.
const FEWEST: usize = 24;
/// From 500 MHz to 1 MHz, in picoseconds. A slower analyser cannot follow the bus at its full rate.
const PERIODS: std::ops::RangeInclusive<u64> = 2_000..=1_000_000;
/// Pulses of so many steps are not made one step apart on purpose.
const LONG: u64 = 32;

/// The rate that the first changes show, given the slots of CS and WR and the set of all pins.
pub fn rate(reel: &mut Reel, [cs, wr]: [usize; 2], pins: u64) -> Option<Rate> {
    let (mut times, mut pulses) = (Vec::new(), Vec::new());
    let (mut before, mut wr_edge) = (None, None::<Time>);
    while times.len() < PLENTY {
        let moment = match reel.look() {
            Ok(Step::Moment(moment)) => moment,
            Ok(Step::Pause) if times.len() < FEWEST => continue,
            Ok(_) => break,
            Err(fault) => {
                reel.defer(fault);
                break;
            }
        };
        let levels = moment.levels.only(pins);
        // The first time is where the export was cut, which may be between samples.
        let Some(before) = before.replace(levels).filter(|&it| it != levels) else { continue };
        times.push(moment.time.ps());
        if levels.get(cs) != Level::Low {
            wr_edge = None;
        } else if before.get(wr) != levels.get(wr)
            && let Some(began) = wr_edge.replace(moment.time)
        {
            pulses.push((before.get(wr) == Level::High, (moment.time - began).ps()));
        }
    }
    if times.len() < FEWEST {
        return None;
    }
    let offsets: Vec<u64> = times.iter().map(|time| time - times[0]).collect();
    let step = offsets.iter().fold(0, |step, &offset| gcd(step, offset));
    rounded(&offsets, step).or_else(|| {
        let is_shown = PERIODS.contains(&step) && wavers(&pulses, step);
        Rate::from_hertz(PS_PER_SECOND as f64 / step as f64).filter(|_| is_shown)
    })
}

/// The slowest rate of three figures that gives these times, once they have lost some digits.
fn rounded(offsets: &[u64], step: u64) -> Option<Rate> {
    let digit =
        (0..12).map(|power| 10_u64.pow(power)).rfind(|digit| step.is_multiple_of(*digit))?;
    // Times with more digits than picoseconds were rounded twice.
    let error = digit.max(2);
    let rates = [10_000, 100_000, 1_000_000].into_iter();
    let rates = rates.flat_map(|scale| (100..1000).map(move |figures: u64| figures * scale));
    // Any times at all are near the samples of a period that is little more than their error.
    let finest = (4 * error).max(*PERIODS.start());
    let mut rates = rates.take_while(|hertz| PS_PER_SECOND / hertz >= finest);
    let hertz = rates.find(|&hertz| fits(offsets, hertz, error))?;
    let is_exact =
        PS_PER_SECOND.is_multiple_of(hertz) && step.is_multiple_of(PS_PER_SECOND / hertz);
    Rate::from_hertz(hertz as f64).filter(|_| !is_exact)
}

/// Whether the distances of all times from their nearest samples lie within `error` of each other.
fn fits(offsets: &[u64], hertz: u64, error: u64) -> bool {
    let (hertz, second) = (i128::from(hertz), i128::from(PS_PER_SECOND));
    let (mut least, mut most) = (0, 0);
    offsets.iter().all(|&offset| {
        let distance = (i128::from(offset) * hertz + second / 2) % second - second / 2;
        (least, most) = (distance.min(least), distance.max(most));
        most - least <= i128::from(error) * hertz
    })
}

/// Whether two of WR's pulses differ by one step. Short ones must both be high, or both low.
fn wavers(pulses: &[(bool, u64)], step: u64) -> bool {
    let kind = |&(high, width): &(bool, u64)| (high && width / step < LONG, width / step);
    let seen: HashSet<(bool, u64)> = pulses.iter().map(kind).collect();
    seen.iter().any(|&(high, steps)| seen.contains(&(high, steps + 1)))
}

fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}
