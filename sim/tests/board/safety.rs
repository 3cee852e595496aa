//! The gateware is safe whatever it is told.

use ht162x_firmware::{Board, Design};
use ht162x_sim::check::Checker;
use ht162x_sim::{Engine, Ports, Sample, Time};
use ht162x_spec::bus::LONGEST_WR_PHASE;
use ht162x_spec::{Chip, Part, Supply};

use crate::short_or_full;
use crate::talk::talk;

/// The longest that WR stays low, or that both clocks rest, while a chip is selected.
fn longest_phase(trace: &[Ports]) -> u64 {
    let mut edges: Vec<(u64, (u16, bool, bool))> = trace
        .iter()
        .map(|it| (it.cycle, (it.outputs.cs_n, it.outputs.wr_n, it.outputs.rd_n)))
        .collect();
    edges.dedup_by_key(|edge| edge.1);
    let phases = edges.windows(2).filter(|pair| pair[0].1.0 != 0xffff);
    phases.map(|pair| pair[1].0 - pair[0].0).max().unwrap()
}

#[test]
fn no_conversation_breaks_the_fastest_parts_timing_or_stalls_a_transaction() {
    for (seed, (board, lanes)) in
        (0..9).zip([("icebreaker", 4), ("cu", 7), ("icestick", 1)].repeat(short_or_full(1, 3)))
    {
        let design = Design::new(Board::named(board).unwrap(), lanes).unwrap();
        let hertz = u64::from(design.clock().0);
        let cycles = short_or_full(hertz / 8, hertz * 2);
        let trace = talk(&design, Engine::Skipping, seed, cycles).trace;
        let time = |cycles: u64| Time::from_ns(cycles * 1_000_000_000 / hertz);
        assert!(time(longest_phase(&trace)) <= LONGEST_WR_PHASE.into(), "seed {seed}");

        let mut checker = Checker::new(Chip::new(Part::Tm1621, Supply::V5), None);
        for Ports { cycle, inputs, outputs } in trace {
            let [cs, wr, rd, data] =
                [outputs.cs_n & 1 == 1, outputs.wr_n, outputs.rd_n, inputs.data & 1 == 1];
            let cs = cs.into();
            let wr = wr.into();
            let rd = rd.into();
            let data = data.into();
            checker.push(Sample { time: time(cycle), cs, wr, rd, data });
        }
        let report = checker.finish().unwrap();
        assert!(report.violations.is_empty(), "seed {seed}: {:?}", report.violations);
    }
}
