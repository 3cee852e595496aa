//! Merges the channels of a format that stores each channel on its own.

use super::format_reader::{FormatReader, Progress, fill_batch};
use super::timeline::Timeline;
use crate::channels::{ChannelList, WireId};
use crate::error::{CaptureError, Place};
use crate::format::Format;
use crate::moment::Moment;
use crate::sample::Level;
use crate::sample_rate::SampleRate;
use crate::time::Time;

/// The level that a channel has from a certain sample on.
#[derive(Clone, Copy)]
pub struct LevelChange {
    pub sample: u64,
    pub level: Level,
}

/// The recording of one channel.
pub trait Track {
    /// The next change. Sample numbers never go down, but a level may repeat.
    fn next_change(&mut self) -> Result<Option<LevelChange>, CaptureError>;

    /// Where in the file the track is being read, for an error message.
    fn place(&self) -> Place;
}

/// Reads several tracks side by side, and gives their changes in order of time.
pub struct TrackMerger<T> {
    format: Format,
    rate: SampleRate,
    channels: ChannelList,
    /// The track of each signal. A track is taken out of here when it is watched.
    unwatched: Vec<Option<T>>,
    /// The track in each slot, and its next change.
    watched: Vec<(T, Option<LevelChange>)>,
    timeline: Timeline,
}

impl<T: Track> TrackMerger<T> {
    /// Takes each track with its name, which must be safe to print.
    pub fn new(format: Format, rate: SampleRate, tracks: Vec<(String, T)>) -> Self {
        let mut channels = ChannelList::default();
        let mut unwatched = Vec::new();
        for (signal, (name, track)) in (0..).zip(tracks) {
            channels.add(&name, WireId { signal, bit: 0 });
            unwatched.push(Some(track));
        }
        Self {
            format,
            rate,
            channels,
            unwatched,
            watched: Vec::new(),
            timeline: Timeline::default(),
        }
    }

    fn next_moment(&mut self) -> Result<Option<Moment>, CaptureError> {
        loop {
            let due =
                self.watched.iter().filter_map(|(track, next)| Some(((*next)?.sample, track)));
            let Some((sample, track)) = due.min_by_key(|due| due.0) else {
                return Ok(self.timeline.complete());
            };
            let moment = self.timeline.advance(self.rate.time_of(sample), || track.place())?;
            for (slot, (track, next)) in self.watched.iter_mut().enumerate() {
                if let Some(change) = next.filter(|change| change.sample == sample) {
                    self.timeline.levels.set(1 << slot, change.level);
                    *next = track.next_change()?;
                }
            }
            if moment.is_some() {
                return Ok(moment);
            }
        }
    }
}

impl<T: Track> FormatReader for TrackMerger<T> {
    fn format(&self) -> Format {
        self.format
    }

    fn stated_rate(&self) -> Option<SampleRate> {
        Some(self.rate)
    }

    fn latest_time(&self) -> Option<Time> {
        self.timeline.now()
    }

    fn take_channels(&mut self) -> ChannelList {
        std::mem::take(&mut self.channels)
    }

    fn watch(&mut self, wires: &[WireId]) -> Result<(), CaptureError> {
        for mut track in wires.iter().filter_map(|it| self.unwatched[it.signal as usize].take()) {
            let first = track.next_change()?;
            self.watched.push((track, first));
        }
        Ok(())
    }

    fn read_batch(&mut self, moments: &mut Vec<Moment>) -> Result<Progress, CaptureError> {
        fill_batch(moments, || self.next_moment())
    }
}
