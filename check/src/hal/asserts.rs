//! Assertions that print the checker's findings when they fail.

use ht162x_panel::panel::{Panel, Reason};

use super::{Rig, RigError};
use crate::Level;
use crate::check::{Outcome, Report};

impl Rig {
    /// Asserts that the glass shows `text`. Write the text as `ht162x check` prints it, such as
    /// `-12.5 {battery=2}`.
    ///
    /// # Panics
    ///
    /// If the glass is dark or shows anything else, or the panel is for the other chip family. Also
    /// if the reading depends on RAM that was never written, because a real chip could show
    /// anything there.
    #[track_caller]
    pub fn assert_reads(&self, panel: &Panel, text: &str) {
        if let Some(fault) = self.reading_mismatch(panel, text) {
            let waveform = self.waveform_hint();
            fail(
                &format!("the glass should read {text:?}, but {fault}"),
                &self.report(),
                &waveform,
            );
        }
    }

    /// Ends the check, and asserts that the driver's traffic passes. Warnings are allowed.
    ///
    /// # Panics
    ///
    /// If a rule was broken, or the verdict is unsure because some traffic could not be judged.
    /// Also if CS is still low, or [`finish`](Self::finish) would fail, as it does when there was
    /// no transaction.
    #[track_caller]
    pub fn assert_passed(self) {
        self.assert(|report| report.outcome() == Outcome::Pass);
    }

    /// Ends the check, and asserts that the driver's traffic passes with no warning.
    ///
    /// # Panics
    ///
    /// If there is a warning, and whenever [`assert_passed`](Self::assert_passed) would panic.
    #[track_caller]
    pub fn assert_clean(self) {
        self.assert(Report::is_clean);
    }

    #[track_caller]
    fn assert(self, holds: impl FnOnce(&Report) -> bool) {
        let waveform = self.waveform_hint();
        let cs = self.wires.lock().bus.cs;
        let report = self.finish();
        let complaint = match &report {
            Err(_) => "the driver could not be checked",
            Ok(report) if !holds(report) => match report.outcome() {
                Outcome::Fail => "the driver breaks a rule",
                Outcome::Unsure => "UNSURE: the driver's traffic could not be judged",
                Outcome::Pass => "the driver draws a warning",
            },
            Ok(_) if cs == Level::Low => "CS is still low, so the last transaction is unchecked",
            Ok(_) => return,
        };
        fail(complaint, &report, &waveform);
    }

    /// Describes how the glass differs from `text`. Returns `None` if the glass shows that text.
    fn reading_mismatch(&self, panel: &Panel, text: &str) -> Option<String> {
        let state = self.state();
        let family = state.ram().family();
        let wanted = panel.part().family();
        if family != wanted {
            return Some(format!("the panel is for a {wanted} and the chip is a {family}"));
        }
        let glass = match state.glass() {
            Ok(glass) => glass,
            Err(dark) => return Some(format!("it is dark: {dark}")),
        };
        let reading = panel.read(&glass);
        let read = format!("it reads {:?}", reading.to_string());
        match &reading.doubt {
            Some(doubt) if matches!(doubt.reason, Reason::Unwritten(_)) => {
                Some(format!("{read}: some of its RAM was never written ({glass}); clear it first"))
            }
            _ => (reading.to_string() != text).then_some(read),
        }
    }

    /// A sentence for a failure's message, which says where the waveform is or how to save it.
    fn waveform_hint(&self) -> String {
        match &self.wires.lock().recorder {
            Some(recorder) => format!("The waveform is in {:?}.", recorder.path),
            None => "To save the waveform, add .vcd(\"lcd.vcd\")? after Rig::new.".into(),
        }
    }
}

#[track_caller]
fn fail(complaint: &str, report: &Result<Report, RigError>, waveform: &str) -> ! {
    let findings = report.as_ref().map_or_else(RigError::to_string, |report| {
        let violations = report.violations.iter().map(|it| format!("violation: {it}\n"));
        let unsure = report.unsure.iter().map(|it| format!("unsure: {it}\n"));
        let warnings = report.warnings.iter().map(|it| format!("warning: {it}\n"));
        let notes = report.notes.iter().map(|it| format!("note: {it}\n"));
        let lines: String = violations.chain(unsure).chain(warnings).chain(notes).collect();
        format!("{lines}{}\n{report}", report.chip)
    });
    panic!("{complaint}\n{findings}\n{waveform}");
}
