//! Good traffic with one fault at random. It must not pass cleanly, and the cause must name the fault.

use std::collections::BTreeMap;
use std::io::Cursor;

use fastrand::Rng;
use ht162x_check::capture::{Capture, Selection};
use ht162x_check::check::{CheckError, Code, Options, Outcome, Report, Review};
use ht162x_check::{Level, Time};
use ht162x_spec::{Chip, Family, Rule};

use crate::driver::{CS, DATA, Driver, NAMES, RD, WR};
use crate::wave::{BIAS, HT1621, HT1622, LCD_ON, SYS_EN, WRITE_5, Wave, names};

/// A waveform with a fault, the chip that it is checked for, and what the cause must say.
struct Case {
    wave: Wave,
    chip: Chip,
    codes: Vec<Code>,
    words: Vec<String>,
}

fn case(wave: Wave, chip: Chip, codes: &[Code], words: &[&str]) -> Case {
    Case { wave, chip, codes: codes.into(), words: words.iter().map(|&it| it.into()).collect() }
}

fn change(mut wave: Wave, change: impl Fn(&mut [Level; 4])) -> Wave {
    for sample in &mut wave.0 {
        let mut levels = [sample.cs, sample.wr, sample.data, sample.rd];
        change(&mut levels);
        [sample.cs, sample.wr, sample.data, sample.rd] = levels;
    }
    wave
}

/// The indices of the samples in which a pin changes within a transaction, or at its ends.
fn edges(wave: &Wave, pin: usize) -> Vec<usize> {
    let level = |at: usize| [wave.0[at].cs, wave.0[at].wr][pin];
    (1..wave.0.len() - 1).filter(|&at| level(at) != level(at - 1)).collect()
}

/// After each of these edges, the pin goes back for a moment.
fn ring(mut wave: Wave, pin: usize, edges: &[usize], width: u64) -> Wave {
    for &at in edges.iter().rev() {
        let mut back = wave.0[at];
        let mut again = wave.0[at];
        *[&mut back.cs, &mut back.wr][pin] = [wave.0[at - 1].cs, wave.0[at - 1].wr][pin];
        back.time = back.time + Time::from_ns(width);
        again.time = again.time + Time::from_ns(2 * width);
        wave.0.splice(at + 1..at + 1, [back, again]);
    }
    wave
}

type Fault = fn(Driver, &mut Rng) -> Case;

