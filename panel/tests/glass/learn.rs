//! `learn`, held to the truth about generated products.

use std::io::Cursor;

use fastrand::Rng;
use ht162x_panel::input::Lines;
use ht162x_panel::learn::{self, LearnError, Learned, Options};
use ht162x_panel::panel::{Align, Panel};
use ht162x_panel::spec::{Family, Ram};

use crate::fonts::FONTS;
use crate::product::{Minus, Product};
use crate::rig::*;

const MINUSES: [Minus; 3] = [Minus::Own, Minus::BeforeFigures, Minus::OnFirstDigit];

pub fn learn_with(
    lines: impl Into<Vec<u8>>,
    change: impl FnOnce(&mut Options),
) -> Result<Learned, LearnError> {
    let mut options = Options::default();
    change(&mut options);
    learn::learn(Lines::new(Cursor::new(lines.into())), options)
}

pub fn learn(lines: impl Into<Vec<u8>>) -> Result<Learned, LearnError> {
    learn_with(lines, |_| {})
}

fn lines_of(panel: &Panel, texts: &[&str], align: Align) -> String {
    texts
        .iter()
        .map(|text| format!("{}\t{text}\n", panel.render_aligned(text, align).unwrap()))
        .collect()
}

/// Each part in a file with its bit, and whether the line is marked as a guess.
fn claims(learned: &Learned, digits: usize) -> Vec<(String, usize, bool)> {
    let unseen = digits - learned.digits[0];
    let (mut digit, mut table, mut claims) = (unseen, "", Vec::new());
    for line in learned.file.lines().filter(|line| !line.starts_with('#')) {
        let (entry, remark) = line.split_once(" # ").unwrap_or((line, ""));
        let Some((key, value)) = entry.split_once(" = ") else {
            table = if line.is_empty() { table } else { line };
            digit += usize::from(line == "[[row.digits]]");
            continue;
        };
        let pieces = Vec::from_iter(value.split('"'));
        for pair in pieces.chunks_exact(2).filter(|_| !matches!(table, "" | "[glyphs]")) {
            let (address, bit) = pair[1].split_once('.').unwrap();
            let bit = 4 * address.parse::<usize>().unwrap() + bit.parse::<usize>().unwrap();
            let gap =
                || pair[0].trim_matches(|c: char| !c.is_ascii_digit()).parse::<usize>().unwrap();
            let parts = match (table, key) {
                ("[icons]", _) => vec![format!("icon {}", key.trim_matches('"'))],
                (_, "minus") => vec!["minus".into()],
                (_, "points") => vec![format!("{}.", gap() + unseen)],
                (_, "bc") => vec![format!("{digit}b"), format!("{digit}c")],
                _ => vec![format!("{digit}{key}")],
            };
            claims.extend(parts.into_iter().map(|part| (part, bit, remark.starts_with("guess"))));
        }
    }
    claims
}

fn is_settled(learned: &Learned) -> bool {
    learned.guesses.is_empty() && learned.open.is_empty()
}

#[track_caller]
fn assert_reads(learned: &Learned, product: &Product, random: &mut Rng) {
    let panel: Panel = learned.file.parse().unwrap();
    for _ in 0..30 {
        let text = product.any_text(random);
        let ram = Ram::from_hex(&product.hex(&text, random), Family::Ht1621).unwrap();
        assert_eq!(
            panel.read(&ram).to_string().replace(' ', ""),
            text.replace(' ', ""),
            "{}",
            learned.file
        );
    }
}

