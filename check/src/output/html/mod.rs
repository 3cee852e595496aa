//! Writes the report as one HTML page, which needs no script and no other file.

mod excerpt;
mod history;
mod plot;

use std::io::{self, Write};

use ht162x_panel::panel::Panel;
use ht162x_spec::bus::LONGEST_WR_PHASE;
use ht162x_spec::text::escape_markup;

use super::options::Options;
use super::phrases;
use super::writer::{CaptureFacts, ReportWriter};
use crate::bus::transaction::Transaction;
use crate::change::News;
use crate::checker::Checker;
use crate::checker::margin::{Margin, Verdict};
use crate::checker::report::{Outcome, Report};
use crate::findings::code::{Code, Severity};
use crate::findings::finding::{Finding, sentences};
use crate::{Sample, Time};
use excerpt::{ExcerptStore, WaveformExcerpt};
use history::DisplayHistory;
use plot::TimeSpan;

/// Words near the start of a report's page, by which a program can recognise it.
pub const PAGE: &str = "Written by ht162x check";

/// The [`ReportWriter`] for HTML. It collects waveform excerpts and pictures of the glass during
/// the check, and writes the whole page at the end.
pub struct HtmlWriter<'a, W> {
    out: W,
    panel: Option<&'a Panel>,
    wants_news: bool,
    excerpts: ExcerptStore,
    history: DisplayHistory,
}

impl<'a, W> HtmlWriter<'a, W> {
    pub fn new(out: W, options: &Options<'a>) -> Self {
        let panel = options.panel;
        let wants_news = options.follows_the_glass();
        Self {
            out,
            panel,
            wants_news,
            excerpts: ExcerptStore::default(),
            history: DisplayHistory::default(),
        }
    }
}

impl<W: Write> ReportWriter for HtmlWriter<'_, W> {
    fn wants_news(&self) -> bool {
        self.wants_news
    }

    fn wants_samples(&self) -> bool {
        true
    }

    fn sample(&mut self, sample: Sample, ended: Option<&Transaction>) -> io::Result<()> {
        self.excerpts.push(sample, ended);
        Ok(())
    }

    fn checked(&mut self, checker: &Checker) {
        self.excerpts.cite(checker.cited_times());
    }

    fn news(&mut self, news: &[News]) -> io::Result<()> {
        let is_drawn = |news: &&News| matches!(news, News::Reading(_)) == self.panel.is_some();
        let news = news.iter().filter(|news| !news.is_heartbeat());
        news.filter(is_drawn).for_each(|news| self.history.push(news.clone()));
        Ok(())
    }

    fn finish(self: Box<Self>, source: &CaptureFacts, report: &Report) -> io::Result<()> {
        let Self { mut out, panel, mut excerpts, history, .. } = *self;
        let mut entries = phrases::findings(report);
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.code.severity()));
        let cause = report.cause().unwrap_or_default();
        let findings = entries.iter().map(|entry| {
            let pictures =
                excerpts.keep(entry.time).map(|excerpt| pictures(entry, report, excerpt));
            finding_article(entry, cause.accounts_for(entry.code), &pictures.unwrap_or_default())
        });
        let heading = if entries.is_empty() { "" } else { "<h2>Findings</h2>" };
        write!(
            out,
            include_str!("page.html"),
            mark = PAGE,
            title = format_args!("{}: {}", report.outcome(), escape_markup(&source.name)),
            style = include_str!("page.css"),
            summary = summary(source, report, panel),
            history = history.section(panel),
            margins = report.margins.iter().map(margin_row).collect::<String>(),
            facts = facts(
                &[
                    vec![source.file()],
                    source.facts(),
                    phrases::suits(report),
                    phrases::chip(report)
                ]
                .concat()
            ),
            findings = format_args!("{heading}{}", findings.collect::<String>()),
        )?;
        out.flush()
    }
}

