//! The bus master's rules, and its round trip through the slave, proved by ABC for all inputs and
//! all time.
//!
//! Counting 100,000 cycles is beyond a model checker. So the timer's contract is proved alone, and
//! the master with a stand-in that may end each wait at any time: timer.v says why that is enough.

mod faults;
mod master;
mod prover;
mod slave;

use ht162x_spec::Hertz;

use self::master::{FAST, STANDARD, exported, on_a_board, timer_of};
use self::prover::{Design, Engine};

const CU: Hertz = Hertz(100_000_000);
const ICEBREAKER: Hertz = Hertz(12_000_000);

/// How many rules concern the whole bus, and how many each lane has.
const SHARED_RULES: usize = 11;
const LANE_RULES: usize = 25;

fn prove(design: Design, lanes: usize) {
    let model = design.rules("*");
    assert_eq!(model.names.len(), SHARED_RULES + lanes * LANE_RULES);
    let is_content = |name: &str| name.contains(".content.");
    model.prove(Engine::Pdr, |name| !is_content(name) && name != "accepted");
    model.prove(Engine::Pdr, is_content);
    model.prove(Engine::Reach, |name| name == "accepted");
    timer_of(design).rules("*").prove(Engine::ReachWide, |_| true);
}

#[test]
#[ignore = "needs yosys"]
fn the_rules_hold_on_the_boards_and_in_the_exported_master() {
    for (clock, sheet) in [(ICEBREAKER, FAST), (CU, STANDARD)] {
        prove(on_a_board(clock), 16);
        prove(exported(clock, sheet, 3), 3);
    }
}

#[test]
#[ignore = "needs yosys"]
fn no_proof_is_empty() {
    let master = on_a_board(CU);
    let model = master.covers();
    assert_eq!(model.names.len(), 16 * 9);
    let met = model.simulate();
    for name in &model.names {
        assert!(met.contains(&name.as_str()), "{name}");
    }
    assert!(timer_of(master).covers().can_rise());
}
