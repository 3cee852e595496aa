//! The host's end of the link, against a naive board.

mod board;
mod jobs;
mod naive;
mod outages;
mod rates;
mod schedules;
mod wire;

use std::time::Duration;

use ht162x_host::spec::link::Reply;
use ht162x_host::spec::{Cell, Chip, Command, Family, Ram};
use ht162x_host::stream::{Pace, Step, Stream};
use ht162x_host::{Error, Lcd, To};
use naive::{MS, Naive};

fn frame(first: &str, second: &str) -> [Ram; 2] {
    [first, second].map(|hex| Ram::from_hex(hex, Family::Ht1621).unwrap())
}

fn started(board: Naive) -> Lcd<Naive> {
    let mut lcd = Lcd::connect(board, Chip::default()).unwrap();
    lcd.show(&frame("", "")).unwrap();
    lcd.transport_mut().work();
    lcd.transport_mut().written.clear();
    lcd
}

fn count_up(lcd: &mut Lcd<Naive>, frames: u8) {
    (1..=frames).for_each(|n| {
        lcd.queue(&frame(&format!("{:x}", n % 16), &format!("{:x}", n / 16))).unwrap()
    });
    lcd.flush().unwrap();
    let expected: Vec<_> = (1..=frames).map(|n| vec![6, 0, 0, 0, 0, n]).collect();
    assert_eq!(lcd.transport_mut().work(), expected);
    assert_eq!(lcd.confirmed(), 1 + u64::from(frames));
}

#[test]
fn only_the_span_that_changed_is_sent() {
    let mut lcd = started(Naive::new());
    lcd.queue(&frame("0001", "000002")).unwrap();
    lcd.queue(&frame("0001", "000002")).unwrap();
    lcd.flush().unwrap();
    assert_eq!(lcd.transport_mut().work(), [[6, 0, 0, 3, 5, 0x01, 0x00, 0x20]]);
    assert_eq!(lcd.confirmed(), 3);
}

#[test]
fn the_window_is_127_packets_or_the_boards_buffer() {
    for (buffer, most) in [(8191, 127), (130, 10), (129, 9), (5, 1)] {
        let mut lcd = started(Naive { buffer, delay: MS / 10, ..Naive::new() });
        count_up(&mut lcd, 255);
        assert_eq!(lcd.transport().most_in_flight(), (most, 13 * most), "a buffer of {buffer}");
    }
}

#[test]
fn lost_requests_and_replies_are_made_good_and_nothing_runs_twice() {
    for (requests, replies) in [(1, 0), (0, 200), (300, 300)] {
        let mut lcd = started(Naive::new());
        lcd.transport_mut().lose_requests = requests;
        lcd.transport_mut().lose_replies = replies;
        count_up(&mut lcd, 200);
    }
}

#[test]
fn a_silent_board_is_tried_every_60_ms_and_given_up_after_2_s() {
    let mut lcd = started(Naive::new());
    let began = lcd.transport().now;
    lcd.transport_mut().lose_requests = usize::MAX;
    let error = lcd.flush().unwrap_err();
    assert!(matches!(error, Error::Lost { confirmed: 1, .. }), "{error}");
    let mut tries: Vec<_> = lcd.transport().written.iter().map(|packet| packet.0 - began).collect();
    tries.dedup();
    assert!(tries.into_iter().eq((0..34).map(|n| n * 60 * MS)));
    assert_eq!(lcd.transport().now - began, 2040 * MS);

    let deaf = Naive { lose_requests: 33, ..Naive::new() };
    assert_eq!(
        Lcd::connect(deaf, Chip::default()).unwrap().transport().now,
        (5 + 33 * 60 + 16) * MS
    );
    let deafer = Naive { lose_requests: 34, ..Naive::new() };
    assert!(matches!(Lcd::connect(deafer, Chip::default()), Err(Error::Silent)));
}

