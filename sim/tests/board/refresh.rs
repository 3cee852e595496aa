//! The refresh.

use ht162x_host::{Lcd, Settings, To};
use ht162x_sim::{Bench, chip::Dark};
use ht162x_spec::{Bias, Cell, Chip, Command, Coms, Ram, Rate};
use proptest::prelude::*;

use super::rig::*;

fn refreshing(lanes: usize, chip: Chip) -> Lcd<Bench> {
    let mut settings = Settings::from(chip);
    settings.refresh = true;
    connect(lanes, settings)
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_panel_that_lost_power_or_was_struck_is_whole_within_a_second_with_no_host(
        chip in prop::sample::select(vec![HT1621, HT1622]),
        after_us in 0..1_100_000_u64,
        seed: u64,
    ) {
        let mut lcd = refreshing(3, chip);
        let frame = busy_frame(chip, 3, 1);
        lcd.show(&frame).unwrap();
        let bench = lcd.transport_mut();
        bench.run_for(std::time::Duration::from_micros(after_us));
        bench.disturb(|lane, chip| if lane == 0 { chip.power_cycle() } else { chip.scramble(seed) });
        bench.run_for(ms(1000));
        prop_assert_eq!(glass(bench), frame);
    }
}

#[test]
fn without_the_option_nothing_is_sent_again() {
    let mut lcd = connect(1, HT1621);
    lcd.show(&[hex("12")]).unwrap();
    lcd.transport_mut().run_for(ms(3000));
    assert_eq!(bits(lcd.transport_mut(), 0).len(), 2);
}

#[test]
fn the_refresh_keeps_each_lanes_sleep_lcd_off_and_bias() {
    let mut lcd = refreshing(3, HT1621);
    lcd.show(&[hex("1"); 3]).unwrap();
    lcd.sleep(To::Lane(0)).unwrap();
    lcd.send(To::Lane(1), &[Command::LcdOff]).unwrap();
    lcd.send_codes(To::Lane(2), &[0b0010_0110]).unwrap();
    let bench = lcd.transport_mut();
    bench.run_for(ms(1000));
    assert_legal(bench, HT1621);
    bench.disturb(|_, chip| chip.power_cycle());
    bench.run_for(ms(1000));
    let seen: Vec<_> = bench.chips().map(|chip| chip.state().glass()).collect();
    assert_eq!(seen, [Err(Dark::OscillatorOff), Err(Dark::LcdOff), Ok(hex("1"))]);
    let bias = bench.chips().nth(2).unwrap().state().settings().bias;
    assert_eq!(bias, Some((Bias::Half, Coms::Three)));
}

#[test]
fn the_refresh_never_feeds_the_watchdog() {
    let mut lcd = refreshing(1, HT1621);
    lcd.show(&[hex("1")]).unwrap();
    lcd.start_watchdog(To::All, Rate::F2).unwrap();
    let before = bits(lcd.transport_mut(), 0).len();
    lcd.wait(ms(2100)).unwrap();
    assert_eq!(
        bits(lcd.transport_mut(), 0).len() - before,
        4 * 5,
        "four commands and a frame, four times"
    );
    assert_eq!(lcd.irqs(), [1]);
}

/// A frame in which only address 0 differs from the last, so that no stream heals the rest.
fn counting(chip: Chip, number: usize) -> Vec<Ram> {
    let mut frame = busy_frame(chip, 2, 1);
    frame[0].set(0, number as u8);
    frame
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn a_panel_is_whole_within_a_second_whatever_is_streaming(
        pause_us in prop_oneof![0..1_u64, 0..400_000_u64],
        traffic in 0..3,
        cut_ms in 0..500_u64,
    ) {
        let mut lcd = refreshing(2, HT1621);
        let mut number = 0;
        let mut stream_until = |lcd: &mut Lcd<Bench>, end: u64| {
            while lcd.transport().time() < ms(end).into() {
                number += 1;
                lcd.queue(&counting(HT1621, number)).unwrap();
                match traffic {
                    0 => lcd.wait(std::time::Duration::from_micros(pause_us)).unwrap(),
                    1 => lcd.send(To::All, &[Command::ClrWdt; 200]).unwrap(),
                    _ => _ = lcd.read().unwrap(),
                }
            }
        };
        stream_until(&mut lcd, 1 + cut_ms);
        lcd.transport_mut().disturb(|_, chip| chip.power_cycle());
        let cut_at = std::time::Duration::from(lcd.transport().time()).as_millis() as u64;
        stream_until(&mut lcd, cut_at + 550);
        prop_assert_eq!(glass(lcd.transport())[1], counting(HT1621, 0)[1]);
        let commands = bits(lcd.transport_mut(), 0).into_iter().filter(|bits| bits.starts_with("10000001111"));
        prop_assert!(commands.map(|bits| bits.len()).all(|length| length == 3 + 9 * 200), "none is split");
    }
}

#[test]
fn the_refresh_tears_no_frame_and_costs_a_full_rate_stream_under_half_a_percent() {
    let whole: fn(usize) -> Vec<Ram> = |number| busy_frame(HT1622, 2, number);
    for (frame, count) in [(whole, 600), (|number| counting(HT1622, number), 11_500)] {
        // The short run starts late, and streams through only the first refresh.
        let (start_ms, count) = crate::short_or_full((480, count / 20), (0, count));
        let [with, without] = [refreshing(2, HT1622), connect(2, HT1622)].map(|mut lcd| {
            lcd.transport_mut().run_for(ms(start_ms));
            (0..count).for_each(|number| lcd.queue(&frame(number)).unwrap());
            lcd.flush().unwrap();
            let mut shown = history(lcd.transport_mut(), 0, HT1622.family());
            shown.dedup();
            assert!(shown.into_iter().eq((0..count).map(|number| frame(number)[0])));
            lcd.transport().time().seconds()
        });
        println!("{with} s against {without} s");
        assert!(
            without > crate::short_or_full(0.5, 1.0) && with > without && with < without * 1.005
        );
    }
}

#[test]
fn a_1622_is_not_sent_the_bias_that_an_earlier_host_gave_a_1621() {
    let mut first = Lcd::connect(bench(&cu(1), HT1622, Default::default()), HT1621).unwrap();
    first.show(&[hex("1")]).unwrap();
    let bench = std::mem::replace(first.transport_mut(), Bench::new(&cu(1), HT1622));
    let mut settings = Settings::from(HT1622);
    settings.refresh = true;
    let mut second = Lcd::connect(bench, settings).unwrap();
    second.show(&[hex("12")]).unwrap();
    let before = bits(second.transport_mut(), 0).len();
    second.wait(ms(600)).unwrap();
    let refresh = bits(second.transport_mut(), 0).split_off(before);
    assert_eq!(refresh[..3], ["100000110000", "100000000010", "100000000110"]);
    assert_eq!(refresh.len(), 4);
}

#[test]
fn a_refresh_between_a_read_modify_write_and_its_note_does_not_undo_it() {
    let mut lcd = refreshing(1, HT1621);
    lcd.show(&[hex("1")]).unwrap();
    // The read takes 1.8 ms, and the read-modify-write after it 0.1 ms.
    for (round, early_us) in (1..).zip((1700..2100).step_by(25)) {
        let at = ms(500 * round) - std::time::Duration::from_micros(early_us);
        lcd.wait(at - lcd.transport().time().into()).unwrap();
        lcd.light(0, Cell { address: 1, bit: 0 }, round % 2 == 1).unwrap();
        assert_eq!(glass(lcd.transport())[0].get(1), Some(round as u8 % 2));
    }
}
