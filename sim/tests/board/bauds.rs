//! The link finds its own rate.

use ht162x_firmware::{Board, Design};
use ht162x_host::{Lcd, Transport};
use ht162x_sim::{Bench, Conditions};
use ht162x_spec::link::Request;
use ht162x_spec::{Chip, Family, Part, Ram, Supply};
use proptest::prelude::*;

use super::rig::*;

const M: u32 = 1_000_000;
const FAST: Chip = Chip::new(Part::Tm1621, Supply::V5);

fn design(board: &str) -> Design {
    Design::new(Board::named(board).unwrap(), 2).unwrap()
}

fn behind_a_bridge(design: &Design, change: impl FnOnce(&mut Conditions)) -> Bench {
    let mut conditions = conditions(change);
    conditions.latency = ms(16);
    Bench::with(design, FAST, conditions)
}

/// Connects within 200 ms and with no error counted, and uses the link.
#[track_caller]
fn negotiate(bench: Bench) -> Lcd<Bench> {
    let began = bench.now();
    let mut lcd = Lcd::negotiate(bench, FAST).unwrap();
    let took = lcd.transport().now() - began;
    assert!(took < ms(200), "{took:?}");
    (0..4).for_each(|number| lcd.queue(&busy_frame(FAST, 2, number)).unwrap());
    assert_eq!(lcd.verify().unwrap(), []);
    let report = lcd.report().unwrap();
    assert_eq!((report.crc_errors, report.framing_errors, report.overflows), (0, 0, 0));
    lcd
}

#[test]
fn each_board_gets_the_fastest_rate_that_its_clock_allows() {
    for (board, baud) in [("cu", 12 * M), ("icebreaker", 3 * M / 2)] {
        assert_eq!(negotiate(behind_a_bridge(&design(board), |_| {})).baud(), Some(baud));
    }
}

#[test]
fn a_host_that_refuses_high_rates_gets_the_fastest_that_it_takes() {
    for baud in [M, 3 * M, 8 * M] {
        let bench = behind_a_bridge(&design("cu"), |c| c.fastest_baud = Some(baud));
        assert_eq!(negotiate(bench).baud(), Some(baud));
    }
}

#[test]
fn a_line_that_is_bad_at_high_rates_gets_the_fastest_that_is_clean() {
    let mut bench = behind_a_bridge(&design("cu"), |_| {});
    for baud in [M, 3 * M / 2, 2 * M, 3 * M, 4 * M, 6 * M, 8 * M, 12 * M] {
        bench.set_clean_baud(Some(baud));
        let lcd = negotiate(bench);
        assert_eq!(lcd.baud(), Some(baud));
        bench = lcd.into_transport();
    }
}

#[test]
fn a_baud_error_of_2_percent_either_way_still_gives_a_clean_link() {
    for (board, baud) in [("cu", 12 * M), ("icebreaker", 3 * M / 2)] {
        for error in [-0.02, 0.02] {
            let bench = behind_a_bridge(&design(board), |c| c.baud_error = error);
            assert_eq!(negotiate(bench).baud(), Some(baud), "{board} at {error}");
        }
    }
}

#[test]
fn errors_that_persist_step_the_rate_down_and_every_frame_is_written_once() {
    let mut bench = behind_a_bridge(&design("cu"), |_| {});
    bench.trace();
    let mut lcd = Lcd::negotiate(bench, FAST).unwrap();
    let sent: Vec<_> = (0..200).map(|number| busy_frame(FAST, 2, number)).collect();
    lcd.show(&sent[0]).unwrap();
    for (frames, baud) in sent[1..].chunks(100).zip([3 * M, M / 2]) {
        lcd.transport_mut().set_clean_baud(Some(baud));
        frames.iter().for_each(|frame| lcd.queue(frame).unwrap());
        lcd.flush().unwrap();
        assert_eq!((lcd.baud(), lcd.restarts()), (Some(baud), 0));
    }
    let written = history(lcd.transport_mut(), 1, Family::Ht1621);
    assert!(written.into_iter().eq(sent.iter().map(|frame| frame[1])));
}

