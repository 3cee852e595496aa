//! Panels that are learnt from drifting values: a number is right, or there is none.

use fastrand::Rng;
use ht162x_panel::learn::LearnError;
use ht162x_panel::panel::{Panel, Reason};
use ht162x_panel::spec::{Cell, Ram};

use crate::fonts::{FONTS, Font};
use crate::learn::{learn, learn_with};
use crate::meter::Meter;

fn products() -> u64 {
    crate::short_or_full(60, 2000)
}

/// How many fields get a number. Each of those numbers must be right.
fn numbers_read(panel: &Panel, meter: &Meter, values: &[i32], ram: &Ram, seed: u64) -> usize {
    let reading = panel.read(ram);
    let numbers = reading.fields.values().map(|field| field.number());
    let read = numbers.zip(&meter.fields).zip(values).filter_map(|((number, field), &value)| {
        assert!(number.is_some() || !reading.is_sure(), "seed {seed}: {reading}");
        assert_eq!(number?, field.number(value), "seed {seed}: {}", meter.text(values));
        Some(())
    });
    read.count()
}

/// Learns so many products. Returns the share of the values between the readings that get their
/// number: of all products, and of those that `learn` called good enough.
fn shares_read(fonts: &[Font], products: u64) -> [f64; 2] {
    // For all products, and for those that were good enough: the numbers read, and those asked for.
    let mut totals = [(0, 0); 2];
    for seed in 0..products {
        let mut random = Rng::with_seed(seed);
        let font = fonts[seed as usize % fonts.len()];
        let meter = Meter::new(font, &mut random);
        let readings = meter.drift(40, &mut random);
        let lines = meter.lines(&readings, &mut random);
        let learned = learn_with(lines, |options| options.segments = font.0.split(' ').count());
        let learned = learned.unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        assert!(learned.unread.is_empty() || font.0.len() > 13, "seed {seed}:\n{}", learned.file);
        let panel: Panel = learned.file.parse().unwrap();

        for _ in 0..100 {
            let between = Vec::from_iter((0..meter.fields.len()).map(|field| {
                let values = readings.iter().map(|values| values[field]);
                random.i32(values.clone().min().unwrap()..=values.max().unwrap())
            }));
            let read =
                numbers_read(&panel, &meter, &between, &meter.ram(&between, &mut random), seed);
            for total in &mut totals[..=usize::from(learned.good_enough)] {
                total.0 += read;
                total.1 += between.len();
            }

            // One field at a time leaves the range, so that the others give nothing away.
            let mut any = between;
            let field = random.usize(..any.len());
            any[field] = random.i32(meter.fields[field].range());
            numbers_read(&panel, &meter, &any, &meter.ram(&any, &mut random), seed);
        }
    }
    totals.map(|(read, asked)| read as f64 / asked as f64)
}

#[test]
fn on_14_and_16_segments_no_value_is_misread_either() {
    let [all, good_enough] = shares_read(&FONTS[3..], products() / 5);
    println!("{all:.3} of the values get a number, and {good_enough:.3} once it is good enough");
    assert!(all >= 0.8 && good_enough >= 0.95, "{all} and {good_enough}");
}

#[test]
fn no_value_is_misread_and_those_between_the_readings_get_their_number() {
    let [all, good_enough] = shares_read(&FONTS[..3], products());
    println!("{all:.3} of the values get a number, and {good_enough:.3} once it is good enough");
    assert!(all >= 0.95 && good_enough >= 0.98, "{all} and {good_enough}");
}

#[test]
fn a_recording_that_starts_late_gives_no_wrong_number() {
    for seed in 0..products() {
        let mut random = Rng::with_seed(seed);
        let meter = Meter::new(FONTS[seed as usize % 3], &mut random);
        let readings = meter.drift(40, &mut random);
        let panel: Panel =
            learn(meter.lines(&readings, &mut random)).unwrap().file.parse().unwrap();
        for _ in 0..20 {
            let values = Vec::from_iter(meter.fields.iter().map(|it| random.i32(it.range())));
            let mut hex = meter.ram(&values, &mut random).to_string();
            let unwritten = random.usize(..32);
            hex.replace_range(unwritten..=unwritten, "-");
            let ram = Ram::from_partial_hex(&hex, panel.part().family()).unwrap();
            assert_eq!(numbers_read(&panel, &meter, &values, &ram, seed), 0);
        }
    }
}

#[test]
fn adding_the_line_that_a_doubt_names_makes_that_reading_sure() {
    let mut doubts = 0;
    for seed in 0..products() / 3 {
        let mut random = Rng::with_seed(seed);
        let meter = Meter::new(FONTS[seed as usize % 3], &mut random);
        let lines = meter.lines(&meter.drift(40, &mut random), &mut random);
        let values = Vec::from_iter(meter.fields.iter().map(|it| random.i32(it.range())));
        let ram = meter.ram(&values, &mut random);
        let panel: Panel = learn(&*lines).unwrap().file.parse().unwrap();
        let Some(doubt) = panel.read(&ram).doubt else { continue };
        assert!(doubt.to_string().contains(&format!("add {ram} to the readings")), "{doubt}");
        let more = format!("{lines}{}\t{}\n", doubt.image_to_add.unwrap(), meter.text(&values));
        let panel: Panel = learn(more).unwrap().file.parse().unwrap();
        assert_eq!(numbers_read(&panel, &meter, &values, &ram, seed), values.len(), "seed {seed}");
        doubts += 1;
    }
    assert!(doubts >= 5, "{doubts}");
}

