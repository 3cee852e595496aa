//! A block of value changes. From its start it holds its first time, two more numbers, a frame of
//! all values at that time, and each signal's changes. From its end it holds a table of times, and
//! an index of where each signal's changes are.

use std::ops::Range;

use super::block::Block;
use super::bytes::{Packing, signed_varint, varint};
use crate::Level;
use crate::source::{Levels, Wire, level};
use crate::{CaptureError, limit};

/// The kinds of block, of which the last writes its index another way.
pub const KINDS: [u8; 3] = [1, 5, 8];

pub struct Changes {
    /// The steps from each time to the next, and how many bytes of them have been read.
    steps: Vec<u8>,
    at: usize,
    /// How many times have been given, and the last.
    count: u64,
    ticks: u64,
    signals: Vec<Signal>,
}

/// The changes of one watched signal. Each starts with how far on in the table its time is.
struct Signal {
    bytes: Vec<u8>,
    at: usize,
    /// The place in the table of the last change.
    last: u64,
    width: usize,
    /// Each slot that shows one of its bits, with the bit's place from the left.
    taps: Vec<(usize, usize)>,
}

/// Where the packed frame is, and its size unpacked.
fn frame(block: &Block) -> Result<(Range<u64>, u64), CaptureError> {
    let mut at = 24;
    let (size, length, _signals) =
        (block.varint(&mut at)?, block.varint(&mut at)?, block.varint(&mut at)?);
    Ok((at..at.saturating_add(length), size))
}

/// The levels before any change.
pub fn initial(block: &Block, widths: &[u32], wires: &[Wire]) -> Result<Levels, CaptureError> {
    let (range, size) = frame(block)?;
    let values = block.unpack(Packing::ZlibIfShorter, &block.bytes(range)?, size)?;
    let mut levels = Levels::default();
    for (slot, wire) in wires.iter().enumerate() {
        let end: usize = widths[..=wire.signal as usize].iter().map(|&it| it as usize).sum();
        let value = values.get(end - 1 - usize::from(wire.bit));
        levels.set(1 << slot, value.and_then(|&value| level(value)).unwrap_or(Level::Unknown));
    }
    Ok(levels)
}

impl Changes {
    pub fn read(block: &Block, widths: &[u32], wires: &[Wire]) -> Result<Self, CaptureError> {
        let before = |end: u64, length| block.need(end.checked_sub(length));
        let tail = before(block.length, 24)?;
        let (mut held, table) = (block.number(tail)?, before(tail, block.number(tail + 8)?)?);
        let steps = block.unpack(Packing::ZlibIfShorter, &block.bytes(table..tail)?, held)?;
        let index_end = before(table, 8)?;
        let index = before(index_end, block.number(index_end)?)?;

        let mut origin = frame(block)?.0.end;
        let _signals = block.varint(&mut origin)?;
        let packing = match block.bytes(origin..origin + 1)?[..] {
            [b'4'] => Packing::Lz4,
            [b'F'] => Packing::FastLz,
            _ => Packing::Zlib,
        };
        let entries = entries(&block.bytes(index..index_end)?, block.kind, widths.len());
        let entries = block.need(entries)?;

        let mut signals = Vec::new();
        for (number, &width) in widths.iter().enumerate() {
            let width = width as usize;
            let taps = wires.iter().enumerate().filter(|(_, wire)| wire.signal as usize == number);
            let taps: Vec<_> =
                taps.map(|(slot, it)| (slot, width - 1 - usize::from(it.bit))).collect();
            let Some(range) = extent(&entries, number).filter(|_| !taps.is_empty()) else {
                continue;
            };
            let mut at = origin.saturating_add(range.start);
            let size = block.varint(&mut at)?;
            let mut bytes = block.bytes(at..origin.saturating_add(range.end).min(index))?;
            held = held.saturating_add(size.max(bytes.len() as u64));
            limit::BLOCK.check(held, || block.place())?;
            if size > 0 {
                bytes = block.unpack(packing, &bytes, size)?;
            }
            signals.push(Signal { bytes, at: 0, last: 0, width, taps });
        }
        Ok(Self { steps, at: 0, count: 0, ticks: 0, signals })
    }

