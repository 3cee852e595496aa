//! The PLL, as far as it can be checked without a model of the real one.

use std::fs;

use ht162x_firmware::{Role, build};
use tempfile::tempdir;

use super::replay::design;
use crate::tools::run;

#[test]
#[ignore = "needs icepll"]
fn the_dividers_are_those_that_icepll_gives_for_the_designs_clock() {
    let design = design("icestick", 1).with_pll().unwrap();
    let [input, output] = [design.board().clock(), design.clock()].map(|it| f64::from(it.0) / 1e6);
    let said = run(tempdir().unwrap().path(), &format!("icepll -i {input} -o {output}"));
    assert!(said.contains(&format!("{output:.3} MHz (achieved)")), "{said}");
    let verilog = design.verilog();
    for name in ["DIVR", "DIVF", "DIVQ", "FILTER_RANGE"] {
        let value = said.split_once(&format!("{name}:")).unwrap().1.split_whitespace().next();
        assert!(verilog.contains(&format!(".{name}({})", value.unwrap())), "{name} in {said}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn nothing_moves_until_the_pll_has_locked() {
    for board in ["icebreaker", "icestick"] {
        let folder = tempdir().unwrap();
        let folder = folder.path();
        fs::write(folder.join("top.v"), design(board, 1).with_pll().unwrap().verilog()).unwrap();
        fs::write(folder.join("locking.v"), include_str!("locking.v")).unwrap();
        run(folder, "iverilog -s locking -o locking locking.v top.v");
        assert!(run(folder, "vvp -n locking").contains("started after the lock"));
    }
}

#[test]
#[ignore = "needs yosys, nextpnr-ice40 and icepack"]
fn both_small_boards_close_timing_at_the_plls_clock() {
    for (board, lanes, role) in [
        ("icebreaker", 4, Role::Drive),
        ("icebreaker", 1, Role::Listen),
        ("icestick", 1, Role::Drive),
        ("icestick", 1, Role::Listen),
    ] {
        let folder = tempdir().unwrap();
        let design = design(board, lanes).with_role(role).unwrap().with_pll().unwrap();
        let built = build(&design, folder.path(), 1, |_| ()).unwrap();
        let log = fs::read_to_string(built.logs.join("nextpnr.log")).unwrap();
        let last =
            log.lines().rfind(|line| line.contains("Max frequency") && line.contains("core"));
        assert!(last.unwrap().contains("(PASS at 41.25 MHz)"), "{board}, {role:?}: {last:?}");
    }
}
