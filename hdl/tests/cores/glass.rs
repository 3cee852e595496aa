//! Panels and inputs for the number core, and what `Panel::render` makes of them.

use fastrand::Rng;
use ht162x_hdl::Panel;
use ht162x_panel::panel::{Align, BUILT_IN};
use ht162x_spec::Ram;

/// The core's inputs in one cycle.
#[derive(Clone, Debug)]
pub struct Inputs {
    /// Each row's value and decimals.
    pub numbers: Vec<(i32, u8)>,
    /// The steps of each icon and bar.
    pub symbols: Vec<Vec<bool>>,
}

impl Inputs {
    /// Most numbers are about as long as their row, and many are beside a power of ten.
    pub fn random(panel: &Panel, rng: &mut Rng) -> Self {
        let tables = panel.tables().unwrap();
        let numbers = tables.rows.iter().map(|row| {
            let power = 10_i32.pow(rng.u32(0..=row.digits.len().min(9) as u32));
            let sign = if rng.u8(..3) == 0 { -1 } else { 1 };
            let value = match rng.u8(..10) {
                0 => rng.choice([0, i32::MIN, i32::MAX, rng.clone().i32(..)]).unwrap(),
                1..4 => sign * (power + rng.i32(-1..=1)),
                _ => sign * rng.i32(0..power),
            };
            let most_decimals = rng.choice([0, 3, 3, 7]).unwrap();
            (value, rng.u8(..=most_decimals))
        });
        let numbers = numbers.collect();
        let symbols = tables.symbols.iter().map(|it| it.steps.iter().map(|_| rng.bool()).collect());
        Self { numbers, symbols: symbols.collect() }
    }

    /// The RAM for the inputs' text, and whether each row has dashes instead.
    pub fn rendered(&self, panel: &Panel) -> (Ram, Vec<bool>) {
        let tables = panel.tables().unwrap();
        let mut tags = String::new();
        for (symbol, steps) in tables.symbols.iter().zip(&self.symbols) {
            let lit: Vec<usize> = (1..=steps.len()).filter(|step| steps[step - 1]).collect();
            if !lit.is_empty() {
                tags += &format!("{{{}={lit:?}}}", symbol.name);
            }
        }
        let mut ram = panel.render(&tags).unwrap();
        let mut overflows = Vec::new();
        for (index, (row, &(value, decimals))) in tables.rows.iter().zip(&self.numbers).enumerate()
        {
            let text =
                format!("{:.*}", decimals.into(), f64::from(value) / 10_f64.powi(decimals.into()));
            let overflow = panel.set_row(&mut ram, index, &text, Align::Right).is_err();
            if overflow {
                let dashes = row.digits.iter().filter_map(|digit| digit.glyph('-'));
                dashes.flatten().for_each(|&cell| ram.light(cell, true));
            }
            overflows.push(overflow);
        }
        (ram, overflows)
    }
}

pub fn built_in() -> impl Iterator<Item = Panel> {
    BUILT_IN.iter().map(|(name, _)| Panel::load(name).unwrap())
}

/// The panel files in the folder that HT162X_GLASS names.
pub fn real() -> Vec<Panel> {
    let folder = std::env::var("HT162X_GLASS").expect("HT162X_GLASS names a folder of panel files");
    let paths = std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.filter(|path| path.extension().is_some_and(|it| it == "toml"));
    let panels: Vec<_> = files.map(|path| Panel::load(path.to_str().unwrap()).unwrap()).collect();
    assert!(!panels.is_empty());
    panels
}

/// A glass with scrambled wiring, and any mix of digits, half digits, points, signs and symbols.
pub fn generated(rng: &mut Rng) -> Panel {
    const DIGITS: [&str; 3] =
        ["a b c d e f g", "a b c d e f g1 g2 h i j k l m", "a1 a2 b c d1 d2 e f g1 g2 h i j k l m"];
    let (part, nibbles) = rng.choice([("ht1621", 32), ("ht1622", 64)]).unwrap();
    let mut free: Vec<_> = (0..4 * nibbles).map(|n| format!("\"{}.{}\"", n / 4, n % 4)).collect();
    rng.shuffle(&mut free);
    let mut bit = || free.pop().unwrap();
    let mut file = format!("format = 1\npart = \"{part}\"\n");
    let rows = rng.usize(1..=2);
    for _ in 0..rows {
        let segments = rng.choice(DIGITS).unwrap();
        let count = rng.usize(1..=(4 * nibbles - 8) / rows / (segments.split(' ').count() + 2));
        file += "[[row]]\n";
        if rng.bool() {
            file += &format!("minus = {}\n", bit());
        }
        for digit in (1..=count).filter(|_| rng.u8(..4) > 0) {
            file += &format!("points.{digit} = {}\n", bit());
        }
        for digit in 0..count {
            let first = rng.choice(["bc", "b c g", "adeg b c", segments, segments]).unwrap();
            file += "[[row.digits]]\n";
            for segment in (if digit == 0 { first } else { segments }).split(' ') {
                file += &format!("{segment} = {}\n", bit());
            }
        }
    }
    if rng.bool() {
        let shared = bit();
        file += &format!("[icons]\n\"°C\" = [{shared}, {}]\nC = [{shared}, {}]\n", bit(), bit());
        file += &format!("[bars]\nlevel = [{}, {}]\n", bit(), bit());
    }
    if file.contains("\nf = ") && rng.bool() {
        file += "[glyphs]\n7 = \"a b c f\"\n";
    }
    file.parse().unwrap_or_else(|error| panic!("{error}\n{file}"))
}
