//! The interface that every form of a report has, and the forms that need little else.

use std::io::{self, Write};
use std::path::PathBuf;

use ht162x_spec::text::printable;

use super::annotate::Annotator;
use super::options::Options;
use crate::bus::transaction::Transaction;
use crate::capture::{Capture, Format, Pins};
use crate::change::{News, Printer};
use crate::checker::Checker;
use crate::checker::report::Report;
use crate::{Sample, Time};

/// Where the samples come from, and how they were read.
pub struct CaptureFacts {
    pub name: String,
    pub format: Format,
    pub pins: Pins,
    pub sample_period: Option<Time>,
    pub remarks: Vec<String>,
    /// The capture ended before its last image had lasted the settle time.
    pub ends_unsettled: bool,
}

impl CaptureFacts {
    pub fn new(options: &Options, capture: &Capture) -> Self {
        Self {
            name: printable(&options.source),
            format: capture.format(),
            pins: capture.pins().clone(),
            sample_period: options.sample_period.or(capture.sample_period()),
            remarks: capture.remarks().to_vec(),
            ends_unsettled: false,
        }
    }

    /// The name and the format of the file, with a label.
    pub fn file(&self) -> (&'static str, String) {
        ("file", format!("{}, {}", self.name, self.format))
    }

    /// How the file was read, each fact with its label. For a pipe, they are final only at its end.
    pub fn facts(&self) -> Vec<(&'static str, String)> {
        let period = self.sample_period.map(|period| period.ps() as f64 / 1e3);
        let sampled = period.map(|ns| ("sampled", format!("every {ns} ns")));
        let remarks = self.remarks.iter().map(|remark| ("remark", remark.clone()));
        [("pins", self.pins.to_string())].into_iter().chain(sampled).chain(remarks).collect()
    }
}

/// Writes a report in one form. The methods are called in about the order in which they stand.
pub trait ReportWriter {
    /// Whether it lists what the glass showed, and so needs [`news`](Self::news).
    fn wants_news(&self) -> bool {
        false
    }

    fn wants_samples(&self) -> bool {
        false
    }

    fn begin(&mut self, _origin: &CaptureFacts) -> io::Result<()> {
        Ok(())
    }

    /// Takes a sample, and the transaction that it ends.
    fn sample(&mut self, _sample: Sample, _ended: Option<&Transaction>) -> io::Result<()> {
        Ok(())
    }

    fn transaction(&mut self, _transaction: &Transaction) -> io::Result<()> {
        Ok(())
    }

    /// Sees the checker after each transaction.
    fn checked(&mut self, _checker: &Checker) {}

    fn news(&mut self, _news: &[News]) -> io::Result<()> {
        Ok(())
    }

    /// Called when the input has to be waited for. `silent` says that the bus seems to rest.
    fn pause(&mut self, _silent: bool) -> io::Result<()> {
        Ok(())
    }

    fn finish(self: Box<Self>, source: &CaptureFacts, report: &Report) -> io::Result<()>;
}

/// Passes each image or reading to a function.
pub struct Observer<F>(pub F);

impl<F: FnMut(&News)> ReportWriter for Observer<F> {
    fn wants_news(&self) -> bool {
        true
    }

    fn news(&mut self, news: &[News]) -> io::Result<()> {
        news.iter().for_each(&mut self.0);
        Ok(())
    }

    fn finish(self: Box<Self>, _: &CaptureFacts, _: &Report) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a line of JSON for each image.
pub struct JsonlWriter<W>(Printer<'static, W>);

impl<W: Write> JsonlWriter<W> {
    pub fn new(out: W) -> Self {
        Self(Printer::jsonl(out))
    }
}

impl<W: Write> ReportWriter for JsonlWriter<W> {
    fn wants_news(&self) -> bool {
        true
    }

    fn news(&mut self, news: &[News]) -> io::Result<()> {
        self.0.news(news)
    }

    fn pause(&mut self, _: bool) -> io::Result<()> {
        self.0.flush()
    }

    fn finish(mut self: Box<Self>, _: &CaptureFacts, _: &Report) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes an annotated VCD, and a GTKWave save file for it.
pub struct AnnotationWriter<V: Write, S> {
    annotator: Annotator<V>,
    path: PathBuf,
    save_file: S,
}

impl<V: Write, S> AnnotationWriter<V, S> {
    pub fn new(vcd: V, path: PathBuf, save_file: S) -> io::Result<Self> {
        Ok(Self { annotator: Annotator::new(vcd)?, path, save_file })
    }
}

impl<V: Write, S: Write> ReportWriter for AnnotationWriter<V, S> {
    fn wants_samples(&self) -> bool {
        true
    }

    fn sample(&mut self, sample: Sample, ended: Option<&Transaction>) -> io::Result<()> {
        self.annotator.push(sample, ended)
    }

    fn finish(mut self: Box<Self>, _: &CaptureFacts, _: &Report) -> io::Result<()> {
        self.save_file.write_all(self.annotator.save_file(&self.path).as_bytes())?;
        self.save_file.flush()?;
        self.annotator.finish()
    }
}
