//! Faults that break no rule, and the cause that is given for each.

use ht162x_check::check::Report;
use ht162x_check::chip::Dark;
use ht162x_spec::{Chip, Part, Supply};
use serde_json::json;

use crate::wave::*;

const SYS_DIS: &str = "100 0000-0000-0";
const LCD_OFF: &str = "100 0000-0010-0";

#[track_caller]
fn tells(report: &Report, warnings: &[&str], words: &str) {
    assert_eq!(names(&report.warnings), warnings);
    let faults = report.cause().unwrap().faults;
    assert!(faults.len() == 1 && faults[0].contains(words), "{faults:?}");
}

#[test]
fn any_start_up_that_leaves_the_glass_dark_has_a_warning_that_names_what_it_lacks() {
    let steps = [(SYS_EN, "SYS EN"), (BIAS, "BIAS"), (LCD_ON, "LCD ON")];
    for set in 1..8 {
        let (sent, lacked): (Vec<_>, Vec<_>) = (0..3).partition(|step| set >> step & 1 == 1);
        let sent: Vec<_> = sent.iter().map(|&step| steps[step].0).chain([WRITE_5]).collect();
        let report = Wave::of(&sent).review(HT1621);
        let said: String = report.warnings.iter().map(|warning| warning.message.clone()).collect();
        assert!(lacked.iter().all(|&step| said.contains(steps[step].1)), "{sent:?}: {said}");
        assert_eq!([said.is_empty(), report.cause().is_none()], [lacked.is_empty(); 2], "{sent:?}");
    }
}

#[test]
fn a_glass_that_is_switched_off_is_asleep_unless_it_is_only_written_afterwards() {
    let started =
        |rest: &[&str]| Wave::of(&[&[SYS_EN, BIAS, LCD_ON], rest].concat()).review(HT1621);
    for off in [SYS_DIS, LCD_OFF] {
        assert_eq!(started(&[WRITE_5, off]).warnings, []);
        assert_eq!(started(&[WRITE_5, off, WRITE_5]).warnings, []);
        tells(&started(&[off, WRITE_5]), &["dark_glass"], "after any SYS DIS or LCD OFF");
    }
}

#[test]
fn a_start_up_that_is_cut_off_is_over_once_it_has_sent_nothing_for_a_second() {
    let after = |ns| Wave::of(&[SYS_EN, BIAS]).wait(ns).send(WRITE_5).select().clock("101");
    assert_eq!(after(900_000_000).review(HT1621).warnings, []);
    tells(&after(1_000_000_000).review(HT1621), &["dark_glass"], "Send LCD ON (03),");
}

#[test]
fn a_capture_that_writes_nothing_has_a_warning_with_the_likely_reason() {
    let started = Wave::of(&[SYS_EN, BIAS, LCD_ON]);
    for (wave, others, why) in [
        (started.clone(), &[][..], "sends its writes"),
        (started.clone().send("101 000000 111"), &[], "no write has a whole nibble"),
        (started.clone().select().clock(WRITE_5), &[], "CS rises"),
        (started.clone().send("101 100000 1111"), &["past_ram"], "past its end"),
        (started.send("110 000000 1111"), &["read_on_wr"], "ID 101, not 110"),
        (Wave::of(&["010 111111 0101"]), &["unknown_id"], "--pins"),
    ] {
        let mut report = wave.review(HT1621);
        report.warnings.sort_by_key(|warning| warning.rule != "nothing_written");
        tells(&report, &[&["nothing_written"], others].concat(), why);
    }
}

#[test]
fn commands_of_eight_bits_are_recognised_in_a_chain_of_any_length() {
    let codes = ["00011000", "00101001", "00000001", "00000011"];
    for (count, last) in (1..=12).flat_map(|count| [(count, ""), (count, "0")]) {
        let chain: String = codes.iter().cycle().take(count).copied().collect();
        let report = Wave::of(&[&format!("100 {chain} {last}"), WRITE_5]).review(HT1621);
        let is_whole = (count, last) == (1, "0");
        let warned = names(&report.warnings).contains(&"eight_bit_commands");
        assert_eq!(warned, !is_whole, "{count} {last:?}");
        assert!(!names(&report.notes).contains(&"padding"), "{count} {last:?}");
    }
    let report = Wave::of(&[WRITE_5, &format!("100 {} 0", codes.concat())]).review(HT1621);
    let story = "turned (RC, BIAS 1/3 4COM, SYS EN, LCD ON) into (RC, TONE 4K, TIMER DIS), so the \
                 glass is dark. Send one more bit";
    tells(&report, &["eight_bit_commands", "dark_glass"], story);
}

#[test]
fn a_start_up_of_which_no_command_arrives_still_leaves_the_glass_dark() {
    let short = [SYS_EN, BIAS, LCD_ON].map(|bits| bits.strip_suffix('0').unwrap());
    let report = Wave::of(&short).send(WRITE_5).review(HT1621);
    assert_eq!(report.glass, Err(Dark::OscillatorOff));
    tells(&report, &["eight_bit_commands", "dark_glass"], "drop SYS EN, so the glass is dark");
}

