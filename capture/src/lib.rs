//! Reads the bus out of a waveform file: a simulator's, a logic analyser's or an
//! oscilloscope's. [`Format`] lists the kinds.
//!
//! ```
//! use ht162x_capture::{Capture, Selection};
//! use ht162x_capture::{Level, Time};
//!
//! let file = "Time [s],nCS,nWR,DATA\n0,1,1,1\n0.000002,0,1,1\n";
//! let capture = Capture::from_reader(file.as_bytes(), &Selection::default())?;
//! assert_eq!(capture.pins().to_string(), "CS = nCS, WR = nWR, DATA = DATA (by name); no RD");
//!
//! let samples = capture.collect::<Result<Vec<_>, _>>()?;
//! assert_eq!((samples[1].time, samples[1].cs), (Time::from_ns(2000), Level::Low));
//! # Ok::<(), ht162x_capture::CaptureError>(())
//! ```

mod archive;
mod csv;
mod declarations;
mod dsview;
mod error;
mod find;
mod format;
mod fst;
mod grid;
mod gzip;
mod ini;
mod input;
mod limit;
mod number;
mod pins;
mod reel;
mod saleae;
mod sample;
mod selection;
mod session;
mod source;
mod text;
mod time;
mod tracks;
mod vcd;

use std::fmt;
use std::io::Read;
use std::path::Path;

pub use error::{CaptureError, Place};
pub use format::Format;
pub use pins::{Chosen, Found, HighLevel, Pins};
pub use sample::{Level, Sample};
pub use selection::{PinChoices, Selection};
#[doc(hidden)]
pub use time::Stamp;
pub use time::Time;

use find::{Lookout, Outcome};
use input::Input;
use number::Rate;
use pins::Pin;
use reel::Reel;
use source::Levels;

/// An open waveform, which is read as it is iterated.
///
/// The first sample gives the initial levels. Each later one is a moment at which at least one
/// of the four pins changed, so times rise strictly. Nothing follows an error.
pub struct Capture<'a> {
    reel: Reel<'a>,
    pins: Pins,
    /// The reel's slots for CS, WR, DATA and RD, each as a set: empty where there is no RD.
    slots: [u64; 4],
    lookout: Option<Box<Lookout>>,
    /// The pins' levels in the last sample, and the set of their slots.
    last: Option<Levels>,
    mask: u64,
    rate: Option<Rate>,
    remarks: Vec<String>,
    high_levels: Vec<HighLevel>,
    finished: bool,
}

impl Capture<'static> {
    /// Opens a file, recognises its format by its content, and finds the pins.
    pub fn open(path: impl AsRef<Path>, selection: &Selection) -> Result<Self, CaptureError> {
        Self::new(Input::open(path.as_ref())?, selection)
    }
}

impl<'a> Capture<'a> {
    /// Like [`open`](Capture::open), for a stream such as standard input.
    ///
    /// A VCD or a logic analyser's CSV is followed as it comes, and may never end. This returns
    /// once the pins are clear, and each sample comes as soon as it is known to be whole. Any
    /// other format is first copied to a temporary file.
    pub fn from_reader(
        reader: impl Read + 'a,
        selection: &Selection,
    ) -> Result<Self, CaptureError> {
        Self::new(Input::stream(reader), selection)
    }

    fn new(input: Input<'a>, selection: &Selection) -> Result<Self, CaptureError> {
        let mut reel = Reel::open(&input)?;
        let Outcome { pins, wires, lookout } = find::pins(&input, &mut reel, selection)?;
        let slots = reel.slots(&wires);
        let mask = slots.iter().fold(0, |mask, slot| mask | 1 << slot);
        reel.source.require_logic(mask)?;

        let (mut rate, mut remarks) = (reel.source.rate(), Vec::new());
        if rate.is_none() && reel.source.is_sampled() {
            rate = grid::rate(&mut reel, [slots[0], slots[1]], mask);
            remarks.extend(
                rate.map(|rate| format!("the file states no sample rate; its times show {rate}")),
            );
        }
        remarks.extend(reel.dropped_until.map(|time| {
            format!("the stream was not checked before {time}, while its pins were not yet clear")
        }));
        let mut high_levels = Vec::new();
        for (pin, wire) in Pin::ALL.map(Pin::name).into_iter().zip(wires) {
            let Some(swing) = reel.source.swing(wire) else { continue };
            remarks.push(format!("{pin} {swing}"));
            high_levels.extend(swing.high().map(|millivolts| HighLevel { pin, millivolts }));
        }
        let slots = std::array::from_fn(|pin| slots.get(pin).map_or(0, |slot| 1 << slot));
        let (lookout, last, finished) = (lookout.map(Box::new), None, false);
        Ok(Self { reel, pins, slots, lookout, last, mask, rate, remarks, high_levels, finished })
    }

    #[inline]
    fn next_sample(&mut self) -> Result<Option<Sample>, CaptureError> {
        loop {
            let moment = match &mut self.lookout {
                Some(lookout) => lookout.play(&mut self.reel)?,
                None => self.reel.play()?,
            };
            let Some(moment) = moment else { return Ok(None) };
            if self.lookout.is_some() && self.pins.rd.is_none() {
                self.adopt_rd()?;
            }
            let levels = moment.levels.only(self.mask);
            if self.last.replace(levels) != Some(levels) {
                let level = |pin: Pin| levels.of(self.slots[pin as usize]);
                let (cs, wr) = (level(Pin::Cs), level(Pin::Wr));
                let (rd, data) = (level(Pin::Rd), level(Pin::Data));
                return Ok(Some(Sample { time: moment.time, cs, wr, rd, data }));
            }
        }
    }

    #[cold]
    fn adopt_rd(&mut self) -> Result<(), CaptureError> {
        let found = self.lookout.as_ref().and_then(|lookout| lookout.found.clone());
        let Some((slot, chosen)) = found else { return Ok(()) };
        self.pins.rd = Some(chosen);
        self.slots[Pin::Rd as usize] = 1 << slot;
        self.mask |= 1 << slot;
        // The samples so far have given it as high.
        self.last.iter_mut().for_each(|last| last.set(1 << slot, Level::High));
        self.reel.source.require_logic(1 << slot)
    }

    /// The kind of file.
    pub fn format(&self) -> Format {
        self.reel.source.format()
    }

    /// The time from one of the analyser's samples to the next, where the file states a rate or
    /// its times show one.
    pub fn sample_period(&self) -> Option<Time> {
        self.rate.map(Rate::period)
    }

    /// When the recording ends, which may be long after its last sample. It is known once the last
    /// sample has been read.
    pub fn end(&self) -> Option<Time> {
        self.reel.source.now().filter(|_| self.finished)
    }

    /// The channels that are read as the pins. In a stream that is still being written, an RD
    /// without a name joins them at the first read.
    pub fn pins(&self) -> &Pins {
        &self.pins
    }

    /// What was worked out in order to read the file, as plain lines that are safe to print.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// The voltage of each pin's high, where an oscilloscope recorded it.
    pub fn high_levels(&self) -> &[HighLevel] {
        &self.high_levels
    }
}

impl Iterator for Capture<'_> {
    type Item = Result<Sample, CaptureError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let next = self.next_sample();
        self.finished = !matches!(next, Ok(Some(_)));
        next.transpose()
    }
}

impl fmt::Debug for Capture<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut capture = f.debug_struct("Capture");
        capture.field("format", &self.format()).field("pins", &self.pins).finish_non_exhaustive()
    }
}
