//! Lists transactions, with one line for any that repeat those before them.

use std::collections::VecDeque;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::io::{self, Write};

use crate::Time;
use crate::bus::transaction::Transaction;
use crate::change::Printer;

/// The longest cycle that is found: twice a 1622's RAM, written one nibble at a time, and more.
const LONGEST_CYCLE: usize = 160;

/// Fewer repeats than this are as quickly read as a line about them.
const FEWEST: usize = 3;

/// Where what a transaction carried begins in its line.
const INDENT: usize = 28;

struct Line {
    time: Time,
    text: String,
    broken: Vec<&'static str>,
}

#[derive(Default)]
pub struct Fold {
    folding: bool,
    /// A hash of the text of the latest transactions, and their times, the newest first.
    hashes: VecDeque<u64>,
    times: VecDeque<Time>,
    /// Each distance at which all the held transactions repeat earlier ones, the least first, and
    /// the time of the one that the first repeats.
    cycles: Vec<(usize, Time)>,
    /// How many are held, and the first few. The last of those has the rules that the rest broke.
    count: usize,
    held: Vec<Line>,
    /// The rules that were last named.
    named: Vec<&'static str>,
}

impl Fold {
    pub fn new(folding: bool) -> Self {
        Self { folding, ..Self::default() }
    }

    pub fn push(&mut self, new: &Transaction, out: &mut Printer<impl Write>) -> io::Result<()> {
        let mut text = String::with_capacity(128);
        new.describe(&mut text).map_err(io::Error::other)?;
        let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(&text);
        let line = Line { time: new.start, text, broken: new.broken_rules().collect() };

        let hashes = &self.hashes;
        let goes_on = |&(distance, _): &(usize, Time)| hashes[distance - 1] == hash;
        if self.cycles.iter().any(goes_on) {
            self.cycles.retain(goes_on);
        } else {
            self.flush(out)?;
            // Most transactions are new, and this is much the quickest way to see that.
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
        match self.held.get_mut(FEWEST - 1) {
            Some(last) => add(&mut last.broken, line.broken),
            None => self.held.push(line),
        }
        Ok(())
    }

    /// Prints what is held.
    pub fn flush(&mut self, out: &mut Printer<impl Write>) -> io::Result<()> {
        let (held, count) = (std::mem::take(&mut self.held), std::mem::take(&mut self.count));
        let cycle = self.cycles.drain(..).next();
        let Some((length, source)) = cycle.filter(|_| count >= FEWEST) else {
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
            Line { time: held[0].time, text: format!("again    {text}"), broken: vec![] };
        held.into_iter().for_each(|held| add(&mut line.broken, held.broken));
        self.print(line, out)
    }

    /// In a folded list, a bare `!` stands for the rules that were last named.
    fn print(&mut self, line: Line, out: &mut Printer<impl Write>) -> io::Result<()> {
        let flag = if line.broken.is_empty() {
            String::new()
        } else if self.folding && line.broken == self.named {
            "  !".into()
        } else {
            self.named = line.broken;
            format!("  ! {}", self.named.join(", "))
        };
        out.line(INDENT, format_args!("{:#}  {}{flag}", line.time.stamp(), line.text))
    }
}

fn add(rules: &mut Vec<&'static str>, mut more: Vec<&'static str>) {
    more.retain(|rule| !rules.contains(rule));
    rules.append(&mut more);
}
