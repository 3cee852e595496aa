//! Writes a VCD for GTKWave that shows the decoded traffic beside the pins.

use std::io::{self, Write};
use std::path::Path;

use crate::bus::transaction::{CONTENTION, Transaction, TransactionItem};
use crate::{Level, Sample, Time};

/// Text that stands near the start of the VCD and of the GTKWave save file that an [`Annotator`]
/// makes. A program can recognise those files by it.
pub const ANNOTATED: &str = "Annotated by ht162x check";

/// The VCD identifier and the name of each pin.
const PINS: [(char, &str); 4] = [('c', "CS"), ('w', "WR"), ('r', "RD"), ('d', "DATA")];
/// The VCD identifier and the name of each text track.
const TRACKS: [(char, &str); 3] = [('T', "transaction"), ('F', "field"), ('V', "violation")];
const BLANK: &str = "-";

/// The greatest number of samples that are buffered until their transaction ends and its text is
/// known. In a longer transaction, the samples are written first, and the text appears late.
const MOST_WAITING: usize = 1 << 18;

/// A change of a text track: its time, the track's VCD identifier, and the new text.
type TextChange = (Time, char, String);

/// Writes a VCD that shows a waveform together with its decoded transactions.
///
/// The pins are in scope `bus`. The text tracks `transaction`, `field` and `violation` are in scope
/// `decoded`. Text tracks are GTKWave's extension of VCD, which sigrok does not read.
pub struct Annotator<W: Write> {
    out: W,
    /// The samples that are not yet written.
    waiting: Vec<Sample>,
    /// The level that was last written for each pin.
    levels: [Option<Level>; PINS.len()],
    /// The last timestamp that was written.
    written: Time,
    /// When the first transaction began.
    first_start: Option<Time>,
}

impl<W: Write> Annotator<W> {
    /// Starts a VCD by writing its header. `out` should be buffered.
    ///
    /// # Errors
    ///
    /// If writing to `out` fails.
    pub fn new(mut out: W) -> io::Result<Self> {
        writeln!(out, "$comment {ANNOTATED} $end")?;
        writeln!(out, "$timescale 1 ps $end\n$scope module bus $end")?;
        for (code, name) in PINS {
            writeln!(out, "$var wire 1 {code} {name} $end")?;
        }
        writeln!(out, "$upscope $end\n$scope module decoded $end")?;
        for (code, name) in TRACKS {
            writeln!(out, "$var string 1 {code} {name} $end")?;
        }
        writeln!(out, "$upscope $end\n$enddefinitions $end\n#0")?;
        for (code, _) in TRACKS {
            writeln!(out, "s{BLANK} {code}")?;
        }
        let levels = Default::default();
        Ok(Self { out, waiting: Vec::new(), levels, written: Time::ZERO, first_start: None })
    }

    /// Adds a sample. `ended` is what [`Checker::push`](crate::check::Checker::push) returned for
    /// that sample.
    ///
    /// # Errors
    ///
    /// If writing the VCD fails.
    pub fn push(&mut self, sample: Sample, ended: Option<&Transaction>) -> io::Result<()> {
        self.waiting.push(sample);
        match ended {
            Some(transaction) => {
                self.first_start.get_or_insert(transaction.start);
                self.write(text_changes(transaction))
            }
            None if self.waiting.len() >= MOST_WAITING => self.write(Vec::new()),
            None => Ok(()),
        }
    }

    /// Returns the text of a GTKWave save file for this VCD, given the VCD's path. The save file
    /// lays the tracks out, and opens the view at the first transaction.
    pub fn save_file(&self, vcd: &Path) -> String {
        let path = vcd.display().to_string().replace(char::is_control, "?");
        let start = self.first_start.unwrap_or_default().ps();
        let pins = PINS.map(|(_, name)| format!("bus.{name}\n")).concat();
        let tracks = TRACKS.map(|(_, name)| format!("decoded.{name}\n")).concat();
        // The starred line is the zoom and the marker; each @ line is the format of what follows.
        format!(
            "[*] {ANNOTATED}\n[dumpfile] \"{path}\"\n[timestart] {start}\n\
             *-26.0 {start}\n@28\n{pins}@20\n{tracks}"
        )
    }

