//! Printing and reading in C give what `Panel` gives.

use std::collections::BTreeMap;
use std::io::Cursor;

use fastrand::Rng;
use ht162x_panel::c;
use ht162x_panel::input::Lines;
use ht162x_panel::learn::{self, Options};
use ht162x_panel::panel::{Align, Panel, TextError};
use ht162x_spec::{Cell, Ram};

use crate::glass::{self, Inputs};
use crate::script::Script;

/// A colon that shares the point, degree marks, icons within icons, and glyphs of its own.
const ODD_GLASS: &str = r#"
format = 1
[[row]]
minus = ["20.0", "20.1"]
points = { 1 = "1.3", 2 = "3.3", 4 = "7.3" }
colons = { 2 = ["3.3", "21.0"], 3 = "21.1" }
degrees = { 3 = "21.2", 4 = "21.3" }
[[row.digits]]
count = 4
step = 2
a = "0.0"
b = "0.1"
c = "0.2"
d = "0.3"
e = "1.0"
f = "1.1"
g = "1.2"
[[row]]
minus = "24.0"
[icons]
kWh = ["22.0", "22.1", "22.2"]
W = "22.1"
Wh = ["22.1", "22.2"]
both = ["23.0", "23.1"]
[glyphs]
"µ" = "b f e g"
"🔋" = "a d"
9 = "a b c f g"
"#;

/// The names of a panel's rows, icons and bars, by their indices in C.
struct Names {
    rows: Vec<String>,
    symbols: Vec<(String, bool)>,
}

impl Names {
    fn new(panel: &Panel) -> Self {
        let header = c::header(Some(panel), &c::Options::for_panel(panel)).unwrap();
        let named = |prefix: &str| {
            let lines = header.lines().filter(|line| line.starts_with(prefix));
            let entries = lines.map(|line| {
                let name = line.split_once("/* ").unwrap().1.trim_end_matches(" */");
                (line.split(' ').nth(2).unwrap().parse().unwrap(), name.to_owned())
            });
            Vec::<(usize, String)>::from_iter(entries)
        };
        let rows = 1..=panel.read(&Ram::blank(panel.part().family())).rows.len();
        let mut rows: Vec<String> = rows.map(|row| format!("row{row}")).collect();
        named("#define LCD_ROW_").into_iter().for_each(|(index, name)| rows[index] = name);
        let icons = named("#define LCD_ICON_").into_iter().map(|(at, name)| (at, (name, false)));
        let bars = named("#define LCD_BAR_").into_iter().map(|(at, name)| (at, (name, true)));
        Self { rows, symbols: BTreeMap::from_iter(icons.chain(bars)).into_values().collect() }
    }
}

/// Mostly a number, with the signs, units and slips that people type.
fn random_text(rng: &mut Rng) -> String {
    const PIECES: [&str; 32] = [
        " ", " ", "-", "-", "--", ".", ".", ",", ":", "°", "°C", "°F", "º", "−", "–", "\u{a0}",
        "\t", "b", "S", "O", "q", "N", "Err", "off", "µ", "Μ", "🔋", "é", "{", "|", "ß",
        "\u{2200}",
    ];
    let piece = |rng: &mut Rng| match rng.u8(..10) {
        0..6 => rng.u8(..10).to_string(),
        6 => rng.char(' '..='~').to_string(),
        _ => rng.choice(PIECES).unwrap().into(),
    };
    let mut text = String::from(rng.choice(["", "", "", "-", " -", " "]).unwrap());
    let longest = rng.choice([2, 4, 12]).unwrap();
    (0..rng.usize(..=longest)).for_each(|_| text += &piece(rng));
    text + rng.choice(["", "", "", "", " ", "°", "°C", " °F", "."]).unwrap()
}

/// The RAM with a bit flipped, or with an address that was never seen written.
fn disturbed(mut ram: Ram, rng: &mut Rng) -> Ram {
    let family = ram.family();
    let address = rng.u8(..family.nibbles());
    if rng.bool() {
        ram.light(Cell { address, bit: rng.u8(..4) }, rng.bool());
        return ram;
    }
    let mut hex = ram.to_string();
    hex.replace_range(usize::from(address)..=usize::from(address), "-");
    Ram::from_partial_hex(&hex, family).unwrap()
}

