//! Measures the times between the bus's edges, for each timing rule of the datasheet.

use ht162x_spec::{Chip, Rule};

use super::phases::PhaseHistogram;
use super::transaction::{MOST_ITEMS, TimingBreach};
use crate::Time;
use crate::chip::interface::BusEdge;

const RULES: usize = Rule::ALL.len();

/// A summary of the times that were measured for one timing rule: the shortest time, and how many
/// times were too short.
#[derive(Clone, Copy, Debug)]
pub struct RuleTally {
    shortest: Time,
    /// When the shortest time ended.
    at: Time,
    /// How many times were below the limit by more than one sample period, and so certainly too
    /// short.
    pub breaches: u64,
    /// How many times were below the limit as measured, by any amount.
    pub short: u64,
}

impl RuleTally {
    const EMPTY: Self = Self { shortest: Time::MAX, at: Time::ZERO, breaches: 0, short: 0 };

    /// The shortest time and when it ended, if any was measured.
    pub fn worst(&self) -> Option<(Time, Time)> {
        (self.shortest < Time::MAX).then_some((self.shortest, self.at))
    }

    #[inline]
    fn add(&mut self, other: Self) {
        if other.shortest < self.shortest {
            self.shortest = other.shortest;
            self.at = other.at;
        }
        self.breaches += other.breaches;
        self.short += other.short;
    }
}

/// The times of the latest fall and the latest rise of one clock, WR or RD, in this transaction.
#[derive(Clone, Copy, Default)]
struct ClockEdges {
    fell: Option<Time>,
    rose: Option<Time>,
}

/// Measures the time between edges for every timing rule, and keeps a [`RuleTally`] for each rule.
///
/// The measurements of a CS-low period count only once [`keep`](Self::keep) is called. Until the
/// period ends, it may still turn out not to be a transaction, or to be cut off by the recording.
pub struct TimingMeter {
    limits: [Time; RULES],
    sample_period: Time,
    /// The measurements of the present CS-low period.
    pending: [RuleTally; RULES],
    /// The measurements of all the CS-low periods that were kept.
    kept: [RuleTally; RULES],
    cs_rose: Option<Time>,
    /// The fall of CS, if it was recorded.
    cs_fell: Option<Time>,
    data_changed: Option<Time>,
    /// The last rise of WR, while its hold time is still to be measured. The next change of DATA
    /// ends that time.
    latched: Option<Time>,
    wr: ClockEdges,
    rd: ClockEdges,
    first_edge: Option<Time>,
    last_edge: Option<Time>,
    /// The longest WR phase of this CS-low period, and when it began.
    pub longest_wr: (Time, Time),
    /// The times in this CS-low period that were certainly too short, up to a limit for each rule.
    pub breaches: Vec<TimingBreach>,
    /// The widths of all clock phases so far.
    pub phases: PhaseHistogram,
}

impl TimingMeter {
    pub fn new(chip: Chip, sample_period: Time) -> Self {
        let limit = |rule| Time::from(chip.limit(rule).unwrap_or_default());
        Self {
            limits: std::array::from_fn(|index| limit(Rule::ALL[index])),
            sample_period,
            pending: [RuleTally::EMPTY; RULES],
            kept: [RuleTally::EMPTY; RULES],
            cs_rose: None,
            cs_fell: None,
            data_changed: None,
            latched: None,
            wr: ClockEdges::default(),
            rd: ClockEdges::default(),
            first_edge: None,
            last_edge: None,
            longest_wr: Default::default(),
            breaches: Vec::new(),
            phases: PhaseHistogram::default(),
        }
    }

    pub fn tally(&self, rule: Rule) -> RuleTally {
        self.kept[rule as usize]
    }

    /// The first clock edge of this CS-low period.
    pub fn first_edge(&self) -> Option<Time> {
        self.first_edge
    }

    /// The shortest WR phase of this CS-low period, and when it began.
    pub fn shortest_wr(&self) -> Option<(Time, Time)> {
        let phases = [Rule::WrLow, Rule::WrHigh].map(|rule| self.pending[rule as usize].worst());
        phases.into_iter().flatten().min().map(|(width, ended)| (width, ended - width))
    }

    /// The moments that a finding may refer to: the shortest time of each rule that is broken or
    /// close to its limit, and the narrowest clock phases.
    pub fn cited_times(&self) -> impl Iterator<Item = Time> {
        self.kept.iter().filter_map(|tally| Some(tally.worst()?.1)).chain(self.phases.narrowest())
    }

