//! The chip's internal state: its RAM, settings and counters.

use ht162x_spec::{Bias, ClockSource, Command, Coms, Family, Pitch, Ram};

use super::interface::{Action, BusEdge, Interface, decode};
use super::time_base::TimeBaseDivider;
use super::{Settings, next_multiple, period};
use crate::Time;

/// The reason why the glass shows nothing, whatever the RAM holds. It prints as the reason and its
/// fix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}; {}", self.reason(), self.fix())]
#[non_exhaustive]
pub enum Dark {
    /// SYS DIS is in force.
    OscillatorOff,
    /// A crystal or an external clock is selected, and none is fitted.
    NoClock,
    /// LCD OFF is in force.
    LcdOff,
    /// A 1621 has had no BIAS command.
    NoBias,
}

impl Dark {
    /// The reason alone, such as `the LCD is off`.
    pub fn reason(self) -> &'static str {
        match self {
            Self::OscillatorOff => "the oscillator is off",
            Self::NoClock => "nothing is wired to the selected clock input",
            Self::LcdOff => "the LCD is off",
            Self::NoBias => "the bias was never set",
        }
    }

    fn fix(self) -> &'static str {
        match self {
            Self::OscillatorOff => "send sys-en",
            Self::NoClock => "send rc",
            Self::LcdOff => "send lcd-on",
            Self::NoBias => "send the panel's, such as bias-1/3-4com",
        }
    }
}

/// A chip's RAM, settings and counters at one moment.
#[derive(Clone, Debug)]
pub struct State {
    pub(crate) interface: Interface,
    pub(super) now: Time,
    pub(super) osci_wired: bool,
    ram: Ram,
    settings: Settings,
    time_base: TimeBaseDivider,
    transactions: u64,
}

impl State {
    pub(crate) fn new(family: Family) -> Self {
        Self {
            interface: Interface::default(),
            now: Time::ZERO,
            osci_wired: true,
            ram: Ram::unknown(family),
            settings: Settings::default(),
            time_base: TimeBaseDivider::default(),
            transactions: 0,
        }
    }

    /// The display RAM.
    pub fn ram(&self) -> Ram {
        self.ram
    }

    /// What the commands so far have selected.
    pub fn settings(&self) -> Settings {
        self.settings
    }

    /// How many transactions have ended. A CS pulse in which neither WR nor RD rises does not
    /// count.
    pub fn transactions(&self) -> u64 {
        self.transactions
    }

    /// The bits that are lit on the glass. This is the RAM, with the bits cleared that belong to
    /// COM outputs that are not scanned.
    ///
    /// # Errors
    ///
    /// If the glass is dark. The error gives the reason.
    pub fn glass(&self) -> Result<Ram, Dark> {
        self.require_clock()?;
        if !self.settings.lcd {
            return Err(Dark::LcdOff);
        }
        self.settings.bias_and_com_count(self.family()).ok_or(Dark::NoBias)?;
        Ok(self.scanned_ram())
    }

    /// The buzzer's pitch, or `None` if the buzzer is silent. If no command has set the pitch, it
    /// is 4 kHz.
    pub fn tone(&self) -> Option<Pitch> {
        let sounding = self.settings.tone && self.require_clock().is_ok();
        sounding.then(|| self.settings.pitch.unwrap_or(Pitch::High))
    }

    pub(super) fn family(&self) -> Family {
        self.ram.family()
    }

    /// The RAM, with the bits cleared that belong to COM outputs that are not scanned.
    pub(crate) fn scanned_ram(&self) -> Ram {
        let mut ram = self.ram;
        if let Some((_, coms @ (Coms::Two | Coms::Three))) = self.settings.bias {
            for address in 0..self.family().nibbles() {
                if let Some(nibble) = ram.get(address) {
                    ram.set(address, nibble & ((1 << coms.count()) - 1));
                }
            }
        }
        ram
    }

