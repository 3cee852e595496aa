//! A bad line, a bad host, a reset and a pulled cable.

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use ht162x_host::{Error, Lcd, To, Transport};
use ht162x_sim::{Bench, Conditions};
use ht162x_spec::link::{Reply, Request, kind};
use ht162x_spec::{Command, Family, Ram};
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::rig::*;

/// A cable that flips, drops or inserts one byte in `odds`, both ways, and can be pulled.
struct Cable {
    bench: Bench,
    rng: TestRng,
    odds: u32,
    pulled: bool,
    arrived: VecDeque<u8>,
}

impl Cable {
    fn new(bench: Bench, seed: [u8; 16], odds: u32) -> Self {
        let rng = TestRng::from_seed(RngAlgorithm::XorShift, &seed);
        Self { bench, rng, odds, pulled: false, arrived: VecDeque::new() }
    }

    fn carry(&mut self, bytes: &[u8]) -> Vec<u8> {
        let bytes = bytes.iter().filter(|_| !self.pulled);
        bytes.flat_map(|&byte| damage(&mut self.rng, self.odds, byte)).collect()
    }
}

fn damage(rng: &mut TestRng, odds: u32, byte: u8) -> Vec<u8> {
    let noise = rng.next_u32() as u8;
    match rng.next_u64() % (3 * u64::from(odds)) {
        0 => vec![byte ^ noise.max(1)],
        1 => vec![],
        2 => vec![noise, byte],
        _ => vec![byte],
    }
}

impl Transport for Cable {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let carried = self.carry(bytes);
        self.bench.write(&carried)
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        if self.arrived.is_empty() {
            let count = self.bench.read(buffer, timeout)?;
            self.arrived = self.carry(&buffer[..count]).into();
        }
        io::Read::read(&mut self.arrived, buffer)
    }

    fn now(&self) -> Duration {
        self.bench.now()
    }

    fn baud(&self) -> u32 {
        self.bench.baud()
    }
}

fn one_lane() -> Bench {
    bench(&cu(1), HT1621, Conditions::default())
}

