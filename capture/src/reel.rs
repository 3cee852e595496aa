//! Looks ahead in a capture and goes back to its start, in bounded memory.
//!
//! The moments that a search has read are kept. Where they are too many, a file is opened again.
//! A stream cannot be, so its search is asked to finish, and failing that the oldest are dropped.

use std::collections::VecDeque;

use super::input::Input;
use super::source::{Moment, Source, Step, Wire};
use super::{CaptureError, format};
use crate::Time;

/// How many moments are kept.
const ROOM: usize = 1 << 19;
/// How many are read from a file at a time, which is quicker than one by one.
const BATCH: usize = 256;

/// It is lent its input, since to hold that would stop a capture's lifetime from shortening.
pub struct Reel<'a> {
    pub source: Box<dyn Source + 'a>,
    can_reopen: bool,
    wires: Vec<Wire>,
    kept: VecDeque<Moment>,
    /// The next of them to give.
    at: usize,
    /// What the source gave after them, unless that was a moment, and whether this pass has had it.
    stop: Option<Step>,
    stopped: bool,
    /// A fault that comes after them.
    fault: Option<CaptureError>,
    /// Whether a file has been read past them.
    overrun: bool,
    /// Where a stream now starts, if its oldest moments were dropped.
    pub dropped_until: Option<Time>,
}

impl<'a> Reel<'a> {
    pub fn open(input: &Input<'a>) -> Result<Self, CaptureError> {
        Ok(Self {
            source: format::open(input.from(0))?,
            can_reopen: input.stop_keeping(),
            wires: Vec::new(),
            kept: VecDeque::new(),
            at: 0,
            stop: None,
            stopped: false,
            fault: None,
            overrun: false,
            dropped_until: None,
        })
    }

    /// Chooses what each slot holds, before any moment is read.
    pub fn watch(&mut self, wires: Vec<Wire>) -> Result<(), CaptureError> {
        self.wires = wires;
        self.source.watch(&self.wires)
    }

    /// The slot of each of these wires that is watched.
    pub fn slots(&self, wires: &[Wire]) -> Vec<usize> {
        wires.iter().filter_map(|wire| self.wires.iter().position(|it| it == wire)).collect()
    }

    /// Goes back to the start for another search.
    pub fn rewind(&mut self, input: &Input<'a>) -> Result<(), CaptureError> {
        (self.at, self.stopped) = (0, false);
        if self.overrun { self.reopen(input, self.wires.clone()) } else { Ok(()) }
    }

    /// Goes back to the start, and watches no other wires than these where that saves work.
    pub fn narrow(&mut self, input: &Input<'a>, wires: Vec<Wire>) -> Result<(), CaptureError> {
        let is_read = matches!(self.stop, Some(Step::End)) && !self.overrun && self.fault.is_none();
        if self.can_reopen && !is_read && wires.len() < self.wires.len() {
            self.reopen(input, wires)?;
        }
        self.rewind(input)
    }

    fn reopen(&mut self, input: &Input<'a>, wires: Vec<Wire>) -> Result<(), CaptureError> {
        self.source = format::open(input.from(0))?;
        self.source.take_channels();
        (self.kept, self.stop, self.fault, self.overrun) = Default::default();
        self.watch(wires)
    }

    /// Whether a search that reads on loses the start of a stream.
    pub fn is_full(&self) -> bool {
        !self.can_reopen && self.kept.len() == ROOM
    }

    /// Keeps more of a file's moments, while there is room. A stream would be waited for.
    #[cold]
    fn read_ahead(&mut self) {
        if self.can_reopen && self.stop.is_none() {
            match self.source.steps(BATCH.min(ROOM - self.kept.len()), &mut self.kept) {
                Ok(ended) => self.stop = ended.then_some(Step::End),
                Err(fault) => self.defer(fault),
            }
        }
    }

    /// The next step of a search.
    #[inline]
    pub fn look(&mut self) -> Result<Step, CaptureError> {
        if self.at == self.kept.len() {
            self.read_ahead();
        }
        let Some(&moment) = self.kept.get(self.at) else { return self.look_further() };
        self.at += 1;
        Ok(Step::Moment(moment))
    }

    fn look_further(&mut self) -> Result<Step, CaptureError> {
        match self.stop {
            Some(Step::End) => return self.fault.take().map_or(Ok(Step::End), Err),
            Some(pause) if !std::mem::replace(&mut self.stopped, true) => return Ok(pause),
            _ => {}
        }
        if self.is_full() {
            self.kept.drain(..ROOM / 2);
            self.at = self.kept.len();
            self.dropped_until = self.kept.front().map(|moment| moment.time);
        }
        let step = self.source.step()?;
        match step {
            Step::Moment(_) if self.kept.len() == ROOM => self.overrun = true,
            Step::Moment(moment) => {
                self.kept.push_back(moment);
                self.at += 1;
                (self.stop, self.stopped) = (self.is_full().then_some(Step::Pause), false);
            }
            _ => (self.stop, self.stopped) = (Some(step), true),
        }
        Ok(step)
    }

    /// Leaves a fault for whoever reads that far.
    pub fn defer(&mut self, fault: CaptureError) {
        (self.stop, self.fault) = (Some(Step::End), Some(fault));
    }

    /// The next moment from the start, for the last time.
    #[inline]
    pub fn play(&mut self) -> Result<Option<Moment>, CaptureError> {
        if self.kept.is_empty() {
            self.read_ahead();
        }
        if let Some(moment) = self.kept.pop_front() {
            return Ok(Some(moment));
        }
        if let Some(Step::End) = self.stop {
            return self.fault.take().map_or(Ok(None), Err);
        }
        loop {
            match self.source.step()? {
                Step::Moment(moment) => return Ok(Some(moment)),
                Step::Pause => {}
                Step::End => return Ok(None),
            }
        }
    }
}
