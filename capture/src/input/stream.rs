//! Lets a stream be read more than once, and tells when its writer has paused.

use std::io::{self, BufRead, BufReader, Cursor, Read, Seek, SeekFrom, Write};

use crate::error::Place;
use crate::limit;

/// What a full pipe holds. A read that gives less has emptied the pipe.
const PIPE_CAPACITY: usize = 64 << 10;

/// Somewhere to keep bytes: memory or a temporary file.
trait Spool: Read + Write + Seek {}

impl<T: Read + Write + Seek> Spool for T {}

/// A stream, with a copy of what has been read from it so far.
pub struct KeptStream<'a> {
    stream: BufReader<Box<dyn Read + 'a>>,
    kept: Box<dyn Spool>,
    kept_length: u64,
    is_kept_in_memory: bool,
    is_keeping: bool,
    /// Whether the last read of `stream` emptied the pipe.
    pipe_was_emptied: bool,
    /// Where the last call of `read_at` ended.
    last_position: u64,
    has_ended: bool,
}

impl<'a> KeptStream<'a> {
    pub fn in_memory(stream: impl Read + 'a) -> Self {
        Self {
            stream: BufReader::with_capacity(PIPE_CAPACITY, Box::new(stream)),
            kept: Box::new(Cursor::new(Vec::new())),
            kept_length: 0,
            is_kept_in_memory: true,
            is_keeping: true,
            pipe_was_emptied: false,
            last_position: 0,
            has_ended: false,
        }
    }

    /// The copy moves to a temporary file once it passes 2 MiB.
    #[cfg(not(target_family = "wasm"))]
    pub fn with_temporary_file(stream: impl Read + 'a) -> Self {
        let kept = Box::new(tempfile::SpooledTempFile::new(2 << 20));
        Self { kept, is_kept_in_memory: false, ..Self::in_memory(stream) }
    }

    /// A browser has no temporary files.
    #[cfg(target_family = "wasm")]
    pub fn with_temporary_file(stream: impl Read + 'a) -> Self {
        Self::in_memory(stream)
    }

    pub fn stop_keeping(&mut self) {
        self.is_keeping = false;
    }

    pub fn kept_length(&self) -> u64 {
        self.kept_length
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Whether the last read took all that the writer had sent, so that the next may have to wait.
    pub fn has_paused(&self) -> bool {
        let is_all_read = self.stream.buffer().is_empty() && self.last_position >= self.kept_length;
        self.pipe_was_emptied && is_all_read && !self.has_ended
    }

    /// Reads from the copy if the position is within it, and otherwise from the stream.
    pub fn read_at(&mut self, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let length = if position < self.kept_length {
            self.kept.seek(SeekFrom::Start(position))?;
            self.kept.read(buffer)?
        } else {
            self.read_stream(buffer)?
        };
        self.last_position = position.saturating_add(length as u64);
        Ok(length)
    }

    fn read_stream(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.stream.buffer().is_empty() && !self.has_ended {
            let length = self.stream.fill_buf()?.len();
            self.pipe_was_emptied = length < PIPE_CAPACITY;
            self.has_ended = length == 0;
        }
        let length = self.stream.buffer().read(buffer)?;
        self.stream.consume(length);
        if self.is_keeping {
            self.keep(&buffer[..length])?;
        }
        Ok(length)
    }

    fn keep(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.kept_length += bytes.len() as u64;
        if self.is_kept_in_memory && self.kept_length > limit::IN_MEMORY.most {
            return Err(limit::IN_MEMORY.exceeded(Place::Byte(self.kept_length)).into_io());
        }
        self.kept.seek(SeekFrom::End(0))?;
        self.kept.write_all(bytes).map_err(|error| {
            let advice = format!("no temporary file for the stream ({error}); give a path");
            io::Error::new(error.kind(), advice)
        })
    }
}
