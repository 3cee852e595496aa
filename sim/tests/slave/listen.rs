//! A product's bus, through the real top level of a board that listens, to the host's watch.

use std::time::Duration;

use ht162x_firmware::{Board, Design, Role};
use ht162x_host::watch::{Image, Traffic, Watch};
use ht162x_host::{Error, Lcd, Transport};
use ht162x_sim::{Bench, Conditions, Level, Sample, Time, check::Checker};
use ht162x_spec::{Chip, Family, Part, Ram, Supply};
use proptest::prelude::Rng;

use crate::short_or_full;
use crate::traffic::{Pen, rng, write};

const CHIP: Chip = Chip::new(Part::Ht1622, Supply::V3);

fn ms(ms: u64) -> Duration {
    Duration::from_millis(ms)
}

/// `board` is a board's name, with `+pll` after it if the design is to use the PLL.
pub fn bench(board: &str, latency: Duration) -> Bench {
    let mut design = Design::new(Board::named(board.trim_end_matches("+pll")).unwrap(), 1).unwrap();
    if board.ends_with("+pll") {
        design = design.with_pll().unwrap();
    }
    let mut conditions = Conditions::default();
    conditions.latency = latency;
    Bench::with(&design.with_role(Role::Listen).unwrap(), CHIP, conditions)
}

pub fn watch(bench: Bench, samples: Vec<Sample>, settle: Duration) -> (Vec<Image>, Traffic) {
    let mut lcd = Lcd::connect(bench, CHIP).unwrap();
    let (mut watch, mut images) = (Watch::new(&mut lcd, settle).unwrap(), Vec::new());
    let end = Duration::from(samples.last().unwrap().time) + ms(100);
    lcd.transport_mut().play(samples.into_iter());
    while watch.elapsed(&lcd) < end {
        images.extend(watch.step(&mut lcd).unwrap());
    }
    let traffic = watch.traffic();
    images.extend(watch.finish());
    (images, traffic)
}

/// Each image that the chip holds, from when and until when, by the naive rule: a nibble changes
/// at its fourth clock.
struct Truth(Vec<(Duration, Ram)>);

impl Truth {
    fn note(&mut self, pen: &Pen, address: u8, nibble: u8) {
        let mut ram = self.0.last().map_or(Ram::unknown(Family::Ht1622), |last| last.1);
        if ram.get(address) != Some(nibble) {
            ram.set(address, nibble);
            self.0.push((pen.now().into(), ram));
        }
    }

    fn spans(&self) -> impl Iterator<Item = (Duration, Duration, Ram)> {
        let ends = self.0.iter().skip(1).map(|next| next.0).chain([Duration::MAX]);
        self.0.iter().zip(ends).map(|(&(since, ram), until)| (since, until - since, ram))
    }
}

/// Rewrites all of its RAM without a pause: in one endless transaction, or in one for each pass.
/// For a while it changes nibbles in every pass, and then for a while none.
fn restless_product(seed: u64, phase_ns: u64, endless: bool) -> (Vec<Sample>, Truth) {
    let (mut pen, mut rng, mut truth) =
        (Pen::new(seed, Time::from_ns(phase_ns)), rng(seed), Truth(vec![]));
    let mut frame = [0; 64];
    pen.select(true);
    pen.bits(&write(0, []));
    for spell in 0..8 {
        let length = [rng.next_u64() % 40, 100 + rng.next_u64() % 5][spell % 2];
        let end = pen.now() + ms(length).into();
        let mut passes = 0;
        while pen.now() < end || passes == 0 {
            if spell % 2 == 0 {
                frame.iter_mut().for_each(|nibble| *nibble = rng.next_u32() as u8 % 16);
            }
            for (address, nibble) in (0..).zip(frame) {
                pen.bits(&write(0, [nibble])[9..]);
                truth.note(&pen, address, nibble);
            }
            if !endless {
                pen.select(false);
                pen.select(true);
                pen.bits(&write(0, []));
            }
            passes += 1;
        }
    }
    (pen.samples, truth)
}

