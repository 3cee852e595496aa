//! RAM images and both maps.

use ht162x_spec::Family::{Ht1621, Ht1622};
use ht162x_spec::{Cell, HexError, Ram};

#[test]
fn a_1621_has_a_seg_at_each_address_and_a_1622_at_every_two() {
    assert_eq!(Cell::at(7, 2, Ht1621), Some(Cell { address: 7, bit: 2 }));
    assert_eq!(Cell::at(7, 2, Ht1622), Some(Cell { address: 14, bit: 2 }));
    assert_eq!(Cell::at(31, 5, Ht1622), Some(Cell { address: 63, bit: 1 }));
    assert_eq!(
        [Cell::at(32, 0, Ht1622), Cell::at(0, 4, Ht1621), Cell::at(0, 8, Ht1622)],
        [None; 3]
    );
    for (family, count) in [(Ht1621, 128), (Ht1622, 256)] {
        let round_trips =
            |cell: &Cell| Cell::at(cell.seg(family), cell.com(family), family) == Some(*cell);
        assert_eq!(Cell::all(family).filter(round_trips).count(), count);
    }
}

#[test]
fn hex_takes_either_case_spaces_and_0x_and_is_padded() {
    let ram = Ram::from_hex(" 0xAf 0X1 c ", Ht1621).unwrap();
    assert_eq!(ram.to_string(), format!("{:0<32}", "af1c"));
    assert!(Ram::from_hex(&"f".repeat(64), Ht1622).unwrap().is_all_ones());
    assert!(!ram.is_all_ones());
}

#[test]
fn hex_that_is_too_long_or_not_hex_is_refused() {
    let too_long = HexError::TooLong { digits: 33, family: Ht1621 };
    assert_eq!(Ram::from_hex(&"1".repeat(33), Ht1621), Err(too_long));
    assert_eq!(Ram::from_hex("12g", Ht1621), Err(HexError::NotHex('g')));
}

#[test]
fn a_bit_changes_alone_and_what_was_never_written_stays_unknown() {
    let mut ram = Ram::unknown(Ht1621);
    ram.set(1, 0xf6);
    ram.set(32, 1);
    ram.light(Cell { address: 1, bit: 3 }, true);
    ram.light(Cell { address: 1, bit: 1 }, false);
    ram.light(Cell { address: 2, bit: 0 }, true);
    assert_eq!(format!("{ram:?}"), format!("Ram({:-<32})", "-c1"));
    assert_eq!([0, 1, 32, 200].map(|address| ram.get(address)), [None, Some(12), None, None]);
    let lit: Vec<_> =
        Cell::all(Ht1621).filter(|&cell| ram.is_lit(cell)).map(|c| (c.address, c.bit)).collect();
    assert_eq!(lit, [(1, 2), (1, 3), (2, 0)]);
}
