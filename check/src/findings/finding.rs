//! What the checker has to say: a code, what was observed, and the fix.

use std::fmt;

use super::code::{Code, Severity};
use crate::Time;

/// Every breach of one rule.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// Which rule was broken.
    pub code: Code,
    /// The name of `code`: that of a timing [`Rule`](ht162x_spec::Rule), or `contention`.
    pub rule: &'static str,
    /// When the worst breach happened. For contention, it is the first.
    pub time: Time,
    /// The shortest time that was measured, for a timing rule.
    pub measured: Option<Time>,
    /// The datasheet's minimum, for a timing rule.
    pub limit: Option<Time>,
    /// How often the rule was broken. For contention, it is the number of transactions.
    pub count: u64,
    /// What was observed.
    pub observed: String,
    /// What to do about it.
    pub fix: String,
    /// `observed` and `fix` as one sentence.
    pub message: String,
}

/// A note, a warning or something that could not be judged, with all of its repeats.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// The kind of finding.
    pub code: Code,
    /// The name of `code`, such as `no_sys_en`.
    pub rule: &'static str,
    /// When it was first seen. For a glitch, it is the time of the narrowest.
    pub time: Time,
    /// How often it was seen.
    pub count: u64,
    /// What was observed at that time.
    pub observed: String,
    /// What to do about it.
    pub fix: String,
    /// `observed` and `fix` as one sentence.
    pub message: String,
}

impl Finding {
    pub(crate) fn new(
        code: Code,
        time: Time,
        observed: impl Into<String>,
        fix: impl Into<String>,
    ) -> Self {
        let observed = observed.into();
        let fix = fix.into();
        let message = format!("{observed}; {fix}");
        Self { code, rule: code.name(), time, count: 1, observed, fix, message }
    }

    pub(crate) fn with_count(self, count: u64) -> Self {
        Self { count, ..self }
    }

    /// Makes it a violation. `times` are the measured time and the limit of a timing rule.
    pub(crate) fn into_violation(self, times: Option<(Time, Time)>) -> Violation {
        let Self { code, rule, time, count, observed, fix, message } = self;
        let (measured, limit) = times.unzip();
        Violation { code, rule, time, measured, limit, count, observed, fix, message }
    }
}

impl From<&Violation> for Finding {
    fn from(violation: &Violation) -> Self {
        Self::new(violation.code, violation.time, &violation.observed, &violation.fix)
            .with_count(violation.count)
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Finding::from(self).fmt(f)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { rule, time, count, message, .. } = self;
        match count {
            1 => write!(f, "{rule} at {time}: {message}"),
            _ => write!(f, "{rule} at {time} ({count} times in all): {message}"),
        }
    }
}

/// What was observed and the fix, as two whole sentences.
pub fn sentences(observed: &str, fix: &str) -> String {
    let sentence = |text: &str| {
        let mut letters = text.chars();
        Some(format!("{}{}.", letters.next()?.to_uppercase(), letters.as_str()))
    };
    [observed, fix].into_iter().filter_map(sentence).collect::<Vec<_>>().join(" ")
}

/// The findings so far. Repeats are counted, and only the first of them is put into words.
#[derive(Default)]
pub struct Findings {
    /// Each finding, with the subject that sets it apart from others of its code.
    entries: Vec<(u8, Finding)>,
}

impl Findings {
    /// Counts one more finding of this code. `words` gives what was observed, and the fix.
    pub fn count<O: Into<String>, F: Into<String>>(
        &mut self,
        code: Code,
        time: Time,
        words: impl FnOnce() -> (O, F),
    ) {
        self.count_about(code, 0, time, words);
    }

    /// Like [`count`](Self::count), but each `subject`, such as a command's code, is counted apart.
    pub fn count_about<O: Into<String>, F: Into<String>>(
        &mut self,
        code: Code,
        subject: u8,
        time: Time,
        words: impl FnOnce() -> (O, F),
    ) {
        let same = self.entries.iter_mut().find(|entry| entry.0 == subject && entry.1.code == code);
        if let Some((_, known)) = same {
            known.count += 1;
            return;
        }
        let (observed, fix) = words();
        self.entries.push((subject, Finding::new(code, time, observed, fix)));
    }

    pub fn has(&self, code: Code) -> bool {
        self.entries.iter().any(|(_, finding)| finding.code == code)
    }

    pub fn remove(&mut self, code: Code) {
        self.entries.retain(|(_, finding)| finding.code != code);
    }

    pub fn times(&self) -> impl Iterator<Item = Time> {
        self.entries.iter().map(|(_, finding)| finding.time)
    }

    /// The findings of one severity, in the order of their times.
    pub fn of(&self, severity: Severity) -> Vec<Finding> {
        let all = self.entries.iter().map(|(_, finding)| finding);
        let mut chosen: Vec<_> = all.filter(|it| it.code.severity() == severity).cloned().collect();
        chosen.sort_by_key(|finding| finding.time);
        chosen
    }
}

impl Extend<Finding> for Findings {
    fn extend<I: IntoIterator<Item = Finding>>(&mut self, findings: I) {
        self.entries.extend(findings.into_iter().map(|finding| (0, finding)));
    }
}