    /// Checks that the system clock runs.
    fn require_clock(&self) -> Result<(), Dark> {
        if !self.settings.clocked() {
            Err(Dark::OscillatorOff)
        } else if self.settings.clock != ClockSource::Rc && !self.osci_wired {
            Err(Dark::NoClock)
        } else {
            Ok(())
        }
    }

    pub(super) fn advance_to(&mut self, now: Time) {
        let Settings { timer, watchdog, rate, .. } = self.settings;
        if (timer || watchdog || self.family() == Family::Ht1622) && self.require_clock().is_ok() {
            self.time_base.run(now - self.now, rate);
        }
        self.now = self.now.max(now);
    }

    /// Processes one edge, given the level of DATA. Carries out any command or write that the edge
    /// completes, and returns what was decoded.
    #[inline(always)]
    pub(crate) fn step(&mut self, edge: BusEdge, data: bool) -> Option<Action> {
        self.transactions += u64::from(edge == BusEdge::CsRise && self.interface.clocked());
        let action = self.interface.step(edge, data)?;
        match action {
            Action::Command(code) => self.execute(code),
            Action::Write { address, nibble } => self.ram.set(address, nibble),
            Action::Id(_) | Action::Address(_) | Action::Read(_) => {}
        }
        Some(action)
    }

    fn execute(&mut self, code: u8) {
        match decode(code, self.family()) {
            Some(Command::ClrTimer) => self.time_base.clear_divider(),
            Some(Command::ClrWdt) => {
                self.time_base.feed_watchdog();
                if self.family() == Family::Ht1621 {
                    self.time_base.clear_divider();
                }
            }
            Some(command) => self.settings.apply(command, self.family()),
            None => {}
        }
    }

    /// The nibble that a read of this address gives. An address that was never written gives an
    /// arbitrary value. That value is never all ones, which is what a missing chip would give.
    pub(super) fn read(&self, address: u8) -> u8 {
        self.ram.get(address).unwrap_or_else(|| (pseudo_random(address.into()) % 15) as u8)
    }

    /// Whether IRQ is pulled low, and the next time at which that may change if the bus stays idle.
    pub(super) fn irq(&self) -> (bool, Option<Time>) {
        let Settings { irq, timer, watchdog, rate, .. } = self.settings;
        if !irq || self.require_clock().is_err() {
            return (false, None);
        }
        let until_watchdog = match watchdog.then(|| self.time_base.watchdog_left(rate)) {
            Some(None) => return (true, None),
            left => left.flatten(),
        };
        // The watchdog can only run out on an edge of the timer.
        let wait = timer.then(|| self.time_base.until_timer_edge(rate)).or(until_watchdog);
        (timer && self.time_base.timer_low(rate), wait.map(|wait| self.now + wait))
    }

    /// The level of BZ and the time of its next edge, while the buzzer sounds.
    pub(super) fn buzzer(&self) -> Option<(bool, Time)> {
        let half = period(2 * self.tone()?.hertz());
        Some((self.now.ps() / half.ps() % 2 == 1, next_multiple(self.now, half)))
    }

    pub(super) fn power_cycle(&mut self) {
        let Self { now, osci_wired, transactions, .. } = *self;
        *self = Self { now, osci_wired, transactions, ..Self::new(self.family()) };
    }

    pub(super) fn scramble(&mut self, seed: u64) {
        let random = pseudo_random(seed);
        let nibble_at = |address: u8| pseudo_random(random.wrapping_add(address.into())) as u8;
        self.ram = Ram::from_fn(self.family(), nibble_at);
        self.settings.system = random & 1 == 0;
        self.settings.lcd = random & 2 == 0;
        if self.family() == Family::Ht1621 {
            let bias = if random & 4 == 0 { Bias::Half } else { Bias::Third };
            self.settings.bias = Coms::new(2 + ((random >> 3) % 3) as u8).map(|coms| (bias, coms));
        }
    }
}

/// Bits that look random and depend on nothing but `seed`.
fn pseudo_random(seed: u64) -> u64 {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    (0..3).fold(seed, |bits, _| bits.wrapping_add(1).wrapping_mul(GOLDEN_RATIO).rotate_left(29))
}
