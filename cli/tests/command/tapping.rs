//! The flow of docs/tapping.md, on a thermometer whose value drifts.

use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::rig::*;

/// Commands with their ID.
const START: &str = "100 0010-1001-0 0000-0001-0 0000-0011-0";
const LCD_OFF: &str = "100 0000-0010-0";
const LCD_ON: &str = "100 0000-0011-0";

/// A product's bus as a VCD, in microseconds.
struct Bus {
    vcd: String,
    now: u64,
}

impl Bus {
    fn new() -> Self {
        let wires = "$var wire 1 c CS $end $var wire 1 w WR $end $var wire 1 d DATA $end";
        Self {
            vcd: format!("$timescale 1 us $end {wires} $enddefinitions $end\n#0 1c 1w 1d\n"),
            now: 0,
        }
    }

    fn step(&mut self, change: &str) {
        self.now += 4;
        self.vcd += &format!("#{} {change}\n", self.now);
    }

    fn send(mut self, bits: &str) -> Self {
        self.step("0c");
        for bit in bits.chars().filter(char::is_ascii_digit) {
            self.step(&format!("0w {bit}d"));
            self.step("1w");
        }
        self.step("1c");
        self
    }

    fn write(self, address: u8, nibbles: &[u8]) -> Self {
        let bits: String =
            nibbles.iter().map(|it| format!("{:04b}", it.reverse_bits() >> 4)).collect();
        self.send(&format!("101 {address:06b} {bits}"))
    }

    /// Writes a temperature digit by digit. The point and the °C never go out.
    fn show(mut self, tenths: u32) -> Self {
        const FONT: [u8; 10] = [0x3f, 0x06, 0x5b, 0x4f, 0x66, 0x6d, 0x7d, 0x07, 0x7f, 0x6f];
        for (place, figure) in (0..).zip(format!("{tenths:4}").bytes()) {
            let glyph = FONT.get(usize::from(figure.wrapping_sub(b'0'))).unwrap_or(&0);
            let byte = glyph | if place >= 2 { 0x80 } else { 0 };
            self = self.write(2 * place, &[byte & 0xf, byte >> 4]);
        }
        self
    }

    fn rest(mut self, ms: u64) -> Self {
        self.now += 1000 * ms;
        self.vcd += &format!("#{}\n", self.now);
        self
    }
}

fn text(tenths: u32) -> String {
    format!("{}.{} {{celsius}}", tenths / 10, tenths % 10)
}

