//! Packets that the host library never sends, but another program may.

use ht162x_host::{Lcd, Transport};
use ht162x_sim::{Bench, Conditions};
use ht162x_spec::link::{Features, Reply, Report, Request, kind};
use ht162x_spec::{Cycles, Ram};
use proptest::prelude::*;

use super::rig::*;

const HELLO: Request = Request::Hello { nonce: 1 };

/// A hello, and then these requests in turn.
fn numbered(requests: &[Request]) -> Vec<u8> {
    let packets = requests.iter().zip(0..).flat_map(|(request, number)| request.encode(number));
    HELLO.encode(0).into_iter().chain(packets).collect()
}

#[test]
fn a_packet_shorter_than_a_header_counts_as_damaged_whatever_its_crc() {
    // Replies are sealed as requests are, and may be shorter.
    let short = |length| Reply { kind: kind::HELLO, next: 0, body: vec![1; length] }.encode();
    let bytes: Vec<u8> = (0..4).flat_map(short).chain(HELLO.encode(0)).collect();
    let replies = exchange(&mut bench(&cu(1), HT1621, Conditions::default()), &bytes);
    assert_eq!(replies.len(), 1);
    assert_eq!(Report::decode(&replies[0].body).unwrap().crc_errors, 4);
}

#[test]
fn a_payload_that_ends_early_changes_only_what_it_holds() {
    let frame = |nibbles, repaint| Request::Frame { first: 0, last: 31, nibbles, repaint };
    let requests = [
        Request::Glass { last: 31, refresh: false },
        frame(vec![9; 32], true),
        Request::Commands { lanes: 1, codes: vec![] },
        Request::Sync,
        frame(vec![1, 2], false),
        frame(vec![], false),
    ];
    let mut bench = bench(&cu(1), HT1621, Conditions::default());
    assert_eq!(exchange(&mut bench, &numbered(&requests)).last().unwrap().next, 6);
    assert_eq!(bench.chips().next().unwrap().state().ram(), hex(&format!("{:9<32}", "12")));
    assert_eq!(bits(&mut bench, 0).len(), 2);
}

proptest! {
    #![proptest_config(seeded(6))]

    /// Reads of any length leave the outbox at any level for the next reply.
    #[test]
    fn long_replies_wait_for_a_slow_line_and_none_is_lost(
        lanes in prop_oneof![Just(16), Just(8), 1..=16_usize],
        lasts in prop::collection::vec(prop_oneof![Just(63), 0..64_u8], 12),
    ) {
        let frame = busy_frame(HT1622, lanes, 1);
        let nibbles = |last: u8, lanes: usize| -> Vec<u8> {
            let nibble = |at, lane| frame.get(lane).map_or(0, |ram: &Ram| ram.get(at).unwrap());
            (0..=last).flat_map(|at| (0..lanes).map(move |lane| nibble(at, lane))).collect()
        };
        let mut requests =
            vec![Request::Frame { first: 0, last: 63, nibbles: nibbles(63, lanes), repaint: true }];
        for &last in &lasts {
            requests.extend([Request::Read { lanes: 0xffff, first: 0, last }, Request::Status]);
        }
        let design = cu(lanes).with_baud(115_200).unwrap();
        let mut bench = bench(&design, HT1622, Conditions::default());
        let replies = exchange(&mut bench, &numbered(&requests));
        prop_assert_eq!(replies.len(), 1 + requests.len());
        for (reply, last) in replies[2..].iter().step_by(2).zip(lasts) {
            let read: Vec<u8> = reply.body.iter().flat_map(|byte| [byte & 15, byte >> 4]).collect();
            prop_assert_eq!(read, nibbles(last, lanes.next_multiple_of(2)));
        }
        assert_legal(&mut bench, HT1622);
    }
}

#[test]
fn the_buffer_holds_a_packet_of_the_size_that_the_board_reports_and_no_more() {
    let mut bench = bench(&cu(1), HT1621, Conditions::default());
    let buffer = Report::decode(&exchange(&mut bench, &numbered(&[]))[0].body).unwrap().buffer;
    // It is out of turn, so nothing is sent on. Header and CRC take ten bytes.
    let filling = |size: usize| Request::Commands { lanes: 1, codes: vec![1; size - 10] }.encode(9);
    assert_eq!(exchange(&mut bench, &filling(buffer)).len(), 1);
    assert_eq!(exchange(&mut bench, &filling(buffer + 1)), []);
    assert_eq!(Lcd::connect(bench, HT1621).unwrap().report().unwrap().overflows, 1);
}

#[test]
fn a_break_or_a_damaged_packet_lights_the_error_led() {
    let faults: [fn(&mut Bench); 2] =
        [|bench| bench.send_break(ms(1)), |bench| bench.write(b"noise\0").unwrap()];
    for fault in faults {
        let mut bench = bench(&cu(1), HT1621, Conditions::default());
        fault(&mut bench);
        bench.run_for(ms(2));
        assert_eq!(bench.leds(), [true, true, false]);
    }
}

