//! Settled images and readings, with no checker behind them.

use ht162x_check::Time;
use ht162x_check::change::{Follower, Medium, News, Printer};
use ht162x_check::chip::Dark;
use ht162x_check::panel::Panel;
use ht162x_spec::{Family, Ram};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

fn ms(ms: u64) -> Time {
    Time::from_ns(ms * 1_000_000)
}

/// RAM in which only these nibbles, from address 0, were written.
fn ram(hex: &str) -> Ram {
    let mut ram = Ram::unknown(Family::Ht1621);
    hex.chars().zip(0..).for_each(|(digit, at)| ram.set(at, digit.to_digit(16).unwrap() as u8));
    ram
}

fn follow(panel: Option<&Panel>, settle: u64, images: &[(u64, Ram)]) -> Vec<News> {
    let mut follower = Follower::new(panel, ms(settle));
    let news: Vec<_> = images.iter().flat_map(|&(at, ram)| follower.push(ms(at), ram)).collect();
    [news, follower.settled(Time::MAX)].concat()
}

fn text(panel: Option<&Panel>, medium: Medium, news: &[News]) -> String {
    let mut out = Vec::new();
    let mut printer = Printer::text(&mut out, panel, medium);
    printer.line(0, "heading").unwrap();
    printer.news(news).unwrap();
    String::from_utf8(out).unwrap()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn the_changes_are_the_images_that_last_and_the_last_one(
        steps in prop::collection::vec((1..6_u64, 0..3_u8), 1..30),
        settle in 0..8_u64,
    ) {
        let times = steps.iter().scan(0, |now, step| { *now += step.0; Some(*now) });
        let images: Vec<_> = times.zip(steps.iter().map(|step| ram(&step.1.to_string()))).collect();

        let mut held = images.clone();
        held.dedup_by_key(|image| image.1);
        let lasts = |at: &usize| held.get(at + 1).is_none_or(|next| next.0 - held[*at].0 >= settle);
        let mut expected: Vec<_> =
            (0..held.len()).filter(lasts).map(|at| (ms(held[at].0), held[at].1)).collect();
        expected.dedup_by_key(|image| image.1);

        let changes = follow(None, settle, &images).into_iter().map(|news| match news {
            News::Change(change) => (change.time, change.ram),
            other => panic!("{other:?} with no panel"),
        });
        prop_assert_eq!(changes.collect::<Vec<_>>(), expected);
    }
}

#[test]
fn an_image_is_news_as_soon_as_it_has_lasted() {
    let mut follower = Follower::new(None, ms(20));
    assert_eq!(follower.push(ms(0), ram("")), []);
    assert_eq!(follower.push(ms(100), ram("1")), []);
    assert_eq!(follower.settled(ms(119)), []);
    assert_eq!(follower.settled(ms(120)).len(), 1);
    assert_eq!(follower.settled(Time::MAX), []);
    assert_eq!(Follower::new(None, Time::ZERO).push(ms(1), ram("1")).len(), 1);
}

#[test]
fn a_bit_that_the_panel_lacks_is_a_change_and_going_dark_is_a_reading() {
    let panel = Panel::load("pdc6x1").unwrap();
    let mut follower = Follower::new(Some(&panel), Time::ZERO);
    let (number, more) = (ram("afad6ce5c760"), ram("afad6ce5c760f"));
    assert!(matches!(follower.push(ms(1), number)[..], [News::Change(_), News::Reading(_)]));
    assert!(matches!(follower.push(ms(2), more)[..], [News::Change(_)]));
    let dark = follower.push_glass(ms(3), more, more, Some(Dark::LcdOff));
    assert!(matches!(dark[..], [News::Reading(_)]));
}

#[test]
fn a_line_of_json_has_the_text_and_all_that_the_panel_gives() {
    let (panel, image) = (Panel::load("pdc6x1").unwrap(), ram("afad6ce5c760"));
    let mut out = Vec::new();
    let mut printer = Printer::jsonl(&mut out);
    printer.line(0, "heading").unwrap();
    printer.news(&follow(Some(&panel), 0, &[(2, image)])).unwrap();

    let mut expected = serde_json::to_value(panel.read(&image)).unwrap();
    expected["time_ns"] = json!(2_000_000);
    expected["ram"] = json!("afad6ce5c760--------------------");
    expected["text"] = json!("123456");
    expected["dark"] = json!(null);
    expected["settled"] = json!(true);
    assert_eq!(serde_json::from_slice::<Value>(&out).unwrap(), expected);
}

#[test]
fn images_are_listed_with_the_bits_that_changed() {
    let (news, rest) = (follow(None, 0, &[(1, ram("10")), (2, ram("284"))]), "-".repeat(29));
    assert_eq!(
        text(None, Medium::terminal(80), &news),
        format!(
            "heading\n      1.000000 ms  10-{rest}\n      2.000000 ms  284{rest}  -0.0 +0.1 +1.3 +2.2\n"
        )
    );
    assert_eq!(
        text(None, Medium::default(), &news),
        format!(
            "# heading\n10-{rest}\t# 1.000000 ms\n284{rest}\t# 2.000000 ms  -0.0 +0.1 +1.3 +2.2\n"
        )
    );
}

#[test]
fn lines_fit_any_terminal_and_hex_stays_whole_where_it_can() {
    let [blank, full] = [0, 0xf].map(|nibble| Ram::filled(Family::Ht1622, nibble));
    let news = follow(None, 0, &[(1, blank), (2, full)]);
    for columns in 1..120 {
        let text = text(None, Medium::terminal(columns), &news);
        assert!(text.lines().all(|line| line.len() <= columns), "{columns}:\n{text}");
        assert_eq!(text.contains(&full.to_string()), columns >= 64, "{columns}:\n{text}");
    }
}
