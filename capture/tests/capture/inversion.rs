//! Channels that were recorded behind an inverter.

use ht162x_capture::CaptureError;

use crate::wave::{CS, DATA, RD, WR, Wave};
use crate::{choose, open, read};

fn inverted(pins: u64) -> Wave {
    let mut wave = Wave::busy();
    wave.rows.iter_mut().for_each(|row| *row ^= pins);
    wave.unnamed()
}

#[test]
fn a_mark_inverts_a_channel_in_every_format_and_is_reported() {
    for file in inverted(CS | RD).in_every_format() {
        assert_eq!(read(&file, &choose("cs=!D0,rd=~@3")).unwrap(), Wave::busy().samples());
    }
    let file = inverted(CS).vcd();
    let capture = open(&file, "cs=~D0");
    assert!(capture.pins().to_string().starts_with("CS = D0 inverted (from --pins); WR = D1,"));
    let json = serde_json::to_value(capture.pins()).unwrap();
    assert_eq!((&json["cs"]["inverted"], json["wr"].get("inverted")), (&true.into(), None));
}

#[test]
fn a_mark_that_is_part_of_a_name_does_not_invert() {
    let names = ["~CS", "WR", "RD", "DATA"];
    let expected = Wave::busy().samples();
    assert_eq!(read(Wave::busy().named(&names).vcd(), &choose("cs=~CS")).unwrap(), expected);
    assert_eq!(read(inverted(CS).named(&names).vcd(), &choose("cs=!~CS")).unwrap(), expected);
}

#[test]
fn traffic_that_fits_only_inverted_gives_the_choice_that_reads_it() {
    let awkward_names = ["my cs", "$(x)", "D2", "D3"];
    for (wave, expected) in [
        (inverted(CS), "cs=~D0,wr=D1,data=D3"),
        (inverted(CS | WR | DATA), "cs=~D0,wr=~D1,data=~D3"),
        (inverted(CS).named(&awkward_names), "cs=~@1,wr=@2,data=D3"),
    ] {
        let file = wave.logic2_csv();
        let error = read(&file, &choose("")).unwrap_err();
        assert!(
            matches!(&error, CaptureError::InvertedPins { choice, .. } if choice == expected),
            "{error}"
        );
        assert_eq!(error.flag_hint().unwrap(), format!("Give --pins {expected}"));
        assert_eq!(read(&file, &choose(expected)).unwrap(), Wave::busy().samples());
    }
}