#[test]
fn sixty_varied_readings_settle_a_scrambled_glass() {
    let mut settled = 0;
    for seed in 0..90 {
        let mut random = Rng::with_seed(seed as u64);
        let product = Product::new(FONTS[seed % 3], MINUSES[seed / 3 % 3], true, &mut random);
        let learned = learn(product.lines(60, &mut random)).unwrap();
        if is_settled(&learned) {
            settled += 1;
            assert_reads(&learned, &product, &mut random);
            assert_eq!(learned.unexplained.len(), product.blinking.len());
            // It draws the product's own 6, 7 and 9 too.
            let plain = Product { blinking: vec![], stuck: vec![], ..product };
            let drawn = learned.file.parse::<Panel>().unwrap().render("67.90{kg}").unwrap();
            assert_eq!(drawn.to_string(), plain.hex("67.90 {kg}", &mut random));
        }
    }
    println!("{settled} of 90 are settled");
    assert!(settled >= 87, "{settled}");
}

#[test]
fn no_wrong_bit_is_ever_a_fact() {
    let (mut facts, mut guesses) = (0, 0);
    for seed in 0..400 {
        let mut random = Rng::with_seed(seed);
        let font = FONTS[if random.u8(..4) == 0 { random.usize(3..9) } else { random.usize(..3) }];
        let mut product =
            Product::new(font, MINUSES[random.usize(..3)], random.bool(), &mut random);
        if font.0.len() < 14 && product.minus == Minus::Own && random.bool() {
            product = product.with_half_digit();
        }
        let mut lines = product.lines(random.usize(1..30), &mut random);
        if random.u8(..4) == 0 {
            lines.replace_range(..12, &"-".repeat(12));
            lines += &product.lines(1, &mut random);
        }
        let learned = learn_with(lines, |options| options.segments = font.0.split(' ').count());
        let learned = learned.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        for (part, bit, is_guess) in claims(&learned, product.digits) {
            let is_right = product.bits.get(&part) == Some(&bit);
            assert!(is_right || is_guess, "seed {seed}: {part} in\n{}", learned.file);
            *if is_guess { &mut guesses } else { &mut facts } += 1;
        }
    }
    println!("{facts} facts, and {guesses} guesses");
    assert!(facts > 5000 && guesses > 500, "{facts} and {guesses}");
}

#[test]
fn the_readings_that_it_asks_for_settle_the_rest() {
    for seed in 0..20 {
        let mut random = Rng::with_seed(seed);
        let product = Product::new(FONTS[seed as usize % 3], Minus::Own, true, &mut random);
        let mut lines =
            ["1111", "-1", "-1.11 {kg}"].map(|text| product.line(text, &mut random)).concat();
        let digits_in_doubt = |lines: &str| {
            let Learned { guesses, open, .. } = learn(lines).unwrap();
            Vec::from_iter(
                guesses.into_iter().chain(open).filter(|it| it.what.starts_with("segment")),
            )
        };
        for _ in 0..3 {
            for doubt in digits_in_doubt(&lines) {
                let digit = doubt.what.chars().last().unwrap().to_digit(10).unwrap() as usize;
                let asked = doubt.advice.split_once(" on digit").map_or("0123456789", |it| it.0);
                for figure in asked.matches(|c: char| c.is_ascii_digit()) {
                    let mut text = String::from_iter((0..4).map(|_| random.digit(10)));
                    text.replace_range(digit - 1..digit, figure);
                    lines += &product.line(&text, &mut random);
                }
            }
        }
        assert_eq!(digits_in_doubt(&lines), [], "seed {seed}");
    }
}

#[test]
fn one_missing_figure_is_asked_for_by_name() {
    let mut random = Rng::with_seed(1);
    let product = Product::new(FONTS[0], Minus::Own, true, &mut random);
    let texts = (0..200).map(|_| String::from_iter((0..4).map(|_| random.digit(10))));
    let texts = Vec::from_iter(texts.filter(|text| &text[1..2] != "7"));
    let lines: String = texts.iter().map(|text| product.line(text, &mut random)).collect();
    let learned = learn(&*lines).unwrap();
    assert_eq!(
        Vec::from_iter(learned.guesses.iter().chain(&learned.open).map(ToString::to_string)),
        ["segments a, d of digit 2: may be swapped, since no reading tells them apart; \
          add a reading with 7 on digit 2"]
    );
    assert!(is_settled(&learn(lines + &product.line("700", &mut random)).unwrap()));
}

