//! Explains traffic that makes no sense by a fault of the wiring or the probes.
//!
//! The start of the waveform is kept. It is decoded again as if pins were swapped or inverted, or
//! with ringing filtered out. A change that turns nonsense into valid transactions names the fault.

use ht162x_spec::Family;
use ht162x_spec::bus::{ID_COMMAND, ID_READ, ID_WRITE};

use super::code::Code;
use super::finding::Finding;
use crate::chip::interface::{Action, BusEdge, ControlLevels, Interface, decode};
use crate::{Level, Sample, Time};

/// How many samples are kept: enough for some dozens of transactions.
const KEPT: usize = 8192;
/// A pulse of ringing is shorter than one of these. No chip is specified for less than 1,670 ns.
const RINGING: [Time; 3] = [Time::from_ns(60), Time::from_ns(150), Time::from_ns(400)];
/// DATA that changes this close to a rise of WR goes with that edge.
const SAME_EDGE: Time = Time::from_ns(100);
/// A change must bring the share of valid traffic up to this much, and raise it by `BETTER`.
const VALID: f64 = 0.75;
const BETTER: f64 = 0.3;
/// So many changes of the other pins show that a pin which never changes is stuck.
const BUSY: usize = 48;

const NAMES: [&str; 4] = ["CS", "WR", "DATA", "RD"];
const CS: usize = 0;
const WR: usize = 1;
const DATA: usize = 2;
const RD: usize = 3;

/// The time, and whether each pin is high.
type PinSnapshot = (Time, [bool; 4]);

#[derive(Default)]
pub struct WiringCheck {
    moments: Vec<PinSnapshot>,
}

/// For each of the chip's pins: the recorded pin that it really is, and whether that is inverted.
#[derive(Clone, Copy)]
struct Rewiring {
    source: [usize; 4],
    inverted: [bool; 4],
}

impl WiringCheck {
    #[inline]
    pub fn push(&mut self, Sample { time, cs, wr, rd, data }: Sample) {
        if self.moments.len() < KEPT {
            self.moments.push((time, [cs, wr, data, rd].map(|level| level != Level::Low)));
        }
    }

    /// The swapped, inverted or stuck pin that explains the traffic, if there is one.
    pub fn miswiring(&self) -> Option<Finding> {
        let as_recorded = valid_share(self.moments.iter().copied());
        if as_recorded > 1.0 - BETTER {
            return None;
        }
        // Of equally good rewirings, the last and so the simplest is taken.
        let trials = Rewiring::all().into_iter().rev().map(|rewiring| {
            (valid_share(self.moments.iter().map(|&moment| rewiring.apply(moment))), rewiring)
        });
        let (share, best) = trials.max_by(|a, b| a.0.total_cmp(&b.0))?;
        let stuck = self.stuck_pin().filter(|_| as_recorded == 0.0);
        // One stuck pin is likelier than a swap together with an inversion.
        let is_far_fetched = best.moved().count() > 0 && best.flipped().count() > 0;
        if share >= VALID.max(as_recorded + BETTER) && !(is_far_fetched && stuck.is_some()) {
            return Some(best.finding(self.first_change()));
        }
        stuck
    }

    /// Ringing on WR, if the traffic is valid only without its shortest pulses.
    pub fn ringing_on_wr(&self) -> Option<Finding> {
        let needed = VALID.max(valid_share(self.moments.iter().copied()) + BETTER);
        let helps = |&shortest: &Time| valid_share(self.filtered(WR, shortest)) >= needed;
        let shortest = RINGING.into_iter().find(helps)?;
        ringing(WR, self.pulses(WR).filter(|pulse| pulse.1 < shortest))
    }

    /// Ringing on CS, if CS is both low and high for a moment, one straight after the other.
    pub fn ringing_on_cs(&self) -> Option<Finding> {
        let pulses: Vec<_> = self.pulses(CS).collect();
        let is_short = |pulse: &(Time, Time)| pulse.1 < RINGING[1];
        ringing(CS, pulses.windows(2).filter(|pair| pair.iter().all(is_short)).map(|pair| pair[0]))
    }

