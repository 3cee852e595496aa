//! One board follows its host from rate to rate.

use ht162x_firmware::{Board, Design};
use ht162x_host::Transport;
use ht162x_sim::Bench;
use ht162x_spec::link::{Report, Request};
use proptest::prelude::*;

use super::rig::*;

/// From 2% under the slowest to the fastest, with each octave as likely as another.
fn rates(fastest: u32) -> impl Strategy<Value = u32> {
    let any = (112_896_f64.ln()..f64::from(fastest).ln()).prop_map(|log| log.exp() as u32);
    prop_oneof![3 => any, 1 => fastest / 100 * 98..=fastest / 100 * 102]
}

fn assert_follows(board: &str, bauds: &[u32], payload: &[u8]) {
    let mut bench = Bench::new(&Design::new(Board::named(board).unwrap(), 1).unwrap(), HT1621);
    for (&baud, nonce) in bauds.iter().zip(1..) {
        bench.set_host_baud(baud);
        let peek = Request::Peek { nonce, trial: false, padding: payload.into() };
        let packets = [vec![0], Request::Hello { nonce }.encode(0), peek.encode(0), peek.encode(0)];
        let replies = exchange(&mut bench, &packets.concat());
        assert_eq!(replies.len(), 3, "at {} baud", bench.baud());
        let report = Report::decode(&replies[2].body).unwrap();
        assert_eq!((report.nonce, report.crc_errors, report.framing_errors), (nonce, 0, 0));
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    /// 0x40, 0x80 and 0xc0 look most like a zero.
    #[test]
    fn one_zero_byte_tunes_a_board_to_any_rate_from_any_other_with_no_error(
        cu in prop::collection::vec(rates(12_000_000), 20),
        slower in prop::collection::vec(rates(1_500_000), 20),
        payload in prop::collection::vec(prop_oneof![any::<u8>(), 0x40..=0x40_u8, 0x80..=0x80_u8], 60),
    ) {
        assert_follows("cu", &cu, &payload);
        assert_follows("icestick", &slower, &payload);
    }
}

#[test]
fn a_fixed_rate_stays_and_need_not_divide_the_clock() {
    let mut bench = Bench::new(&cu(1).at_baud(12_000_000).unwrap(), HT1621);
    let hello = [vec![0], Request::Hello { nonce: 1 }.encode(0)].concat();
    let answers = [12_000_000, 4_000_000, 11_760_000, 12_240_000].map(|baud| {
        bench.set_host_baud(baud);
        exchange(&mut bench, &hello).len()
    });
    assert_eq!(answers, [1, 0, 1, 1]);
}
