//! The shortest pulses that a listening board follows, and the ringing that it ignores.

use std::time::Duration;

use ht162x_host::watch::Traffic;
use ht162x_sim::{Level, Sample, Time};
use proptest::prelude::Rng;

use super::listen::{bench, watch};
use crate::traffic::{Pen, rng, write};

/// Plays six random frames with this shortest phase, after `spoil` has changed the waveform.
/// Exactly those frames must be reported.
#[track_caller]
fn assert_follows(board: &str, phase_ns: u64, spoil: fn(Vec<Sample>) -> Vec<Sample>) -> Traffic {
    let mut pen = Pen::new(phase_ns, Time::from_ns(phase_ns));
    let mut rng = rng(phase_ns);
    let mut frames = Vec::new();
    for _ in 0..6 {
        let nibbles: Vec<u8> = (0..64).map(|_| rng.next_u32() as u8 % 16).collect();
        pen.transaction(&write(0, nibbles.clone()));
        pen.rest(Duration::from_millis(15).into());
        frames.push(nibbles.iter().map(|nibble| format!("{nibble:x}")).collect::<String>());
    }
    let settle = Duration::from_millis(5);
    let (images, traffic) = watch(bench(board, Duration::ZERO), spoil(pen.samples), settle);
    let images: Vec<String> = images.iter().map(|image| image.ram.to_string()).collect();
    assert_eq!((images, traffic.transactions), (frames, 6), "{board}");
    traffic
}

/// Each edge of WR goes back to its old level for 12 ns, from 2 to 150 ns after it.
fn ringing(samples: Vec<Sample>) -> Vec<Sample> {
    let mut rng = rng(0);
    let mut rung = vec![samples[0]];
    for pair in samples.windows(2) {
        rung.push(pair[1]);
        if pair[0].wr != pair[1].wr {
            let time = pair[1].time + Time::from_ps(2000 + rng.next_u64() % 148_000);
            rung.push(Sample { time, wr: pair[0].wr, ..pair[1] });
            rung.push(Sample { time: time + Time::from_ns(12), ..pair[1] });
        }
    }
    rung
}

/// CS jumps high for 12 ns at each rise of WR, as crosstalk can make it.
fn crosstalk(samples: Vec<Sample>) -> Vec<Sample> {
    let spiked = samples.windows(2).flat_map(|pair| {
        let rises = pair[0].wr == Level::Low && pair[1].wr == Level::High;
        let spike = Sample { cs: if rises { Level::High } else { pair[1].cs }, ..pair[1] };
        [spike, Sample { time: pair[1].time + Time::from_ns(12), ..pair[1] }]
    });
    samples[..1].iter().copied().chain(spiked).collect()
}

#[test]
fn each_board_follows_its_documented_shortest_phase_with_no_warning() {
    let boards = [("cu", 40), ("icestick", 334), ("icebreaker+pll", 100), ("icestick+pll", 100)];
    for (board, phase_ns) in boards {
        let traffic = assert_follows(board, phase_ns, |samples| samples);
        assert!(!traffic.too_fast && !traffic.ringing, "{board}: {traffic:?}");
    }
}

#[test]
fn ringing_on_wr_changes_no_image_and_is_reported() {
    for (board, phase_ns) in [("cu", 200), ("icebreaker+pll", 400), ("icebreaker", 1000)] {
        let traffic = assert_follows(board, phase_ns, ringing);
        assert!(traffic.ringing && !traffic.too_fast, "{board}: {traffic:?}");
    }
}

#[test]
fn a_spike_on_cs_ends_no_transaction_on_a_board_with_a_fast_clock() {
    for board in ["cu", "icestick+pll"] {
        assert!(assert_follows(board, 400, crosstalk).ringing, "{board}");
    }
}
