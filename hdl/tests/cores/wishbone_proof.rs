//! The Wishbone core's handshake, proved by ABC for all inputs and all time.

use ht162x_hdl::{Core, DisplayConfig, Lanes, export};
use ht162x_spec::{Chip, Hertz, Part, Supply};

use crate::prover::{Design, Engine};
use crate::tools::{Fault, seed};

/// A rule, and a fault that breaks it.
#[rustfmt::skip]
const FAULTS: &[(&str, Fault)] = &[
    ("ack_needs_request", &[("ack = request && answering__q;", "ack = answering__q;")]),
    ("answered_in_second_cycle", &[("answering__d = request", "answering__d = !address[10] && request")]),
    ("one_ack_for_each_access", &[("request && ~answering__q", "request")]),
    ("silent_after_reset", &[("~answering__q && ~reset", "~answering__q")]),
    ("reads_what_was_written", &[("frame__write_enable = writing && at_nibble__q;", "frame__write_enable = writing;")]),
    ("other_words_read_zero", &[("if (at_nibble__q)", "if (!at_status__q)")]),
];

fn design(part: Part, lanes: usize, fault: Fault) -> Design {
    let mut config = DisplayConfig::new(Hertz(100_000_000), Chip::new(part, Supply::V3));
    config.lanes = Lanes::new(lanes).unwrap();
    let core = seed(&export(Core::Wishbone, "lcd", config).unwrap(), fault);
    Design {
        top: "wishbone_rules",
        verilog: core + include_str!("wishbone_rules.v"),
        defines: vec![
            ("LANES", lanes.to_string()),
            ("NIBBLES", part.family().nibbles().to_string()),
            ("WORD", (64 * (lanes - 1) + 5).to_string()),
        ],
        ..Design::default()
    }
}

#[test]
#[ignore = "needs yosys"]
fn every_access_is_answered_in_its_second_cycle_and_by_the_rules() {
    for (part, lanes) in [(Part::Ht1621, 1), (Part::Ht1622, 3)] {
        let model = design(part, lanes, &[]).rules("*");
        assert_eq!(model.names.len(), FAULTS.len());
        model.prove(Engine::Pdr, |_| true);
    }
}

#[test]
#[ignore = "needs yosys"]
fn each_rule_catches_a_seeded_fault() {
    for (rule, fault) in FAULTS {
        assert!(design(Part::Ht1621, 1, fault).rules(rule).can_rise(), "{rule}");
    }
}