const FAULTS: [(&str, Fault); 11] = [
    ("a broken rule", |driver, random| {
        let rules = Rule::ALL.iter().filter(|&&rule| driver.can_break(rule));
        let rule = *random.choice(Vec::from_iter(rules)).unwrap();
        let chip = driver.chip;
        case(driver.breaking(rule, random).wave(), chip, &[Code::Timing(rule)], &[])
    }),
    ("a stuck pin", |driver, random| {
        let pin = random.usize(..3);
        let level = random.bool().into();
        let wave = change(driver.wave(), |levels| levels[pin] = level);
        case(wave, driver.chip, &[Code::StuckPin], &[&format!("{} is stuck", NAMES[pin])])
    }),
    ("swapped pins", |driver, random| {
        let (a, b) = random.choice([(CS, WR), (CS, DATA), (WR, DATA), (WR, RD)]).unwrap();
        let wave = change(driver.wave(), |levels| levels.swap(a, b));
        let words = format!("{} and {} look swapped", NAMES[a], NAMES[b]);
        case(wave, driver.chip, &[Code::SwappedPins], &[&words])
    }),
    ("an inverted pin", |mut driver, random| {
        // If DATA changes well before WR falls, an inverted WR is a legal bus with the same bits.
        driver.data_delay = driver.data_delay.max(0);
        let pin = random.usize(..3);
        let wave = change(driver.wave(), |levels| levels[pin] = (levels[pin] == Level::Low).into());
        case(wave, driver.chip, &[Code::InvertedPin], &[&format!("{} looks inverted", NAMES[pin])])
    }),
    ("an x", |driver, random| {
        let mut wave = driver.wave();
        let pin = random.usize(..4);
        let from = random.choice(edges(&wave, WR)).unwrap();
        let until = (from + random.usize(1..40)).min(wave.0.len() - 1);
        let unknown = change(Wave(wave.0[from..until].to_vec()), |it| it[pin] = Level::Unknown);
        wave.0.splice(from..until, unknown.0);
        let code = if pin == DATA { Code::Contention } else { Code::UnknownLevel };
        case(wave, driver.chip, &[code], &[&format!("{} is x", NAMES[pin])])
    }),
    ("ringing on one edge", |driver, random| {
        let wave = driver.wave();
        let edge = random.choice(edges(&wave, WR)).unwrap();
        let wave = ring(wave, WR, &[edge], random.u64(10..60));
        case(wave, driver.chip, &[Code::Glitch, Code::Ringing], &["WR"])
    }),
    ("ringing on all edges", |driver, random| {
        let wave = driver.wave();
        let pin = [WR, WR, CS][random.usize(..3)];
        let edges = edges(&wave, pin);
        let wave = ring(wave, pin, &edges, random.u64(10..60));
        case(wave, driver.chip, &[Code::Glitch, Code::Ringing], &[NAMES[pin]])
    }),
    ("a missing or doubled bit", |mut driver, random| {
        let chosen = random.usize(..driver.transactions.len());
        let slips = std::iter::repeat_with(|| {
            let mut bits = driver.transactions[chosen].clone();
            let at = random.usize(..bits.len());
            bits.splice(at..=at, vec![bits[at]; 2 * random.usize(..2)]);
            bits
        });
        // A slip in the ID can leave another legal transaction, which nothing could object to.
        let is_legal = |bits: &Vec<u8>| match bits[..3] {
            [1, 0, 0] => bits.len() % 9 == 3 || bits.len().is_multiple_of(8),
            [1, 0, 1] => bits.len() % 4 == 1,
            _ => false,
        };
        driver.transactions[chosen] = slips.into_iter().find(|bits| !is_legal(bits)).unwrap();
        case(driver.wave(), driver.chip, &[Code::BitCount, Code::EightBitCommands], &["bit"])
    }),
    ("a shifted constant", |_, random| {
        let shifted = [vec![0x29], vec![0x01], vec![0x03], vec![0x29, 0x18, 0x01, 0x03]];
        let shifted = random.choice(shifted).unwrap();
        let driver = Driver::new(HT1621, random, |code| code << u8::from(shifted.contains(&code)));
        case(driver.wave(), HT1621, &[Code::ShiftedCommand], &["shifted left"])
    }),
    ("the wrong family", |driver, _| {
        let (chip, option) = match driver.chip.family() {
            Family::Ht1621 => (HT1622, "--chip ht1621"),
            Family::Ht1622 => (HT1621, "--chip ht1622"),
        };
        case(driver.wave(), chip, &[Code::PastRam, Code::NoBias, Code::UnknownCommand], &[option])
    }),
    ("a second chip", |driver, _| case(driver.wave(), driver.chip, &[Code::SecondChip], &["CS_A"])),
];

/// A second chip select, on which the same traffic is repeated afterwards.
fn two_chips(wave: &Wave) -> Capture<'static> {
    let wires = ["CS_A", "CS_B", "WR", "DATA"].map(|pin| format!("$var wire 1 {pin} {pin} $end"));
    let mut vcd = format!("$timescale 1 ns $end {} $enddefinitions $end\n", wires.join(" "));
    for (offset, [active, idle]) in [(Time::ZERO, ["CS_A", "CS_B"]), (wave.now(), ["CS_B", "CS_A"])]
    {
        for sample in &wave.0 {
            let [cs, wr, data] =
                [sample.cs, sample.wr, sample.data].map(|it| u8::from(it == Level::High));
            let time = (sample.time + offset + offset).ns();
            vcd += &format!("#{time} {cs}{active} 1{idle} {wr}WR {data}DATA\n");
        }
    }
    Capture::from_reader(Cursor::new(vcd), &Selection::default()).unwrap()
}

fn review(capture: Capture, chip: Chip) -> Result<Report, CheckError> {
    Review::new(&Options::new(chip), &capture).run(capture)
}

/// The first fault of the cause, with its code.
fn diagnosis(name: &str, case: &Case, seed: u64) -> Option<(Code, String)> {
    let capture = if name == "a second chip" { two_chips(&case.wave) } else { case.wave.capture() };
    match review(capture, case.chip) {
        Ok(report) => {
            assert!(!report.is_clean(), "{name} passes with seed {seed}");
            let cause = report.cause()?;
            Some((cause.codes[0], cause.faults[0].clone()))
        }
        Err(CheckError::Miswired(finding)) => Some((finding.code, finding.message)),
        Err(_) => None,
    }
}

