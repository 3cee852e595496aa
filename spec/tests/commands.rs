//! The command tables, against a decoder written as ranges from the datasheets.

use ht162x_spec::{Bias, ClockSource, Command, CommandError, Coms, Family, Part, Pitch, Rate};

fn naive(code: u8, is_1621: bool) -> Option<String> {
    let plain = "sys-dis sys-en lcd-off lcd-on timer-dis wdt-dis timer-en wdt-en tone-off tone-on";
    let name = match (code, is_1621) {
        (0..=8, _) | (9, true) => plain.split(' ').nth(code.into())?,
        (0x0c, true) | (0x0d, _) => "clr-timer",
        (0x0e, true) | (0x0f, _) => "clr-wdt",
        (0x14..=0x17, true) => "xtal-32k",
        (0x18..=0x1b, _) => "rc",
        (0x1c..=0x1f, _) => "ext",
        (0x20..=0x2b, true) => &format!("bias-1/{}-{}com", 2 + code % 2, 2 + code / 4 % 4),
        (0x40..=0x5f, _) => "tone-4k",
        (0x60..=0x6f, _) | (0x70..=0x7f, true) => "tone-2k",
        (0x80..=0x9f, _) => ["irq-dis", "irq-en"][usize::from(code / 8 % 2)],
        (0xa0..=0xbf, _) if is_1621 || code % 16 < 8 => &format!("f{}", 1 << (code % 8)),
        (0xe0, _) => "test",
        (0xe3, _) => "normal",
        _ => return None,
    };
    Some(name.into())
}

#[test]
fn every_code_means_what_each_familys_table_says() {
    for code in 0..=255 {
        for family in [Family::Ht1621, Family::Ht1622] {
            let name = Command::decode(code, family).map(|command| command.to_string());
            assert_eq!(name, naive(code, family == Family::Ht1621), "{code:02x} on a {family}");
        }
    }
}

#[test]
fn the_codes_sent_have_0_for_ignored_bits_and_suit_both_families() {
    let codes: Vec<_> = Command::all().map(|command| format!("{:02x}", command.code())).collect();
    let expected = "00 01 02 03 04 05 06 07 08 09 0f 0d 14 18 1c 20 24 28 21 25 29 40 60 80 88 \
                    a0 a1 a2 a3 a4 a5 a6 a7 e0 e3";
    assert_eq!(codes.join(" "), expected);
    assert_eq!(Command::Bias(Bias::Third, Coms::Four).ignored_bits(), 0b10);
}

#[test]
fn names_are_read_as_the_sheets_print_them() {
    for command in Command::all() {
        assert_eq!(command.name().to_uppercase().replace('-', " ").parse(), Ok(command));
    }
    assert_eq!("RC_256K".parse(), Ok(Command::Clock(ClockSource::Rc)));
    assert!("beep".parse::<Command>().unwrap_err().to_string().contains("tone-4k, tone-2k"));
}

#[test]
fn what_a_part_lacks_is_refused_with_the_alternative() {
    for (code, instead) in
        [(0x09, "send tone-2k"), (0x14, "send rc or ext"), (0x29, "fixed at 1/4")]
    {
        assert!(Command::from_code(code, Part::Ht1622).unwrap_err().to_string().contains(instead));
        assert_eq!(Command::from_code(code, Part::Ht1621).map(Command::code), Ok(code));
    }
    for code in [0x70, 0xff] {
        assert!(matches!(
            Command::from_code(code, Part::Ht1622),
            Err(CommandError::UnknownCode { .. })
        ));
    }
}

#[test]
fn the_set_up_is_the_clock_the_bias_and_the_two_switches() {
    let codes = |family| {
        Command::start_up(family, ClockSource::External, Bias::Half, Coms::Three).map(Command::code)
    };
    assert!(codes(Family::Ht1621).eq([0x1c, 0x24, 0x01, 0x03]));
    assert!(codes(Family::Ht1622).eq([0x1c, 0x01, 0x03]));
    for command in Command::all() {
        assert_eq!(command.is_setup(), matches!(command.code(), 0..=3 | 0x14..=0x29));
    }
}

#[test]
fn settings_have_their_nominal_values() {
    assert_eq!(Rate::ALL.map(Rate::hertz), [1, 2, 4, 8, 16, 32, 64, 128]);
    assert_eq!([Pitch::Low, Pitch::High].map(Pitch::hertz), [2000, 4000]);
    assert_eq!([Bias::Half, Bias::Third].map(|bias| bias.to_string()), ["1/2", "1/3"]);
    assert_eq!([1, 2, 4, 8].map(Coms::new), [None, Some(Coms::Two), Some(Coms::Four), None]);
}
