//! Random work under random faults. `LINK_FAULTS` sets how many.

use std::env;
use std::time::Duration;

use ht162x_host::spec::{Cell, Chip};
use ht162x_host::stream::{Pace, Step, Stream};
use ht162x_host::{Error, Lcd, To};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::board::{ANY_RATE, Board, DRIVE, PEEK, REFRESH, Work};
use crate::jobs::{Excuses, Judge, codes, frame};
use crate::naive::MS;
use crate::wire::{Wire, World};

const FAULTS_IN_A_SCHEDULE: u32 = 250;
const RELEASED: Option<u16> = None;
const NEW: Option<u16> = Some(DRIVE | REFRESH | PEEK | ANY_RATE);

struct Storm {
    rng: TestRng,
    /// The boards that may be plugged in.
    boards: &'static [Option<u16>],
    due: Duration,
    faults: u32,
    judge: Judge,
    /// The host has lost the board, and has not yet resumed.
    away: bool,
    /// Since the latest job, the host may have met a released board.
    met_released: bool,
}

impl Storm {
    fn below(&mut self, limit: u32) -> u32 {
        self.rng.next_u32() % limit
    }

    /// Up to one of these many milliseconds.
    fn time(&mut self, scales: &[u32]) -> Duration {
        let scale = scales[self.below(scales.len() as u32) as usize];
        MS * self.below(1000 * scale) / 1000
    }

    fn board(&mut self) -> Board {
        let features = self.boards[self.below(self.boards.len() as u32) as usize];
        self.met_released |= features == RELEASED;
        Board::new(features, [12_000_000, 100_000_000][self.below(2) as usize])
    }

    fn forgot(&mut self, repeats: u32) {
        let excuses = &mut self.judge.excuses;
        *excuses = Excuses { repeats: excuses.repeats.max(repeats), retelling: true, ..*excuses };
    }
}

impl World for Storm {
    fn due(&self) -> Duration {
        if self.faults < FAULTS_IN_A_SCHEDULE { self.due } else { Duration::MAX }
    }

    fn interfere(wire: &mut Wire<Self>) {
        let Wire { now, board, requests, replies, unplugged, clean_baud, world: storm, .. } = wire;
        storm.faults += 1;
        storm.due = *now + storm.time(&[2, 40, 300, 2000]);
        let until = *now + storm.time(&[5, 100, 400, 4000]);
        let way = if storm.below(2) == 0 { &mut *requests } else { &mut *replies };
        match storm.below(16) {
            0 => *clean_baud = [1, 3, 8, 12][storm.below(4) as usize] * 1_000_000,
            1..3 => way.damage += 1,
            3..5 => way.damage += storm.below(20),
            5..9 => way.dead_until = until,
            9 => (requests.dead_until, replies.dead_until) = (until, until),
            10..12 => way.stalled_until = until,
            12..14 => *unplugged = true,
            14 => {
                board.greeted = false;
                storm.forgot(if storm.away || board.expected == 0 { u32::MAX } else { 1 });
            }
            _ => {
                *board = storm.board();
                storm.forgot(u32::MAX);
            }
        }
    }

    fn watch(&mut self, board: &Board, kind: u8, work: Option<Work>) {
        if kind == 1 && self.away && self.met_released {
            // It cannot say who has been here, and a 0 looks like power-up.
            self.forgot(if board.expected == 0 { u32::MAX } else { 0 });
        }
        if work.is_some_and(|work| self.judge.judge(board, work)) {
            self.met_released = board.features == RELEASED;
        }
    }
}

type Host = Lcd<Wire<Storm>>;

/// Resumes if the board was lost. While the host's port is closed, another host may come.
fn survive<T>(lcd: &mut Host, outcome: Result<T, Error>) -> Option<T> {
    let mut error = match outcome {
        Ok(value) => return Some(value),
        Err(error) => error,
    };
    loop {
        assert!(matches!(error, Error::Lost { .. }), "{error}");
        let wire = lcd.transport_mut();
        assert!(wire.now < wire.world.due + 30_000 * MS, "the host never gets back");
        wire.unplugged = false;
        wire.world.away = true;
        if !wire.board.greeted {
            wire.world.forgot(u32::MAX);
        }
        if wire.world.faults < FAULTS_IN_A_SCHEDULE && wire.world.below(6) == 0 {
            let numbers = wire.world.below(256) as u8;
            wire.intrude(numbers);
            wire.world.faults += 1;
            wire.world.forgot(u32::MAX);
            wire.world.judge.excuses.gaps |= wire.world.met_released;
        }
        match lcd.resume() {
            Ok(()) => break,
            Err(again) => error = again,
        }
    }
    lcd.transport_mut().world.away = false;
    None
}