#[test]
fn padding_to_whole_bytes_is_taken_for_no_other_fault() {
    let padded = |bits: String| format!("{bits:0<0$}", bits.len().next_multiple_of(8));
    for count in 1..=16 {
        let commands = padded("100".to_owned() + &"000000110".repeat(count));
        let write = padded("101000000".to_owned() + &"1010".repeat(count));
        let report = Wave::of(&[SYS_EN, BIAS, &commands, &write]).review(HT1621);
        assert_eq!((report.cause(), report.warnings), (None, vec![]), "{count}");
    }
}

#[test]
fn writes_with_seven_address_bits_are_for_a_chip_that_is_not_supported() {
    let writes = (0..96).step_by(8).map(|at| format!("101 {at:07b} {}", "1001".repeat(at % 3 + 1)));
    let wave = writes.fold(Wave::of(&[SYS_EN, LCD_ON]), |wave, write| wave.send(&write));
    let report = wave.review(HT1621);
    tells(&report, &["no_bias", "seven_address_bits", "past_ram"], "HT1623 or HT1625");
    assert_eq!((report.notes, report.suits), (vec![], vec![]));

    let one_stray = Wave::of(&[WRITE_5, WRITE_5, "101 000000 1010 1"]).review(HT1621);
    assert_eq!(names(&one_stray.warnings), ["bit_count"]);
}

#[test]
fn no_bias_and_writes_past_the_ram_point_to_a_1622() {
    let wave = Wave::of(&[SYS_EN, LCD_ON, "101 011111 1111 1111"]);
    tells(&wave.review(HT1621), &["no_bias", "past_ram"], "Give --chip ht1622");
    assert_eq!(wave.review(HT1622).cause(), None);
}

#[test]
fn a_glitch_on_any_bit_of_sys_en_is_one_story() {
    let bits = "100000000010";
    for (at, bit) in bits.char_indices() {
        let spoilt = Wave::idle().select().clock(&bits[..at]).glitch((bit == '1').into());
        let rest = spoilt.clock(&bits[at + 1..]).deselect().send(BIAS).send(LCD_ON).send(WRITE_5);
        let report = rest.review(HT1621);
        let cause = report.cause().unwrap();
        let [story] = &cause.faults[..] else { panic!("bit {at}: {cause:?}") };
        assert!(story.starts_with("A glitch on WR") && story.contains("SYS EN"), "{story}");
        assert_eq!(story.contains("so the glass is dark"), report.glass.is_err(), "{story}");
        assert_eq!(story.contains("turned SYS EN into a read"), at == 0, "{story}");
        let found = [names(&report.warnings), names(&report.notes), broken(&report)].concat();
        assert!(found.iter().all(|rule| cause.explains.contains(rule)), "{found:?}: {cause:?}");
    }
}

#[test]
fn a_glitch_in_a_write_is_not_a_seventh_address_bit() {
    let wave = Wave::of(&[SYS_EN, BIAS, LCD_ON]).select().clock("101 000011 1").glitch(0);
    let report = wave.clock("11").deselect().review(HT1621);
    tells(&report, &["glitch"], "added a bit to a write at address 3. Look");
}

#[test]
fn a_fast_clock_names_its_worst_rule_and_the_options_that_would_pass() {
    let clocked = |low, high| {
        let bits = WRITE_5.chars().filter(char::is_ascii_digit);
        let bit = |wave: Wave, bit| wave.wait(high).wr(0).data((bit == '1').into()).wait(low).wr(1);
        bits.fold(Wave::idle().select(), bit).deselect()
    };
    let fault = |wave: Wave, chip| wave.review(chip).cause().unwrap().faults.concat();
    assert_eq!(
        fault(clocked(3000, 2000), HT1621),
        "WR is high for 2000 ns, and the chip needs 3340 ns. Wait longer after raising WR. It \
         would pass for the ht1621 at 5 V: give --vdd 5 if that is what you have."
    );
    let at_5_volts = Chip::new(Part::Ht1621, Supply::V5);
    assert!(fault(clocked(2000, 500), at_5_volts).contains("give --chip htc1621 --vdd 5 if"));
    assert!(fault(clocked(500, 600), HT1621).ends_with("Wait longer before raising WR."));
}

#[test]
fn the_json_tells_which_settings_were_never_shown_and_agrees_with_the_glass() {
    let json =
        serde_json::to_value(Wave::of(&[WRITE_5, "100 0000-1000-0"]).review(HT1621)).unwrap();
    let keys = json["state"].as_object().unwrap().keys();
    assert_eq!(json["unknown"], json!(keys.filter(|key| *key != "tone").collect::<Vec<_>>()));
    assert_eq!([&json["state"]["lcd"], &json["state"]["system"]], [true, true]);

    let json = serde_json::to_value(Wave::of(&[WRITE_5, LCD_OFF]).review(HT1621)).unwrap();
    assert_eq!(json["state"]["lcd"], false);
    assert!(!json["unknown"].as_array().unwrap().contains(&json!("lcd")));
}
