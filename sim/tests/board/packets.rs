//! Packets that the host library never sends, but another program may.

use ht162x_host::{Lcd, Transport};
use ht162x_sim::{Bench, Conditions};
use ht162x_spec::link::{DELIMITER, Reply, Report, Request, kind};

use crate::rig::*;

const HELLO: Request = Request::Hello { nonce: 1 };

/// A hello, and then these requests in turn.
fn numbered(requests: &[Request]) -> Vec<u8> {
    let packets = requests.iter().zip(0..).flat_map(|(request, number)| request.encode(number));
    HELLO.encode(0).into_iter().chain(packets).collect()
}

/// Every reply to these bytes. None may be damaged.
fn exchange(bench: &mut Bench, bytes: &[u8]) -> Vec<Reply> {
    bench.write(bytes).unwrap();
    let (mut heard, mut buffer) = (Vec::new(), [0; 64]);
    while let count @ 1.. = bench.read(&mut buffer, ms(100)).unwrap() {
        heard.extend(&buffer[..count]);
    }
    let packets = heard.split(|&byte| byte == DELIMITER).filter(|packet| !packet.is_empty());
    packets.map(|packet| Reply::decode(packet).unwrap()).collect()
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

#[test]
fn the_longest_replies_wait_for_a_slow_line_and_none_is_lost() {
    let design = cu(16).with_baud(115_200).unwrap();
    let reads = vec![Request::Read { lanes: 0xffff, first: 0, last: 63 }; 4];
    let replies = exchange(&mut bench(&design, HT1622, Conditions::default()), &numbered(&reads));
    assert_eq!(replies[1..].iter().map(|reply| reply.body.len()).collect::<Vec<_>>(), [512; 4]);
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
