//! The declarations at the start of a VCD.

use super::identifiers::Identifiers;
use crate::error::{CaptureError, printable_bytes, quoted};
use crate::input::TextBuffer;
use crate::limit;
use crate::number::{parse_scaled, split_quantity, time_unit};
use crate::readers::declarations::Declarations;
use crate::sample_rate::SampleRate;

/// The kinds of variable that cannot be pins, whatever their width.
const NOT_LOGIC: [&str; 8] =
    ["event", "integer", "parameter", "real", "realtime", "shortreal", "string", "time"];
/// The makers whose VCDs hold an analyser's samples. The times in any other VCD count as exact.
const ANALYSERS: [&str; 4] = ["saleae", "kingst", "kingstvis", "dsview"];

/// Everything that a VCD says before `$enddefinitions`.
#[derive(Default)]
pub struct VcdHeader {
    pub rate: Option<SampleRate>,
    pub names_an_analyser: bool,
    pub declarations: Declarations,
    pub identifiers: Identifiers,
    /// The timescale, in femtoseconds. It is 0 until one is declared.
    tick_fs: u64,
}

impl VcdHeader {
    pub fn read(text: &mut TextBuffer) -> Result<Self, CaptureError> {
        let mut header = Self::default();
        // Before the first keyword, sigrok-cli writes `META samplerate: N`, and a simulator may
        // leave a banner.
        let mut has_keyword = false;
        let mut rate_follows = false;
        loop {
            let word = text.word()?.ok_or_else(|| text.place().truncated("within its header"))?;
            let word = printable_bytes(&text[word]);
            if !word.starts_with('$') {
                if rate_follows {
                    header.rate = SampleRate::parse(&word);
                } else if has_keyword {
                    let word = quoted(word.as_bytes());
                    return Err(text.place().malformed(format!("{word} is not a declaration")));
                }
                rate_follows = word == "samplerate:";
                continue;
            }
            has_keyword = true;
            let body = if word == "$end" { Vec::new() } else { words_until_end(text)? };
            if ["$version", "$comment"].contains(&word.as_str()) {
                header.names_an_analyser |=
                    body.iter().any(|word| ANALYSERS.contains(&word.to_lowercase().as_str()));
            }
            match word.as_str() {
                "$comment" => header.rate = sigrok_rate(&body).or(header.rate),
                "$timescale" => header.set_timescale(&body.join(" "), text)?,
                "$scope" => {
                    let name = body.get(1..).unwrap_or_default().join(" ");
                    header.declarations.enter_scope(&name, || text.place())?;
                }
                "$upscope" => header.declarations.leave_scope(),
                "$var" => header.add_variable(&body, text)?,
                "$enddefinitions" if header.tick_fs > 0 => return Ok(header),
                "$enddefinitions" => return Err(CaptureError::NoTimescale { place: text.place() }),
                _ => {}
            }
        }
    }

    /// The time that the digits after a `#` stand for.
    #[inline]
    pub fn picoseconds(&self, digits: &[u8]) -> Option<i128> {
        // Nearly all times are short whole numbers of whole picoseconds, which need no division.
        let whole = digits.iter().try_fold(0_u64, |ticks, digit| {
            digit.is_ascii_digit().then(|| ticks.wrapping_mul(10).wrapping_add((digit & 15).into()))
        });
        match (whole, digits.len(), self.tick_fs % 1000) {
            (Some(ticks), 1..=19, 0) => Some(i128::from(ticks) * i128::from(self.tick_fs / 1000)),
            _ => Some(parse_scaled(digits, 6)?.saturating_mul(self.tick_fs.into()) / 1_000_000_000),
        }
    }

    fn set_timescale(&mut self, scale: &str, text: &TextBuffer) -> Result<(), CaptureError> {
        let (number, unit) = split_quantity(scale);
        let fs = time_unit(unit).and_then(|power| parse_scaled(number.as_bytes(), power + 3));
        self.tick_fs =
            fs.and_then(|fs| fs.try_into().ok()).filter(|&fs| fs > 0).ok_or_else(|| {
                let scale = quoted(scale.as_bytes());
                text.place().malformed(format!("{scale} is not a timescale such as `1 ns`"))
            })?;
        Ok(())
    }

    fn add_variable(&mut self, body: &[String], text: &TextBuffer) -> Result<(), CaptureError> {
        let bad =
            || text.place().malformed("a `$var` needs a kind, a width, an identifier and a name");
        let [kind, width, identifier, name @ ..] = body else { return Err(bad()) };
        let width: u32 = width.parse().ok().filter(|_| !name.is_empty()).ok_or_else(bad)?;
        self.declarations.count_name(identifier, || text.place())?;
        let signal = self.identifiers.declare(identifier.as_bytes());
        if !NOT_LOGIC.contains(&kind.as_str()) {
            self.declarations.add_variable(&name.join(" "), width, signal, || text.place())?;
        }
        limit::SIGNALS.check(self.identifiers.count(), || text.place())
    }
}

/// Reads through the next `$end`, and returns the words before it. Of a very long text it returns
/// only the first words, which are still more than any name may hold.
pub fn words_until_end(text: &mut TextBuffer) -> Result<Vec<String>, CaptureError> {
    let mut words = Vec::new();
    let mut length = 0;
    loop {
        let word = text.word()?.ok_or_else(|| text.place().truncated("before an `$end`"))?;
        let word = &text[word];
        // Some writers leave out the space before `$end`. No real identifier ends in those letters.
        let last = word.strip_suffix(b"$end");
        let word = last.unwrap_or(word);
        if !word.is_empty() && length <= 4 * limit::NAME.most as usize {
            length += word.len();
            words.push(printable_bytes(word));
        }
        if last.is_some() {
            return Ok(words);
        }
    }
}

/// The rate in sigrok's comment, such as `Acquisition with 3/8 channels at 24 MHz`.
fn sigrok_rate(comment: &[String]) -> Option<SampleRate> {
    let comment = comment.join(" ").replace(char::is_whitespace, " ");
    SampleRate::parse(comment.split_once(" channels at ")?.1)
}
