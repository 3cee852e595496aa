//! Reads a user's text line by line. The text may be UTF-8, UTF-16 or Windows-1252, with any line
//! ending.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use ht162x_spec::text::Utf16;
#[doc(inline)]
pub use ht162x_spec::text::printable;

/// The length, in bytes, of the longest line that [`Lines`] accepts.
pub const LONGEST_LINE: usize = 64 * 1024;

/// Why a line could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// The line is longer than [`LONGEST_LINE`].
    #[error("it is longer than 64 kB; check that this is a text file")]
    TooLong,
    /// Reading from the source failed.
    #[error("it could not be read ({0}); check that this is a file that you may read")]
    Read(io::Error),
}

/// An iterator over the lines of a text, which detects the text's encoding.
///
/// Each line is returned as soon as it has arrived, without its line ending and its trailing
/// spaces. A line that is too long, or a failed read, gives an [`InputError`].
pub struct Lines {
    source: BufReader<Box<dyn Read + Send>>,
    /// Whether the start of the source has been checked for UTF-16.
    encoding_checked: bool,
    /// Whether the last byte was a carriage return. A line feed after it ends no further line.
    after_return: bool,
    /// Whether the rest of a line that was too long is being skipped.
    skipping_long_line: bool,
}

impl Lines {
    /// Wraps a source. Nothing is read until the first line is asked for.
    pub fn new(source: impl Read + Send + 'static) -> Self {
        Self {
            source: BufReader::new(Box::new(source)),
            encoding_checked: false,
            after_return: false,
            skipping_long_line: false,
        }
    }

    /// Puts a decoder in front of the source if the text is UTF-16. Only the bytes that have
    /// already arrived are examined, because the first line on a pipe may be a single byte.
    fn detect_utf16(&mut self) -> io::Result<()> {
        let encoding = match Utf16::detect(self.source.fill_buf()?) {
            Some(Utf16::LittleEndian) => UTF_16LE,
            Some(Utf16::BigEndian) => UTF_16BE,
            None => return Ok(()),
        };
        let raw = std::mem::replace(&mut self.source, BufReader::new(Box::new(io::empty())));
        let decoder = DecodeReaderBytesBuilder::new().encoding(Some(encoding)).build(raw);
        self.source = BufReader::new(Box::new(decoder));
        Ok(())
    }

    /// Reads the next byte. It comes straight from the buffer when possible, because `bytes()` is
    /// slow on a borrowed reader.
    fn next_byte(&mut self) -> Option<io::Result<u8>> {
        let Some(&byte) = self.source.buffer().first() else {
            return self.source.by_ref().bytes().next();
        };
        self.source.consume(1);
        Some(Ok(byte))
    }

    /// Reads the bytes of the next line. Returns `None` at the end of the source.
    fn read_line(&mut self) -> Result<Option<Vec<u8>>, InputError> {
        if !std::mem::replace(&mut self.encoding_checked, true) {
            self.detect_utf16().map_err(InputError::Read)?;
        }
        let mut line = Vec::new();
        while let Some(byte) = self.next_byte() {
            let byte = byte.map_err(InputError::Read)?;
            match (byte, std::mem::replace(&mut self.after_return, byte == b'\r')) {
                (b'\n', true) => {}
                _ if self.skipping_long_line => {
                    self.skipping_long_line = !matches!(byte, b'\n' | b'\r')
                }
                (b'\n' | b'\r', _) => return Ok(Some(line)),
                _ if line.len() == LONGEST_LINE => {
                    self.skipping_long_line = true;
                    return Err(InputError::TooLong);
                }
                _ => line.push(byte),
            }
        }
        Ok((!matches!(&line[..], b"" | b"\xef\xbb\xbf")).then_some(line))
    }
}

impl Iterator for Lines {
    type Item = Result<String, InputError>;

    fn next(&mut self) -> Option<Self::Item> {
        let decode = |line: Vec<u8>| {
            let legacy = || WINDOWS_1252.decode_without_bom_handling(&line).0;
            let text = str::from_utf8(&line).map_or_else(|_| legacy(), Into::into);
            text.trim_start_matches('\u{feff}').trim_end_matches([' ', '\u{a0}']).to_owned()
        };
        self.read_line().map(|line| line.map(decode)).transpose()
    }
}
