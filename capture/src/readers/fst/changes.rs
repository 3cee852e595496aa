//! An FST block of value changes.
//!
//! In order, it holds: its first time and two more numbers, a snapshot of all values at that time,
//! the changes of each signal, an index of where each signal's changes are, and a table of times.
//! The index and the table are each followed by their length, so they are found from the end.

use std::ops::Range;

use super::block::FstBlock;
use super::encoding::{Compression, signed_varint, varint};
use crate::channels::WireId;
use crate::error::CaptureError;
use crate::limit;
use crate::moment::SlotLevels;
use crate::sample::Level;

/// The kinds of block that hold changes. The last kind encodes its index differently.
pub const KINDS: [u8; 3] = [1, 5, 8];

/// The table of times of one block, and the changes of the watched signals, unpacked.
pub struct ChangeBlock {
    /// The steps from each time to the next, and how many bytes of them have been read.
    steps: Vec<u8>,
    at: usize,
    /// How many times have been given out, and the last of them.
    count: u64,
    ticks: u64,
    signals: Vec<SignalChanges>,
}

/// The changes of one watched signal. Each change starts with how many entries of the table of
/// times it comes after the change before.
struct SignalChanges {
    bytes: Vec<u8>,
    at: usize,
    /// The entry of the table of times at which the last change was made.
    last: u64,
    width: usize,
    /// Each slot that watches one of the signal's bits, and that bit's place from the left.
    watched_bits: Vec<(usize, usize)>,
}

/// Where the packed snapshot is, and its size when it is unpacked.
fn snapshot(block: &FstBlock) -> Result<(Range<u64>, u64), CaptureError> {
    let mut at = 24;
    let size = block.varint(&mut at)?;
    let length = block.varint(&mut at)?;
    let _signals = block.varint(&mut at)?;
    Ok((at..at.saturating_add(length), size))
}

/// The levels of the watched wires before the block's first change.
pub fn initial_levels(
    block: &FstBlock,
    widths: &[u32],
    wires: &[WireId],
) -> Result<SlotLevels, CaptureError> {
    let (range, size) = snapshot(block)?;
    let values = block.unpack(Compression::ZlibIfShorter, &block.bytes(range)?, size)?;
    let mut levels = SlotLevels::default();
    for (slot, wire) in wires.iter().enumerate() {
        let end: usize = widths[..=wire.signal as usize].iter().map(|&it| it as usize).sum();
        let value = values.get(end - 1 - usize::from(wire.bit));
        levels.set(
            1 << slot,
            value.and_then(|&value| Level::from_character(value)).unwrap_or(Level::Unknown),
        );
    }
    Ok(levels)
}

impl ChangeBlock {
    pub fn read(block: &FstBlock, widths: &[u32], wires: &[WireId]) -> Result<Self, CaptureError> {
        let before = |end: u64, length| block.or_damaged(end.checked_sub(length));
        let tail = before(block.length, 24)?;
        let mut unpacked_size = block.number(tail)?;
        let table = before(tail, block.number(tail + 8)?)?;
        let steps =
            block.unpack(Compression::ZlibIfShorter, &block.bytes(table..tail)?, unpacked_size)?;
        let index_end = before(table, 8)?;
        let index = before(index_end, block.number(index_end)?)?;

        let mut origin = snapshot(block)?.0.end;
        let _signals = block.varint(&mut origin)?;
        let compression = match block.bytes(origin..origin + 1)?[..] {
            [b'4'] => Compression::Lz4,
            [b'F'] => Compression::FastLz,
            _ => Compression::Zlib,
        };
        let entries = entries(&block.bytes(index..index_end)?, block.kind, widths.len());
        let entries = block.or_damaged(entries)?;

        let mut signals = Vec::new();
        for (number, &width) in widths.iter().enumerate() {
            let width = width as usize;
            let watched_bits =
                wires.iter().enumerate().filter(|(_, wire)| wire.signal as usize == number);
            let watched_bits: Vec<_> =
                watched_bits.map(|(slot, it)| (slot, width - 1 - usize::from(it.bit))).collect();
            let Some(range) = extent(&entries, number).filter(|_| !watched_bits.is_empty()) else {
                continue;
            };
            let mut at = origin.saturating_add(range.start);
            let size = block.varint(&mut at)?;
            let mut bytes = block.bytes(at..origin.saturating_add(range.end).min(index))?;
            unpacked_size = unpacked_size.saturating_add(size.max(bytes.len() as u64));
            limit::BLOCK.check(unpacked_size, || block.place())?;
            if size > 0 {
                bytes = block.unpack(compression, &bytes, size)?;
            }
            signals.push(SignalChanges { bytes, at: 0, last: 0, width, watched_bits });
        }
        Ok(Self { steps, at: 0, count: 0, ticks: 0, signals })
    }

