//! Joins the channels of a format that stores each of them apart.

use super::number::Rate;
use super::source::{Channel, Source, Step, Timeline, Wire};
use super::{CaptureError, Format, Place};
use crate::Level;

/// A sample's number, and the level from there on.
pub type Change = (u64, Level);

/// One channel's levels.
pub trait Track {
    /// Samples never go down, and a level may repeat.
    fn next_change(&mut self) -> Result<Option<Change>, CaptureError>;

    fn place(&self) -> Place;
}

pub struct Tracks<T> {
    format: Format,
    rate: Rate,
    channels: Vec<Channel>,
    /// For each signal its track, until that is watched.
    idle: Vec<Option<T>>,
    /// For each slot its track, and the change that is due.
    watched: Vec<(T, Option<Change>)>,
    timeline: Timeline,
}

impl<T: Track> Tracks<T> {
    /// The names must be safe to print.
    pub fn new(format: Format, rate: Rate, named: Vec<(String, T)>) -> Self {
        let (channels, idle) = (0..)
            .zip(named)
            .map(|(signal, (name, track))| {
                (Channel::plain(&name, Wire { signal, bit: 0 }), Some(track))
            })
            .unzip();
        Self { format, rate, channels, idle, watched: Vec::new(), timeline: Timeline::default() }
    }
}

impl<T: Track> Source for Tracks<T> {
    fn format(&self) -> Format {
        self.format
    }

    fn rate(&self) -> Option<Rate> {
        Some(self.rate)
    }

    fn now(&self) -> Option<crate::Time> {
        self.timeline.now()
    }

    fn take_channels(&mut self) -> Vec<Channel> {
        std::mem::take(&mut self.channels)
    }

    fn watch(&mut self, wires: &[Wire]) -> Result<(), CaptureError> {
        for mut track in wires.iter().filter_map(|wire| self.idle[wire.signal as usize].take()) {
            let due = track.next_change()?;
            self.watched.push((track, due));
        }
        Ok(())
    }

    fn step(&mut self) -> Result<Step, CaptureError> {
        loop {
            let due = self.watched.iter().filter_map(|(track, due)| Some(((*due)?.0, track)));
            let Some((now, track)) = due.min_by_key(|due| due.0) else {
                return Ok(self.timeline.end());
            };
            let moment = self.timeline.advance(self.rate.time_of(now), || track.place())?;
            for (slot, (track, due)) in self.watched.iter_mut().enumerate() {
                if let Some((_, level)) = due.filter(|change| change.0 == now) {
                    self.timeline.levels.set(1 << slot, level);
                    *due = track.next_change()?;
                }
            }
            if let Some(moment) = moment {
                return Ok(Step::Moment(moment));
            }
        }
    }
}