#[test]
fn a_program_that_was_away_does_not_blame_the_board() {
    let mut lcd = started(Naive::new());
    lcd.transport_mut().lose_requests = 4;
    lcd.queue(&frame("1", "")).unwrap();
    lcd.transport_mut().now += 10_000 * MS;
    lcd.flush().unwrap();
    assert_eq!(lcd.confirmed(), 2);
}

#[test]
fn a_busy_board_is_waited_for_and_sent_nothing_twice() {
    let busy = |board: &mut Naive| {
        let reply = Reply { kind: 0x82, next: 0, body: vec![] }.encode();
        board.replies.extend((1..100).map(|n| (board.now + n * 50 * MS, reply.clone())));
        board.delay = 5000 * MS;
    };
    let mut board = Naive::new();
    busy(&mut board);
    let mut lcd = Lcd::connect(board, Chip::default()).unwrap();
    busy(lcd.transport_mut());
    lcd.flush().unwrap();
    assert_eq!(lcd.transport().written.len(), 4, "a hello, the timing, a sync and one status");
}

#[test]
fn replies_meant_for_an_earlier_program_are_passed_over() {
    let mut board = Naive::new();
    let stale = board.serve(Reply { kind: 1, next: 0, body: vec![9, 9, 0, 0] });
    let late = Reply { kind: 6, next: 77, body: vec![] };
    board.replies.extend([late.encode(), stale.encode()].map(|bytes| (board.now, bytes)));
    board.expected = 3;
    let mut lcd = started(board);
    lcd.transport_mut().replies.push_back((Duration::ZERO, late.encode()));
    count_up(&mut lcd, 3);
    assert_eq!(
        lcd.transport().most_in_flight().0,
        lcd.transport().written.len(),
        "nothing was sent again"
    );
}

#[test]
fn a_read_whose_reply_was_lost_is_asked_anew_but_not_for_ever() {
    let mut lcd = started(Naive::new());
    lcd.transport_mut().lose_replies = 2;
    assert_eq!(lcd.read().unwrap(), [1, 2].map(|nibble| Ram::filled(Family::Ht1621, nibble)));
    assert_eq!(lcd.transport_mut().work().len(), 2);
    lcd.queue(&frame("1", "")).unwrap();
    lcd.read().unwrap();
    assert_eq!(lcd.transport_mut().work().len(), 2, "the frame's reply is not the read's");
    lcd.transport_mut().lose_kind = 9;
    assert!(lcd.read().unwrap_err().to_string().contains("keep arriving damaged"));
}

#[test]
fn irq_counts_come_every_50_ms_from_the_connection_on_and_survive_a_wrap() {
    let mut lcd = started(Naive { irqs: 65_530, ..Naive::new() });
    for irqs in [65_535, 4] {
        lcd.transport_mut().irqs = irqs;
        lcd.wait(500 * MS).unwrap();
    }
    assert_eq!(lcd.irqs(), [0, 10]);
    assert_eq!(lcd.transport().written.len(), 20);
}

#[test]
fn after_a_reset_the_board_is_told_its_timing_set_up_and_frame_again() {
    let mut lcd = started(Naive::new());
    lcd.show(&frame("001", "002")).unwrap();
    lcd.light(1, Cell { address: 3, bit: 0 }, true).unwrap();
    lcd.send(To::Lane(1), &[Command::LcdOff, Command::ClrWdt]).unwrap();
    lcd.send(To::Lane(0), &[Command::LcdOn]).unwrap();
    lcd.send(To::All, &[Command::SysEn]).unwrap();
    let board = lcd.transport_mut();
    board.greeted = false;
    board.expected = 0;
    _ = board.work();
    lcd.show(&frame("401", "0023")).unwrap();

    let command = |lanes, code| vec![8, lanes, 0, 0, 0, code];
    let set_up = [
        command(3, 0x18),
        command(3, 0x29),
        command(2, 0x03),
        command(2, 0x02),
        command(1, 0x03),
        command(3, 0x01),
    ];
    let timing = vec![4, 0x4f, 1, 0x9c, 2];
    let glass = vec![5, 0, 0, 0, 31];
    let repaint = [&[7, 0, 0, 0, 31, 0, 0, 0x21, 0x30][..], &[0; 28]].concat();
    let expected = [&[timing][..], &set_up, &[glass, repaint, vec![6, 0, 0, 0, 0, 4]]].concat();
    assert_eq!(lcd.transport_mut().work(), expected);
    assert_eq!((lcd.restarts(), lcd.confirmed()), (1, 3));
}