    /// Moves on to the next time in the table, if there is one.
    pub fn next_time(&mut self, block: &FstBlock) -> Result<Option<u64>, CaptureError> {
        let mut rest = &self.steps[self.at..];
        if rest.is_empty() {
            let is_used_up = self.signals.iter().all(|signal| signal.at == signal.bytes.len());
            return block.or_damaged(is_used_up.then_some(None));
        }
        self.ticks =
            block.or_damaged(varint(&mut rest).and_then(|step| self.ticks.checked_add(step)))?;
        self.at = self.steps.len() - rest.len();
        self.count += 1;
        Ok(Some(self.ticks))
    }

    /// Applies the changes of the present time. Returns `None` if they are damaged.
    pub fn apply(&mut self, levels: &mut SlotLevels) -> Option<()> {
        self.signals.iter_mut().try_for_each(|signal| signal.apply(self.count - 1, levels))
    }
}

impl SignalChanges {
    /// Applies the changes that are due at entry `now` of the table of times.
    ///
    /// Each change starts with a number whose lowest bit is set if the value has anything but 0s
    /// and 1s. The value of a single bit is in that number too. A vector's value follows it.
    fn apply(&mut self, now: u64, levels: &mut SlotLevels) -> Option<()> {
        while self.at < self.bytes.len() {
            let mut rest = &self.bytes[self.at..];
            let code = varint(&mut rest)?;
            let (shift, length) = match (self.width, code & 1 == 0) {
                (1, true) => (2, 0),
                (1, false) => (4, 0),
                (width, true) => (1, width.div_ceil(8)),
                (width, false) => (1, width),
            };
            if code >> shift != now - self.last {
                break;
            }
            let value = rest.split_off(..length)?;
            for &(slot, place) in &self.watched_bits {
                let character = match (self.width, code & 1 == 0) {
                    (1, true) => b'0' | (code >> 1 & 1) as u8,
                    (1, false) => b"xzhuwl-?"[(code >> 1 & 7) as usize],
                    (_, true) => b'0' | value[place / 8] >> (7 - place % 8) & 1,
                    (_, false) => value[place],
                };
                levels.set(1 << slot, Level::from_character(character).unwrap_or(Level::Unknown));
            }
            self.at = self.bytes.len() - rest.len();
            self.last = now;
        }
        Some(())
    }
}

/// What the index says about the changes of one signal in this block.
#[derive(Clone, Copy)]
enum IndexEntry {
    Unchanged,
    /// Its changes start at this offset.
    At(u64),
    /// Its changes are the same as those of the signal with this number.
    SameAs(usize),
}

/// Decodes the index, which has an entry for each signal.
fn entries(mut index: &[u8], kind: u8, signals: usize) -> Option<Vec<IndexEntry>> {
    let mut entries = Vec::new();
    let mut offset = 0_u64;
    let mut like = 0;
    while let Some(&first) = index.first() {
        // A positive step is added to the offset. A negative step names a signal with the same
        // changes. A step of 0 names the same signal as the last negative step did.
        let step = match (first, kind == KINDS[2]) {
            (_, true) if first & 1 == 1 => signed_varint(&mut index)? >> 1,
            (_, false) if first & 1 == 1 => (varint(&mut index)? >> 1) as i64,
            (0, false) => {
                varint(&mut index).and_then(|_| 0_i64.checked_sub_unsigned(varint(&mut index)?))?
            }
            _ => {
                let unchanged = usize::try_from(varint(&mut index)? >> 1).ok()?;
                entries.resize(
                    entries.len().saturating_add(unchanged).min(signals),
                    IndexEntry::Unchanged,
                );
                continue;
            }
        };
        match step {
            1.. => offset = offset.checked_add_signed(step)?,
            0 => {}
            _ => like = usize::try_from(!step).ok()?,
        }
        entries.push(if step > 0 { IndexEntry::At(offset) } else { IndexEntry::SameAs(like) });
        if entries.len() > signals {
            return None;
        }
    }
    Some(entries)
}

/// Where a signal's changes are, if it has any. They end where the next signal's begin.
fn extent(entries: &[IndexEntry], signal: usize) -> Option<Range<u64>> {
    let signal = if let IndexEntry::SameAs(other) = entries.get(signal)? { *other } else { signal };
    let offset =
        |entry: &IndexEntry| if let IndexEntry::At(offset) = entry { Some(*offset) } else { None };
    let (first, later) = entries.get(signal..)?.split_first()?;
    Some(offset(first)?..later.iter().find_map(offset).unwrap_or(u64::MAX))
}
