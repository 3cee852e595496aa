//! The third verdict, `--strict`, and reports that replace no one's file.

use std::fs;

use crate::{Folder, START, vcd, write};

const PINS: &str = "--pins cs=D0,wr=D1,data=D2";

fn good() -> String {
    vcd(4000, &[START, &write(0, "12"), &write(2, "34")])
}

#[test]
fn strict_fails_what_is_unsure_or_has_a_warning() {
    let unknown_clock = good().replacen("0w", "xw", 1);
    let no_start_up = vcd(4000, &["100 0000-0011-0", &write(0, "12")]);
    let too_fast = vcd(400, &[START, &write(0, "12")]);
    for (waveform, verdict, status, strict) in [
        (good(), "pass", 0, 0),
        (no_start_up, "pass", 0, 1),
        (unknown_clock, "unsure", 0, 1),
        (too_fast, "fail", 1, 1),
    ] {
        let folder = Folder::with(&waveform);
        let report = folder.json(&format!("check bus.vcd {PINS}"), status);
        assert_eq!(
            (&report["verdict"], &report["passed"]),
            (&verdict.into(), &(status == 0).into())
        );
        let text = folder.text(&format!("check bus.vcd {PINS} --strict --html out.html"), strict);
        let word = verdict.to_uppercase();
        assert!(text.lines().last().unwrap().starts_with(&word), "{text}");
        assert!(folder.read("out.html").contains(&format!("<h1><b>{word}</b>")));
    }
}

#[test]
fn the_advice_for_an_inverted_pin_works() {
    let folder = Folder::with(&good().replace("0c", "!c").replace("1c", "0c").replace("!c", "1c"));
    folder.refuses(&format!("check bus.vcd {PINS}"), "CS looks inverted");
    assert_eq!(folder.json("check bus.vcd --pins cs=~D0,wr=D1,data=D2", 0)["verdict"], "pass");
}

#[test]
fn a_check_that_fails_leaves_the_previous_reports() {
    let folder = Folder::with(&good());
    let outputs = "--html out.html --annotate out.vcd";
    folder.text(&format!("check bus.vcd {outputs}"), 0);
    let read = || ["out.html", "out.vcd", "out.gtkw"].map(|name| folder.read(name));
    let before = read();
    fs::write(folder.0.path().join("bus.vcd"), good() + "#1 nonsense\n").unwrap();
    assert_eq!(folder.run(&format!("check bus.vcd {outputs}")).status.code(), Some(2));
    assert!(read() == before);
    assert_eq!(fs::read_dir(folder.0.path()).unwrap().count(), 4);
}

#[test]
fn another_kind_of_file_is_replaced_only_with_force_and_the_capture_never_is() {
    let folder = Folder::with(&good());
    fs::write(folder.0.path().join("mine.html"), "<!DOCTYPE html>My page").unwrap();
    folder.refuses("check bus.vcd --html mine.html", "--force");
    assert_eq!(folder.read("mine.html"), "<!DOCTYPE html>My page");
    folder.text("check bus.vcd --html mine.html --force", 0);
    assert!(folder.read("mine.html").contains("PASS"));
    folder.refuses("check bus.vcd --html bus.vcd --force", "being read");
    folder.refuses("check bus.vcd --force", "required");
}
