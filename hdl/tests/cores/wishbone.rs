//! The Wishbone core as a rust-hdl block, with the checker on its last lane.

use fastrand::Rng;
use ht162x_hdl::kit::{Step, audit};
use ht162x_hdl::{DisplayConfig, Lanes, Wishbone};
use ht162x_spec::{Chip, Hertz, Part, Ram, Supply};
use rust_hdl::prelude::{bits, simulate};

use crate::bus::Bus;
use crate::short_or_full;

const HOLD: u64 = 1024;
const COMMIT: u64 = 1025;
const STATUS: u64 = 1026;
const COMMAND: u64 = 1027;

const IDLE: u64 = 1;
const FRAME_BUSY: u64 = 2;
const COMMAND_BUSY: u64 = 4;
const COMMAND_LOST: u64 = 8;

/// TONE OFF, IRQ DIS, TIMER DIS and WDT DIS; then RC 256K, BIAS, SYS EN and LCD ON.
pub const START_UP: [u8; 8] = [0x08, 0x80, 0x04, 0x05, 0x18, 0x29, 0x01, 0x03];

struct Rig {
    core: Wishbone,
    bus: Bus,
    lane: usize,
    /// The glass each time that the bus had rested for longer than it does within a frame.
    shown: Vec<Ram>,
    quiet: u64,
}

fn config(part: Part, lanes: usize) -> DisplayConfig {
    let mut config = DisplayConfig::new(Hertz(3_000_000), Chip::new(part, Supply::V3));
    config.lanes = Lanes::new(lanes).unwrap();
    config
}

impl Rig {
    fn new(config: DisplayConfig) -> Self {
        let mut core = Wishbone::new(config).unwrap();
        core.lcd_irq_n.next = bits(0xffff);
        core.wb_sel.next = bits(0xf);
        assert!(simulate(&mut core, 100));
        let lane = config.lanes.count() - 1;
        Self { core, bus: Bus::new(config), lane, shown: Vec::new(), quiet: 0 }
    }

    fn run(&mut self, cycles: u64) {
        let core = &mut self.core;
        core.settle(self.bus.cycle);
        for _ in 0..cycles {
            let data = core.lcd_data.val().get_bit(self.lane);
            self.bus.push([core.lcd_cs_n.val(), core.lcd_wr_n.val(), data]);
            core.edge(self.bus.cycle);
            self.quiet = if core.lcd_cs_n.val() { self.quiet + 1 } else { 0 };
            if self.quiet == 150 {
                self.shown.extend(self.bus.glass());
            }
        }
        assert!(self.bus.cycle < 5_000_000, "the core hangs");
    }

    fn access(&mut self, word: u64, written: Option<u64>) -> u64 {
        self.core.wb_cyc.next = true;
        self.core.wb_stb.next = true;
        self.core.wb_we.next = written.is_some();
        self.core.wb_adr.next = bits(word);
        self.core.wb_dat_w.next = bits(written.unwrap_or(0));
        self.run(1);
        assert!(self.core.wb_ack.val());
        let read = self.core.wb_dat_r.val().to_u64();
        self.run(1);
        self.core.wb_stb.next = false;
        read
    }

    fn read(&mut self, word: u64) -> u64 {
        self.access(word, None)
    }

    fn write(&mut self, word: u64, value: u64) {
        self.access(word, Some(value));
    }

    fn write_frame(&mut self, frame: Ram) {
        for address in 0..frame.family().nibbles() {
            self.write(
                64 * self.lane as u64 + u64::from(address),
                frame.get(address).unwrap().into(),
            );
        }
    }

    fn wait_while(&mut self, busy: u64) {
        while self.read(STATUS) & busy != 0 {}
    }

    fn wait_until_idle(&mut self) {
        while self.read(STATUS) & IDLE == 0 {}
    }
}

#[test]
fn any_word_acts_like_a_plain_array_and_the_glass_has_it_when_idle() {
    let mut rng = Rng::with_seed(1621);
    for (part, lanes) in [(Part::Ht1621, 1), (Part::Ht1621, 3), (Part::Ht1622, 16)] {
        let mut rig = Rig::new(config(part, lanes));
        assert_eq!(audit(&rig.core), [""; 0]);
        let mut rams = vec![Ram::blank(part.family()); lanes];
        for _ in 0..short_or_full(4, 40) {
            for _ in 0..rng.u32(1..200) {
                let on_last_lane = 64 * (lanes - 1) + rng.usize(..64);
                let words = [on_last_lane, rng.usize(..1024), rng.usize(1028..2048)];
                let word = rng.choice(words).unwrap();
                let address = (word % 64) as u8;
                let ram = rams.get_mut(word / 64);
                if rng.bool() {
                    let nibble = ram.and_then(|ram| ram.get(address)).unwrap_or(0);
                    assert_eq!(rig.read(word as u64), u64::from(nibble), "word {word}");
                } else {
                    let value = rng.u32(..);
                    let sel = rng.u64(..16);
                    rig.core.wb_sel.next = bits(sel);
                    rig.write(word as u64, value.into());
                    if let Some(ram) = ram.filter(|_| sel & 1 == 1) {
                        ram.set(address, value as u8 & 0xf);
                    }
                }
                rig.run(rng.choice([0, 0, 1, 50]).unwrap());
            }
            rig.wait_until_idle();
            assert_eq!(rig.bus.glass().as_ref(), rams.last());
        }
        rig.bus.clean_report();
    }
}

