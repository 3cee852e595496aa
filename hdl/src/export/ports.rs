//! Wrappers that give each exported core plain Verilog ports, sized for its number of lanes.

use ht162x_spec::Cycles;

use crate::kit::*;
use crate::{Display, Kind, Master, Nibbles, Slave};

/// The top module of an exported display. display.txt describes its ports.
#[macro_rules_derive(Blank!)]
#[derive(LogicBlock)]
pub struct DisplayPorts<const LANES: usize> {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub write_lane: Signal<In, Bits<4>>,
    pub write_address: Signal<In, Bits<6>>,
    pub write_nibble: Signal<In, Bits<4>>,
    pub write_valid: Signal<In, Bit>,
    pub write_ready: Signal<Out, Bit>,
    pub hold: Signal<In, Bit>,
    pub idle: Signal<Out, Bit>,
    pub lcd_cs_n: Signal<Out, Bit>,
    pub lcd_wr_n: Signal<Out, Bit>,
    pub lcd_data: Signal<Out, Bits<LANES>>,
    display: Display,
    /// With one lane, `write_lane` is ignored, and so may be left open.
    lane_bits: Constant<Bits<4>>,
}

impl<const LANES: usize> DisplayPorts<LANES> {
    pub fn new(display: Display) -> Self {
        Self { display, lane_bits: constant(if LANES == 1 { 0_u8 } else { 0xf }), ..Blank::blank() }
    }
}

impl<const LANES: usize> Logic for DisplayPorts<LANES> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, display);
        self.display.reset.next = self.reset.val();
        self.display.write.next.lane = self.write_lane.val() & self.lane_bits.val();
        self.display.write.next.address = self.write_address.val();
        self.display.write.next.nibble = self.write_nibble.val();
        self.display.valid.next = self.write_valid.val();
        self.display.hold.next = self.hold.val();
        self.write_ready.next = self.display.ready.val();
        self.idle.next = self.display.idle.val();
        self.lcd_cs_n.next = bit_cast::<1, 16>(self.display.pins.val().cs_n).into();
        self.lcd_wr_n.next = self.display.pins.val().wr_n;
        self.lcd_data.next = bit_cast::<LANES, 16>(self.display.pins.val().data);
    }
}

/// The top module of an exported master. master.txt describes its ports. `BITS` is four times
/// `LANES`.
#[macro_rules_derive(Blank!)]
#[derive(LogicBlock)]
pub struct MasterPorts<const LANES: usize, const BITS: usize> {
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
    pub kind: Signal<In, Kind>,
    pub lanes: Signal<In, Bits<LANES>>,
    pub follows: Signal<In, Bit>,
    pub code: Signal<In, Bits<8>>,
    pub address: Signal<In, Bits<6>>,
    pub nibbles: Signal<In, Bits<BITS>>,
    pub mask: Signal<In, Bits<4>>,
    pub response: Signal<Out, Bits<BITS>>,
    pub response_valid: Signal<Out, Bit>,
    pub idle: Signal<Out, Bit>,
    pub lcd_cs_n: Signal<Out, Bits<LANES>>,
    pub lcd_wr_n: Signal<Out, Bit>,
    pub lcd_rd_n: Signal<Out, Bit>,
    pub lcd_data_out: Signal<Out, Bits<LANES>>,
    pub lcd_data_enable: Signal<Out, Bit>,
    pub lcd_data_in: Signal<In, Bits<LANES>>,
    master: Master,
    /// One bit of every lane's nibble.
    plane: Vec<Signal<Local, Bits<16>>>,
    planes: Signal<Local, Nibbles>,
    wr_half: Constant<Bits<12>>,
    rd_half: Constant<Bits<12>>,
}

impl<const LANES: usize, const BITS: usize> MasterPorts<LANES, BITS> {
    pub fn new(master: Master, wr_half: Cycles, rd_half: Cycles) -> Self {
        let wr_half = constant(wr_half.0);
        let rd_half = constant(rd_half.0);
        Self { master, wr_half, rd_half, plane: blanks(4), ..Blank::blank() }
    }
}

