//! What reaches the glass, and in how many clocks.

use ht162x_firmware::{Board, Design};
use ht162x_host::{Error, Lcd};
use ht162x_sim::{Bench, Conditions};
use ht162x_spec::{Chip, Family, Ram};
use proptest::prelude::*;

use super::rig::*;

#[test]
fn every_part_and_supply_gets_its_frame_with_no_violation() {
    for chip in Chip::all() {
        let mut lcd = connect(1, chip);
        let frame = busy_frame(chip, 1, 5);
        lcd.show(&frame).unwrap();
        assert_eq!(glass(lcd.transport()), frame, "{chip}");
        assert_eq!(lcd.read().unwrap(), frame, "{chip}");
        assert_legal(lcd.transport_mut(), chip);
    }
}

#[test]
fn every_board_and_number_of_lanes_shows_each_lane_its_own_frame() {
    for board in Board::all() {
        for lanes in (1..=board.max_lanes()).filter(|&lanes| board.name() != "cu-v2" || lanes == 2)
        {
            let bench =
                bench(&Design::new(board.clone(), lanes).unwrap(), HT1622, Conditions::default());
            let mut lcd = Lcd::connect(bench, HT1622).unwrap();
            let frame = busy_frame(HT1622, lanes, 3);
            lcd.show(&frame).unwrap();
            assert_eq!(glass(lcd.transport()), frame);
            assert_eq!(lcd.read().unwrap(), frame);
            assert_legal(lcd.transport_mut(), HT1622);
        }
    }
}

#[test]
fn the_first_frame_is_the_datasheets_start_up_and_one_write() {
    let mut lcd = connect(1, HT1621);
    lcd.show(&[hex("1c")]).unwrap();
    let start_up = ["100", "000110000", "001010010", "000000010", "000000110"].concat();
    let write = ["101", "000000", "1000", "0011", &"0000".repeat(30)].concat();
    assert_eq!(bits(lcd.transport_mut(), 0), [start_up, write]);
}

#[test]
fn the_bus_is_idle_and_high_until_a_host_asks_and_for_the_first_millisecond() {
    let mut lcd = connect(2, HT1621);
    lcd.show(&[hex("1")]).unwrap();
    let bench = lcd.transport_mut();
    assert!(transactions(bench, 0)[0].start >= 100_000);

    let mut alone = Bench::new(&cu(2), HT1621);
    alone.trace();
    alone.run_for(ms(2000));
    let pins = alone.trace().iter().map(|ports| ports.outputs);
    assert!(pins.clone().all(|out| out.cs_n == 0xffff
        && out.wr_n
        && out.rd_n
        && !out.drive
        && out.tx));
}

#[test]
fn an_unchanged_frame_costs_nothing() {
    let mut lcd = connect(2, HT1621);
    lcd.show(&[hex("12"), hex("34")]).unwrap();
    let before = lcd.transport_mut().trace().len();
    lcd.queue(&[hex("12"), hex("34")]).unwrap();
    lcd.wait(ms(5)).unwrap();
    assert_eq!((lcd.transport_mut().trace().len(), lcd.confirmed()), (before, 2));
}

#[test]
fn more_lanes_than_the_board_has_is_an_error_that_names_both_numbers() {
    let mut lcd = connect(2, HT1621);
    let error = lcd.show(&[hex("1"); 3]).unwrap_err().to_string();
    assert!(error.starts_with("3 lanes were asked for, and the board has 2"), "{error}");
    let other = lcd.show(&[Ram::blank(Family::Ht1622)]);
    assert!(matches!(other, Err(Error::Family { .. })));
    lcd.flush().unwrap();
    assert!(bits(lcd.transport_mut(), 0).is_empty());
}

/// Tries every way to split the changed addresses into transactions.
fn fewest_clocks(changed: &[u8]) -> usize {
    let cost =
        |splits: u32| {
            let gaps = changed.windows(2).enumerate();
            let each = gaps.map(|(n, pair)| {
                if splits >> n & 1 == 1 { 13 } else { 4 * usize::from(pair[1] - pair[0]) }
            });
            13 + each.sum::<usize>()
        };
    (0..(1 << changed.len()) / 2).map(cost).min().unwrap_or(0)
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn changes_take_the_fewest_clocks_over_the_union_of_the_lanes(
        chip in prop::sample::select(vec![HT1621, HT1622]),
        lanes in 1..=16_usize,
        frames in prop::collection::vec(prop::collection::vec((0..16_usize, 0..64_u8, 1..16_u8), 0..14), 10),
    ) {
        let mut lcd = connect(lanes, chip);
        let family = chip.family();
        let mut frame = busy_frame(chip, lanes, 0);
        lcd.show(&frame).unwrap();
        let mut expected: usize = bits(lcd.transport_mut(), 0).iter().map(String::len).sum();
        for changes in frames {
            let before = frame.clone();
            for (lane, address, flip) in changes {
                let ram = &mut frame[lane % lanes];
                let address = address % family.nibbles();
                ram.set(address, ram.get(address).unwrap() ^ flip);
            }
            let differs = |&at: &u8| frame.iter().zip(&before).any(|(new, old)| new.get(at) != old.get(at));
            expected += fewest_clocks(&(0..family.nibbles()).filter(differs).collect::<Vec<_>>());
            lcd.queue(&frame).unwrap();
        }
        lcd.flush().unwrap();
        prop_assert_eq!(glass(lcd.transport()), frame);
        prop_assert_eq!(bits(lcd.transport_mut(), 0).iter().map(String::len).sum::<usize>(), expected);
    }
}