    fn stuck_pin(&self) -> Option<Finding> {
        let changes = [CS, WR, DATA].map(|pin| self.edges(pin).count());
        let pin = changes.iter().position(|&count| count == 0)?;
        let is_only_one = changes.iter().filter(|&&count| count > 1).count() == 2;
        let is_busy = changes.iter().sum::<usize>() >= if pin == WR { BUSY / 4 } else { BUSY };
        let level = if self.moments.first()?.1[pin] { "high" } else { "low" };
        let observed = format!("{} is stuck {level} while the other pins move", NAMES[pin]);
        let fix = "check its wire and its probe, and that the driver makes the pin an output";
        (is_only_one && is_busy)
            .then(|| Finding::new(Code::StuckPin, self.first_change(), observed, fix))
    }

    fn first_change(&self) -> Time {
        self.moments.get(1).map_or(Time::ZERO, |moment| moment.0)
    }

    fn edges(&self, pin: usize) -> impl Iterator<Item = Time> + Clone {
        let changes = self.moments.windows(2).filter(move |pair| pair[0].1[pin] != pair[1].1[pin]);
        changes.map(|pair| pair[1].0)
    }

    /// The start and the width of each phase of a pin.
    fn pulses(&self, pin: usize) -> impl Iterator<Item = (Time, Time)> {
        self.edges(pin).zip(self.edges(pin).skip(1)).map(|(start, end)| (start, end - start))
    }

    /// The moments, with a pin keeping its level through each phase that is under `shortest`.
    fn filtered(&self, pin: usize, shortest: Time) -> impl Iterator<Item = PinSnapshot> {
        let mut edges = self.edges(pin).peekable();
        let mut level = self.moments.first().is_some_and(|moment| moment.1[pin]);
        self.moments.iter().map(move |&(time, mut levels)| {
            let is_edge = edges.next_if_eq(&time).is_some();
            if is_edge && edges.peek().is_none_or(|&next| next - time >= shortest) {
                level = levels[pin];
            }
            levels[pin] = level;
            (time, levels)
        })
    }
}

fn ringing(pin: usize, pulses: impl Iterator<Item = (Time, Time)>) -> Option<Finding> {
    let (start, width) = pulses.min_by_key(|pulse| pulse.1)?;
    let observed = format!(
        "{} rings: its edges are followed by pulses of {} ns, which a chip may take for real ones",
        NAMES[pin],
        width.ns()
    );
    let fix = "shorten the wire, put about 100 ohms in series at the driver, and check the ground \
               of the chip and of the probe";
    Some(Finding::new(Code::Ringing, start, observed, fix))
}

impl Rewiring {
    /// Every likely rewiring, with the simplest first.
    fn all() -> Vec<Self> {
        let swaps = [(WR, DATA), (CS, WR), (CS, DATA), (WR, RD), (CS, RD), (DATA, RD)];
        let swapped = swaps.map(|(a, b)| {
            let mut source = [CS, WR, DATA, RD];
            source.swap(a, b);
            source
        });
        let rotated = [[WR, DATA, CS, RD], [DATA, CS, WR, RD]];
        let sources = [[CS, WR, DATA, RD]].into_iter().chain(swapped).chain(rotated);
        let mut all: Vec<Self> = Vec::new();
        for source in sources {
            // An inverting level shifter may be in RD too.
            let sets =
                (0..8).chain([15]).map(|set: u8| std::array::from_fn(|pin| set >> pin & 1 == 1));
            all.extend(sets.map(|inverted| Self { source, inverted }));
        }
        all.sort_by_key(|rewiring| rewiring.moved().count() + 2 * rewiring.flipped().count());
        all
    }

    fn apply(self, (time, levels): PinSnapshot) -> PinSnapshot {
        (time, std::array::from_fn(|pin| levels[self.source[pin]] != self.inverted[pin]))
    }