/// Returns how many rows have a number.
fn expect_reading(script: &mut Script, panel: &Panel, names: &Names, ram: Ram) -> usize {
    let reading = panel.read(&ram);
    let mut numbers = 0;
    script.load(ram);
    for (row, name) in (0..).zip(&names.rows) {
        let field = &reading.fields[name];
        let number = field.number().and_then(|number| {
            let fraction = field.text.split_once('.').map_or("", |halves| halves.1);
            let decimals = fraction.chars().filter(char::is_ascii_digit).count() as i32;
            let value = i32::try_from((number * 10_f64.powi(decimals)).round() as i64).ok()?;
            Some(format!("{value}e-{decimals}"))
        });
        numbers += usize::from(number.is_some());
        script.expect("number", [row, 0, 0], "", number.unwrap_or_default());
    }
    for (symbol, (name, is_bar)) in (0..).zip(&names.symbols) {
        let is_known = !reading.unknown.contains(name);
        let icon = is_known.then(|| usize::from(reading.icons.contains(name)));
        let level = if *is_bar { reading.level(name) } else { icon };
        let steps = reading.steps.get(name).into_iter().flatten().map(|step| format!(" {step}"));
        let answer = format!("{}{}", level.map_or(-1, |it| it as i64), String::from_iter(steps));
        script.expect("symbol", [symbol, 70 * i64::from(*is_bar), 0], "", answer);
    }
    numbers
}

/// Changes the RAM in one random way, both in Rust and in the script.
fn change(script: &mut Script, panel: &Panel, names: &Names, ram: &mut Ram, rng: &mut Rng) {
    let row = if rng.u8(..30) == 0 { names.rows.len() } else { rng.usize(..names.rows.len()) };
    let symbol = rng.choice(names.symbols.iter().zip(0..names.symbols.len()));
    let mut expect = |verb, numbers, text: &str, result: Result<(), TextError>, ram: Ram| {
        script.expect(verb, numbers, text, format!("{} {ram}", result.is_ok()));
    };
    match (rng.u8(..5), symbol) {
        (0, Some(((name, _), symbol))) => {
            let level = rng.choice([0, 0, 1, 1, 2, 3, 9]).unwrap();
            let result = panel.set_level(ram, name, level);
            expect("set_level", [symbol as i64, level as i64, 0], "", result, *ram);
        }
        (1, _) => {
            let wide = rng.choice([i32::MIN, i32::MAX, 0, rng.clone().i32(..)]).unwrap();
            let value = wide >> rng.choice([0, 16, 20, 24, 28]).unwrap();
            let decimals = rng.choice([0, 0, 1, 1, 2, 3, 9]).unwrap();
            let text = format!("{:.decimals$}", f64::from(value) / 10_f64.powi(decimals as i32));
            let result = panel.set_row(ram, row, &text, Align::Right);
            expect("print_number", [row as i64, value.into(), decimals as i64], "", result, *ram);
        }
        _ => {
            let text = random_text(rng);
            let result = panel.set_row(ram, row, &text, Align::Right);
            expect("print", [row as i64, 0, 0], &text, result, *ram);
        }
    }
}

/// `images` are what the product may show. Returns how many numbers were read.
fn compare(panel: &Panel, images: &[Ram], rng: &mut Rng) -> usize {
    let names = Names::new(panel);
    let mut script = Script::default();
    let mut numbers = 0;
    for &image in images {
        let mut ram = image;
        numbers += expect_reading(&mut script, panel, &names, ram);
        for _ in 0..6 {
            if rng.u8(..3) == 0 {
                ram = disturbed(ram, rng);
            } else {
                change(&mut script, panel, &names, &mut ram, rng);
            }
            numbers += expect_reading(&mut script, panel, &names, ram);
        }
    }
    script.run_on_panel(panel);
    numbers
}

fn images(panel: &Panel, count: usize, rng: &mut Rng) -> Vec<Ram> {
    (0..count).map(|_| Inputs::random(panel, rng).rendered(panel).0).collect()
}

