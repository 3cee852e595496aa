//! Saleae Logic 2's `.sal` files: a zip archive of `meta.json` and a `digital-N.bin` for each
//! channel. Saleae does not document them, so only versions that were held against exports are read.
//!
//! | `digital-N.bin` | Fields, little-endian |
//! |---|---|
//! | Header | `<SALEAE>`, u32 version, u32, u8, f64 rate, 16 bytes of date; for each of two trim marks a u8 and, if that is 1, a u64 sample; u64 blocks |
//! | Block, version 1 | u64 each: first sample, end sample, length, rate, 1, bytes of runs. The runs. u64 n, and n times u64, u64 and u32 level |
//! | Block, version 3 | u64 first sample, u64 end sample, u16 level, u64 bytes of runs. The runs |

use std::io::{self, BufReader, Read};

use serde::Deserialize;

use super::archive::{Member, Series};
use super::error::printable;
use super::input::Input;
use super::number::Rate;
use super::tracks::{Change, Track, Tracks};
use super::{CaptureError, Format, Place, limit};

pub const MEMBER: &str = "meta.json";
const EXPORT: &str = "open it in Logic 2, and choose File, Export Data, CSV";

#[derive(Deserialize)]
struct Meta {
    data: Data,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Data {
    #[serde(default)]
    rows_settings: Vec<Row>,
}

#[derive(Deserialize)]
struct Row {
    name: Option<String>,
    channel: Option<RowChannel>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
struct RowChannel {
    r#type: Option<String>,
    device_channel: Option<u32>,
}

pub fn open<'a>(
    input: &Input<'a>,
    meta: &Member,
    members: &[Member],
) -> Result<Tracks<Runs<'a>>, CaptureError> {
    let Meta { data } = serde_json::from_slice(&meta.whole(input, limit::SETTINGS)?)
        .map_err(|_| meta.place().malformed("it is not the JSON of a Saleae capture"))?;
    let number = |name: &str| name.strip_prefix("digital-")?.strip_suffix(".bin")?.parse().ok();
    let mut digital: Vec<(u32, &Member)> =
        members.iter().filter_map(|member| Some((number(&member.name)?, member))).collect();
    digital.sort_by_key(|channel| channel.0);
    limit::SESSION_CHANNELS.check(digital.len(), || Place::Directory)?;

    let mut named: Vec<(String, Runs)> = Vec::new();
    for (number, member) in digital {
        let channel = RowChannel { r#type: Some("Digital".into()), device_channel: Some(number) };
        let row = data.rows_settings.iter().find(|row| row.channel.as_ref() == Some(&channel));
        let name = row.and_then(|row| row.name.clone()).unwrap_or(format!("Channel {number}"));
        limit::NAME.check(name.len(), || meta.place())?;
        limit::UNPACKED.check(member.size, || member.place())?;
        let runs = Runs::open(input, member)?;
        if named.first().is_some_and(|first| first.1.rate.hertz() != runs.rate.hertz()) {
            return Err(member.place().malformed("its sample rate is not that of the others"));
        }
        named.push((printable(name.as_bytes()), runs));
    }
    let what = "a Saleae capture with no digital channels".into();
    let rate = named.first().ok_or(CaptureError::Unsupported { what, next: EXPORT })?.1.rate;
    Ok(Tracks::new(Format::SaleaeCapture, rate, named))
}

/// A member, and how much of it has been read.
struct Fields<'a>(BufReader<Series<'a>>, u64);

impl Fields<'_> {
    /// A number of so many bytes, at most eight.
    fn number(&mut self, length: usize) -> Result<u64, CaptureError> {
        let mut bytes = [0; 8];
        self.0.read_exact(&mut bytes[..length]).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => self.place().truncated("within its samples"),
            _ => error.into(),
        })?;
        self.1 += length as u64;
        Ok(u64::from_le_bytes(bytes))
    }

    /// To go past the end is a fault that the next number reports.
    fn skip(&mut self, length: u64) -> Result<(), CaptureError> {
        self.1 += io::copy(&mut self.0.by_ref().take(length), &mut io::sink())?;
        Ok(())
    }

    fn mark(&mut self) -> Result<Option<u64>, CaptureError> {
        (self.number(1)? == 1).then(|| self.number(8)).transpose()
    }

    /// Its length less one, high part first. The top bit of seven, then of eight, says that more follows.
    fn run(&mut self) -> Result<u64, CaptureError> {
        let first = self.number(1)?;
        let (mut length, mut more) = (first & 0x3f, first & 0x40 != 0);
        while more {
            let byte = self.number(1)?;
            (length, more) = (length.saturating_mul(0x80) | byte & 0x7f, byte & 0x80 != 0);
        }
        Ok(length.saturating_add(1))
    }

    fn place(&self) -> Place {
        self.0.get_ref().place()
    }
}

