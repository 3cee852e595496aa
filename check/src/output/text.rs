//! The report for people: the traffic as it is decoded, and the conclusions last, where they stay
//! on the screen.

use std::fmt::Display;
use std::io::{self, Write};

use ht162x_panel::panel::Panel;

use super::fold::TransactionLister;
use super::options::{Listing, Options};
use super::phrases;
use super::writer::{CaptureFacts, ReportWriter};
use crate::bus::transaction::Transaction;
use crate::change::{Medium, News, Printer};
use crate::checker::margin::Verdict;
use crate::checker::report::Report;
use crate::findings::code::Severity;

/// The width of the column of labels.
const LABEL: usize = 10;

/// Writes the report as text.
pub struct TextWriter<'a, W> {
    out: Printer<'a, W>,
    panel: Option<&'a Panel>,
    wants_news: bool,
    /// Present if transactions are listed.
    fold: Option<TransactionLister>,
    listed_any: bool,
    /// The user asked for what settled. The conclusions are kept short, so that it stays in sight.
    brief: bool,
}

impl<'a, W: Write> TextWriter<'a, W> {
    pub fn new(out: W, options: &Options<'a>, medium: Medium) -> Self {
        let Options { panel, settle, listing, .. } = *options;
        let wants_news = options.follows_the_glass();
        let out = match wants_news {
            true => Printer::text(out, panel, medium),
            false => Printer::without_news(out, medium),
        };
        let brief = settle.is_some() && listing != Listing::All;
        let fold = match listing {
            Listing::All => Some(TransactionLister::new(false)),
            Listing::Brief if !brief => Some(TransactionLister::new(true)),
            Listing::Brief | Listing::Quiet => None,
        };
        Self { out, panel, wants_news, fold, listed_any: false, brief }
    }

    fn labelled(&mut self, label: &str, text: impl Display) -> io::Result<()> {
        self.out.line(LABEL, format_args!("{label:LABEL$}{text}"))
    }

    /// Prints some lines, and an empty line after them.
    fn paragraph(&mut self, text: &str) -> io::Result<()> {
        text.lines().chain([""]).try_for_each(|line| self.out.line(0, line))
    }

    fn unfold(&mut self) -> io::Result<()> {
        self.fold.as_mut().map_or(Ok(()), |fold| fold.flush(&mut self.out))
    }
}

impl<W: Write> ReportWriter for TextWriter<'_, W> {
    fn wants_news(&self) -> bool {
        self.wants_news
    }

    fn begin(&mut self, source: &CaptureFacts) -> io::Result<()> {
        let (label, file) = source.file();
        self.labelled(label, file)?;
        self.paragraph("")
    }

    fn transaction(&mut self, transaction: &Transaction) -> io::Result<()> {
        let Some(fold) = &mut self.fold else { return Ok(()) };
        self.listed_any = true;
        fold.push(transaction, &mut self.out)
    }

    fn news(&mut self, news: &[News]) -> io::Result<()> {
        let is_printed = |news: &News| matches!(news, News::Reading(_)) == self.panel.is_some();
        if self.wants_news && news.iter().any(is_printed) {
            self.listed_any = true;
            self.unfold()?;
        }
        self.out.news(news)
    }

    fn pause(&mut self, silent: bool) -> io::Result<()> {
        if silent {
            self.unfold()?;
        }
        self.out.pause()
    }

    fn finish(mut self: Box<Self>, source: &CaptureFacts, report: &Report) -> io::Result<()> {
        self.unfold()?;
        if self.listed_any {
            self.paragraph("")?;
        }
        let mut facts = phrases::chip(report);
        if !self.brief || report.margins.iter().any(|margin| margin.verdict > Verdict::Ok) {
            self.paragraph(&report.to_string())?;
            facts.splice(..0, phrases::suits(report));
        }
        facts.splice(..0, source.facts());
        facts.iter().try_for_each(|(label, fact)| self.labelled(label, fact))?;

        let cause = report.cause().unwrap_or_default();
        for finding in phrases::findings(report) {
            let label = match finding.code.severity() {
                Severity::Note => "note",
                Severity::Warning => "warning",
                Severity::Unsure => "UNSURE",
                Severity::Violation => "VIOLATION",
            };
            let is_explained = cause.accounts_for(finding.code);
            let message = if is_explained { "see the cause" } else { &finding.message };
            let when = phrases::when(&finding);
            self.labelled(label, format_args!("{} {when}: {message}", finding.rule))?;
        }
        self.paragraph("")?;

        let has_grid = report.glass.is_ok() && !self.brief;
        let is_drawn = phrases::is_written(report) && (self.panel.is_some() || has_grid);
        if let Some(picture) = self.out.picture(&report.image).filter(|_| is_drawn) {
            if report.glass.is_err() {
                self.out.line(0, "Once on, it would show:")?;
            }
            picture.lines().try_for_each(|line| self.out.line(0, line))?;
        }
        self.labelled("glass", phrases::glass(report, self.panel, source))?;
        let labels = std::iter::successors(Some("cause"), |_| Some("also"));
        cause
            .faults
            .iter()
            .zip(labels)
            .try_for_each(|(fault, label)| self.labelled(label, fault))?;
        self.out.line(0, report.verdict())?;
        self.out.flush()
    }
}
