//! The times and value changes that follow a VCD's header.

use super::header::{VcdHeader, words_until_end};
use crate::channels::{ChannelList, WireId};
use crate::error::{CaptureError, quoted};
use crate::format::Format;
use crate::input::{TextBuffer, TextSpan};
use crate::moment::{Moment, slots};
use crate::readers::format_reader::{BATCH, FormatReader, Progress};
use crate::readers::timeline::Timeline;
use crate::sample::Level;
use crate::sample_rate::SampleRate;
use crate::time::Time;

/// Reads a VCD word by word.
pub struct VcdReader<'a> {
    text: TextBuffer<'a>,
    header: VcdHeader,
    /// For each signal, the set of the slots that watch one of its bits.
    slots_of_signal: Vec<u64>,
    watched: Vec<WireId>,
    timeline: Timeline,
    /// Whether the reader is between `$dumpvars`, or a keyword like it, and its `$end`.
    in_dump: bool,
    line_position: LinePosition,
    /// A vector's value, kept while its identifier is read.
    value: Vec<u8>,
}

/// Where the reader is in relation to a timed line: one with both a time and its changes, such as
/// `#120 0! 1"`. sigrok writes every moment so, and such a moment is whole at the end of its line.
#[derive(PartialEq)]
enum LinePosition {
    Elsewhere,
    WithinTimedLine,
    AfterTimedLine,
}

impl<'a> VcdReader<'a> {
    pub fn open(mut text: TextBuffer<'a>) -> Result<Self, CaptureError> {
        let header = VcdHeader::read(&mut text)?;
        Ok(Self {
            text,
            slots_of_signal: vec![0; header.identifiers.count()],
            header,
            watched: Vec::new(),
            timeline: Timeline::default(),
            in_dump: false,
            line_position: LinePosition::Elsewhere,
            value: Vec::new(),
        })
    }

    /// Acts on one word. Returns the moment that the word completes, if any.
    #[inline(always)]
    fn read_word(&mut self, word: TextSpan) -> Result<Option<Moment>, CaptureError> {
        let rest = word.start + 1..word.end;
        match self.text[word.clone()][0] {
            b'#' => return self.read_time(rest),
            // Both digits share an arm, so that the processor has no branch to mispredict.
            bit @ (b'0' | b'1') => self.read_scalar((bit == b'1').into(), rest)?,
            b'b' | b'B' => self.read_vector(rest)?,
            b'r' | b'R' | b's' | b'S' => {
                let identifier = self.next_identifier()?;
                self.begin_change(identifier)?;
            }
            b'$' => self.read_keyword(word)?,
            first => match Level::from_character(first) {
                Some(level) => self.read_scalar(level, rest)?,
                None => return Err(self.bad_word(word, "is neither a time nor a value change")),
            },
        }
        if self.line_position != LinePosition::WithinTimedLine || !self.text.is_at_line_end() {
            return Ok(None);
        }
        if self.in_dump {
            self.line_position = LinePosition::Elsewhere;
            return Ok(None);
        }
        self.line_position = LinePosition::AfterTimedLine;
        Ok(self.timeline.complete_at_line_end())
    }

    #[inline(always)]
    fn read_time(&mut self, digits: TextSpan) -> Result<Option<Moment>, CaptureError> {
        let ps = self.header.picoseconds(&self.text[digits.clone()]);
        let ps = ps.ok_or_else(|| self.bad_word(digits, "is not a time"))?;
        // Some writers never close their `$dumpvars`.
        self.in_dump = false;
        self.line_position = if self.text.is_at_line_end() {
            LinePosition::Elsewhere
        } else {
            LinePosition::WithinTimedLine
        };
        self.timeline.advance(ps, || self.text.place()).map_err(|error| match error {
            CaptureError::TimeRunsBackwards { place } if self.text.is_cut_short() => {
                place.truncated("within a time")
            }
            error => error,
        })
    }

    #[inline(always)]
    fn read_scalar(&mut self, level: Level, identifier: TextSpan) -> Result<(), CaptureError> {
        let identifier = if identifier.is_empty() { self.next_identifier()? } else { identifier };
        let slots = self.begin_change(identifier)?;
        self.timeline.levels.set(slots, level);
        Ok(())
    }

