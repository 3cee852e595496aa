//! sigrok's `.sr` files: a zip archive of raw samples and their description.

use std::io::Read;

use ht162x_spec::text::printable;

use super::format_reader::{FormatReader, Progress, fill_batch};
use super::session_settings::SessionSettings;
use super::timeline::Timeline;
use crate::channels::{ChannelList, WireId};
use crate::error::CaptureError;
use crate::format::Format;
use crate::input::Input;
use crate::input::archive::{self, MemberReader, ZipMember};
use crate::limit;
use crate::moment::{Moment, SlotLevels};
use crate::sample_rate::SampleRate;
use crate::time::Time;

/// The member by which a sigrok session is recognised.
pub const METADATA: &str = "metadata";
/// How many bytes are unpacked at a time: few enough to stay in the processor's cache.
const BLOCK: usize = 256 << 10;
/// How many bytes are compared at a time near a change.
const WORD: usize = size_of::<u128>();
/// How many bytes are compared at a time while the capture is idle.
const IDLE_RUN: usize = 1024;

/// Reads a sigrok session, in which each sample is a few bytes with a bit for each channel. Most
/// samples repeat the one before, so many are compared at once to find the next change.
pub struct SigrokReader<'a> {
    rate: SampleRate,
    /// The bytes in a sample, from 1 to 8. The low byte comes first.
    sample_size: usize,
    /// [`WORD`] and [`IDLE_RUN`], each rounded down to whole samples.
    strides: [usize; 2],
    channels: ChannelList,
    samples: MemberReader<'a>,
    /// The last sample of the block before, this block's samples, and padding for comparisons.
    block: Vec<u8>,
    /// The next byte of the block to look at, and the end of its samples.
    at: usize,
    filled: usize,
    /// How many samples the earlier blocks held.
    samples_gone: u64,
    /// For each byte of a sample and each value of that byte, the set of the slots that are high.
    highs: Vec<[u64; 256]>,
    /// The watched bits of a sample, repeated for as many samples as a word holds.
    mask: u128,
    timeline: Timeline,
}

impl<'a> SigrokReader<'a> {
    pub fn open(
        input: &Input<'a>,
        metadata: &ZipMember,
        members: &[ZipMember],
        given_rate: Option<SampleRate>,
    ) -> Result<Self, CaptureError> {
        let metadata = SessionSettings::read(metadata, input)?;
        let stem = metadata.get("capturefile").map(printable);
        let stem = stem.ok_or_else(|| metadata.malformed("there are no logic channels"))?;
        let rate = metadata.rate(given_rate)?;
        let sample_size = metadata.get("unitsize").and_then(|size| size.parse().ok());
        let sample_size: usize = sample_size
            .filter(|&size| size > 0)
            .ok_or_else(|| metadata.malformed("there is no `unitsize` of 1 or more"))?;
        limit::CHANNELS.check(sample_size.saturating_mul(8), || metadata.place.clone())?;

        // Some drivers list all of a device's probes, though a sample has room only for the first.
        let probes =
            metadata.probes()?.into_iter().filter(|it| (1..=sample_size * 8).contains(&it.0));
        let mut channels = ChannelList::default();
        probes.for_each(|(probe, name)| {
            channels.add(&name, WireId { signal: 0, bit: probe as u8 - 1 })
        });

        let number = |member: &ZipMember| match member.name.strip_prefix(&stem)? {
            "" => Some(1),
            suffix => suffix.strip_prefix('-')?.parse().ok(),
        };
        let chunks = archive::numbered(members, &format!("{stem}-"), 1, number)?;
        if let Some(chunk) = chunks.iter().find(|chunk| chunk.size % sample_size as u64 != 0) {
            return Err(chunk.place().truncated("within a sample"));
        }
        Ok(Self {
            rate,
            sample_size,
            strides: [WORD, IDLE_RUN].map(|bytes| bytes / sample_size * sample_size),
            channels,
            samples: MemberReader::new(input, chunks),
            block: vec![0; sample_size + BLOCK + IDLE_RUN + WORD],
            at: sample_size,
            filled: sample_size,
            samples_gone: 0,
            highs: Vec::new(),
            mask: 0,
            timeline: Timeline::default(),
        })
    }

    /// Unpacks the next block of samples. Returns false at the end.
    fn next_block(&mut self) -> Result<bool, CaptureError> {
        let sample_size = self.sample_size;
        self.samples_gone += (self.filled / sample_size - 1) as u64;
        self.block.copy_within(self.filled - sample_size..self.filled, 0);
        self.at = sample_size;
        self.filled = sample_size;
        loop {
            let fresh = self.samples.read(
                &mut self.block[self.filled..sample_size + BLOCK / sample_size * sample_size],
            )?;
            self.filled += fresh;
            if fresh == 0 || self.filled.is_multiple_of(sample_size) {
                return Ok(self.filled > sample_size);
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
        let [stride, idle_stride] = self.strides;
        let mut at = self.at;
        let ahead = |at: usize| self.block[at..].first_chunk::<IDLE_RUN>();
        while at < self.filled {
            let end = self.filled.min(at + idle_stride);
            while at < end {
                let differing = (self.word(at) ^ self.word(at - self.sample_size)) & self.mask;
                if differing != 0 {
                    at += differing.trailing_zeros() as usize / 8;
                    return (at < self.filled).then_some(at);
                }
                at += stride;
            }
            while at < self.filled && ahead(at) == ahead(at - self.sample_size) {
                at += idle_stride;
            }
        }
        None
    }

    #[inline(always)]
    fn next_moment(&mut self) -> Result<Option<Moment>, CaptureError> {
        let byte = loop {
            match self.next_change() {
                Some(byte) => break byte,
                None if !self.next_block()? => return Ok(None),
                None if self.timeline.now().is_none() => break self.at,
                None => {}
            }
        };
        let index = byte / self.sample_size;
        self.at = (index + 1) * self.sample_size;
        let ps = self.rate.time_of(self.samples_gone + index as u64 - 1);
        self.timeline.advance(ps, || self.samples.place())?;
        let bytes = self.block[index * self.sample_size..].iter().zip(&self.highs);
        let high = bytes.fold(0, |high, (&byte, highs)| high | highs[usize::from(byte)]);
        self.timeline.levels = SlotLevels { high, low: !high };
        Ok(self.timeline.complete())
    }
}

impl FormatReader for SigrokReader<'_> {
    fn format(&self) -> Format {
        Format::SigrokSession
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
        let sample = wires.iter().fold(0_u128, |mask, wire| mask | 1 << wire.bit);
        self.mask =
            (0..WORD / self.sample_size).fold(0, |mask, _| mask << (8 * self.sample_size) | sample);
        let high = |bits: u64| wires.iter().rfold(0, |high, wire| high << 1 | bits >> wire.bit & 1);
        let table = |byte: usize| std::array::from_fn(|value| high((value as u64) << (8 * byte)));
        self.highs = (0..self.sample_size).map(table).collect();
        Ok(())
    }

    fn read_batch(&mut self, moments: &mut Vec<Moment>) -> Result<Progress, CaptureError> {
        fill_batch(moments, || self.next_moment())
    }
}
