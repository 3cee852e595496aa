//! Prints the list of transactions. A run of transactions that repeat earlier ones is folded into
//! one line.

use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Write};

use crate::Time;
use crate::bus::transaction::Transaction;
use crate::change::Printer;

/// The greatest length, in transactions, of a repeating sequence that is recognised. It is enough
/// for two writes of a 1622's whole RAM, one nibble at a time.
const LONGEST_CYCLE: usize = 160;

/// The least number of repeated transactions that are folded. Fewer are as quick to read as a line
/// about them.
const FEWEST_REPEATS: usize = 3;

/// The column at which a transaction's content starts in its line.
const INDENT: usize = 28;

/// One line of the list of transactions, before it is printed.
struct ListLine {
    time: Time,
    text: String,
    /// The names of the rules that were broken.
    broken: Vec<&'static str>,
}

/// Prints transactions one to a line, and replaces a run of repeats with one line that starts with
/// `again`. A transaction that repeats an earlier one is held back until the run ends.
#[derive(Default)]
pub struct TransactionLister {
    /// If false, every transaction is printed in full.
    folding: bool,
    /// A hash of the text of each recent transaction, the newest first.
    hashes: VecDeque<u64>,
    /// The start times of the same transactions.
    times: VecDeque<Time>,
    /// The cycles that all the held transactions fit, the shortest first. Each has its length in
    /// transactions, and the time of the transaction that the first held one repeats.
    cycles: Vec<(usize, Time)>,
    /// How many transactions are held back.
    count: usize,
    /// The lines of the first few held transactions. The last line also collects the rules that the
    /// later ones broke.
    held: Vec<ListLine>,
    /// The broken rules that were last printed by name.
    last_named_rules: Vec<&'static str>,
}

impl TransactionLister {
    pub fn new(folding: bool) -> Self {
        Self { folding, ..Self::default() }
    }

    /// Prints a transaction, or holds it back if it repeats an earlier one.
    pub fn push(&mut self, new: &Transaction, out: &mut Printer<impl Write>) -> io::Result<()> {
        let mut text = String::with_capacity(128);
        new.describe(&mut text).map_err(io::Error::other)?;
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(&text);
        let line = ListLine { time: new.start, text, broken: new.broken_rules().collect() };

        let hashes = &self.hashes;
        let continues = |&(distance, _): &(usize, Time)| hashes[distance - 1] == hash;
        if self.cycles.iter().any(continues) {
            self.cycles.retain(continues);
        } else {
            self.flush(out)?;
            // Most transactions repeat nothing, and `contains` is the quickest way to find that
            // out.
            if self.hashes.contains(&hash) {
                let same = (0..self.hashes.len()).filter(|&age| self.hashes[age] == hash);
                self.cycles.extend(same.map(|age| (age + 1, self.times[age])));
            }
        }
        if self.folding {
            self.hashes.push_front(hash);
            self.times.push_front(new.start);
            self.hashes.truncate(LONGEST_CYCLE);
            self.times.truncate(LONGEST_CYCLE);
        }
        if self.cycles.is_empty() {
            return self.print(line, out);
        }
        self.count += 1;
        match self.held.get_mut(FEWEST_REPEATS - 1) {
            Some(last) => merge_rules(&mut last.broken, line.broken),
            None => self.held.push(line),
        }
        Ok(())
    }

    /// Prints the transactions that are held back, as one line if there are enough of them.
    pub fn flush(&mut self, out: &mut Printer<impl Write>) -> io::Result<()> {
        let held = std::mem::take(&mut self.held);
        let count = std::mem::take(&mut self.count);
        let cycle = self.cycles.drain(..).next();
        let Some((length, source)) = cycle.filter(|_| count >= FEWEST_REPEATS) else {
            return held.into_iter().try_for_each(|line| self.print(line, out));
        };
        let text = match (count / length, count % length) {
            (0, _) => format!("{count} transactions, as from {}", source.stamp()),
            (times, _) if length == 1 => format!("the last transaction, {times} times"),
            (times, rest) => {
                let times = if times == 1 { "once".into() } else { format!("{times} times") };
                let rest = if rest == 0 { String::new() } else { format!(", and {rest} of them") };
                format!("the last {length} transactions, {times}{rest}")
            }
        };
        let mut line =
            ListLine { time: held[0].time, text: format!("again    {text}"), broken: vec![] };
        held.into_iter().for_each(|held| merge_rules(&mut line.broken, held.broken));
        self.print(line, out)
    }

    /// Prints a line. In a folded list, a bare `!` means the same broken rules as were last named.
    fn print(&mut self, line: ListLine, out: &mut Printer<impl Write>) -> io::Result<()> {
        let flag = if line.broken.is_empty() {
            String::new()
        } else if self.folding && line.broken == self.last_named_rules {
            "  !".into()
        } else {
            self.last_named_rules = line.broken;
            format!("  ! {}", self.last_named_rules.join(", "))
        };
        out.line(INDENT, format_args!("{:#}  {}{flag}", line.time.stamp(), line.text))
    }
}

/// Appends the rules of `more` that are not yet in `rules`.
fn merge_rules(rules: &mut Vec<&'static str>, mut more: Vec<&'static str>) {
    more.retain(|rule| !rules.contains(rule));
    rules.append(&mut more);
}
