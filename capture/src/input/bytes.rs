//! The bytes of a capture, wherever they are stored.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;
use std::rc::Rc;

use super::stream::KeptStream;

/// A read position in a file, a stream or a slice. Clones share the bytes, and each clone moves its
/// own position.
#[derive(Clone)]
pub struct Input<'a> {
    storage: Rc<RefCell<Storage<'a>>>,
    position: u64,
}

/// Where the bytes of an [`Input`] are.
enum Storage<'a> {
    File(File),
    /// A slice, or anything else that can seek and is no file.
    Seekable(Box<dyn ReadSeek + 'a>),
    Stream(KeptStream<'a>),
}

trait ReadSeek: Read + Seek {}

impl<T: Read + Seek> ReadSeek for T {}

impl<'a> Input<'a> {
    /// Opens a path. It may also name a pipe, which is read as a stream.
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        let is_file = file.metadata()?.is_file();
        Ok(if is_file { Self::new(Storage::File(file)) } else { Self::from_stream(file) })
    }

    pub fn from_seekable(source: impl Read + Seek + 'a) -> Self {
        Self::new(Storage::Seekable(Box::new(source)))
    }

    pub fn from_stream(reader: impl Read + 'a) -> Self {
        Self::new(Storage::Stream(KeptStream::with_temporary_file(reader)))
    }

    /// An input for what `unpacker` unpacks from this input. If this input needs no file, the
    /// new one is kept in memory.
    pub fn unpacked(&self, unpacker: impl Read + 'a) -> Self {
        match *self.storage.borrow() {
            Storage::Seekable(_) => Self::new(Storage::Stream(KeptStream::in_memory(unpacker))),
            _ => Self::from_stream(unpacker),
        }
    }

    fn new(storage: Storage<'a>) -> Self {
        Self { storage: Rc::new(RefCell::new(storage)), position: 0 }
    }

    /// A clone that reads from this position.
    pub fn at(&self, position: u64) -> Self {
        Self { storage: Rc::clone(&self.storage), position }
    }

    /// Stops a stream from keeping what is read from now on. It can then be read only once.
    pub fn stop_keeping(&self) {
        if let Storage::Stream(stream) = &mut *self.storage.borrow_mut() {
            stream.stop_keeping();
        }
    }

    /// Whether all the bytes are there. This is false only for a stream that has not ended.
    pub fn is_complete(&self) -> bool {
        !matches!(&*self.storage.borrow(), Storage::Stream(stream) if !stream.has_ended())
    }

    /// Whether this is a stream whose writer has paused, so that the next read may have to wait.
    pub fn has_paused(&self) -> bool {
        matches!(&*self.storage.borrow(), Storage::Stream(stream) if stream.has_paused())
    }

    /// The number of bytes. To learn it, a stream is read to its end and kept.
    pub fn length(&self) -> io::Result<u64> {
        let kept = match &mut *self.storage.borrow_mut() {
            Storage::File(file) => return Ok(file.metadata()?.len()),
            Storage::Seekable(source) => return source.seek(SeekFrom::End(0)),
            Storage::Stream(stream) => stream.kept_length(),
        };
        Ok(kept + io::copy(&mut self.at(kept), &mut io::sink())?)
    }
}

impl Storage<'_> {
    fn read_at(&mut self, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => {
                file.seek(SeekFrom::Start(position)).and_then(|_| file.read(buffer))
            }
            Self::Seekable(source) => {
                source.seek(SeekFrom::Start(position)).and_then(|_| source.read(buffer))
            }
            Self::Stream(stream) => stream.read_at(position, buffer),
        }
    }
}

impl Read for Input<'_> {
    /// A read that a signal interrupts is tried again.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.storage.borrow_mut().read_at(self.position, buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => return result.inspect(|&length| self.position += length as u64),
            }
        }
    }
}

impl Seek for Input<'_> {
    /// In a stream, do not seek past what has been read until [`length`](Self::length) is known.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(by) => self.length()?.checked_add_signed(by),
            SeekFrom::Current(by) => self.position.checked_add_signed(by),
        };
        self.position = position.ok_or(ErrorKind::UnexpectedEof)?;
        Ok(self.position)
    }
}
