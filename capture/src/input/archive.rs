//! The zip archive around a session of sigrok, DSView or Saleae Logic.
//!
//! The zip crate reads only the directory. Its own member readers borrow the archive, so several
//! could not be open at once inside a `Capture`. The members are therefore unpacked here.

use std::cell::Cell;
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::vec;

use crc32fast::Hasher;
use flate2::bufread::DeflateDecoder;
use zip::result::ZipError;
use zip::{CompressionMethod, ZipArchive};

use super::bytes::Input;
use crate::error::{CaptureError, Place, printable_bytes};
use crate::limit::{self, Limit};

/// One file in a zip archive: its name, and where its packed bytes are.
#[derive(Clone)]
pub struct ZipMember {
    pub name: String,
    /// Its size when it is unpacked.
    pub size: u64,
    start: u64,
    packed_size: u64,
    deflated: bool,
    crc: u32,
}

impl ZipMember {
    pub fn place(&self) -> Place {
        Place::Member(self.name.clone())
    }

    /// Unpacks the whole member into memory, unless it is over the limit.
    pub fn read_all(&self, input: &Input, limit: Limit) -> Result<Vec<u8>, CaptureError> {
        limit.check(self.size, || self.place())?;
        let mut bytes = Vec::new();
        MemberReader::new(input, vec![self.clone()]).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// Reads the archive's directory.
pub fn members(input: impl Read + Seek) -> Result<Vec<ZipMember>, CaptureError> {
    let budget = Cell::new(limit::DIRECTORY.most);
    let explain = |error| match error {
        _ if budget.get() == 0 => limit::DIRECTORY.exceeded(Place::Directory),
        ZipError::Io(error) if error.kind() != io::ErrorKind::UnexpectedEof => error.into(),
        _ => Place::Directory.truncated("or damaged"),
    };
    let mut archive =
        ZipArchive::new(BudgetedReader { input, budget: &budget }).map_err(explain)?;
    budget.set(u64::MAX);
    let members = (0..archive.len()).map(|index| {
        let file = archive.by_index_raw(index).map_err(explain)?;
        let member = ZipMember {
            name: printable_bytes(file.name_raw()),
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

/// A reader that seems to end once it has given `budget` bytes. It stops the zip crate from reading
/// a huge directory into memory.
struct BudgetedReader<'a, R> {
    input: R,
    budget: &'a Cell<u64>,
}

impl<R: Read> Read for BudgetedReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.by_ref().take(self.budget.get()).read(buffer)?;
        self.budget.set(self.budget.get() - length as u64);
        Ok(length)
    }
}

impl<R: Seek> Seek for BudgetedReader<'_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.input.seek(to)
    }
}

/// The members to which `number` gives a number, sorted by it. Fails unless the numbers run from
/// `first` with no gap. A missing member is named in the error as `stem` and its number.
pub fn numbered(
    members: &[ZipMember],
    stem: &str,
    first: u32,
    number: impl Fn(&ZipMember) -> Option<u32>,
) -> Result<Vec<ZipMember>, CaptureError> {
    let missing =
        |number: u64| Place::Member(format!("{stem}{number}")).malformed("its samples are missing");
    let mut chunks: Vec<ZipMember> =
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

/// Reads several members as one stream of bytes, and checks the size and CRC of each.
pub struct MemberReader<'a> {
    input: Input<'a>,
    /// The member that is being read, and the members after it.
    member: Option<ZipMember>,
    rest: vec::IntoIter<ZipMember>,
    reader: Option<Box<dyn Read + 'a>>,
    /// The CRC and the number of the bytes that have been unpacked from that member.
    crc: Hasher,
    unpacked: u64,
}

impl<'a> MemberReader<'a> {
    pub fn new(input: &Input<'a>, members: Vec<ZipMember>) -> Self {
        let mut rest = members.into_iter();
        let member = rest.next();
        Self { input: input.clone(), member, rest, reader: None, crc: Hasher::new(), unpacked: 0 }
    }

    pub fn place(&self) -> Place {
        self.member.as_ref().map_or(Place::Directory, ZipMember::place)
    }
}

impl Read for MemberReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &self.member {
            let reader = self.reader.get_or_insert_with(|| {
                let packed = BufReader::new(self.input.at(member.start).take(member.packed_size));
                if member.deflated {
                    Box::new(DeflateDecoder::new(packed))
                } else {
                    Box::new(packed)
                }
            });
            let damaged = || {
                member.place().malformed("it does not unpack to its stated size and CRC").into_io()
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
            self.member = Some(next);
            self.reader = None;
            self.crc = Hasher::new();
            self.unpacked = 0;
        }
        Ok(0)
    }
}
