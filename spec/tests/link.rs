//! The link's bytes. A release must keep these. They were made from docs/link.md with zlib's CRC.

use ht162x_spec::link::{Reply, Report, Request};
use ht162x_spec::{Cycles, Hertz};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn bytes(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

#[test]
fn each_request_has_its_documented_bytes() {
    use Request::*;
    let requests = [
        (Hello { nonce: 0x1234 }, "050105341201059ee595d200"),
        (Status, "03020501010105d88fea3400"),
        (Sync, "030305010101057d5cb6ff00"),
        (Timing { wr_half: Cycles(335), rd_half: Cycles(668) }, "0b04054f019c02a3eafc1300"),
        (Glass { last: 31, refresh: true }, "0405050101061ff0d55b1c00"),
        (
            Frame { first: 2, last: 4, nibbles: vec![1, 10, 7], repaint: false },
            "03060501090204a10715810d7500",
        ),
        (
            Frame { first: 0, last: 0, nibbles: vec![15], repaint: true },
            "030705010101060fd26db99800",
        ),
        (Commands { lanes: 0x8001, codes: vec![0x29, 0] }, "050805018001022905a71703da00"),
        (Read { lanes: 3, first: 1, last: 31 }, "0409050307011f41ec8bd800"),
        (Modify { lanes: 2, address: 9, mask: 4, lit: true }, "040a0502070941710fa9a200"),
        (Note { lane: 1, address: 9, nibble: 12 }, "040b050107090c174e2d7300"),
    ];
    for (request, wire) in requests {
        assert_eq!(request.encode(5), bytes(wire), "{request:?}");
    }
}

#[test]
fn a_report_has_its_documented_words() {
    let wire = bytes("040206010434120203ff1f05e1f505070208020902010702016044bb7e00");
    let reply = Reply::decode(&wire[..wire.len() - 1]).unwrap();
    assert_eq!((reply.kind, reply.next, reply.encode()), (2, 6, wire));
    let report = Report::decode(&reply.body).unwrap();
    assert_eq!([&reply.body[..], &[2, 1], &[1]].map(Report::version), [Some(1), Some(258), None]);
    assert_eq!(
        (report.nonce, report.lanes, report.buffer, report.clock),
        (0x1234, 2, 8191, Hertz(100_000_000))
    );
    assert_eq!((report.crc_errors, report.framing_errors, report.overflows), (7, 8, 9));
    assert_eq!(report.irqs, [1, 258]);
    assert_eq!(Report::decode(&reply.body[..20]), None);
    assert_eq!(Report::decode(&[0; 60]), None, "no board has no lanes");
}

#[test]
fn a_read_has_two_lanes_to_a_byte_and_whole_bytes_to_an_address() {
    let reply = Reply { kind: 9, next: 0, body: bytes("21f354f6") };
    let nibbles = |index| [0, 1, 2].map(|lane| reply.nibble(index, lane, 3));
    assert_eq!([nibbles(0), nibbles(1)], [[1, 2, 3].map(Some), [4, 5, 6].map(Some)]);
    assert_eq!(nibbles(2), [None; 3]);
}

proptest! {
    #![proptest_config(Config {
        cases: 100_000, rng_seed: RngSeed::Fixed(1621), failure_persistence: None, ..Config::default()
    })]

    #[test]
    fn no_damaged_reply_passes_for_another(
        body in prop::collection::vec(any::<u8>(), 0..24),
        blows in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>(), 0..3), 1..4),
    ) {
        let reply = Reply { kind: 9, next: 1, body };
        let mut wire = reply.encode();
        for (place, byte, how) in blows {
            let at = place.index(wire.len());
            match how {
                0 => wire[at] ^= byte.max(1),
                1 => _ = wire.remove(at),
                _ => wire.insert(at, byte),
            }
        }
        prop_assert!(wire.split(|&byte| byte == 0).filter_map(Reply::decode).all(|heard| heard == reply));
    }
}
