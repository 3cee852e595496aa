//! The Arduino sketches, built for an Uno and run on an emulated one.

use std::fs;
use std::process::Command;

use fastrand::Rng;
use ht162x_check::capture::{Level, Sample};
use ht162x_panel::panel::Panel;
use ht162x_spec::{Family, Ram};
use serde_json::Value;

use crate::rig::{Folder, Ran, pseudo_terminal};
use crate::tools::run;
use crate::traffic::{self, Timing, Wave};

const UNO: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/c/uno.mjs");
const MS: u64 = 1_000_000;
const TOO_FAST: &str = "# warning: the bus is too fast";

fn build(name: &str, export_options: &str) -> Folder {
    let examples = concat!(env!("CARGO_MANIFEST_DIR"), "/../examples/arduino");
    let source = fs::read_to_string(format!("{examples}/{name}/{name}.ino")).unwrap();
    build_source(name, &source, export_options)
}

/// Builds a sketch into sketch.bin. Debian's core needs the second -hardware and the flag.
fn build_source(name: &str, source: &str, export_options: &str) -> Folder {
    let folder = Folder::new();
    let here = folder.path("");
    fs::create_dir_all(folder.path("out")).and(fs::create_dir(folder.path(name))).unwrap();
    let sketch = format!("{name}/{name}.ino");
    folder.write(&sketch, source);
    folder.run(&format!("export c {export_options} --out {name}/lcd.h")).ok();
    let log = run(
        &here,
        &format!(
            "arduino-builder -compile -hardware /usr/share/arduino/hardware -hardware \
             /usr/share/arduino-builder -tools /usr/bin -fqbn arduino:avr:uno -warnings all -prefs \
             compiler.cpp.extra_flags=-DDECIMAL_DIG=__DECIMAL_DIG__ -build-path '{}' {sketch}",
            folder.path("out").display()
        ),
    );
    let is_ours = |line: &str| line.contains(".ino:") || line.contains("lcd.h:");
    assert!(!log.lines().any(|line| is_ours(line) && line.contains("warning")), "{log}");
    run(&here, &format!("avr-objcopy -I ihex -O binary out/{name}.ino.hex sketch.bin"));
    folder
}

/// The values of one key in the lines of `check --jsonl`, which must find the bus clean.
fn followed(folder: &Folder, options: &str, pointer: &str) -> Vec<Value> {
    let lines = folder.run(&format!("check --strict --jsonl {options}")).ok();
    let lines = lines.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
    lines.filter_map(|line| line.pointer(pointer).cloned()).collect()
}

#[test]
#[ignore = "needs arduino-builder, and node with the packages of package.json"]
fn the_counter_counts_and_its_pins_pass() {
    let folder = build("counter", "--panel pdc6x1");
    run(&folder.path(""), &format!("node '{UNO}' sketch.bin run 1150"));
    let numbers = followed(&folder, "uno.vcd --panel pdc6x1 --settle 20", "/fields/row1/number");
    let tenths: Vec<f64> = (0..=11).map(|tenths| f64::from(tenths) / 10.0).collect();
    assert_eq!(numbers, tenths);
}

fn tapped(folder: &Folder, samples: &[Sample]) -> String {
    tapped_on_pins(folder, samples, "4,5,6")
}

/// What a tap prints for this bus. The sketch has 5 ms to start, and 50 ms to finish.
fn tapped_on_pins(folder: &Folder, samples: &[Sample], pins: &str) -> String {
    let line = |ns: u64, sample: &Sample| {
        let [cs, wr, data] =
            [sample.cs, sample.wr, sample.data].map(|it| u8::from(it != Level::Low));
        format!("{ns} {cs} {wr} {data}\n")
    };
    let last = &samples[samples.len() - 1];
    let mut lines = line(0, &samples[0]);
    lines.extend(samples.iter().map(|sample| line(5 * MS + sample.time.ns(), sample)));
    folder.write("pins.txt", lines + &line(55 * MS + last.time.ns(), last));
    run(&folder.path(""), &format!("env PINS={pins} node '{UNO}' sketch.bin drive pins.txt"))
}

/// Adds a random frame in pieces, and a rest that lets it settle. Returns its HEX.
fn send_frame(wave: &mut Wave, timing: Timing, rng: &mut Rng) -> String {
    let ram = Ram::from_fn(Family::Ht1621, |_| rng.u8(..16));
    for bits in traffic::frame(ram, rng.choice([1, 2, 32]).unwrap()) {
        wave.send(&bits, timing);
    }
    wave.after(28 * MS + rng.u64(..1000), |_| ());
    ram.to_string()
}

