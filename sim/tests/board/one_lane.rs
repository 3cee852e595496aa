//! Hosts that each change one lane, and know nothing of the others.

use ht162x_firmware::{Board, Design};
use ht162x_host::{Error, Lcd, Settings, To};
use ht162x_sim::Bench;
use ht162x_spec::{Cell, Chip, Ram};
use proptest::prelude::*;

use super::rig::*;

fn three_lanes(chip: Chip, no_rd: bool) -> Lcd<Bench> {
    let design = Design::new(Board::named("icebreaker").unwrap(), 3).unwrap();
    let mut lcd =
        Lcd::connect(Bench::with(&design, chip, conditions(|c| c.no_rd = no_rd)), chip).unwrap();
    lcd.show(&busy_frame(chip, 3, 0)).unwrap();
    lcd
}

/// Another host takes the board over.
fn next_host(lcd: Lcd<Bench>, lane: Option<usize>) -> Lcd<Bench> {
    let mut settings = Settings::from(lcd.settings().chip);
    settings.lane = lane;
    Lcd::connect(lcd.into_transport(), settings).unwrap()
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn with_no_rd_each_lane_shows_its_own_last_frame_also_across_resets(
        chip in prop_oneof![Just(HT1621), Just(HT1622)],
        hosts in prop::collection::vec((0..3_usize, 1..99_usize, 0..32_u8, any::<bool>()), 4),
    ) {
        let mut lcd = three_lanes(chip, true);
        let mut expected = busy_frame(chip, 3, 0);
        for (lane, number, address, reset) in hosts {
            lcd = next_host(lcd, Some(lane));
            expected[lane] = busy_frame(chip, 1, number)[0];
            lcd.show(&[expected[lane]]).unwrap();
            expected[lane].set(address, number as u8 & 0xf);
            lcd.show(&[expected[lane]]).unwrap();
            if reset {
                let bench = lcd.transport_mut();
                bench.set_reset(true);
                bench.disturb(|at, chip| if at == lane { chip.power_cycle() });
                bench.run_for(ms(1));
                bench.set_reset(false);
                lcd.flush().unwrap();
            }
            prop_assert_eq!(lcd.restarts(), u64::from(reset));
            prop_assert_eq!(&glass(lcd.transport()), &expected);
        }
    }
}

#[test]
fn only_that_lane_is_started_and_judged() {
    let mut lcd = three_lanes(HT1621, false);
    lcd.sleep(To::All).unwrap();
    let mut lcd = next_host(lcd, Some(1));
    lcd.show(&[hex("12")]).unwrap();
    let lit = lcd.transport().chips().map(|chip| chip.state().glass().ok());
    assert!(lit.eq([None, Some(hex("12")), None]));
    assert_eq!(lcd.verify().unwrap(), []);
    lcd.transport_mut().disturb(|_, chip| chip.scramble(1));
    assert!(lcd.verify().unwrap().iter().map(|mismatch| mismatch.lane).eq([1]));
    assert!(matches!(lcd.show(&[hex("1"); 2]), Err(Error::OneLane { lane: 1, given: 2 })));
}

#[test]
fn a_new_host_clears_a_bit_of_a_fully_lit_glass_and_with_no_rd_leaves_the_glass_as_it_was() {
    let cell = Cell { address: 40, bit: 2 };
    let mut lcd = three_lanes(HT1622, false);
    lcd.light_all().unwrap();
    let (mut lcd, mut expected) = (next_host(lcd, None), [Ram::filled(HT1622.family(), 0xf); 3]);
    lcd.light(0, cell, true).unwrap();
    lcd.light(1, cell, false).unwrap();
    expected[1].light(cell, false);
    assert_eq!(glass(lcd.transport()), expected);

    let mut lcd = next_host(three_lanes(HT1622, true), None);
    assert!(matches!(lcd.light(1, cell, false), Err(Error::Unreadable(1))));
    assert_eq!(glass(lcd.transport()), busy_frame(HT1622, 3, 0));
    assert_eq!(lcd.report().unwrap().refreshing, Some(false));
}
