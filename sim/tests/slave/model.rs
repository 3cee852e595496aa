//! The same pins go to the slave, at 100 MHz, and to the behavioural model.

use std::{env, fs};

use ht162x_hdl::Slave;
use ht162x_hdl::kit::{Block, Step, audit, simulate};
use ht162x_sim::capture::{Capture, Selection};
use ht162x_sim::{Level, Sample, Time, chip::Model};
use ht162x_spec::{Chip, Family, Part, Ram, Supply};

use crate::traffic::{Pen, write};

const CYCLE_PS: u64 = 10_000;

struct Pair {
    slave: Slave,
    model: Model,
    cycle: u64,
    /// Cycles for which the bus was held up, to look at the RAM.
    held: u64,
    ended: u64,
    /// Bits of a read that were compared, and were 1.
    ones: u64,
}

impl Pair {
    fn new(family: Family) -> Self {
        let mut slave = Slave::new(family);
        assert_eq!(audit(&slave), [""; 0]);
        slave.connect_all();
        slave.cs_n.next = true;
        slave.wr_n.next = true;
        slave.rd_n.next = true;
        simulate(&mut slave, 100);
        let part = if family == Family::Ht1621 { Part::Ht1621 } else { Part::Ht1622 };
        let model = Model::new(Chip::new(part, Supply::V5));
        Self { slave, model, cycle: 0, held: 4, ended: 0, ones: 0 }
    }

    fn run_to(&mut self, end: u64) {
        while self.cycle < end {
            self.cycle = self.slave.due().clamp(self.cycle + 1, end);
            self.slave.edge(self.cycle);
            self.ended += u64::from(self.slave.ended.val());
        }
    }

    fn play(&mut self, Sample { time, cs, wr, rd, data }: Sample) {
        self.run_to(self.held + time.ps() / CYCLE_PS);
        let [cs, wr, rd, data] = [cs, wr, rd, data].map(|level| level != Level::Low);
        if rd && !self.slave.rd_n.next {
            self.assert_same_answer();
        }
        let Self { slave, model, .. } = self;
        slave.cs_n.next = cs;
        slave.wr_n.next = wr;
        slave.rd_n.next = rd;
        slave.data_in.next = data;
        model.cs.next = cs;
        model.wr.next = wr;
        model.rd.next = rd;
        model.data.next = data;
        slave.settle(self.cycle);
        // The model answers late, as a chip does, so its time runs a thousand times as fast.
        simulate(model, 4);
        model.advance_to(Time::from_ps((time.ps() + 10_000) * 1000));
        simulate(model, 4);
    }

    fn assert_same_answer(&mut self) {
        let slave = &self.slave;
        let model = &self.model;
        assert_eq!(slave.data_enable.val(), model.data_enable.val(), "cycle {}", self.cycle);
        if slave.data_enable.val() {
            // Where nothing was written, the model makes a nibble up and the slave gives 0.
            let is_known = (0..64).all(|address| model.state().ram().get(address).is_some());
            let same = slave.data_out.val() == model.data_out.val();
            assert!(same || (!is_known && !slave.data_out.val()), "cycle {}", self.cycle);
            self.ones += u64::from(slave.data_out.val());
        }
    }

    fn assert_same_state(&mut self) {
        let began = self.cycle;
        let state = self.model.state().clone();
        self.run_to(began + 8);
        let mut ram = Ram::unknown(Family::Ht1622);
        for address in 0..64 {
            self.slave.address.next = u64::from(address).into();
            self.slave.settle(self.cycle);
            self.run_to(self.cycle + 6);
            if self.slave.written.val() {
                ram.set(address, self.slave.nibble.val().to_u8());
            }
        }
        self.held += self.cycle - began;
        assert_eq!(ram.to_string(), format!("{:-<64}", state.ram().to_string()));
        assert_eq!(self.slave.glass_on.val(), state.glass().is_ok());
        assert_eq!((self.ended, self.slave.data_enable.val()), (state.transactions(), false));
    }
}

#[test]
fn it_equals_the_model_on_random_traffic_with_phases_down_to_four_cycles() {
    let mut ones = 0;
    let mut lit = 0;
    let runs = crate::short_or_full(12, 120);
    for seed in 0..runs {
        let mut pair = Pair::new([Family::Ht1621, Family::Ht1622][seed as usize % 2]);
        let mut pen = Pen::new(seed, Time::from_ns([40, 60, 80][seed as usize % 3]));
        if seed % 4 > 1 {
            pen.transaction(&write(0, (0..64).map(|at| at ^ at >> 3)));
        }
        for _ in 0..20 {
            // Some follow each other at once, and are not held up.
            (0..5).for_each(|_| pen.anything());
            let last = *pen.samples.last().unwrap();
            std::mem::replace(&mut pen.samples, vec![last])
                .into_iter()
                .for_each(|it| pair.play(it));
            pair.assert_same_state();
            lit += u64::from(pair.slave.glass_on.val());
        }
        ones += pair.ones;
    }
    assert!(ones > runs * 84 && lit > runs * 5 / 3, "{ones} {lit}");
}

#[test]
fn the_ram_shows_within_six_cycles_of_an_address_whatever_the_bus_does() {
    let mut pair = Pair::new(Family::Ht1622);
    let mut pen = Pen::new(1, Time::from_ns(40));
    let nibbles = || (0..64).map(|at| (at ^ at >> 3) & 0xf);
    pen.transaction(&write(0, nibbles()));
    let first = pen.samples.len();
    (0..20).for_each(|_| pen.transaction(&write(0, nibbles())));
    let mut looks = nibbles().enumerate().cycle().step_by(7);
    let mut since = 0;
    let mut expected = None;
    for (index, sample) in pen.samples.into_iter().enumerate() {
        while index > first && since + 6 <= pair.held + sample.time.ps() / CYCLE_PS {
            pair.run_to(since + 6);
            assert!(expected.is_none_or(|nibble| pair.slave.nibble.val().to_u8() == nibble));
            let (address, nibble) = looks.next().unwrap();
            pair.slave.address.next = (address as u64).into();
            expected = Some(nibble);
            since = pair.cycle;
            pair.slave.settle(pair.cycle);
        }
        pair.play(sample);
    }
    assert!(expected.is_some());
}

#[test]
#[ignore = "needs a folder of captures with an expected.json, named by HT162X_CAPTURES"]
fn it_equals_the_model_after_each_transaction_of_every_capture() {
    let folder =
        std::path::PathBuf::from(env::var_os("HT162X_CAPTURES").expect("set HT162X_CAPTURES"));
    let cases: Vec<serde_json::Value> =
        serde_json::from_slice(&fs::read(folder.join("expected.json")).unwrap()).unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        for file in case["files"].as_array().unwrap() {
            let part: Part = case["chip"].as_str().unwrap().parse().unwrap();
            let mut pair = Pair::new(part.family());
            let capture = Capture::open(folder.join(file.as_str().unwrap()), &Selection::default());
            let mut was_high = true;
            for sample in capture.unwrap().map(Result::unwrap) {
                pair.play(sample);
                if !std::mem::replace(&mut was_high, sample.cs != Level::Low) && was_high {
                    pair.assert_same_state();
                }
            }
            assert!(pair.ended > 0, "{file}");
        }
    }
}
