//! Finds the pins: the user's choices first, then the usual names, then the traffic.

mod catalogue;
mod edges;
mod names;
mod read_clock;
mod traffic;

use catalogue::{Catalogue, distinct};
pub use read_clock::Lookout;
use read_clock::ReadClock;
use traffic::Fit;

use super::input::Input;
use super::pins::Pin;
use super::reel::Reel;
use super::source::{Channel, SLOTS, Wire};
use super::{CaptureError, Chosen, Found, Pins, Selection};

pub struct Outcome {
    pub pins: Pins,
    /// In the order of [`Pin::ALL`].
    pub wires: Vec<Wire>,
    /// Where RD may yet show itself.
    pub lookout: Option<Lookout>,
}

/// Leaves the reel at its start, with the pins among its slots.
pub fn pins<'a>(
    input: &Input<'a>,
    reel: &mut Reel<'a>,
    selection: &Selection,
) -> Result<Outcome, CaptureError> {
    let catalogue = Catalogue::new(reel.source.take_channels());
    let mut search = Search::new(&catalogue, selection)?;
    let wants_rd = !selection.pins.without_rd();
    search.watch(reel, wants_rd)?;
    let bus @ [cs, wr, data] = search.bus(reel)?;
    let rd = if wants_rd { search.rd(input, reel, bus)? } else { None };

    let wires: Vec<Wire> = bus.iter().chain(&rd).map(|pick| pick.0.wire).collect();
    reel.narrow(input, wires.clone())?;
    let chosen = |pick| search.chosen(pick);
    let pins = Pins { cs: chosen(cs), wr: chosen(wr), rd: rd.map(chosen), data: chosen(data) };
    Ok(Outcome { pins, wires, lookout: search.lookout })
}

type Pick<'a> = (&'a Channel, Found);

