//! The part of pin finding that goes on after CS, WR and DATA have been chosen.

use std::collections::VecDeque;

use super::bus_search::{BusFit, BusSearch};
use super::candidates::SettledPin;
use super::catalogue::SlotNames;
use super::other_chips::OtherChips;
use super::rd_detector::RdDetector;
use super::transactions::ProtocolCheck;
use crate::error::CaptureError;
use crate::input::Input;
use crate::moment::Moment;
use crate::pins::{BusPin, Chosen, Found, Pins};
use crate::replay::ReplayBuffer;
use crate::sampler::Sampler;
use crate::time::Time;

/// A test that the traffic can still fail, and so show that CS, WR and DATA were wrongly chosen.
pub enum BusCheck {
    /// The rest of the search that made an early choice in a stream.
    Search(Box<BusSearch>),
    /// The test for channels that have only the names of an SPI bus.
    Protocol(ProtocolCheck),
}

/// The searches that need more of the traffic. Each becomes `None` once it has its answer.
pub struct OpenSearches {
    pub bus_check: Option<BusCheck>,
    pub rd_detector: Option<RdDetector>,
    pub other_chips: Option<OtherChips>,
}

/// The pins, and the searches that may still add RD to them, reject them, or find more chips.
///
/// In a file, the searches finish while [looking ahead](Self::look_ahead). In a live stream they go
/// on as the moments are [played](Self::play). Either way each search sees every moment once.
pub struct PinMonitor {
    names: SlotNames,
    /// CS, WR and DATA.
    bus: [SettledPin; 3],
    rd: Option<SettledPin>,
    /// When RD starts to count. An RD that the traffic showed counts from its first read.
    rd_since: Time,
    other_chip_selects: Vec<String>,
    searches: OpenSearches,
    /// The time of the last moment that the searches have seen.
    seen_until: Option<Time>,
    /// Moments that are held back, because they may be part of the first read.
    held: VecDeque<Moment>,
}

impl PinMonitor {
    pub fn new(
        names: SlotNames,
        bus: [SettledPin; 3],
        rd: Option<SettledPin>,
        searches: OpenSearches,
    ) -> Self {
        Self {
            names,
            bus,
            rd,
            rd_since: Time::ZERO,
            other_chip_selects: Vec::new(),
            searches,
            seen_until: None,
            held: VecDeque::new(),
        }
    }

    pub fn pins(&self) -> Pins {
        let [cs, wr, data] = self.bus.clone().map(|pin| pin.chosen);
        Pins { cs, wr, rd: self.rd.clone().map(|rd| rd.chosen), data }
    }

    pub fn slot(&self, pin: BusPin) -> Option<usize> {
        self.bus.get(pin as usize).or(self.rd.as_ref()).map(|pin| pin.slot)
    }

    #[inline]
    pub fn has_rd(&self) -> bool {
        self.rd.is_some()
    }

    /// A sampler for the pins that are known now.
    pub fn sampler(&self) -> Sampler {
        let mut sampler = Sampler::new(self.bus.each_ref().map(|pin| pin.slot));
        self.add_rd_to(&mut sampler);
        sampler
    }

    pub fn add_rd_to(&self, sampler: &mut Sampler) {
        if let Some(rd) = &self.rd {
            sampler.add_rd(rd.slot, self.rd_since);
        }
    }

    pub fn channels(&self) -> &[String] {
        &self.names.listing
    }

    pub fn other_chip_selects(&self) -> Vec<String> {
        let Some(search) = &self.searches.other_chips else {
            return self.other_chip_selects.clone();
        };
        search.chip_selects().map(|slot| self.names.label(slot).to_owned()).collect()
    }

    /// Names all the chip selects, if there is more than one.
    pub fn remark(&self) -> Option<String> {
        let others = self.other_chip_selects();
        let own = &self.bus[BusPin::Cs as usize].chosen.channel;
        (!others.is_empty()).then(|| {
            let count = others.len() + 1;
            let others = others.join(", ");
            format!("{count} chips share WR and DATA: the one on {own} is read, and not {others}")
        })
    }

