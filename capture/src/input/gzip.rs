//! Unpacks gzip.

use std::io::{self, ErrorKind, Read};

use flate2::read::MultiGzDecoder;

use crate::error::Place;

/// A reader that unpacks gzip. Its errors say that it is the gzip, and not the text, that is
/// damaged.
pub struct Gunzip<R>(MultiGzDecoder<R>);

impl<R: Read> Gunzip<R> {
    pub fn new(packed: R) -> Self {
        Self(MultiGzDecoder::new(packed))
    }
}

impl<R: Read> Read for Gunzip<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).map_err(|error| match error.kind() {
            ErrorKind::UnexpectedEof => Place::Gzip.truncated("within its packed data").into_io(),
            ErrorKind::InvalidInput | ErrorKind::InvalidData => {
                Place::Gzip.malformed("it does not unpack to its stated size and CRC").into_io()
            }
            _ => error,
        })
    }
}
