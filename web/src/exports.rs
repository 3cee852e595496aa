//! The functions that pass bytes between the module and its worker.

use std::cell::RefCell;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};

#[link(wasm_import_module = "worker")]
unsafe extern "C" {
    /// Copies up to `length` bytes of the capture to `to`, and returns how many there were.
    fn read_capture(position: f64, to: *mut u8, length: usize) -> usize;
    safe fn capture_length() -> f64;
    /// Reports that the pins are found. The progress from then on is that of the check itself.
    pub safe fn pins_found();
}

thread_local! {
    /// The request, and then its answer.
    static MESSAGE: RefCell<Vec<u8>> = RefCell::default();
}

/// Gives the message this length, for the worker to fill. Returns its address.
#[unsafe(no_mangle)]
extern "C" fn message(length: usize) -> *mut u8 {
    MESSAGE.with_borrow_mut(|message| {
        message.resize(length, 0);
        message.as_mut_ptr()
    })
}

/// Replaces the message with its answer. Returns the answer's length.
#[unsafe(no_mangle)]
extern "C" fn answer() -> usize {
    MESSAGE.with_borrow_mut(|message| {
        *message = crate::answer(message).unwrap_or_else(|failure| failure.0).to_string().into();
        message.len()
    })
}

/// The capture, whose bytes stay with the worker. The worker reports progress as they are read.
#[derive(Default)]
pub struct WorkerCapture {
    position: u64,
}

impl Read for WorkerCapture {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // SAFETY: The worker writes only within the buffer.
        let count =
            unsafe { read_capture(self.position as f64, buffer.as_mut_ptr(), buffer.len()) };
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for WorkerCapture {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(by) => (capture_length() as u64).checked_add_signed(by),
            SeekFrom::Current(by) => self.position.checked_add_signed(by),
        };
        self.position = position.ok_or(ErrorKind::UnexpectedEof)?;
        Ok(self.position)
    }
}
