//! The Wishbone core: the frame as a soft CPU's memory, and registers for the rest.

mod port;
mod sequencer;

use crate::display::Controller;
use crate::kit::*;
use crate::{ConfigError, DisplayConfig, Kind, Request};
use port::WishbonePort;
use sequencer::Sequencer;

/// A display controller on a Wishbone B4 classic bus of 32 bits, addressed in words.
///
/// It starts the chips as a [`Display`](crate::Display) does. Every access is acknowledged in its
/// second cycle, whatever its address.
///
/// ```text
#[doc = include_str!("registers.txt")]
/// ```
#[apply(hardware!)]
pub struct Wishbone {
    /// The clock, at the configured frequency.
    pub clock: Signal<In, Clock>,
    /// Clears HOLD. When it falls, the chips start again with their buzzer and timer off. The frame
    /// is kept.
    pub reset: Signal<In, Bit>,
    /// A bus cycle is under way.
    pub wb_cyc: Signal<In, Bit>,
    /// The access is for this core.
    pub wb_stb: Signal<In, Bit>,
    /// The access is a write.
    pub wb_we: Signal<In, Bit>,
    /// The bytes to write. A write without the lowest has no effect.
    pub wb_sel: Signal<In, Bits<4>>,
    /// The word.
    pub wb_adr: Signal<In, Bits<11>>,
    /// What is written.
    pub wb_dat_w: Signal<In, Bits<32>>,
    /// What is read, while `wb_ack` is high.
    pub wb_dat_r: Signal<Out, Bits<32>>,
    /// The access ends at this clock edge.
    pub wb_ack: Signal<Out, Bit>,
    /// Some chip's IRQ is low.
    pub irq: Signal<Out, Bit>,
    /// From each lane's IRQ, which needs a pull-up. It is synchronized inside.
    pub lcd_irq_n: Signal<In, Bits<16>>,
    /// To every chip's CS.
    pub lcd_cs_n: Signal<Out, Bit>,
    /// To every chip's WR.
    pub lcd_wr_n: Signal<Out, Bit>,
    /// To each lane's DATA.
    pub lcd_data: Signal<Out, Bits<16>>,

    port: WishbonePort,
    sequencer: Sequencer,
    controller: Controller,
    arriving: DFF<Bits<16>>,
    interrupting: DFF<Bits<16>>,
    command: Signal<Local, Request>,
    no_request: Constant<Request>,
    all_lanes: Constant<Bits<16>>,
    half: Constant<Bits<12>>,
    last_address: Constant<Bits<6>>,
}

impl Wishbone {
    /// Builds the core.
    ///
    /// # Errors
    ///
    /// If the clock is not from 50 kHz to 250 MHz.
    pub fn new(config: DisplayConfig) -> Result<Self, ConfigError> {
        let DisplayConfig { clock, chip, lanes, refresh, .. } = config;
        // A refresh repeats the set-up that is in force, so it never wakes a chip that software
        // put to sleep. With no refresh, nothing need be remembered.
        let setup = if refresh { None } else { Some(&[][..]) };
        Ok(Self {
            controller: Controller::new(clock, chip.family(), lanes, setup)?,
            port: WishbonePort::new(config),
            sequencer: Sequencer::new(config),
            all_lanes: constant(lanes.mask()),
            half: constant(chip.wr_half(clock).0),
            last_address: constant(chip.family().nibbles() - 1),
            ..Blank::blank()
        })
    }
}

impl Logic for Wishbone {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, arriving, interrupting);
        clock!(self, clock, port, sequencer, controller);
        self.arriving.d.next = (!self.lcd_irq_n.val()) & self.all_lanes.val();
        self.interrupting.d.next = self.arriving.q.val();
        self.irq.next = self.interrupting.q.val().any();

        self.port.reset.next = self.reset.val();
        self.port.request.next = self.wb_cyc.val() && self.wb_stb.val();
        self.port.writes.next = self.wb_we.val();
        self.port.selected.next = self.wb_sel.val().get_bit(0);
        self.port.address.next = self.wb_adr.val();
        self.port.write_data.next = bit_cast::<8, 32>(self.wb_dat_w.val());
        self.port.status.next = (bit_cast::<32, 16>(self.interrupting.q.val()) << BitsAlong(16))
            | bit_cast::<32, 4>(self.sequencer.status.val());
        self.port.fetch_address.next = self.sequencer.fetch_address.val();
        self.wb_dat_r.next = self.port.read_data.val();
        self.wb_ack.next = self.port.ack.val();

        self.sequencer.reset.next = self.reset.val();
        self.sequencer.commit.next = self.port.commit.val();
        self.sequencer.held_write.next = self.port.held_write.val();
        self.sequencer.command.next = self.port.command.val();
        self.sequencer.command_code.next = bit_cast::<8, 32>(self.wb_dat_w.val());
        self.sequencer.fetching.next = self.port.fetching.val();
        self.sequencer.fetched.next = self.port.fetched.val();
        self.sequencer.write_ready.next = self.controller.write_ready.val();
        self.sequencer.ready.next = self.controller.ready.val();
        self.sequencer.idle.next = self.controller.idle.val();

        self.command.next = self.no_request.val();
        self.command.next.kind = Kind::Command;
        self.command.next.lanes = self.all_lanes.val();
        self.command.next.code = self.sequencer.code.val();
        self.controller.request.next = self.command.val();
        self.controller.valid.next = self.sequencer.valid.val();
        self.controller.write.next = self.sequencer.write.val();
        self.controller.write_valid.next = self.sequencer.write_valid.val();
        self.controller.hold.next = self.sequencer.hold.val();
        self.controller.repaint.next = self.sequencer.repaint.val();
        self.controller.refresh.next = self.sequencer.refresh.val();
        self.controller.wr_half.next = self.half.val();
        self.controller.rd_half.next = self.half.val();
        self.controller.last_address.next = self.last_address.val();
        self.controller.restore.next = false;
        self.controller.reset.next = false;
        self.controller.overlap.next = false;
        self.controller.quiet.next = false;
        self.controller.data_in.next = 0.into();
        self.lcd_cs_n.next = bit_cast::<1, 16>(self.controller.pins.val().cs_n).into();
        self.lcd_wr_n.next = self.controller.pins.val().wr_n;
        self.lcd_data.next = self.controller.pins.val().data;
    }
}
