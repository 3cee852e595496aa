//! The zip archive around a session of sigrok, DSView or Saleae Logic.
//!
//! The zip crate reads the directory. Its member readers borrow the archive, which an iterator
//! cannot hold beside them, so the members are unpacked here.

use std::cell::Cell;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::vec;

use crc32fast::Hasher;
use flate2::bufread::DeflateDecoder;
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::error::printable;
use super::input::Input;
use super::limit::{self, Limit};
use super::{CaptureError, Place};

#[derive(Clone)]
pub struct Member {
    pub name: String,
    pub size: u64,
    start: u64,
    packed_size: u64,
    deflated: bool,
    crc: u32,
}

impl Member {
    pub fn place(&self) -> Place {
        Place::Member(self.name.clone())
    }

    pub fn whole(&self, input: &Input, limit: Limit) -> Result<Vec<u8>, CaptureError> {
        limit.check(self.size, || self.place())?;
        let mut bytes = Vec::new();
        Series::new(input, vec![self.clone()]).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

pub fn members(input: impl Read + Seek) -> Result<Vec<Member>, CaptureError> {
    let left = Cell::new(limit::DIRECTORY.most);
    let explain = |error| match error {
        _ if left.get() == 0 => limit::DIRECTORY.exceeded(Place::Directory),
        ZipError::Io(error) if error.kind() != io::ErrorKind::UnexpectedEof => error.into(),
        _ => Place::Directory.truncated("or damaged"),
    };
    let mut archive = ZipArchive::new(Rationed { input, left: &left }).map_err(explain)?;
    left.set(u64::MAX);
    let members = (0..archive.len()).map(|index| {
        let file = archive.by_index_raw(index).map_err(explain)?;
        let member = Member {
            name: printable(file.name_raw()),
            size: file.size(),
            start: file.data_start().unwrap_or_default(),
            packed_size: file.compressed_size(),
            deflated: file.compression() == CompressionMethod::Deflated,
            crc: file.crc32(),
        };
        if file.encrypted() || !(member.deflated || file.compression() == CompressionMethod::Stored)
        {
            return Err(member.place().malformed("it is encrypted, or not packed with deflate"));
        }
        Ok(member)
    });
    members.collect()
}

/// Stops the zip crate from reading, and so from keeping, a directory of any size.
struct Rationed<'a, R> {
    input: R,
    left: &'a Cell<u64>,
}

impl<R: Read> Read for Rationed<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.by_ref().take(self.left.get()).read(buffer)?;
        self.left.set(self.left.get() - length as u64);
        Ok(length)
    }
}

impl<R: Seek> Seek for Rationed<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.input.seek(to)
    }
}

/// The members that have a number, in its order: from `first` on, with none missing.
pub fn numbered(
    members: &[Member],
    stem: &str,
    first: u32,
    number: impl Fn(&Member) -> Option<u32>,
) -> Result<Vec<Member>, CaptureError> {
    let missing =
        |number: u64| Place::Member(format!("{stem}{number}")).malformed("its samples are missing");
    let mut chunks: Vec<Member> =
        members.iter().filter(|it| number(it).is_some()).cloned().collect();
    chunks.sort_unstable_by_key(&number);
    let mut total = 0_u64;
    for (chunk, expected) in chunks.iter().zip(u64::from(first)..) {
        if number(chunk).map(u64::from) != Some(expected) {
            return Err(missing(expected));
        }
        total = total.saturating_add(chunk.size);
        limit::UNPACKED.check(total, || chunk.place())?;
    }
    if total == 0 { Err(missing(first.into())) } else { Ok(chunks) }
}

/// Unpacks members one after another, and checks each one's size and CRC.
pub struct Series<'a> {
    input: Input<'a>,
    /// The one that is being read, and those after it.
    member: Option<Member>,
    rest: vec::IntoIter<Member>,
    reader: Option<Box<dyn Read + 'a>>,
    crc: Hasher,
    unpacked: u64,
}

impl<'a> Series<'a> {
    pub fn new(input: &Input<'a>, members: Vec<Member>) -> Self {
        let mut rest = members.into_iter();
        let (input, member) = (input.clone(), rest.next());
        Self { input, member, rest, reader: None, crc: Hasher::new(), unpacked: 0 }
    }

    pub fn place(&self) -> Place {
        self.member.as_ref().map_or(Place::Directory, Member::place)
    }
}

impl Read for Series<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &self.member {
            let reader = self.reader.get_or_insert_with(|| {
                let packed = BufReader::new(self.input.from(member.start).take(member.packed_size));
                if member.deflated {
                    Box::new(DeflateDecoder::new(packed))
                } else {
                    Box::new(packed)
                }
            });
            let damaged = || {
                member.place().malformed("it does not unpack to its stated size and CRC").carried()
            };
            let fresh = reader
                .read(buffer)
                .map_err(|error| if error.raw_os_error().is_some() { error } else { damaged() })?;
            self.crc.update(&buffer[..fresh]);
            self.unpacked += fresh as u64;
            let is_whole =
                (self.unpacked, self.crc.clone().finalize()) == (member.size, member.crc);
            if (fresh == 0 || self.unpacked >= member.size) && !is_whole {
                return Err(damaged());
            }
            if fresh > 0 {
                return Ok(fresh);
            }
            let Some(next) = self.rest.next() else { break };
            (self.member, self.reader, self.crc, self.unpacked) =
                (Some(next), None, Hasher::new(), 0);
        }
        Ok(0)
    }
}
