//! An FST file is a row of blocks: a byte for the kind, a length that counts itself, and a body.
//! Numbers of eight bytes are big-endian.

use std::io::Read;
use std::ops::Range;

use super::bytes::Packing;
use crate::input::Input;
use crate::{CaptureError, Place, limit};

pub struct Block<'a> {
    pub kind: u8,
    /// Of its body, from the start of which all positions count.
    pub length: u64,
    input: Input<'a>,
    start: u64,
}

impl<'a> Block<'a> {
    const HEAD: u64 = 9;

    /// The block that starts here, unless the file ends.
    pub fn at(input: &Input<'a>, start: u64) -> Result<Option<Self>, CaptureError> {
        let Some(left) = input.length()?.checked_sub(start).filter(|&left| left > 0) else {
            return Ok(None);
        };
        let cut = || Place::Byte(start).truncated("within a block");
        let room = left.checked_sub(Self::HEAD).ok_or_else(cut)?;
        let mut head = [0; Self::HEAD as usize];
        input.from(start).read_exact(&mut head)?;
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

    /// For whatever was found in the block, or was not.
    pub fn need<T>(&self, found: Option<T>) -> Result<T, CaptureError> {
        found.ok_or_else(|| self.place().malformed("the block that starts here is damaged"))
    }

    /// The body from a position on, and then the rest of the file.
    pub fn reader(&self, at: u64) -> Input<'a> {
        self.input.from(self.start + Self::HEAD + at)
    }

    pub fn bytes(&self, range: Range<u64>) -> Result<Vec<u8>, CaptureError> {
        let length = range.end.checked_sub(range.start).filter(|_| range.end <= self.length);
        let length = self.need(length)?;
        limit::BLOCK.check(length, || self.place())?;
        let mut bytes = vec![0; length as usize];
        self.reader(range.start).read_exact(&mut bytes)?;
        Ok(bytes)
    }

    pub fn number(&self, at: u64) -> Result<u64, CaptureError> {
        let bytes = self.bytes(at..at.saturating_add(8))?;
        self.need(bytes.try_into().ok().map(u64::from_be_bytes))
    }

    /// Reads a number of varying length, and moves past it.
    pub fn varint(&self, at: &mut u64) -> Result<u64, CaptureError> {
        let bytes = self.bytes(*at..self.length.min(at.saturating_add(10)))?;
        let mut rest = &bytes[..];
        let number = self.need(super::bytes::varint(&mut rest))?;
        *at += (bytes.len() - rest.len()) as u64;
        Ok(number)
    }

    pub fn unpack(
        &self,
        packing: Packing,
        packed: &[u8],
        size: u64,
    ) -> Result<Vec<u8>, CaptureError> {
        limit::BLOCK.check(size, || self.place())?;
        self.need(packing.unpack(packed, size))
    }
}
