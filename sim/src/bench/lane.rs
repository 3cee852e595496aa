//! A chip, and the wires to it.

use ht162x_spec::Chip;
use rust_hdl::prelude::simulate;

use super::{Inputs, Outputs, lane_checker::LaneChecker};
use crate::{Level, Sample, Time, chip::Model};

/// One lane of the virtual board: a chip model, and the wires between it and the FPGA.
pub struct ChipLane {
    pub model: Model,
    /// The DATA wire: pulled up when neither end drives it, and unknown when both do.
    pub data: Level,
    /// RD at the chip.
    pub rd: bool,
    pub lane_checker: Option<LaneChecker>,
    bit: u16,
    no_rd: bool,
}

impl ChipLane {
    pub fn new(index: usize, chip: Chip, no_rd: bool) -> Self {
        Self {
            model: Model::new(chip),
            data: Level::High,
            rd: true,
            lane_checker: None,
            bit: 1 << index,
            no_rd,
        }
    }

    /// Passes the FPGA's outputs to the chip, and the chip's outputs to `inputs`. Returns the time
    /// at which the chip will next change a pin by itself. COM and SEG count as pins if `glass` is
    /// set.
    pub fn settle(
        &mut self,
        now: Time,
        outputs: Outputs,
        inputs: &mut Inputs,
        glass: bool,
    ) -> Option<Time> {
        let driven = outputs.drive.then_some(outputs.data & self.bit != 0);
        self.rd = outputs.rd_n || self.no_rd;
        let model = &mut self.model;
        model.advance_to(now);
        model.cs.next = outputs.cs_n & self.bit != 0;
        model.wr.next = outputs.wr_n;
        model.rd.next = self.rd;
        model.data.next = driven.unwrap_or(true);
        simulate(model, 4);

        self.data = match (driven, model.data_enable.val().then_some(model.data_out.val())) {
            (Some(_), Some(_)) => Level::Unknown,
            (fpga, chip) => fpga.or(chip).unwrap_or(true).into(),
        };
        if let Some(lane_checker) = &mut self.lane_checker {
            let [cs, wr, rd] = [model.cs.val(), outputs.wr_n, self.rd].map(Level::from);
            lane_checker.sample(Sample { time: now, cs, wr, rd, data: self.data });
        }
        let with = |all: u16, high: bool| if high { all | self.bit } else { all & !self.bit };
        inputs.data = with(inputs.data, self.data != Level::Low);
        inputs.irq_n = with(inputs.irq_n, !model.irq_low.val());
        let scan = glass.then(|| model.state().next_drive_change()).flatten();
        scan.into_iter().chain(model.next_change()).min()
    }
}