#[test]
fn a_board_that_comes_back_with_other_lanes_or_not_at_all_is_an_error() {
    let mut lcd = started(Naive::new());
    lcd.transport_mut().lanes = 3;
    assert!(matches!(lcd.resume(), Err(Error::Lanes { asked: 2, has: 3 })));
    lcd.transport_mut().lose_requests = usize::MAX;
    assert!(matches!(lcd.resume(), Err(Error::Lost { confirmed: 1, .. })));
}

#[test]
fn queueing_waits_only_when_the_window_is_full() {
    let mut lcd = started(Naive { buffer: 26, ..Naive::new() });
    let began = lcd.transport().now;
    let waited = ["1", "2", "3"].map(|hex| {
        lcd.queue(&frame(hex, "")).unwrap();
        lcd.transport().now - began
    });
    assert_eq!(waited, [0, 0, 16].map(|ms| ms * MS));
}

#[test]
fn an_unchanged_frame_is_confirmed_with_what_went_before_it() {
    let mut lcd = started(Naive::new());
    lcd.queue(&frame("", "")).unwrap();
    assert_eq!(lcd.confirmed(), 2);
    lcd.wait(40 * MS).unwrap();
    lcd.queue(&frame("", "")).unwrap();
    assert_eq!(lcd.confirmed(), 2, "a heartbeat is on its way");
    lcd.flush().unwrap();
    assert_eq!(lcd.confirmed(), 3);
}

#[test]
fn a_flush_does_not_wait_for_a_heartbeat_and_a_report_is_never_an_old_ones() {
    let mut lcd = started(Naive::new());
    lcd.wait(30 * MS).unwrap();
    lcd.transport_mut().now += 10 * MS;
    let began = lcd.transport().now;
    lcd.transport_mut().lose_kind = 2;
    lcd.flush().unwrap();
    assert_eq!(lcd.transport().now - began, 16 * MS);

    let mut lcd = started(Naive::new());
    lcd.wait(40 * MS).unwrap();
    lcd.transport_mut().irqs = 7;
    assert_eq!(lcd.report().unwrap().irqs, [0, 7]);
}

#[test]
fn a_stream_is_timed_from_its_first_frame_to_its_last() {
    let mut lcd = started(Naive::new());
    let frames = ["1", "2", "3"].map(|hex| Ok::<_, ()>(frame(hex, "").to_vec()));
    let mut pace = Pace::default();
    pace.period = Some(200 * MS);
    let mut stream = Stream::new(&mut lcd, frames.into_iter(), pace);
    lcd.wait(100 * MS).unwrap();
    while let Step::Going = stream.step(&mut lcd).unwrap() {}
    let summary = stream.summary(&lcd);
    assert_eq!((summary.frames, summary.elapsed), (3, (600 - 16) * MS));
}

#[test]
fn chatter_neither_hurries_the_hello_nor_keeps_it_waiting_and_another_version_ends_it() {
    let chatter = Reply { kind: 6, next: 0, body: vec![] }.encode();
    let mut board = Naive { lose_requests: 1, ..Naive::new() };
    board.replies.extend((6..=70).map(|ms| (ms * MS, chatter.clone())));
    let lcd = Lcd::connect(board, Chip::default()).unwrap();
    assert!(lcd.transport().written.iter().map(|hello| hello.0).eq([5 * MS, 65 * MS]));

    let mut board = Naive::new();
    board.replies.push_back((board.now, Reply { kind: 1, next: 0, body: vec![2, 1] }.encode()));
    assert!(matches!(Lcd::connect(board, Chip::default()), Err(Error::Version(258))));
}
