use ht162x_spec::link::REFRESH_PERIOD;
use ht162x_spec::{Bias, Chip, ClockSource, Command, Coms, Cycles, Hertz};

use super::{Controller, Write};
use crate::config::{ConfigError, Lanes};
use crate::kit::*;
use crate::{Pins, Request};

/// The parameters of a [`Display`], and of an [exported](crate::export) core.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct DisplayConfig {
    /// The design's clock.
    pub clock: Hertz,
    /// The chip on every lane.
    pub chip: Chip,
    /// The number of chips. Default: one.
    pub lanes: Lanes,
    /// A 1621's bias. Default: 1/3.
    pub bias: Bias,
    /// A 1621's COM count. Default: four.
    pub coms: Coms,
    /// Send the set-up and the RAM again every half second. Default: off.
    pub refresh: bool,
}

impl DisplayConfig {
    /// The default configuration for this clock and chip.
    pub fn new(clock: Hertz, chip: Chip) -> Self {
        let (bias, coms) = Default::default();
        Self { clock, chip, lanes: Lanes::ONE, bias, coms, refresh: false }
    }
}

/// A display controller that needs no host: write nibbles, and the glass follows.
///
/// At power-up and after a reset it starts the chips, writes all of their RAM, and only then
/// switches the glass on. From then on it writes what changed, in the fewest clocks. The store
/// starts blank, and a reset keeps it.
///
/// There is only one store. So while a frame is partly written under `hold`, the start-up and the
/// refresh wait for `hold` to fall before they write the RAM and switch the glass on.
#[apply(hardware!)]
pub struct Display {
    /// The clock, at the configured frequency.
    pub clock: Signal<In, Clock>,
    /// Ends the transaction after a whole command or nibble. The chips start again when it falls.
    pub reset: Signal<In, Bit>,
    /// A nibble for the store, passed with the crate's [handshake](crate#the-handshake). A write to
    /// a lane or an address that does not exist is accepted and dropped.
    pub write: Signal<In, Write>,
    /// A write is on offer.
    pub valid: Signal<In, Bit>,
    /// The write is stored at this clock edge.
    pub ready: Signal<Out, Bit>,
    /// The nibbles written while this is high are one frame, shown whole when it falls. They
    /// may have to wait for the frame before. Leave it low to show each as it comes. Like `write`,
    /// it must not change while a nibble is on offer.
    pub hold: Signal<In, Bit>,
    /// Everything stored up to two cycles ago is on the glass.
    pub idle: Signal<Out, Bit>,
    /// The bus outputs, to the chips. RD stays high.
    pub pins: Signal<Out, Pins>,

    controller: Controller,
    started: DFF<Bit>,
    /// A reset is waiting for the end of a command or a nibble.
    reset_due: DFF<Bit>,
    resetting: Signal<Local, Bit>,
    cs_high: Signal<Local, Bit>,
    /// A write has been offered since `hold` rose.
    frame_open: DFF<Bit>,
    holding: Signal<Local, Bit>,
    until_refresh: Timer<27>,
    half_second: Constant<Bits<27>>,
    half: Constant<Bits<12>>,
    last_address: Constant<Bits<6>>,
    refresh: Constant<Bit>,
    no_request: Constant<Request>,
}

impl Display {
    /// Builds a display controller.
    ///
    /// # Errors
    ///
    /// If the clock is not from 50 kHz to 250 MHz.
    pub fn new(config: DisplayConfig) -> Result<Self, ConfigError> {
        let DisplayConfig { clock, chip, lanes, bias, coms, refresh } = config;
        let setup: Vec<_> = Command::start_up(chip.family(), ClockSource::Rc, bias, coms).collect();
        let half_second = clock.at_least(REFRESH_PERIOD);
        Ok(Self {
            controller: Controller::new(clock, chip.family(), lanes, Some(&setup))?,
            until_refresh: Timer::up_to(half_second),
            half_second: constant(half_second.0),
            half: constant(chip.wr_half(clock).0),
            last_address: constant(chip.family().nibbles() - 1),
            refresh: Constant::new(refresh),
            ..Blank::blank()
        })
    }

    /// The cycles that the painter needs to prepare a nibble. If a WR period is shorter, each
    /// nibble takes a transaction of its own.
    pub(crate) fn cycles_to_follow(lanes: Lanes) -> Cycles {
        Cycles(lanes.count() as u64 + 14)
    }
}

impl Logic for Display {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, started, reset_due, frame_open);
        clock!(self, clock, controller, until_refresh);
        self.cs_high.next = bit_cast::<1, 16>(self.controller.pins.val().cs_n).into();
        self.resetting.next = (self.reset.val() || self.reset_due.q.val())
            && (!self.started.q.val() || self.controller.last_bit.val() || self.cs_high.val());
        self.reset_due.d.next =
            (self.reset.val() || self.reset_due.q.val()) && !self.resetting.val();
        self.started.d.next = !self.resetting.val();
        self.controller.reset.next = self.resetting.val();
        self.until_refresh.start.next = self.until_refresh.done.val() || !self.started.q.val();
        self.until_refresh.cycles.next = self.half_second.val();
        self.controller.restore.next = !self.started.q.val();
        self.controller.refresh.next =
            self.refresh.val() && self.started.q.val() && self.until_refresh.done.val();
        self.controller.wr_half.next = self.half.val();
        self.controller.rd_half.next = self.half.val();
        self.controller.last_address.next = self.last_address.val();

        self.controller.write.next = self.write.val();
        self.controller.write_valid.next = self.valid.val();
        // Until its first write, `hold` has no frame to hide, and must not keep the refresh waiting.
        self.holding.next = self.hold.val() && (self.valid.val() || self.frame_open.q.val());
        self.frame_open.d.next = self.holding.val();
        self.controller.hold.next = self.holding.val();
        self.ready.next = self.controller.write_ready.val();
        self.idle.next = self.controller.idle.val();
        self.pins.next = self.controller.pins.val();

        self.controller.repaint.next = false;
        self.controller.overlap.next = false;
        self.controller.quiet.next = false;
        self.controller.request.next = self.no_request.val();
        self.controller.valid.next = false;
        self.controller.data_in.next = 0.into();
    }
}
