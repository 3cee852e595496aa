//! Reads text as lines or as words, through a buffer of bounded size.

use std::io::Read;
use std::ops::{Index, Range};

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE};
use ht162x_spec::text::Utf16;
use memchr::{memchr, memchr_iter, memrchr};

use super::bytes::Input;
use super::gzip::Gunzip;
use crate::error::{CaptureError, Place};
use crate::limit;

/// How many bytes are read at a time: few enough to stay in the processor's cache.
const BLOCK: usize = 64 << 10;
/// How many bytes are needed to recognise a byte-order mark or UTF-16.
const ENCODING_BYTES: usize = 4;

/// Where a line or word is in the buffer. It is valid until the next line or word is read.
pub type TextSpan = Range<usize>;

/// A text file as UTF-8, whatever its encoding, and whether or not it is packed with gzip.
///
/// The buffer gives out only whole lines, so that no word is cut in two where a read ended.
pub struct TextBuffer<'a> {
    /// The input under `reader`, which is only asked whether it has paused.
    input: Input<'a>,
    reader: Box<dyn Read + 'a>,
    utf16: Option<Decoder>,
    newline: u8,
    buffer: Vec<u8>,
    /// The next byte to give out.
    next: usize,
    /// The end of the buffer's whole lines. The start of one more line may follow.
    lines_end: usize,
    filled: usize,
    /// How many lines have left the buffer.
    lines_gone: u64,
    /// Whether the last read gave less than a block, so that `reader` holds nothing back.
    read_was_short: bool,
    has_ended: bool,
}

impl<'a> TextBuffer<'a> {
    /// Recognises the encoding. No line is available until [`set_newline`](Self::set_newline).
    pub fn open(input: &Input<'a>, is_gzip: bool) -> Result<Self, CaptureError> {
        let mut text = Self {
            input: input.clone(),
            reader: if is_gzip {
                Box::new(Gunzip::new(input.at(0)))
            } else {
                Box::new(input.at(0))
            },
            utf16: None,
            newline: b'\n',
            buffer: Vec::new(),
            next: 0,
            lines_end: 0,
            filled: 0,
            lines_gone: 0,
            read_was_short: false,
            has_ended: false,
        };
        let start = text.peek(|start| start.len() >= ENCODING_BYTES)?;
        if let Some(order) = Utf16::detect(start) {
            let encoding = if order == Utf16::LittleEndian { UTF_16LE } else { UTF_16BE };
            text.utf16 = Some(encoding.new_decoder_with_bom_removal());
            text.decode_from(0);
        } else if start.starts_with("\u{feff}".as_bytes()) {
            text.buffer.drain(..3);
            text.filled -= 3;
        }
        Ok(text)
    }

    /// Reads until the start of the text is long enough, or the text ends, and returns that start.
    pub fn peek(&mut self, is_enough: impl Fn(&[u8]) -> bool) -> Result<&[u8], CaptureError> {
        while !self.has_ended && !is_enough(&self.buffer[..self.filled]) {
            self.read_block()?;
        }
        Ok(&self.buffer[..self.filled])
    }

    /// Chooses the byte that ends a line. Call it once, before reading any line or word.
    pub fn set_newline(&mut self, newline: u8) {
        self.newline = newline;
        self.find_lines_end(0);
    }

    /// The next line, without its newline. Waits for more input if it must.
    pub fn line(&mut self) -> Result<Option<TextSpan>, CaptureError> {
        self.wait_for(Self::buffered_line)
    }

    /// The next run of bytes that are neither spaces nor control characters. Waits for more input
    /// if it must.
    pub fn word(&mut self) -> Result<Option<TextSpan>, CaptureError> {
        self.wait_for(Self::buffered_word)
    }

    fn wait_for(
        &mut self,
        next: impl Fn(&mut Self) -> Option<TextSpan>,
    ) -> Result<Option<TextSpan>, CaptureError> {
        loop {
            let span = next(self);
            if span.is_some() || !self.refill()? {
                return Ok(span);
            }
        }
    }

    /// The next line, if it is already in the buffer.
    #[inline]
    pub fn buffered_line(&mut self) -> Option<TextSpan> {
        let start = (self.next < self.lines_end).then_some(self.next)?;
        let length = memchr(self.newline, &self.buffer[start..self.lines_end]);
        let end = length.map_or(self.lines_end, |length| start + length);
        self.next = self.lines_end.min(end + 1);
        Some(start..end)
    }

