//! An open waveform.

use std::fmt;
use std::io::{Cursor, Read, Seek};
use std::path::Path;

use crate::error::CaptureError;
use crate::format::Format;
use crate::input::Input;
use crate::pin_finding::{self, PinMonitor};
use crate::pins::{BusPin, HighLevel, Pins};
use crate::replay::ReplayBuffer;
use crate::sample::Sample;
use crate::sample_rate::{FirstEdges, PeriodOrigin, RateMonitor, SampleRate};
use crate::sampler::Sampler;
use crate::selection::Selection;
use crate::time::Time;

/// An open waveform. It is an iterator, and reads the file as it goes.
///
/// The first sample gives the initial levels. Each later sample is a time at which at least one of
/// the four pins changed, so times rise strictly. The iterator ends after its first error.
///
/// Some facts can change while the capture is read: the [sample period](Self::sample_period), the
/// [remarks](Self::remarks), and for a stream also [RD](Self::pins) and the
/// [other chip selects](Self::other_chip_selects). After the last sample they are final. They are
/// then the same for a file and for a stream of the same bytes, wherever the stream paused.
pub struct Capture<'a> {
    replay: ReplayBuffer<'a>,
    pin_monitor: Box<PinMonitor>,
    rate_monitor: RateMonitor,
    sampler: Sampler,
    pins: Pins,
    high_levels: Vec<HighLevel>,
    /// The remarks that cannot change once the capture is open.
    fixed_remarks: Vec<String>,
    remarks: Vec<String>,
    finished: bool,
}

impl Capture<'static> {
    /// Opens a file, recognises its format by its content, and finds the pins.
    ///
    /// # Errors
    ///
    /// Fails if the file cannot be read, is of no known format or is damaged, if the selection does
    /// not fit the file, or if the pins cannot be found. Damage further on in the file, and an edge
    /// that contradicts a given sample period, are reported by the iterator.
    pub fn open(path: impl AsRef<Path>, selection: &Selection) -> Result<Self, CaptureError> {
        Self::new(Input::open(path.as_ref())?, selection)
    }
}

impl<'a> Capture<'a> {
    /// Like [`open`](Capture::open), for a file of any format that is already in memory. It uses
    /// no file, thread or clock, so it also works in a browser.
    ///
    /// # Errors
    ///
    /// Fails as `open` does.
    pub fn from_bytes(bytes: &'a [u8], selection: &Selection) -> Result<Self, CaptureError> {
        Self::from_seekable(Cursor::new(bytes), selection)
    }

    /// Like [`from_bytes`](Self::from_bytes), for a whole file that is read piece by piece.
    ///
    /// # Errors
    ///
    /// Fails as `open` does.
    pub fn from_seekable(
        source: impl Read + Seek + 'a,
        selection: &Selection,
    ) -> Result<Self, CaptureError> {
        Self::new(Input::from_seekable(source), selection)
    }

    /// Like [`open`](Capture::open), for a stream such as standard input.
    ///
    /// A VCD or a logic analyser's CSV is followed as it comes, and may never end. This function
    /// returns once the pins are clear, and each sample comes as soon as it is known to be whole.
    /// Any other format is first copied to a temporary file.
    ///
    /// # Errors
    ///
    /// Fails as `open` does. If later traffic casts doubt on the pins, the iterator gives the error
    /// that `open` would have given.
    pub fn from_reader(
        reader: impl Read + 'a,
        selection: &Selection,
    ) -> Result<Self, CaptureError> {
        Self::new(Input::from_stream(reader), selection)
    }

    fn new(input: Input<'a>, selection: &Selection) -> Result<Self, CaptureError> {
        let given_rate = selection.sample_period.map(SampleRate::from_period).transpose()?;
        let mut replay = ReplayBuffer::open(&input, given_rate)?;
        let pin_monitor = Box::new(pin_finding::find(&input, &mut replay, selection)?);
        let sampler = pin_monitor.sampler();

        let rate_monitor = match (given_rate, replay.reader.stated_rate()) {
            (Some(rate), _) => RateMonitor::given(rate),
            (None, Some(rate)) => RateMonitor::stated(rate),
            (None, None) if replay.reader.is_from_analyser() => {
                let first_edges = first_edges(&mut replay, sampler.clone())?;
                replay.rewind(&input)?;
                RateMonitor::guessing(&first_edges)
            }
            (None, None) => RateMonitor::exact(),
        };
        replay.reader.require_logic(sampler.slots())?;

        let mut capture = Self {
            pins: pin_monitor.pins(),
            replay,
            pin_monitor,
            rate_monitor,
            sampler,
            high_levels: Vec::new(),
            fixed_remarks: Vec::new(),
            remarks: Vec::new(),
            finished: false,
        };
        capture.fixed_remarks.extend(capture.replay.dropped_until.map(|time| {
            format!("the stream was not checked before {time}, while its pins were not yet clear")
        }));
        capture.note_voltages();
        capture.fixed_remarks.extend(capture.replay.reader.remark());
        capture.update_remarks();
        Ok(capture)
    }

