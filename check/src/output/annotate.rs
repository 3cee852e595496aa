//! A VCD of the pins with the decoded traffic beside them, for GTKWave.

use std::io::{self, Write};
use std::path::Path;

use crate::bus::transaction::{CONTENTION, Item, Transaction};
use crate::{Level, Sample, Time};

/// Words near the start of both files that an [`Annotator`] writes, by which to know them.
pub const ANNOTATED: &str = "Annotated by ht162x check";

const PINS: [(char, &str); 4] = [('c', "CS"), ('w', "WR"), ('r', "RD"), ('d', "DATA")];
const TRACKS: [(char, &str); 3] = [('T', "transaction"), ('F', "field"), ('V', "violation")];
const BLANK: &str = "-";

/// Samples wait for their transaction's text. Past this many, the text comes late instead.
const MOST_WAITING: usize = 1 << 18;

/// The text that a track takes at a time.
type Mark = (Time, char, String);

/// Writes the pins in scope `bus`, and the text tracks `transaction`, `field` and `violation` in
/// scope `decoded`. Text is GTKWave's extension of VCD, which sigrok does not read.
pub struct Annotator<W: Write> {
    out: W,
    waiting: Vec<Sample>,
    levels: [Option<Level>; PINS.len()],
    written: Time,
    first_start: Option<Time>,
}

impl<W: Write> Annotator<W> {
    /// Writes the header. `out` should be buffered.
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

    /// Takes a sample, with what [`Checker::push`](crate::check::Checker::push) returned for it.
    pub fn push(&mut self, sample: Sample, ended: Option<&Transaction>) -> io::Result<()> {
        self.waiting.push(sample);
        match ended {
            Some(transaction) => {
                self.first_start.get_or_insert(transaction.start);
                self.write(marks(transaction))
            }
            None if self.waiting.len() >= MOST_WAITING => self.write(Vec::new()),
            None => Ok(()),
        }
    }

    /// The text of a GTKWave save file that lays out this VCD, stored at `vcd`, and opens it at
    /// the first transaction.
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

    /// Writes what is left.
    pub fn finish(mut self) -> io::Result<()> {
        self.write(Vec::new())?;
        self.out.flush()
    }

    fn write(&mut self, marks: Vec<Mark>) -> io::Result<()> {
        let mut marks = marks.into_iter().peekable();
        for index in 0..self.waiting.len() {
            let Sample { time, cs, wr, rd, data } = self.waiting[index];
            while let Some((at, code, text)) = marks.next_if(|mark| mark.0 <= time) {
                self.reach(at)?;
                // A space would end the value.
                writeln!(
                    self.out,
                    "s{} {code}",
                    text.split_whitespace().collect::<Vec<_>>().join("_")
                )?;
            }
            self.reach(time)?;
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

    fn reach(&mut self, time: Time) -> io::Result<()> {
        if time > self.written {
            self.written = time;
            writeln!(self.out, "#{}", time.ps())?;
        }
        Ok(())
    }
}

fn marks(transaction: &Transaction) -> Vec<Mark> {
    let [whole, field, violation] = TRACKS.map(|(code, _)| code);
    let Transaction { start, end, .. } = *transaction;

    let mut content = String::new();
    // Writing to a string cannot fail.
    _ = transaction.content(&mut content);
    let mut marks = vec![(start, whole, content), (end, whole, BLANK.into())];

    let id = transaction.id.map_or(BLANK.into(), |id| format!("{id:03b}"));
    let address = transaction.address.map_or(String::new(), |address| format!(",A={address}"));
    marks.push((start, field, id + &address));
    let mut began = transaction.body.max(start);
    for &(ended, item) in &transaction.items {
        let text = match item {
            Item::Command(code) => transaction.command_name(code).into(),
            Item::Write { address, nibble } => format!("[{address}]={nibble:x}"),
            Item::Read { address, nibble, .. } => format!("[{address}]?{nibble:x}"),
        };
        marks.push((std::mem::replace(&mut began, ended), field, text));
    }
    marks.push((began, field, BLANK.into()));

    // A violation shows from the start of the time that was too short, however short that is,
    // until the next violation or transaction.
    let timing = transaction.breaches.iter().map(|breach| {
        (breach.time - breach.measured, format!("{}={}ns", breach.rule, breach.measured.ns()))
    });
    let contention = transaction.contention.map(|time| (time, CONTENTION.into()));
    let mut faults: Vec<_> = timing.chain(contention).collect();
    faults.sort();
    marks.push((start, violation, BLANK.into()));
    marks.extend(faults.chunk_by(|a, b| a.0 == b.0).map(|together| {
        let texts: Vec<_> = together.iter().map(|(_, text)| text.as_str()).collect();
        (together[0].0, violation, texts.join(","))
    }));

    marks.sort_by_key(|mark| mark.0);
    marks
}
