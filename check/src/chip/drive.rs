//! The voltages on the COM and SEG outputs.

use ht162x_spec::{Cell, Family};

use super::{State, next_multiple, period};
use crate::Time;

/// The voltage on each COM and SEG output at one moment. A voltage is given as a level from 0 to
/// [`steps`](Self::steps), in equal steps up to the full LCD voltage.
///
/// The chip selects the COM outputs in turn. Halfway through each turn, every level is mirrored, so
/// that no segment sees a DC voltage. While the glass is dark, every level is 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Drive {
    /// The level that stands for the full LCD voltage. It is 3 for a bias of 1/3, for example.
    pub steps: u8,
    /// The level of each COM output, from COM0. A 1621 has only the first four.
    pub com: [u8; Family::Ht1622.coms() as usize],
    /// The level of each SEG output, from SEG0.
    pub seg: [u8; Family::SEGS as usize],
}

impl State {
    /// The present voltage levels of the COM and SEG outputs.
    pub fn drive(&self) -> Drive {
        let family = self.family();
        let (Ok(glass), Some((steps, coms))) =
            (self.glass(), self.settings().bias_and_com_count(family))
        else {
            return Drive { steps: 1, com: Default::default(), seg: Default::default() };
        };
        let half_turns = self.now.ps() / half_turn(family).ps();
        let selected = (half_turns / 2 % u64::from(coms)) as u8;
        let mirror = |level| if half_turns % 2 == 1 { steps - level } else { level };
        let lit = |seg| Cell::at(seg, selected, family).is_some_and(|cell| glass.is_lit(cell));
        Drive {
            steps,
            com: std::array::from_fn(|com| mirror(if com as u8 == selected { steps } else { 1 })),
            seg: std::array::from_fn(|seg| mirror(if lit(seg as u8) { 0 } else { 2 })),
        }
    }

    /// The next time at which [`drive`](Self::drive) changes if the bus stays idle. Returns `None`
    /// while the glass is dark.
    pub fn next_drive_change(&self) -> Option<Time> {
        self.glass().is_ok().then(|| next_multiple(self.now, half_turn(self.family())))
    }
}

/// Half of the time for which one COM output is selected. A 1621 selects 256 COM outputs a second.
/// A 1622 scans all eight of its COM outputs 64 times a second.
fn half_turn(family: Family) -> Time {
    let turns_a_second = match family {
        Family::Ht1621 => 256,
        Family::Ht1622 => 64 * 8,
    };
    period(2 * turns_a_second)
}
