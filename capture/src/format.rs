//! Recognises a file by its first bytes.

use std::fmt;
use std::io::{Cursor, ErrorKind, Read};

use encoding_rs::{UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use serde::Serialize;

use super::csv::Csv;
use super::fst::{self, Fst};
use super::gzip::Gunzip;
use super::input::Input;
use super::session::Session;
use super::source::Source;
use super::text::Text;
use super::vcd::Vcd;
use super::{CaptureError, archive, dsview, saleae, session};

/// The most bytes that decide the format.
const HEAD: usize = 4096;
/// How many of them tell a binary format, or the encoding of a text.
const MAGIC: usize = 16;

/// A kind of waveform file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Format {
    /// A value change dump.
    Vcd,
    /// The `.sr` file of sigrok-cli and PulseView.
    SigrokSession,
    /// A table with a column for each channel.
    Csv,
    /// The `.sal` file of Saleae Logic 2.
    SaleaeCapture,
    /// The `.dsl` file of DSView.
    DsviewSession,
    /// GTKWave's packed form of a value change dump.
    Fst,
    /// A table of voltages.
    ScopeCsv,
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Vcd => "VCD",
            Self::SigrokSession => "sigrok session",
            Self::Csv => "CSV",
            Self::SaleaeCapture => "Saleae capture",
            Self::DsviewSession => "DSView session",
            Self::Fst => "FST",
            Self::ScopeCsv => "oscilloscope CSV",
        })
    }
}

/// Starts a pass over the input, and reads its header.
pub fn open<'a>(input: Input<'a>) -> Result<Box<dyn Source + 'a>, CaptureError> {
    let unsupported = |what: &str, next| Err(CaptureError::Unsupported { what: what.into(), next });
    let magic = head(&mut input.from(0), |head| head.len() >= MAGIC)?;
    match &magic[..] {
        [b'P', b'K', 3, 4, ..] => return zip(&input),
        [0, 0, 0, 0, 0, 0, 0, 1, 0x49, ..] | [fst::WRAPPER, 0, 0, 0, ..] => {
            return Ok(Box::new(Fst::open(&input)?));
        }
        [0x7f, _, _, _, _, name @ ..] if name.starts_with(b"Data save") => {
            let next = "open it in Logic 1, and choose Options, Export data, CSV or VCD";
            return unsupported("a .logicdata file, which only Saleae Logic 1 can read", next);
        }
        magic if magic.starts_with(b"<SALEAE>") => {
            return unsupported(
                "one channel of a Saleae capture",
                "give its .sal file, or export CSV",
            );
        }
        _ => {}
    }
    let is_packed = magic.starts_with(&[0x1f, 0x8b]);
    let pass = || if is_packed { text(Gunzip::new(input.from(0))) } else { text(input.from(0)) };
    let mut csv = match pass()? {
        (text, Format::Vcd) => return Ok(Box::new(Vcd::open(text)?)),
        (text, _) => Csv::open(text)?,
    };
    if csv.is_in_volts() {
        // This keeps all of a stream, for both readers.
        input.length()?;
        csv.survey(Csv::open(pass()?.0)?)?;
    }
    Ok(Box::new(csv))
}

/// Each maker's archive is known by the member that describes it.
fn zip<'a>(input: &Input<'a>) -> Result<Box<dyn Source + 'a>, CaptureError> {
    let members = archive::members(input.from(0))?;
    for member in &members {
        return Ok(match member.name.as_str() {
            session::MEMBER => Box::new(Session::open(input, member, &members)?),
            saleae::MEMBER => Box::new(saleae::open(input, member, &members)?),
            dsview::MEMBER => Box::new(dsview::open(input, member, &members)?),
            _ => continue,
        });
    }
    let cause = "this zip archive, perhaps a workbook or another analyser's own file, \
                 is not a sigrok session, a Saleae capture or a DSView session";
    Err(CaptureError::UnknownFormat { cause })
}

/// Decodes a text, and tells a VCD from a CSV.
fn text<'a>(mut input: impl Read + 'a) -> Result<(Text<'a>, Format), CaptureError> {
    let raw = head(&mut input, |head| head.len() >= MAGIC)?;
    let unmarked_utf16 = match raw[..] {
        [b'P', b'K', 3, 4, ..] | [0x1f, 0x8b, ..] | [0, 0, 0, 0, 0, 0, 0, 1, 0x49, ..] => {
            let cause = "this gzip file holds no text, and must be unpacked first";
            return Err(CaptureError::UnknownFormat { cause });
        }
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    };
    let mut decoded = DecodeReaderBytesBuilder::new()
        .encoding(unmarked_utf16)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(Cursor::new(raw).chain(input));

    // A stream may fall quiet after a few lines. A return may yet be followed by a line feed.
    let is_enough = |head: &[u8]| {
        let has_newline = head.contains(&b'\n') || head.trim_ascii_end().contains(&b'\r');
        has_newline && lines(head).any(|line| opens_vcd_header(line) || is_row(line))
    };
    let head = head(&mut decoded, is_enough)?;
    if head.trim_ascii().is_empty() && head.len() < HEAD {
        return Err(CaptureError::Empty);
    }
    if head.iter().take(64).any(|&byte| byte == 0) {
        let cause = "this is a binary file of some other kind";
        return Err(CaptureError::UnknownFormat { cause });
    }
    let format = if lines(&head).any(opens_vcd_header) { Format::Vcd } else { Format::Csv };
    let newline = if head.contains(&b'\r') && !head.contains(&b'\n') { b'\r' } else { b'\n' };
    Ok((Text::new(Cursor::new(head).chain(decoded), newline), format))
}

/// The first bytes, with no wait for more than are enough.
fn head(input: &mut impl Read, is_enough: impl Fn(&[u8]) -> bool) -> Result<Vec<u8>, CaptureError> {
    let (mut head, mut length) = ([0; HEAD], 0);
    while length < HEAD && !is_enough(&head[..length]) {
        match input.read(&mut head[length..]) {
            Ok(0) => break,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            fresh => length += fresh?,
        }
    }
    Ok(head[..length].to_vec())
}

fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| b"\r\n".contains(byte))
}

/// Whether a line is three or more numbers or levels, as no banner above a VCD is.
fn is_row(line: &[u8]) -> bool {
    line.iter().filter(|byte| b",;\t|".contains(byte)).count() >= 2
        && line.iter().all(|byte| b"0123456789+-.eExXzZ\" ,;\t|".contains(byte))
        && line.iter().any(u8::is_ascii_digit)
}

fn opens_vcd_header(line: &[u8]) -> bool {
    let keywords = ["$date", "$version", "$comment", "$timescale", "$scope", "$var"];
    keywords.iter().any(|keyword| line.trim_ascii_start().starts_with(keyword.as_bytes()))
}