/// The readings of `pdc6x1` from 18.0 to 24.9, each changed by `typed`.
fn thermometer(typed: impl Fn(String) -> String) -> (Panel, String) {
    let glass = Panel::load("pdc6x1").unwrap();
    let lines = (180..250).step_by(3).map(|tenths| {
        let text = format!("{}.{}", tenths / 10, tenths % 10);
        format!("{}\t{}\n", glass.render(&format!("{text}{{battery=1}}")).unwrap(), typed(text))
    });
    let lines = lines.collect();
    (glass, lines)
}

#[test]
fn a_point_and_a_unit_that_never_go_out_are_read_and_need_no_more_readings() {
    let (glass, lines) = thermometer(|text| text + " {celsius}");
    let learned = learn(lines).unwrap();
    assert!(learned.good_enough, "{learned:?}");
    let panel: Panel = learned.file.parse().unwrap();
    let mut ram = glass.render("21.5{battery=1}").unwrap();
    assert_eq!(panel.read(&ram).to_string(), "21.5 {celsius}");
    assert!(panel.render("21.5").unwrap_err().to_string().contains("the point after digit 2"));

    let new_bit = Cell { address: 20, bit: 1 };
    ram.light(new_bit, true);
    let reading = panel.read(&ram);
    assert_eq!(reading.fields["row1"].number(), None);
    assert_eq!(reading.doubt.unwrap().reason, Reason::NeverSeen(vec![new_bit]));

    // Without those lines, the panel is taken as complete.
    let is_kept = |line: &&str| !line.starts_with("learnt.") && !line.starts_with("undecided.");
    let complete: Panel =
        Vec::from_iter(learned.file.lines().filter(is_kept)).join("\n").parse().unwrap();
    assert!(complete.read(&ram).is_sure());
}

#[test]
fn a_unit_on_the_digits_is_read_and_one_without_braces_is_an_icon() {
    let glass = Panel::load("pdc6x1").unwrap();
    let lines =
        (10..40).map(|it| format!("{}\t{it}°C\n", glass.render(&format!("{it}°C")).unwrap()));
    let panel: Panel = learn(lines.collect::<String>()).unwrap().file.parse().unwrap();
    assert_eq!(panel.read(&glass.render("23°C").unwrap()).fields["row1"].number(), Some(23.0));

    let file = |unit: &str| learn(thermometer(|text| text + unit).1).unwrap().file;
    assert_eq!([file("g"), file(" kWh")], [file("{g}"), file("{kWh}")]);
}

#[test]
fn icons_whose_names_differ_only_in_case_are_one_icon_or_are_refused() {
    let panel = |lines: &str| learn(lines).map(|learned| learned.file.parse::<Panel>().unwrap());
    let same = panel("601\t1{kg}\ne01\t7{KG}\n600\t1\n").unwrap();
    assert_eq!(same.read(&Ram::from_hex("601", same.part().family()).unwrap()).icons, ["kg"]);
    let error = panel("601\t1{m}\ne02\t7{M}\n600\t1\n").unwrap_err().to_string();
    assert!(error.starts_with("line 2: {M} and {m} are on different bits"), "{error}");
}

#[test]
fn the_columns_may_be_in_either_order_and_quoted_by_a_spreadsheet() {
    let (_, lines) = thermometer(|text| text + " {celsius}");
    let forms: [fn(&str, &str) -> String; 7] = [
        |hex, text| format!("{text}\t{hex}"),
        |hex, text| format!("{};{hex}", text.replace('.', ",")),
        |hex, text| format!("\"{text}\",\"{hex}\""),
        |hex, text| format!("{text},{} {}", &hex[..16], &hex[16..]),
        |hex, text| format!("\"{hex}\"\t\"{text}# 2.5 ms  +1.0\""),
        |hex, text| format!("\"{hex}\",\"# 2.5 ms\",\"{text}\""),
        |hex, text| format!("{hex},\"\"\"{}\"\" {{celsius}}\"", &text[..4]),
    ];
    let expected = learn(&*lines).unwrap().file;
    for form in forms {
        let pairs = lines.lines().filter_map(|line| line.split_once('\t'));
        let saved: String = pairs.map(|(hex, text)| form(hex, text) + "\n").collect();
        assert_eq!(
            learn(format!("\"# a \"\"note\"\"\"\n{saved}")).unwrap().file,
            expected,
            "{saved}"
        );
    }
}

#[test]
fn more_icons_than_a_chip_has_bits_are_refused_at_the_line_that_exceeds_them() {
    let lines: String = (0..10_000).map(|name| format!("06\t1{{icon{name}}}\n")).collect();
    assert!(matches!(learn(lines), Err(LearnError::Line { line: 257, .. })));
}