    fn moved(self) -> impl Iterator<Item = &'static str> {
        (0..4).filter(move |&pin| self.source[pin] != pin).map(|pin| NAMES[pin])
    }

    fn flipped(self) -> impl Iterator<Item = &'static str> {
        (0..4).filter(move |&pin| self.inverted[pin]).map(|pin| NAMES[pin])
    }

    fn finding(self, time: Time) -> Finding {
        let look = |names: Vec<&str>, how: &str| match &names[..] {
            [] => None,
            [one] => Some(format!("{one} looks {how}")),
            [others @ .., last] => Some(format!("{} and {last} look {how}", others.join(", "))),
        };
        let swapped = look(self.moved().collect(), "swapped");
        let inverted = look(self.flipped().collect(), "inverted");
        let code = if swapped.is_some() { Code::SwappedPins } else { Code::InvertedPin };
        let faults = Vec::from_iter(swapped.into_iter().chain(inverted)).join(", and ");
        let changed = (0..4).filter(|&pin| self.source[pin] != pin || self.inverted[pin]);
        let choices = changed.map(|pin| {
            let not = if self.inverted[pin] { "~" } else { "" };
            format!("{}={not}{}", NAMES[pin].to_lowercase(), NAMES[self.source[pin]])
        });
        let observed = format!("{faults}, since only then are the transactions valid");
        let fix = format!(
            "correct the wires or the driver, or if only the probes see it so, give --pins {} \
             with your channels' names",
            choices.collect::<Vec<_>>().join(",")
        );
        Finding::new(code, time, observed, fix)
    }
}

/// How one transaction of a trial has gone so far.
#[derive(Default)]
struct Trial {
    interface: Interface,
    bits: u32,
    has_content: bool,
    has_nonsense: bool,
    /// WR idled low, and DATA changed at its rises: an inverted clock still gives the right bits.
    wr_idled_low: bool,
    data_follows_rises: bool,
}

impl Trial {
    fn step(&mut self, edge: BusEdge, data: bool) {
        self.bits += u32::from(edge == BusEdge::WrRise);
        match self.interface.step(edge, data) {
            Some(Action::Id(id)) => {
                self.has_nonsense |= ![ID_COMMAND, ID_WRITE, ID_READ].contains(&id)
            }
            Some(Action::Command(code)) => {
                let families = [Family::Ht1621, Family::Ht1622];
                self.has_nonsense |= families.iter().all(|&family| decode(code, family).is_none());
                self.has_content = true;
            }
            Some(Action::Write { .. } | Action::Read(_)) => self.has_content = true,
            Some(Action::Address(_)) | None => {}
        }
    }

    /// 1 for a perfect transaction, a half for one with an odd length, and 0 for nonsense.
    fn score(&self) -> f64 {
        let adds_up = self.interface.spare_bits() == 0 || self.bits.is_multiple_of(8);
        if self.has_nonsense || !self.has_content {
            0.0
        } else if adds_up && !(self.wr_idled_low && self.data_follows_rises) {
            1.0
        } else {
            0.5
        }
    }
}

/// The mean score of the transactions in a waveform. One alone proves nothing, and scores half.
fn valid_share(mut moments: impl Iterator<Item = PinSnapshot>) -> f64 {
    let pins = |levels: [bool; 4]| ControlLevels { cs: levels[CS], wr: levels[WR], rd: levels[RD] };
    let Some((_, mut before)) = moments.next() else { return 0.0 };
    let mut trial: Option<Trial> = None;
    let mut scores = Vec::new();
    let mut last_rise = None;
    for (now, levels) in moments {
        let clocked = trial.as_ref().is_some_and(|trial| trial.interface.clocked());
        pins(before).edges(pins(levels), clocked, |edge| match (edge, &mut trial) {
            (BusEdge::CsFall, _) => {
                trial = Some(Trial { wr_idled_low: !before[WR], ..Trial::default() })
            }
            (BusEdge::CsRise, _) => {
                scores
                    .extend(trial.take().filter(|it| it.interface.clocked()).map(|it| it.score()));
            }
            (_, Some(trial)) => trial.step(edge, levels[DATA]),
            (_, None) => {}
        });
        if levels[WR] && !before[WR] {
            last_rise = Some(now);
        }
        if let Some(trial) = trial.as_mut().filter(|_| levels[DATA] != before[DATA]) {
            trial.data_follows_rises |= last_rise.is_some_and(|rise| now - rise < SAME_EDGE);
        }
        before = levels;
    }
    scores.iter().sum::<f64>() / scores.len().max(2) as f64
}
