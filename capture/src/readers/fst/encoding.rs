//! How an FST file encodes numbers and text, and how it compresses them. No size that a file states
//! is trusted: damaged data gives `None`.

use std::io::Read;

use flate2::bufread::{GzDecoder, ZlibDecoder};

/// Takes a number off the front of the bytes. Each byte holds seven bits of it, the lowest first.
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

/// Like [`varint`], for a number whose highest bit is its sign.
pub fn signed_varint(bytes: &mut &[u8]) -> Option<i64> {
    let before = bytes.len();
    let number = varint(bytes)? as i64;
    let spare = 64_usize.saturating_sub(7 * (before - bytes.len()));
    Some(number << spare >> spare)
}

/// Takes a text that ends in a zero byte off the front of the bytes.
pub fn text<'a>(bytes: &mut &'a [u8]) -> Option<&'a [u8]> {
    let text = bytes.split_off(..memchr::memchr(0, bytes)?);
    bytes.split_off_first().and(text)
}

/// The ways in which a part of a block may be compressed.
#[derive(Clone, Copy)]
pub enum Compression {
    /// Zlib, except that data which zlib would not shorten is stored as it is.
    ZlibIfShorter,
    Zlib,
    Gzip,
    Lz4,
    FastLz,
}

impl Compression {
    /// Fails unless the bytes unpack to exactly `size` bytes.
    pub fn unpack(self, packed: &[u8], size: u64) -> Option<Vec<u8>> {
        let inflate = |decoder: &mut dyn Read| {
            let mut bytes = Vec::new();
            decoder.take(size + 1).read_to_end(&mut bytes).ok().map(|_| bytes)
        };
        let bytes = match self {
            Self::ZlibIfShorter if size == packed.len() as u64 => packed.to_vec(),
            Self::ZlibIfShorter | Self::Zlib => inflate(&mut ZlibDecoder::new(packed))?,
            Self::Gzip => inflate(&mut GzDecoder::new(packed))?,
            // The LZ4 decoder allocates `size` at once. One packed byte never gives over 255.
            Self::Lz4 if size / 255 > packed.len() as u64 => return None,
            Self::Lz4 => lz4_flex::block::decompress(packed, size as usize).ok()?,
            Self::FastLz => fast_lz(packed, size as usize)?,
        };
        (bytes.len() as u64 == size).then_some(bytes)
    }
}

/// Unpacks FastLZ. Each code byte has three bits of length and five bits of distance, and copies
/// earlier output. A length of 0 means that literal bytes follow instead. In the first code, the
/// three bits give the compression level. Level 2 allows longer lengths and distances.
fn fast_lz(mut packed: &[u8], size: usize) -> Option<Vec<u8>> {
    const NEAR: usize = 8191;
    let is_level_2 = packed.first()? >> 5 == 1;
    let mut bytes = Vec::new();
    let next = |packed: &mut &[u8]| packed.split_off_first().map(|&byte| usize::from(byte));
    while let Some(code) = next(&mut packed) {
        let mut length = code >> 5;
        let high = code & 31;
        if length == 0 || bytes.is_empty() {
            bytes.extend_from_slice(packed.split_off(..=high)?);
            continue;
        }
        let mut goes_on = length == 7;
        while goes_on {
            let more = next(&mut packed)?;
            length += more;
            goes_on = is_level_2 && more == 255;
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
