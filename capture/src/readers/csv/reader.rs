//! Turns the rows of a CSV into moments.

use super::layout::{CsvLayout, VoltageColumn};
use super::rows::{CsvRows, cell_level, cell_millivolts};
use super::time_base::{RowTimeBase, RowTimer};
use crate::channels::{ChannelList, WireId};
use crate::error::CaptureError;
use crate::format::Format;
use crate::moment::{Moment, SlotLevels, contains, slots};
use crate::readers::format_reader::{BATCH, FormatReader, Progress};
use crate::readers::swing::Swing;
use crate::readers::timeline::Timeline;
use crate::sample::Level;
use crate::sample_rate::SampleRate;
use crate::time::Time;

/// Reads a CSV whose layout is known, from its first row of data on.
pub struct CsvReader<'a> {
    rows: CsvRows<'a>,
    layout: CsvLayout,
    timer: RowTimer,
    /// The column in each slot, and its voltages if it holds any.
    watched: Vec<(usize, Option<VoltageColumn>)>,
    /// The text of the last row that was read.
    last_line: Vec<u8>,
    /// The set of the slots in which a fault is an error.
    required: u64,
    /// The first fault of each other slot, in the order in which they were met.
    faults: Vec<(usize, CaptureError)>,
    /// The set of the slots that have had a fault.
    faulty: u64,
    /// The set of the slots that have already changed at the present time.
    changed_now: u64,
    timeline: Timeline,
}

impl<'a> CsvReader<'a> {
    /// The present row of `rows` must be the first row of data.
    pub fn new(rows: CsvRows<'a>, layout: CsvLayout) -> Self {
        Self {
            rows,
            timer: RowTimer::new(layout.time_base),
            layout,
            watched: Vec::new(),
            last_line: Vec::new(),
            required: 0,
            faults: Vec::new(),
            faulty: 0,
            changed_now: 0,
            timeline: Timeline::default(),
        }
    }

    fn is_first_row_unread(&self) -> bool {
        self.timeline.now().is_none()
    }

    /// Moves on to the next buffered row that can hold a change. Returns false if there is none.
    fn next_buffered_row(&mut self) -> Result<bool, CaptureError> {
        while let Some(span) = self.rows.text.buffered_line() {
            let line = &self.rows.text[span.clone()];
            if !line.is_empty() && line == self.last_line && self.timer.skip_repeated_row() {
                continue;
            }
            self.rows.split(span.clone())?;
            if !self.rows.is_blank() {
                self.rows.text[span].clone_into(&mut self.last_line);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Reads the present row, and appends the moments that it completes.
    fn read_row(&mut self, moments: &mut Vec<Moment>) -> Result<(), CaptureError> {
        let ps = self.timer.picoseconds(&self.rows)?;
        let mut levels = SlotLevels::default();
        for slot in 0..self.watched.len() {
            let column = self.watched[slot].0;
            match self.level(slot) {
                Ok(level) => levels.set(1 << slot, level),
                Err(expected) => self.note_fault(slot, |rows| rows.bad_cell(column, expected))?,
            }
        }
        let time_before = self.timeline.now();
        moments.extend(self.timeline.advance(ps, || self.rows.place())?);

        if self.timeline.now() != time_before {
            self.changed_now = 0;
        }
        let changed = time_before.map_or(0, |_| levels.high ^ self.timeline.levels.high);
        for slot in slots(self.changed_now & changed) {
            let cause = "a channel changes twice at one time, so the times have lost digits";
            self.note_fault(slot, |rows| rows.place().malformed(cause))?;
        }
        self.changed_now |= changed;
        self.timeline.levels = levels;
        if !self.may_share_its_time() {
            moments.extend(self.timeline.complete_at_line_end());
        }
        Ok(())
    }

    /// Whether the next row may well have the same time as the present row, because the times were
    /// rounded. An oscilloscope rounds them. So does a spreadsheet, which then writes an exponent.
    /// An analyser writes an exponent only in a file that states its rate.
    fn may_share_its_time(&self) -> bool {
        let RowTimeBase::Times { column, .. } = self.layout.time_base else { return false };
        let has_exponent = || self.rows.cell(column).iter().any(|byte| b"eE".contains(byte));
        self.format() == Format::ScopeCsv || self.layout.stated_rate.is_none() && has_exponent()
    }

    /// The level in a slot's cell. If there is none, says what the cell should have held.
    fn level(&self, slot: usize) -> Result<Level, &'static str> {
        let (column, voltages) = self.watched[slot];
        let cell = self.rows.get(column);
        let Some(VoltageColumn { power, swing, .. }) = voltages else {
            let expected = "0, 1 or X (voltages need a heading such as `CH1 (V)`)";
            return cell.and_then(cell_level).ok_or(expected);
        };
        let before = self.timeline.levels.of(1 << slot);
        // One channel's record may be a few samples shorter than the others'.
        if cell == Some(b"") && !self.rows.text.is_cut_short() {
            return Ok(before);
        }
        let millivolts = cell.and_then(|cell| cell_millivolts(cell, power)).ok_or("a voltage")?;
        Ok(swing.level(millivolts, before))
    }

    /// Fails if the slot must hold logic. Otherwise keeps its first fault, in case it must later.
    fn note_fault(
        &mut self,
        slot: usize,
        fault: impl FnOnce(&CsvRows) -> CaptureError,
    ) -> Result<(), CaptureError> {
        if !contains(self.faulty, slot) {
            self.faulty |= 1 << slot;
            self.faults.push((slot, fault(&self.rows)));
            self.require_logic(self.required)?;
        }
        Ok(())
    }
}

impl FormatReader for CsvReader<'_> {
    fn format(&self) -> Format {
        if self.layout.voltage_columns.is_empty() { Format::Csv } else { Format::ScopeCsv }
    }

    fn stated_rate(&self) -> Option<SampleRate> {
        self.layout.stated_rate
    }

    fn is_from_analyser(&self) -> bool {
        true
    }

    fn swing(&self, wire: WireId) -> Option<Swing> {
        self.layout.voltage_column(wire.signal as usize).map(|column| column.swing)
    }

    fn remark(&self) -> Option<String> {
        self.layout.remark.clone()
    }

    fn latest_time(&self) -> Option<Time> {
        self.timeline.now()
    }

    fn take_channels(&mut self) -> ChannelList {
        std::mem::take(&mut self.layout.channels)
    }

    fn watch(&mut self, wires: &[WireId]) -> Result<(), CaptureError> {
        let columns = wires.iter().map(|wire| wire.signal as usize);
        self.watched = columns.map(|column| (column, self.layout.voltage_column(column))).collect();
        Ok(())
    }

    fn require_logic(&mut self, slots: u64) -> Result<(), CaptureError> {
        self.required |= slots;
        let first = self.faults.iter().position(|&(slot, _)| contains(slots, slot));
        first.map_or(Ok(()), |first| Err(self.faults.remove(first).1))
    }

    fn read_batch(&mut self, moments: &mut Vec<Moment>) -> Result<Progress, CaptureError> {
        if self.is_first_row_unread() {
            self.read_row(moments)?;
        } else if !self.rows.text.refill()? {
            moments.extend(self.timeline.complete());
            return Ok(Progress::End);
        }
        let start = moments.len();
        while moments.len() - start < BATCH && self.next_buffered_row()? {
            self.read_row(moments)?;
        }
        Ok(Progress::More)
    }

    fn may_wait(&self) -> bool {
        !self.is_first_row_unread() && self.rows.text.may_wait()
    }
}
