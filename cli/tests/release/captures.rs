//! What `check` makes of captures that pass and captures that fail.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use serde_json::Value;

use crate::differences::Differences;
use crate::lists::CORRECTED_RESULTS;
use crate::release::Release;
use crate::rig::*;

/// The phases of WR to try, in ns. An HT1621 at 3 V needs 3340.
const PHASES: [u64; 7] = [400, 2000, 3000, 3200, 3339, 3340, 5000];

/// SYS EN, BIAS and LCD ON, and then a write that shows 123.456 on a pdc6x1.
const TRANSACTIONS: [&str; 4] = [
    "100000000010",
    "100001010010",
    "100000000110",
    "101000000010111110101101101100011011110100011111001100000",
];

/// The time in ns, and the levels of CS, WR and DATA, at each change of a pin.
fn changes(phase: u64) -> Vec<(u64, [u8; 3])> {
    let mut changes = vec![(0, [1, 1, 1])];
    let mut now = 0;
    let mut after = |wait: u64, levels: [u8; 3]| {
        now += wait;
        changes.push((now, levels));
    };
    for bits in TRANSACTIONS {
        after(20_000, [0, 1, 1]);
        for bit in bits.bytes().map(|bit| bit - b'0') {
            after(phase, [0, 0, bit]);
            after(phase, [0, 1, bit]);
        }
        after(phase, [1, 1, 1]);
    }
    changes
}

fn vcd(phase: u64) -> String {
    let header = "$timescale 1 ns $end\n$var wire 1 c CS $end\n$var wire 1 w WR $end\n\
                  $var wire 1 d DATA $end\n$enddefinitions $end\n";
    let line = |(ns, [cs, wr, data]): (u64, [u8; 3])| format!("#{ns} {cs}c {wr}w {data}d\n");
    header.to_owned() + &String::from_iter(changes(phase).into_iter().map(line))
}

/// Such a CSV states no sample rate, so `check` works one out from the times.
fn csv(phase: u64) -> String {
    let line = |(ns, [cs, wr, data]): (u64, [u8; 3])| format!("0.{ns:09},{cs},{wr},{data}\n");
    "Time [s],CS,WR,DATA\n".to_owned() + &String::from_iter(changes(phase).into_iter().map(line))
}

#[test]
#[ignore = "needs the git history"]
fn captures_on_both_sides_of_a_limit_keep_their_reports() {
    let [old, new] = Release::newest().users();
    let mut found = Differences::new("captures");
    for (extension, write) in [("vcd", vcd as fn(u64) -> String), ("csv", csv)] {
        let mut statuses = BTreeSet::new();
        for phase in PHASES {
            let file = format!("{phase}ns.{extension}");
            old.write(&file, &write(phase));
            new.copy_from(&old, &file);
            for options in ["--panel pdc6x1", "--vdd 5 --quiet", "--sample-rate 4MHz --quiet"] {
                let line = format!("check {file} {options} --json");
                let expected = old.outcome(&line);
                found.compare(&line, &expected, &new.outcome(&line));
                statuses.insert(expected["status"].as_i64());
            }
        }
        assert_eq!(
            statuses,
            [Some(0), Some(1)].into(),
            "some {extension} must pass, and some fail"
        );
    }
    found.assert_listed(CORRECTED_RESULTS);
}

#[test]
#[ignore = "needs the git history, and a folder of captures with an expected.json, named by HT162X_CAPTURES"]
fn recordings_of_real_drivers_keep_their_reports() {
    let folder = PathBuf::from(std::env::var_os("HT162X_CAPTURES").expect("set HT162X_CAPTURES"));
    let cases = fs::read(folder.join("expected.json")).unwrap();
    let cases: Vec<Value> = serde_json::from_slice(&cases).unwrap();
    assert!(!cases.is_empty(), "expected.json lists no capture");
    let [old, new] = Release::newest().users();
    let mut found = Differences::new("recordings");
    for case in &cases {
        for file in list(&case["files"]).iter().map(text) {
            fs::copy(folder.join(file), old.path(file)).unwrap();
            new.copy_from(&old, file);
            for options in ["--vdd 3", "--vdd 5 --settle 20 --quiet"] {
                let line = format!("check {file} --chip {} {options} --json", text(&case["chip"]));
                let expected = old.outcome(&line);
                assert!(expected["json"].is_object(), "the release cannot run {line}");
                found.compare(&line, &expected, &new.outcome(&line));
            }
        }
    }
    found.assert_listed(CORRECTED_RESULTS);
}
