//! DSView's `.dsl` files: a zip archive with an INI `header`, in which member `L-N/K` is block K
//! of channel N. A block has a bit for each sample, the lowest first.

use std::io::{BufRead, BufReader};

use super::session_settings::SessionSettings;
use super::tracks::{LevelChange, Track, TrackMerger};
use crate::error::{CaptureError, Place};
use crate::format::Format;
use crate::input::Input;
use crate::input::archive::{self, MemberReader, ZipMember};
use crate::limit;
use crate::sample_rate::SampleRate;

/// The member by which a DSView session is recognised.
pub const METADATA: &str = "header";
const EXPORT: &str = "open it in DSView, and export it as VCD or CSV";

pub fn open<'a>(
    input: &Input<'a>,
    header: &ZipMember,
    members: &[ZipMember],
    given_rate: Option<SampleRate>,
) -> Result<TrackMerger<DsviewTrack<'a>>, CaptureError> {
    let header = SessionSettings::read(header, input)?;
    let unsupported =
        |what: &str| Err(CaptureError::Unsupported { what: what.into(), next: EXPORT });
    if !matches!(header.get("version"), Some("2" | "3")) {
        return unsupported("a DSView session of another version than 2 or 3");
    }
    if header.get("device mode") != Some("0") {
        return unsupported("a DSView session from another mode than the logic analyser's");
    }
    let rate = header.rate(given_rate)?;
    let probes = header.probes()?;
    limit::CHANNELS.check(probes.len(), || header.place.clone())?;

    let mut named = Vec::new();
    let mut length = None;
    for (probe, name) in probes {
        let stem = format!("L-{probe}/");
        let number = |member: &ZipMember| member.name.strip_prefix(&stem)?.parse().ok();
        // A partial save need not start with block 0, and its `total samples` is wrong.
        let first = members.iter().filter_map(number).min().unwrap_or(0);
        let blocks = archive::numbered(members, &stem, first, number)?;
        let bytes: u64 = blocks.iter().map(|block| block.size).sum();
        if *length.get_or_insert((first, bytes)) != (first, bytes) {
            return Err(blocks[0].place().malformed("its channel is not as long as the others"));
        }
        let bytes = BufReader::new(MemberReader::new(input, blocks));
        named.push((name, DsviewTrack { bytes, sample: 0, high: None }));
    }
    Ok(TrackMerger::new(Format::DsviewSession, rate, named))
}

/// One channel of a DSView session, stored as a bit for each sample.
pub struct DsviewTrack<'a> {
    /// The bytes that are left, starting with the byte that holds `sample`.
    bytes: BufReader<MemberReader<'a>>,
    /// The sample of the last change, and the level that it changed to.
    sample: u64,
    high: Option<bool>,
}

impl Track for DsviewTrack<'_> {
    fn next_change(&mut self) -> Result<Option<LevelChange>, CaptureError> {
        loop {
            let bytes = self.bytes.fill_buf()?;
            let Some(&first) = bytes.first() else { return Ok(None) };
            // Starting from the opposite level makes the first sample a change.
            let high = *self.high.get_or_insert(first & 1 == 0);
            let steady = if high { u8::MAX } else { 0 };
            let differing = (first ^ steady) >> (self.sample % 8);
            if differing != 0 {
                self.sample += u64::from(differing.trailing_zeros());
                self.high = Some(!high);
                return Ok(Some(LevelChange { sample: self.sample, level: (!high).into() }));
            }
            let idle = 1 + bytes[1..].iter().take_while(|&&byte| byte == steady).count();
            self.bytes.consume(idle);
            self.sample = (self.sample / 8 + idle as u64) * 8;
        }
    }

    fn place(&self) -> Place {
        self.bytes.get_ref().place()
    }
}