#[test]
fn a_host_killed_at_any_rate_locks_out_neither_a_new_host_nor_a_released_one() {
    for (board, fastest) in [("cu", 12 * M), ("icebreaker", 3 * M / 2)] {
        let design = design(board);
        let mut bench = behind_a_bridge(&design, |_| {});
        for baud in [115_200, 921_600, 3 * M / 2, 5 * M, 12 * M] {
            for released in [false, true] {
                bench.set_baud(baud.min(fastest)).unwrap();
                let mut killed = Lcd::connect(bench, FAST).unwrap();
                (0..3).for_each(|number| killed.queue(&busy_frame(FAST, 2, number)).unwrap());
                bench = killed.into_transport();
                bench.write(&Request::Sync.encode(0)[..5]).unwrap();
                let mut next = if released {
                    bench.set_baud(design.baud()).unwrap();
                    Lcd::connect(bench, FAST).unwrap()
                } else {
                    Lcd::negotiate(bench, FAST).unwrap()
                };
                next.show(&[hex("12"), hex("34")]).unwrap();
                assert_eq!(next.baud(), Some(if released { design.baud() } else { fastest }));
                assert_eq!(glass(next.transport()), [hex("12"), hex("34")]);
                bench = next.into_transport();
            }
        }
    }
}

#[test]
fn after_the_reset_button_the_link_is_as_fast_as_before() {
    let mut lcd = negotiate(behind_a_bridge(&design("cu"), |_| {}));
    lcd.transport_mut().set_reset(true);
    lcd.transport_mut().run_for(ms(1));
    lcd.transport_mut().set_reset(false);
    assert_eq!(lcd.verify().unwrap(), []);
    assert_eq!((lcd.baud(), lcd.restarts()), (Some(12 * M), 1));
}

#[test]
fn a_board_built_for_one_usual_rate_is_found_there_and_kept_there() {
    for baud in [4 * M, M] {
        let bench = behind_a_bridge(&design("cu").with_baud(baud).unwrap(), |_| {});
        let lcd = Lcd::negotiate(bench, FAST).unwrap();
        assert_eq!(lcd.baud(), Some(baud));
        assert!(lcd.transport().now() < ms(100));
    }
}

/// Negotiates, shows frames that are full of the byte most like a zero, and returns the rate.
fn rate_that_works(bench: Bench) -> (u32, Bench) {
    let mut lcd = Lcd::negotiate(bench, FAST).unwrap();
    let baud = lcd.baud().unwrap();
    let errors = lcd.report().unwrap().crc_errors;
    for number in 0..8 {
        let mut frame = [0, 4].map(|nibble| Ram::filled(Family::Ht1621, nibble));
        frame[0].set(0, number);
        frame[0].set(31, number);
        lcd.queue(&frame).unwrap();
    }
    assert_eq!(lcd.verify().unwrap(), []);
    assert_eq!((lcd.report().unwrap().crc_errors, lcd.baud()), (errors, Some(baud)));
    (baud, lcd.into_transport())
}

#[test]
fn gaps_between_bytes_cost_no_rate_even_where_the_power_up_rate_is_refused() {
    let hosts = [("cu", 12 * M), ("cu", 3 * M), ("icebreaker", 3 * M / 2)];
    for gap_bits in [0.25, 1.0, 7.3] {
        for (board, fastest) in hosts {
            let bench = behind_a_bridge(&design(board), |c| {
                c.gap_bits = gap_bits;
                c.host_baud = Some(M);
                c.fastest_baud = Some(fastest);
            });
            let (first, bench) = rate_that_works(bench);
            // The next program finds the board at the rate that this one left.
            let (second, _) = rate_that_works(bench);
            assert_eq!([first, second], [fastest; 2], "{board}, with gaps of {gap_bits} bits");
        }
    }
}

/// With a late stop bit, the receiver gives a packet's last zero in two cycles running.
#[test]
fn a_short_stop_bit_after_a_packet_does_not_spoil_it() {
    for rise_delay_ns in 10..=16 {
        let bench = behind_a_bridge(&design("cu"), |c| {
            c.rise_delay_ns = rise_delay_ns;
            c.host_baud = Some(M);
            c.fastest_baud = Some(12 * M);
        });
        assert!(rate_that_works(bench).0 >= M);
    }
}

proptest! {
    #![proptest_config(seeded(48))]

    /// A duty of 43% at 12 Mbaud is an edge that is 12 ns out.
    #[test]
    fn with_any_gaps_and_uneven_edges_the_host_ends_at_a_rate_that_works(
        gap_bits in prop_oneof![Just(0.0), 0.0..0.3, 0.0..3.0],
        rise_delay_ns in prop_oneof![Just(12), Just(-12), -30..=30],
        fastest in prop::sample::select(vec![M, 3 * M, 8 * M, 12 * M]),
    ) {
        let bench = behind_a_bridge(&design("cu"), |c| {
            c.gap_bits = gap_bits;
            c.rise_delay_ns = rise_delay_ns;
            c.host_baud = Some(M);
            c.fastest_baud = Some(fastest);
        });
        prop_assert!(rate_that_works(bench).0 >= M);
    }
}
