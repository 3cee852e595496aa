//! What a failing test prints.

use embedded_hal::delay::DelayNs;
use ht162x_check::check;
use ht162x_check::hal::{Rig, RigError};
use ht162x_check::panel::Panel;
use ht162x_check::spec::{Chip, Part, Supply};

use crate::bang::{Bang, START};
use crate::panic_of;

fn after(transactions: &[&str]) -> Rig {
    let rig = Rig::new(Chip::default());
    transactions.iter().for_each(|bits| _ = Bang::new(&rig).send(bits));
    rig
}

#[track_caller]
fn assert_says(test: impl FnOnce(), phrases: &[&str]) {
    let message = panic_of(test);
    assert!(phrases.iter().all(|phrase| message.contains(phrase)), "{message}");
}

#[test]
fn a_wrong_a_dark_and_an_unwritten_glass_are_told_apart() {
    let panel = Panel::load("pdc6x1").unwrap();
    let blank = format!("101 000000 {}", "0000".repeat(12));
    let reads = |rig: Rig, text| rig.assert_reads(&panel, text);
    reads(after(&[START, &blank]), "");
    assert_says(|| reads(after(&[START, &blank]), "1"), &["should read \"1\", but it reads \"\""]);
    assert_says(|| reads(after(&[&blank]), ""), &["dark", "send sys-en"]);
    assert_says(|| reads(after(&["100 0000-0011-0"]), ""), &["warning: no_sys_en"]);
    assert_says(|| reads(after(&[START, "101 000000 0000"]), ""), &["never written (0---"]);
    let other_family = Rig::new(Chip::new(Part::Ht1622, Supply::V3));
    assert_says(|| reads(other_family, ""), &["the panel is for a"]);
}

#[test]
fn a_broken_rule_prints_its_finding_the_margins_and_where_the_waveform_is() {
    let file = tempfile::NamedTempFile::new().unwrap();
    let rig = Rig::new(Chip::default()).vcd(&file).unwrap();
    let mut driver = Bang::new(&rig);
    driver.clock("110 000000").nibble();
    let path = format!("{:?}", file.path());
    assert_says(|| rig.assert_passed(), &["violation: contention", "margin ns", &path]);

    // The driver outlives the check, and adds nothing to the file.
    driver.send(START);
    drop(driver);
    assert_eq!(check::file(&file, Chip::default(), None).unwrap().transactions, 1);
}

#[test]
fn a_warning_fails_only_the_stricter_assertion() {
    after(&["111 0000"]).assert_passed();
    assert_says(|| after(&["111 0000"]).assert_clean(), &["warning: unknown_id", ".vcd("]);
}

#[test]
fn traffic_that_could_not_be_judged_fails_both_assertions() {
    assert_says(|| after(&["111 0000"; 2]).assert_passed(), &["UNSURE", "unsure: not_understood"]);
    assert_says(|| after(&["111 0000"; 2]).assert_clean(), &["UNSURE", "unsure: not_understood"]);
}

#[test]
fn a_driver_that_does_nothing_or_leaves_cs_low_does_not_pass() {
    assert_says(|| after(&[]).assert_passed(), &["no whole transaction"]);
    let rig = after(&[START]);
    Bang::new(&rig).clock(START);
    assert_says(|| rig.assert_passed(), &["CS is still low"]);
}

#[test]
fn a_test_that_panics_leaves_its_waveform() {
    let file = tempfile::NamedTempFile::new().unwrap();
    panic_of(|| {
        let rig = Rig::new(Chip::default()).vcd(&file).unwrap();
        Bang::new(&rig).send(START);
        assert_eq!(rig.state().transactions(), 2);
    });
    assert_eq!(check::file(&file, Chip::default(), None).unwrap().commands, [0x01, 0x29, 0x03]);
}

#[test]
#[should_panic = "ends after 213 days"]
fn a_test_that_outlasts_the_clock_says_so() {
    let mut delay = after(&[]).delay();
    (0..214).for_each(|_| delay.delay_ms(24 * 3600 * 1000));
}

#[test]
fn a_vcd_that_cannot_be_made_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    assert!(matches!(after(&[]).vcd(&folder), Err(RigError::Vcd { .. })));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_fails_the_test() {
    let rig = after(&[]).vcd("/dev/full").unwrap();
    Bang::new(&rig).send(START);
    assert_says(|| rig.assert_passed(), &["could not write \"/dev/full\""]);
}