#[test]
fn a_digit_that_never_changes_takes_its_neighbours_pattern_as_a_guess() {
    for is_scrambled in [false, true] {
        let mut random = Rng::with_seed(2);
        let product = Product::new(FONTS[0], Minus::Own, is_scrambled, &mut random);
        let lines =
            (0..60).map(|_| product.line(&format!("0{:03}", random.u32(..1000)), &mut random));
        let learned = learn(lines.collect::<String>()).unwrap();
        let first =
            Vec::from_iter(claims(&learned, 4).into_iter().filter(|it| it.0.starts_with('1')));
        assert!(first.iter().all(|(part, bit, is_guess)| *is_guess && product.bits[part] == *bit));
        assert_eq!(
            (first.len(), learned.open.is_empty()),
            if is_scrambled { (0, false) } else { (7, true) }
        );
        assert_eq!(learned.file.contains("guess: from the pattern"), !is_scrambled);
    }
}

#[test]
fn a_half_digit_is_learned_as_one_bit() {
    let mut random = Rng::with_seed(3);
    let product = Product::new(FONTS[1], Minus::Own, true, &mut random).with_half_digit();
    let learned = learn(product.lines(80, &mut random)).unwrap();
    assert!(is_settled(&learned) && learned.file.contains("\nbc = "), "{}", learned.file);
    assert_reads(&learned, &product, &mut random);
}

#[test]
fn figures_in_fonts_of_14_and_16_segments_are_learned() {
    for font in &FONTS[3..] {
        let mut random = Rng::with_seed(4);
        let product = Product::new(*font, Minus::BeforeFigures, false, &mut random);
        let lines = product.lines(150, &mut random);
        let learned = learn_with(lines, |options| options.segments = font.0.split(' ').count());
        let learned = learned.unwrap();
        if *font == FONTS[5] {
            // In figures, nothing but Linux's slanted 7 is known to have j or l, and it has both.
            assert!(learned.open.iter().any(|doubt| doubt.what == "segment j of digit 1"));
        } else {
            assert_reads(&learned, &product, &mut random);
        }
    }
}

#[test]
fn each_built_in_panel_is_learned_from_its_own_readings() {
    let mut random = Rng::with_seed(5);
    let forms: [(&str, &[&str]); 4] = [
        (
            "pdc6x1",
            &["###### {battery=3}", "###.### {battery=1}", "##.## {battery=2}", "-#.#", "Err"],
        ),
        ("clock4", &["##:##", "#.###", "##.##", "-##°C", "####"]),
        (
            "sonoff",
            &[
                "###.#{celsius}|####",
                "#{fahrenheit}|###.#{humidity}",
                "#.#|#{kwh-watts}{volts-amps}",
                "####{fahrenheit}|#.#{volts-amps}",
                "#{celsius}{humidity}",
                "#{fahrenheit}",
            ],
        ),
        ("dm8ba10", &["@@@@@@@@@@", "#####.#####", "##@@.#"]),
    ];
    for (name, forms) in forms {
        let glass = Panel::load(name).unwrap();
        let texts = forms.iter().cycle().take(300).map(|form| {
            String::from_iter(form.chars().map(|character| match character {
                '#' => random.digit(10),
                '@' => random.uppercase(),
                other => other,
            }))
        });
        let texts = Vec::from_iter(texts);
        let texts = Vec::from_iter(texts.iter().map(String::as_str));
        let segments = if name == "dm8ba10" { 16 } else { 7 };
        let learned =
            learn_with(lines_of(&glass, &texts[..280], Align::Right), |it| it.segments = segments);
        let panel: Panel = learned.unwrap().file.parse().unwrap();
        assert_eq!(panel.part().family(), glass.part().family());
        texts.iter().for_each(|text| assert_eq!(panel.render(text), glass.render(text), "{name}"));
    }
}

