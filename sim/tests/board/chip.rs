//! Commands, reads, the buzzer and IRQ, through every layer.

use ht162x_host::{Error, Lcd, To};
use ht162x_sim::capture::{Capture, Selection};
use ht162x_sim::{Bench, chip::Dark};
use ht162x_spec::{Cell, Command, Pitch, Rate};

use super::rig::*;

#[test]
fn commands_go_to_every_lane_unless_one_is_named() {
    let mut lcd = connect(3, HT1621);
    lcd.send(To::All, &[Command::SysEn]).unwrap();
    lcd.send_codes(To::Lane(1), &[0x2b, 0x03]).unwrap();
    let bench = lcd.transport_mut();
    assert_eq!(bits(bench, 1), ["100000000010", "100001010110000000110"]);
    assert_eq!([bits(bench, 0), bits(bench, 2)], [["100000000010"]; 2]);
    assert_legal(bench, HT1621);
    assert!(matches!(lcd.sleep(To::Lane(3)), Err(Error::Lanes { asked: 4, has: 3 })));
}

#[test]
fn every_command_of_each_family_arrives_as_itself() {
    for chip in [HT1621, HT1622] {
        let mut lcd = connect(1, chip);
        let commands: Vec<_> =
            Command::all().filter(|command| command.require(chip.part).is_ok()).collect();
        lcd.send(To::All, &commands).unwrap();
        let codes = commands.iter().map(|command| format!("{:08b}0", command.code()));
        assert_eq!(bits(lcd.transport_mut(), 0), [format!("100{}", codes.collect::<String>())]);
    }
}

#[test]
fn a_command_that_the_part_lacks_stops_the_whole_list() {
    let mut lcd = connect(1, HT1622);
    let error = lcd.send(To::All, &[Command::SysEn, Command::ToneOn]).unwrap_err();
    assert!(error.to_string().contains("send tone-2k or tone-4k"));
    lcd.flush().unwrap();
    assert!(bits(lcd.transport_mut(), 0).is_empty());
}

#[test]
fn sleep_darkens_the_glass_and_wake_brings_the_frame_back() {
    let mut lcd = connect(2, HT1621);
    lcd.show(&[hex("12"), hex("34")]).unwrap();
    lcd.sleep(To::Lane(1)).unwrap();
    let seen: Vec<_> = lcd.transport().chips().map(|chip| chip.state().glass()).collect();
    assert_eq!(seen, [Ok(hex("12")), Err(Dark::OscillatorOff)]);
    lcd.wake(To::All).unwrap();
    assert_eq!(glass(lcd.transport()), [hex("12"), hex("34")]);
}

#[test]
fn one_bit_is_changed_by_read_modify_write_and_the_next_frame_still_lands() {
    let mut lcd = connect(2, HT1621);
    lcd.show(&[hex("5a"), hex("5a")]).unwrap();
    lcd.light(1, Cell { address: 1, bit: 0 }, true).unwrap();
    lcd.light(1, Cell { address: 0, bit: 2 }, false).unwrap();
    assert_eq!(glass(lcd.transport()), [hex("5a"), hex("1b")]);
    assert_eq!(bits(lcd.transport_mut(), 1).last().unwrap(), "101000000rrrr1000");
    assert_eq!(lcd.verify().unwrap(), []);
    lcd.show(&[hex("5a"), hex("5a")]).unwrap();
    assert_eq!(glass(lcd.transport()), [hex("5a"), hex("5a")]);
    assert_legal(lcd.transport_mut(), HT1621);
}

#[test]
fn a_mismatch_names_its_lane_address_seg_and_com() {
    let mut lcd = connect(2, HT1622);
    lcd.show(&busy_frame(HT1622, 2, 0)).unwrap();
    lcd.transport_mut().disturb(|lane, chip| {
        if lane == 1 {
            chip.scramble(1);
        }
    });
    let [mismatch] = &lcd.verify().unwrap()[..] else { panic!("one lane was struck") };
    assert_eq!(mismatch.read, lcd.transport().chips().nth(1).unwrap().state().ram());
    let Cell { address, bit } = mismatch.cells().next().unwrap();
    let place = format!("address {address}, SEG{} COM{}", address / 2, address % 2 * 4 + bit);
    let message = mismatch.to_string();
    assert!(message.starts_with("lane 1") && message.contains(&place), "{message}");
}

