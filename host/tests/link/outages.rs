//! One fault at a time, with the exact outcome.

use ht162x_host::spec::link::Reply;
use ht162x_host::spec::{Cell, Chip};
use ht162x_host::stream::{Pace, Step, Stream};
use ht162x_host::{Error, Lcd, Settings, To};

use crate::board::{Board, DRIVE, PEEK, REFRESH, Work};
use crate::jobs::{codes, frame, ram};
use crate::naive::MS;
use crate::wire::Wire;

const NEW: Option<u16> = Some(DRIVE | REFRESH | PEEK);

type Host = Lcd<Wire<Vec<Work>>>;

fn connect(board: Board, settings: impl Into<Settings>) -> Result<Host, Error> {
    Lcd::connect(Wire::new(board, Vec::new()), settings)
}

fn started(features: Option<u16>, expected: u8) -> Host {
    let board = Board { expected, ..Board::new(features, 100_000_000) };
    let mut lcd = connect(board, Chip::default()).unwrap();
    lcd.show(&frame(1)).unwrap();
    lcd.transport_mut().world.clear();
    lcd
}

fn drop_replies(lcd: &mut Host, ms: u32) {
    let wire = lcd.transport_mut();
    wire.replies.dead_until = wire.now + ms * MS;
}

fn count(lcd: &Host, work: Work) -> usize {
    lcd.transport().world.iter().filter(|done| **done == work).count()
}

fn verifying(lcd: &mut Host, last: u32) -> Stream<()> {
    let mut pace = Pace::default();
    pace.verify = true;
    Stream::new(lcd, (2..=last).map(|number| Ok(frame(number))), pace)
}

#[test]
fn nothing_runs_twice_after_three_seconds_without_replies_whatever_the_number() {
    for (features, repaints) in [(NEW, 0), (None, 1)] {
        for expected in 0..=255 {
            let mut lcd = started(features, expected);
            drop_replies(&mut lcd, 3000);
            (2..12).for_each(|number| lcd.queue(&frame(number)).unwrap());
            let error = lcd.send_codes(To::All, &codes(7)).unwrap_err();
            lcd.recover(error, |_| Ok(()), || true).unwrap();
            lcd.flush().unwrap();
            let counts = [Work::Frame, Work::Commands(codes(7)), Work::Repaint];
            assert_eq!(counts.map(|work| count(&lcd, work)), [10, 1, repaints]);
            assert_eq!((lcd.confirmed(), lcd.restarts()), (11, repaints as u64));
        }
    }
}

#[test]
fn a_slow_board_that_is_still_skipping_the_resends_is_not_taken_for_another() {
    let mut lcd = started(NEW, 0);
    let wire = lcd.transport_mut();
    let skipped = Reply { kind: 0x80, next: wire.board.expected, body: vec![] }.encode();
    wire.replies.packets.extend((0..100).map(|n| (wire.now + n * 10 * MS, 0, skipped.clone())));
    lcd.resume().unwrap();
    assert_eq!(lcd.restarts(), 0);
}

#[test]
fn after_the_reset_button_only_the_last_request_runs_again() {
    let mut lcd = started(NEW, 1);
    drop_replies(&mut lcd, 10);
    (2..12).for_each(|number| lcd.queue(&frame(number)).unwrap());
    lcd.wait(10 * MS).unwrap();
    lcd.transport_mut().board.greeted = false;
    lcd.flush().unwrap();
    assert_eq!((count(&lcd, Work::Frame), lcd.transport().board.ram), (11, ram(11)));
}

#[test]
fn a_reset_between_a_modify_and_its_note_loses_no_bit() {
    let mut lcd = started(NEW, 1);
    // Refused, the note is dropped just as if it had never reached the chip.
    lcd.transport_mut().board.refuses = 11;
    lcd.light(1, Cell { address: 30, bit: 2 }, true).unwrap_err();
    lcd.transport_mut().board = Board::new(NEW, 100_000_000);
    assert_eq!(lcd.verify().unwrap(), []);
    assert_eq!(lcd.transport().board.ram[61], 4);
}

#[test]
fn a_board_with_another_clock_gets_its_own_half_periods() {
    let mut lcd = started(NEW, 0);
    assert_eq!(lcd.transport().board.wr_half, 335);
    lcd.transport_mut().board = Board::new(None, 12_000_000);
    lcd.resume().unwrap();
    lcd.flush().unwrap();
    assert_eq!(lcd.transport().board.wr_half, 41);
}

#[test]
fn the_heartbeat_shows_that_another_host_has_been_here() {
    let mut lcd = started(NEW, 0);
    lcd.transport_mut().intrude(0);
    lcd.wait(200 * MS).unwrap();
    assert_eq!((lcd.restarts(), lcd.transport().board.ram), (1, ram(1)));
}

#[test]
fn another_host_with_the_same_nonce_is_known_by_its_number() {
    let mut lcd = started(NEW, 0);
    let owner = lcd.transport().board.owner;
    lcd.transport_mut().intrude(200);
    lcd.transport_mut().board.owner = owner;
    lcd.resume().unwrap();
    assert_eq!(lcd.verify().unwrap(), []);
}

