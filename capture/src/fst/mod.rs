//! GTKWave's FST files, as Icarus, Verilator, GHDL and NVC write them.
//!
//! The fst-reader crate panics on damage, takes memory by the sizes that a file states, and pushes
//! its changes to a callback. None of that suits an iterator over anyone's file.

mod block;
mod bytes;
mod changes;
mod hierarchy;

use std::io::Read;

use block::Block;
use changes::Changes;
use hierarchy::{GEOMETRY, IN_GZIP, IN_LZ4, IN_LZ4_TWICE};

use super::gzip::Gunzip;
use super::input::Input;
use super::number::Rate;
use super::source::{Channel, Source, Step, Timeline, Wire};
use super::{CaptureError, Format, Place, limit};

/// The kind of block that holds a whole file, in gzip.
pub const WRAPPER: u8 = 254;
/// Where in the first block the timescale is, as a power of ten seconds.
const TIMESCALE: u64 = 64;

pub struct Fst<'a> {
    /// A tick, in femtoseconds.
    tick: i128,
    channels: Vec<Channel>,
    widths: Vec<u32>,
    watched: Vec<Wire>,
    block: Block<'a>,
    changes: Option<Changes>,
    timeline: Timeline,
}

impl<'a> Fst<'a> {
    pub fn open(input: &Input<'a>) -> Result<Self, CaptureError> {
        let first = |input: &Input<'a>| Block::at(input, 0)?.ok_or(CaptureError::Empty);
        let mut header = first(input)?;
        if header.kind == WRAPPER {
            let size = header.number(0)?;
            limit::UNPACKED.check(size, || header.place())?;
            // A byte more is asked for, so that the CRC is reached.
            header = first(&Input::stream(Gunzip::new(header.reader(8)).take(size + 1)))?;
        }
        let power = i32::from(header.bytes(TIMESCALE..TIMESCALE + 1)?[0] as i8) + 15;
        let power = u32::try_from(power).ok().filter(|&power| power <= 17 && header.kind == 0);
        let tick = 10_i128.pow(header.need(power)?);

        let (mut geometry, mut names, mut next) = (None, None, header.next()?);
        while let Some(block) = next {
            next = block.next()?;
            match block.kind {
                GEOMETRY => geometry = Some(block),
                IN_GZIP | IN_LZ4 | IN_LZ4_TWICE => names = Some(block),
                // Changes, times at which dumping was off, and padding.
                1 | 5 | 8 | 2 | u8::MAX => {}
                _ => block.need(None)?,
            }
        }
        let Some((geometry, names)) = geometry.zip(names) else {
            let within = "before its names, which a simulator writes as it ends";
            return Err(Place::Byte(input.length()?).truncated(within));
        };
        let widths = hierarchy::widths(&geometry)?;
        Ok(Self {
            tick,
            channels: hierarchy::channels(&names, &widths)?,
            widths,
            watched: Vec::new(),
            block: header,
            changes: None,
            timeline: Timeline::default(),
        })
    }

    fn picoseconds(&self, ticks: u64) -> i128 {
        i128::from(ticks) * self.tick / 1000
    }
}

impl Source for Fst<'_> {
    fn format(&self) -> Format {
        Format::Fst
    }

    fn rate(&self) -> Option<Rate> {
        None
    }

    fn now(&self) -> Option<crate::Time> {
        self.timeline.now()
    }

    fn take_channels(&mut self) -> Vec<Channel> {
        std::mem::take(&mut self.channels)
    }

    fn watch(&mut self, wires: &[Wire]) -> Result<(), CaptureError> {
        self.watched = wires.to_vec();
        Ok(())
    }

    fn step(&mut self) -> Result<Step, CaptureError> {
        loop {
            let ticks = self.changes.as_mut().map(|changes| changes.next_time(&self.block));
            if let Some(ticks) = ticks.transpose()?.flatten() {
                let moment =
                    self.timeline.advance(self.picoseconds(ticks), || self.block.place())?;
                let applied =
                    self.changes.as_mut().and_then(|it| it.apply(&mut self.timeline.levels));
                self.block.need(applied)?;
                match moment {
                    Some(moment) => return Ok(Step::Moment(moment)),
                    None => continue,
                }
            }
            self.changes = None;
            let Some(block) = self.block.next()? else { return Ok(self.timeline.end()) };
            if changes::KINDS.contains(&block.kind) {
                if self.timeline.now().is_none() {
                    self.timeline.advance(self.picoseconds(block.number(0)?), || block.place())?;
                    self.timeline.levels = changes::initial(&block, &self.widths, &self.watched)?;
                }
                self.changes = Some(Changes::read(&block, &self.widths, &self.watched)?);
            }
            self.block = block;
        }
    }
}