/// The page's header: the verdict, its cause, and a picture of the glass at the end.
fn summary(source: &CaptureFacts, report: &Report, panel: Option<&Panel>) -> String {
    let tone = match report.outcome() {
        Outcome::Fail => "violation",
        _ if report.is_clean() => "good",
        _ => "warning",
    };
    let cause = report.cause().unwrap_or_default();
    let unsure = report.unsure.iter().filter(|it| report.passed() && !cause.accounts_for(it.code));
    let mut faults = cause.faults.clone();
    faults.extend(unsure.map(|finding| sentences(&finding.observed, &finding.fix)));
    let faults: String = faults
        .iter()
        .map(|fault| format!("<p class=\"cause\">{}</p>", escape_markup(fault)))
        .collect();
    format!(
        "<header class=\"{tone}\"><div><h1><b>{}</b> for the {}</h1>\
         <p class=\"faint\">{}: {}</p>{faults}</div>\n\
         <figure{}>{}<figcaption>The glass is {}</figcaption></figure></header>",
        report.outcome(),
        report.chip,
        escape_markup(&source.name),
        report.totals(),
        if report.glass.is_ok() { "" } else { " class=\"dark\"" },
        history::glass(panel, &report.image, None),
        escape_markup(&phrases::glass(report, panel, source)),
    )
}

/// One row of the table of margins. Its bar shows the worst time, on a scale that has the limit in
/// the middle.
fn margin_row(margin: &Margin) -> String {
    let tone = match margin.verdict {
        Verdict::NotSeen => "note",
        Verdict::Ok => "good",
        Verdict::CannotTell => "warning",
        Verdict::Violated => "violation",
    };
    let share = margin.worst.unwrap_or_default().seconds() / margin.limit.seconds();
    format!(
        "<tr class=\"{tone}\"><th><code>{}</code></th><td>{}</td><td>{}</td><td>{}</td>\
         <td class=\"bar\"><div><i style=\"width:{:.1}%\"></i></div></td><td>{}</td></tr>\n",
        margin.rule,
        margin.limit.ns(),
        margin.worst.map_or("-".into(), |worst| worst.ns().to_string()),
        margin.margin_ns().map_or("-".into(), |ns| format!("{ns:+}")),
        (50.0 * share).min(100.0),
        margin.verdict.words().to_lowercase(),
    )
}

fn facts(facts: &[(&str, String)]) -> String {
    facts
        .iter()
        .map(|(label, fact)| format!("<dt>{label}</dt><dd>{}</dd>\n", escape_markup(fact)))
        .collect()
}

/// The HTML of one finding. `is_explained` says that the finding is a symptom of the cause in the
/// header.
fn finding_article(finding: &Finding, is_explained: bool, pictures: &str) -> String {
    let (tone, label) = match finding.code.severity() {
        Severity::Note => ("note", "note"),
        Severity::Warning => ("warning", "warning"),
        Severity::Unsure => ("warning", "unsure"),
        Severity::Violation => ("violation", "violation"),
    };
    // A symptom's own fix would lead away from the cause.
    let fix = if is_explained { "see the cause above" } else { &finding.fix };
    format!(
        "<article class=\"{tone}\"><h3><b>{label}</b> <code>{}</code> <span class=\"faint\">{}</span></h3>\
         <p>{}</p>\n{pictures}</article>\n",
        finding.rule,
        phrases::when(finding),
        escape_markup(&sentences(&finding.observed, fix)),
    )
}

/// Draws the waveform around a finding. A finding about a time and its limit also gets a close-up.
fn pictures(finding: &Finding, report: &Report, excerpt: &WaveformExcerpt) -> String {
    let time = finding.time;
    let phase = TimeSpan { from: time, length: excerpt.phase(time).unwrap_or_default() };
    let violation = report.violations.iter().find(|violation| violation.code == finding.code);
    let (span, limit) = match (violation.and_then(|it| it.measured.zip(it.limit)), finding.code) {
        (Some((length, limit)), _) => (TimeSpan { from: time - length, length }, Some(limit)),
        (None, Code::WrStall) => (phase, Some(LONGEST_WR_PHASE.into())),
        (None, Code::Glitch | Code::Ringing) => (phase, None),
        (None, _) => (TimeSpan { length: Time::ZERO, ..phase }, None),
    };
    let close_up = limit.map(|limit| plot::close_up(excerpt, span, limit));
    plot::overview(excerpt, span) + &close_up.unwrap_or_default()
}
