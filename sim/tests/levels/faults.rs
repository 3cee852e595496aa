//! Faults to seed in the generated Verilog, to show that the checks can fail.

use crate::tools::Fault;

pub const SHORT_HALF: Fault =
    &[("timer__cycles = ((wr_half) &", "timer__cycles = ((wr_half - 1) &")];
pub const REVERSED_NIBBLE: Fault = &[("case (((left__q) & 2'h3))", "case (((~left__q) & 2'h3))")];
/// As RD rises, which suits every part but the fast ones.
pub const EARLY_SAMPLE: Fault = &[
    ("sampling__d = reading__q;", ""),
    ("rd_low__d = 1'b0;", "rd_low__d = 1'b0; sampling__d = reading__q;"),
];
pub const SKIPPED_CRC: Fault = &[("crc__value == residue &&", "")];
pub const TORN_FRAME: Fault = &[("controller__hold = storing;", "controller__hold = 1'b0;")];
/// The reporter trusts its RAM at once. Only a RAM that is dead at power-up shows this.
pub const NO_WAIT_FOR_RAM: Fault = &[("if (at__q == 32'h0 &&", "if (0 &&")];