    /// Writes the samples that are still buffered, and flushes the output.
    ///
    /// # Errors
    ///
    /// If writing the VCD fails.
    pub fn finish(mut self) -> io::Result<()> {
        self.write(Vec::new())?;
        self.out.flush()
    }

    /// Writes the buffered samples, merged in time order with the changes of the text tracks.
    fn write(&mut self, changes: Vec<TextChange>) -> io::Result<()> {
        let mut changes = changes.into_iter().peekable();
        for index in 0..self.waiting.len() {
            let Sample { time, cs, wr, rd, data } = self.waiting[index];
            while let Some((at, code, text)) = changes.next_if(|change| change.0 <= time) {
                self.write_timestamp(at)?;
                // A space would end the value.
                writeln!(
                    self.out,
                    "s{} {code}",
                    text.split_whitespace().collect::<Vec<_>>().join("_")
                )?;
            }
            self.write_timestamp(time)?;
            for (pin, level) in [cs, wr, rd, data].into_iter().enumerate() {
                if self.levels[pin].replace(level) != Some(level) {
                    let symbol = match level {
                        Level::Low => '0',
                        Level::High => '1',
                        Level::Unknown => 'x',
                    };
                    writeln!(self.out, "{symbol}{}", PINS[pin].0)?;
                }
            }
        }
        self.waiting.clear();
        Ok(())
    }

    /// Writes a timestamp, if `time` is later than the last one.
    fn write_timestamp(&mut self, time: Time) -> io::Result<()> {
        if time > self.written {
            self.written = time;
            writeln!(self.out, "#{}", time.ps())?;
        }
        Ok(())
    }
}

/// The changes of the text tracks that describe a transaction, in time order.
fn text_changes(transaction: &Transaction) -> Vec<TextChange> {
    let [whole, field, violation] = TRACKS.map(|(code, _)| code);
    let Transaction { start, end, .. } = *transaction;

    let mut content = String::new();
    // Writing to a string cannot fail.
    _ = transaction.content(&mut content);
    let mut changes = vec![(start, whole, content), (end, whole, BLANK.into())];

    let id = transaction.id.map_or(BLANK.into(), |id| format!("{id:03b}"));
    let address = transaction.address.map_or(String::new(), |address| format!(",A={address}"));
    changes.push((start, field, id + &address));
    let mut began = transaction.body.max(start);
    for &(ended, item) in &transaction.items {
        let text = match item {
            TransactionItem::Command(code) => transaction.command_name(code).into(),
            TransactionItem::Write { address, nibble } => format!("[{address}]={nibble:x}"),
            TransactionItem::Read { address, nibble, .. } => format!("[{address}]?{nibble:x}"),
        };
        changes.push((std::mem::replace(&mut began, ended), field, text));
    }
    changes.push((began, field, BLANK.into()));

    // A violation's text starts where the too-short time starts. It stays until the next violation
    // or transaction, so that it is wide enough to read.
    let timing = transaction.breaches.iter().map(|breach| {
        (breach.time - breach.measured, format!("{}={}ns", breach.rule, breach.measured.ns()))
    });
    let contention = transaction.contention.map(|time| (time, CONTENTION.into()));
    let mut faults: Vec<_> = timing.chain(contention).collect();
    faults.sort();
    changes.push((start, violation, BLANK.into()));
    changes.extend(faults.chunk_by(|a, b| a.0 == b.0).map(|together| {
        let texts: Vec<_> = together.iter().map(|(_, text)| text.as_str()).collect();
        (together[0].0, violation, texts.join(","))
    }));

    changes.sort_by_key(|change| change.0);
    changes
}