struct Search<'a> {
    catalogue: &'a Catalogue,
    picks: [Option<Pick<'a>>; 4],
    /// The channels outside the other lanes.
    pool: Vec<&'a Channel>,
    /// For each pin, the channels whose names fit it.
    named: [Vec<&'a Channel>; 4],
    /// The channel in each of the reel's slots.
    watched: Vec<&'a Channel>,
    lookout: Option<Lookout>,
}

impl<'a> Search<'a> {
    /// Starts from the user's choices.
    fn new(catalogue: &'a Catalogue, selection: &Selection) -> Result<Self, CaptureError> {
        if let Some(lane) = selection.lane {
            catalogue.require_lane(lane)?;
        }
        let mut search = Self {
            catalogue,
            picks: [None; 4],
            pool: vec![],
            named: <_>::default(),
            watched: vec![],
            lookout: None,
        };
        for pin in Pin::ALL {
            let Some(name) = selection.pins.get(pin) else { continue };
            let channel = catalogue.called(name, selection.lane.unwrap_or(0))?;
            if !search.is_free(channel) {
                let cause = format!("`{name}` is chosen for two pins");
                return Err(CaptureError::BadChoice { cause });
            }
            search.picks[pin as usize] = Some((channel, Found::ByUser));
        }
        let implied = search.picks.iter().flatten().find_map(|pick| names::lane(pick.0));
        search.pool = catalogue.for_lane(selection.lane.or(implied));
        search.named = names::candidates(&search.pool, |channel| !search.is_free(channel));
        Ok(search)
    }

    fn is_free(&self, channel: &Channel) -> bool {
        self.picks.iter().flatten().all(|pick| pick.0.wire != channel.wire)
    }

    fn by_name(&mut self, pin: Pin) {
        if let [only] = self.free(&self.named[pin as usize])[..] {
            self.picks[pin as usize].get_or_insert((only, Found::ByName));
        }
    }

    fn free(&self, channels: &[&'a Channel]) -> Vec<&'a Channel> {
        distinct(channels.iter().copied().filter(|channel| self.is_free(channel)))
    }

    /// The channels that could still be this pin.
    fn options(&self, pin: Pin) -> Vec<&'a Channel> {
        if let Some((channel, _)) = self.picks[pin as usize] {
            return vec![channel];
        }
        let named = self.free(&self.named[pin as usize]);
        if named.is_empty() { self.unnamed_options() } else { named }
    }

    /// Vectors give way when there are too many.
    fn unnamed_options(&self) -> Vec<&'a Channel> {
        let mut options = self.free(&self.pool);
        if options.len() > SLOTS {
            options.retain(|channel| channel.index.is_none());
        }
        options
    }

    fn chosen(&self, (channel, found): Pick) -> Chosen {
        Chosen { channel: self.catalogue.label(channel), found }
    }

    /// The required pins that are not settled.
    fn open(&self) -> String {
        let open = Pin::REQUIRED.into_iter().filter(|&pin| self.picks[pin as usize].is_none());
        open.map(Pin::name).collect::<Vec<_>>().join(", ")
    }

    /// The set of the slots that hold any of these channels.
    fn slots(&self, channels: &[&Channel]) -> u64 {
        let holds = |slot: &usize| channels.iter().any(|it| it.wire == self.watched[*slot].wire);
        (0..self.watched.len()).filter(holds).fold(0, |set, slot| set | 1 << slot)
    }

    fn bus_slots(&self, bus: [Pick; 3]) -> [usize; 3] {
        bus.map(|pick| self.slots(&[pick.0]).trailing_zeros() as usize)
    }

    /// Takes what the names settle, and watches every channel that can still be a pin.
    fn watch(&mut self, reel: &mut Reel, wants_rd: bool) -> Result<(), CaptureError> {
        Pin::REQUIRED.into_iter().for_each(|pin| self.by_name(pin));
        self.watched = distinct(Pin::REQUIRED.into_iter().flat_map(|pin| self.options(pin)));
        let picked = self.picks[Pin::Rd as usize].map(|pick| pick.0);
        self.watched.extend(picked);
        if self.watched.len() > SLOTS {
            let open = self.open();
            let cause =
                format!("the names do not show {open}, and over {SLOTS} channels could fit");
            return Err(self.catalogue.unclear(cause));
        }
        if wants_rd && picked.is_none() {
            // Whether RD's name counts depends on the bus, which may not be known yet.
            for more in [self.options(Pin::Rd), self.unnamed_options()] {
                let all = distinct(self.watched.iter().copied().chain(more));
                if all.len() <= SLOTS {
                    self.watched = all;
                }
            }
        }
        reel.watch(self.watched.iter().map(|channel| channel.wire).collect())
    }

    /// Settles CS, WR and DATA.
    fn bus(&mut self, reel: &mut Reel) -> Result<[Pick<'a>; 3], CaptureError> {
        if let [Some(cs), Some(wr), Some(data), _] = self.picks {
            // Any SPI bus has such names.
            let (bus, is_guess) =
                ([cs, wr, data], |it: &Pick| it.1 == Found::ByName && names::is_borrowed(it.0));
            if bus.iter().all(is_guess) && traffic::is_foreign(reel, self.bus_slots(bus))? {
                let [cs, wr, data] = bus.map(|pick| self.catalogue.label(pick.0));
                let cause = format!("cs={cs},wr={wr},data={data} carry no HT162x traffic");
                return Err(self.catalogue.unclear(cause));
            }
            return Ok(bus);
        }
        let (open, watched) = (self.open(), &self.watched);
        let allowed = Pin::REQUIRED.map(|pin| self.slots(&self.options(pin)));
        let describe = |slots: [usize; 3]| {
            let [cs, wr, data] = slots.map(|slot| self.catalogue.label(watched[slot]));
            format!("cs={cs},wr={wr},data={data}")
        };
        let cause = match traffic::bus(reel, allowed)? {
            Fit::One(slots) => {
                return Ok(std::array::from_fn(|pin| {
                    *self.picks[pin].get_or_insert((watched[slots[pin]], Found::FromTraffic))
                }));
            }
            Fit::Nothing => {
                // In a column of volts, what is no voltage may have hidden the traffic.
                let mut volts = watched.clone();
                volts.retain(|channel| reel.source.swing(channel.wire).is_some());
                reel.source.require_logic(self.slots(&volts))?;
                format!("neither the names nor any HT162x traffic show {open}")
            }
            Fit::Both(a, b) => format!("the traffic fits both {} and {}", describe(a), describe(b)),
        };
        Err(self.catalogue.unclear(cause))
    }

    /// Settles RD, which without a name shows itself only in a read.
    fn rd<'r>(
        &mut self,
        input: &Input<'r>,
        reel: &mut Reel<'r>,
        bus: [Pick<'a>; 3],
    ) -> Result<Option<Pick<'a>>, CaptureError> {
        // In a whole design, an `rd` that has no part in the bus's naming is some FIFO's.
        let wr = bus[Pin::Wr as usize].0.wire;
        if self.catalogue.one_scope || self.named[Pin::Wr as usize].iter().any(|it| it.wire == wr) {
            self.by_name(Pin::Rd);
        } else {
            self.named[Pin::Rd as usize].clear();
        }
        let (pick, options) = (self.picks[Pin::Rd as usize], self.options(Pin::Rd));
        if pick.is_some() || options.is_empty() || bus.len() + options.len() > SLOTS {
            return Ok(pick);
        }
        let bus = self.bus_slots(bus);
        let (candidates, watched) = (self.slots(&options), &self.watched);
        reel.rewind(input)?;
        match ReadClock::new(bus, candidates).search(reel)? {
            Some(Fit::Nothing) => Ok(None),
            Some(Fit::One(slot)) => Ok(Some((watched[slot], Found::FromTraffic))),
            Some(Fit::Both(a, b)) => {
                let [a, b] = [a, b].map(|slot| self.catalogue.label(watched[slot]));
                Err(self.catalogue.unclear(format!("the traffic fits both rd={a} and rd={b}")))
            }
            None => {
                let choices = watched.iter().map(|&it| self.chosen((it, Found::FromTraffic)));
                self.lookout =
                    Some(Lookout::new(ReadClock::new(bus, candidates), choices.collect()));
                Ok(None)
            }
        }
    }
}