    /// Adds the measurements of the CS-low period that has just ended to the totals.
    pub fn keep(&mut self) {
        self.kept.iter_mut().zip(self.pending).for_each(|(kept, pending)| kept.add(pending));
    }

    /// Skips the measurement of the last bit's hold time. Call it when the bit's transaction does
    /// not count.
    pub fn drop_hold(&mut self) {
        self.latched = None;
    }

    /// Forgets the edges so far, so that no time is measured across a gap in the recording.
    pub fn forget(&mut self) {
        self.cs_rose = None;
        self.cs_fell = None;
        self.latched = None;
        self.data_changed = None;
    }

    /// Records a change of DATA. `selected` says whether CS is low.
    #[inline]
    pub fn data_change(&mut self, now: Time, selected: bool) {
        self.data_changed = Some(now);
        let latched = self.latched.take();
        if selected {
            self.measure(Rule::DataHold, latched, now);
        } else if let Some(latched) = latched {
            // The hold time of a transaction's last bit can end after CS has risen.
            let tally = self.tally_of_one(Rule::DataHold, latched, now);
            self.kept[Rule::DataHold as usize].add(tally);
        }
    }

    /// Records an edge of CS, WR or RD, and measures each time that the edge ends.
    #[inline(always)]
    pub fn edge(&mut self, edge: BusEdge, now: Time) {
        match edge {
            BusEdge::CsFall => return self.begin_period(now),
            BusEdge::CsRise => {
                self.cs_rose = Some(now);
                return self.measure(Rule::CsHold, self.last_edge, now);
            }
            BusEdge::WrFall => {
                self.measure_phase(Rule::WrHigh, self.wr.rose, now);
                self.wr.fell = Some(now);
            }
            BusEdge::WrRise => {
                self.measure_phase(Rule::WrLow, self.wr.fell, now);
                self.measure(Rule::WrPeriod, self.wr.rose, now);
                self.measure(Rule::DataSetup, self.data_changed, now);
                self.wr.rose = Some(now);
                self.latched = Some(now);
            }
            BusEdge::RdFall => {
                self.measure_phase(Rule::RdHigh, self.rd.rose, now);
                self.rd.fell = Some(now);
            }
            BusEdge::RdRise => {
                self.measure_phase(Rule::RdLow, self.rd.fell, now);
                self.measure(Rule::RdPeriod, self.rd.rose, now);
                self.rd.rose = Some(now);
            }
        }
        if self.last_edge.replace(now).is_none() {
            self.first_edge = Some(now);
            self.measure(Rule::CsSetup, self.cs_fell, now);
        }
    }

    /// Starts the measurements of a new CS-low period.
    fn begin_period(&mut self, now: Time) {
        self.pending = [RuleTally::EMPTY; RULES];
        self.breaches.clear();
        self.wr = ClockEdges::default();
        self.rd = ClockEdges::default();
        self.longest_wr = Default::default();
        self.cs_fell = Some(now);
        self.first_edge = None;
        self.last_edge = None;
        self.measure(Rule::CsHigh, self.cs_rose, now);
    }

    #[inline(always)]
    fn measure_phase(&mut self, rule: Rule, began: Option<Time>, now: Time) {
        let Some(start) = began else { return };
        self.measure(rule, began, now);
        self.phases.add(rule, now - start, start);
        if matches!(rule, Rule::WrLow | Rule::WrHigh) && now - start > self.longest_wr.0 {
            self.longest_wr = (now - start, start);
        }
    }

    #[inline(always)]
    fn measure(&mut self, rule: Rule, began: Option<Time>, now: Time) {
        let Some(began) = began else { return };
        let tally = self.tally_of_one(rule, began, now);
        let pending = &mut self.pending[rule as usize];
        pending.add(tally);
        if tally.breaches > 0 && pending.breaches <= (MOST_ITEMS / RULES) as u64 {
            self.breaches.push(TimingBreach { rule, time: now, measured: tally.shortest });
        }
    }

    /// The tally of one measurement.
    #[inline(always)]
    fn tally_of_one(&self, rule: Rule, began: Time, now: Time) -> RuleTally {
        let shortest = now - began;
        let limit = self.limits[rule as usize];
        let breaches = (shortest + self.sample_period < limit).into();
        RuleTally { shortest, at: now, breaches, short: (shortest < limit).into() }
    }
}
