//! What the host restores after a power cut.

use ht162x_host::{Lcd, To};
use ht162x_sim::{Bench, chip::Settings};
use ht162x_spec::{Chip, Command, Rate};
use proptest::prelude::*;

use super::rig::*;

/// Replaces the board and its chips by ones that have just been powered up.
fn cut_power(lcd: &mut Lcd<Bench>, chip: Chip) {
    *lcd.transport_mut() = Bench::new(&cu(lcd.lanes()), chip);
    lcd.resume().unwrap();
    lcd.flush().unwrap();
}

/// Each chip's settings. A silent 1622 has no pitch to speak of, as only a pitch can sound it.
fn settings(bench: &Bench, chip: Chip) -> Vec<Settings> {
    let of_lane = bench.chips().map(|model| {
        let mut settings = model.state().settings().to_owned();
        settings.pitch = settings.pitch.filter(|_| settings.tone || chip == HT1621);
        settings
    });
    of_lane.collect()
}

proptest! {
    #![proptest_config(seeded(240))]

    /// The chips that heard every command are the model for those that hear only the restoring.
    #[test]
    fn after_a_power_cut_every_chip_has_the_settings_that_it_had_before(
        chip in prop::sample::select(vec![HT1621, HT1622]),
        sent in prop::collection::vec((0..3_usize, prop_oneof![0..12_usize, 0..35_usize]), 0..40),
    ) {
        let commands: Vec<Command> = Command::all().collect();
        let mut lcd = Lcd::connect(Bench::new(&cu(2), chip), chip).unwrap();
        for (lane, index) in sent {
            if let Ok(command) = commands[index].require(chip.part) {
                lcd.send(if lane < 2 { To::Lane(lane) } else { To::All }, &[command]).unwrap();
            }
        }
        let before = settings(lcd.transport(), chip);
        cut_power(&mut lcd, chip);
        prop_assert_eq!(settings(lcd.transport(), chip), before);
    }
}

#[test]
fn the_watchdog_still_runs_out_after_a_power_cut() {
    let mut lcd = Lcd::connect(Bench::new(&cu(1), HT1621), HT1621).unwrap();
    lcd.start_watchdog(To::All, Rate::F32).unwrap();
    cut_power(&mut lcd, HT1621);
    lcd.wait(ms(100)).unwrap();
    lcd.feed_watchdog(To::All).unwrap();
    lcd.wait(ms(100)).unwrap();
    assert_eq!(lcd.irqs(), [0]);
    lcd.wait(ms(100)).unwrap();
    assert_eq!(lcd.irqs(), [1]);
}

#[test]
fn a_tone_that_has_ended_is_not_sounded_again_by_the_restoring() {
    for chip in [HT1621, HT1622] {
        let mut lcd = Lcd::connect(Bench::new(&cu(1), chip), chip).unwrap();
        lcd.beep(To::All, ht162x_spec::Pitch::Low, ms(1)).unwrap();
        *lcd.transport_mut() = Bench::new(&cu(1), chip);
        lcd.resume().unwrap();
        for _ in 0..200 {
            lcd.transport_mut().run_for(ms(1) / 50);
            assert_eq!(lcd.transport().chips().next().unwrap().state().tone(), None);
        }
    }
}
