//! Recognises a file's format by its first bytes.

use std::io::Read;

use super::format_reader::FormatReader;
use super::fst::FstReader;
use super::sigrok::SigrokReader;
use super::vcd::VcdReader;
use super::{csv, dsview, saleae, sigrok};
use crate::error::CaptureError;
use crate::input::{Input, TextBuffer, archive};
use crate::sample_rate::SampleRate;

/// How many bytes are needed to recognise a binary format.
const MAGIC_BYTES: usize = 16;
/// How many bytes of a text are searched for a line that shows its format.
const HEAD_BYTES: usize = 4096;

const ZIP: &[u8] = b"PK\x03\x04";
const GZIP: &[u8] = b"\x1f\x8b";
const FST: &[u8] = b"\0\0\0\0\0\0\0\x01\x49";
const PACKED_FST: &[u8] = b"\xfe\0\0\0";

/// Starts a pass over the input, and reads its header. The given rate is used only by a file that
/// has no times and no rate of its own.
pub fn open<'a>(
    input: &Input<'a>,
    given_rate: Option<SampleRate>,
) -> Result<Box<dyn FormatReader + 'a>, CaptureError> {
    let unsupported = |what: &str, next| Err(CaptureError::Unsupported { what: what.into(), next });
    let mut magic = Vec::new();
    input.at(0).take(MAGIC_BYTES as u64).read_to_end(&mut magic)?;
    if magic.starts_with(ZIP) {
        return open_zip(input, given_rate);
    }
    if magic.starts_with(FST) || magic.starts_with(PACKED_FST) {
        return Ok(Box::new(FstReader::open(input)?));
    }
    if matches!(&magic[..], [0x7f, _, _, _, _, name @ ..] if name.starts_with(b"Data save")) {
        let next = "open it in Logic 1, and choose Options, Export data, CSV or VCD";
        return unsupported("a .logicdata file, which only Saleae Logic 1 can read", next);
    }
    if magic.starts_with(b"<SALEAE>") {
        return unsupported("one channel of a Saleae capture", "give its .sal file, or export CSV");
    }
    let is_gzip = magic.starts_with(GZIP);
    match open_text(input, is_gzip)? {
        (text, TextFormat::Vcd) => Ok(Box::new(VcdReader::open(text)?)),
        (text, TextFormat::Csv) => {
            let reopen = || Ok(open_text(input, is_gzip)?.0);
            Ok(Box::new(csv::open(text, reopen, given_rate)?))
        }
    }
}

/// Each maker's archive is recognised by the name of the member that describes it.
fn open_zip<'a>(
    input: &Input<'a>,
    given_rate: Option<SampleRate>,
) -> Result<Box<dyn FormatReader + 'a>, CaptureError> {
    let members = archive::members(input.at(0))?;
    for member in &members {
        return Ok(match member.name.as_str() {
            sigrok::METADATA => Box::new(SigrokReader::open(input, member, &members, given_rate)?),
            saleae::METADATA => Box::new(saleae::open(input, member, &members)?),
            dsview::METADATA => Box::new(dsview::open(input, member, &members, given_rate)?),
            _ => continue,
        });
    }
    let cause = "this zip archive, perhaps a workbook or another analyser's own file, \
                 is not a sigrok session, a Saleae capture or a DSView session";
    Err(CaptureError::UnknownFormat { cause })
}

/// The two formats that are text.
enum TextFormat {
    Vcd,
    Csv,
}

/// Tells a VCD from a CSV, and finds how its lines end.
fn open_text<'a>(
    input: &Input<'a>,
    is_gzip: bool,
) -> Result<(TextBuffer<'a>, TextFormat), CaptureError> {
    let mut text = TextBuffer::open(input, is_gzip)?;
    // However much more has arrived, only the head counts. So a stream's pauses change nothing.
    let start = text.peek(|start| head_length(start).is_some())?;
    let head = &start[..head_length(start).unwrap_or(start.len())];

    if [ZIP, GZIP, FST].iter().any(|magic| head.starts_with(magic)) {
        let cause = "this gzip file holds no text, and must be unpacked first";
        return Err(CaptureError::UnknownFormat { cause });
    }
    if head.trim_ascii().is_empty() && head.len() < HEAD_BYTES {
        return Err(CaptureError::Empty);
    }
    if head.iter().take(64).any(|&byte| byte == 0) {
        let cause = "this is a binary file of some other kind";
        return Err(CaptureError::UnknownFormat { cause });
    }
    let is_vcd = head.split(is_line_break).any(opens_vcd_header);
    let newline = if head.contains(&b'\r') && !head.contains(&b'\n') { b'\r' } else { b'\n' };
    text.set_newline(newline);
    Ok((text, if is_vcd { TextFormat::Vcd } else { TextFormat::Csv }))
}

/// The length of a text's head, or `None` if more of the text is needed. The head ends with the
/// first line that shows the format, or after [`HEAD_BYTES`].
fn head_length(start: &[u8]) -> Option<usize> {
    let start = &start[..start.len().min(HEAD_BYTES)];
    let mut end = 0;
    let mut shows_format = false;
    for line in start.split_inclusive(is_line_break) {
        // A carriage return ends the head only once it is clear that no line feed follows.
        if shows_format && !is_line_break(&line[0]) && start[end - 1] == b'\r' {
            return Some(end);
        }
        end += line.len();
        shows_format |= opens_vcd_header(line) || is_csv_row(line.trim_ascii());
        if shows_format && line.ends_with(b"\n") {
            return Some(end);
        }
    }
    (end == HEAD_BYTES).then_some(end)
}

fn is_line_break(byte: &u8) -> bool {
    b"\r\n".contains(byte)
}

/// Whether a line is three or more numbers or levels. A simulator's banner above a VCD never is.
fn is_csv_row(line: &[u8]) -> bool {
    line.iter().filter(|byte| b",;\t|".contains(byte)).count() >= 2
        && line.iter().all(|byte| b"0123456789+-.eExXzZ\" ,;\t|".contains(byte))
        && line.iter().any(u8::is_ascii_digit)
}

fn opens_vcd_header(line: &[u8]) -> bool {
    let keywords = ["$date", "$version", "$comment", "$timescale", "$scope", "$var"];
    keywords.iter().any(|keyword| line.trim_ascii_start().starts_with(keyword.as_bytes()))
}
