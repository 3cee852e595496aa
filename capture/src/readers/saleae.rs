//! Saleae Logic 2's `.sal` files: a zip archive of `meta.json` and a `digital-N.bin` for each
//! channel. Saleae does not document them. A channel is stored as blocks of *runs*, and a run is a
//! number of samples at one level. The runs of each block must add up to its length, so a file that
//! has some other layout is refused rather than misread.
//!
//! | `digital-N.bin` | Fields, little-endian |
//! |---|---|
//! | Header | `<SALEAE>`, u32 version, u32, u8, f64 rate, 16 bytes of date; for each of two trim marks a u8 and, if that is 1, a u64 sample; u64 blocks |
//! | Block, version 1 | u64 each: first sample, end sample, length, rate, 1, bytes of runs. The runs. u64 n, and n times u64, u64 and u32 level |
//! | Block, versions 2 to 4 | u64 first sample, u64 end sample, u16 level, u64 bytes of runs. The runs |

use std::io::{self, BufReader, Read};
use std::ops::RangeInclusive;

use ht162x_spec::text::printable;
use serde::Deserialize;

use super::tracks::{LevelChange, Track, TrackMerger};
use crate::error::{CaptureError, Place};
use crate::format::Format;
use crate::input::Input;
use crate::input::archive::{MemberReader, ZipMember};
use crate::limit;
use crate::sample_rate::SampleRate;

/// The member by which a Saleae capture is recognised.
pub const METADATA: &str = "meta.json";
const EXPORT: &str = "open it in Logic 2, and choose File, Export Data, CSV";

/// The parts of `meta.json` that lead to the channels' names.
#[derive(Deserialize)]
struct MetaJson {
    data: MetaData,
}

/// The object `data` in `meta.json`.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct MetaData {
    #[serde(default)]
    rows_settings: Vec<DisplayRow>,
}

/// One row of Logic 2's window, with the name that the user gave it.
#[derive(Deserialize)]
struct DisplayRow {
    name: Option<String>,
    channel: Option<DeviceChannel>,
}

/// The analyser's channel that a row shows: its type, `Digital` or `Analog`, and its number.
#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "camelCase")]
struct DeviceChannel {
    r#type: Option<String>,
    device_channel: Option<u32>,
}

pub fn open<'a>(
    input: &Input<'a>,
    meta: &ZipMember,
    members: &[ZipMember],
) -> Result<TrackMerger<SaleaeTrack<'a>>, CaptureError> {
    let MetaJson { data } = serde_json::from_slice(&meta.read_all(input, limit::SETTINGS)?)
        .map_err(|_| meta.place().malformed("it is not the JSON of a Saleae capture"))?;
    let number = |name: &str| name.strip_prefix("digital-")?.strip_suffix(".bin")?.parse().ok();
    let mut digital: Vec<(u32, &ZipMember)> =
        members.iter().filter_map(|member| Some((number(&member.name)?, member))).collect();
    digital.sort_by_key(|channel| channel.0);
    limit::CHANNELS.check(digital.len(), || Place::Directory)?;

    let mut named: Vec<(String, SaleaeTrack)> = Vec::new();
    for (number, member) in digital {
        let channel =
            DeviceChannel { r#type: Some("Digital".into()), device_channel: Some(number) };
        let row = data.rows_settings.iter().find(|row| row.channel.as_ref() == Some(&channel));
        let name = row.and_then(|row| row.name.clone()).unwrap_or(format!("Channel {number}"));
        limit::NAME.check(name.len(), || meta.place())?;
        limit::UNPACKED.check(member.size, || member.place())?;
        let runs = SaleaeTrack::open(input, member)?;
        if named.first().is_some_and(|first| first.1.rate.hertz() != runs.rate.hertz()) {
            return Err(member.place().malformed("its sample rate is not that of the others"));
        }
        named.push((printable(&name), runs));
    }
    let what = "a Saleae capture with no digital channels".into();
    let rate = named.first().ok_or(CaptureError::Unsupported { what, next: EXPORT })?.1.rate;
    Ok(TrackMerger::new(Format::SaleaeCapture, rate, named))
}

/// Reads the numbers in a `digital-N.bin`.
struct FieldReader<'a> {
    bytes: BufReader<MemberReader<'a>>,
    /// How many bytes have been read.
    position: u64,
}

