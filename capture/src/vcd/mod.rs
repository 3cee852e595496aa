//! Value change dumps (IEEE 1364, section 18), as simulators and analysers really write them.

mod header;

use header::{Header, until_end};

use super::error::quoted;
use super::number::Rate;
use super::source::{Channel, Moment, Source, Step, Timeline, Wire, level, slots};
use super::text::{Span, Supply, Text};
use super::{CaptureError, Format};
use crate::Level;

pub struct Vcd<'a> {
    text: Text<'a>,
    header: Header,
    /// For each signal, the slots that show one of its bits.
    slots_of: Vec<u64>,
    watched: Vec<Wire>,
    timeline: Timeline,
    /// Between `$dumpvars`, or one of its kind, and `$end`.
    in_dump: bool,
    /// Whether the last line held a time and its changes, as sigrok writes them.
    line_is_moment: bool,
    /// A vector's value, kept while its identifier is read.
    value: Vec<u8>,
}

impl<'a> Vcd<'a> {
    pub fn open(mut text: Text<'a>) -> Result<Self, CaptureError> {
        let header = Header::read(&mut text)?;
        Ok(Self {
            text,
            slots_of: vec![0; header.identifiers.len()],
            header,
            watched: Vec::new(),
            timeline: Timeline::default(),
            in_dump: false,
            line_is_moment: false,
            value: Vec::new(),
        })
    }

    #[inline(always)]
    fn time(&mut self, digits: Span) -> Result<Option<Moment>, CaptureError> {
        let ps = self.header.picoseconds(&self.text[digits.clone()]);
        let ps = ps.ok_or_else(|| self.bad(digits, "is not a time"))?;
        // Some writers never close their `$dumpvars`.
        self.in_dump = false;
        self.timeline.advance(ps, || self.text.place()).map_err(|error| match error {
            CaptureError::TimeRunsBackwards { place } if self.text.stops_short() => {
                place.truncated("within a time")
            }
            error => error,
        })
    }

    #[inline(always)]
    fn scalar(&mut self, level: Level, identifier: Span) -> Result<(), CaptureError> {
        let identifier = if identifier.is_empty() { self.identifier()? } else { identifier };
        let slots = self.slots(identifier)?;
        self.timeline.levels.set(slots, level);
        Ok(())
    }

    fn vector(&mut self, value: Span) -> Result<(), CaptureError> {
        self.value.clear();
        self.value.extend_from_slice(&self.text[value]);
        let identifier = self.identifier()?;
        for slot in slots(self.slots(identifier)?) {
            // A short value is widened with its first digit, or with 0 where that is 1.
            let widened = self.value.first().map(|&first| if first == b'1' { b'0' } else { first });
            let digit = self.value.iter().rev().nth(self.watched[slot].bit.into()).copied();
            let level = digit.or(widened).and_then(level).ok_or_else(|| {
                self.text.place().malformed(format!("{} is not binary", quoted(&self.value)))
            })?;
            self.timeline.levels.set(1 << slot, level);
        }
        Ok(())
    }

    fn keyword(&mut self, word: Span) -> Result<(), CaptureError> {
        match &self.text[word.clone()] {
            b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff" => self.in_dump = true,
            b"$end" => self.in_dump = false,
            b"$timescale" | b"$var" => return Err(self.bad(word, "starts a second header")),
            _ => drop(until_end(&mut self.text)?),
        }
        Ok(())
    }

    /// Fetches more text, or says why there is none.
    #[cold]
    fn refill(&mut self) -> Result<Option<Step>, CaptureError> {
        if let Some(step) = self.timeline.owed() {
            return Ok(Some(step));
        }
        if let Some(line) = self.text.last_line() {
            self.line_is_moment = line.starts_with(b"#") && line.contains(&b' ');
        }
        match self.text.refill()? {
            Supply::More => Ok(None),
            Supply::Pause => Ok(Some(self.timeline.pause(self.line_is_moment && !self.in_dump))),
            Supply::End if self.in_dump => {
                Err(self.text.place().truncated("within a list of values"))
            }
            Supply::End => Ok(Some(self.timeline.end())),
        }
    }

    fn identifier(&mut self) -> Result<Span, CaptureError> {
        self.text.word()?.ok_or_else(|| self.text.place().truncated("within a value change"))
    }

    /// The slots that a value for this identifier changes. Values before any time are at zero.
    #[inline(always)]
    fn slots(&mut self, identifier: Span) -> Result<u64, CaptureError> {
        if self.timeline.now().is_none() {
            self.timeline.advance(0, || self.text.place())?;
        }
        match self.header.identifiers.get(&self.text[identifier.clone()]) {
            Some(signal) => Ok(self.slots_of[signal as usize]),
            None => Err(self.bad(identifier, "is not an identifier that the header declares")),
        }
    }

    #[cold]
    fn bad(&self, word: Span, fault: &str) -> CaptureError {
        if self.text.stops_short() {
            return self.text.place().truncated("within its last word");
        }
        self.text.place().malformed(format!("{} {fault}", quoted(&self.text[word])))
    }
}

impl Source for Vcd<'_> {
    fn format(&self) -> Format {
        Format::Vcd
    }

    fn rate(&self) -> Option<Rate> {
        self.header.rate
    }

    fn is_sampled(&self) -> bool {
        self.header.names_an_analyser
    }

    fn now(&self) -> Option<crate::Time> {
        self.timeline.now()
    }

    fn take_channels(&mut self) -> Vec<Channel> {
        std::mem::take(&mut self.header.declared.channels)
    }

    fn watch(&mut self, wires: &[Wire]) -> Result<(), CaptureError> {
        for (slot, wire) in wires.iter().enumerate() {
            if let Some(slots) = self.slots_of.get_mut(wire.signal as usize) {
                *slots |= 1 << slot;
            }
        }
        self.watched = wires.to_vec();
        Ok(())
    }

    #[inline(always)]
    fn step(&mut self) -> Result<Step, CaptureError> {
        loop {
            let Some(word) = self.text.word_in_hand() else {
                match self.refill()? {
                    Some(step) => return Ok(step),
                    None => continue,
                }
            };
            let rest = word.start + 1..word.end;
            match self.text[word.clone()][0] {
                b'#' => {
                    if let Some(moment) = self.time(rest)? {
                        return Ok(Step::Moment(moment));
                    }
                }
                // In one arm, the data's bits leave the processor no branch to guess.
                bit @ (b'0' | b'1') => self.scalar((bit == b'1').into(), rest)?,
                b'b' | b'B' => self.vector(rest)?,
                b'r' | b'R' | b's' | b'S' => {
                    let identifier = self.identifier()?;
                    self.slots(identifier)?;
                }
                b'$' => self.keyword(word)?,
                first => match level(first) {
                    Some(level) => self.scalar(level, rest)?,
                    None => return Err(self.bad(word, "is neither a time nor a value change")),
                },
            }
        }
    }
}
