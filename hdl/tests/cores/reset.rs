//! A reset of the display core, in any cycle.

use ht162x_hdl::kit::Step;
use ht162x_hdl::{Display, DisplayConfig};
use ht162x_spec::{Chip, Hertz, Ram};
use rust_hdl::prelude::simulate;

use crate::bus::Bus;
use crate::short_or_full;

/// Each start-up is reset a little later than the one before, until one ends.
#[test]
fn a_reset_cuts_no_command_or_nibble_short() {
    for (hertz, length) in [(1_000_000, 1), (2_400_000, 1), (2_400_000, 40)] {
        let config = DisplayConfig::new(Hertz(hertz), Chip::default());
        let mut display = Display::new(config).unwrap();
        assert!(simulate(&mut display, 100));
        let mut bus = Bus::new(config);
        let mut run = |reset: bool, cycles: usize| {
            display.reset.next = reset;
            display.settle(bus.cycle);
            for _ in 0..cycles {
                let pins = display.pins.val();
                bus.push([pins.cs_n.get_bit(0), pins.wr_n, pins.data.get_bit(0)]);
                display.edge(bus.cycle);
            }
        };
        for wait in (0..5000).step_by(short_or_full(37, 1)) {
            run(false, wait);
            run(true, length);
        }
        run(false, 6000);
        assert_eq!(bus.clean_report().glass.unwrap(), Ram::blank(config.chip.family()));
    }
}
