//! The AC tables, against the figures in the datasheets.

use std::time::Duration;

use ht162x_spec::{Alias, Chip, Cycles, Family, Hertz, Part, Rule, Supply};

fn chip(name: &str, supply: &str) -> Chip {
    Chip::new(name.parse().unwrap(), supply.parse().unwrap())
}

fn limits(chip: Chip) -> Vec<u128> {
    Rule::ALL.iter().map(|&rule| chip.limit(rule).map_or(0, |limit| limit.as_nanos())).collect()
}

#[test]
fn each_part_has_its_sheets_limits() {
    let standard = [[3340, 3340, 6670, 6670, 0, 0], [1670, 1670, 3340, 3340, 0, 0]];
    let fast = [[0, 0, 0, 0, 3334, 3334], [0, 0, 0, 0, 2000, 2000]];
    let sheets = [
        ("ht1621", 32, [250, 60, 250, 500, 250], standard),
        ("msk-ht1621", 32, [250, 120, 120, 100, 100], standard),
        ("hg1621", 32, [250, 120, 120, 100, 100], standard),
        ("htc1621", 32, [4000, 0, 0, 0, 0], fast),
        ("tm1621", 32, [4000, 0, 0, 0, 0], fast),
        ("ht1622", 64, [500, 60, 500, 500, 700], standard),
        ("ht1622b", 64, [250, 120, 120, 100, 100], standard),
        ("msht1622", 64, [500, 120, 500, 500, 700], standard),
    ];
    assert_eq!(Chip::all().count(), 2 * sheets.len());
    for (name, nibbles, times, clocks) in sheets {
        for (supply, clock) in ["3", "5"].into_iter().zip(clocks) {
            let chip = chip(name, supply);
            assert_eq!(limits(chip), [&times[..], &clock[..]].concat(), "{chip}");
            assert_eq!(chip.family().nibbles(), nibbles);
            assert_eq!(chip.to_string(), format!("{name} at {supply} V"));
        }
    }
    let names: Vec<_> = Rule::ALL.iter().map(Rule::to_string).collect();
    let expected = "cs_high data_setup data_hold cs_setup cs_hold wr_low wr_high rd_low rd_high wr_period rd_period";
    assert_eq!(names.join(" "), expected);
}

#[test]
fn a_half_period_covers_the_strictest_data_times_and_cs_hold() {
    let strictest = Rule::ALL[..5].iter().map(|rule| rule.strictest().as_nanos());
    assert_eq!(strictest.collect::<Vec<_>>(), [4000, 120, 500, 500, 700]);
    for chip in Chip::all() {
        assert!(chip.wr_period().min(chip.rd_period()) / 2 >= Duration::from_nanos(700));
    }
}

#[test]
fn times_round_up_and_allow_for_a_clock_that_runs_fast() {
    let (cu, icebreaker) = (Hertz(100_000_000), Hertz(12_000_000));
    let halves = |chip: Chip, clock| (chip.wr_half(clock).0, chip.rd_half(clock).0);
    assert_eq!(halves(chip("ht1621", "3"), cu), (335, 668));
    assert_eq!(halves(chip("tm1621", "3"), cu), (167, 167));
    assert_eq!(halves(chip("ht1621", "5"), icebreaker), (21, 41));
    assert_eq!(halves(chip("ht1621", "5"), Hertz(100_000)), (2, 2));
    assert_eq!(cu.at_least(Duration::from_millis(1)), Cycles(100_010));
    assert_eq!(icebreaker.to_string(), "12 MHz");
}

#[test]
fn the_frame_limit_and_the_data_delay_are_the_sheets() {
    let ns = |chip: Chip| (chip.frame_time().as_nanos(), chip.data_valid().as_nanos());
    assert_eq!(ns(chip("ht1621", "3")), (915_160, 6670));
    assert_eq!(ns(chip("ht1622", "5")), (885_100, 3340));
    assert_eq!(ns(chip("htc1621", "3")), (137 * 3334 + 2333, 2000));
    assert_eq!(ns(chip("htc1621", "5")), (277_000, 1000));
}

#[test]
fn names_are_read_as_people_type_them() {
    assert_eq!(" HT1622B".parse(), Ok(Part::Ht1622b));
    assert_eq!(
        ["3.3", "3V", "5.0 v"].map(str::parse),
        [Ok(Supply::V3), Ok(Supply::V3), Ok(Supply::V5)]
    );
    assert!("ht1623".parse::<Part>().unwrap_err().to_string().contains("ht1621, msk-ht1621"));
    assert!("4".parse::<Supply>().is_err());
    assert_eq!([Family::Ht1621, Family::Ht1622].map(|family| family.to_string()), ["1621", "1622"]);
}

#[test]
fn a_name_from_a_package_takes_the_nearest_parts_limits_or_is_refused_with_the_reason() {
    let names = ["HT1621B", "CS1621", "vk1056b", "TM1621D", "TM1622"].map(str::parse);
    let parts = [Part::Ht1621, Part::MskHt1621, Part::Ht1621, Part::Tm1621, Part::Ht1622];
    assert_eq!(names, parts.map(Ok));
    for (name, why) in [("HT1623", "seven address"), ("ht1620", "crystal"), ("HT1626", "16 COM")] {
        assert!(name.parse::<Part>().unwrap_err().to_string().contains(why), "{name}");
    }
}

#[test]
fn any_makers_1621_or_1622_is_taken_and_says_whose_limits_apply() {
    for (name, part) in [
        ("gn1621", "ht1621"),
        ("CMS1621E", "ht1621"),
        ("xyz1621b-48ssop", "ht1621"),
        ("TM1621E", "tm1621"),
        ("htc1621a", "htc1621"),
        ("cs1621b", "msk-ht1621"),
        ("aip1622", "ht1622"),
        ("ht1622bq", "ht1622b"),
    ] {
        assert_eq!(name.parse::<Part>().unwrap().name(), part);
        let sentence = Alias::named(name).unwrap().to_string();
        assert!(sentence.ends_with(&format!("is held to the limits of the {part}")), "{sentence}");
    }
    assert!(Part::ALL.iter().all(|part| Alias::named(part.name()).is_none()));
    for name in ["1621", "ht16210", "ht162", "ab1623", "ht1621 b", "ht1621\u{1b}", "4x1621", ""] {
        assert!(name.parse::<Part>().is_err(), "{name}");
    }
}

#[test]
fn a_high_needs_what_the_sheets_say() {
    for (name, levels) in
        [("ht1622b", [2400, 4000]), ("hg1621", [2400, 4000]), ("htc1621", [2000, 3000])]
    {
        assert_eq!(["3", "5"].map(|supply| chip(name, supply).input_high_millivolts()), levels);
    }
}
