//! Keeps the waveform around each finding, in bounded memory.

use std::collections::BTreeMap;

use ht162x_spec::bus::ID_BITS;

use crate::bus::transaction::{Transaction, TransactionItem};
use crate::findings::framing_error::command_name;
use crate::{Sample, Time};

/// The greatest number of samples in an excerpt. That is about forty clocks, which leaves room to
/// label each.
const EXCERPT_SAMPLES: usize = 100;

/// How many samples are buffered before the older half is dropped. If a transaction is longer than
/// half the buffer, a finding near its start may have no excerpt.
const BUFFERED_SAMPLES: usize = 1 << 17;

/// A short part of the waveform, to be drawn beside a finding.
pub struct WaveformExcerpt {
    /// There is at least one sample.
    pub samples: Vec<Sample>,
    pub fields: Vec<LabelledField>,
}

/// One field of a transaction, such as its ID, its address or a command, with the label that a
/// picture gives it.
pub struct LabelledField {
    pub from: Time,
    pub to: Time,
    /// The label, and a shorter label for when the first does not fit.
    pub names: [String; 2],
}

impl WaveformExcerpt {
    /// The time from `time` until WR or RD next changes, if that is within the excerpt.
    pub fn phase(&self, time: Time) -> Option<Time> {
        let mut later = self.samples.iter().skip_while(|sample| sample.time < time);
        let first = later.next()?;
        later.find(|next| (next.wr, next.rd) != (first.wr, first.rd)).map(|next| next.time - time)
    }
}

/// Buffers the latest part of the waveform. Before it drops old samples, it saves an excerpt around
/// each moment that a finding may refer to.
#[derive(Default)]
pub struct ExcerptStore {
    samples: Vec<Sample>,
    transactions: Vec<Transaction>,
    /// No new excerpt can be made for a moment before this, because its samples have been dropped.
    since: Time,
    /// The moments that a finding may refer to.
    cited: Vec<Time>,
    /// The saved excerpts, by the moment that each one shows.
    kept: BTreeMap<Time, WaveformExcerpt>,
}

impl ExcerptStore {
    pub fn push(&mut self, sample: Sample, ended: Option<&Transaction>) {
        if self.samples.len() == BUFFERED_SAMPLES {
            self.make_room();
        }
        self.samples.push(sample);
        self.transactions.extend(ended.cloned());
    }

    /// Sets the moments that a finding may refer to. Time zero is always added, because a finding
    /// about the whole recording refers to its start.
    pub fn cite(&mut self, times: Vec<Time>) {
        self.cited = times;
        self.cited.push(Time::ZERO);
    }

    /// Drops the older half of the buffer, after saving the excerpts that are needed from it.
    fn make_room(&mut self) {
        let until = self.samples[BUFFERED_SAMPLES / 2].time;
        self.kept.retain(|time, _| self.cited.contains(time));
        for time in self.cited.clone().into_iter().filter(|&time| time < until) {
            self.keep(time);
        }
        self.since = until;
        self.samples.drain(..BUFFERED_SAMPLES / 2 - EXCERPT_SAMPLES);
        self.transactions.retain(|transaction| transaction.end >= until);
    }

    /// Saves and returns the excerpt around a moment. Returns `None` if the moment's samples were
    /// dropped before it was cited.
    pub fn keep(&mut self, time: Time) -> Option<&WaveformExcerpt> {
        if time >= self.since && !self.samples.is_empty() {
            let excerpt = self.copy_excerpt(time);
            self.kept.insert(time, excerpt);
        }
        self.kept.get(&time)
    }

    /// Copies an excerpt from the buffer. It shows the transaction at `time`, or else the next
    /// transaction. Of a long transaction, it shows the part around `time`.
    fn copy_excerpt(&self, time: Time) -> WaveformExcerpt {
        let index = |time: Time| self.samples.partition_point(|sample| sample.time < time);
        let at = index(time).min(self.samples.len() - 1);
        let length = self.samples.len();
        let transaction = self.transactions.iter().find(|transaction| transaction.end >= time);
        let (start, end) = transaction.map_or((at, length), |it| (index(it.start), index(it.end)));
        // Include three earlier samples, because a time that is too short can begin a few changes
        // before it ends.
        let start = start.saturating_sub(1).min(at.saturating_sub(3));
        let end = length.min(end + 1);
        let first = at
            .saturating_sub(EXCERPT_SAMPLES / 2)
            .min(end.saturating_sub(EXCERPT_SAMPLES))
            .max(start);
        let samples = self.samples[first..end.min(first + EXCERPT_SAMPLES)].to_vec();

        let from = samples[0].time;
        let to = samples[samples.len() - 1].time;
        let near = self.transactions.iter().filter(|it| it.end > from && it.start < to);
        WaveformExcerpt { fields: near.flat_map(|it| fields(it, from, to)).collect(), samples }
    }
}

/// The fields of a transaction that overlap the interval from `from` to `to`.
fn fields(transaction: &Transaction, from: Time, to: Time) -> impl Iterator<Item = LabelledField> {
    let id = transaction.id.zip(transaction.bits.get(ID_BITS as usize - 1));
    let id = id.map(|(_, &(end, _))| (end, [transaction.kind().to_string(), "ID".into()]));
    let address = transaction.address;
    let address = address.map(|at| (transaction.body, [format!("address {at}"), at.to_string()]));
    let items = transaction.items.iter().map(|&(end, item)| match item {
        TransactionItem::Command(code) => {
            (end, [command_name(code, transaction.family), format!("{code:02x}")])
        }
        TransactionItem::Write { address, nibble }
        | TransactionItem::Read { address, nibble, .. } => {
            (end, [format!("{nibble:x} at {address}"), format!("{nibble:x}")])
        }
    });
    let is_spare = transaction.spare_bits > 0 && transaction.unlisted == 0;
    let spare = is_spare.then(|| (transaction.end, ["dropped".into(), "-".into()]));

    let ends = id.into_iter().chain(address).chain(items).chain(spare);
    let fields = ends.scan(transaction.start, |began, (to, names)| {
        Some(LabelledField { from: std::mem::replace(began, to), to, names })
    });
    fields.filter(move |field| field.to > from && field.from < to)
}
