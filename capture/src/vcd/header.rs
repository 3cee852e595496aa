//! A VCD's declarations.

use std::collections::HashMap;

use crate::declarations::Declarations;
use crate::error::{printable, quoted};
use crate::number::{Rate, quantity, scaled, time_unit};
use crate::text::Text;
use crate::{CaptureError, limit};

/// Kinds of variable that are not pins, whatever their width.
const NOT_LOGIC: [&str; 8] =
    ["event", "integer", "parameter", "real", "realtime", "shortreal", "string", "time"];
/// Makers whose VCDs hold samples. All other times are taken as exact.
const ANALYSERS: [&str; 4] = ["saleae", "kingst", "kingstvis", "dsview"];

#[derive(Default)]
pub struct Header {
    pub rate: Option<Rate>,
    pub names_an_analyser: bool,
    pub declared: Declarations,
    pub identifiers: Identifiers,
    tick_fs: u64,
}

impl Header {
    pub fn read(text: &mut Text) -> Result<Self, CaptureError> {
        let mut header = Self::default();
        // sigrok-cli writes `META samplerate: N` first, and a simulator may leave a banner.
        let (mut begun, mut rate_follows) = (false, false);
        loop {
            let word = text.word()?.ok_or_else(|| text.place().truncated("within its header"))?;
            let word = printable(&text[word]);
            if !word.starts_with('$') {
                if rate_follows {
                    header.rate = Rate::parse(&word);
                } else if begun {
                    let word = quoted(word.as_bytes());
                    return Err(text.place().malformed(format!("{word} is not a declaration")));
                }
                rate_follows = word == "samplerate:";
                continue;
            }
            begun = true;
            let body = if word == "$end" { Vec::new() } else { until_end(text)? };
            if ["$version", "$comment"].contains(&word.as_str()) {
                header.names_an_analyser |=
                    body.iter().any(|word| ANALYSERS.contains(&word.to_lowercase().as_str()));
            }
            match word.as_str() {
                "$comment" => header.rate = sigrok_rate(&body).or(header.rate),
                "$timescale" => header.timescale(&body.join(" "), text)?,
                "$scope" => {
                    let name = body.get(1..).unwrap_or_default().join(" ");
                    header.declared.enter(&name, || text.place())?;
                }
                "$upscope" => header.declared.leave(),
                "$var" => header.variable(&body, text)?,
                "$enddefinitions" if header.tick_fs > 0 => return Ok(header),
                "$enddefinitions" => return Err(CaptureError::NoTimescale { place: text.place() }),
                _ => {}
            }
        }
    }

    /// The time that follows a `#`. Nearly all are short whole numbers of whole picoseconds.
    #[inline]
    pub fn picoseconds(&self, digits: &[u8]) -> Option<i128> {
        let whole = digits.iter().try_fold(0_u64, |ticks, digit| {
            digit.is_ascii_digit().then(|| ticks.wrapping_mul(10).wrapping_add((digit & 15).into()))
        });
        match (whole, digits.len(), self.tick_fs % 1000) {
            (Some(ticks), 1..=19, 0) => Some(i128::from(ticks) * i128::from(self.tick_fs / 1000)),
            _ => Some(scaled(digits, 6)?.saturating_mul(self.tick_fs.into()) / 1_000_000_000),
        }
    }

    fn timescale(&mut self, scale: &str, text: &Text) -> Result<(), CaptureError> {
        let (number, unit) = quantity(scale);
        let fs = time_unit(unit).and_then(|power| scaled(number, power + 3)?.try_into().ok());
        self.tick_fs = fs.filter(|&fs| fs > 0).ok_or_else(|| {
            let scale = quoted(scale.as_bytes());
            text.place().malformed(format!("{scale} is not a timescale such as `1 ns`"))
        })?;
        Ok(())
    }

    fn variable(&mut self, body: &[String], text: &Text) -> Result<(), CaptureError> {
        let bad =
            || text.place().malformed("a `$var` needs a kind, a width, an identifier and a name");
        let [kind, width, identifier, name @ ..] = body else { return Err(bad()) };
        let width: u32 = width.parse().ok().filter(|_| !name.is_empty()).ok_or_else(bad)?;
        self.declared.count_name(identifier, || text.place())?;
        let signal = self.identifiers.declare(identifier.as_bytes());
        if !NOT_LOGIC.contains(&kind.as_str()) {
            self.declared.variable(&name.join(" "), width, signal, || text.place())?;
        }
        limit::SIGNALS.check(self.identifiers.len(), || text.place())
    }
}

/// Reads through the next `$end`, and gives the first words before it: more than a name may hold.
pub fn until_end(text: &mut Text) -> Result<Vec<String>, CaptureError> {
    let (mut words, mut length) = (Vec::new(), 0);
    loop {
        let word = text.word()?.ok_or_else(|| text.place().truncated("before an `$end`"))?;
        let word = &text[word];
        // An identifier may end in `$end` too, but none is that long in practice.
        let last = word.strip_suffix(b"$end");
        let word = last.unwrap_or(word);
        if !word.is_empty() && length <= 4 * limit::NAME.most as usize {
            length += word.len();
            words.push(printable(word));
        }
        if last.is_some() {
            return Ok(words);
        }
    }
}

/// From the comment `Acquisition with 3/8 channels at 24 MHz`.
fn sigrok_rate(comment: &[String]) -> Option<Rate> {
    Rate::parse(comment.join(" ").replace(char::is_whitespace, " ").split_once(" channels at ")?.1)
}

/// Numbers the identifiers from 0. Most are a character or two, and those need no hashing.
pub struct Identifiers {
    short: Vec<Option<u32>>,
    long: HashMap<Box<[u8]>, u32>,
    count: u32,
}

impl Default for Identifiers {
    fn default() -> Self {
        Self { short: vec![None; 1 << 14], long: HashMap::new(), count: 0 }
    }
}

impl Identifiers {
    pub fn len(&self) -> usize {
        self.count as usize
    }

    #[inline(always)]
    pub fn get(&self, identifier: &[u8]) -> Option<u32> {
        match Self::short_index(identifier) {
            Some(index) => self.short[index],
            None => self.long.get(identifier).copied(),
        }
    }

    fn declare(&mut self, identifier: &[u8]) -> u32 {
        let signal = match Self::short_index(identifier) {
            Some(index) => *self.short[index].get_or_insert(self.count),
            None => *self.long.entry(identifier.into()).or_insert(self.count),
        };
        self.count = self.count.max(signal + 1);
        signal
    }

    #[inline]
    fn short_index(identifier: &[u8]) -> Option<usize> {
        match *identifier {
            [only @ ..128] => Some(only.into()),
            [first @ ..128, second @ ..128] => Some(usize::from(second) << 7 | usize::from(first)),
            _ => None,
        }
    }
}
