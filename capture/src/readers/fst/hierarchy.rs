//! The blocks that name an FST file's signals and give their widths.

use super::block::FstBlock;
use super::encoding::{Compression, text, varint};
use crate::channels::ChannelList;
use crate::error::{CaptureError, printable_bytes};
use crate::limit;
use crate::readers::declarations::Declarations;

/// The kind of block that gives the signals' widths.
pub const GEOMETRY: u8 = 3;
/// The kinds of block that give the scopes and names. They differ only in their compression.
pub const IN_GZIP: u8 = 4;
pub const IN_LZ4: u8 = 6;
pub const IN_LZ4_TWICE: u8 = 7;

// The first byte of an entry in the hierarchy. Any other value is the kind of a variable.
const ATTRIBUTE: u8 = 252;
const ATTRIBUTE_END: u8 = 253;
const SCOPE: u8 = 254;
const SCOPE_END: u8 = 255;
/// The kinds of variable that cannot be pins: events, integers, parameters, reals, times, ports
/// with strengths, arrays and strings.
const NOT_LOGIC: [u8; 11] = [0, 1, 2, 3, 4, 8, 18, 19, 20, 21, 29];

/// The width of each signal, which is also how many bytes its value takes in a snapshot.
pub fn widths(block: &FstBlock) -> Result<Vec<u32>, CaptureError> {
    let size = block.number(0)?;
    let signals = block.number(8)?;
    limit::SIGNALS.check(signals, || block.place())?;
    let bytes = block.unpack(Compression::ZlibIfShorter, &block.bytes(16..block.length)?, size)?;
    let mut bytes = &bytes[..];
    let widths = (0..signals).map(|_| match varint(&mut bytes)?.try_into().ok()? {
        // A width of 0 marks a real, and the largest width marks a string.
        0 => Some(8),
        u32::MAX => Some(0),
        width => Some(width),
    });
    block.or_damaged(widths.collect())
}

/// The channels that a hierarchy block declares.
pub fn channels(block: &FstBlock, widths: &[u32]) -> Result<ChannelList, CaptureError> {
    let size = block.number(0)?;
    let mut at = 8;
    let between = (block.kind == IN_LZ4_TWICE).then(|| block.varint(&mut at)).transpose()?;
    let mut bytes = block.bytes(at..block.length)?;
    for size in between.into_iter().chain([size]) {
        let compression = if block.kind == IN_GZIP { Compression::Gzip } else { Compression::Lz4 };
        bytes = block.unpack(compression, &bytes, size)?;
    }

    let mut bytes = &bytes[..];
    let mut declared = Declarations::default();
    let mut signals = 0;
    while !bytes.is_empty() {
        match block.or_damaged(entry(&mut bytes))? {
            HierarchyEntry::Scope(name) => {
                declared.enter_scope(&printable_bytes(name), || block.place())?
            }
            HierarchyEntry::ScopeEnd => declared.leave_scope(),
            HierarchyEntry::Variable { kind, name, alias } => {
                signals += u64::from(alias == 0);
                let signal = if alias == 0 { signals } else { alias } - 1;
                let width = usize::try_from(signal).ok().and_then(|signal| widths.get(signal));
                let width = *block.or_damaged(width)?;
                if !NOT_LOGIC.contains(&kind) {
                    declared.add_variable(&printable_bytes(name), width, signal as u32, || {
                        block.place()
                    })?;
                }
            }
            HierarchyEntry::Other => {}
        }
    }
    Ok(declared.channels)
}

/// One declaration in the hierarchy.
enum HierarchyEntry<'a> {
    Scope(&'a [u8]),
    ScopeEnd,
    /// If `alias` is 0, the variable is the next new signal. Otherwise it is another name for
    /// signal number `alias`, counted from 1.
    Variable {
        kind: u8,
        name: &'a [u8],
        alias: u64,
    },
    Other,
}

fn entry<'a>(bytes: &mut &'a [u8]) -> Option<HierarchyEntry<'a>> {
    Some(match *bytes.split_off_first()? {
        SCOPE => {
            let (_kind, name, _component) = (bytes.split_off_first()?, text(bytes)?, text(bytes)?);
            HierarchyEntry::Scope(name)
        }
        SCOPE_END => HierarchyEntry::ScopeEnd,
        ATTRIBUTE => {
            let (_kinds, _name, _value) = (bytes.split_off(..2)?, text(bytes)?, varint(bytes)?);
            HierarchyEntry::Other
        }
        ATTRIBUTE_END => HierarchyEntry::Other,
        kind => {
            let (_direction, name, _width) =
                (bytes.split_off_first()?, text(bytes)?, varint(bytes)?);
            HierarchyEntry::Variable { kind, name, alias: varint(bytes)? }
        }
    })
}