pub struct Runs<'a> {
    /// Goes a block ahead of `runs`, since version 1 gives a block's level only after them.
    scout: Fields<'a>,
    runs: Fields<'a>,
    version: u64,
    rate: Rate,
    /// The first and last sample that the user kept.
    trim: (u64, u64),
    blocks_left: u64,
    /// Where the next run starts, once there has been a block, and its level.
    sample: Option<u64>,
    high: bool,
    /// The sample and the byte at which the block's runs end.
    end: (u64, u64),
}

impl<'a> Runs<'a> {
    fn open(input: &Input<'a>, member: &Member) -> Result<Self, CaptureError> {
        let fields = || Fields(BufReader::new(Series::new(input, vec![member.clone()])), 0);
        let (mut scout, runs) = (fields(), fields());
        if scout.number(8)?.to_le_bytes() != *b"<SALEAE>" {
            return Err(member.place().malformed("it does not start with `<SALEAE>`"));
        }
        let version = scout.number(4)?;
        if ![1, 3].contains(&version) {
            let what = format!("a Saleae capture of version {version} (1 and 3 are known)");
            return Err(CaptureError::Unsupported { what, next: EXPORT });
        }
        scout.skip(5)?;
        let rate = Rate::from_hertz(f64::from_bits(scout.number(8)?));
        let rate = rate.ok_or_else(|| member.place().malformed("it has no sample rate"))?;
        scout.skip(16)?;
        let trim = (scout.mark()?.unwrap_or(0), scout.mark()?.unwrap_or(u64::MAX));
        let blocks_left = scout.number(8)?;
        let (sample, high, end) = (None, false, (0, 0));
        Ok(Self { scout, runs, version, rate, trim, blocks_left, sample, high, end })
    }

    fn next_block(&mut self) -> Result<(), CaptureError> {
        let scout = &mut self.scout;
        let (first, end) = (scout.number(8)?, scout.number(8)?);
        let mut level =
            if self.version == 1 { scout.skip(24).map(|()| 0) } else { scout.number(2) }?;
        let length = scout.number(8)?;
        self.runs.skip(scout.1 - self.runs.1)?;
        self.end = (end, scout.1.saturating_add(length));
        scout.skip(length)?;
        if self.version == 1 {
            let entries = scout.number(8)?;
            scout.skip(16)?;
            level = scout.number(4)?;
            scout.skip(entries.saturating_sub(1).saturating_mul(20))?;
        }
        if self.sample.replace(first).is_some_and(|reached| reached != first) || level > 1 {
            return Err(self.place().malformed("a block does not follow on from the one before"));
        }
        (self.high, self.blocks_left) = (level == 1, self.blocks_left - 1);
        Ok(())
    }
}

impl Track for Runs<'_> {
    fn next_change(&mut self) -> Result<Option<Change>, CaptureError> {
        loop {
            let sample = self.sample.unwrap_or(0);
            if (sample, self.runs.1) == self.end {
                if self.blocks_left > 0 {
                    self.next_block()?;
                    continue;
                }
                // This also reads far enough for the CRC to be checked.
                if io::copy(&mut self.scout.0, &mut io::sink())? > 0 {
                    return Err(self.place().malformed("something follows its last block"));
                }
                return Ok(None);
            }
            if sample >= self.end.0 || self.runs.1 >= self.end.1 {
                return Err(self.place().malformed("a block's runs do not add up to its length"));
            }
            self.sample = Some(sample.saturating_add(self.runs.run()?));
            self.high = !self.high;
            if sample <= self.trim.1 {
                return Ok(Some((sample.max(self.trim.0), (!self.high).into())));
            }
        }
    }

    fn place(&self) -> Place {
        self.scout.place()
    }
}
