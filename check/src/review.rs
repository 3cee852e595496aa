//! Takes a capture through the checker, and passes what is found to each output.

use std::io::{self, Write};
use std::path::PathBuf;

use crate::capture::{Capture, PeriodOrigin};
use crate::change::{Follower, Medium, News};
use crate::checker::Checker;
use crate::checker::error::CheckError;
use crate::checker::report::Report;
use crate::findings::{input_level, second_chip};
use crate::output::options::Options;
use crate::output::{
    AnnotationWriter, CaptureFacts, HtmlWriter, JsonWriter, JsonlWriter, Observer, ReportWriter,
    TextWriter,
};
use crate::{Sample, Time};

/// How a capture came to its end.
#[derive(Clone, Copy, PartialEq)]
pub enum Ending {
    Complete,
    /// The user stopped it, at whatever moment.
    Stopped,
}

/// The check of one capture. Add the outputs that are wanted, which should be buffered, and then
/// [`run`](Self::run) it.
///
/// ```
/// use ht162x_check::capture::{Capture, Selection};
/// use ht162x_check::check::{Options, Review};
/// use ht162x_spec::Chip;
///
/// let file = "Time [s],CS,WR,DATA\n0,1,1,1\n1e-5,0,1,1\n2e-5,0,0,1\n3e-5,0,1,1\n4e-5,1,1,1\n";
/// let capture = Capture::from_reader(file.as_bytes(), &Selection::default())?;
/// let options = Options::new(Chip::default());
/// let mut page = Vec::new();
/// let report = Review::new(&options, &capture).html(&mut page).run(capture)?;
/// assert!(report.passed() && page.starts_with(b"<!DOCTYPE html>"));
/// # anyhow::Ok(())
/// ```
pub struct Review<'a> {
    options: &'a Options<'a>,
    pub(crate) checker: Checker,
    /// Present if any output lists what the glass showed.
    follower: Option<Follower<'a>>,
    outputs: Vec<Box<dyn ReportWriter + 'a>>,
    /// Whether any output wants every sample. If none does, the calls are saved.
    wants_samples: bool,
    /// When the follower's next heartbeat is due. It is a copy, because every sample is compared with it.
    next_heartbeat: Time,
    /// The time of the last sample.
    pub(crate) now: Time,
    pub(crate) stall_observer: Box<dyn FnMut(bool) + 'a>,
}

impl<'a> Review<'a> {
    /// A review that has no output yet, apart from the [`Report`] that it returns.
    pub fn new(options: &'a Options<'a>, capture: &Capture) -> Self {
        // A guess may appear or change while a pipe is read, so it counts only in the conclusions.
        let is_guessed = capture.sample_period_origin() == Some(PeriodOrigin::Guessed);
        let sample_period =
            options.sample_period.or(capture.sample_period().filter(|_| !is_guessed));
        Self {
            options,
            checker: Checker::new(options.chip, sample_period),
            follower: None,
            outputs: Vec::new(),
            wants_samples: false,
            next_heartbeat: Time::MAX,
            now: Time::ZERO,
            stall_observer: Box::new(|_| ()),
        }
    }

    /// Adds the report for people: the traffic as it is decoded, and the conclusions last.
    #[must_use]
    pub fn text(self, out: impl Write + 'a, medium: Medium) -> Self {
        let text = TextWriter::new(out, self.options, medium);
        self.with(text)
    }

    /// Adds one JSON object. Nothing is written until the end, and long lists wait on disk.
    #[must_use]
    pub fn json(self, out: impl Write + 'a) -> Self {
        let json = JsonWriter::new(out, self.options);
        self.with(json)
    }

    /// Adds a line of JSON for each [`Change`](crate::change::Change).
    #[must_use]
    pub fn jsonl(self, out: impl Write + 'a) -> Self {
        self.with(JsonlWriter::new(out))
    }

    /// Adds the report as one page, which is written at the end.
    #[must_use]
    pub fn html(self, out: impl Write + 'a) -> Self {
        let page = HtmlWriter::new(out, self.options);
        self.with(page)
    }

    /// Adds what an [`Annotator`](crate::check::Annotator) writes. `path` is where `vcd` is stored.
    ///
    /// # Errors
    ///
    /// If the header cannot be written to `vcd`.
    pub fn annotated(
        self,
        vcd: impl Write + 'a,
        path: PathBuf,
        save_file: impl Write + 'a,
    ) -> io::Result<Self> {
        Ok(self.with(AnnotationWriter::new(vcd, path, save_file)?))
    }

    /// Calls `observer` with each image or reading as it settles.
    #[must_use]
    pub fn observed(self, observer: impl FnMut(&News) + 'a) -> Self {
        self.with(Observer(observer))
    }