#[test]
fn a_line_slower_than_the_resends_is_greeted() {
    let mut wire = Wire::new(Board::new(NEW, 100_000_000), Vec::new());
    wire.replies.delay = 700 * MS;
    let mut lcd = Lcd::connect(wire, Chip::default()).unwrap();
    lcd.show(&frame(1)).unwrap();
    assert_eq!(count(&lcd, Work::Repaint), 1);
}

#[test]
fn a_read_that_was_given_up_is_not_taken_for_the_next() {
    let mut lcd = started(NEW, 0);
    lcd.transport_mut().unplugged = true;
    lcd.verify().unwrap_err();
    lcd.transport_mut().unplugged = false;
    lcd.resume().unwrap();
    lcd.queue(&frame(2)).unwrap();
    assert_eq!(lcd.verify().unwrap(), []);
}

#[test]
fn a_mismatch_names_its_own_frame_although_later_ones_were_sent() {
    for bad in [2, 50, 200] {
        let mut lcd = started(NEW, 0);
        lcd.transport_mut().board.misreads = Some(ram(bad));
        let mut stream = verifying(&mut lcd, 200);
        let mut steps = (0..).map(|_| stream.step(&mut lcd).unwrap());
        let last = steps.find(|step| !matches!(step, Step::Going));
        let Some(Step::Differs(mismatches)) = last else { panic!("{last:?}") };
        lcd.flush().unwrap();
        assert_eq!(mismatches[0].sent, frame(bad)[0]);
        assert_eq!(stream.summary(&lcd).frames, u64::from(bad) - 1);
        let later = lcd.confirmed() - u64::from(bad);
        assert!(if bad == 200 { later == 0 } else { (1..15).contains(&later) }, "{later}");
    }
}

#[test]
fn a_lost_read_back_is_asked_anew_for_the_latest_frame_and_counted_for_the_others() {
    let mut lcd = started(NEW, 0);
    lcd.transport_mut().board.misreads = Some(ram(6));
    drop_replies(&mut lcd, 10);
    let mut stream = verifying(&mut lcd, 6);
    while let Step::Going = stream.step(&mut lcd).unwrap() {}
    let summary = stream.summary(&lcd);
    assert_eq!((summary.frames, summary.unverified, count(&lcd, Work::Frame)), (5, 4, 5));
    assert!(summary.to_string().contains("4 not verified"));
}

#[test]
fn there_is_nothing_to_verify_before_the_first_frame() {
    let mut lcd = connect(Board::new(NEW, 100_000_000), Chip::default()).unwrap();
    assert!(matches!(lcd.verify(), Err(Error::NoFrame)));
}

#[test]
fn a_source_that_panics_fails_the_stream_after_its_frames() {
    let mut lcd = started(NEW, 0);
    let frames = (2..).map(|number| if number < 5 { Ok::<_, ()>(frame(number)) } else { panic!() });
    let mut stream = Stream::new(&mut lcd, frames, Pace::default());
    let mut steps = (0..).map(|_| stream.step(&mut lcd));
    for _ in 0..2 {
        let last = steps.find(|step| !matches!(step, Ok(Step::Going)));
        assert!(matches!(last, Some(Err(Error::SourcePanicked))), "{last:?}");
    }
    assert_eq!(lcd.transport().board.ram, ram(4));
}

#[test]
fn what_a_board_cannot_do_is_an_error_also_when_it_takes_anothers_place() {
    let board = |features| Board::new(Some(features), 12_000_000);
    let mut refreshing = Settings::default();
    refreshing.refresh = true;
    assert!(matches!(connect(board(DRIVE | PEEK), refreshing), Err(Error::NoRefresh)));

    let mut lcd = connect(Board { refuses: 4, ..board(PEEK) }, Chip::default()).unwrap();
    assert!(matches!(lcd.show(&frame(1)), Err(Error::NoDrive)));
    assert!(matches!(lcd.wake(To::All), Err(Error::NoDrive)));
    assert!(matches!(lcd.read(), Err(Error::NoDrive)));
    assert_eq!(lcd.report().unwrap().lanes, 2);

    let mut lcd = connect(board(DRIVE | REFRESH | PEEK), refreshing).unwrap();
    lcd.transport_mut().unplugged = true;
    let error = lcd.flush().unwrap_err();
    let swap = |wire: &mut Wire<_>| {
        wire.unplugged = false;
        wire.board = board(DRIVE | PEEK);
        Ok(())
    };
    assert!(matches!(lcd.recover(error, swap, || true), Err(Error::NoRefresh)));
}

#[test]
fn a_refusal_is_an_error_and_the_link_goes_on() {
    let mut lcd = started(NEW, 0);
    lcd.transport_mut().board.refuses = 8;
    let error = lcd.wake(To::All).unwrap_err();
    assert!(error.to_string().starts_with("the board refused commands"), "{error}");
    let error = lcd.recover(error, |_| panic!("it was not lost"), || true).unwrap_err();
    assert!(matches!(error, Error::Refused(_)));
    lcd.show(&frame(2)).unwrap();
    assert_eq!(lcd.transport().world, [Work::Frame]);
}
