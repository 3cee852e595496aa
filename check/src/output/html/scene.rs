//! Keeps the waveform around each finding, in bounded memory.

use std::collections::BTreeMap;

use ht162x_spec::bus::ID_BITS;

use crate::bus::transaction::{Item, Transaction};
use crate::findings::framing_error::command_name;
use crate::{Sample, Time};

/// The most samples in a scene: about forty clocks, which leaves room to label each.
const SCENE: usize = 100;

/// How many samples are held before the older half gives way. A finding early in a transaction of
/// more than that half has no scene.
const HELD: usize = 1 << 17;

/// A stretch of the waveform.
pub struct Scene {
    /// At least one.
    pub samples: Vec<Sample>,
    pub fields: Vec<Field>,
}

/// Bits that the chip takes together.
pub struct Field {
    pub from: Time,
    pub to: Time,
    /// What they mean, and the same for where that has no room.
    pub names: [String; 2],
}

impl Scene {
    /// How long both clocks stay as they are from `time`.
    pub fn phase(&self, time: Time) -> Option<Time> {
        let mut later = self.samples.iter().skip_while(|sample| sample.time < time);
        let first = later.next()?;
        later.find(|next| (next.wr, next.rd) != (first.wr, first.rd)).map(|next| next.time - time)
    }
}

#[derive(Default)]
pub struct Scenes {
    samples: Vec<Sample>,
    transactions: Vec<Transaction>,
    /// What is before this is held no more.
    since: Time,
    /// The moments that a finding may come to name.
    cited: Vec<Time>,
    kept: BTreeMap<Time, Scene>,
}

impl Scenes {
    pub fn push(&mut self, sample: Sample, ended: Option<&Transaction>) {
        if self.samples.len() == HELD {
            self.make_room();
        }
        self.samples.push(sample);
        self.transactions.extend(ended.cloned());
    }

    /// A finding about the whole recording names its start.
    pub fn cite(&mut self, times: Vec<Time>) {
        self.cited = times;
        self.cited.push(Time::ZERO);
    }

    fn make_room(&mut self) {
        let until = self.samples[HELD / 2].time;
        self.kept.retain(|time, _| self.cited.contains(time));
        for time in self.cited.clone().into_iter().filter(|&time| time < until) {
            self.keep(time);
        }
        self.since = until;
        self.samples.drain(..HELD / 2 - SCENE);
        self.transactions.retain(|transaction| transaction.end >= until);
    }

    /// The scene around a moment, if it was cited in time or is still held.
    pub fn keep(&mut self, time: Time) -> Option<&Scene> {
        if time >= self.since && !self.samples.is_empty() {
            let scene = self.cut(time);
            self.kept.insert(time, scene);
        }
        self.kept.get(&time)
    }

    /// The transaction at that moment, or else the next, or as much of it as a scene holds.
    fn cut(&self, time: Time) -> Scene {
        let index = |time: Time| self.samples.partition_point(|sample| sample.time < time);
        let (at, length) = (index(time).min(self.samples.len() - 1), self.samples.len());
        let transaction = self.transactions.iter().find(|transaction| transaction.end >= time);
        let (start, end) = transaction.map_or((at, length), |it| (index(it.start), index(it.end)));
        // A time that is too short can begin a few changes before it ends.
        let (start, end) = (start.saturating_sub(1).min(at.saturating_sub(3)), length.min(end + 1));
        let first = at.saturating_sub(SCENE / 2).min(end.saturating_sub(SCENE)).max(start);
        let samples = self.samples[first..end.min(first + SCENE)].to_vec();

        let (from, to) = (samples[0].time, samples[samples.len() - 1].time);
        let near = self.transactions.iter().filter(|it| it.end > from && it.start < to);
        Scene { fields: near.flat_map(|it| fields(it, from, to)).collect(), samples }
    }
}

/// Those of a transaction's fields that lie between two times, in whole or in part.
fn fields(transaction: &Transaction, from: Time, to: Time) -> impl Iterator<Item = Field> {
    let id = transaction.id.zip(transaction.bits.get(ID_BITS as usize - 1));
    let id = id.map(|(_, &(end, _))| (end, [transaction.kind().to_string(), "ID".into()]));
    let address = transaction.address;
    let address = address.map(|at| (transaction.body, [format!("address {at}"), at.to_string()]));
    let items = transaction.items.iter().map(|&(end, item)| match item {
        Item::Command(code) => {
            (end, [command_name(code, transaction.family), format!("{code:02x}")])
        }
        Item::Write { address, nibble } | Item::Read { address, nibble, .. } => {
            (end, [format!("{nibble:x} at {address}"), format!("{nibble:x}")])
        }
    });
    let is_spare = transaction.spare_bits > 0 && transaction.unlisted == 0;
    let spare = is_spare.then(|| (transaction.end, ["dropped".into(), "-".into()]));

    let ends = id.into_iter().chain(address).chain(items).chain(spare);
    let fields = ends.scan(transaction.start, |began, (to, names)| {
        Some(Field { from: std::mem::replace(began, to), to, names })
    });
    fields.filter(move |field| field.to > from && field.from < to)
}
