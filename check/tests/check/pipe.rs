//! The same bytes give the same report, from a file or from a pipe that pauses anywhere.

use std::cell::Cell;
use std::io::{self, Read};
use std::thread;
use std::time::Duration;

use fastrand::Rng;
use ht162x_check::Level;
use ht162x_check::capture::{Capture, Selection};
use ht162x_check::change::Medium;
use ht162x_check::check::{CheckError, Options, Review};
use ht162x_spec::Rule;

use crate::driver::Driver;
use crate::wave::{HT1621, Wave};

/// Gives its bytes in pieces of random length, so that its reader runs dry after each.
struct Trickle {
    bytes: io::Cursor<Vec<u8>>,
    random: Rng,
}

impl Read for Trickle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        thread::yield_now();
        let longest = [3, 40, 900][self.random.usize(..3)];
        let length = self.random.usize(1..=longest).min(buffer.len());
        self.bytes.read(&mut buffer[..length])
    }
}

/// The waveform in each text format, as sampled at 4 MHz, with names that give no pin away.
fn files(wave: &Wave) -> [String; 4] {
    let rows = wave.0.iter().map(|it| {
        (
            it.time.ns() / 250 * 250,
            [it.data, it.cs, it.wr].map(|level| u8::from(level == Level::High)),
        )
    });
    let wires = ["a", "b", "c"].map(|name| format!("$var wire 1 {name} D{name} $end\n")).concat();
    let head = format!("$timescale 1 ns $end\n{wires}$enddefinitions $end\n");
    let join = |head: &str, row: fn(u64, [u8; 3]) -> String| {
        rows.clone().fold(head.to_owned(), |file, (time, levels)| file + &row(time, levels))
    };
    [
        join(&head, |time, [a, b, c]| format!("#{time} {a}a {b}b {c}c\n")),
        join(&head, |time, [a, b, c]| format!("#{time}\n{a}a\n{b}b\n{c}c\n")),
        join("Time [s],Channel 0,Channel 1,Channel 2\n", |time, [a, b, c]| {
            format!("0.{time:09},{a},{b},{c}\n")
        }),
        join("Time(s); A; B; C\r\n", |time, [a, b, c]| format!("{time}e-9; {a}; {b}; {c}\r\n")),
    ]
}

#[test]
fn the_text_and_the_json_do_not_depend_on_where_a_pipe_pauses() {
    for seed in 0..6 {
        let mut random = Rng::with_seed(seed);
        let mut driver = Driver::new(HT1621, &mut random, |code| code);
        // Within one sample of the limit, so that the verdict depends on the guessed rate.
        driver.low = 3320;
        let wave =
            if seed % 2 == 0 { driver } else { driver.breaking(Rule::WrLow, &mut random) }.wave();
        for file in files(&wave) {
            let options = Options::new(HT1621);
            let [mut from_file, mut from_pipe] = [(); 2].map(|()| (Vec::new(), Vec::new()));

            let capture = Capture::from_bytes(file.as_bytes(), &Selection::default()).unwrap();
            let review = Review::new(&options, &capture).text(&mut from_file.0, Medium::default());
            review.json(&mut from_file.1).run(capture).unwrap();

            let pipe = Trickle { bytes: io::Cursor::new(file.into()), random: random.fork() };
            let (text, json) = (&mut from_pipe.0, &mut from_pipe.1);
            let start = |capture: &Capture| {
                Ok::<_, CheckError>(
                    Review::new(&options, capture).text(text, Medium::default()).json(json),
                )
            };
            Review::follow(pipe, &Selection::default(), start, |_| false).unwrap();
            assert!(
                from_file == from_pipe,
                "seed {seed}: {}",
                String::from_utf8_lossy(&from_pipe.0)
            );
        }
    }
}

#[test]
fn a_pipe_that_holds_back_the_end_of_a_transaction_is_reported_as_stalled() {
    let wave = Driver::new(HT1621, &mut Rng::with_seed(0), |code| code).wave();
    let last_rise = wave.0.iter().rposition(|sample| sample.cs == Level::Low).unwrap() + 1;
    let [whole_lines, split_lines, ..] = files(&Wave(wave.0[..=last_rise].to_vec()));
    for (file, expected) in [(whole_lines, false), (split_lines, true)] {
        let (pipe, _open_end) = io::pipe().unwrap();
        let options = Options::new(HT1621);
        let is_stalled = Cell::new(false);
        let start = |capture: &Capture| {
            Ok::<_, CheckError>(Review::new(&options, capture).on_stall(|it| is_stalled.set(it)))
        };
        let stop = |waited| is_stalled.get() || waited > Duration::from_secs(2);
        let pipe = io::Cursor::new(file).chain(pipe);
        Review::follow(pipe, &Selection::default(), start, stop).unwrap();
        assert_eq!(is_stalled.get(), expected);
    }
}