#[test]
#[ignore = "needs arduino-builder, node with the packages of package.json, and HT162X_CAPTURES"]
fn the_tap_follows_real_products() {
    let folder = build("tap", "--chip ht1621");
    for (path, _, ram) in traffic::outside_captures() {
        if ["jjrc_running.csv", "ch32v003_pdc6x1.vcd"].iter().any(|name| path.ends_with(name)) {
            let printed = tapped(&folder, &traffic::samples_of(&path));
            assert_eq!(printed.lines().last(), Some(&*ram), "{path:?}: {printed}");
            // `decode` takes the tap's lines as they are.
            folder.pipe(&printed, "decode --panel pdc6x1").ok();
        }
    }
}

#[test]
#[ignore = "needs arduino-builder, and node with the packages of package.json"]
fn the_tap_follows_every_bus_within_its_stated_limits() {
    let mut rng = Rng::with_seed(1621);
    let folder = build("tap", "--chip ht1621");
    let mut wave = Wave::new();
    let mut images = String::new();
    for round in 0..100 {
        let slower = if round % 2 == 0 { 0 } else { 20_000 };
        let low = 3000 + rng.u64(..=slower);
        let high = 3000 + rng.u64(..=slower);
        // The long gaps are about as long as the interrupt stays, so some end just as it returns.
        let (select, gap) = match round % 3 {
            0 => (1000, 8000),
            1 => (4500, 4000),
            _ => (4500, rng.u64(80_000..150_000)),
        };
        let timing = Timing { low, high, data_delay: rng.i64(-2500..=2000), select, gap };
        images += &(send_frame(&mut wave, timing, &mut rng) + "\n");
    }
    assert_eq!(tapped(&folder, &wave.samples), images);
}

#[test]
#[ignore = "needs arduino-builder, and node with the packages of package.json"]
fn the_tap_reports_a_faster_bus_and_prints_no_wrong_nibble() {
    let mut rng = Rng::with_seed(1621);
    let folder = build("tap", "--chip ht1621");
    for round in 0..10 {
        let mut wave = Wave::new();
        let mut images = Vec::new();
        for _ in 0..15 {
            let low = rng.u64(100..=300 * (round + 1));
            let high = rng.u64(100..=300 * (round + 1));
            let data_delay = rng.i64(1 - high as i64..low as i64);
            let timing = Timing {
                low,
                high,
                data_delay,
                select: rng.u64(100..5000),
                gap: rng.u64(100..9000),
            };
            images.push(send_frame(&mut wave, timing, &mut rng));
        }
        let printed = tapped(&folder, &wave.samples);
        assert!(printed.contains(TOO_FAST), "{printed}");
        let mut left = images.iter();
        for line in printed.lines().filter(|line| !line.starts_with(TOO_FAST)) {
            let fits =
                |image: &String| line.chars().zip(image.chars()).all(|(a, b)| a == b || a == '-');
            assert!(line.len() == 32 && left.any(fits), "{line} is none of {images:#?}");
        }
    }
}

#[test]
#[ignore = "needs arduino-builder, and node with the packages of package.json"]
fn the_two_sketches_in_the_docs_work() {
    let page = include_str!("../../../docs/microcontrollers.md");
    let blocks = page.split("```c\n").skip(1).map(|block| block.split("```").next().unwrap());
    let [driver, tap] = Vec::from_iter(blocks)[..] else { panic!("the page has other examples") };

    let folder = build_source("driver", driver, "--panel pdc6x1");
    run(&folder.path(""), &format!("node '{UNO}' sketch.bin run 50"));
    let shown = followed(&folder, "uno.vcd --panel pdc6x1 --settle 20", "/text");
    assert_eq!(shown, ["-12.5"]);

    let panel = Panel::load("pdc6x1").unwrap();
    let slow = Timing { low: 25_000, high: 25_000, data_delay: 0, select: 25_000, gap: 25_000 };
    let mut wave = Wave::new();
    for text in ["12.5", "Err", "-7", "999.999"] {
        traffic::frame(panel.render(text).unwrap(), 2).iter().for_each(|it| wave.send(it, slow));
        wave.after(30 * MS, |_| ());
    }
    let folder = build_source("tap", tap, "--panel pdc6x1");
    assert_eq!(tapped_on_pins(&folder, &wave.samples, "3,2,4"), "125e-1\r\n-7e-0\r\n999999e-3\r\n");
}

