//! Text as lines or as words, through a buffer of bounded size.

use std::io::{ErrorKind, Read};
use std::ops::{Index, Range};

use memchr::{memchr, memchr_iter, memrchr};

use super::{CaptureError, Place, limit};

/// Small enough to stay in the processor's cache.
const BLOCK: usize = 64 << 10;

/// Where a line or word is in the buffer. It lasts until the next one is read.
pub type Span = Range<usize>;

/// What came of asking for more text.
#[derive(PartialEq)]
pub enum Supply {
    More,
    /// A stream has run dry.
    Pause,
    End,
}

pub struct Text<'a> {
    reader: Box<dyn Read + 'a>,
    newline: u8,
    buffer: Vec<u8>,
    /// The next byte to look at.
    at: usize,
    /// The end of the buffer's whole lines. The start of one more may follow.
    whole: usize,
    filled: usize,
    /// Lines that have left the buffer. The rest are counted only for a message.
    lines_gone: u64,
    ended: bool,
}

impl<'a> Text<'a> {
    pub fn new(reader: impl Read + 'a, newline: u8) -> Self {
        Self {
            reader: Box::new(reader),
            newline,
            buffer: Vec::new(),
            at: 0,
            whole: 0,
            filled: 0,
            lines_gone: 0,
            ended: false,
        }
    }

    /// The next line, without its newline.
    pub fn line(&mut self) -> Result<Option<Span>, CaptureError> {
        self.wait_for(Self::line_in_hand)
    }

    /// The next run of bytes that are neither spaces nor control characters.
    pub fn word(&mut self) -> Result<Option<Span>, CaptureError> {
        self.wait_for(Self::word_in_hand)
    }

    fn wait_for(
        &mut self,
        next: impl Fn(&mut Self) -> Option<Span>,
    ) -> Result<Option<Span>, CaptureError> {
        loop {
            let span = next(self);
            if span.is_some() || self.refill()? == Supply::End {
                return Ok(span);
            }
        }
    }

    /// The next line, if it needs no [`refill`](Self::refill).
    #[inline]
    pub fn line_in_hand(&mut self) -> Option<Span> {
        let start = (self.at < self.whole).then_some(self.at)?;
        let length = memchr(self.newline, &self.buffer[start..self.whole]);
        let end = length.map_or(self.whole, |length| start + length);
        self.at = self.whole.min(end + 1);
        Some(start..end)
    }

    /// The next word, if it needs no [`refill`](Self::refill).
    #[inline]
    pub fn word_in_hand(&mut self) -> Option<Span> {
        let rest = &self.buffer[self.at..self.whole];
        let Some(gap) = rest.iter().position(|&byte| byte > b' ') else {
            self.at = self.whole;
            return None;
        };
        let (start, rest) = (self.at + gap, &rest[gap..]);
        self.at = start + rest.iter().position(|&byte| byte <= b' ').unwrap_or(rest.len());
        Some(start..self.at)
    }

    /// The last line in hand that is not blank.
    pub fn last_line(&self) -> Option<&[u8]> {
        let lines = self.buffer[..self.whole].rsplit(|&byte| byte == self.newline);
        lines.map(<[u8]>::trim_ascii).find(|line| !line.is_empty())
    }

    /// Whether the last line or word ran into the end of the file, with no newline after it.
    pub fn stops_short(&self) -> bool {
        self.ended && self.whole > 0 && self.at == self.whole
    }

    /// Where the last line or word is.
    pub fn place(&self) -> Place {
        let before = self.lines_before(self.at.saturating_sub(1));
        Place::Line(if self.filled == 0 { before.max(1) } else { before + 1 })
    }

    fn lines_before(&self, end: usize) -> u64 {
        self.lines_gone + memchr_iter(self.newline, &self.buffer[..end]).count() as u64
    }

    /// Replaces the whole lines with at least one more, if there is one.
    #[cold]
    pub fn refill(&mut self) -> Result<Supply, CaptureError> {
        if self.ended {
            return Ok(Supply::End);
        }
        self.lines_gone = self.lines_before(self.whole);
        self.buffer.copy_within(self.whole..self.filled, 0);
        (self.at, self.whole, self.filled) = (0, 0, self.filled - self.whole);
        while self.whole == 0 && !self.ended {
            limit::LINE.check(self.filled, || self.place())?;
            let room = self.filled..(limit::LINE.most as usize + 1).min(self.filled + BLOCK);
            self.buffer.resize(self.buffer.len().max(room.end), 0);
            let fresh = match self.reader.read(&mut self.buffer[room.clone()]) {
                Err(error) if error.kind() == ErrorKind::Interrupted => return Ok(Supply::Pause),
                length => &self.buffer[room][..length?],
            };
            self.ended = fresh.is_empty();
            self.whole = match memrchr(self.newline, fresh) {
                Some(last) => self.filled + last + 1,
                None if self.ended => self.filled,
                None => 0,
            };
            self.filled += fresh.len();
        }
        Ok(if self.whole > 0 { Supply::More } else { Supply::End })
    }
}

impl Index<Span> for Text<'_> {
    type Output = [u8];

    fn index(&self, span: Span) -> &[u8] {
        &self.buffer[span]
    }
}
