//! The ports of the exported cores and of each board's `top`, and the pin constraints.

use std::process::Command;

use serde_json::{Value, json};

use crate::differences::Differences;
use crate::flags::values;
use crate::lists::CORRECTED_RESULTS;
use crate::release::Release;
use crate::rig::*;

/// Each port's direction, width and lowest index, as yosys reads them.
fn ports(user: &User, file: &str, module: &str) -> Value {
    let script = format!("read_verilog -lib {file}; write_json");
    let json =
        succeed(Command::new("yosys").args(["-q", "-p", &script]).current_dir(user.path("")));
    let json: Value = serde_json::from_str(&json).unwrap();
    let ports = json["modules"][module]["ports"].as_object().expect("the module is gone");
    assert!(!ports.is_empty(), "{file} has no ports");
    let each = ports.iter().map(|(name, port)| {
        let width = list(&port["bits"]).len();
        (name, json!({ "direction": port["direction"], "width": width, "lowest": port["offset"] }))
    });
    each.collect()
}

/// Each line of the pin constraints is a key, so that lines may be added.
fn constraints(user: &User) -> Value {
    let pcf = user.read("build/top.pcf");
    let lines = pcf.lines().map(|line| line.split('#').next().unwrap().split_whitespace());
    lines
        .map(|words| (Vec::from_iter(words).join(" "), true))
        .filter(|it| !it.0.is_empty())
        .collect()
}

fn compare_cores(users: &[User; 2], found: &mut Differences) {
    for core in values(&users[0], "export", "") {
        let variants: &[&str] = match core.as_str() {
            "display" => &["", " --lanes 3 --refresh", " --lanes 16 --chip ht1622"],
            "master" => &["", " --lanes 3", " --lanes 16 --chip ht1622"],
            _ => &["", " --chip ht1622"],
        };
        for options in variants {
            let line = format!("export {core} --clock 12MHz --out core.v{options}");
            let [old, new] = users.each_ref().map(|user| {
                user.ok(&line);
                ports(user, "core.v", "ht162x")
            });
            found.compare(&line, &old, &new);
            // A design written for the release would leave a new input floating.
            for (name, port) in new.as_object().unwrap() {
                if old[name].is_null() && port["direction"] != "output" {
                    found.add(&format!("{line}: {name} is a new input"));
                }
            }
        }
    }
}

fn compare_boards(users: &[User; 2], found: &mut Differences) {
    for board in values(&users[0], "build", "--board") {
        let build = |lanes: usize| format!("build --board {board} --lanes {lanes}");
        let fullest = (1..=16).rev().map(build).find(|line| users[0].accepts(line)).unwrap();
        for line in [build(1), fullest, build(1) + " --listen", build(1) + " --loopback"] {
            let [old, new] = users.each_ref().map(|user| {
                user.ok(&line);
                json!({ "ports": ports(user, "build/top.v", "top"), "pins": constraints(user) })
            });
            found.compare(&line, &old, &new);
        }
    }
}

#[test]
#[ignore = "needs the git history and yosys"]
fn each_released_core_and_board_keeps_its_ports_and_pins() {
    let users = Release::newest().users();
    let mut found = Differences::new("verilog");
    found.exempt_keys.clear();
    compare_cores(&users, &mut found);
    compare_boards(&users, &mut found);
    found.assert_listed(CORRECTED_RESULTS);
}
