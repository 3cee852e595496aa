//! The exit status and the JSON of each command, with `--sim` where it needs a board.

use std::collections::BTreeSet;

use crate::differences::Differences;
use crate::flags::commands;
use crate::lists::CORRECTED_RESULTS;
use crate::release::Release;
use crate::rig::*;

/// Run in this order, in one folder.
const ALONE: &[&str] = &[
    "show 123.456{battery=2} --sim --verify --vcd bus.vcd",
    "show 23.5{celsius}|48.0 --panel sonoff --vdd 5 --sim --vcd fast.vcd",
    "show 1234567 --scroll --fps 100 --sim",
    "show 1 --verify --no-rd --sim",
    "show 1234567 --sim",
    "show 1 --port nothing",
    // Of a longer stream, the frames that are on their way are shown after a bad one.
    "stream one-frame --verify --no-rd --sim",
    "stream nothing --sim",
    "stream frames --sim --fps 20 --board icebreaker --vcd frames.vcd",
    "stream bad-frames --keep-going --round --sim",
    "show 1 --lanes 2 --lane 1 --loopback --verify --sim --board icebreaker",
    "status --listen --sim",
    "show 1 --listen --sim",
    "send lcd-on --sim --vcd dark.vcd",
    "send test --sim",
    "bit set --seg 6 --com 0 --sim --vcd bit.vcd",
    "bit set --seg 6 --com 9 --sim",
    "self-test --no-rd --sim",
    "panels",
    "panels clock4",
    "panels nothing",
    "build --lanes 2",
    "build --lanes 17",
    "build --listen --board icebreaker --out tap",
    "flash",
    "flash nothing",
    "export display --clock 12MHz",
    "export master --clock 12MHz --out master.v",
    "export master --clock 1kHz",
    "export master",
    "export slave --clock 100MHz --out slave.v",
    "learn readings --out learnt.toml",
    "learn contradiction --out refused.toml",
];

/// Run in this order on a board with two lanes. Each read shows what those before it did.
pub const ON_A_BOARD: &[&str] = &[
    "self-test",
    "show 123.456\t-7 --verify",
    "read",
    "bit set --seg 20 --com 1 --lane 1",
    "read --lane 1",
    "stream frames --verify --timer 128",
    "read",
    "send sys-en 0x29 lcd-on --lane 0",
    "beep --ms 5",
    "sleep",
    "wake",
    "irq --timer 128 --count 2",
    "irq --off",
    "show --ram 0123456789abcdef --refresh",
    "read",
    "read --lanes 3",
    "status",
];

/// Run on the recordings that the release made in `ALONE`, so that both commands read the same file.
const ON_RECORDINGS: &[&str] = &[
    "check bus.vcd --panel pdc6x1 --json",
    "check bit.vcd --quiet --json",
    "check bit.vcd --panel pdc6x1 --jsonl",
    "check dark.vcd --panel pdc6x1 --json",
    "check fast.vcd --panel sonoff --json",
    "check fast.vcd --sample-rate 500kHz --json",
    "check frames --json",
    "check frames.vcd --panel pdc6x1 --settle 20 --quiet --json",
    "check frames.vcd --panel pdc6x1 --settle 20 --jsonl",
    "check frames.vcd --jsonl",
    "check fast.vcd --panel sonoff --settle 20 --jsonl",
    "watch --sim --replay frames.vcd --panel pdc6x1 --settle 20 --jsonl",
    "watch --sim --replay frames.vcd --board icebreaker --settle 20 --jsonl",
    "watch --sim --replay dark.vcd --jsonl",
    "watch --sim --replay frames --jsonl",
];

/// Writes the files that the command lines name.
pub fn write_inputs(user: &User) {
    user.write("frames", "1\n22\n0.05\n");
    user.write("one-frame", "1\n");
    user.write("bad-frames", "1\n1234567\n2.34567\n");
    user.write("readings", "60\t1\ne0\t7\nff\nnotes\n");
    user.write("contradiction", "60\t1\n60\t7\n");
}

#[test]
#[ignore = "needs the git history"]
fn each_command_gives_the_released_exit_status_and_json() {
    let [old, new] = Release::newest().users();
    write_inputs(&old);
    write_inputs(&new);
    let mut found = Differences::new("commands");
    let mut statuses = BTreeSet::new();
    let mut printed_json = BTreeSet::new();
    let mut compare = |line: &str| {
        let expected = old.outcome(line);
        found.compare(line, &expected, &new.outcome(line));
        statuses.insert(expected["status"].as_i64());
        if expected["json"].is_object() || expected["json"][0].is_object() {
            printed_json.insert(line.split(' ').next().unwrap().to_owned());
        }
    };
    ALONE.iter().for_each(|line| compare(&format!("{line} --json")));
    for line in ON_A_BOARD {
        let lanes = if line.contains("--lanes") { "" } else { " --lanes 2" };
        compare(&format!("{line} --sim{lanes} --json"));
    }
    for recording in ["bus.vcd", "bit.vcd", "dark.vcd", "fast.vcd", "frames.vcd"] {
        new.copy_from(&old, recording);
    }
    ON_RECORDINGS.iter().for_each(|line| compare(line));

    assert_eq!(statuses, [0, 1, 2].map(Some).into());
    // The check of the link compares `serve`.
    for command in commands(&old).iter().filter(|command| *command != "serve") {
        let has_json = old.ok(&format!("{command} -h")).contains(" --json");
        assert!(!has_json || printed_json.contains(command), "add a line that runs {command}");
    }
    found.assert_listed(CORRECTED_RESULTS);
}
