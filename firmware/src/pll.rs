//! The PLL that raises a 12 MHz board's clock.

use ht162x_spec::Hertz;

/// The PLL's output. Four cycles are under 100 ns, the chips' half-periods are nearly whole numbers
/// of cycles, and an iCEBreaker's slow FPGA still closes timing. pll.v has the matching dividers.
pub const PLL_CLOCK: Hertz = Hertz(41_250_000);
/// The name of that clock's wire in module `top`.
pub const PLL_NET: &str = "core__clock";

/// How a board's oscillator reaches the PLL, which decides the iCE40 primitive to use.
#[derive(Clone, Copy, Debug)]
pub enum PllInput {
    /// The oscillator is on the PLL's own pad.
    Pad,
    /// The oscillator is on an ordinary pin, and goes through the FPGA's routing.
    Routed,
}

impl PllInput {
    /// Puts the PLL between the `clock` port of module `top` and the rest of the design.
    pub fn insert_into(self, verilog: &str) -> String {
        let (primitive, input) = match self {
            Self::Pad => ("SB_PLL40_PAD", "PACKAGEPIN"),
            Self::Routed => ("SB_PLL40_CORE", "REFERENCECLK"),
        };
        let module = include_str!("pll.v").replace("PRIMITIVE", primitive).replace("INPUT", input);
        let direct = format!("wire {PLL_NET} = clock;");
        let multiplied =
            format!("wire {PLL_NET};\n    top__pll pll(.oscillator(clock), .clock({PLL_NET}));");
        assert!(verilog.contains(&direct), "module top hands its clock to the core");
        verilog.replace(&direct, &multiplied) + &module
    }
}