#[test]
#[ignore = "needs arduino-builder, and node with the packages of package.json"]
fn the_tap_keeps_time_on_a_busy_bus_and_reports_one_that_never_rests() {
    let mut rng = Rng::with_seed(1621);
    let folder = build("tap", "--chip ht1621");
    let mut repeated = |wave: &mut Wave, timing: Timing, lasting: u64| {
        let ram = Ram::from_fn(Family::Ht1621, |_| rng.u8(..16));
        let end = wave.end() + lasting;
        while wave.end() < end {
            wave.send(&traffic::frame(ram, 32)[0], timing);
        }
        format!("{ram}\n")
    };

    // A frame takes 11 ms. Every other image lasts for only one frame, and so must not be printed.
    let slow = Timing { low: 40_000, high: 40_000, data_delay: 0, select: 5000, gap: 5 * MS };
    let mut wave = Wave::new();
    let mut images = String::new();
    for _ in 0..4 {
        repeated(&mut wave, slow, 1);
        images += &repeated(&mut wave, slow, 60 * MS);
    }
    assert_eq!(tapped(&folder, &wave.samples), images);

    // The bus stops resting while the first image is being printed.
    let mut wave = Wave::new();
    let first = repeated(&mut wave, slow, 1);
    wave.after(21_500_000, |_| ());
    let last = repeated(&mut wave, Timing { gap: 20_000, ..slow }, 1100 * MS);
    let printed = tapped(&folder, &wave.samples);
    let (start, rest) = first.split_at(printed.find('\n').unwrap());
    let warning = "# warning: the bus never rests with CS high, so the tap has no time to print";
    assert!(printed.starts_with(&format!("{start}\n{warning}\n# {rest}")), "{printed}");
    assert!(!rest.trim().is_empty() && printed.ends_with(&last), "{printed}");
}

#[test]
#[ignore = "needs arduino-builder, and node with the packages of package.json"]
fn the_tap_reports_pulses_of_data_that_are_too_short_to_see() {
    let folder = build("tap", "--chip ht1621");
    let mut wave = Wave::new();
    wave.after(1000, |pins| pins.data = Level::Low);
    wave.after(10_000, |pins| pins.cs = Level::Low);
    for bit in traffic::write(0, [5]).chars() {
        wave.after(8000, |pins| pins.wr = Level::Low);
        wave.after(8000, |pins| pins.data = Level::from(bit == '1'));
        wave.after(10, |pins| pins.wr = Level::High);
        wave.after(10, |pins| pins.data = Level::Low);
    }
    wave.after(8000, |pins| pins.cs = Level::High);
    assert!(tapped(&folder, &wave.samples).starts_with(TOO_FAST));
}

/// Starts the sketch behind a pseudo-terminal, and runs `map` on that with these replies.
fn map_through(folder: &Folder, options: &str, replies: &str) -> Ran {
    let (terminal, port) = pseudo_terminal();
    let mut uno = Command::new("node");
    uno.args([UNO, "sketch.bin", "serve"]).current_dir(folder.path(""));
    let mut uno = uno.stdin(terminal.try_clone().unwrap()).stdout(terminal).spawn().unwrap();
    let ran = folder.pipe(replies, &format!("map {options} --arduino {port}"));
    uno.kill().and_then(|()| uno.wait()).unwrap();
    ran
}

#[test]
#[ignore = "needs arduino-builder, and node with the packages of package.json"]
fn map_lights_the_same_bits_through_the_bridge_as_through_the_virtual_board() {
    let folder = build("bridge", "--chip ht1621");
    let replies = "\n1a\n1b\n1c\n1d\n1e\n1f\n1g\nicon kg\nnone\nstop\n";
    let options = "--bias 1/2 --coms 3";
    map_through(&folder, &format!("uno.toml {options}"), replies).ok();
    folder.pipe(replies, &format!("map sim.toml {options} --sim --vcd sim.vcd")).ok();
    assert_eq!(folder.read("uno.toml"), folder.read("sim.toml"));

    let lit = |vcd| {
        let mut images = followed(&folder, vcd, "/ram");
        images.retain(|ram| ram != &"0".repeat(32));
        images.dedup();
        images
    };
    let simulated = lit("sim.vcd --settle 0.05");
    assert!(simulated.len() > 8);
    assert_eq!(lit("uno.vcd --settle 0.05"), simulated);
    assert!(folder.run("check uno.vcd --quiet").ok().contains("bias-1/2-3com"));

    map_through(&folder, "big.toml --chip ht1622", "").fails(2, "the sketch has 32 addresses");
}

#[test]
#[ignore = "needs arduino-builder, and node with the packages of package.json"]
fn map_says_so_if_the_arduino_runs_another_sketch() {
    let folder = build("counter", "--panel pdc6x1");
    map_through(&folder, "uno.toml", "").fails(2, "no bridge sketch answers");
    assert!(!folder.path("uno.toml").exists());
}
