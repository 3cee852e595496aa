//! The numbers in an FST file, and its ways of packing. Nothing here trusts a stated size: what
//! does not add up gives `None`.

use std::io::Read;

use flate2::bufread::{GzDecoder, ZlibDecoder};

/// Seven bits a byte, the lowest first.
pub fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut number = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let byte = bytes.split_off_first()?;
        number |= u64::from(byte & 0x7f) << shift;
        if byte & 0x80 == 0 {
            return Some(number);
        }
    }
    None
}

/// The same, where the last bit is the sign.
pub fn signed_varint(bytes: &mut &[u8]) -> Option<i64> {
    let before = bytes.len();
    let number = varint(bytes)? as i64;
    let spare = 64_usize.saturating_sub(7 * (before - bytes.len()));
    Some(number << spare >> spare)
}

/// Text up to a zero.
pub fn text<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let text = bytes.split_off(..memchr::memchr(0, bytes)?);
    bytes.split_off_first().and(text)
}

#[derive(Clone, Copy)]
pub enum Packing {
    /// Or none at all, where that is no longer.
    ZlibIfShorter,
    Zlib,
    Gzip,
    Lz4,
    FastLz,
}

impl Packing {
    pub fn unpack(self, packed: &[u8], size: u64) -> Option<Vec<u8>> {
        let inflate = |decoder: &mut dyn Read| {
            let mut bytes = Vec::new();
            decoder.take(size + 1).read_to_end(&mut bytes).ok().map(|_| bytes)
        };
        let bytes = match self {
            Self::ZlibIfShorter if size == packed.len() as u64 => packed.to_vec(),
            Self::ZlibIfShorter | Self::Zlib => inflate(&mut ZlibDecoder::new(packed))?,
            Self::Gzip => inflate(&mut GzDecoder::new(packed))?,
            // LZ4 wants its room first, and no byte of it stands for more than 255.
            Self::Lz4 if size / 255 > packed.len() as u64 => return None,
            Self::Lz4 => lz4_flex::block::decompress(packed, size as usize).ok()?,
            Self::FastLz => fast_lz(packed, size as usize)?,
        };
        (bytes.len() as u64 == size).then_some(bytes)
    }
}

/// Each code is a length in three bits and a distance in five. No length means plain bytes.
/// The first code's length gives the level instead, of which the second reaches further.
fn fast_lz(mut packed: &[u8], size: usize) -> Option<Vec<u8>> {
    const NEAR: usize = 8191;
    let (is_level_2, mut bytes) = (packed.first()? >> 5 == 1, Vec::new());
    let next = |packed: &mut &[u8]| packed.split_off_first().map(|&byte| usize::from(byte));
    while let Some(code) = next(&mut packed) {
        let (mut length, high) = (code >> 5, code & 31);
        if length == 0 || bytes.is_empty() {
            bytes.extend_from_slice(packed.split_off(..=high)?);
            continue;
        }
        let mut goes_on = length == 7;
        while goes_on {
            let more = next(&mut packed)?;
            (length, goes_on) = (length + more, is_level_2 && more == 255);
        }
        let mut distance = high << 8 | next(&mut packed)?;
        if is_level_2 && distance == NEAR {
            distance += next(&mut packed)? << 8 | next(&mut packed)?;
        }
        let from = bytes.len().checked_sub(distance + 1).filter(|_| bytes.len() + length < size)?;
        (from..from + length + 2).for_each(|at| bytes.push(bytes[at]));
    }
    Some(bytes)
}
