//! What the readers of all formats have in common.

use std::collections::VecDeque;
use std::fmt;
use std::rc::Rc;

use super::csv::Swing;
use super::number::Rate;
use super::{CaptureError, Format, Place, limit};
use crate::{Level, Time};

/// How many channels can be watched at once.
pub const SLOTS: usize = u64::BITS as usize;

/// One pass over a file whose header has been read.
pub trait Source {
    fn format(&self) -> Format;

    fn rate(&self) -> Option<Rate>;

    /// The latest time that has been read, even if no watched wire changed then.
    fn now(&self) -> Option<Time>;

    /// Whether the times are an analyser's, so that they may show a rate which is not stated.
    fn is_sampled(&self) -> bool {
        false
    }

    /// The levels of a wire that was recorded in volts.
    fn swing(&self, _wire: Wire) -> Option<Swing> {
        None
    }

    /// Hands over the channels that the header declared.
    fn take_channels(&mut self) -> Vec<Channel>;

    /// Chooses what each slot of a moment holds. Called once, with at most [`SLOTS`] wires.
    fn watch(&mut self, wires: &[Wire]) -> Result<(), CaptureError>;

    /// Not every channel of a search need be logic, so what is no level counts as unknown. In
    /// these slots it is a fault, both from now on and in what has been read.
    fn require_logic(&mut self, _slots: u64) -> Result<(), CaptureError> {
        Ok(())
    }

    /// The initial levels, and then each change of a watched wire.
    fn step(&mut self) -> Result<Step, CaptureError>;

    /// Takes so many steps, adds their moments, and tells whether the end came. Each reader gets
    /// its own copy of this loop, into which a step can be inlined.
    fn steps(&mut self, count: usize, out: &mut VecDeque<Moment>) -> Result<bool, CaptureError> {
        for _ in 0..count {
            match self.step()? {
                Step::Moment(moment) => out.push_back(moment),
                Step::Pause => {}
                Step::End => return Ok(true),
            }
        }
        Ok(false)
    }
}

#[derive(Clone, Copy)]
pub enum Step {
    Moment(Moment),
    /// A stream has run dry, and the next step may wait for any time.
    Pause,
    End,
}

/// One recorded bit. Several channels may be names for the same one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Wire {
    /// A VCD identifier's number, or a column.
    pub signal: u32,
    /// Counted from the low end.
    pub bit: u8,
}

/// A name for a wire, already safe to print.
pub struct Channel {
    /// The enclosing scopes, joined by dots.
    pub scope: Rc<str>,
    pub name: Rc<str>,
    /// Which element of a vector it is.
    pub index: Option<i32>,
    pub wire: Wire,
}

impl Channel {
    pub fn plain(name: &str, wire: Wire) -> Self {
        Self { scope: "".into(), name: name.into(), index: None, wire }
    }

    /// The name without the scopes.
    pub fn short(&self) -> String {
        self.index.map_or_else(|| self.name.to_string(), |index| format!("{}[{index}]", self.name))
    }
}

impl fmt::Display for Channel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let dot = if self.scope.is_empty() { "" } else { "." };
        write!(f, "{}{dot}{}", self.scope, self.short())
    }
}

/// The levels of the watched wires, a bit for each slot. A slot in neither set is unknown.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Levels {
    pub high: u64,
    pub low: u64,
}

impl Levels {
    pub fn get(self, slot: usize) -> Level {
        self.of(1 << slot)
    }

    /// The level of a set of one slot. With none it is high, as a pin's pull-up leaves it.
    #[inline]
    pub fn of(self, slots: u64) -> Level {
        match (!self.high & slots, self.low & slots) {
            (0, _) => Level::High,
            (_, 0) => Level::Unknown,
            _ => Level::Low,
        }
    }

    /// The slots that rise on the way to `next`, and those that fall.
    #[inline]
    pub fn edges(self, next: Self) -> (u64, u64) {
        (self.low & next.high, self.high & next.low)
    }

    /// With all other slots unknown.
    #[inline]
    pub fn only(self, slots: u64) -> Self {
        Self { high: self.high & slots, low: self.low & slots }
    }

    #[inline]
    pub fn set(&mut self, slots: u64, level: Level) {
        self.high = self.high & !slots | if level == Level::High { slots } else { 0 };
        self.low = self.low & !slots | if level == Level::Low { slots } else { 0 };
    }
}

/// The slots in a set.
pub fn slots(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let slot = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(slot)
    })
}

/// The level that a character of Verilog or of VHDL's `std_logic` stands for.
#[inline]
pub fn level(character: u8) -> Option<Level> {
    match character {
        b'0' | b'l' | b'L' => Some(Level::Low),
        b'1' | b'h' | b'H' | b'z' | b'Z' => Some(Level::High),
        b'x' | b'X' | b'u' | b'U' | b'w' | b'W' | b'-' => Some(Level::Unknown),
        _ => None,
    }
}

#[derive(Clone, Copy)]
pub struct Moment {
    pub time: Time,
    pub levels: Levels,
}

/// Turns a file's times and levels into moments: one for each time at which the levels ended
/// up different, starting no earlier than zero.
#[derive(Default)]
pub struct Timeline {
    /// The levels at the present time, for the reader to change.
    pub levels: Levels,
    now: Option<Time>,
    /// The file's first time where that is negative, else zero.
    origin: i128,
    reported: Option<Levels>,
    /// The earliest time that the next moment can have.
    free: Time,
    /// Whether the file has given one time twice.
    repeats: bool,
    /// What follows the moment that was completed early.
    stop: Option<Step>,
}

impl Timeline {
    pub fn now(&self) -> Option<Time> {
        self.now
    }

    /// Moves on to a time in picoseconds, which completes the moment before it.
    #[inline(always)]
    pub fn advance(
        &mut self,
        ps: i128,
        place: impl FnOnce() -> Place,
    ) -> Result<Option<Moment>, CaptureError> {
        if self.now.is_none() {
            self.origin = ps.min(0);
        }
        let ps = ps.saturating_sub(self.origin);
        if ps < self.now.unwrap_or_default().ps().into() {
            return Err(CaptureError::TimeRunsBackwards { place: place() });
        }
        let time = Time::from_ps(ps.try_into().map_err(|_| limit::DAYS.exceeded(place()))?);
        let moment = if self.now.is_some_and(|now| now < time) { self.complete() } else { None };
        self.repeats |= self.now.replace(time) == Some(time);
        Ok(moment)
    }

    /// The present moment, unless nothing has changed.
    #[inline]
    pub fn complete(&mut self) -> Option<Moment> {
        let changed = self.reported.replace(self.levels) != Some(self.levels);
        changed.then(|| {
            // A change that comes after its moment was given out must still be later.
            let time = self.now.unwrap_or_default().max(self.free);
            self.free = time + Time::from_ps(1);
            Moment { time, levels: self.levels }
        })
    }

    /// The last moment, and from then on the end.
    #[inline]
    pub fn end(&mut self) -> Step {
        self.complete().map_or(Step::End, Step::Moment)
    }

    /// Where a stream runs dry after a line that holds a whole moment, that need not wait for the
    /// next time. The pause is then [`owed`](Self::owed).
    pub fn pause(&mut self, is_whole: bool) -> Step {
        let moment = if is_whole && !self.repeats { self.complete() } else { None };
        self.stop = moment.map(|_| Step::Pause);
        moment.map_or(Step::Pause, Step::Moment)
    }

    pub fn owed(&mut self) -> Option<Step> {
        self.stop.take()
    }
}