    /// The next word, if it is already in the buffer.
    #[inline]
    pub fn buffered_word(&mut self) -> Option<TextSpan> {
        let rest = &self.buffer[self.next..self.lines_end];
        let Some(gap) = rest.iter().position(|&byte| byte > b' ') else {
            self.next = self.lines_end;
            return None;
        };
        let start = self.next + gap;
        let rest = &rest[gap..];
        self.next = start + rest.iter().position(|&byte| byte <= b' ').unwrap_or(rest.len());
        Some(start..self.next)
    }

    /// Whether the word that was read last is the last of its line.
    #[inline]
    pub fn is_at_line_end(&self) -> bool {
        let mut rest = self.buffer[self.next..self.lines_end].iter();
        rest.find(|&&byte| byte > b' ' || byte == self.newline).is_none_or(|&byte| byte <= b' ')
    }

    /// Whether the last line or word ran into the end of the file, with no newline after it.
    pub fn is_cut_short(&self) -> bool {
        let is_at_end = self.has_ended && self.next == self.filled;
        is_at_end && self.buffer[..self.filled].last().is_some_and(|&last| last != self.newline)
    }

    /// The line of the word or line that was read last.
    pub fn place(&self) -> Place {
        let before = self.lines_before(self.next.saturating_sub(1));
        Place::Line(if self.filled == 0 { before.max(1) } else { before + 1 })
    }

    fn lines_before(&self, end: usize) -> u64 {
        self.lines_gone + memchr_iter(self.newline, &self.buffer[..end]).count() as u64
    }

    /// Whether [`refill`](Self::refill) may have to wait for the writer of a stream.
    pub fn may_wait(&self) -> bool {
        self.next == self.lines_end && self.read_was_short && self.input.has_paused()
    }

    /// If the buffer's lines are used up, reads the input once. That need not complete a line.
    /// Returns false at the end of the text.
    #[cold]
    pub fn refill(&mut self) -> Result<bool, CaptureError> {
        if self.next == self.lines_end && !self.has_ended {
            if self.lines_end > 0 {
                self.lines_gone = self.lines_before(self.lines_end);
                self.buffer.copy_within(self.lines_end..self.filled, 0);
                self.filled -= self.lines_end;
                self.lines_end = 0;
                self.next = 0;
            }
            let old = self.filled;
            self.read_block()?;
            // Only the first line can be longer than a block.
            let rest_of_line = memchr(self.newline, &self.buffer[old..self.filled]);
            limit::LINE
                .check(rest_of_line.map_or(self.filled, |rest| old + rest), || self.place())?;
            self.find_lines_end(old);
        }
        Ok(self.next < self.lines_end || !self.has_ended)
    }

    fn find_lines_end(&mut self, from: usize) {
        let last_newline = memrchr(self.newline, &self.buffer[from..self.filled]);
        self.lines_end =
            if self.has_ended { self.filled } else { last_newline.map_or(0, |at| from + at + 1) };
    }

    fn read_block(&mut self) -> Result<(), CaptureError> {
        let start = self.filled;
        self.buffer.resize(self.buffer.len().max(start + BLOCK), 0);
        let length = self.reader.read(&mut self.buffer[start..start + BLOCK])?;
        self.filled += length;
        self.read_was_short = length < BLOCK;
        self.has_ended = length == 0;
        self.decode_from(start);
        Ok(())
    }

    /// If the text is UTF-16, turns the buffer from `start` on into UTF-8.
    fn decode_from(&mut self, start: usize) {
        let Some(decoder) = &mut self.utf16 else { return };
        let raw = &self.buffer[start..self.filled];
        let room = decoder.max_utf8_buffer_length(raw.len()).unwrap_or_default();
        let mut decoded = String::with_capacity(room);
        // With that much room, all of `raw` is decoded.
        _ = decoder.decode_to_string(raw, &mut decoded, self.has_ended);
        self.buffer.truncate(start);
        self.buffer.extend_from_slice(decoded.as_bytes());
        self.filled = self.buffer.len();
    }
}

impl Index<TextSpan> for TextBuffer<'_> {
    type Output = [u8];

    fn index(&self, span: TextSpan) -> &[u8] {
        &self.buffer[span]
    }
}
