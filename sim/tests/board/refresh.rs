//! The idle-time refresh.

use ht162x_host::{Lcd, Settings, To};
use ht162x_sim::{Bench, chip::Dark};
use ht162x_spec::{Bias, Chip, Command, Coms, Rate};
use proptest::prelude::*;

use crate::rig::*;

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
        let (mut lcd, frame) = (refreshing(3, chip), busy_frame(chip, 3, 1));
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

#[test]
fn the_refresh_costs_a_running_stream_nothing() {
    let ends = |mut lcd: Lcd<Bench>| {
        for number in 0..40 {
            lcd.queue(&busy_frame(HT1621, 1, number)).unwrap();
            lcd.wait(ms(if number < 20 { 0 } else { 100 })).unwrap();
        }
        transactions(lcd.transport_mut(), 0).iter().map(|write| write.end).collect::<Vec<_>>()
    };
    assert_eq!(ends(refreshing(1, HT1621)), ends(connect(1, HT1621)));
}