    fn read_vector(&mut self, value: TextSpan) -> Result<(), CaptureError> {
        self.value.clear();
        self.value.extend_from_slice(&self.text[value]);
        let identifier = self.next_identifier()?;
        for slot in slots(self.begin_change(identifier)?) {
            // A value with too few digits is padded with its first digit, or with 0 if that is 1.
            let padding = self.value.first().map(|&first| if first == b'1' { b'0' } else { first });
            let digit = self.value.iter().rev().nth(self.watched[slot].bit.into()).copied();
            let level = digit.or(padding).and_then(Level::from_character).ok_or_else(|| {
                self.text.place().malformed(format!("{} is not binary", quoted(&self.value)))
            })?;
            self.timeline.levels.set(1 << slot, level);
        }
        Ok(())
    }

    fn read_keyword(&mut self, word: TextSpan) -> Result<(), CaptureError> {
        match &self.text[word.clone()] {
            b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" => self.in_dump = true,
            b"$end" => self.in_dump = false,
            b"$timescale" | b"$var" => return Err(self.bad_word(word, "starts a second header")),
            _ => drop(words_until_end(&mut self.text)?),
        }
        Ok(())
    }

    fn next_identifier(&mut self) -> Result<TextSpan, CaptureError> {
        self.text.word()?.ok_or_else(|| self.text.place().truncated("within a value change"))
    }

    /// Notes that a value changes now, and returns the set of the slots that watch its signal.
    #[inline(always)]
    fn begin_change(&mut self, identifier: TextSpan) -> Result<u64, CaptureError> {
        // Values that come before any time are at time zero.
        if self.timeline.now().is_none() {
            self.timeline.advance(0, || self.text.place())?;
        }
        if self.line_position == LinePosition::AfterTimedLine {
            self.line_position = LinePosition::Elsewhere;
            self.timeline.note_split_moment();
        }
        match self.header.identifiers.signal(&self.text[identifier.clone()]) {
            Some(signal) => Ok(self.slots_of_signal[signal as usize]),
            None => Err(self.bad_word(identifier, "is not an identifier that the header declares")),
        }
    }

    #[cold]
    fn bad_word(&self, word: TextSpan, fault: &str) -> CaptureError {
        if self.text.is_cut_short() {
            return self.text.place().truncated("within its last word");
        }
        self.text.place().malformed(format!("{} {fault}", quoted(&self.text[word])))
    }
}

impl FormatReader for VcdReader<'_> {
    fn format(&self) -> Format {
        Format::Vcd
    }

    fn stated_rate(&self) -> Option<SampleRate> {
        self.header.rate
    }

    fn is_from_analyser(&self) -> bool {
        self.header.names_an_analyser
    }

    fn latest_time(&self) -> Option<Time> {
        self.timeline.now()
    }

    fn take_channels(&mut self) -> ChannelList {
        std::mem::take(&mut self.header.declarations.channels)
    }

    fn watch(&mut self, wires: &[WireId]) -> Result<(), CaptureError> {
        for (slot, wire) in wires.iter().enumerate() {
            if let Some(slots) = self.slots_of_signal.get_mut(wire.signal as usize) {
                *slots |= 1 << slot;
            }
        }
        self.watched = wires.to_vec();
        Ok(())
    }

    fn read_batch(&mut self, moments: &mut Vec<Moment>) -> Result<Progress, CaptureError> {
        if !self.text.refill()? {
            if self.in_dump {
                return Err(self.text.place().truncated("within a list of values"));
            }
            moments.extend(self.timeline.complete());
            return Ok(Progress::End);
        }
        let start = moments.len();
        while moments.len() - start < BATCH
            && let Some(word) = self.text.buffered_word()
        {
            if let Some(moment) = self.read_word(word)? {
                moments.push(moment);
            }
        }
        Ok(Progress::More)
    }

    fn may_wait(&self) -> bool {
        self.text.may_wait()
    }
}