    /// Moves on to the next time in the table, if there is one.
    pub fn next_time(&mut self, block: &Block) -> Result<Option<u64>, CaptureError> {
        let mut rest = &self.steps[self.at..];
        if rest.is_empty() {
            let is_used_up = self.signals.iter().all(|signal| signal.at == signal.bytes.len());
            return block.need(is_used_up.then_some(None));
        }
        self.ticks = block.need(varint(&mut rest).and_then(|step| self.ticks.checked_add(step)))?;
        (self.at, self.count) = (self.steps.len() - rest.len(), self.count + 1);
        Ok(Some(self.ticks))
    }

    /// Makes the changes of that time.
    pub fn apply(&mut self, levels: &mut Levels) -> Option<()> {
        self.signals.iter_mut().try_for_each(|signal| signal.apply(self.count - 1, levels))
    }
}

impl Signal {
    /// The lowest bit of a change says that it has more than 0s and 1s. A single bit's value is
    /// next, and a vector's follows in bytes of its own.
    fn apply(&mut self, now: u64, levels: &mut Levels) -> Option<()> {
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
            for &(slot, place) in &self.taps {
                let character = match (self.width, code & 1 == 0) {
                    (1, true) => b'0' | (code >> 1 & 1) as u8,
                    (1, false) => b"xzhuwl-?"[(code >> 1 & 7) as usize],
                    (_, true) => b'0' | value[place / 8] >> (7 - place % 8) & 1,
                    (_, false) => value[place],
                };
                levels.set(1 << slot, level(character).unwrap_or(Level::Unknown));
            }
            (self.at, self.last) = (self.bytes.len() - rest.len(), now);
        }
        Some(())
    }
}

#[derive(Clone, Copy)]
enum Entry {
    Unchanged,
    At(u64),
    /// It changes just as that signal does.
    Like(usize),
}

fn entries(mut index: &[u8], kind: u8, signals: usize) -> Option<Vec<Entry>> {
    let (mut entries, mut offset, mut like) = (Vec::new(), 0_u64, 0);
    while let Some(&first) = index.first() {
        // Above zero a step to the next offset, below it a signal, and at zero the last again.
        let step = match (first, kind == KINDS[2]) {
            (_, true) if first & 1 == 1 => signed_varint(&mut index)? >> 1,
            (_, false) if first & 1 == 1 => (varint(&mut index)? >> 1) as i64,
            (0, false) => {
                varint(&mut index).and_then(|_| 0_i64.checked_sub_unsigned(varint(&mut index)?))?
            }
            _ => {
                let unchanged = usize::try_from(varint(&mut index)? >> 1).ok()?;
                entries
                    .resize(entries.len().saturating_add(unchanged).min(signals), Entry::Unchanged);
                continue;
            }
        };
        match step {
            1.. => offset = offset.checked_add_signed(step)?,
            0 => {}
            _ => like = usize::try_from(!step).ok()?,
        }
        entries.push(if step > 0 { Entry::At(offset) } else { Entry::Like(like) });
        if entries.len() > signals {
            return None;
        }
    }
    Some(entries)
}

/// Where a signal's changes are, if it has any. They reach to the next signal's.
fn extent(entries: &[Entry], signal: usize) -> Option<Range<u64>> {
    let signal = if let Entry::Like(other) = entries.get(signal)? { *other } else { signal };
    let offset = |entry: &Entry| if let Entry::At(offset) = entry { Some(*offset) } else { None };
    let (first, later) = entries.get(signal..)?.split_first()?;
    Some(offset(first)?..later.iter().find_map(offset).unwrap_or(u64::MAX))
}