    /// Runs the searches as far as they can go without waiting, and then rewinds.
    pub fn look_ahead<'a>(
        &mut self,
        input: &Input<'a>,
        replay: &mut ReplayBuffer<'a>,
    ) -> Result<(), CaptureError> {
        while self.is_searching() && replay.can_look_ahead_at_once() {
            self.see(replay.look_ahead()?)?;
        }
        if self.is_searching() {
            return replay.rewind(input);
        }
        let slots = self.bus.iter().chain(&self.rd).map(|pin| pin.slot).collect();
        let slots = replay.rewind_to_slots(input, slots)?;
        self.bus.iter_mut().chain(&mut self.rd).zip(slots).for_each(|(pin, slot)| pin.slot = slot);
        Ok(())
    }

    /// The next moment of the capture, once it is known whether RD is part of it.
    #[inline]
    pub fn play(&mut self, replay: &mut ReplayBuffer) -> Result<Option<Moment>, CaptureError> {
        if self.held.is_empty() && !self.is_searching() {
            return replay.play();
        }
        while self.held.front().is_none_or(|moment| self.is_undecided_about(moment)) {
            let moment = replay.play()?;
            self.see(moment)?;
            let Some(moment) = moment else { break };
            self.held.push_back(moment);
        }
        Ok(self.held.pop_front())
    }

    #[inline]
    fn is_searching(&self) -> bool {
        let OpenSearches { bus_check, rd_detector, other_chips } = &self.searches;
        bus_check.is_some() || rd_detector.is_some() || other_chips.is_some()
    }

    fn is_undecided_about(&self, moment: &Moment) -> bool {
        self.searches.rd_detector.as_ref().is_some_and(|it| it.is_undecided_about(moment.time))
    }

    /// Gives the searches the next moment. `None` is the end of the file, which finishes them all.
    fn see(&mut self, moment: Option<Moment>) -> Result<(), CaptureError> {
        if let Some(moment) = moment {
            if self.seen_until >= Some(moment.time) {
                return Ok(());
            }
            self.seen_until = Some(moment.time);
        }
        self.look_for_rd(moment);
        self.look_for_other_chips(moment);
        self.check_bus(moment)
    }

    fn look_for_rd(&mut self, moment: Option<Moment>) {
        let Some(detector) = &mut self.searches.rd_detector else { return };
        moment.into_iter().for_each(|moment| detector.see(moment));
        if let Some(found) = detector.found() {
            let channel = self.names.label(found.slot).to_owned();
            let chosen = Chosen { channel, found: Found::FromTraffic, inverted: false };
            self.rd = Some(SettledPin { slot: found.slot, chosen });
            self.rd_since = found.since;
        }
        if self.rd.is_some() || moment.is_none() {
            self.searches.rd_detector = None;
        }
    }

    fn look_for_other_chips(&mut self, moment: Option<Moment>) {
        let Some(search) = &mut self.searches.other_chips else { return };
        moment.into_iter().for_each(|moment| search.see(moment));
        if search.is_finished() || moment.is_none() {
            self.other_chip_selects = self.other_chip_selects();
            self.searches.other_chips = None;
        }
    }

    fn check_bus(&mut self, moment: Option<Moment>) -> Result<(), CaptureError> {
        let Some(check) = &mut self.searches.bus_check else { return Ok(()) };
        if moment.is_some_and(|moment| !check.see(moment)) {
            return Ok(());
        }
        self.searches.bus_check.take().map_or(Ok(()), |check| check.result(&self.names))
    }
}

impl BusCheck {
    /// Takes the next moment, and returns whether the check has seen enough.
    fn see(&mut self, moment: Moment) -> bool {
        match self {
            Self::Search(search) => {
                search.see(moment);
                search.is_finished()
            }
            Self::Protocol(check) => {
                check.see(moment);
                check.is_finished()
            }
        }
    }

    fn result(&self, names: &SlotNames) -> Result<(), CaptureError> {
        match self {
            Self::Search(search) => match search.result() {
                BusFit::One(_) => Ok(()),
                fit => Err(fit.error(names)),
            },
            Self::Protocol(check) if check.shows_another_protocol() => {
                Err(names.unclear(format!("{} carry no HT162x traffic", names.bus(check.bus))))
            }
            Self::Protocol(_) => Ok(()),
        }
    }
}