#[test]
fn only_committed_frames_are_shown_and_each_is_if_software_waits() {
    let mut rng = Rng::with_seed(1621);
    for waits in [true, false] {
        let mut rig = Rig::new(config(Part::Ht1621, 2));
        let mut frames = vec![Ram::blank(Part::Ht1621.family())];
        rig.write(HOLD, 1);
        assert_eq!(rig.read(HOLD), 1);
        for _ in 0..short_or_full(30, 200) {
            frames.push(Ram::from_fn(Part::Ht1621.family(), |_| rng.u8(..16)));
            rig.write_frame(frames[frames.len() - 1]);
            rig.run(rng.choice([0, 4000]).unwrap());
            rig.write(COMMIT, 0);
            match waits {
                true => rig.wait_while(FRAME_BUSY),
                false => rig.run(rng.choice([0, 1, 2, 100, 300, 4000]).unwrap()),
            }
        }
        rig.wait_until_idle();
        rig.run(200);
        assert!(rig.shown.iter().all(|glass| frames.contains(glass)));
        assert_eq!(rig.shown.last(), frames.last());
        assert!(!waits || frames[1..].iter().all(|frame| rig.shown.contains(frame)));
    }
}

#[test]
fn commands_are_sent_among_writes_and_one_that_is_dropped_is_reported() {
    let mut rig = Rig::new(config(Part::Ht1621, 1));
    rig.write(COMMAND, 0x09);
    rig.write(COMMAND, 0x60);
    assert_eq!(rig.read(STATUS), COMMAND_BUSY | COMMAND_LOST);
    while rig.read(STATUS) & COMMAND_BUSY != 0 {
        rig.write(0, rig.bus.cycle % 15);
    }
    rig.write(COMMAND, 0x08);
    rig.wait_until_idle();
    assert_eq!(rig.read(STATUS), IDLE);
    assert_eq!(rig.bus.clean_report().commands, [&START_UP[..], &[0x09, 0x08]].concat());
}

#[test]
fn each_lanes_irq_is_in_the_status() {
    let mut rig = Rig::new(config(Part::Ht1621, 3));
    for (pins, lanes) in [(0b111, 0), (0b011, 0b100), (0b100, 0b011)] {
        rig.core.lcd_irq_n.next = bits(pins);
        rig.run(2);
        assert_eq!((rig.core.irq.val(), rig.read(STATUS) >> 16), (lanes != 0, lanes));
    }
}

#[test]
fn a_refresh_does_not_light_a_glass_that_software_switched_off() {
    let mut config = config(Part::Ht1621, 1);
    config.clock = Hertz(100_000);
    config.refresh = true;
    let mut rig = Rig::new(config);
    rig.write(COMMAND, 0x02);
    rig.run(70_000);
    let commands = rig.bus.clean_report().commands;
    assert_eq!(commands[..12], [&START_UP[..], &[0x02], &START_UP[4..7]].concat());
    assert!(!commands[12..].contains(&0x03), "{commands:?}");
}

#[test]
fn after_a_power_cut_a_refresh_writes_all_of_the_ram_before_any_command() {
    let mut config = config(Part::Ht1621, 1);
    config.clock = Hertz(100_000);
    config.refresh = true;
    let mut rig = Rig::new(config);
    rig.run(20_000);
    // A new checker is a chip that has just got its power back.
    rig.bus = Bus::new(config).at_cycle(rig.bus.cycle);
    while rig.bus.glass().is_none() {
        rig.run(1);
    }
    rig.run(10);
    assert_eq!(rig.bus.clean_report().commands, [0_u8; 0]);
}

#[test]
fn a_reset_at_any_time_cuts_nothing_and_wakes_the_chip() {
    let mut rng = Rng::with_seed(1621);
    let mut rig = Rig::new(config(Part::Ht1621, 1));
    for _ in 0..short_or_full(20, 200) {
        let frame = Ram::from_fn(Part::Ht1621.family(), |_| rng.u8(..16));
        rig.write(HOLD, rng.u64(..2));
        rig.write_frame(frame);
        rig.write(COMMAND, 0x02);
        for _ in 0..2 {
            rig.run(rng.u64(..3500));
            rig.core.reset.next = true;
            rig.run(rng.u64(1..4));
            rig.core.reset.next = false;
        }
        rig.wait_until_idle();
        assert_eq!((rig.bus.glass(), rig.read(HOLD)), (Some(frame), 0));
    }
    rig.bus.clean_report();
}
