use std::io::{self, Read};

use ht162x_capture::Capture;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use crate::wave::{READ, Wave, unzip, zip};
use crate::{choose, read, samples};

/// Any levels at all on the pins and up to 20 other channels, with idle stretches.
fn noise() -> impl Strategy<Value = Wave> {
    (vec((any::<u64>(), 1..50_usize), 1..30), 0..=20).prop_map(|(runs, others)| {
        let mut wave = Wave::idle();
        wave.channels.extend((0..others).map(|at| (format!("x{at}"), 16 << at)));
        wave.rows = runs.into_iter().flat_map(|(row, length)| vec![row; length]).collect();
        wave
    })
}

/// Transactions on shuffled channels, among idle ones.
fn traffic() -> impl Strategy<Value = Wave> {
    let transaction = "100([01]{9}){1,3}|101[01]{6}([01]{4}){1,8}|110[01]{6}(rrrr){1,4}";
    (vec(transaction, 0..6), vec(any::<bool>(), 0..8)).prop_flat_map(|(transactions, idle)| {
        let mut wave = Wave::idle();
        transactions.iter().for_each(|bits| wave.transaction(bits));
        wave.transaction(READ);
        idle.into_iter().for_each(|level| wave.add("idle", |_, _| level));
        let shuffled = Just(wave.channels).prop_shuffle();
        shuffled.prop_map(move |channels| Wave { channels, rows: wave.rows.clone() }.unnamed())
    })
}

/// A pipe that gives only so many bytes at a time.
struct Trickle<'a>(&'a [u8], usize);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = buffer.len().min(self.1);
        self.0.read(&mut buffer[..length])
    }
}

fn is_orderly(file: Vec<u8>) -> bool {
    match read(file, &choose("")) {
        Ok(samples) => samples.is_sorted_by(|a, b| a.time < b.time),
        Err(error) => !error.to_string().contains(char::is_control),
    }
}

/// Runs an eighth of the cases, or all of them if `HT162X_FULL` is set.
pub fn config(cases: u32) -> Config {
    let cases = crate::short_or_full(cases / 8, cases);
    Config { cases, rng_seed: RngSeed::Fixed(1621), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn every_format_gives_back_what_was_written(wave in noise()) {
        for file in wave.in_every_format() {
            prop_assert_eq!(samples(file), wave.samples());
        }
    }

    #[test]
    fn unnamed_and_shuffled_pins_are_found_however_the_bytes_arrive(
        wave in traffic(),
        step in 1..40_usize,
    ) {
        for file in wave.in_every_format() {
            let capture = Capture::from_reader(Trickle(&file, step), &choose(""))?;
            prop_assert_eq!(capture.collect::<Result<Vec<_>, _>>()?, wave.samples());
        }
    }

    #[test]
    fn a_damaged_file_gives_a_printable_error_or_orderly_samples(
        wave in traffic(),
        damage in vec(any::<(Index, u8)>(), 0..4),
        end in any::<Option<Index>>(),
    ) {
        for mut file in wave.in_every_format().into_iter().chain([wave.rigol().into()]) {
            for (at, byte) in &damage {
                *at.get_mut(&mut file) = *byte;
            }
            file.truncate(end.map_or(file.len(), |end| end.index(file.len())));
            prop_assert!(is_orderly(file));
        }
    }

    /// The CRC stops most damage before a member's own reader sees it.
    #[test]
    fn so_does_a_sound_archive_of_damaged_members(
        wave in traffic(),
        damage in vec(any::<(Index, Index, u8)>(), 1..4),
    ) {
        for file in [wave.session(97), wave.saleae(1, 61), wave.saleae(3, 61), wave.dsview(5)] {
            let mut members = unzip(&file);
            for (member, at, byte) in &damage {
                *at.get_mut(&mut member.get_mut(&mut members).1) = *byte;
            }
            prop_assert!(is_orderly(zip(&members)));
        }
    }
}
