//! An FST file is a sequence of blocks. Each has one byte for its kind, eight bytes for its length,
//! and a body. The length includes its own eight bytes. Numbers of eight bytes are big-endian.

use std::io::Read;
use std::ops::Range;

use super::encoding::{self, Compression};
use crate::error::{CaptureError, Place};
use crate::input::Input;
use crate::limit;

/// One block of an FST file, whose body is read only on demand. Positions count from the start of
/// the body.
pub struct FstBlock<'a> {
    pub kind: u8,
    /// The length of the body.
    pub length: u64,
    input: Input<'a>,
    /// Where the block starts in the file.
    start: u64,
}

impl<'a> FstBlock<'a> {
    const HEAD: u64 = 9;

    /// The block that starts at this position of the file, or `None` if the file ends there.
    pub fn at(input: &Input<'a>, start: u64) -> Result<Option<Self>, CaptureError> {
        let Some(left) = input.length()?.checked_sub(start).filter(|&left| left > 0) else {
            return Ok(None);
        };
        let cut = || Place::Byte(start).truncated("within a block");
        let room = left.checked_sub(Self::HEAD).ok_or_else(cut)?;
        let mut head = [0; Self::HEAD as usize];
        input.at(start).read_exact(&mut head)?;
        let [kind, length @ ..] = head;
        let length = u64::from_be_bytes(length).checked_sub(8).filter(|&length| length <= room);
        Ok(Some(Self { kind, length: length.ok_or_else(cut)?, input: input.clone(), start }))
    }

    pub fn next(&self) -> Result<Option<Self>, CaptureError> {
        Self::at(&self.input, self.start + Self::HEAD + self.length)
    }

    pub fn place(&self) -> Place {
        Place::Byte(self.start)
    }

    /// Turns `None`, for something that the block should have held, into an error.
    pub fn or_damaged<T>(&self, found: Option<T>) -> Result<T, CaptureError> {
        found.ok_or_else(|| self.place().malformed("the block that starts here is damaged"))
    }

    /// A reader from this position of the body. It does not stop at the end of the block.
    pub fn reader(&self, at: u64) -> Input<'a> {
        self.input.at(self.start + Self::HEAD + at)
    }

    pub fn bytes(&self, range: Range<u64>) -> Result<Vec<u8>, CaptureError> {
        let length = range.end.checked_sub(range.start).filter(|_| range.end <= self.length);
        let length = self.or_damaged(length)?;
        limit::BLOCK.check(length, || self.place())?;
        let mut bytes = vec![0; length as usize];
        self.reader(range.start).read_exact(&mut bytes)?;
        Ok(bytes)
    }

    /// The number of eight bytes at this position.
    pub fn number(&self, at: u64) -> Result<u64, CaptureError> {
        let bytes = self.bytes(at..at.saturating_add(8))?;
        self.or_damaged(bytes.try_into().ok().map(u64::from_be_bytes))
    }

    /// Reads a number of varying length, and moves `at` past it.
    pub fn varint(&self, at: &mut u64) -> Result<u64, CaptureError> {
        let bytes = self.bytes(*at..self.length.min(at.saturating_add(10)))?;
        let mut rest = &bytes[..];
        let number = self.or_damaged(encoding::varint(&mut rest))?;
        *at += (bytes.len() - rest.len()) as u64;
        Ok(number)
    }

    pub fn unpack(
        &self,
        compression: Compression,
        packed: &[u8],
        size: u64,
    ) -> Result<Vec<u8>, CaptureError> {
        limit::BLOCK.check(size, || self.place())?;
        self.or_damaged(compression.unpack(packed, size))
    }
}
