//! What the user's choices and the channels' names say about the pins, before any traffic is read.

use super::catalogue::{Catalogue, distinct};
use super::names;
use crate::channels::{Channel, WireId};
use crate::error::CaptureError;
use crate::moment::SLOTS;
use crate::pins::{BusPin, Chosen, Found};
use crate::selection::Selection;

/// A pin that is settled: the slot to read it from, and how to report it.
#[derive(Clone)]
pub struct SettledPin {
    pub slot: usize,
    pub chosen: Chosen,
}

/// The channel that was taken for a pin, and why.
#[derive(Clone, Copy)]
struct ChannelPick<'a> {
    channel: Channel<'a>,
    found: Found,
    inverted: bool,
}

/// For each pin, the channel that is settled or the channels that are still possible.
pub struct Candidates<'a> {
    catalogue: &'a Catalogue,
    /// The lane whose channels count. Those of other lanes are ignored.
    lane: Option<usize>,
    wants_rd: bool,
    /// The pins that are settled, in the order of [`BusPin::ALL`].
    picks: [Option<ChannelPick<'a>>; 4],
    /// For each pin, the channels whose names fit it best.
    named: [Vec<Channel<'a>>; 4],
    /// The channel in each slot.
    watched: Vec<Channel<'a>>,
}

impl<'a> Candidates<'a> {
    /// Takes the user's choices, then the names, and gives a slot to every channel that may matter.
    pub fn new(catalogue: &'a Catalogue, selection: &Selection) -> Result<Self, CaptureError> {
        if let Some(lane) = selection.lane {
            catalogue.require_lane(lane)?;
        }
        let mut this = Self {
            catalogue,
            lane: selection.lane,
            wants_rd: !selection.pins.leaves_out_rd(),
            picks: [None; 4],
            named: Default::default(),
            watched: Vec::new(),
        };
        for pin in BusPin::ALL {
            let Some(choice) = selection.pins.get(pin) else { continue };
            let (channel, inverted) = catalogue.resolve(choice, selection.lane.unwrap_or(0))?;
            if !this.is_free(channel) {
                let cause = format!("`{choice}` is chosen for two pins");
                return Err(CaptureError::BadChoice { cause });
            }
            this.picks[pin as usize] =
                Some(ChannelPick { channel, found: Found::ByUser, inverted });
            this.lane = this.lane.or(channel.lane);
        }
        this.named =
            names::best_named(catalogue.scalars_in_lane(this.lane), |it| !this.is_free(it));
        BusPin::REQUIRED.into_iter().for_each(|pin| this.settle_by_name(pin));
        this.add_data_vector();
        this.assign_slots()?;
        Ok(this)
    }

    /// A design with several chips may have a vector such as `lcd_data[1:0]` beside its `lcd_cs`. If
    /// no single channel is named as DATA, the traffic decides only among that vector's bits.
    fn add_data_vector(&mut self) {
        let Some(cs) = self.picks[BusPin::Cs as usize] else { return };
        let data = &mut self.named[BusPin::Data as usize];
        if data.is_empty() {
            let channels = self.catalogue.in_lane(self.lane);
            data.extend(
                channels.filter(|&it| names::is_data_beside(it, cs.channel)).take(SLOTS + 1),
            );
        }
    }

    fn assign_slots(&mut self) -> Result<(), CaptureError> {
        let required = BusPin::REQUIRED.into_iter().flat_map(|pin| self.options(pin));
        let chosen_rd = self.picks[BusPin::Rd as usize].map(|pick| pick.channel);
        self.watched = distinct(required.chain(chosen_rd)).collect();
        if self.watched.len() > SLOTS {
            let pins = self.unsettled_pins();
            let cause =
                format!("the names do not show {pins}, and over {SLOTS} channels could fit");
            return Err(CaptureError::UnclearPins { cause, channels: self.catalogue.listing() });
        }
        // The other channels may be RD, or another chip's CS. Each group is taken if it has room.
        let rd = if self.wants_rd { self.options(BusPin::Rd) } else { Vec::new() };
        let mut groups = vec![rd, self.free_channels()];
        if groups[1].len() + self.watched.len() > SLOTS {
            let scalars = self.catalogue.scalars_in_lane(self.lane);
            groups.push(self.free(scalars.filter(|it| names::may_be_chip_select(it.name))));
        }
        for group in groups {
            let all: Vec<_> = distinct(self.watched.iter().copied().chain(group)).collect();
            if all.len() <= SLOTS {
                self.watched = all;
            }
        }
        Ok(())
    }

    fn is_free(&self, channel: Channel) -> bool {
        self.picks.iter().flatten().all(|pick| pick.channel.wire != channel.wire)
    }

    /// Those of the channels that no pin has taken, one for each wire. The list stops once it is
    /// too long to be watched.
    fn free(&self, channels: impl Iterator<Item = Channel<'a>>) -> Vec<Channel<'a>> {
        distinct(channels.filter(|&channel| self.is_free(channel))).take(SLOTS + 1).collect()
    }

    /// All free channels of the lane. If they are too many, the bits of vectors are left out.
    fn free_channels(&self) -> Vec<Channel<'a>> {
        let all = self.free(self.catalogue.in_lane(self.lane));
        if all.len() <= SLOTS { all } else { self.free(self.catalogue.scalars_in_lane(self.lane)) }
    }

    /// The channels that could still be this pin.
    fn options(&self, pin: BusPin) -> Vec<Channel<'a>> {
        if let Some(pick) = self.picks[pin as usize] {
            return vec![pick.channel];
        }
        let named = self.free(self.named[pin as usize].iter().copied());
        if named.is_empty() { self.free_channels() } else { named }
    }

    fn settle(&mut self, pin: BusPin, channel: Channel<'a>, found: Found) {
        self.picks[pin as usize].get_or_insert(ChannelPick { channel, found, inverted: false });
    }

    /// Settles a pin if exactly one free channel has its name.
    fn settle_by_name(&mut self, pin: BusPin) {
        if let [only] = self.free(self.named[pin as usize].iter().copied())[..] {
            self.settle(pin, only, Found::ByName);
        }
    }

    /// Settles CS, WR and DATA on the slots that the traffic showed, unless they are settled.
    pub fn settle_bus(&mut self, bus: [usize; 3]) {
        for (pin, slot) in BusPin::REQUIRED.into_iter().zip(bus) {
            self.settle(pin, self.watched[slot], Found::FromTraffic);
        }
    }

    /// Settles RD by its name, once the bus is settled. Returns the set of the slots among which
    /// the traffic must decide instead, which is empty if there is nothing to decide.
    pub fn settle_rd_by_name(&mut self) -> u64 {
        if !self.wants_rd {
            return 0;
        }
        // In a whole design, an `rd` belongs to the bus only if WR has its usual name as well.
        // Otherwise it is likely to be some FIFO's.
        let wr = self.picks[BusPin::Wr as usize].map(|pick| pick.channel.wire);
        let wr_is_named = self.named[BusPin::Wr as usize].iter().any(|it| Some(it.wire) == wr);
        if self.catalogue.has_one_scope() || wr_is_named {
            self.settle_by_name(BusPin::Rd);
        } else {
            self.named[BusPin::Rd as usize].clear();
        }
        let options = self.options(BusPin::Rd);
        let is_open =
            self.found(BusPin::Rd).is_none() && BusPin::REQUIRED.len() + options.len() <= SLOTS;
        if is_open { self.slot_set(&options) } else { 0 }
    }

    pub fn watched(&self) -> &[Channel<'a>] {
        &self.watched
    }

    pub fn watched_wires(&self) -> Vec<WireId> {
        self.watched.iter().map(|channel| channel.wire).collect()
    }

    pub fn inverted_wires(&self) -> Vec<WireId> {
        self.picks.iter().flatten().filter(|it| it.inverted).map(|it| it.channel.wire).collect()
    }

    pub fn is_inverted(&self, pin: BusPin) -> bool {
        self.picks[pin as usize].is_some_and(|pick| pick.inverted)
    }

    pub fn found(&self, pin: BusPin) -> Option<Found> {
        self.picks[pin as usize].map(|pick| pick.found)
    }

    /// The pins that are settled, in the order of [`BusPin::ALL`].
    pub fn settled_pins(&self) -> [Option<SettledPin>; 4] {
        self.picks.map(|pick| {
            let ChannelPick { channel, found, inverted } = pick?;
            let chosen = Chosen { channel: self.catalogue.label(channel), found, inverted };
            Some(SettledPin { slot: self.slot(channel)?, chosen })
        })
    }

    /// The slots of CS, WR and DATA, if all three are settled.
    pub fn settled_bus(&self) -> Option<[usize; 3]> {
        let [cs, wr, data, _] = self.picks.map(|pick| self.slot(pick?.channel));
        Some([cs?, wr?, data?])
    }

    /// For each of CS, WR and DATA, the set of the slots that could be that pin.
    pub fn bus_options(&self) -> [u64; 3] {
        BusPin::REQUIRED.map(|pin| self.slot_set(&self.options(pin)))
    }

    /// The set of the slots that no pin has taken.
    pub fn spare_slots(&self) -> u64 {
        self.slot_set(&self.free(self.watched.iter().copied()))
    }

    /// Whether CS, WR and DATA were all taken by names that any SPI bus has too.
    pub fn has_only_borrowed_names(&self) -> bool {
        let is_borrowed = |pick: ChannelPick| {
            pick.found == Found::ByName && names::is_borrowed(pick.channel.name)
        };
        BusPin::REQUIRED.iter().all(|&pin| self.picks[pin as usize].is_some_and(is_borrowed))
    }

    /// The required pins that are not settled, as text: `WR, DATA`.
    pub fn unsettled_pins(&self) -> String {
        let unsettled = BusPin::REQUIRED.into_iter().filter(|&pin| self.found(pin).is_none());
        unsettled.map(BusPin::name).collect::<Vec<_>>().join(", ")
    }

    fn slot(&self, channel: Channel) -> Option<usize> {
        self.watched.iter().position(|watched| watched.wire == channel.wire)
    }

    fn slot_set(&self, channels: &[Channel]) -> u64 {
        channels.iter().filter_map(|&it| self.slot(it)).fold(0, |set, slot| set | 1 << slot)
    }
}
