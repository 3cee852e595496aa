//! The display's start-up and refresh, against a chip that loses power.

use std::time::Duration;

use ht162x_hdl::kit::Step;
use ht162x_hdl::{Display, DisplayConfig, Write};
use ht162x_sim::{Time, chip::Model};
use ht162x_spec::{Chip, Hertz, Ram};
use proptest::prelude::Rng;
use rust_hdl::prelude::{ToBits, simulate};

use crate::traffic::rng;

const CYCLE: Duration = Duration::from_micros(10);
/// The cycles from one refresh to the next, and the most that one takes.
const REFRESH_PERIOD: u64 = 50_000;
const REFRESH: u64 = 6000;

/// A refreshing display with `hold` resting high, and its chip.
struct DisplayRig {
    display: Display,
    chip: Model,
    cycle: u64,
}

impl DisplayRig {
    fn new() -> Self {
        let mut config = DisplayConfig::new(Hertz(100_000), Chip::default());
        config.refresh = true;
        let mut display = Display::new(config).unwrap();
        display.hold.next = true;
        assert!(simulate(&mut display, 100));
        Self { display, chip: Model::new(config.chip), cycle: 0 }
    }

    fn run(&mut self, cycles: u64) {
        for _ in 0..cycles {
            self.display.settle(self.cycle);
            self.cycle += 1;
            if self.display.edge(self.cycle) {
                self.drive_chip();
            }
        }
    }

    fn drive_chip(&mut self) {
        let pins = self.display.pins.val();
        self.chip.advance_to(Time::from(CYCLE * self.cycle as u32));
        self.chip.cs.next = pins.cs_n.get_bit(0);
        self.chip.wr.next = pins.wr_n;
        self.chip.data.next = pins.data.get_bit(0);
        simulate(&mut self.chip, 4);
        let undefined = self.chip.state().ram().to_string().contains('-');
        assert!(!(undefined && self.glass().is_some()), "undefined RAM is lit at {}", self.cycle);
    }

    fn glass(&self) -> Option<Ram> {
        self.chip.state().glass().ok()
    }

    fn write(&mut self, address: u8, nibble: u8) {
        self.display.write.next =
            Write { lane: 0.into(), address: address.to_bits(), nibble: nibble.to_bits() };
        self.display.valid.next = true;
        while !self.display.ready.val() {
            self.run(1);
        }
        self.run(1);
        self.display.valid.next = false;
    }

    fn commit(&mut self) {
        self.display.hold.next = false;
        self.run(1);
        self.display.hold.next = true;
    }
}

#[test]
fn with_hold_resting_high_the_last_frame_is_repaired_and_undefined_ram_is_never_lit() {
    let mut rng = rng(1);
    let mut rig = DisplayRig::new();
    let mut frame = Ram::blank(Chip::default().family());
    rig.run(REFRESH);
    assert_eq!((rig.glass(), rig.display.idle.val()), (Some(frame), true));
    for _ in 0..12 {
        let address = rng.next_u32() as u8 % 32;
        let nibble = rng.next_u32() as u8 % 16;
        rig.write(address, nibble);
        rig.run(rng.next_u64() % REFRESH_PERIOD);
        assert_eq!(rig.glass(), Some(frame), "a frame is not shown until hold falls");
        rig.commit();
        frame.set(address, nibble);
        rig.run(2 * REFRESH);
        while !rig.display.idle.val() {
            rig.run(1);
        }
        rig.chip.power_cycle();
        rig.run(REFRESH_PERIOD + REFRESH);
        assert_eq!(rig.glass(), Some(frame));
    }
}

#[test]
fn a_power_cut_at_any_moment_of_a_refresh_lights_no_undefined_ram() {
    let mut rng = rng(2);
    let mut rig = DisplayRig::new();
    rig.run(REFRESH);
    for _ in 0..16 {
        while rig.display.idle.val() {
            rig.run(1);
        }
        rig.run(rng.next_u64() % REFRESH);
        rig.chip.power_cycle();
        rig.run(REFRESH_PERIOD + REFRESH);
        assert_eq!(rig.glass(), Some(Ram::blank(Chip::default().family())));
    }
}

#[test]
fn a_frame_that_is_open_from_the_first_cycle_keeps_the_glass_dark_until_it_is_whole() {
    let mut rig = DisplayRig::new();
    rig.write(3, 9);
    rig.run(2 * REFRESH_PERIOD);
    assert_eq!(rig.glass(), None);
    rig.commit();
    rig.run(2 * REFRESH);
    assert_eq!(rig.glass(), Ram::from_hex("0009", Chip::default().family()).ok());
}
