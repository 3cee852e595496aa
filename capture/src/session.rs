//! sigrok's `.sr` files: a zip archive of raw samples and their description.

use std::io::Read;

use super::archive::{self, Member, Series};
use super::error::printable;
use super::ini::Ini;
use super::input::Input;
use super::number::Rate;
use super::source::{Channel, Levels, Source, Step, Timeline, Wire};
use super::{CaptureError, Format, limit};

pub const MEMBER: &str = "metadata";
/// Bytes that are unpacked at a time: few enough to stay in the processor's cache.
const BLOCK: usize = 256 << 10;
/// Bytes that are compared at a time: near a change, and where the capture is idle.
const WORD: usize = size_of::<u128>();
const LEAP: usize = 1024;

pub struct Session<'a> {
    rate: Rate,
    /// Bytes in a sample, low byte first: 1 to 8.
    unit: usize,
    /// The bytes of as many whole samples as a word holds, and as a leap does.
    strides: [usize; 2],
    channels: Vec<Channel>,
    samples: Series<'a>,
    /// The last sample of the block before, this block's samples, and room for a leap.
    block: Vec<u8>,
    /// The next byte of the block to look at, and the end of its samples.
    at: usize,
    filled: usize,
    /// Samples in the blocks before this one.
    samples_gone: u64,
    /// For each byte of a sample, the slots that each of its values makes high.
    highs: Vec<[u64; 256]>,
    /// The bits that are watched, of as many samples as a word holds.
    mask: u128,
    timeline: Timeline,
}

impl<'a> Session<'a> {
    pub fn open(
        input: &Input<'a>,
        metadata: &Member,
        members: &[Member],
    ) -> Result<Self, CaptureError> {
        let metadata = Ini::read(metadata, input)?;
        let stem = metadata.get("capturefile").map(|stem| printable(stem.as_bytes()));
        let stem = stem.ok_or_else(|| metadata.malformed("there are no logic channels"))?;
        let rate = metadata.rate()?;
        let unit = metadata.get("unitsize").and_then(|unit| unit.parse().ok());
        let unit: usize = unit
            .filter(|&unit| unit > 0)
            .ok_or_else(|| metadata.malformed("there is no `unitsize` of 1 or more"))?;
        limit::SESSION_CHANNELS.check(unit.saturating_mul(8), || metadata.place.clone())?;

        // Some drivers list all of a device's probes, though a sample has room only for the first.
        let probes = metadata.probes()?.into_iter().filter(|it| (1..=unit * 8).contains(&it.0));
        let channels = probes
            .map(|(probe, name)| Channel::plain(&name, Wire { signal: 0, bit: probe as u8 - 1 }));

        let number = |member: &Member| match member.name.strip_prefix(&stem)? {
            "" => Some(1),
            suffix => suffix.strip_prefix('-')?.parse().ok(),
        };
        let chunks = archive::numbered(members, &format!("{stem}-"), 1, number)?;
        if let Some(chunk) = chunks.iter().find(|chunk| chunk.size % unit as u64 != 0) {
            return Err(chunk.place().truncated("within a sample"));
        }
        Ok(Self {
            rate,
            unit,
            strides: [WORD, LEAP].map(|bytes| bytes / unit * unit),
            channels: channels.collect(),
            samples: Series::new(input, chunks),
            block: vec![0; unit + BLOCK + LEAP + WORD],
            at: unit,
            filled: unit,
            samples_gone: 0,
            highs: Vec::new(),
            mask: 0,
            timeline: Timeline::default(),
        })
    }

    fn next_block(&mut self) -> Result<bool, CaptureError> {
        let unit = self.unit;
        self.samples_gone += (self.filled / unit - 1) as u64;
        self.block.copy_within(self.filled - unit..self.filled, 0);
        (self.at, self.filled) = (unit, unit);
        loop {
            let fresh =
                self.samples.read(&mut self.block[self.filled..unit + BLOCK / unit * unit])?;
            self.filled += fresh;
            if fresh == 0 || self.filled.is_multiple_of(unit) {
                return Ok(self.filled > unit);
            }
        }
    }

    #[inline]
    fn word(&self, at: usize) -> u128 {
        self.block[at..].first_chunk().map_or(0, |&bytes| u128::from_le_bytes(bytes))
    }

    /// The block's next byte that differs in a watched bit from the byte one sample earlier.
    #[inline]
    fn next_change(&self) -> Option<usize> {
        let (mut at, [stride, leap]) = (self.at, self.strides);
        let ahead = |at: usize| self.block[at..].first_chunk::<LEAP>();
        while at < self.filled {
            let end = self.filled.min(at + leap);
            while at < end {
                let differing = (self.word(at) ^ self.word(at - self.unit)) & self.mask;
                if differing != 0 {
                    at += differing.trailing_zeros() as usize / 8;
                    return (at < self.filled).then_some(at);
                }
                at += stride;
            }
            while at < self.filled && ahead(at) == ahead(at - self.unit) {
                at += leap;
            }
        }
        None
    }
}

impl Source for Session<'_> {
    fn format(&self) -> Format {
        Format::SigrokSession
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
        let sample = wires.iter().fold(0_u128, |mask, wire| mask | 1 << wire.bit);
        self.mask = (0..WORD / self.unit).fold(0, |mask, _| mask << (8 * self.unit) | sample);
        let high = |bits: u64| wires.iter().rfold(0, |high, wire| high << 1 | bits >> wire.bit & 1);
        let table = |byte: usize| std::array::from_fn(|value| high((value as u64) << (8 * byte)));
        self.highs = (0..self.unit).map(table).collect();
        Ok(())
    }

    #[inline(always)]
    fn step(&mut self) -> Result<Step, CaptureError> {
        let byte = loop {
            match self.next_change() {
                Some(byte) => break byte,
                None if !self.next_block()? => return Ok(Step::End),
                None if self.timeline.now().is_none() => break self.at,
                None => {}
            }
        };
        let place = byte / self.unit;
        self.at = (place + 1) * self.unit;
        let ps = self.rate.time_of(self.samples_gone + place as u64 - 1);
        self.timeline.advance(ps, || self.samples.place())?;
        let bytes = self.block[place * self.unit..].iter().zip(&self.highs);
        let high = bytes.fold(0, |high, (&byte, highs)| high | highs[usize::from(byte)]);
        self.timeline.levels = Levels { high, low: !high };
        Ok(self.timeline.end())
    }
}
