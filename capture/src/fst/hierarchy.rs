//! The blocks that name an FST file's signals and give their widths.

use super::block::Block;
use super::bytes::{Packing, text, varint};
use crate::declarations::Declarations;
use crate::error::printable;
use crate::source::Channel;
use crate::{CaptureError, limit};

pub const GEOMETRY: u8 = 3;
/// The hierarchy, by how it is packed.
pub const IN_GZIP: u8 = 4;
pub const IN_LZ4: u8 = 6;
pub const IN_LZ4_TWICE: u8 = 7;

const ATTRIBUTE: u8 = 252;
const ATTRIBUTE_END: u8 = 253;
const SCOPE: u8 = 254;
const SCOPE_END: u8 = 255;
/// Events, integers, parameters, reals, times, ports with strengths, arrays and strings.
const NOT_LOGIC: [u8; 11] = [0, 1, 2, 3, 4, 8, 18, 19, 20, 21, 29];

/// How many bytes each signal's value has.
pub fn widths(block: &Block) -> Result<Vec<u32>, CaptureError> {
    let (size, signals) = (block.number(0)?, block.number(8)?);
    limit::SIGNALS.check(signals, || block.place())?;
    let bytes = block.unpack(Packing::ZlibIfShorter, &block.bytes(16..block.length)?, size)?;
    let mut bytes = &bytes[..];
    let widths = (0..signals).map(|_| match varint(&mut bytes)?.try_into().ok()? {
        // A real, and a string.
        0 => Some(8),
        u32::MAX => Some(0),
        width => Some(width),
    });
    block.need(widths.collect())
}

pub fn channels(block: &Block, widths: &[u32]) -> Result<Vec<Channel>, CaptureError> {
    let (size, mut at) = (block.number(0)?, 8);
    let between = (block.kind == IN_LZ4_TWICE).then(|| block.varint(&mut at)).transpose()?;
    let mut bytes = block.bytes(at..block.length)?;
    for size in between.into_iter().chain([size]) {
        let packing = if block.kind == IN_GZIP { Packing::Gzip } else { Packing::Lz4 };
        bytes = block.unpack(packing, &bytes, size)?;
    }

    let (mut bytes, mut declared, mut signals) = (&bytes[..], Declarations::default(), 0);
    while !bytes.is_empty() {
        match block.need(entry(&mut bytes))? {
            Entry::Scope(name) => declared.enter(&printable(name), || block.place())?,
            Entry::ScopeEnd => declared.leave(),
            Entry::Variable { kind, name, alias } => {
                signals += u64::from(alias == 0);
                let signal = if alias == 0 { signals } else { alias } - 1;
                let width = usize::try_from(signal).ok().and_then(|signal| widths.get(signal));
                let width = *block.need(width)?;
                if !NOT_LOGIC.contains(&kind) {
                    declared.variable(&printable(name), width, signal as u32, || block.place())?;
                }
            }
            Entry::Other => {}
        }
    }
    Ok(declared.channels)
}

enum Entry<'a> {
    Scope(&'a [u8]),
    ScopeEnd,
    /// One that is no alias has the next signal. They count from 1.
    Variable {
        kind: u8,
        name: &'a [u8],
        alias: u64,
    },
    Other,
}

fn entry<'a>(bytes: &mut &'a [u8]) -> Option<Entry<'a>> {
    Some(match *bytes.split_off_first()? {
        SCOPE => {
            let (_kind, name, _component) = (bytes.split_off_first()?, text(bytes)?, text(bytes)?);
            Entry::Scope(name)
        }
        SCOPE_END => Entry::ScopeEnd,
        ATTRIBUTE => {
            let (_kinds, _name, _value) = (bytes.split_off(..2)?, text(bytes)?, varint(bytes)?);
            Entry::Other
        }
        ATTRIBUTE_END => Entry::Other,
        kind => {
            let (_direction, name, _width) =
                (bytes.split_off_first()?, text(bytes)?, varint(bytes)?);
            Entry::Variable { kind, name, alias: varint(bytes)? }
        }
    })
}
