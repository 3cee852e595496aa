//! A stopwatch on the pdc6x1 panel, with no host. It prints its Verilog for a 100 MHz clock;
//! docs/core.md has the commands that build it.

use ht162x_hdl::{ConfigError, Display, DisplayConfig, verilog};
use ht162x_spec::{Chip, Hertz};
use rust_hdl::prelude::*;

/// For each figure, the nibbles of a digit's odd and even address.
const GLYPHS: [u64; 10] = [0xbe, 0x06, 0x7c, 0x5e, 0xc6, 0xda, 0xfa, 0x0e, 0xfe, 0xde];

/// Each hundredth of a second, one pass over the twelve addresses adds 1 and writes the result.
#[derive(LogicBlock)]
struct Counter {
    pub clock: Signal<In, Clock>,
    pub lcd_cs_n: Signal<Out, Bit>,
    pub lcd_wr_n: Signal<Out, Bit>,
    pub lcd_data: Signal<Out, Bit>,
    display: Display,
    tick: Strobe<32>,
    font: ROM<Bits<8>, 4>,
    /// Six decimal figures, which rotate so that the one being written is lowest.
    figures: DFF<Bits<24>>,
    address: DFF<Bits<6>>,
    carry: DFF<Bit>,
    writing: DFF<Bit>,
    figure: DFF<Bits<4>>,
    nibble: DFF<Bits<4>>,
    /// One-hot steps towards the next nibble, which is on offer at the last.
    step: DFF<Bits<3>>,
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, figures, address, carry, writing, figure, nibble, step);
        clock!(self, clock, display, tick);
        self.tick.enable.next = true;
        self.lcd_cs_n.next = bit_cast::<1, 16>(self.display.pins.val().cs_n).into();
        self.lcd_wr_n.next = self.display.pins.val().wr_n;
        self.lcd_data.next = bit_cast::<1, 16>(self.display.pins.val().data).into();

        self.figure.d.next = bit_cast::<4, 24>(self.figures.q.val()) + self.carry.q.val();
        if bit_cast::<4, 24>(self.figures.q.val()) == 9 && self.carry.q.val() {
            self.figure.d.next = 0.into();
        }
        self.font.address.next = self.figure.q.val();
        self.nibble.d.next = self.font.data.val().get_bits::<4>(0);
        if self.address.q.val().get_bit(0) {
            self.nibble.d.next = self.font.data.val().get_bits::<4>(4);
        } else if self.address.q.val() == 2 {
            // The point before the hundredths' two digits.
            self.nibble.d.next = self.font.data.val().get_bits::<4>(0) | 1;
        }

        self.display.reset.next = false;
        self.display.hold.next = self.writing.q.val();
        self.display.valid.next = self.step.q.val().get_bit(2);
        self.display.write.next.lane = 0.into();
        self.display.write.next.address = self.address.q.val();
        self.display.write.next.nibble = self.nibble.q.val();
        if !self.writing.q.val() {
            self.writing.d.next = self.tick.strobe.val();
            self.carry.d.next = true;
            self.address.d.next = 0.into();
            self.step.d.next = 1.into();
        } else if !self.step.q.val().get_bit(2) {
            self.step.d.next = self.step.q.val() << 1;
        } else if self.display.ready.val() {
            self.step.d.next = 1.into();
            self.address.d.next = self.address.q.val() + 1;
            self.writing.d.next = self.address.q.val() != 11;
            if self.address.q.val().get_bit(0) {
                self.figures.d.next =
                    (self.figures.q.val() >> 4) | (bit_cast::<24, 4>(self.figure.q.val()) << 20);
                self.carry.d.next = self.carry.q.val() && self.figure.q.val() == 0;
            }
        }
    }
}

/// Module `top`, for a clock of this frequency.
pub fn counter_verilog(clock: Hertz) -> Result<String, ConfigError> {
    let mut counter = Counter {
        clock: Signal::default(),
        lcd_cs_n: Signal::default(),
        lcd_wr_n: Signal::default(),
        lcd_data: Signal::default(),
        display: Display::new(DisplayConfig::new(clock, Chip::default()))?,
        tick: Strobe::new(clock.0.into(), 100.0),
        font: GLYPHS.into_iter().map(bits).into(),
        figures: DFF::default(),
        address: DFF::default(),
        carry: DFF::default(),
        writing: DFF::default(),
        figure: DFF::default(),
        nibble: DFF::default(),
        step: DFF::default(),
    };
    Ok(verilog(&mut counter, "top"))
}

fn main() -> Result<(), ConfigError> {
    counter_verilog(Hertz(100_000_000)).map(|verilog| print!("{verilog}"))
}
