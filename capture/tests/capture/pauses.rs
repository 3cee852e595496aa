//! The same bytes give the same result from memory, and from a pipe that pauses anywhere.

use std::io::{self, Read};

use ht162x_capture::{Capture, CaptureError, PeriodOrigin, Pins, Sample, Time};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::choose;
use crate::properties::config;
use crate::wave::{CS, DATA, SYS_EN, WR, WRITE, Wave, gzip};

/// A pipe whose reads give these numbers of bytes, over and over. 0 stands for a signal.
struct PausingPipe<'a> {
    bytes: &'a [u8],
    lengths: std::iter::Cycle<std::slice::Iter<'a, usize>>,
}

impl Read for PausingPipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match buffer.len().min(*self.lengths.next().unwrap()) {
            0 => Err(io::ErrorKind::Interrupted.into()),
            length => self.bytes.read(&mut buffer[..length]),
        }
    }
}

/// All that a capture says once it has been read.
#[derive(Debug, PartialEq)]
struct CaptureFacts {
    samples: Vec<Sample>,
    pins: Pins,
    period: Option<(Time, PeriodOrigin)>,
    remarks: Vec<String>,
    other_chip_selects: Vec<String>,
    end: Option<Time>,
}

fn facts(capture: Result<Capture, CaptureError>) -> Result<CaptureFacts, String> {
    let mut capture = capture.map_err(|error| error.to_string())?;
    Ok(CaptureFacts {
        samples: capture.by_ref().collect::<Result<_, _>>().map_err(|error| error.to_string())?,
        pins: capture.pins().clone(),
        period: capture.sample_period().zip(capture.sample_period_origin()),
        remarks: capture.remarks().to_vec(),
        other_chip_selects: capture.other_chip_selects(),
        end: capture.end(),
    })
}

/// Returns what both ways of reading gave.
#[track_caller]
fn assert_same_through_a_pipe(file: &[u8], lengths: &[usize]) -> Result<CaptureFacts, String> {
    let pipe = PausingPipe { bytes: file, lengths: lengths.iter().cycle() };
    let expected = facts(Capture::from_bytes(file, &choose("")));
    let text = String::from_utf8_lossy(file);
    assert_eq!(facts(Capture::from_reader(pipe, &choose(""))), expected, "{text}");
    expected
}

/// Traffic for two chips, some of it faulty, with uneven pulses, and one more channel of noise.
fn awkward_traffic() -> impl Strategy<Value = Wave> {
    let bits = "100([01]{9}){1,2}|101[01]{6}([01]{4}){1,4}|110[01]{6}(rrrr){1,2}|\
                101[01]{6}rrrr[01]{4}|101[01]{13}|[01r]{1,16}";
    let transactions = vec((bits, prop::bool::weighted(0.1)), 1..12);
    let namings: [&[&str]; 5] = [
        &["D0", "D1", "D2", "D3", "D4", "D5"],
        &["CS", "WR", "D2", "DATA", "CS2", "D5"],
        &["CS", "WR", "RD", "DATA", "D4", "D5"],
        &["SSEL", "SCK", "D2", "MOSI", "D4", "D5"],
        &["D0", "WR", "D2", "D3"],
    ];
    let places = || vec(any::<Index>(), 0..4);
    (transactions, select(namings.to_vec()), places(), places()).prop_map(
        |(transactions, names, stretches, noise)| {
            let mut wave = Wave::idle();
            wave.add("", |_, _| true);
            for (bits, is_for_other_chip) in transactions {
                wave.transaction_on(if is_for_other_chip { 16 } else { CS }, &bits);
            }
            for stretch in stretches {
                let at = stretch.index(wave.rows.len());
                wave.rows.insert(at, wave.rows[at]);
            }
            let edges: Vec<usize> = noise.iter().map(|it| it.index(wave.rows.len())).collect();
            wave.add("", |at, _| edges.iter().filter(|&&edge| edge < at).count() % 2 == 0);
            wave.named(names)
        },
    )
}

/// Every text format, and the ways of writing one that make a moment's end hard to see.
fn texts(wave: &Wave, line: Index) -> Vec<Vec<u8>> {
    let repeat_line = |text: String| {
        let mut lines: Vec<_> = text.split_inclusive('\n').collect();
        let at = line.index(lines.len());
        lines.insert(at, lines[at]);
        lines.concat()
    };
    let sigrok = wave.sigrok_vcd();
    let (header, changes) = sigrok.split_at(sigrok.find('#').unwrap());
    let texts = [
        wave.vcd(),
        format!("$version Saleae Logic $end\n{}", wave.vcd()),
        format!("{header}{}", changes.replacen("i2 ", "i2\n", 99)),
        format!("{header}{}", changes.replace(" 0i1 ", " 0i1\n")),
        repeat_line(wave.sigrok_vcd()),
        wave.sigrok_csv(),
        repeat_line(wave.logic2_csv()),
        wave.logic1_csv().replace('\n', "\r"),
        wave.dsview_csv().replace('\n', "\r\n"),
        wave.rigol(),
    ];
    let utf16 = wave.logic2_csv().encode_utf16().flat_map(u16::to_le_bytes).collect();
    texts.map(String::into_bytes).into_iter().chain([utf16, gzip(&sigrok)]).collect()
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn no_pause_changes_the_samples_pins_period_or_remarks_of_any_text_format(
        wave in awkward_traffic(),
        line in any::<Index>(),
        mut lengths in vec(prop_oneof![0..8_usize, 8..200_usize, 200..5000_usize], 0..6),
        last_length in 1..100_usize,
    ) {
        lengths.push(last_length);
        for file in texts(&wave, line) {
            _ = assert_same_through_a_pipe(&file, &lengths);
        }
    }
}

#[test]
fn a_bus_that_speaks_first_and_a_busier_one_are_both_named() {
    let mut wave = Wave::idle();
    wave.transaction(SYS_EN);
    let first_end = wave.rows.len();
    (0..5).for_each(|_| wave.transaction(WRITE));
    for pin in [CS, WR, DATA] {
        wave.add("", |at, row| at >= first_end || row & pin != 0);
    }
    wave.rows[..first_end].iter_mut().for_each(|row| *row |= CS | WR | DATA);
    let error = assert_same_through_a_pipe(wave.unnamed().vcd().as_bytes(), &[7]).unwrap_err();
    assert!(error.contains("both cs=D0,wr=D1,data=D3 and cs=D4,wr=D5,data=D6"), "{error}");
}

#[test]
fn a_rate_that_shows_only_late_is_guessed_however_early_the_pipe_pauses() {
    let mut wave = Wave::busy();
    let late = wave.rows.len() - 3;
    wave.rows.insert(late, wave.rows[late]);
    let facts = assert_same_through_a_pipe(wave.logic2_csv().as_bytes(), &[30]).unwrap();
    assert_eq!(facts.period, Some((Time::from_ns(250), PeriodOrigin::Guessed)));
}