#[test]
fn with_no_rd_a_read_gives_all_ones_with_a_hint_and_no_bit_is_modified() {
    let bench = bench(&cu(1), HT1621, conditions(|c| c.no_rd = true));
    let mut lcd = Lcd::connect(bench, HT1621).unwrap();
    lcd.show(&[hex("12")]).unwrap();
    assert!(lcd.verify().unwrap()[0].to_string().ends_with("RD or the chip may not be connected"));
    assert!(matches!(lcd.light(0, Cell { address: 0, bit: 1 }, true), Err(Error::Unreadable(0))));
    assert_eq!(glass(lcd.transport()), [hex("12")]);
}

/// The times, in microseconds, at which BZ rises in the test's VCD.
fn buzzer_rises(bench: &mut Bench) -> Vec<u64> {
    bench.finish().unwrap();
    let selection = Selection::new("cs=CS,wr=WR,data=BZ".parse().ok(), None);
    let samples: Vec<_> =
        Capture::open(vcd_path(), &selection).unwrap().map(Result::unwrap).collect();
    let rises = samples
        .windows(2)
        .filter(|pair| pair[0].data != pair[1].data && pair[1].data == true.into());
    rises.map(|pair| pair[1].time.ns() / 1000).collect()
}

#[test]
fn a_beep_has_its_pitch_and_length_on_both_families() {
    for chip in [HT1621, HT1622] {
        for (pitch, cycles) in [(Pitch::Low, 200), (Pitch::High, 400)] {
            let bench = bench(&cu(1), chip, conditions(|c| c.latency = ms(16)));
            let mut lcd = Lcd::connect(bench, chip).unwrap();
            lcd.beep(To::All, pitch, ms(100)).unwrap();
            lcd.wait(ms(50)).unwrap();
            let rises = buzzer_rises(lcd.transport_mut());
            assert!(rises.len().abs_diff(cycles) <= 1, "{chip}: {} cycles", rises.len());
            assert!((rises.last().unwrap() - rises[0]).abs_diff(100_000) <= 600);
        }
    }
}

#[test]
fn timer_edges_are_counted_for_each_lane_while_frames_stream() {
    for chip in [HT1622, HT1621].into_iter().take(crate::short_or_full(1, 2)) {
        let mut lcd = connect(3, chip);
        lcd.start_timer(To::Lane(0), Rate::F128).unwrap();
        lcd.start_timer(To::Lane(2), Rate::F32).unwrap();
        let end = lcd.transport().time() + ms(250).into();
        let mut number = 0;
        while lcd.transport().time() < end {
            lcd.queue(&busy_frame(chip, 3, number)).unwrap();
            number += 1;
        }
        assert!(lcd.irqs()[0] > 0, "the counts come without being asked for");
        lcd.stop_irq(To::All).unwrap();
        lcd.report().unwrap();
        let irqs = lcd.irqs().to_vec();
        let trace = lcd.transport_mut().trace();
        let falls = |lane: usize| {
            trace
                .windows(2)
                .filter(|p| p[0].inputs.irq_n & !p[1].inputs.irq_n & 1 << lane != 0)
                .count() as u64
        };
        assert_eq!(irqs, [falls(0), 0, falls(2)]);
        assert!(irqs[0] >= 32 && irqs[0].abs_diff(4 * irqs[2]) <= 3, "{irqs:?}");
    }
}

#[test]
fn the_watchdog_runs_out_four_seconds_after_it_was_last_fed() {
    for chip in [HT1621, HT1622] {
        let mut lcd = connect(1, chip);
        lcd.start_timer(To::All, Rate::F1).unwrap();
        lcd.start_watchdog(To::All, Rate::F1).unwrap();
        lcd.wait(ms(3000)).unwrap();
        lcd.feed_watchdog(To::All).unwrap();
        lcd.wait(ms(3900)).unwrap();
        assert_eq!(lcd.irqs(), [0], "{chip}");
        lcd.wait(ms(3000)).unwrap();
        assert_eq!(lcd.irqs(), [1], "{chip}");
    }
}
