//! The model of the chip as seen from its pins.

use ht162x_spec::Chip;

use super::State;
use super::interface::{Action, BusEdge, ControlLevels};
use crate::Time;

/// The levels on a chip's inputs; true is high. The default is all high, as the pull-ups leave them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Inputs {
    /// Chip select, active low.
    pub cs: bool,
    /// The write clock. The chip samples DATA when WR rises.
    pub wr: bool,
    /// The read clock. In a read, the chip puts the next bit on DATA when RD falls.
    pub rd: bool,
    /// What the master puts on DATA.
    pub data: bool,
}

impl Default for Inputs {
    fn default() -> Self {
        Self { cs: true, wr: true, rd: true, data: true }
    }
}

/// A simulated HT1621 or HT1622, which is driven through its pins.
///
/// For each moment, call [`advance_to`](Self::advance_to), then [`set`](Self::set) the inputs, and
/// then read the outputs. You need to simulate only the moments at which an input changes, and
/// those that [`next_change`](Self::next_change) returns.
#[derive(Clone, Debug)]
pub struct Device {
    state: State,
    pins: ControlLevels,
    rd_wired: bool,
    /// The delay from a fall of RD until the new bit is on DATA.
    data_valid: Time,
    /// What the chip drives on DATA. `None` while the chip leaves DATA alone.
    answer: Option<ReadOutput>,
}

/// The bit that the chip drives on DATA in a read. The bit appears some time after RD falls, and
/// until then DATA keeps its previous level.
#[derive(Clone, Copy, Debug)]
struct ReadOutput {
    previous_level: bool,
    bit: bool,
    valid_from: Time,
}

impl ReadOutput {
    fn level(self, now: Time) -> bool {
        if now < self.valid_from { self.previous_level } else { self.bit }
    }
}

impl Device {
    /// A chip just after power-up, with every pin wired.
    pub fn new(chip: Chip) -> Self {
        Self {
            state: State::new(chip.family()),
            pins: ControlLevels::IDLE,
            rd_wired: true,
            data_valid: chip.data_valid().into(),
            answer: None,
        }
    }

    /// Leaves RD unwired, as most modules do. The chip then never answers.
    #[must_use]
    pub fn without_rd(mut self) -> Self {
        self.rd_wired = false;
        self
    }

    /// Leaves OSCI unwired. Selecting the crystal or the external clock then stops the chip.
    #[must_use]
    pub fn without_osci(mut self) -> Self {
        self.state.osci_wired = false;
        self
    }

    /// Advances the chip's time to `now`. An earlier time than the chip's own is ignored.
    pub fn advance_to(&mut self, now: Time) {
        self.state.advance_to(now);
    }

    /// Gives the inputs these levels, all at the same moment.
    pub fn set(&mut self, Inputs { cs, wr, rd, data }: Inputs) {
        let pins = ControlLevels { cs, wr, rd: rd || !self.rd_wired };
        let before = std::mem::replace(&mut self.pins, pins);
        before.edges(pins, self.state.interface.clocked(), |edge| self.step(edge, data));
    }

    /// The level that the chip drives on DATA, or `None` if it does not drive DATA.
    ///
    /// In a read, the chip drives DATA from a fall of RD until WR falls or CS rises. Each bit
    /// appears as late after the fall of RD as the datasheet allows.
    pub fn data(&self) -> Option<bool> {
        self.answer.map(|answer| answer.level(self.state.now))
    }

    /// Whether the open-drain IRQ pin is pulled low.
    pub fn irq_low(&self) -> bool {
        self.state.irq().0
    }

    /// The level of BZ while the buzzer sounds. The inverted BZ output has the opposite level.
    /// Returns `None` while the buzzer is silent, and both outputs are then low.
    pub fn buzzer(&self) -> Option<bool> {
        self.state.buzzer().map(|(level, _)| level)
    }

    /// The next time at which DATA, IRQ or BZ may change if the inputs stay as they are.
    pub fn next_change(&self) -> Option<Time> {
        let data = self.answer.map(|answer| answer.valid_from);
        let buzzer = self.state.buzzer().map(|(_, edge)| edge);
        let changes = [data, buzzer, self.next_irq_change()].into_iter().flatten();
        changes.filter(|&time| time > self.state.now).min()
    }

    /// The next time at which IRQ may change if the inputs stay as they are.
    pub fn next_irq_change(&self) -> Option<Time> {
        self.state.irq().1
    }

    /// The chip's RAM and settings, and what the glass shows.
    pub fn state(&self) -> &State {
        &self.state
    }

    /// Switches the supply off and on again. The RAM becomes unknown, and the settings return to
    /// their power-up values.
    pub fn power_cycle(&mut self) {
        self.state.power_cycle();
        self.answer = None;
    }

    /// Simulates an electrostatic discharge. The RAM, the oscillator switch, the LCD switch and the
    /// bias take arbitrary values. The same seed gives the same values.
    pub fn scramble(&mut self, seed: u64) {
        self.state.scramble(seed);
    }

    fn step(&mut self, edge: BusEdge, data: bool) {
        let now = self.state.now;
        if let Some(Action::Read(cell)) = self.state.step(edge, data) {
            self.answer = Some(ReadOutput {
                previous_level: self.data().unwrap_or(true),
                bit: self.state.read(cell.address) >> cell.bit & 1 == 1,
                valid_from: now + self.data_valid,
            });
        } else if matches!(edge, BusEdge::WrFall | BusEdge::CsRise) {
            self.answer = None;
        }
    }
}
