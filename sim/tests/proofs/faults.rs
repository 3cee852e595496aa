//! Faults seeded in the generated Verilog, to show that each rule can fail.

use std::collections::BTreeSet;
use std::panic::catch_unwind;

use super::ICEBREAKER;
use super::master::{FAST, exported, on_a_board, timer_of};
use super::prover::{Design, Engine};
use crate::tools::{Fault, seed};

const LANE_1_INVERTED: Fault = &[("heard = synchronized__q;", "heard = synchronized__q ^ 2;")];

/// A rule, and a fault that breaks it.
#[rustfmt::skip]
const FAULTS: &[(&str, Fault)] = &[
    ("one_clock", &[("wr_low__d = ~read;", "wr_low__d = 1;")]),
    ("wr_width", &[("timer__cycles = ((wr_half) &", "timer__cycles = ((wr_half - 1) &")]),
    ("rd_width", &[("timer__cycles = ((rd_half) &", "timer__cycles = ((rd_half - 1) &")]),
    ("data_valid", &[("timer__cycles = ((rd_half) &", "timer__cycles = ((rd_half / 2) &")]),
    // No response to a read-modify-write.
    ("answered", &[("responding__d = pacer__sampled", "responding__d = previous__q != 3 && pacer__sampled")]),
    ("asked", &[("&& on_wire__q == 32'h0", "&& on_wire__q <= 1")]),
    ("idle_after_response", &[("idle = ~pacer__sampled &&", "idle =")]),
    ("ready_needs_valid", &[("ready = pacer__taken &&", "ready = !valid || pacer__taken &&")]),
    // The offer outlives the request by a cycle.
    ("withdrawn_in_time", &[("offering__d = valid && steady__q;", "offering__d = steady__q;")]),
    ("ready_if_carried_out", &[("ready = pacer__taken &&", "ready = valid && pacer__taken &&")]),
    ("accepted", &[("ready = pacer__taken &&", "ready = previous__q != 3 && pacer__taken &&")]),
    ("goes_idle", &[("if (~valid) begin", "if (~valid && field__q != Field__Code) begin")]),
    ("waits_bounded", &[("timer__cycles = power_up;", "timer__cycles = power_up + 1;")]),

    ("power_up", &[("timer__cycles = power_up;", "timer__cycles = power_up - 1;")]),
    ("cs_high", &[("timer__cycles = cs_high;", "timer__cycles = cs_high - 1;")]),
    ("cs_setup", &[("joining = lanes;", "joining = lanes; timer__cycles = cs_setup - 1;")]),
    ("cs_hold", &[("phase__d = Phase__High;", "phase__d = Phase__High; timer__cycles = 8;")]),
    ("data_setup", &[("phase__d = Phase__High;", "phase__d = Phase__High; data_low__d = ~data;")]),
    // 500 ns is 7 cycles.
    ("data_hold", &[("phase__d = Phase__High;", "phase__d = Phase__High; timer__cycles = 6;")]),
    ("released", &[("drive__d = ~reading__q;", "drive__d = 1;")]),
    ("turns_round", &[("phase__d = Phase__Turn;", "phase__d = Phase__Turn; timer__cycles = 6;")]),
    ("idle_is_true", &[("Field__Nothing && pacer__resting;", "Field__Nothing;")]),
    ("never_stalls", &[("staying = 32'h0;", "staying = 2;")]),
    ("full_rate", &[("timer__cycles = ((wr_half) &", "timer__cycles = ((wr_half + 1) &")]),

    ("response_bits", LANE_1_INVERTED),
    // Every read inverted, once a request has been withdrawn.
    ("response_bits", &[
        ("    localparam  id_read", "reg spoilt = 0;
            always @(posedge clock) if (!valid && field__q != 0) spoilt <= 1; localparam id_read"),
        ("response = found__q;", "response = spoilt ? ~found__q : found__q;"),
    ]),
    // A sample as RD rises, which suits every part but the fast ones.
    ("response_bits", &[
        ("sampling__d = reading__q;", ""),
        ("rd_low__d = 1'b0;", "rd_low__d = 1'b0; sampling__d = reading__q;"),
    ]),
    ("response_stays", &[("response = found__q;", "response = responding__q ? found__q : 0;")]),
    ("only_requested", &[("joining = lanes;", "joining = {lanes[0], lanes[1]};")]),
    ("only_requested", &[("== previous__q", "== previous__q || whole__q")]),
    // A request takes over the CS of one that was withdrawn before its first bit.
    ("only_requested", &[("Phase__Setup && offered", "Phase__Setup")]),
    // A request joins one that was withdrawn just as `ready` came.
    ("only_requested", &[("whole__d = finishing__q && valid;", "whole__d = finishing__q;")]),
    ("direction", &[("&& body == Field__Read;", "&& previous__q == Kind__Read;")]),
    ("id_bits", &[("shared = id_read;", "shared = id_write;")]),
    ("code_bits", &[("16'hffff) << ((32'h1) & 5'h1f);", "16'hffff);")]),
    ("address_bits", &[("shared_bit__d = shared[", "if (field__q == Field__Address) shared[5] = 0; shared_bit__d = shared[")]),
    ("nibble_bits", &[("case (((left__q) & 2'h3))", "case (((~left__q) & 2'h3))")]),
    ("masked_bits", &[("replaced[((~left__q)", "replaced[((left__q)")]),
    ("bit_stays", &[("~data_low__q;", "data;")]),
    ("ready_when_sent", &[("ready = pacer__taken && finishing__q;", "ready = finishing__q;")]),
    // No request ever joins.
    ("stays_open", &[("&& whole__q &&", "&& 0 &&")]),
];

const TIMER_FAULTS: &[(&str, Fault)] = &[
    ("not_early", &[("        done = ", "done = cycles == 1000 || ")]),
    ("not_late", &[("        done = ", "done = cycles != 1000 && ")]),
];

fn master() -> Design {
    exported(ICEBREAKER, FAST, 2)
}

fn seeded(design: &Design, fault: Fault) -> Design {
    Design { verilog: seed(&design.verilog, fault), ..design.clone() }
}

#[test]
#[ignore = "needs yosys"]
fn each_rule_catches_a_seeded_fault() {
    for (design, faults) in [(master(), FAULTS), (timer_of(master()), TIMER_FAULTS)] {
        let all = design.rules("*");
        let rules: BTreeSet<_> =
            all.names.iter().filter_map(|name| name.rsplit('.').next()).collect();
        assert_eq!(rules, faults.iter().map(|(rule, _)| *rule).collect());
        let missed: Vec<_> = (faults.iter())
            .filter(|(rule, fault)| !seeded(&design, fault).rules(&format!("*{rule}")).can_rise())
            .collect();
        assert!(missed.is_empty(), "{missed:#?}");
    }
}

#[test]
#[ignore = "needs yosys"]
#[should_panic(expected = "Broken in simulation: [\"lane[1].content.response_bits\"]")]
fn a_fault_in_one_lane_of_sixteen_fails_the_proof() {
    let design = seeded(&on_a_board(ICEBREAKER), LANE_1_INVERTED);
    design.rules("*.response_bits").prove(Engine::Pdr, |_| true);
}

#[test]
#[ignore = "needs yosys"]
#[should_panic(expected = "selection is not empty")]
fn a_register_on_another_clock_is_refused() {
    seeded(&master(), &[(".clock(took__clock)", ".clock(!took__clock)")]).rules("one_clock");
}

#[test]
#[ignore = "needs yosys"]
fn no_engine_proves_a_false_rule() {
    for (_, fault) in TIMER_FAULTS {
        let model = seeded(&timer_of(master()), fault).rules("*");
        for engine in [Engine::Pdr, Engine::Reach, Engine::ReachWide, Engine::Induction] {
            assert!(catch_unwind(|| model.prove(engine, |_| true)).is_err(), "{engine:?}");
        }
    }
}

#[test]
#[ignore = "needs yosys"]
#[should_panic(expected = "was asserted in frame 0")]
fn induction_refuses_a_rule_that_is_false_only_at_power_up() {
    let verilog = "module late (input clock); reg up = 0; always @(posedge clock) up <= 1;
        `RULE(is_up, up) endmodule";
    let design = Design { top: "late", verilog: verilog.into(), ..Design::default() };
    design.rules("*").prove(Engine::Induction, |_| true);
}
