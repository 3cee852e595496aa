//! The Wishbone core, with pins for its number of lanes.

use super::wrapper::{Wrapper, bit};
use crate::{ConfigError, DisplayConfig, Wishbone};

/// The part of the file's header that describes the ports and the registers.
pub const PORTS: &str =
    concat!(include_str!("wishbone.txt"), include_str!("../wishbone/registers.txt"));

pub fn modules(name: &str, config: DisplayConfig) -> Result<String, ConfigError> {
    let lanes = config.lanes.count();
    let mut top = Wrapper::default();
    for name in ["clock", "reset", "wb_cyc", "wb_stb", "wb_we"] {
        top.pass("input", name, 1);
    }
    top.pass("input", "wb_sel", 4);
    top.pass("input", "wb_adr", 11);
    top.pass("input", "wb_dat_w", 32);
    top.pass("output", "wb_dat_r", 32);
    top.pass("output", "wb_ack", 1);
    top.pass("output", "irq", 1);
    top.port("input", "lcd_irq_n", lanes);
    // An input that is left open counts as high. The spare lanes are ignored.
    let levels = (0..lanes).rev().map(|lane| format!("{} !== 1'b0", bit("lcd_irq_n", lane, lanes)));
    top.connect("lcd_irq_n", &format!("16'h0 | {{{}}}", Vec::from_iter(levels).join(", ")));
    top.pass("output", "lcd_cs_n", 1);
    top.pass("output", "lcd_wr_n", 1);
    top.data_pins(lanes, 16);
    Ok(top.around(&mut Wishbone::new(config)?, name))
}
