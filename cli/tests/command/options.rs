//! Each option does something or is refused, however the board is reached.

use std::fs::{self, File};
use std::os::unix::fs::symlink;

use rustix::process::Signal;
use serde_json::{Value, json};

use crate::rig::*;

/// The flags that a command's help lists, from one heading on.
fn flags(folder: &Folder, command: &str, heading: &str) -> Vec<String> {
    let help = folder.run(&format!("{command} -h")).ok();
    let section = help.split(heading).nth(1).unwrap_or_default().split("\n\n").next().unwrap();
    let starts =
        section.lines().filter_map(|line| line.strip_prefix("      --")?.split(' ').next());
    starts.map(|flag| format!("--{flag}")).collect()
}

#[test]
fn an_option_of_the_board_is_refused_on_a_port_that_it_does_not_describe() {
    let folder = Folder::new();
    let board = folder.serve("--board icebreaker");
    let options = [
        ("--board icestick", "--board"),
        ("--lanes 2", "--lanes"),
        ("--loopback", "--loopback"),
        ("--listen", "--listen"),
        ("--vcd a.vcd", "--vcd"),
        ("--vcd-glass", "--vcd"),
        ("--latency 1", "--latency"),
        ("--no-rd", "--no-rd"),
    ];
    let commands = "show 1,stream,send sys-en,read,bit set --seg 0 --com 0,beep,sleep,wake,irq --off,\
                    status,self-test,watch,map m.toml";
    for command in commands.split(',') {
        // A pseudo-terminal has no rate to set.
        let mut listed = flags(&folder, command.split(' ').next().unwrap(), "\nBoard");
        listed.retain(|flag| !["--port", "--sim", "--baud", "--lane"].contains(&flag.as_str()));
        assert_eq!(listed, options.map(|option| option.0.split(' ').next().unwrap()), "{command}");
        for (option, named) in
            options.into_iter().filter(|it| (command, it.1) != ("self-test", "--no-rd"))
        {
            let ran = folder.run(&format!("{command} {option} --port {}", board.port));
            assert!(
                ran.status == Some(2) && ran.err.contains(named),
                "{command} {option}: {}",
                ran.err
            );
            // These are refused before a board is looked for on USB.
            if ["--vcd", "--latency", "--no-rd"].contains(&named) && command != "self-test" {
                folder.run(&format!("{command} {option}")).fails(2, named);
            }
        }
    }
    folder.run(&format!("status --board icebreaker --lanes 1 --port {}", board.port)).ok();
}

#[test]
fn the_pll_is_simulated_and_is_refused_on_a_port_whose_design_has_none() {
    let folder = Folder::new();
    let link = &folder.run("status --sim --board icebreaker --pll --json").json()["link"];
    assert_eq!((&link["clock_hz"], &link["baud"]), (&json!(41_250_000), &json!(4_000_000)));
    let with = folder.serve("--board icebreaker --pll");
    folder.run(&format!("status --pll --port {}", with.port)).ok();
    let without = folder.serve("--board icebreaker");
    folder.run(&format!("status --pll --port {}", without.port)).fails(2, "not built with --pll");
}

#[test]
fn each_option_of_a_frame_changes_the_bus_and_does_the_same_on_a_port_as_simulated() {
    let folder = Folder::new();
    let bus = |vcd: &str| {
        let report = folder.run(&format!("check {vcd} --json --chip ht1622b --vdd 5")).out;
        let report: Value = serde_json::from_str(&report).unwrap();
        let wr_low =
            report["margins"].to_string().split("wr_low").nth(1).map(|it| it[..40].to_owned());
        json!([report["commands"], report["ram"], report["reads"], wr_low])
    };
    let options = "1,1 --align left,1.23456 --round,1 --lane 1,1 --verify,1 --chip ht1622,1 --panel clock4,\
                   1 --bias 1/2,--ram 1,--ram 1 --coms 3,1 --oscillator xtal,1234567 --scroll --fps 99";
    let mut seen = Vec::new();
    for option in options.split(',') {
        let design = "--board icebreaker --lanes 2";
        let chip = if option.contains("ht1622") { "--chip ht1622" } else { "" };
        let board = folder.serve(&format!("{design} --vcd port.vcd {chip}"));
        folder.run(&format!("show {option} --port {}", board.port)).ok();
        board.stop(Signal::INT).ok();
        folder.run(&format!("show {option} --sim {design} --vcd sim.vcd")).ok();
        let simulated = bus("sim.vcd");
        assert_eq!(bus("port.vcd"), simulated, "{option}");
        assert!(!seen.contains(&simulated), "{option}");
        seen.push(simulated);
    }
}

#[test]
fn an_option_with_no_meaning_beside_another_is_refused() {
    let folder = Folder::new();
    let cases = [
        ("show --ram 1 --align left --sim", "for text"),
        ("show --ram 1 --fps 2 --sim", "--fps"),
        ("show 1 --scroll --align right --sim", "--align"),
        ("stream --format hex --round --sim", "for text"),
        ("stream --timer 1 --feed --sim", "--feed"),
        ("watch --replay a.vcd --port p", "--replay"),
        ("export master --clock 12MHz --refresh", "only the display"),
        ("export slave --clock 12MHz --coms 2", "only the display"),
    ];
    for (arguments, words) in cases {
        folder.run(arguments).fails(2, words);
    }
}

#[test]
fn the_svg_has_every_lane_as_simulated_or_as_sent() {
    let folder = Folder::new();
    let board = folder.serve("--board icebreaker --lanes 3");
    folder.run(&format!("show 12\t34 --svg port.svg --port {}", board.port)).ok();
    let svg = folder.run("show 12\t34 --svg - --sim --board icebreaker --lanes 3").ok();
    assert!(svg.starts_with("<svg") && svg.contains("34") && svg.contains("lane 2"), "{svg}");
    assert_eq!(folder.read("port.svg"), svg);
}

#[test]
fn no_two_outputs_share_a_file_and_a_dash_is_never_a_files_name() {
    let folder = Folder::new();
    let vcd = folder.run("wake --sim --board icebreaker --vcd -").ok();
    assert_eq!(folder.pipe(&vcd, "check --json").json()["commands"], json!(["01", "03"]));
    assert!(folder.run("export master --clock 12MHz --out -").ok().contains("module ht162x("));
    folder.write("old.vcd", &vcd);
    symlink("old.vcd", folder.path("link")).unwrap();
    let cases = [
        "show 1 --sim --svg same --vcd ./same",
        "show 1 --sim --svg link --vcd old.vcd",
        "show 1 --sim --svg - --vcd /dev/stdout",
        "show 1 --sim --vcd - --json",
        "map same --sim --vcd same",
        "map same --sim --vcd same.answers",
        "map same --sim --vcd -",
        "map - --sim",
        "serve --vcd -",
        "build --out -",
        "check old.vcd --html -",
    ];
    for arguments in cases {
        folder.run(arguments).fails(2, "name");
    }
    assert_eq!(folder.read("old.vcd"), vcd);
    assert_eq!(fs::read_dir(folder.path("")).unwrap().count(), 2);

    let mut redirected = folder.command("show 1 --sim --board icebreaker --svg out");
    finish(redirected.stdout(File::create(folder.path("out")).unwrap()).spawn().unwrap()).ok();
    assert!(folder.read("out").starts_with("<svg") && folder.read("out").ends_with("</svg>\n"));
}
