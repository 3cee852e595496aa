//! Readings and pictures of RAM that was not all written.

use std::collections::BTreeSet;

use fastrand::Rng;
use ht162x_panel::panel::{BUILT_IN, Panel, Reason};
use ht162x_panel::picture::{self, Style};
use ht162x_panel::spec::Ram;

fn without(ram: &Ram, address: u8) -> Ram {
    let mut hex = ram.to_string();
    hex.replace_range(usize::from(address)..=usize::from(address), "-");
    Ram::from_partial_hex(&hex, ram.family()).unwrap()
}

#[test]
fn a_reading_is_sure_just_if_every_value_of_an_unwritten_address_reads_the_same() {
    let mut random = Rng::with_seed(1);
    for (name, _) in BUILT_IN {
        let panel = Panel::load(name).unwrap();
        for _ in 0..200 {
            let whole = panel.render(&random.i32(-99..9999).to_string()).unwrap();
            let address = random.u8(..whole.family().nibbles());
            let possible = BTreeSet::from_iter((0..16).map(|nibble| {
                let mut ram = whole;
                ram.set(address, nibble);
                panel.read(&ram).to_string()
            }));
            let reading = panel.read(&without(&whole, address));
            assert_eq!(reading.is_sure(), possible.len() == 1, "{name}: {reading}");
            assert_eq!(reading.to_string().contains('?'), possible.len() > 1, "{name}: {reading}");
            let number = reading.fields["row1"].number();
            assert!(number.is_none() || number == panel.read(&whole).fields["row1"].number());
        }
    }
}

#[test]
fn an_unwritten_digit_point_or_bar_is_a_question_mark_in_text_json_and_pictures() {
    let panel = Panel::load("pdc6x1").unwrap();
    let ram = without(&panel.render("199.9").unwrap(), 6);
    let reading = panel.read(&ram);
    assert_eq!(reading.to_string(), "?99.9 {battery=?}");
    assert_eq!(reading.doubt.as_ref().unwrap().reason, Reason::Unwritten(vec![6]));
    let json = serde_json::to_value(&reading).unwrap();
    assert!(json["fields"]["row1"]["number"].is_null() && json["bars"]["battery"].is_null());
    assert_eq!(json["sure"], false);
    // The top bar is three characters wide, and there are two uprights and a step.
    assert_eq!(picture::terminal(&panel, &ram, Style::Plain).matches('?').count(), 6);
    assert_eq!(picture::svg(&panel, &ram).matches("class=\"unknown\"").count(), 5);

    let points = Panel::load("dm8ba10").unwrap();
    assert!(points.read(&without(&points.render("215").unwrap(), 45)).rows[0].ends_with("2?1?5"));
}
