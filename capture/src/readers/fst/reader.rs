//! Walks through the blocks of an FST file.

use std::io::Read;

use super::block::FstBlock;
use super::changes::{self, ChangeBlock};
use super::hierarchy::{self, GEOMETRY, IN_GZIP, IN_LZ4, IN_LZ4_TWICE};
use crate::channels::{ChannelList, WireId};
use crate::error::{CaptureError, Place};
use crate::format::Format;
use crate::input::{Gunzip, Input};
use crate::limit;
use crate::moment::Moment;
use crate::readers::format_reader::{FormatReader, Progress, fill_batch};
use crate::readers::timeline::Timeline;
use crate::sample_rate::SampleRate;
use crate::time::Time;

/// The kind of block that holds a whole FST file, compressed with gzip.
const WRAPPER: u8 = 254;
/// The position of the timescale in the first block. The timescale is a power of ten seconds.
const TIMESCALE: u64 = 64;

/// Reads an FST file one block of changes at a time.
pub struct FstReader<'a> {
    /// The timescale, in femtoseconds.
    tick_fs: i128,
    channels: ChannelList,
    /// The width of each signal.
    widths: Vec<u32>,
    watched: Vec<WireId>,
    /// The block that is being read, and its changes if it holds any.
    block: FstBlock<'a>,
    changes: Option<ChangeBlock>,
    timeline: Timeline,
}

impl<'a> FstReader<'a> {
    pub fn open(input: &Input<'a>) -> Result<Self, CaptureError> {
        let first = |input: &Input<'a>| FstBlock::at(input, 0)?.ok_or(CaptureError::Empty);
        let mut header = first(input)?;
        if header.kind == WRAPPER {
            let size = header.number(0)?;
            limit::UNPACKED.check(size, || header.place())?;
            // Asking for one byte more than the size makes the decoder check the CRC.
            header = first(&input.unpacked(Gunzip::new(header.reader(8)).take(size + 1)))?;
        }
        let power = i32::from(header.bytes(TIMESCALE..TIMESCALE + 1)?[0] as i8) + 15;
        let power = u32::try_from(power).ok().filter(|&power| power <= 17 && header.kind == 0);
        let tick_fs = 10_i128.pow(header.or_damaged(power)?);

        let mut geometry = None;
        let mut names = None;
        let mut next = header.next()?;
        while let Some(block) = next {
            next = block.next()?;
            match block.kind {
                GEOMETRY => geometry = Some(block),
                IN_GZIP | IN_LZ4 | IN_LZ4_TWICE => names = Some(block),
                // These hold changes, the times at which dumping was off, and padding.
                1 | 5 | 8 | 2 | u8::MAX => {}
                _ => block.or_damaged(None)?,
            }
        }
        let Some((geometry, names)) = geometry.zip(names) else {
            let within = "before its names, which a simulator writes as it ends";
            return Err(Place::Byte(input.length()?).truncated(within));
        };
        let widths = hierarchy::widths(&geometry)?;
        Ok(Self {
            tick_fs,
            channels: hierarchy::channels(&names, &widths)?,
            widths,
            watched: Vec::new(),
            block: header,
            changes: None,
            timeline: Timeline::default(),
        })
    }

    fn picoseconds(&self, ticks: u64) -> i128 {
        i128::from(ticks) * self.tick_fs / 1000
    }

    fn next_moment(&mut self) -> Result<Option<Moment>, CaptureError> {
        loop {
            let ticks = self.changes.as_mut().map(|changes| changes.next_time(&self.block));
            if let Some(ticks) = ticks.transpose()?.flatten() {
                let moment =
                    self.timeline.advance(self.picoseconds(ticks), || self.block.place())?;
                let applied =
                    self.changes.as_mut().and_then(|it| it.apply(&mut self.timeline.levels));
                self.block.or_damaged(applied)?;
                match moment {
                    Some(moment) => return Ok(Some(moment)),
                    None => continue,
                }
            }
            self.changes = None;
            let Some(block) = self.block.next()? else { return Ok(self.timeline.complete()) };
            if changes::KINDS.contains(&block.kind) {
                if self.timeline.now().is_none() {
                    self.timeline.advance(self.picoseconds(block.number(0)?), || block.place())?;
                    self.timeline.levels =
                        changes::initial_levels(&block, &self.widths, &self.watched)?;
                }
                self.changes = Some(ChangeBlock::read(&block, &self.widths, &self.watched)?);
            }
            self.block = block;
        }
    }
}

impl FormatReader for FstReader<'_> {
    fn format(&self) -> Format {
        Format::Fst
    }

    fn stated_rate(&self) -> Option<SampleRate> {
        None
    }

    fn latest_time(&self) -> Option<Time> {
        self.timeline.now()
    }

    fn take_channels(&mut self) -> ChannelList {
        std::mem::take(&mut self.channels)
    }

    fn watch(&mut self, wires: &[WireId]) -> Result<(), CaptureError> {
        self.watched = wires.to_vec();
        Ok(())
    }

    fn read_batch(&mut self, moments: &mut Vec<Moment>) -> Result<Progress, CaptureError> {
        fill_batch(moments, || self.next_moment())
    }
}