fn insist<T>(lcd: &mut Host, mut call: impl FnMut(&mut Host) -> Result<T, Error>) -> T {
    loop {
        let outcome = call(lcd);
        if let Some(value) = survive(lcd, outcome) {
            return value;
        }
    }
}

/// Returns how many faults there were, and how many jobs.
fn run(seed: u32, boards: &'static [Option<u16>]) -> (u32, u32) {
    let seed = (u128::from(seed) + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15_f39c_c060_5ced_c835);
    let mut storm = Storm {
        rng: TestRng::from_seed(RngAlgorithm::XorShift, &seed.to_le_bytes()),
        boards,
        due: 500 * MS,
        faults: 0,
        judge: Judge::default(),
        away: false,
        met_released: false,
    };
    let mut wire = Wire::new(storm.board(), storm);
    wire.baud = (wire.world.below(3) > 0).then_some(1_000_000);
    let lcd = &mut Lcd::negotiate(wire, Chip::default()).unwrap();
    lcd.show(&frame(1)).unwrap();
    let mut jobs = 1;
    let mut frames = 1;
    while lcd.transport().world.faults < FAULTS_IN_A_SCHEDULE {
        let storm = &mut lcd.transport_mut().world;
        let choice = storm.below(8);
        let pause = storm.time(&[10, 300]);
        let most = if storm.below(16) == 0 { 200 } else { 6 };
        let numbers = jobs + 1..=jobs + 1 + storm.below(most);
        match choice {
            0 | 1 => {
                for number in numbers {
                    let outcome = lcd.queue(&frame(number));
                    survive(lcd, outcome);
                    jobs = number;
                    frames += 1;
                }
            }
            2 => {
                jobs = *numbers.end();
                frames += numbers.clone().count() as u64;
                let mut pace = Pace::default();
                pace.verify = true;
                let mut stream = Stream::new(lcd, numbers.map(|n| Ok::<_, ()>(frame(n))), pace);
                while let step @ (Step::Going | Step::Differs(_)) = insist(lcd, |l| stream.step(l))
                {
                    assert!(matches!(step, Step::Going), "{step:?}");
                }
            }
            3 => {
                jobs += 1;
                let outcome = lcd.send_codes(To::All, &codes(jobs));
                survive(lcd, outcome);
            }
            4 => insist(lcd, |lcd| lcd.light(1, Cell { address: 30, bit: 2 }, jobs % 2 == 0)),
            5 => assert_eq!(insist(lcd, Lcd::verify), []),
            _ => insist(lcd, |lcd| lcd.wait(pause)),
        }
    }
    insist(lcd, Lcd::flush);
    assert_eq!((insist(lcd, Lcd::verify), lcd.confirmed()), (vec![], frames));
    let Storm { judge, faults, .. } = &lcd.transport().world;
    assert!(judge.ran == jobs || judge.excuses.gaps);
    (*faults, jobs)
}

fn run_many(boards: &'static [Option<u16>]) {
    let default = if env::var_os("HT162X_FULL").is_some() { 5000 } else { 750 };
    let wanted = env::var("LINK_FAULTS").map_or(default, |count| count.parse().unwrap());
    let mut faults = 0;
    let mut jobs = 0;
    for seed in 0..u32::div_ceil(wanted, FAULTS_IN_A_SCHEDULE) {
        println!("seed {seed}");
        let counts = run(seed, boards);
        faults += counts.0;
        jobs += u64::from(counts.1);
    }
    println!("{faults} faults, {jobs} frames and commands");
}

#[test]
fn a_new_board_runs_each_request_once() {
    run_many(&[NEW]);
}

#[test]
fn a_released_board_runs_each_request_once() {
    run_many(&[RELEASED]);
}

#[test]
fn boards_of_either_kind_can_take_each_others_place() {
    run_many(&[RELEASED, NEW]);
}