impl FieldReader<'_> {
    /// Reads a number of this many bytes, at most eight.
    fn number(&mut self, length: usize) -> Result<u64, CaptureError> {
        let mut bytes = [0; 8];
        self.bytes.read_exact(&mut bytes[..length]).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => self.place().truncated("within its samples"),
            _ => error.into(),
        })?;
        self.position += length as u64;
        Ok(u64::from_le_bytes(bytes))
    }

    /// Skipping past the end is not an error here. The next number that is read reports it.
    fn skip(&mut self, length: u64) -> Result<(), CaptureError> {
        self.position += io::copy(&mut self.bytes.by_ref().take(length), &mut io::sink())?;
        Ok(())
    }

    /// Reads the sample at which the user trimmed one end of the capture, if they did.
    fn trim_mark(&mut self) -> Result<Option<u64>, CaptureError> {
        (self.number(1)? == 1).then(|| self.number(8)).transpose()
    }

    /// Reads the length of a run. It is stored less one, with its high bits first. The first byte
    /// has six bits of it, and each later byte has seven. The bit above those says that a byte
    /// follows.
    fn run(&mut self) -> Result<u64, CaptureError> {
        let first = self.number(1)?;
        let mut length = first & 0x3f;
        let mut more = first & 0x40 != 0;
        while more {
            let byte = self.number(1)?;
            length = length.saturating_mul(0x80) | byte & 0x7f;
            more = byte & 0x80 != 0;
        }
        Ok(length.saturating_add(1))
    }

    fn place(&self) -> Place {
        self.bytes.get_ref().place()
    }
}

/// One channel of a Saleae capture.
pub struct SaleaeTrack<'a> {
    /// Two readers of the same member. `headers` keeps a block ahead of `runs`, because version 1
    /// gives a block's first level only after its runs.
    headers: FieldReader<'a>,
    runs: FieldReader<'a>,
    version: u64,
    rate: SampleRate,
    /// The samples that the user did not trim away.
    kept: RangeInclusive<u64>,
    blocks_left: u64,
    /// The first sample of the next run, and its level. There is none before the first block.
    sample: Option<u64>,
    high: bool,
    /// The sample and the byte at which the present block's runs end.
    end_sample: u64,
    end_byte: u64,
}

impl<'a> SaleaeTrack<'a> {
    fn open(input: &Input<'a>, member: &ZipMember) -> Result<Self, CaptureError> {
        let fields = || FieldReader {
            bytes: BufReader::new(MemberReader::new(input, vec![member.clone()])),
            position: 0,
        };
        let mut headers = fields();
        if headers.number(8)?.to_le_bytes() != *b"<SALEAE>" {
            return Err(member.place().malformed("it does not start with `<SALEAE>`"));
        }
        let version = headers.number(4)?;
        if !(1..=4).contains(&version) {
            let what = format!("a Saleae capture of version {version} (1 to 4 are known)");
            return Err(CaptureError::Unsupported { what, next: EXPORT });
        }
        headers.skip(5)?;
        let rate = SampleRate::from_hertz(f64::from_bits(headers.number(8)?));
        let rate = rate.ok_or_else(|| member.place().malformed("it has no sample rate"))?;
        headers.skip(16)?;
        let kept = headers.trim_mark()?.unwrap_or(0)..=headers.trim_mark()?.unwrap_or(u64::MAX);
        let blocks_left = headers.number(8)?;
        Ok(Self {
            headers,
            runs: fields(),
            version,
            rate,
            kept,
            blocks_left,
            sample: None,
            high: false,
            end_sample: 0,
            end_byte: 0,
        })
    }

    fn next_block(&mut self) -> Result<(), CaptureError> {
        let headers = &mut self.headers;
        let first = headers.number(8)?;
        self.end_sample = headers.number(8)?;
        let mut level =
            if self.version == 1 { headers.skip(24).map(|()| 0) } else { headers.number(2) }?;
        let length = headers.number(8)?;
        self.runs.skip(headers.position - self.runs.position)?;
        self.end_byte = headers.position.saturating_add(length);
        headers.skip(length)?;
        if self.version == 1 {
            let entries = headers.number(8)?;
            headers.skip(16)?;
            level = headers.number(4)?;
            headers.skip(entries.saturating_sub(1).saturating_mul(20))?;
        }
        if self.sample.replace(first).is_some_and(|reached| reached != first) || level > 1 {
            return Err(self.place().malformed("a block does not follow on from the one before"));
        }
        self.high = level == 1;
        self.blocks_left -= 1;
        Ok(())
    }
}

impl Track for SaleaeTrack<'_> {
    fn next_change(&mut self) -> Result<Option<LevelChange>, CaptureError> {
        loop {
            let sample = self.sample.unwrap_or(0);
            if sample == self.end_sample && self.runs.position == self.end_byte {
                if self.blocks_left > 0 {
                    self.next_block()?;
                    continue;
                }
                // This also reads far enough for the CRC to be checked.
                if io::copy(&mut self.headers.bytes, &mut io::sink())? > 0 {
                    return Err(self.place().malformed("something follows its last block"));
                }
                return Ok(None);
            }
            if sample >= self.end_sample || self.runs.position >= self.end_byte {
                return Err(self.place().malformed("a block's runs do not add up to its length"));
            }
            self.sample = Some(sample.saturating_add(self.runs.run()?));
            let level = self.high.into();
            self.high = !self.high;
            if sample <= *self.kept.end() {
                return Ok(Some(LevelChange { sample: sample.max(*self.kept.start()), level }));
            }
        }
    }

    fn place(&self) -> Place {
        self.headers.place()
    }
}