#[test]
fn it_reports_every_image_that_lasts_100_ms_and_none_that_the_chip_did_not_hold() {
    let cases =
        [("cu", 400, 0), ("icebreaker", 1000, 20), ("icestick", 3000, 90), ("cu", 2000, 99)];
    for (seed, (board, phase_ns, settle)) in (0..).zip(cases.repeat(2)).skip(short_or_full(6, 0)) {
        let (samples, truth) = restless_product(seed, phase_ns, seed % 2 == seed / 4);
        let (images, _) = watch(bench(board, ms(16)), samples, ms(settle));
        let is = |image: &Image, (since, _, ram): (Duration, Duration, Ram)| {
            image.ram == ram && image.since.abs_diff(since) < ms(1)
        };
        for image in &images {
            let held = truth.spans().find(|&span| is(image, span));
            assert!(
                held.is_some_and(|span| span.1 >= ms(settle.max(1) - 1)),
                "seed {seed}: {image:?}"
            );
        }
        let long: Vec<_> = truth.spans().filter(|span| span.1 >= ms(100)).collect();
        assert_eq!(long.len(), 4);
        assert!(
            long.into_iter().all(|span| images.iter().any(|image| is(image, span))),
            "seed {seed}"
        );
    }
}

#[test]
fn a_picture_is_dropped_if_the_image_changes_while_it_is_taken() {
    // Each transaction is whole, and the first address and the last are never more than one apart.
    let (mut pen, mut held) = (Pen::new(1, Time::from_ns(60)), Vec::new());
    for count in 0..3000_u16 {
        for address in [0, 63] {
            pen.transaction(&write(address, [count as u8 % 16]));
            pen.rest(Time::from_ns(u64::from(count % 7) * 3000));
            held.push((count as u8 % 16, (count + u16::from(address / 63) + 15) as u8 % 16));
        }
    }
    let (images, traffic) = watch(bench("cu", ms(0)), pen.samples, ms(0));
    let ends = |image: &Image| image.ram.get(0).zip(image.ram.get(63));
    assert!(images.len() > 2 && images.iter().filter_map(ends).all(|ends| held.contains(&ends)));
    let shortest = Some(Duration::from_nanos(60));
    assert_eq!((traffic.transactions, traffic.wr_low, traffic.wr_high), (6000, shortest, shortest));
}

#[test]
fn it_ends_with_the_checkers_ram_and_count_on_random_traffic() {
    for seed in 0..6 {
        let mut pen = Pen::new(seed, Time::from_ns(60));
        pen.transaction(&write(0, 0..16));
        (0..[300, 1][seed as usize % 2]).for_each(|_| pen.anything());
        // The board has no wire on RD.
        pen.samples.iter_mut().for_each(|sample| sample.rd = Level::High);
        // The recording begins anywhere.
        let samples = pen.samples.split_off([0, 1, 9, 18, 27, 36][seed as usize]);
        let mut checker = Checker::new(CHIP, None);
        samples.iter().for_each(|&sample| _ = checker.push(sample));
        let report = checker.finish().unwrap();
        let (images, traffic) = watch(bench("cu", ms(16)), samples, ms(500));
        assert_eq!(
            (
                images.last().map_or(Ram::unknown(Family::Ht1622), |image| image.ram),
                traffic.transactions
            ),
            (report.ram, report.transactions)
        );
    }
}

#[test]
fn switching_the_glass_off_is_a_new_image_and_a_missing_wire_is_named() {
    let mut pen = Pen::new(1, Time::from_ns(2000));
    for bits in [&*write(3, [7]), "100000000100", "100000000110000000000", "100000000010"] {
        pen.transaction(bits);
        pen.rest(ms(30).into());
    }
    let run = |change: fn(&mut Sample)| {
        let mut samples = pen.samples.clone();
        samples.iter_mut().for_each(change);
        watch(bench("icebreaker", ms(0)), samples, ms(10))
    };
    let (images, traffic) = run(|_| ());
    let switches: Vec<_> = images.iter().map(|image| (image.stopped, image.blanked)).collect();
    assert_eq!(switches, [(false, false), (false, true), (true, false), (false, false)]);
    assert_eq!(traffic.trouble(), None);
    let trouble = |change| run(change).1.trouble().unwrap();
    assert!(trouble(|pins| pins.wr = Level::High).contains("no clock"));
    assert!(trouble(|pins| pins.cs = Level::High).contains("no CS"));
    assert!(trouble(|pins| (pins.cs, pins.wr) = (Level::High, Level::High)).contains("neither"));
}

