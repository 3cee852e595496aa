//! The slave, proved together with the master.

use ht162x_hdl::{Core, DisplayConfig, export};
use ht162x_spec::{Chip, Part, Supply};

use super::CU;
use super::master::TIMER_MODULE;
use super::prover::{Design, Engine};
use crate::tools::{Fault, seed};

/// What lemmas.v sees of the two ends' insides, apart from the RAM.
const TAPS: [(&str, &str); 18] = [
    ("lemmas.field", "master.master.field.q"),
    ("lemmas.left", "master.master.left.q"),
    ("lemmas.previous", "master.master.previous.q"),
    ("lemmas.on_wire", "master.master.on_wire.q"),
    ("lemmas.phase", "master.master.pacer.phase.q"),
    ("lemmas.reading", "master.master.pacer.reading.q"),
    ("lemmas.taken", "master.master.pacer.taken"),
    ("lemmas.least", "master.master.pacer.timer.least"),
    ("lemmas.current", "slave.slave.current.q"),
    ("lemmas.fetched", "slave.slave.fetched.q"),
    ("lemmas.slave_field", "slave.slave.decoder.field.q"),
    ("lemmas.slave_left", "slave.slave.decoder.left.q"),
    ("lemmas.shift", "slave.slave.decoder.shift.q"),
    ("lemmas.has_address", "slave.slave.decoder.has_address.q"),
    ("lemmas.has_nibble", "slave.slave.decoder.has_nibble.q"),
    ("lemmas.just_moved", "slave.slave.decoder.just_moved.q"),
    // These two change a cycle after the rest, so the lemmas take their next values.
    ("lemmas.at", "slave.slave.decoder.at.d"),
    ("lemmas.read_bit", "slave.slave.decoder.read_bit.d"),
];

/// A rule, and a fault in the slave that breaks it.
#[rustfmt::skip]
const FAULTS: &[(&str, Fault)] = &[
    // A nibble is stored in reverse.
    ("read_back", &[("ram__write_data = word;", "ram__write_data = {word[4], word[0], word[1], word[2], word[3]};")]),
    // The address never advances.
    ("read_back", &[("at__d = at__q + 32'h1;", "")]),
    // A read-modify-write advances it after its read too.
    ("read_back", &[("asked && field__q == Field__Reading", "asked")]),
    // DATA is released as WR rises, not as it falls.
    ("no_contention", &[("if (wr__fell)", "if (wr__rose)")]),
];

fn round_trip(part: Part, nibbles: usize, fault: Fault) -> Design {
    let config = DisplayConfig::new(CU, Chip::new(part, Supply::V3));
    let master = export(Core::Master, "master", config).unwrap();
    let slave = seed(&export(Core::Slave, "slave", config).unwrap(), fault);
    let words: Vec<_> = (0..64).rev().map(|at| format!("slave.slave.ram.mem[{at}]")).collect();
    let taps = TAPS.map(|(wire, path)| (wire, path.into()));
    Design {
        top: "round_trip",
        verilog: master + &slave + include_str!("round_trip.v") + include_str!("lemmas.v"),
        defines: vec![("NIBBLES", nibbles.to_string())],
        stand_ins: vec![(TIMER_MODULE, "any_wait")],
        taps: taps.into_iter().chain([("lemmas.ram", words.join(","))]).collect(),
    }
}

#[test]
#[ignore = "needs yosys"]
fn what_the_master_writes_to_the_slave_is_what_it_then_reads() {
    for (part, nibbles) in [(Part::Ht1621, 32), (Part::Ht1622, 64)] {
        let model = round_trip(part, nibbles, &[]).rules("*");
        for rule in ["read_back", "no_contention", "master.master.pacer.timer.long_enough"] {
            assert!(model.names.iter().any(|name| name == rule), "{rule}");
        }
        model.prove(Engine::Induction, |_| true);
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_round_trip_is_not_empty() {
    assert_eq!(round_trip(Part::Ht1622, 64, &[]).covers().simulate().len(), 3);
}

#[test]
#[ignore = "needs yosys"]
fn the_round_trip_catches_seeded_faults() {
    for (rule, fault) in FAULTS {
        assert_eq!(
            round_trip(Part::Ht1622, 64, fault).rules(rule).simulate(),
            [*rule],
            "{fault:?}"
        );
    }
}