#[test]
fn no_fault_passes_cleanly_and_the_cause_names_it() {
    let rounds = if std::env::var_os("HT162X_FULL").is_some() { 200 } else { 12 };
    let mut right: BTreeMap<&str, u64> = BTreeMap::new();
    for seed in 0..rounds {
        for (name, fault) in FAULTS {
            let mut random = Rng::with_seed(seed);
            let driver = Driver::new([HT1621, HT1622][random.usize(..2)], &mut random, |code| code);
            let case = fault(driver, &mut random);
            let found = diagnosis(name, &case, seed);
            let is_right = found.as_ref().is_some_and(|(code, text)| {
                case.codes.contains(code) && case.words.iter().all(|words| text.contains(words))
            });
            if !is_right {
                println!("{name}, seed {seed}: wanted {:?}, got {found:?}", case.codes);
            }
            *right.entry(name).or_default() += u64::from(is_right);
        }
    }
    let share = right.values().sum::<u64>() as f64 / (rounds * FAULTS.len() as u64) as f64;
    println!("right causes of {rounds} each: {right:#?}\nin all {share:.3}");
    assert!(share >= 0.95, "{share}");
}

#[test]
fn the_same_traffic_with_no_fault_passes_cleanly() {
    for seed in 0..30 {
        let mut random = Rng::with_seed(seed);
        let driver = Driver::new([HT1621, HT1622][random.usize(..2)], &mut random, |code| code);
        let report = driver.wave().review(driver.chip);
        assert!(report.is_clean() && report.cause().is_none(), "seed {seed}: {:?}", report.cause());
    }
}

#[test]
fn a_time_within_one_sample_of_its_limit_is_unsure_and_the_last_line_says_what_to_do() {
    let wave = Wave::of(&[SYS_EN]).select().wait(10_000).wr(0).wait(3300).wr(1);
    let report = wave.clock("01 000000 0000").deselect().decode(HT1621, Some(Time::from_ns(250))).1;
    assert_eq!((report.outcome(), report.passed()), (Outcome::Unsure, true));
    let verdict = report.verdict();
    assert!(verdict.starts_with("UNSURE") && verdict.contains("higher sample rate"), "{verdict}");
}

#[test]
fn an_x_on_cs_in_the_middle_does_not_hide_a_missing_sys_en() {
    let gap = Wave::of(&[BIAS, LCD_ON])
        .select()
        .clock("101 00")
        .wait(100)
        .set(|it| it.cs = Level::Unknown);
    let report = gap.wait(100).cs(0).clock("0000 1111").deselect().send(WRITE_5).review(HT1621);
    assert_eq!(names(&report.unsure), ["unknown_level"]);
    assert_eq!(names(&report.warnings), ["no_sys_en"]);
}

#[test]
fn a_pin_that_dies_after_good_traffic_is_named() {
    for (pin, level) in [(CS, false), (WR, false), (WR, true), (DATA, false), (DATA, true)] {
        let good = Wave::of(&[BIAS, SYS_EN, LCD_ON, WRITE_5, WRITE_5, WRITE_5]);
        let dies_at = good.0.len();
        let mut wave = (0..50).fold(good, |wave, _| wave.send(WRITE_5));
        let rest = change(Wave(wave.0.split_off(dies_at)), |levels| levels[pin] = level.into());
        wave.0.extend(rest.0);
        let report = wave.review(HT1621);
        assert_eq!(names(&report.unsure), ["stuck_pin"], "{} {level}", NAMES[pin]);
        assert!(report.unsure[0].observed.starts_with(&format!("{} is stuck", NAMES[pin])));
    }
}

#[test]
fn a_product_that_sleeps_and_wakes_in_a_late_recording_has_no_fault() {
    let (lcd_off, sys_dis) = ("100 0000-0010-0", "100 0000-0000-0");
    let report = Wave::of(&[WRITE_5, lcd_off, sys_dis, SYS_EN, LCD_ON, WRITE_5]).review(HT1621);
    assert!(report.is_clean() && report.glass.is_ok(), "{:?}", report.warnings);
}

#[test]
fn commands_that_are_padded_to_two_bytes_among_exact_writes_have_no_fault() {
    let start = [BIAS, SYS_EN, LCD_ON].map(|command| format!("{command} 0000"));
    let start = Wave::of(&start.each_ref().map(String::as_str));
    let report = (0..10).fold(start, |wave, _| wave.send(WRITE_5)).review(HT1621);
    assert!(report.is_clean(), "{:?}", report.warnings);
}