    /// Calls `observer` whenever a pipe is waited for, with whether it has fallen silent within a
    /// transaction. The chip may then hold a newer image than the last one that was reported.
    #[must_use]
    pub fn on_stall(self, observer: impl FnMut(bool) + 'a) -> Self {
        Self { stall_observer: Box::new(observer), ..self }
    }

    fn with(mut self, output: impl ReportWriter + 'a) -> Self {
        if output.wants_news() {
            let Options { chip, panel, settle, heartbeat, .. } = *self.options;
            let follower = Follower::new(panel, settle.unwrap_or_default()).with_dark_changes();
            let follower = follower.with_heartbeat(heartbeat, chip.family());
            self.next_heartbeat = follower.next_heartbeat();
            self.follower = Some(follower);
        }
        self.wants_samples |= output.wants_samples();
        self.outputs.push(Box::new(output));
        self
    }

    /// Reads the capture to its end.
    ///
    /// # Errors
    ///
    /// If the capture is damaged or holds no whole transaction, or if an output cannot be written.
    pub fn run(mut self, mut capture: Capture) -> Result<Report, CheckError> {
        self.begin(&capture).map_err(CheckError::Output)?;
        for sample in &mut capture {
            self.push(sample?).map_err(CheckError::Output)?;
        }
        self.finish(&capture, Ending::Complete)
    }

    pub(crate) fn begin(&mut self, capture: &Capture) -> io::Result<()> {
        let source = CaptureFacts::new(self.options, capture);
        self.outputs.iter_mut().try_for_each(|output| output.begin(&source))
    }

    #[inline]
    pub(crate) fn push(&mut self, sample: Sample) -> io::Result<()> {
        self.now = sample.time;
        if sample.time >= self.next_heartbeat {
            self.advance(sample.time, sample.time)?;
        }
        let ended = self.checker.push(sample);
        if self.wants_samples {
            self.outputs.iter_mut().try_for_each(|output| output.sample(sample, ended))?;
        }
        let Some(transaction) = ended else { return Ok(()) };
        // What had settled before this transaction comes before it.
        let settled = self.follower.as_mut().map(|follower| follower.settled(sample.time));
        for output in &mut self.outputs {
            output.news(settled.as_deref().unwrap_or_default())?;
            output.transaction(transaction)?;
        }
        let checker = &self.checker;
        let news = self.follower.as_mut().map(|follower| {
            follower.push_glass(sample.time, checker.ram(), checker.image(), checker.glass().err())
        });
        self.outputs.iter_mut().try_for_each(|output| {
            output.checked(checker);
            output.news(news.as_deref().unwrap_or_default())
        })
    }

    /// Reports what has settled if the RAM is steady until `steady_until`, and gives each heartbeat
    /// that is due by `now`.
    pub(crate) fn advance(&mut self, steady_until: Time, now: Time) -> io::Result<()> {
        let Some(follower) = &mut self.follower else { return Ok(()) };
        let mut send = |news: Vec<News>| self.outputs.iter_mut().try_for_each(|it| it.news(&news));
        while self.next_heartbeat <= now && self.next_heartbeat < Time::MAX {
            send(follower.settled(self.next_heartbeat.min(steady_until)))?;
            send(follower.heartbeat())?;
            self.next_heartbeat = follower.next_heartbeat();
        }
        send(follower.settled(steady_until))
    }

    pub(crate) fn pause(&mut self, silent: bool) -> io::Result<()> {
        self.outputs.iter_mut().try_for_each(|output| output.pause(silent))
    }

    pub(crate) fn has_unsettled_image(&self) -> bool {
        self.follower.as_ref().is_some_and(|follower| !follower.is_steady())
    }

    pub(crate) fn finish(
        mut self,
        capture: &Capture,
        ending: Ending,
    ) -> Result<Report, CheckError> {
        let end = capture.end().unwrap_or_default().max(self.now);
        self.advance(end, end).map_err(CheckError::Output)?;
        // A stream may have shown more of itself since it began.
        let mut source = CaptureFacts::new(self.options, capture);
        source.ends_unsettled = self.follower.as_ref().is_some_and(|it| !it.is_reading_steady());
        if let Some(follower) = self.follower.as_mut().filter(|_| ending == Ending::Complete) {
            let last = follower.unsettled();
            let sent = self.outputs.iter_mut().try_for_each(|output| output.news(&last));
            sent.map_err(CheckError::Output)?;
        }

        self.checker.conclude_with(source.sample_period);
        self.checker.add_findings(input_level::finding(capture.high_levels(), self.options.chip));
        self.checker.add_findings(second_chip::finding(capture));
        let report = self.checker.finish_whole()?;
        for output in self.outputs {
            output.finish(&source, &report).map_err(CheckError::Output)?;
        }
        Ok(report)
    }
}
