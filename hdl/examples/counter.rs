//! A stopwatch on the pdc6x1 panel, with no host. It prints its Verilog for a 100 MHz clock;
//! docs/core.md has the commands that build it.

use ht162x_hdl::{DisplayConfig, Number, Panel, verilog};
use ht162x_spec::Hertz;
use rust_hdl::prelude::*;

#[derive(LogicBlock)]
struct Counter {
    pub clock: Signal<In, Clock>,
    pub lcd_cs_n: Signal<Out, Bit>,
    pub lcd_wr_n: Signal<Out, Bit>,
    pub lcd_data: Signal<Out, Bit>,
    number: Number,
    tick: Strobe<32>,
    hundredths: DFF<Bits<20>>,
}

impl Logic for Counter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, hundredths);
        clock!(self, clock, number, tick);
        self.tick.enable.next = true;
        if self.tick.strobe.val() {
            self.hundredths.d.next = self.hundredths.q.val() + 1;
        }
        self.number.reset.next = false;
        self.number.value[0].next = bit_cast::<32, 20>(self.hundredths.q.val());
        self.number.decimals[0].next = 2.into();
        for step in 0..self.number.symbols.len() {
            self.number.symbols[step].next = false;
        }
        self.lcd_cs_n.next = self.number.lcd_cs_n.val();
        self.lcd_wr_n.next = self.number.lcd_wr_n.val();
        self.lcd_data.next = self.number.lcd_data.val();
    }
}

/// Module `top`, for a clock of this frequency.
pub fn counter_verilog(clock: Hertz) -> anyhow::Result<String> {
    let panel = Panel::load("pdc6x1")?;
    let mut counter = Counter {
        clock: Signal::default(),
        lcd_cs_n: Signal::default(),
        lcd_wr_n: Signal::default(),
        lcd_data: Signal::default(),
        number: Number::new(DisplayConfig::for_panel(clock, &panel), &panel)?,
        tick: Strobe::new(clock.0.into(), 100.0),
        hundredths: DFF::default(),
    };
    Ok(verilog(&mut counter, "top"))
}

fn main() -> anyhow::Result<()> {
    counter_verilog(Hertz(100_000_000)).map(|verilog| print!("{verilog}"))
}
