//! Looks ahead in a capture and then goes back to its start, in bounded memory.

use crate::channels::WireId;
use crate::error::CaptureError;
use crate::input::Input;
use crate::moment::Moment;
use crate::readers::{self, FormatReader, Progress};
use crate::sample_rate::SampleRate;
use crate::time::Time;

/// How many moments are kept for replay.
const CAPACITY: usize = 1 << 19;

/// A file's reader, with a buffer of the moments that were read while looking ahead.
///
/// The searches for the pins and for the sample rate each [`look_ahead`](Self::look_ahead), and
/// then [`rewind`](Self::rewind). Finally the capture is read once with [`play`](Self::play).
///
/// If a search reads more than the buffer holds, a file is opened again. A stream cannot be opened
/// again, so it loses its oldest moments.
///
/// The methods that reopen take the input as an argument. To store it would make the lifetime of a
/// `Capture` invariant.
pub struct ReplayBuffer<'a> {
    pub reader: Box<dyn FormatReader + 'a>,
    /// The time at which a stream now starts, if its oldest moments were dropped.
    pub dropped_until: Option<Time>,
    given_rate: Option<SampleRate>,
    can_reopen: bool,
    /// Whether a file's first moments have left the buffer, so that a rewind must reopen it.
    must_reopen: bool,
    /// The wire in each slot.
    wires: Vec<WireId>,
    /// The wires whose levels are inverted as they are read.
    inverted: Vec<WireId>,
    moments: Vec<Moment>,
    /// The index of the next moment to give.
    next: usize,
    /// Whether the reader has reached the end or an error.
    reader_has_stopped: bool,
    /// The error that comes after the buffered moments.
    error: Option<CaptureError>,
}

impl<'a> ReplayBuffer<'a> {
    /// Recognises the format, and reads the file's header.
    pub fn open(input: &Input<'a>, given_rate: Option<SampleRate>) -> Result<Self, CaptureError> {
        let reader = readers::open(input, given_rate)?;
        input.stop_keeping();
        Ok(Self {
            reader,
            dropped_until: None,
            given_rate,
            can_reopen: input.is_complete(),
            must_reopen: false,
            wires: Vec::new(),
            inverted: Vec::new(),
            moments: Vec::new(),
            next: 0,
            reader_has_stopped: false,
            error: None,
        })
    }

    /// Chooses the wire for each slot, and the wires to invert. Call it before reading any moment.
    pub fn watch(&mut self, wires: Vec<WireId>, inverted: Vec<WireId>) -> Result<(), CaptureError> {
        self.wires = wires;
        self.inverted = inverted;
        self.reader.watch(&self.wires)
    }

    pub fn wire(&self, slot: usize) -> WireId {
        self.wires[slot]
    }

    /// Whether the input is a stream that may still be being written.
    pub fn is_live(&self) -> bool {
        !self.can_reopen
    }

    /// Whether looking further ahead would lose the start of a stream.
    pub fn is_full(&self) -> bool {
        self.is_live() && self.next == CAPACITY
    }

    /// Whether [`look_ahead`](Self::look_ahead) would succeed without losing the start of a stream.
    /// It may have to wait for the stream.
    pub fn can_look_ahead(&mut self) -> bool {
        while self.needs_batch() {
            self.read_batch();
        }
        !self.is_full() && (self.next < self.moments.len() || self.error.is_none())
    }

    /// Like [`can_look_ahead`](Self::can_look_ahead), but false if it would mean waiting.
    #[inline]
    pub fn can_look_ahead_at_once(&mut self) -> bool {
        while self.needs_batch() {
            if self.reader.may_wait() {
                return false;
            }
            self.read_batch();
        }
        self.can_look_ahead()
    }

    /// The next moment, which is also kept for replay.
    #[inline]
    pub fn look_ahead(&mut self) -> Result<Option<Moment>, CaptureError> {
        if self.next == CAPACITY {
            self.drop_oldest();
        }
        self.take_next()
    }

    /// The next moment, which is not kept. No rewind may follow.
    #[inline]
    pub fn play(&mut self) -> Result<Option<Moment>, CaptureError> {
        if self.next == self.moments.len() {
            self.moments.clear();
            self.next = 0;
        }
        self.take_next()
    }

    /// Goes back to the start.
    pub fn rewind(&mut self, input: &Input<'a>) -> Result<(), CaptureError> {
        self.next = 0;
        if self.must_reopen { self.reopen(input) } else { Ok(()) }
    }

    /// Goes back to the start. Where it saves work, a file is opened again with only these slots
    /// watched, and they are numbered again from 0. Returns the slots as they are numbered now.
    pub fn rewind_to_slots(
        &mut self,
        input: &Input<'a>,
        slots: Vec<usize>,
    ) -> Result<Vec<usize>, CaptureError> {
        let is_all_in_buffer = self.reader_has_stopped && !self.must_reopen;
        if self.is_live() || is_all_in_buffer || slots.len() == self.wires.len() {
            self.rewind(input)?;
            return Ok(slots);
        }
        self.wires = slots.iter().map(|&slot| self.wires[slot]).collect();
        self.reopen(input)?;
        Ok((0..slots.len()).collect())
    }

    fn reopen(&mut self, input: &Input<'a>) -> Result<(), CaptureError> {
        self.reader = readers::open(input, self.given_rate)?;
        // The list is already known, and may be large.
        drop(self.reader.take_channels());
        self.moments.clear();
        self.next = 0;
        self.must_reopen = false;
        self.reader_has_stopped = false;
        self.error = None;
        self.reader.watch(&self.wires)
    }

    #[inline]
    fn take_next(&mut self) -> Result<Option<Moment>, CaptureError> {
        while self.needs_batch() {
            self.read_batch();
        }
        let Some(&moment) = self.moments.get(self.next) else {
            return self.error.take().map_or(Ok(None), Err);
        };
        self.next += 1;
        Ok(Some(moment))
    }

    #[inline]
    fn needs_batch(&self) -> bool {
        self.next == self.moments.len() && !self.reader_has_stopped
    }

    #[cold]
    fn read_batch(&mut self) {
        let start = self.moments.len();
        let progress = self.reader.read_batch(&mut self.moments);
        self.reader_has_stopped = !matches!(progress, Ok(Progress::More));
        self.error = progress.err();

        let is_inverted = |&slot: &usize| self.inverted.contains(&self.wires[slot]);
        let inverted = (0..self.wires.len()).filter(is_inverted).fold(0, |set, it| set | 1 << it);
        if inverted != 0 {
            self.moments[start..]
                .iter_mut()
                .for_each(|it| it.levels = it.levels.inverted(inverted));
        }
    }

    #[cold]
    fn drop_oldest(&mut self) {
        let count = if self.can_reopen { CAPACITY } else { CAPACITY / 2 };
        self.moments.drain(..count);
        self.next -= count;
        if self.can_reopen {
            self.must_reopen = true;
        } else {
            self.dropped_until = Some(self.moments[0].time);
        }
    }
}