#[test]
#[ignore = "needs gcc, and a folder of panel files named by HT162X_GLASS"]
fn real_and_generated_panels_print_and_read_as_in_rust() {
    let mut rng = Rng::with_seed(1621);
    let generated: Vec<Panel> = (0..20).map(|_| glass::generated(&mut rng)).collect();
    for panel in glass::built_in().chain(glass::real()).chain(generated) {
        let images = images(&panel, 300, &mut rng);
        assert!(compare(&panel, &images, &mut rng) > 0, "{panel:?}");
    }
}

#[test]
#[ignore = "needs gcc"]
fn shared_bits_degree_marks_and_other_makers_figures_read_as_in_rust() {
    let mut rng = Rng::with_seed(1621);
    let panel: Panel = ODD_GLASS.parse().unwrap();
    let mut images = images(&panel, 1500, &mut rng);
    // These letters are how other makers draw 6 and 9.
    for text in ["b", "b°C", "bb°F", "b.b°C", "1b°C", "6b", "b6", "5°C", "q°C", "-b °C"] {
        images.push(panel.render(text).unwrap());
    }
    assert!(compare(&panel, &images, &mut rng) > 1000);
}

#[test]
#[ignore = "needs gcc"]
fn learnt_panels_give_a_number_just_where_rust_does() {
    let mut rng = Rng::with_seed(1621);
    let mut numbers = 0;
    for round in 0..30 {
        let name = ["pdc6x1", "sonoff", "clock4"].get(round % 4);
        let glass = name.map_or_else(|| ODD_GLASS.parse().unwrap(), |it| Panel::load(it).unwrap());
        let tags = match name {
            Some(&"pdc6x1") => &["", "{battery=1}", "{battery=3}"][..],
            Some(&"sonoff") => &["{celsius}", "{celsius}", "|4{humidity}{celsius}"],
            Some(_) => &[""],
            None => &["", "{both}"],
        };
        let lowest = rng.choice([-99, -99, 0, 120]).unwrap();
        let values = lowest..lowest + rng.choice([40, 300]).unwrap();
        let has_point = rng.bool() && glass.render("1.5").is_ok();
        let hidden = rng.choice([0, 0, 0, 1]).unwrap();
        let mut shown = Vec::new();
        for _ in 0..200 {
            let value = f64::from(rng.i32(values.clone()));
            let number = if has_point { format!("{:.1}", value / 10.0) } else { value.to_string() };
            let text = number + rng.choice(tags).unwrap();
            // A recording that starts late lacks some addresses.
            let hex = glass.render(&text).unwrap().to_string();
            shown.push((format!("{}{}", &hex[..32 - hidden], "-".repeat(hidden)), text));
        }
        let lines = shown[..rng.usize(3..40)].iter().map(|(hex, text)| format!("{hex}\t{text}\n"));
        let lines = Lines::new(Cursor::new(String::from_iter(lines)));
        let panel: Panel = learn::learn(lines, Options::default()).unwrap().file.parse().unwrap();
        let parse = |hex| Ram::from_partial_hex(hex, panel.part().family()).unwrap();
        let mut images: Vec<Ram> = shown.iter().map(|(hex, _)| parse(hex)).collect();
        images.extend(self::images(&glass, 30, &mut rng));
        numbers += compare(&panel, &images, &mut rng);
    }
    assert!(numbers > 5000, "{numbers}");
}

#[test]
#[ignore = "needs gcc"]
fn one_step_of_a_bar_can_be_set_and_bad_indices_change_nothing() {
    let panel = Panel::load("pdc6x1").unwrap();
    let pointer = panel.render("{battery=[2]}").unwrap();
    let mut script = Script::default();
    script.expect("set_step", [0, 2, 1], "", format!("true {pointer}"));
    for (verb, numbers) in [
        ("set_step", [0, 0, 1]),
        ("set_step", [0, 4, 1]),
        ("set_step", [1, 1, 1]),
        ("set_level", [-1, 1, 0]),
        ("set_level", [0, -1, 0]),
        ("print", [-1, 0, 0]),
        ("print_number", [0, 1, -1]),
        ("print_number", [0, 1, 10]),
    ] {
        script.expect(verb, numbers, "", format!("false {pointer}"));
    }
    script.expect("symbol", [1, 3, 0], "", "-1");
    script.expect("number", [-1, 0, 0], "", "");
    script.expect("set_step", [0, 2, 0], "", format!("true {}", panel.render("").unwrap()));
    script.run_on_panel(&panel);
}