#[test]
fn text_may_be_on_the_left_or_end_in_blanks_or_be_unreadable() {
    let glass = panel(&format!("[[row]]\n{}", sevens(3, 0)));
    let numbers = Vec::from_iter((0..1000).step_by(7).map(|number| number.to_string()));
    let numbers = Vec::from_iter(numbers.iter().map(String::as_str));
    let left = lines_of(&glass, &numbers, Align::Left);
    assert!(is_settled(&learn_with(&*left, |options| options.align = Align::Left).unwrap()));
    assert!(learn(left).unwrap_err().to_string().contains("check --align"));

    let odd = lines_of(&glass, &["Lo", "123"], Align::Left)
        .replace("Lo", "\"Lo \"")
        .replace("123\n", "1?3\n");
    assert!(is_settled(
        &learn(lines_of(&glass, &numbers, Align::Right) + &odd + "0\t\"\"").unwrap()
    ));
}

#[test]
fn a_colon_that_blinks_is_a_guess_and_a_bit_that_is_always_lit_is_not_taken_for_it() {
    let (clock, mut random) = (Panel::load("clock4").unwrap(), Rng::with_seed(6));
    let lines = (0..80).map(|_| {
        let (figures, is_lit) = (format!("{:04}", random.u32(..10_000)), random.bool());
        let mut ram = clock.render(&figures).unwrap();
        ram.set(7, if is_lit { 0b1110 } else { 0b1000 });
        format!("{ram}\t{}:{}\n", &figures[..2], &figures[2..])
    });
    let file = learn(lines.collect::<String>()).unwrap().file;
    assert!(file.contains(r#"colons = { 2 = ["7.1", "7.2"] } # guess"#), "{file}");
}

/// Readings from 145.1 to 156.8 on `pdc6x1`, with each line's HEX changed by `change`.
fn drifting_lines(change: impl Fn(String) -> String) -> Vec<(String, String)> {
    let glass = Panel::load("pdc6x1").unwrap();
    let texts = (1451..1569).step_by(3).map(|tenths| format!("{}.{}", tenths / 10, tenths % 10));
    texts.map(|text| (change(glass.render(&text).unwrap().to_string()), text)).collect()
}

fn learn_pairs(lines: &[(String, String)]) -> (Learned, Panel) {
    let learned =
        learn(String::from_iter(lines.iter().map(|(hex, text)| format!("{hex}\t{text}\n"))));
    let learned = learned.unwrap();
    let panel = learned.file.parse().unwrap();
    (learned, panel)
}

#[test]
fn a_steady_digit_that_a_late_recording_missed_is_not_read() {
    let glass = Panel::load("pdc6x1").unwrap();
    let [one, four] = ["145.1", "445.1"].map(|text| glass.render(text).unwrap().to_string());
    let lines = drifting_lines(|hex| {
        let nibbles = hex.chars().zip(one.chars().zip(four.chars()));
        nibbles.map(|(nibble, (one, four))| if one == four { nibble } else { '-' }).collect()
    });
    let (learned, panel) = learn_pairs(&lines);
    assert!(!learned.good_enough);
    assert!(learned.open.iter().any(|doubt| doubt.needed && doubt.advice.contains("power-on")));
    let reading = panel.read(&Ram::from_partial_hex(&lines[0].0, Family::Ht1621).unwrap());
    assert_eq!((&*reading.rows[0], reading.fields["row1"].number()), ("?45.1", None));
}

#[test]
fn a_panel_from_short_hex_needs_no_address_past_its_end() {
    let lines = drifting_lines(|hex| hex[..12].into());
    let (_, panel) = learn_pairs(&lines);
    for filler in ["-", "0"] {
        let ram = Ram::from_partial_hex(&(lines[0].0.clone() + &filler.repeat(20)), Family::Ht1621);
        assert_eq!(panel.read(&ram.unwrap()).fields["row1"].number(), Some(145.1));
    }
}
