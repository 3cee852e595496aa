//! The report for scripts. Nothing is printed until the whole file has been read, and the lists
//! that grow with it wait on disk.

use std::cell::RefCell;
use std::io::{self, BufReader, BufWriter, Seek, Write};

use serde::ser::{Error, SerializeSeq};
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::json_keys::Conclusions;
use super::options::{Listing, Options};
use super::writer::{CaptureFacts, ReportWriter};
use crate::bus::transaction::Transaction;
use crate::capture::{Format, Pins};
use crate::change::News;
use crate::checker::report::Report;
use crate::os::spool::{self, ListStorage};

/// A JSON array, kept as a line for each element.
struct List(RefCell<BufWriter<ListStorage>>);

impl List {
    fn new() -> Self {
        Self(RefCell::new(BufWriter::new(spool::empty())))
    }

    fn push(&mut self, element: impl Serialize) -> io::Result<()> {
        let spool = self.0.get_mut();
        let written = serde_json::to_writer(&mut *spool, &element).map_err(io::Error::from);
        written.and_then(|()| writeln!(spool)).map_err(no_room)
    }

    fn rewind(&mut self) -> io::Result<()> {
        self.0.get_mut().rewind().map_err(no_room)
    }
}

fn no_room(error: io::Error) -> io::Error {
    io::Error::other(format!(
        "could not keep the report in a temporary file ({error}); set TMPDIR to a place with room"
    ))
}

impl Serialize for List {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut array = serializer.serialize_seq(None)?;
        for line in io::BufRead::lines(BufReader::new(self.0.borrow_mut().get_mut())) {
            let element = RawValue::from_string(line.map_err(S::Error::custom)?);
            array.serialize_element(&element.map_err(S::Error::custom)?)?;
        }
        array.end()
    }
}

/// The lists that grow with the capture. Unlike those of a [`Report`], they are never cut short.
#[derive(Serialize)]
struct Lists {
    commands: List,
    reads: List,
    #[serde(skip_serializing_if = "Option::is_none")]
    readings: Option<List>,
    #[serde(skip_serializing_if = "Option::is_none")]
    changes: Option<List>,
    #[serde(skip_serializing_if = "Option::is_none")]
    log: Option<List>,
}

#[derive(Serialize)]
struct Object<'a> {
    format: Format,
    pins: &'a Pins,
    remarks: &'a [String],
    #[serde(flatten)]
    conclusions: Conclusions<'a>,
    #[serde(flatten)]
    lists: Lists,
}

/// Writes the report as one JSON object.
pub struct JsonWriter<W> {
    out: W,
    lists: Lists,
}

impl<W> JsonWriter<W> {
    pub fn new(out: W, options: &Options) -> Self {
        let lists = Lists {
            commands: List::new(),
            reads: List::new(),
            readings: options.panel.map(|_| List::new()),
            changes: options.settle.map(|_| List::new()),
            log: (options.listing != Listing::Quiet).then(List::new),
        };
        Self { out, lists }
    }
}

impl<W: Write> ReportWriter for JsonWriter<W> {
    fn wants_news(&self) -> bool {
        self.lists.readings.is_some() || self.lists.changes.is_some()
    }

    fn transaction(&mut self, transaction: &Transaction) -> io::Result<()> {
        let Lists { commands, reads, log, .. } = &mut self.lists;
        transaction.commands().try_for_each(|code| commands.push(format_args!("{code:02x}")))?;
        transaction.read().map_or(Ok(()), |read| reads.push(read))?;
        log.as_mut().map_or(Ok(()), |log| log.push(transaction))
    }

    fn news(&mut self, news: &[News]) -> io::Result<()> {
        let Lists { readings, changes, .. } = &mut self.lists;
        news.iter().try_for_each(|news| match news {
            News::Reading(reading) => readings.as_mut().map_or(Ok(()), |list| list.push(reading)),
            News::Change(change) => changes.as_mut().map_or(Ok(()), |list| list.push(change)),
        })
    }

    fn finish(self: Box<Self>, source: &CaptureFacts, report: &Report) -> io::Result<()> {
        let Self { mut out, mut lists } = *self;
        // A full disk shows here, before anything is printed.
        let Lists { commands, reads, readings, changes, log } = &mut lists;
        let optional = [readings, changes, log].into_iter().flatten();
        [commands, reads].into_iter().chain(optional).try_for_each(List::rewind)?;

        let CaptureFacts { format, pins, remarks, .. } = source;
        let conclusions = Conclusions(report);
        let object = Object { format: *format, pins, remarks, conclusions, lists };
        serde_json::to_writer(&mut out, &object)?;
        writeln!(out)?;
        out.flush()
    }
}