    /// Records the levels of the pins that an oscilloscope measured.
    fn note_voltages(&mut self) {
        for pin in BusPin::ALL {
            let Some(slot) = self.pin_monitor.slot(pin) else { continue };
            let Some(swing) = self.replay.reader.swing(self.replay.wire(slot)) else { continue };
            self.fixed_remarks.push(format!("{} {swing}", pin.name()));
            // An inverted channel was measured before an inverter, and not at the chip.
            if self.pins.get(pin).is_some_and(|chosen| !chosen.inverted) {
                let high = swing.high().map(|millivolts| HighLevel { pin: pin.name(), millivolts });
                self.high_levels.extend(high);
            }
        }
    }

    #[cold]
    fn update_remarks(&mut self) {
        self.remarks = self.rate_monitor.remark().into_iter().collect();
        self.remarks.extend_from_slice(&self.fixed_remarks);
        self.remarks.extend(self.pin_monitor.remark());
    }

    #[inline]
    fn next_sample(&mut self) -> Result<Option<Sample>, CaptureError> {
        while let Some(moment) = self.pin_monitor.play(&mut self.replay)? {
            if self.pins.rd.is_none() && self.pin_monitor.has_rd() {
                self.add_rd()?;
            }
            if let Some(sample) = self.sampler.sample(moment) {
                if self.rate_monitor.check(sample)? {
                    self.update_remarks();
                }
                return Ok(Some(sample));
            }
        }
        Ok(None)
    }

    /// Starts to read an RD that was found after the capture was opened.
    #[cold]
    fn add_rd(&mut self) -> Result<(), CaptureError> {
        self.pins = self.pin_monitor.pins();
        self.pin_monitor.add_rd_to(&mut self.sampler);
        self.replay.reader.require_logic(self.sampler.slots())
    }

    /// The kind of file.
    pub fn format(&self) -> Format {
        self.replay.reader.format()
    }

    /// The time from one of the analyser's samples to the next. `None` means that the file's times
    /// count as exact.
    ///
    /// A period that the file states, or that was guessed, is withdrawn as soon as an edge
    /// contradicts it. So read it again after the last sample.
    pub fn sample_period(&self) -> Option<Time> {
        self.rate_monitor.rate().map(|(rate, _)| rate.period())
    }

    /// Where the [sample period](Self::sample_period) comes from, if there is one.
    pub fn sample_period_origin(&self) -> Option<PeriodOrigin> {
        self.rate_monitor.rate().map(|(_, origin)| origin)
    }

    /// When the recording ends, which may be long after its last sample. It is `None` until the
    /// last sample has been read.
    pub fn end(&self) -> Option<Time> {
        self.replay.reader.latest_time().filter(|_| self.finished)
    }

    /// The channels that are read as the pins. In a stream that is still being written, an RD that
    /// has no telling name is added at the first read transaction.
    pub fn pins(&self) -> &Pins {
        &self.pins
    }

    /// The file's channels, as [`CaptureError::UnclearPins`] lists them.
    #[doc(hidden)]
    pub fn channels(&self) -> &[String] {
        self.pin_monitor.channels()
    }

    /// The names of the channels that select other chips on the same WR and DATA. The traffic of
    /// those chips is not in the samples. The list is empty if the selection names CS or a lane.
    pub fn other_chip_selects(&self) -> Vec<String> {
        self.pin_monitor.other_chip_selects()
    }

    /// What was worked out in order to read the file, as plain lines that are safe to print.
    pub fn remarks(&self) -> &[String] {
        &self.remarks
    }

    /// The voltage of each pin when it is high. The list is empty unless an oscilloscope made the
    /// file.
    pub fn high_levels(&self) -> &[HighLevel] {
        &self.high_levels
    }
}

/// Looks ahead for the edges from which a sample rate can be guessed.
fn first_edges(
    replay: &mut ReplayBuffer,
    mut sampler: Sampler,
) -> Result<FirstEdges, CaptureError> {
    let mut edges = FirstEdges::default();
    while !edges.is_full() {
        let can_go_on = if edges.is_enough() {
            replay.can_look_ahead_at_once()
        } else {
            replay.can_look_ahead()
        };
        if !can_go_on {
            break;
        }
        let Some(moment) = replay.look_ahead()? else { break };
        sampler.sample(moment).into_iter().for_each(|sample| edges.add(sample));
    }
    Ok(edges)
}

impl Iterator for Capture<'_> {
    type Item = Result<Sample, CaptureError>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if self.finished {
            return None;
        }
        let next = self.next_sample();
        if !matches!(next, Ok(Some(_))) {
            self.finished = true;
            self.rate_monitor.finish();
            self.update_remarks();
        }
        next.transpose()
    }
}

impl fmt::Debug for Capture<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut capture = f.debug_struct("Capture");
        capture.field("format", &self.format()).field("pins", &self.pins).finish_non_exhaustive()
    }
}
