//! What the scenarios share.

use std::fs::{self, File};
use std::path::PathBuf;
use std::time::Duration;

use ht162x_firmware::{Board, Design};
use ht162x_host::{Lcd, Settings, Transport};
use ht162x_sim::{Bench, Conditions, Ports, check};
use ht162x_spec::link::{DELIMITER, Reply};
use ht162x_spec::{Chip, Family, Part, Ram, Supply};
use proptest::test_runner::{Config, RngSeed};

pub const HT1621: Chip = Chip::new(Part::Ht1621, Supply::V3);
pub const HT1622: Chip = Chip::new(Part::Ht1622, Supply::V3);

pub fn ms(ms: u64) -> Duration {
    Duration::from_millis(ms)
}

/// Runs a quarter of the cases, unless HT162X_FULL is set.
pub fn seeded(cases: u32) -> Config {
    let cases = crate::short_or_full(cases.div_ceil(4), cases);
    Config { cases, rng_seed: RngSeed::Fixed(1621), failure_persistence: None, ..Config::default() }
}

pub fn cu(lanes: usize) -> Design {
    Design::new(Board::default(), lanes).unwrap()
}

/// Named after the running test.
pub fn vcd_path() -> PathBuf {
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("vcd");
    fs::create_dir_all(&folder).unwrap();
    let thread = std::thread::current();
    folder.join(format!("{}.vcd", thread.name().unwrap().rsplit("::").next().unwrap()))
}

pub fn bench(design: &Design, chip: Chip, conditions: Conditions) -> Bench {
    let mut bench = Bench::with(design, chip, conditions);
    bench.record(File::create(vcd_path()).unwrap(), false).unwrap();
    bench.trace();
    bench
}

pub fn connect(lanes: usize, settings: impl Into<Settings>) -> Lcd<Bench> {
    let settings = settings.into();
    Lcd::connect(bench(&cu(lanes), settings.chip, Conditions::default()), settings).unwrap()
}

pub fn conditions(change: impl FnOnce(&mut Conditions)) -> Conditions {
    let mut conditions = Conditions::default();
    change(&mut conditions);
    conditions
}

/// Ends the VCD, reads it back, and finds no broken rule or contention on any lane.
pub fn assert_legal(bench: &mut Bench, chip: Chip) {
    bench.finish().unwrap();
    for (lane, model) in bench.chips().enumerate() {
        let report = check::file(vcd_path(), chip, Some(lane)).unwrap();
        assert!(report.violations.is_empty(), "{chip}, lane {lane}: {:?}", report.violations);
        assert_eq!(report.ram, model.state().ram(), "{chip}, lane {lane}");
    }
}

pub fn glass(bench: &Bench) -> Vec<Ram> {
    bench.chips().map(|chip| chip.state().glass().unwrap()).collect()
}

pub fn hex(hex: &str) -> Ram {
    Ram::from_hex(hex, Family::Ht1621).unwrap()
}

/// A frame that differs from the one before at every address, and between lanes.
pub fn busy_frame(chip: Chip, lanes: usize, number: usize) -> Vec<Ram> {
    let nibble =
        |lane, address| (number + 7 * lane + usize::from(address) * (1 + number / 16 * 2)) as u8;
    (0..lanes).map(|lane| Ram::from_fn(chip.family(), |address| nibble(lane, address))).collect()
}

/// One CS-low period, read off the FPGA's pins without the chip model.
pub struct Transaction {
    pub start: u64,
    pub end: u64,
    /// 0 or 1 for each WR rise, and r for each RD rise.
    pub bits: String,
}

pub fn transactions(bench: &mut Bench, lane: usize) -> Vec<Transaction> {
    let mut all: Vec<Transaction> = Vec::new();
    let selected = |ports: &Ports| ports.outputs.cs_n >> lane & 1 == 0;
    for pair in bench.trace().windows(2).filter(|pair| pair.iter().any(selected)) {
        let before = pair[0].outputs;
        let now = pair[1].outputs;
        if !selected(&pair[0]) {
            all.push(Transaction { start: pair[1].cycle, end: 0, bits: String::new() });
        }
        let open = all.last_mut().unwrap();
        open.end = pair[1].cycle;
        if now.wr_n && !before.wr_n {
            open.bits.push(if now.data >> lane & 1 == 1 { '1' } else { '0' });
        } else if now.rd_n && !before.rd_n {
            open.bits.push('r');
        }
    }
    all
}

pub fn bits(bench: &mut Bench, lane: usize) -> Vec<String> {
    transactions(bench, lane).into_iter().map(|transaction| transaction.bits).collect()
}

/// The RAM after each write transaction.
pub fn history(bench: &mut Bench, lane: usize, family: Family) -> Vec<Ram> {
    let mut ram = Ram::unknown(family);
    let writes =
        bits(bench, lane).into_iter().filter(|bits| bits.starts_with("101") && bits.len() >= 13);
    let after = writes.map(|bits| {
        let first = u8::from_str_radix(&bits[3..9], 2).unwrap();
        for (address, nibble) in (first..).zip(bits.as_bytes()[9..].chunks_exact(4)) {
            ram.set(address, nibble.iter().rev().fold(0, |value, bit| value << 1 | (bit - b'0')));
        }
        ram
    });
    after.collect()
}

/// Every reply to these bytes. None may be damaged.
pub fn exchange(bench: &mut Bench, bytes: &[u8]) -> Vec<Reply> {
    bench.write(bytes).unwrap();
    let (mut heard, mut buffer) = (Vec::new(), [0; 64]);
    while let count @ 1.. = bench.read(&mut buffer, ms(100)).unwrap() {
        heard.extend(&buffer[..count]);
    }
    let packets = heard.split(|&byte| byte == DELIMITER).filter(|packet| !packet.is_empty());
    packets.map(|packet| Reply::decode(packet).unwrap()).collect()
}
