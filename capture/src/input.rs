//! A file or a stream, with any number of readers that each keep their own position.

use std::cell::RefCell;
use std::fs::File;
use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::rc::Rc;

use tempfile::SpooledTempFile;

/// How much of a stream is kept in memory before it moves to a temporary file.
const IN_MEMORY: usize = 2 << 20;
/// What a full pipe holds. A read that gives less has emptied it.
const PIPE: usize = 64 << 10;

/// Before it waits for a stream that has run dry, a read fails once with `Interrupted`. That
/// passes through any decoder, and whoever has nothing to finish first simply reads again.
#[derive(Clone)]
pub struct Input<'a> {
    store: Rc<RefCell<Store<'a>>>,
    at: u64,
}

enum Store<'a> {
    File(File),
    Stream(Stream<'a>),
}

struct Stream<'a> {
    /// What was taken from `rest` while `keeping`.
    kept: SpooledTempFile,
    length: u64,
    rest: BufReader<Box<dyn Read + 'a>>,
    keeping: bool,
    dry: bool,
    ended: bool,
}

impl<'a> Input<'a> {
    /// A path may also name a pipe, which cannot seek.
    pub fn open(path: &Path) -> io::Result<Self> {
        let file = File::open(path)?;
        let is_file = file.metadata()?.is_file();
        Ok(if is_file { Self::new(Store::File(file)) } else { Self::stream(file) })
    }

    pub fn stream(reader: impl Read + 'a) -> Self {
        Self::new(Store::Stream(Stream {
            kept: SpooledTempFile::new(IN_MEMORY),
            length: 0,
            rest: BufReader::with_capacity(PIPE, Box::new(reader)),
            keeping: true,
            dry: false,
            ended: false,
        }))
    }

    fn new(store: Store<'a>) -> Self {
        Self { store: Rc::new(RefCell::new(store)), at: 0 }
    }

    /// Another reader, from this position.
    pub fn from(&self, at: u64) -> Self {
        Self { store: Rc::clone(&self.store), at }
    }

    /// Keeps no more of a stream, and tells whether all of the input can be read again even so.
    pub fn stop_keeping(&self) -> bool {
        let Store::Stream(stream) = &mut *self.store.borrow_mut() else { return true };
        stream.keeping = false;
        stream.ended
    }

    /// The length of a stream is known only once all of it has been kept.
    pub fn length(&self) -> io::Result<u64> {
        let kept = match &*self.store.borrow() {
            Store::File(file) => return Ok(file.metadata()?.len()),
            Store::Stream(stream) => stream.length,
        };
        Ok(kept + io::copy(&mut self.from(kept), &mut io::sink())?)
    }
}

impl Stream<'_> {
    fn read(&mut self, at: u64, buffer: &mut [u8]) -> io::Result<usize> {
        if at < self.length {
            self.kept.seek(SeekFrom::Start(at))?;
            return self.kept.read(buffer);
        }
        if self.ended {
            return Ok(0);
        }
        if self.rest.buffer().is_empty() {
            if std::mem::take(&mut self.dry) {
                return Err(ErrorKind::Interrupted.into());
            }
            let fresh = self.rest.fill_buf()?.len();
            (self.dry, self.ended) = (fresh < PIPE, fresh == 0);
        }
        let fresh = self.rest.buffer().read(buffer)?;
        self.rest.consume(fresh);
        if self.keeping {
            self.kept.seek(SeekFrom::End(0))?;
            self.kept.write_all(&buffer[..fresh]).map_err(|error| {
                let advice = format!("no temporary file for the stream ({error}); give a path");
                io::Error::new(error.kind(), advice)
            })?;
            self.length += fresh as u64;
        }
        Ok(fresh)
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = match &mut *self.store.borrow_mut() {
            Store::File(file) => {
                file.seek(SeekFrom::Start(self.at)).and_then(|_| file.read(buffer))
            }
            Store::Stream(stream) => stream.read(self.at, buffer),
        }?;
        self.at += length as u64;
        Ok(length)
    }
}

impl Seek for Input<'_> {
    /// A stream can go past what has been read of it only once its length is known.
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let at = match to {
            SeekFrom::Start(at) => Some(at),
            SeekFrom::End(by) => self.length()?.checked_add_signed(by),
            SeekFrom::Current(by) => self.at.checked_add_signed(by),
        };
        self.at = at.ok_or(ErrorKind::UnexpectedEof)?;
        Ok(self.at)
    }
}