impl<const LANES: usize, const BITS: usize> Logic for MasterPorts<LANES, BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, master);
        for d in 0..4 {
            self.plane[d].next = 0.into();
            for i in 0..LANES {
                self.plane[d].next =
                    self.plane[d].val().replace_bit(i, self.nibbles.val().get_bit(4 * i + d));
            }
        }
        self.planes.next.d0 = self.plane[0].val();
        self.planes.next.d1 = self.plane[1].val();
        self.planes.next.d2 = self.plane[2].val();
        self.planes.next.d3 = self.plane[3].val();
        self.master.request.next.nibbles = self.planes.val();
        self.master.request.next.kind = self.kind.val();
        self.master.request.next.lanes = bit_cast::<16, LANES>(self.lanes.val());
        self.master.request.next.follows = self.follows.val();
        self.master.request.next.code = self.code.val();
        self.master.request.next.address = self.address.val();
        self.master.request.next.mask = self.mask.val();
        self.master.valid.next = self.valid.val();
        self.master.wr_half.next = self.wr_half.val();
        self.master.rd_half.next = self.rd_half.val();
        self.master.data_in.next = bit_cast::<16, LANES>(self.lcd_data_in.val());

        self.plane[0].next = self.master.response.val().d0;
        self.plane[1].next = self.master.response.val().d1;
        self.plane[2].next = self.master.response.val().d2;
        self.plane[3].next = self.master.response.val().d3;
        self.response.next = 0.into();
        for d in 0..4 {
            for i in 0..LANES {
                self.response.next =
                    self.response.val().replace_bit(4 * i + d, self.plane[d].val().get_bit(i));
            }
        }
        self.response_valid.next = self.master.response_valid.val();
        self.ready.next = self.master.ready.val();
        self.idle.next = self.master.idle.val();
        self.lcd_cs_n.next = bit_cast::<LANES, 16>(self.master.pins.val().cs_n);
        self.lcd_wr_n.next = self.master.pins.val().wr_n;
        self.lcd_rd_n.next = self.master.pins.val().rd_n;
        self.lcd_data_out.next = bit_cast::<LANES, 16>(self.master.pins.val().data);
        self.lcd_data_enable.next = self.master.pins.val().drive;
    }
}

/// The top module of an exported slave. slave.txt describes its ports.
#[macro_rules_derive(Blank!)]
#[derive(LogicBlock)]
pub struct SlavePorts {
    pub clock: Signal<In, Clock>,
    pub lcd_cs_n: Signal<In, Bit>,
    pub lcd_wr_n: Signal<In, Bit>,
    pub lcd_rd_n: Signal<In, Bit>,
    pub lcd_data_in: Signal<In, Bit>,
    pub lcd_data_out: Signal<Out, Bit>,
    pub lcd_data_enable: Signal<Out, Bit>,
    pub address: Signal<In, Bits<6>>,
    pub nibble: Signal<Out, Bits<4>>,
    pub written: Signal<Out, Bit>,
    pub glass_on: Signal<Out, Bit>,
    pub changed: Signal<Out, Bit>,
    slave: Slave,
}

impl SlavePorts {
    pub fn new(slave: Slave) -> Self {
        Self { slave, ..Blank::blank() }
    }
}

impl Logic for SlavePorts {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, slave);
        self.slave.cs_n.next = self.lcd_cs_n.val();
        self.slave.wr_n.next = self.lcd_wr_n.val();
        self.slave.rd_n.next = self.lcd_rd_n.val();
        self.slave.data_in.next = self.lcd_data_in.val();
        self.slave.address.next = self.address.val();
        self.lcd_data_out.next = self.slave.data_out.val();
        self.lcd_data_enable.next = self.slave.data_enable.val();
        self.nibble.next = self.slave.nibble.val();
        self.written.next = self.slave.written.val();
        self.glass_on.next = self.slave.glass_on.val();
        self.changed.next = self.slave.changed.val();
    }
}
