//! DSView's `.dsl` files: a zip archive with an INI `header`, in which member `L-N/K` is block K
//! of channel N. A block has a bit for each sample, the lowest first.

use std::io::{BufRead, BufReader};

use super::archive::{self, Member, Series};
use super::ini::Ini;
use super::input::Input;
use super::tracks::{Change, Track, Tracks};
use super::{CaptureError, Format, Place, limit};

pub const MEMBER: &str = "header";
const EXPORT: &str = "open it in DSView, and export it as VCD or CSV";

pub fn open<'a>(
    input: &Input<'a>,
    header: &Member,
    members: &[Member],
) -> Result<Tracks<Bits<'a>>, CaptureError> {
    let header = Ini::read(header, input)?;
    let unsupported =
        |what: &str| Err(CaptureError::Unsupported { what: what.into(), next: EXPORT });
    if !matches!(header.get("version"), Some("2" | "3")) {
        return unsupported("a DSView session of another version than 2 or 3");
    }
    if header.get("device mode") != Some("0") {
        return unsupported("a DSView session from another mode than the logic analyser's");
    }
    let (rate, probes) = (header.rate()?, header.probes()?);
    limit::SESSION_CHANNELS.check(probes.len(), || header.place.clone())?;

    let (mut named, mut length) = (Vec::new(), None);
    for (probe, name) in probes {
        let stem = format!("L-{probe}/");
        let number = |member: &Member| member.name.strip_prefix(&stem)?.parse().ok();
        // A partial save need not start with block 0, and its `total samples` is wrong.
        let first = members.iter().filter_map(number).min().unwrap_or(0);
        let blocks = archive::numbered(members, &stem, first, number)?;
        let bytes: u64 = blocks.iter().map(|block| block.size).sum();
        if *length.get_or_insert((first, bytes)) != (first, bytes) {
            return Err(blocks[0].place().malformed("its channel is not as long as the others"));
        }
        let bytes = BufReader::new(Series::new(input, blocks));
        named.push((name, Bits { bytes, sample: 0, high: None }));
    }
    Ok(Tracks::new(Format::DsviewSession, rate, named))
}

pub struct Bits<'a> {
    /// From the byte that holds `sample`.
    bytes: BufReader<Series<'a>>,
    /// The last change, and its level.
    sample: u64,
    high: Option<bool>,
}

impl Track for Bits<'_> {
    fn next_change(&mut self) -> Result<Option<Change>, CaptureError> {
        loop {
            let bytes = self.bytes.fill_buf()?;
            let Some(&first) = bytes.first() else { return Ok(None) };
            let high = *self.high.get_or_insert(first & 1 == 0);
            let steady = if high { u8::MAX } else { 0 };
            let differing = (first ^ steady) >> (self.sample % 8);
            if differing != 0 {
                self.sample += u64::from(differing.trailing_zeros());
                self.high = Some(!high);
                return Ok(Some((self.sample, (!high).into())));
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
