//! Another product's bus, played into the pins of a board that listens.

use std::iter::Peekable;

use ht162x_spec::Chip;

use super::Bench;
use crate::{Level, Sample, Time, check::Checker};

/// The most samples of a first transaction that are looked at before any is played.
const LONGEST_HEAD: usize = 100_000;

/// Plays the samples of a capture into the FPGA's pins, each at its own time.
pub struct CapturePlayer {
    samples: Peekable<Box<dyn Iterator<Item = Sample> + Send>>,
    /// When the recording began, on the bench's clock.
    began: Time,
    /// CS has been high since the start, or since a gap. Before that, a low CS is a transaction
    /// whose fall was not recorded, and playing it would make one up.
    in_step: bool,
}

impl CapturePlayer {
    pub fn due(&mut self) -> Option<Time> {
        self.samples.peek().map(|sample| self.began + sample.time)
    }

    /// Applies the samples that are due to DATA, CS and WR, which are bits 0, 1 and 2 of `pins`.
    pub fn apply(&mut self, now: Time, pins: &mut u16) {
        while let Some(Sample { cs, wr, data, .. }) =
            self.samples.next_if(|sample| self.began + sample.time <= now)
        {
            self.in_step = cs == Level::High || (self.in_step && cs == Level::Low);
            let wr_high = wr == Level::High || (wr == Level::Unknown && *pins & 4 != 0);
            let levels = [data != Level::Low, cs != Level::Low || !self.in_step, wr_high];
            *pins = levels.iter().rev().fold(!0, |pins, &high| pins << 1 | u16::from(high));
        }
    }
}

impl Bench {
    /// Plays a recording into the pins of a design that listens, with its time 0 now. Samples are
    /// taken only as they fall due, so it may be endless.
    ///
    /// # Panics
    ///
    /// If the design drives its own bus.
    pub fn play(&mut self, mut samples: impl Iterator<Item = Sample> + Send + 'static) {
        assert!(self.lanes.is_empty(), "only a design that listens can be played to");
        // A recording that CS triggered begins with it low. The checker can tell if that is whole.
        let mut head = Vec::new();
        let mut checker = Checker::new(Chip::default(), None);
        let mut in_step = false;
        for sample in samples.by_ref().take(LONGEST_HEAD) {
            head.push(sample);
            in_step = checker.push(sample).is_some();
            if sample.cs == Level::High {
                break;
            }
        }
        let samples: Box<dyn Iterator<Item = Sample> + Send> =
            Box::new(head.into_iter().chain(samples));
        self.player =
            Some(CapturePlayer { samples: samples.peekable(), began: self.time(), in_step });
        self.propagate(self.ports.inputs);
    }

    /// Whether the recording has samples left.
    pub fn is_playing(&self) -> bool {
        self.player_due.is_some()
    }
}