#[test]
fn it_carries_on_with_a_board_that_was_unplugged() {
    let mut lcd = Lcd::connect(bench("icebreaker", ms(16)), CHIP).unwrap();
    let mut watch = Watch::new(&mut lcd, ms(20)).unwrap();
    for nibble in 1..=2 {
        let mut pen = Pen::new(1, Time::from_ns(2000));
        (0..3).for_each(|_| pen.transaction(&write(0, [nibble])));
        lcd.transport_mut().play(pen.samples.into_iter());
        let images: Vec<Image> = (0..5).flat_map(|_| watch.step(&mut lcd).unwrap()).collect();
        assert_eq!(images.iter().map(|image| image.ram.get(0)).collect::<Vec<_>>(), [Some(nibble)]);
        assert_eq!(watch.traffic().transactions, 3 * u64::from(nibble));

        let mut fresh = bench("icebreaker", ms(16));
        fresh.run_for(lcd.transport().time().into());
        *lcd.transport_mut() = fresh;
        lcd.resume().unwrap();
        assert_eq!(watch.step(&mut lcd).unwrap(), []);
    }
}

#[test]
fn each_board_says_which_bitstream_the_other_job_needs() {
    let mut lcd = Lcd::connect(bench("cu", ms(0)), CHIP).unwrap();
    assert!(matches!(lcd.show(&[]), Err(Error::NoDrive)));
    let driving = Bench::new(&Design::new(Board::default(), 1).unwrap(), CHIP);
    let error = Watch::new(&mut Lcd::connect(driving, CHIP).unwrap(), ms(0)).err().unwrap();
    assert!(error.to_string().contains("build --listen"), "{error}");
}

/// A new nibble at address 0 every 150 ms, while another address never rests for over 3 ms.
fn blinking(address: u8) -> Vec<Sample> {
    let mut pen = Pen::new(1, Time::from_ns(2000));
    for tick in 0..200_u8 {
        pen.transaction(&write(0, [tick / 50]));
        pen.transaction(&write(address, [tick % 13]));
        pen.rest(ms(3).into());
    }
    pen.samples
}

fn first_nibbles(chip: Chip, samples: Vec<Sample>, alike: bool) -> Vec<u8> {
    let mut lcd = Lcd::connect(bench("icebreaker", ms(16)), chip).unwrap();
    let mut watch = Watch::new(&mut lcd, ms(50)).unwrap();
    if alike {
        watch = watch.with_likeness(|earlier, later| earlier.get(0) == later.get(0));
    }
    lcd.transport_mut().play(samples.into_iter());
    let mut nibbles = Vec::new();
    while lcd.transport().is_playing() {
        nibbles.extend(watch.step(&mut lcd).unwrap().iter().filter_map(|image| image.ram.get(0)));
    }
    nibbles.dedup();
    nibbles
}

#[test]
fn a_bit_that_the_chip_or_the_panel_lacks_hides_no_steady_image() {
    assert_eq!(first_nibbles(Chip::default(), blinking(40), false), [0, 1, 2, 3]);
    assert_eq!(first_nibbles(CHIP, blinking(40), true), [0, 1, 2, 3]);
    assert_eq!(first_nibbles(CHIP, blinking(40), false), [0_u8; 0]);
}

#[test]
fn a_host_that_is_late_takes_no_brief_image_for_a_lasting_one() {
    // Each image lasts 7 ms, and pictures are up to 40 ms apart.
    let mut pen = Pen::new(1, Time::from_ns(2000));
    for count in 0..150 {
        pen.transaction(&write(0, [count]));
        pen.rest(ms(7).into());
    }
    let mut lcd = Lcd::connect(bench("icebreaker", ms(16)), CHIP).unwrap();
    let (mut watch, mut rng) = (Watch::new(&mut lcd, ms(8)).unwrap(), rng(1));
    lcd.transport_mut().play(pen.samples.into_iter());
    while watch.elapsed(&lcd) < ms(950) {
        // The request waits behind so many zeros.
        lcd.transport_mut().write(&vec![0; rng.next_u32() as usize % 2400]).unwrap();
        assert_eq!(watch.step(&mut lcd).unwrap(), []);
    }
}

#[test]
fn pulses_too_short_for_the_boards_clock_are_owned_up_to() {
    let too_fast = |board, wr_ns, cs_ns| {
        let mut pen = Pen::new(1, Time::from_ns(wr_ns));
        for _ in 0..10 {
            pen.bits(&write(0, [1]));
            pen.select(false);
            pen.rest(Time::from_ns(cs_ns));
            pen.samples.last_mut().unwrap().cs = Level::Low;
        }
        watch(bench(board, ms(0)), pen.samples, ms(0)).1.too_fast
    };
    assert!(too_fast("icebreaker", 4000, 80) && too_fast("icebreaker", 200, 4000));
    assert!(!too_fast("icebreaker", 400, 400) && !too_fast("cu", 60, 60));
}
