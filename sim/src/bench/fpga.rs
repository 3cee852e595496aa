//! Simulates the FPGA's top level, with either of two engines.

use ht162x_firmware::{Design, Top};
use ht162x_hdl::kit::{Step, audit};
use rust_hdl::prelude::{Block, simulate};

/// How the simulation clocks the gateware. Both engines give the same waveform.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// Runs only the blocks that changed, and jumps over cycles in which only timers count.
    #[default]
    Skipping,
    /// Toggles the clock and calls rust-hdl's `simulate`, on every cycle.
    Simulate,
}

/// The top level's inputs, with a bit for each lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Inputs {
    pub reset_n: bool,
    pub rx: bool,
    pub data: u16,
    pub irq_n: u16,
}

/// The top level's outputs, with a bit for each lane.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Outputs {
    pub tx: bool,
    pub leds: u8,
    pub cs_n: u16,
    pub wr_n: bool,
    pub rd_n: bool,
    pub data: u16,
    pub drive: bool,
}

impl Inputs {
    /// Every pin on its pull-up.
    pub const IDLE: Self = Self { reset_n: true, rx: true, data: !0, irq_n: !0 };

    /// Drives these levels onto the top level's ports.
    pub fn apply(self, top: &mut Top) {
        top.reset_n.next = self.reset_n;
        top.rx.next = self.rx;
        top.data_in.next = u64::from(self.data).into();
        top.irq_n.next = u64::from(self.irq_n).into();
    }
}

/// The simulated FPGA: the design's top level, and the number of clock cycles that it has run.
pub struct Fpga {
    top: Box<Top>,
    engine: Engine,
    /// Rising edges so far.
    pub cycle: u64,
}

impl Fpga {
    pub fn new(design: &Design, engine: Engine) -> Self {
        let mut fpga = Self { top: Box::new(design.top()), engine, cycle: 0 };
        fpga.top.connect_all();
        debug_assert_eq!(audit(&*fpga.top), [""; 0], "the gateware cannot be simulated");
        Inputs::IDLE.apply(&mut fpga.top);
        fpga.converge();
        fpga
    }

    fn converge(&mut self) {
        assert!(simulate(&mut *self.top, 100), "the gateware has a logic loop");
    }

    pub fn drive(&mut self, inputs: Inputs) {
        inputs.apply(&mut self.top);
        match self.engine {
            Engine::Simulate => self.converge(),
            Engine::Skipping => _ = self.top.settle(self.cycle),
        }
    }

    pub fn outputs(&self) -> Outputs {
        let pins = self.top.pins.val();
        Outputs {
            tx: self.top.tx.val(),
            leds: self.top.leds.val().to_u8(),
            cs_n: pins.cs_n.to_u16(),
            wr_n: pins.wr_n,
            rd_n: pins.rd_n,
            data: pins.data.to_u16(),
            drive: pins.drive,
        }
    }

    /// The first edge at which anything may change, if the inputs stay.
    pub fn due(&self) -> u64 {
        let next = self.cycle + 1;
        if self.engine == Engine::Simulate { next } else { self.top.due().max(next) }
    }

    /// Runs up to cycle `end`, or until the outputs may have changed.
    pub fn run(&mut self, end: u64) {
        while self.cycle < end {
            self.cycle = self.due().min(end);
            if self.edge() {
                return;
            }
        }
    }

    fn edge(&mut self) -> bool {
        if self.engine == Engine::Skipping {
            return self.top.edge(self.cycle);
        }
        let before = self.outputs();
        for level in [true, false] {
            self.top.clock.next = level.into();
            self.converge();
        }
        self.outputs() != before
    }
}