fn frames(count: usize) -> Vec<Ram> {
    (0..count).map(|number| busy_frame(HT1621, 1, number)[0]).collect()
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn with_one_byte_in_100_damaged_every_frame_arrives_and_each_command_runs_once(seed: [u8; 16]) {
        let mut lcd = Lcd::connect(Cable::new(one_lane(), seed, 100), HT1621).unwrap();
        let sent = frames(40);
        for group in sent.chunks(8) {
            group.iter().for_each(|&frame| lcd.queue(&[frame]).unwrap());
            lcd.send(To::All, &[Command::ClrWdt]).unwrap();
            prop_assert_eq!(lcd.verify().unwrap(), []);
        }
        prop_assert!(lcd.report().unwrap().crc_errors > 0);
        prop_assert_eq!(lcd.confirmed(), 40);
        let bench = &mut lcd.transport_mut().bench;
        prop_assert_eq!(history(bench, 0, Family::Ht1621), sent);
        prop_assert_eq!(bits(bench, 0).iter().filter(|bits| *bits == "100000011110").count(), 5);
        assert_legal(bench, HT1621);
    }

    #[test]
    fn the_next_host_connects_after_a_killed_one_garbage_and_a_break(
        cut in 1..25_usize,
        garbage in prop::collection::vec(any::<u8>(), 0..2000),
        break_us in 5..3000_u64,
    ) {
        let mut bench = one_lane();
        let frame = Request::Frame { first: 0, last: 31, nibbles: vec![15; 32], repaint: true };
        bench.write(&Request::Hello { nonce: 1 }.encode(0)).unwrap();
        bench.write(&frame.encode(0)[..cut]).unwrap();
        bench.write(&garbage).unwrap();
        bench.send_break(Duration::from_micros(break_us));
        let mut lcd = Lcd::connect(bench, HT1621).unwrap();
        lcd.show(&[hex("12")]).unwrap();
        prop_assert_eq!(lcd.report().unwrap().framing_errors, 1);
        prop_assert_eq!(history(lcd.transport_mut(), 0, Family::Ht1621), [hex("12")]);
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn after_a_reset_at_any_moment_the_bus_stays_legal_and_the_stream_carries_on(
        at_ns in 0..4_500_000_u64,
        held_ns in prop_oneof![10..200_u64, 10..80_000_000_u64],
    ) {
        let mut lcd = connect(1, HT1621);
        let sent = frames(5);
        sent.iter().for_each(|&frame| lcd.queue(&[frame]).unwrap());
        let bench = lcd.transport_mut();
        bench.run_for(Duration::from_nanos(at_ns));
        bench.set_reset(true);
        bench.run_for(Duration::from_nanos(held_ns));
        let out = bench.trace().last().unwrap().outputs;
        prop_assert!(held_ns < 20_000 || (out.cs_n == 0xffff && out.wr_n && out.rd_n && !out.drive));
        bench.set_reset(false);
        lcd.flush().unwrap();

        prop_assert_eq!((lcd.restarts(), lcd.confirmed()), (1, 5));
        let bench = lcd.transport_mut();
        prop_assert_eq!(glass(bench), [sent[4]]);
        let shown = history(bench, 0, Family::Ht1621);
        prop_assert!(sent.iter().all(|frame| shown.contains(frame)));
        prop_assert!(shown.iter().filter(|ram| !sent.contains(ram)).count() <= 1, "only the cut write is torn");
        assert_legal(bench, HT1621);
    }
}

#[test]
fn an_idle_host_notices_a_reset_and_starts_the_chip_again() {
    let mut lcd = connect(1, HT1621);
    lcd.show(&[hex("1234")]).unwrap();
    lcd.show(&[hex("1294")]).unwrap();
    let bench = lcd.transport_mut();
    bench.set_reset(true);
    bench.disturb(|_, chip| chip.power_cycle());
    bench.run_for(ms(1));
    bench.set_reset(false);
    lcd.wait(ms(60)).unwrap();
    assert_eq!(glass(lcd.transport()), [hex("1294")]);
}

#[test]
fn a_baud_error_of_2_percent_either_way_loses_nothing() {
    for board in ht162x_firmware::Board::all() {
        let design = ht162x_firmware::Design::new(board, 4).unwrap();
        for percent in [98, 102] {
            let host_baud = Some(design.baud() / 100 * percent);
            let bench = bench(&design, HT1621, conditions(|c| c.host_baud = host_baud));
            let mut lcd = Lcd::connect(bench, HT1621).unwrap();
            (0..8).for_each(|number| lcd.queue(&busy_frame(HT1621, 4, number)).unwrap());
            assert_eq!(lcd.verify().unwrap(), []);
            let report = lcd.report().unwrap();
            assert_eq!((report.crc_errors, report.framing_errors), (0, 0));
        }
    }
}

#[test]
fn a_board_at_another_rate_is_found_at_the_second_try_or_called_silent() {
    let design = cu(1).with_baud(1_000_000).unwrap();
    let open = |baud| Ok(Bench::with(&design, HT1621, conditions(|c| c.host_baud = Some(baud))));
    let lcd = Lcd::probe(open, &[4_000_000, 1_000_000], HT1621).unwrap();
    assert_eq!(lcd.transport().baud(), 1_000_000);
    assert!(matches!(Lcd::probe(open, &[2_000_000], HT1621), Err(Error::Silent)));
}

#[test]
fn a_pulled_cable_is_reported_within_three_seconds_and_the_stream_resumes_on_a_fresh_board() {
    let mut lcd = Lcd::connect(Cable::new(one_lane(), [1; 16], u32::MAX), HT1621).unwrap();
    let sent = frames(5);
    sent[..3].iter().for_each(|&frame| lcd.show(&[frame]).unwrap());
    let pulled_at = lcd.transport().now();
    lcd.transport_mut().pulled = true;
    lcd.queue(&[sent[3]]).unwrap();
    let error = lcd.show(&[sent[4]]).unwrap_err().to_string();
    assert!(error.contains("after it confirmed frame 3"), "{error}");
    assert!(lcd.transport().now() - pulled_at < ms(3000));

    lcd.transport_mut().bench.finish().unwrap();
    *lcd.transport_mut() = Cable::new(one_lane(), [1; 16], u32::MAX);
    lcd.resume().unwrap();
    lcd.flush().unwrap();
    let bench = &mut lcd.transport_mut().bench;
    assert_eq!(history(bench, 0, Family::Ht1621), sent[2..]);
    assert_eq!(glass(bench), [sent[4]]);
}

#[test]
fn a_flood_overflows_is_counted_and_lights_the_error_led() {
    let mut bench = one_lane();
    bench.write(&Request::Hello { nonce: 1 }.encode(0)).unwrap();
    let slow = Request::Commands { lanes: 1, codes: vec![0x0f; 1000] };
    (0..12).for_each(|number| bench.write(&slow.encode(number)).unwrap());
    bench.run_for(ms(1));
    assert_eq!(bench.leds(), [true, false, true]);
    bench.run_for(ms(700));
    assert_eq!(bench.leds(), [false, true, false]);
    let mut lcd = Lcd::connect(bench, HT1621).unwrap();
    let report = lcd.report().unwrap();
    assert_eq!((report.overflows, report.crc_errors), (4, 0));
    assert_eq!(bits(lcd.transport_mut(), 0).iter().map(String::len).collect::<Vec<_>>(), [9003; 8]);
}

/// Answers with these bytes, whatever it is sent.
struct Script(VecDeque<u8>, Duration);

impl Transport for Script {
    fn write(&mut self, _: &[u8]) -> io::Result<()> {
        Ok(())
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        self.1 += timeout.min(ms(1));
        io::Read::read(&mut self.0, &mut buffer[..1])
    }

    fn now(&self) -> Duration {
        self.1
    }

    fn baud(&self) -> u32 {
        4_000_000
    }
}

#[test]
fn another_link_version_is_refused_with_both_named_however_long_a_busy_board_takes() {
    let busy = Reply { kind: kind::BUSY, next: 0, body: vec![] }.encode().repeat(1000);
    let hello = Reply { kind: kind::HELLO, next: 0, body: vec![7, 0] }.encode();
    let error = Lcd::connect(Script([busy, hello].concat().into(), ms(0)), HT1621).err().unwrap();
    assert!(error.to_string().contains("link version 7 and this program version 1"), "{error}");
}

#[test]
fn the_gateware_accepts_no_damaged_packet() {
    let design =
        ht162x_firmware::Design::new(ht162x_firmware::Board::named("icebreaker").unwrap(), 1);
    let mut lcd = Lcd::connect(Bench::new(&design.unwrap(), HT1621), HT1621).unwrap();
    let (mut rng, bench) =
        (TestRng::from_seed(RngAlgorithm::XorShift, &[7; 16]), lcd.transport_mut());
    for _ in 0..crate::short_or_full(4000, 100_000) {
        let nibbles = (0..8).map(|_| rng.next_u32() as u8).collect();
        let whole = Request::Frame { first: 0, last: 7, nibbles, repaint: true }.encode(0);
        let contents = &whole[..whole.len() - 1];
        let mut packet = whole.clone();
        while packet.split(|&byte| byte == 0).any(|piece| piece == contents) {
            packet =
                contents.iter().flat_map(|&byte| damage(&mut rng, 8, byte)).chain([0]).collect();
        }
        bench.write(&packet).unwrap();
        bench.run_for(Duration::from_micros(10 * packet.len() as u64));
    }
    assert_eq!(bench.read(&mut [0], ms(1)).unwrap(), 0, "a good packet would have had a reply");
    lcd.show(&[hex("12")]).unwrap();
    assert_eq!(lcd.transport().chips().next().unwrap().state().transactions(), 2);
}