fn lines(out: &str) -> Vec<Value> {
    out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// A folder with `thermometer.toml`, learnt from a recording of 18.2 to 24.8.
fn learnt() -> Folder {
    let folder = Folder::new();
    let values = (182..250).step_by(3);
    folder.write(
        "first.vcd",
        values.clone().fold(Bus::new().send(START), |bus, it| bus.show(it).rest(30)).vcd,
    );
    let images = folder.run("check first.vcd --settle 20").ok();
    let images = images.lines().filter(|line| !line.starts_with('#'));
    let typed = images
        .zip(values)
        .map(|(line, it)| line.replacen('\t', &format!("\t{} ", text(it)), 1) + "\n");
    folder.write("readings.txt", typed.collect::<String>());
    let out = folder.run("learn readings.txt --out thermometer.toml").ok();
    assert!(out.contains("good enough to stop"), "{out}");
    folder
}

/// The lines of `check`, which `watch` must give too.
fn logged(folder: &Folder, bus: Bus, options: &str) -> Vec<Value> {
    folder.write("bus.vcd", bus.vcd);
    let options = format!("bus.vcd --panel thermometer.toml --jsonl {options}");
    let checked = lines(&folder.run(&format!("check {options}")).ok());
    let mut watched =
        lines(&folder.run(&format!("watch --sim --board icebreaker --replay {options}")).ok());
    assert_eq!(watched.len(), checked.len(), "{watched:#?}\n{checked:#?}");
    for (watched, checked) in watched.iter_mut().zip(&checked) {
        for (key, tolerance) in [("time_ns", 1_500_000), ("silent_ms", 5)] {
            let Some(expected) = checked[key].as_u64() else { continue };
            assert!(
                watched[key].as_u64().unwrap().abs_diff(expected) <= tolerance,
                "{watched}\n{checked}"
            );
            watched[key] = expected.into();
        }
    }
    assert_eq!(watched, checked);
    checked
}

/// The number, and whether the line is sure, settled and lit.
fn summary(line: &Value) -> Value {
    json!([line["fields"]["row1"]["number"], line["sure"], line["settled"], line["dark"].is_null()])
}

#[test]
fn a_drifting_thermometer_is_logged_and_what_is_not_known_is_marked() {
    let folder = learnt();
    let bus = Bus::new().send(START).show(215).rest(40).show(1215).rest(40).show(199).rest(40);
    let bus = bus.send(LCD_OFF).rest(40).send(LCD_ON).rest(40).write(2, &[0xb, 0x5]).rest(1);
    let log = logged(&folder, bus, "--settle 20");
    assert_eq!(
        Value::from_iter(log.iter().map(summary)),
        json!([
            [21.5, true, true, true],
            [null, false, true, true],
            [19.9, true, true, true],
            [19.9, true, true, false],
            [19.9, true, true, true],
            [29.9, true, false, true],
        ])
    );
    assert_eq!(log[0]["text"], "21.5 {celsius}");

    let listed = folder.run("check bus.vcd --panel thermometer.toml --settle 20").ok();
    let marks = ["not sure: no learnt reading had", "but is dark: the LCD is off", "not settled"];
    assert!(marks.iter().all(|mark| listed.contains(mark)), "{listed}");

    let hex = log[..2].iter().map(|line| format!("{}\n", line["ram"].as_str().unwrap()));
    let decoded = folder.pipe(&hex.collect::<String>(), "decode --panel thermometer.toml --jsonl");
    for (mut decoded, logged) in lines(&decoded.ok()).into_iter().zip(&log) {
        decoded["time_ns"] = logged["time_ns"].clone();
        assert_eq!(&decoded, logged);
    }
}

#[test]
fn a_product_that_is_dark_while_it_writes_or_that_blinks_is_followed_from_any_moment() {
    let folder = learnt();
    let rewriting = |bus: Bus, value| bus.send(LCD_OFF).show(value).send(LCD_ON).rest(8);
    let rewritten = [201, 202].iter().flat_map(|&value| [value; 6]).fold(Bus::new(), rewriting);
    let blink = |bus: Bus, _| bus.rest(12).send(LCD_OFF).rest(12).send(LCD_ON);
    let blinking =
        [201, 202].into_iter().fold(Bus::new(), |bus, it| (0..3).fold(bus.show(it), blink));
    for bus in [rewritten, blinking] {
        let log = logged(&folder, bus, "--settle 20");
        let expected = json!([[20.1, true, true, true], [20.2, true, true, true]]);
        assert_eq!(Value::from_iter(log.iter().map(summary)), expected);
    }
}

#[test]
fn heartbeats_tell_a_steady_value_from_a_dead_bus() {
    let steady = (0..12).fold(Bus::new().send(START), |bus, _| bus.show(215).rest(10));
    let log = logged(&learnt(), steady.rest(200), "--settle 20 --heartbeat 0.1");
    assert!(log.iter().all(|line| summary(line) == json!([21.5, true, true, true])));
    let silences = Vec::from_iter(log.iter().map(|line| line["silent_ms"].as_u64().unwrap() / 20));
    assert_eq!(silences, [0, 0, 4, 9]);
}

#[test]
fn watch_gives_the_advice_that_check_gives() {
    let folder = Folder::new();
    folder.write("large.vcd", Bus::new().write(30, &[1, 2, 3]).rest(30).vcd);
    let swapped = Bus::new().send(START).show(215).rest(30).vcd;
    folder.write("swapped.vcd", swapped.replace("w WR", "w DATA").replace("d DATA", "d WR"));
    for (file, advice) in [("large.vcd", "give --chip ht1622"), ("swapped.vcd", "swapped")] {
        assert!(folder.run(&format!("check {file}")).out.contains(advice));
        let watched = folder.run(&format!("watch --sim --board icebreaker --replay {file}"));
        assert!(watched.err.contains(advice), "{}", watched.err);
    }
}

#[test]
fn decode_takes_no_missing_address_for_a_blank_and_skips_a_damaged_line() {
    let input = "afad6ce5c760\n\n# a note\nafad6\nnoise\n0x af ad 6c e5 c7 60\t# 1 ms\n";
    let ran = Folder::new().pipe(input, "decode --panel pdc6x1");
    let texts = Vec::from_iter(ran.out.lines().map(|line| line.split('\t').next().unwrap()));
    assert_eq!(texts, ["123456", "????56 {battery=?}", "123456"]);
    assert!(ran.out.contains("# not sure: no write to addresses 5 6"), "{}", ran.out);
    ran.fails(2, "line 5: 'n' is not a hex digit");
}

#[test]
fn decode_keeps_a_lines_darkness_and_passes_a_warning_on() {
    let input = "afad6ce5c760\t# dark\n# warning: too fast\nafad6ce5c760\t# dark room\n\
                 afad6ce5c760\t# 1 ms, but is dark: the oscillator is off, not settled\n";
    let ran = Folder::new().pipe(input, "decode --panel pdc6x1");
    assert_eq!(ran.err, "line 2: warning: too fast\n");
    assert_eq!(
        ran.ok(),
        "123456\t# dark: the LCD is off\n123456\n123456\t# dark: the oscillator is off\t# not settled\n"
    );
    let decoded = lines(&Folder::new().pipe(input, "decode --panel pdc6x1 --jsonl").ok());
    assert_eq!(Vec::from_iter(decoded.iter().map(|it| it["dark"].is_null())), [false, true, false]);
}

#[test]
fn typed_lines_are_saved_with_the_present_image_and_a_slip_is_named_and_undone() {
    let folder = Folder::new();
    rustix::fs::mkfifoat(rustix::fs::CWD, folder.path("bus"), 0o600.into()).unwrap();
    let mut check = folder.spawn("check bus --settle 20 --jsonl --readings readings.txt");
    let mut pipe = std::fs::File::create(folder.path("bus")).unwrap();
    let mut keyboard = check.stdin.take().unwrap();
    let mut images = BufReader::new(check.stdout.take().unwrap()).lines();
    let mut remarks = BufReader::new(check.stderr.take().unwrap()).lines().skip(1);
    let mut reply_to = |typed: &str| {
        writeln!(keyboard, "{typed}").unwrap();
        remarks.next().unwrap().unwrap()
    };

    let mut bus = Bus::new().send(START);
    let mut expected = String::new();
    for value in [215, 216] {
        bus = bus.show(value).rest(30).show(value).rest(30).show(value);
        pipe.write_all(std::mem::take(&mut bus.vcd).as_bytes()).unwrap();
        let image = lines(&images.next().unwrap().unwrap()).remove(0);
        assert!(reply_to(&text(value)).starts_with("saved"));
        expected += &format!("{}\t{}\n", image["ram"].as_str().unwrap(), text(value));
    }
    assert!(reply_to(&text(215)).contains("contradicts"));
    assert!(reply_to("undo").contains("took the last line back"));
    assert!(reply_to("21.6 kg").starts_with("not saved"));
    drop(pipe);
    assert!(check.wait().unwrap().success());
    assert_eq!(folder.read("readings.txt"), expected);
}
