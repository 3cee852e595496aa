//! The display controller, offered writes in any cycle, against a plain array for each lane.

use ht162x_hdl::kit::Step;
use ht162x_hdl::{Display, DisplayConfig, Lanes, Write};
use ht162x_spec::{Chip, Hertz, Part, Ram, Supply};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rust_hdl::prelude::{ToBits, simulate};

/// Cycles to wait first, and then the lane, address and nibble. Some places do not exist.
type Offer = (u32, usize, u8, u8);

struct Rig {
    display: Display,
    cycle: u64,
    /// The DATA pins at each WR rise of the open transaction.
    bits: Vec<u16>,
    stored: Vec<Ram>,
    stored_at: u64,
    /// The chips' RAM after each nibble that they were sent.
    shown: Vec<Vec<Ram>>,
    resets: Vec<u64>,
}

impl Rig {
    fn new(part: Part, lanes: usize, resets: Vec<u64>) -> Self {
        let mut config = DisplayConfig::new(Hertz(5_000_000), Chip::new(part, Supply::V3));
        config.lanes = Lanes::new(lanes).unwrap();
        let mut display = Display::new(config).unwrap();
        let family = config.chip.family();
        assert!(simulate(&mut display, 100));
        let (stored, shown) = (vec![Ram::blank(family); lanes], vec![Ram::unknown(family); lanes]);
        Self { display, cycle: 0, bits: vec![], stored, stored_at: 0, shown: vec![shown], resets }
    }

    /// True if a write was accepted at this edge.
    fn tick(&mut self) -> bool {
        self.display.reset.next = self.resets.contains(&self.cycle);
        self.display.settle(self.cycle);
        let before = self.display.pins.val();
        let accepted = self.display.ready.val();
        self.cycle += 1;
        assert!(self.cycle < 1_000_000, "the display hangs");
        self.display.edge(self.cycle);
        let pins = self.display.pins.val();
        if pins.cs_n.get_bit(0) {
            self.bits.clear();
        } else if pins.wr_n && !before.wr_n {
            self.hear(pins.data.to_u16());
        }
        if self.display.idle.val() && self.cycle > self.stored_at.max(5) {
            assert_eq!(self.shown.last(), Some(&self.stored), "idle in cycle {}", self.cycle);
        }
        accepted
    }

    fn hear(&mut self, data: u16) {
        self.bits.push(data);
        let number = |bits: &[u16], lane: usize| {
            bits.iter().fold(0, |all, data| all << 1 | (data >> lane & 1) as u8)
        };
        let count = self.bits.len();
        if count >= 13 && count % 4 == 1 && number(&self.bits[..3], 0) == 0b101 {
            let address = number(&self.bits[3..9], 0) + ((count - 13) / 4) as u8;
            let mut rams = self.shown.last().unwrap().clone();
            for (lane, ram) in rams.iter_mut().enumerate() {
                ram.set(address, number(&self.bits[count - 4..], lane).reverse_bits() >> 4);
            }
            self.shown.push(rams);
        }
    }

    fn offer(&mut self, (wait, lane, address, nibble): Offer) {
        (0..wait).for_each(|_| assert!(!self.tick(), "ready with nothing on offer"));
        self.display.write.next =
            Write { lane: lane.to_bits(), address: address.to_bits(), nibble: nibble.to_bits() };
        self.display.valid.next = true;
        let offered_at = self.cycle;
        while !self.tick() {}
        // At worst, it waits for a pass to collect three flags and fetch every lane.
        let took = self.cycle - offered_at;
        let most = 20 + self.stored.len() as u64;
        assert!(self.display.hold.next || took <= most, "{took} cycles");
        self.display.valid.next = false;
        self.stored.get_mut(lane).into_iter().for_each(|ram| ram.set(address, nibble));
        self.stored_at = self.cycle;
    }

    fn rest(&mut self) {
        let last_reset = self.resets.iter().copied().max().unwrap_or(0);
        while !self.display.idle.val() || self.cycle < self.stored_at.max(last_reset) + 5 {
            self.tick();
        }
    }
}

fn design() -> impl Strategy<Value = (Part, usize)> {
    (prop_oneof![Just(Part::Ht1621), Just(Part::Ht1622)], prop_oneof![Just(16), 1..=16_usize])
}

fn offers(most: usize) -> impl Strategy<Value = Vec<Offer>> {
    let wait = prop_oneof![4 => Just(0), 4 => 0..8_u32, 1 => 0..1500_u32];
    let lane = prop_oneof![Just(0), 0..16_usize];
    prop::collection::vec((wait, lane, prop_oneof![0..4_u8, 0..64_u8], 0..16_u8), 1..most)
}

proptest! {
    #![proptest_config(Config {
        cases: crate::short_or_full(20, 60), rng_seed: RngSeed::Fixed(1621), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn the_chips_have_all_that_is_stored_whenever_it_is_idle(
        (part, lanes) in design(),
        offers in offers(400),
        resets in prop::collection::vec(0..40_000_u64, 0..3),
    ) {
        let mut rig = Rig::new(part, lanes, resets);
        offers.into_iter().for_each(|offer| rig.offer(offer));
        rig.rest();
        prop_assert_eq!(rig.shown.last(), Some(&rig.stored));
    }

    #[test]
    fn each_held_frame_is_shown_whole_though_hold_falls_for_only_a_cycle(
        (part, lanes) in design(),
        frames in prop::collection::vec(offers(8), 20),
    ) {
        let mut rig = Rig::new(part, lanes, vec![]);
        let mut wanted = vec![];
        rig.rest();
        for frame in frames {
            rig.display.hold.next = true;
            frame.into_iter().for_each(|offer| rig.offer(offer));
            rig.display.hold.next = false;
            rig.tick();
            wanted.push(rig.stored.clone());
        }
        rig.rest();
        wanted.dedup();
        let mut shown = rig.shown.iter();
        prop_assert!(wanted.iter().all(|frame| shown.any(|rams| rams == frame)));
    }
}
