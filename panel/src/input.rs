//! Users' text, however it was saved: UTF-8, UTF-16 or Windows-1252, with any line ending.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use ht162x_spec::text::Utf16;
#[doc(inline)]
pub use ht162x_spec::text::printable;

/// The longest line, in bytes.
pub const LONGEST_LINE: usize = 64 * 1024;

/// Why a line could not be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum InputError {
    /// It is past [`LONGEST_LINE`].
    #[error("it is longer than 64 kB; check that this is a text file")]
    TooLong,
    /// The source failed.
    #[error("it could not be read ({0}); check that this is a file that you may read")]
    Read(io::Error),
}

/// Lines without their endings or trailing spaces, each as soon as it has come.
pub struct Lines {
    source: BufReader<Box<dyn Read + Send>>,
    sniffed: bool,
    after_return: bool,
    /// The rest of a line that was too long is still to come, and is no line of its own.
    overlong: bool,
}

impl Lines {
    /// Reads nothing yet.
    pub fn new(source: impl Read + Send + 'static) -> Self {
        Self {
            source: BufReader::new(Box::new(source)),
            sniffed: false,
            after_return: false,
            overlong: false,
        }
    }

    /// Looks only at what has come, since the first line on a pipe may be a single byte.
    fn sniff(&mut self) -> io::Result<()> {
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

    /// The next byte, straight from the buffer if it has one: `bytes()` is slow on a borrowed reader.
    fn byte(&mut self) -> Option<io::Result<u8>> {
        let Some(&byte) = self.source.buffer().first() else {
            return self.source.by_ref().bytes().next();
        };
        self.source.consume(1);
        Some(Ok(byte))
    }

    fn read(&mut self) -> Result<Option<Vec<u8>>, InputError> {
        if !std::mem::replace(&mut self.sniffed, true) {
            self.sniff().map_err(InputError::Read)?;
        }
        let mut line = Vec::new();
        while let Some(byte) = self.byte() {
            let byte = byte.map_err(InputError::Read)?;
            match (byte, std::mem::replace(&mut self.after_return, byte == b'\r')) {
                (b'\n', true) => {}
                _ if self.overlong => self.overlong = !matches!(byte, b'\n' | b'\r'),
                (b'\n' | b'\r', _) => return Ok(Some(line)),
                _ if line.len() == LONGEST_LINE => {
                    self.overlong = true;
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
        self.read().map(|line| line.map(decode)).transpose()
    }
}