#[test]
fn an_unknown_kind_or_a_field_out_of_range_is_refused_and_changes_nothing() {
    let timing = |wr, rd| Request::Timing { wr_half: Cycles(wr), rd_half: Cycles(rd) };
    let refused = [
        timing(0, 0),
        timing(100, 101),
        timing(101, 100),
        timing(4096 + 334, 668),
        timing(334, 4096),
        Request::Glass { last: 64, refresh: false },
        Request::Frame { first: 64, last: 0, nibbles: vec![1; 3], repaint: false },
        Request::Frame { first: 0, last: 128, nibbles: vec![1; 3], repaint: true },
        Request::Read { lanes: 1, first: 0, last: 64 },
        Request::Modify { lanes: 1, address: 64, mask: 1, lit: true },
        Request::Note { lane: 3, address: 0, nibble: 1 },
        Request::Note { lane: 16, address: 0, nibble: 1 },
    ];
    let unknown = [0, kind::PICTURE, 0x16, 0x83].into_iter().zip(12..);
    let unknown = unknown.flat_map(|(kind, next)| Reply { kind, next, body: vec![1; 6] }.encode());
    let command = Request::Commands { lanes: 1, codes: vec![1] };
    let allowed = [command.encode(16), timing(101, 101).encode(17), timing(4095, 4095).encode(18)];
    let bytes = [numbered(&refused), unknown.collect(), allowed.concat()].concat();
    let mut bench = bench(&cu(3), HT1621, Conditions::default());
    let kinds: Vec<u8> = exchange(&mut bench, &bytes).iter().map(|reply| reply.kind).collect();
    assert_eq!(kinds[1..], [&[kind::REFUSED; 16][..], &[8, 4, 4]].concat());
    assert_eq!(bits(&mut bench, 0), ["100000000010"]);
    let report = assert_report(&mut bench);
    let newer = Features::PEEK.and(Features::ANY_RATE).and(Features::ONE_LANE);
    assert_eq!((report.features, report.board), (Features::UNSTATED.and(newer), Some("cu")));
    bench.finish().unwrap();
    assert!(ht162x_sim::check::file(vcd_path(), HT1621, Some(0)).unwrap().passed());
}

fn peek(trial: bool) -> Vec<u8> {
    Request::Peek { nonce: 9, trial, padding: vec![0, 1, 2] }.encode(77)
}

fn assert_report(bench: &mut Bench) -> Report {
    let report = Report::decode(&exchange(bench, &peek(false))[0].body).unwrap();
    assert_eq!(report.nonce, 9);
    report
}

#[test]
fn a_peek_tells_who_came_last_and_how_far_they_got_and_changes_nothing() {
    let mut bench = bench(&cu(2), HT1621, Conditions::default());
    assert_eq!(exchange(&mut bench, &peek(false))[0].kind, kind::RESET);
    exchange(&mut bench, &numbered(&[Request::Glass { last: 31, refresh: true }, Request::Status]));
    assert_eq!(exchange(&mut bench, &peek(false))[0].next, 2);
    let report = assert_report(&mut bench);
    assert_eq!((report.owner, report.refreshing), (Some(1), Some(true)));
    assert_eq!(exchange(&mut bench, &Request::Hello { nonce: 0xabcd }.encode(0))[0].next, 2);
    assert_eq!(assert_report(&mut bench).owner, Some(0xabcd));
}

#[test]
fn damage_is_not_counted_from_a_trial_to_the_next_hello() {
    let mut bench = bench(&cu(1), HT1621, Conditions::default());
    exchange(&mut bench, &[numbered(&[]), peek(true), b"noise\0".into()].concat());
    bench.send_break(ms(1));
    exchange(&mut bench, &numbered(&[]));
    assert!(!bench.leds()[1]);
    exchange(&mut bench, &b"noise\0".repeat(300));
    let report = assert_report(&mut bench);
    assert_eq!((report.crc_errors, report.framing_errors), (300, 0));
}

#[test]
fn a_frame_for_one_lane_leaves_the_others_as_they_are() {
    let one =
        |lane, nibbles| Request::LaneFrame { lane, first: 1, last: 3, nibbles, repaint: false };
    let requests = [
        Request::Glass { last: 3, refresh: false },
        Request::Frame { first: 0, last: 3, nibbles: [7, 8, 9].repeat(4), repaint: true },
        one(1, vec![1, 2, 3]),
        one(3, vec![4, 5, 6]),
        one(16, vec![4, 5, 6]),
    ];
    let mut bench = bench(&cu(3), HT1621, Conditions::default());
    let replies = exchange(&mut bench, &numbered(&requests));
    assert!(replies[4..].iter().map(|reply| reply.kind).eq([kind::REFUSED; 2]));
    let rams = bench.chips().map(|chip| chip.state().ram().to_string()[..5].to_owned());
    assert_eq!(rams.collect::<Vec<_>>(), ["7777-", "8123-", "9999-"]);
}
