//! The CSV exports of logic analysers and oscilloscopes, also after a spreadsheet has saved them.

mod clock;
mod header;
mod row;
mod scope;
mod survey;
mod volts;

use clock::Clock;
use header::Header;
use row::{Row, cell_level};
use survey::Probe;
pub use volts::Swing;
use volts::millivolts;

use super::error::quoted;
use super::number::Rate;
use super::source::{Channel, Levels, Moment, Source, Step, Timeline, Wire, slots};
use super::text::{Supply, Text};
use super::{CaptureError, Format};
use crate::Level;

pub struct Csv<'a> {
    text: Text<'a>,
    header: Header,
    row: Row,
    /// Whether `row` has yet to be taken in.
    fresh: bool,
    /// The line that `row` was split from.
    line: Vec<u8>,
    watched: Vec<Wire>,
    probes: Vec<Probe>,
    /// The slots that must hold levels.
    required: u64,
    /// The first fault of each of the others, in order, and the set of those.
    faults: Vec<(usize, CaptureError)>,
    faulty: u64,
    /// The number of the sample in `row`, where rows are samples.
    sample: u64,
    /// The previous row's value in a column that counts samples.
    count: Option<i128>,
    /// The slots that have changed at the present time.
    moved: u64,
    timeline: Timeline,
}

impl<'a> Csv<'a> {
    pub fn open(mut text: Text<'a>) -> Result<Self, CaptureError> {
        let (header, row) = Header::read(&mut text)?;
        Ok(Self {
            text,
            header,
            row,
            fresh: true,
            line: Vec::new(),
            watched: Vec::new(),
            probes: Vec::new(),
            required: 0,
            faults: Vec::new(),
            faulty: 0,
            sample: 0,
            count: None,
            moved: 0,
            timeline: Timeline::default(),
        })
    }

    /// Splits the next row that can hold a change, if one is in hand.
    fn next_row(&mut self) -> Result<bool, CaptureError> {
        while let Some(span) = self.text.line_in_hand() {
            let line = &self.text[span.clone()];
            if let Clock::Rows { .. } = self.header.clock
                && !line.is_empty()
                && line == self.line
            {
                self.sample += 1;
                continue;
            }
            self.row.split(&self.text, span)?;
            if !self.row.is_blank() {
                self.sample += u64::from(matches!(self.header.clock, Clock::Rows { .. }));
                line.clone_into(&mut self.line);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn take_row(&mut self) -> Result<Option<Moment>, CaptureError> {
        let (ps, before) = (self.picoseconds()?, self.timeline.now());
        let mut levels = Levels::default();
        for slot in 0..self.watched.len() {
            let column = self.watched[slot].signal as usize;
            match self.level(slot, column) {
                Ok(level) => levels.set(1 << slot, level),
                Err(expected) => self.fault(slot, |csv| csv.bad_cell(column, expected))?,
            }
        }
        let moment = self.timeline.advance(ps, || self.text.place())?;

        let changed = before.map_or(0, |_| levels.high ^ self.timeline.levels.high);
        let moved = if self.timeline.now() == before { self.moved } else { 0 };
        for slot in slots(moved & changed) {
            let cause = "a channel changes twice at one time, so the times have lost digits";
            self.fault(slot, |csv| csv.text.place().malformed(cause))?;
        }
        (self.moved, self.timeline.levels) = (moved | changed, levels);
        Ok(moment)
    }

    /// Fails if the slot is required, and else remembers why it cannot become so.
    fn fault(
        &mut self,
        slot: usize,
        fault: impl FnOnce(&Self) -> CaptureError,
    ) -> Result<(), CaptureError> {
        if self.faulty >> slot & 1 == 0 {
            self.faulty |= 1 << slot;
            self.faults.push((slot, fault(self)));
            self.require_logic(self.required)?;
        }
        Ok(())
    }

    fn probe(&self, column: usize) -> Option<Probe> {
        self.probes.iter().find(|probe| probe.column == column).copied()
    }

    /// The level that a slot's cell gives, or else what the cell should have held.
    fn level(&self, slot: usize, column: usize) -> Result<Level, &'static str> {
        let cell = self.row.get(column);
        let Some(Probe { power, swing, .. }) = self.probe(column) else {
            let expected = "0, 1 or X (voltages need a heading such as `CH1 (V)`)";
            return cell.and_then(cell_level).ok_or(expected);
        };
        let before = self.timeline.levels.get(slot);
        match cell {
            // A channel's record may be a few samples shorter than the others'.
            Some([]) if !self.text.stops_short() => Some(before),
            _ => cell.and_then(|cell| millivolts(cell, power)).map(|it| swing.level(it, before)),
        }
        .ok_or("a voltage")
    }

    fn cell<T>(
        &self,
        column: usize,
        expected: &str,
        parse: impl Fn(&[u8]) -> Option<T>,
    ) -> Result<T, CaptureError> {
        self.row.get(column).and_then(parse).ok_or_else(|| self.bad_cell(column, expected))
    }

    fn bad_cell(&self, column: usize, expected: &str) -> CaptureError {
        let cell = self.row.get(column).unwrap_or_default();
        if self.text.stops_short() && cell.is_empty() {
            return self.text.place().truncated("within a row");
        }
        let found = if cell.is_empty() { "nothing".into() } else { quoted(cell) };
        self.text.place().malformed(format!("column {} holds {found}, not {expected}", column + 1))
    }
}

impl Source for Csv<'_> {
    fn format(&self) -> Format {
        if self.is_in_volts() { Format::ScopeCsv } else { Format::Csv }
    }

    fn rate(&self) -> Option<Rate> {
        self.header.rate
    }

    fn is_sampled(&self) -> bool {
        true
    }

    fn swing(&self, wire: Wire) -> Option<Swing> {
        self.probe(wire.signal as usize).map(|probe| probe.swing)
    }

    fn now(&self) -> Option<crate::Time> {
        self.timeline.now()
    }

    fn take_channels(&mut self) -> Vec<Channel> {
        std::mem::take(&mut self.header.channels)
    }

    fn watch(&mut self, wires: &[Wire]) -> Result<(), CaptureError> {
        self.watched = wires.to_vec();
        Ok(())
    }

    fn require_logic(&mut self, slots: u64) -> Result<(), CaptureError> {
        self.required |= slots;
        let first = self.faults.iter().position(|(slot, _)| slots >> slot & 1 == 1);
        first.map_or(Ok(()), |first| Err(self.faults.remove(first).1))
    }

    fn step(&mut self) -> Result<Step, CaptureError> {
        loop {
            while std::mem::take(&mut self.fresh) || self.next_row()? {
                if let Some(moment) = self.take_row()? {
                    return Ok(Step::Moment(moment));
                }
            }
            if let Some(step) = self.timeline.owed() {
                return Ok(step);
            }
            match self.text.refill()? {
                Supply::More => {}
                Supply::Pause => return Ok(self.timeline.pause(true)),
                Supply::End => return Ok(self.timeline.end()),
            }
        }
    }
}
