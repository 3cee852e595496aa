//! The state of everything on a glass, for one image of the RAM. Readings and pictures both start
//! from it, so an unknown bit is unknown in both.

use ht162x_spec::{Cell, Ram};

use super::learnt::GlassPart;
use super::light::Light;
use super::{Digit, Mark, Panel, Row, Strokes, Symbol};

/// The state of each row and symbol, in the panel's order.
pub struct GlassState {
    pub rows: Vec<RowState>,
    pub symbols: Vec<SymbolState>,
}

pub struct RowState {
    /// `None` if the row has no minus sign of its own.
    pub minus: Option<Light>,
    pub digits: Vec<DigitState>,
}

pub struct DigitState {
    /// The strokes that the digit has, or may have.
    pub present: Strokes,
    pub lit: Strokes,
    pub unknown: Strokes,
    /// Each [`Mark`] after the digit. A point that is the lower dot of a lit colon counts as dark.
    pub marks: [Light; 3],
    /// The dots to draw after the digit, from the top: the degree mark, the colon's two dots, and
    /// the point. A dot that the glass lacks is `None`.
    pub dots: [Option<Light>; 4],
}

pub struct SymbolState {
    /// Whether the icon is lit, or any step of the bar.
    pub light: Light,
    /// A bar's steps, from the lowest. An icon has none.
    pub steps: Vec<Light>,
}

impl Panel {
    pub(crate) fn state(&self, ram: &Ram) -> GlassState {
        let mut state = GlassState {
            rows: self.rows.iter().map(|row| RowState::new(row, ram)).collect(),
            symbols: self.symbols.iter().map(|symbol| self.symbol_state(symbol, ram)).collect(),
        };
        // A learnt panel may have a guess for something undecided. Its candidates overrule that.
        for (target, light) in self.learnt.iter().flat_map(|learnt| learnt.lights(ram)) {
            state.set(target, light);
        }
        state
    }

    fn symbol_state(&self, symbol: &Symbol, ram: &Ram) -> SymbolState {
        let cells = if symbol.is_bar { &symbol.cells[..] } else { &[] };
        let steps = cells.iter().map(|&cell| Light::of(cell, ram)).collect();
        SymbolState { light: self.symbol_light(symbol, ram), steps }
    }
}

impl GlassState {
    fn set(&mut self, target: GlassPart, light: Light) {
        match target {
            GlassPart::Segments { row, digit, strokes } => {
                self.rows[row].digits[digit].set_strokes(strokes, light);
            }
            GlassPart::Mark { row, digit, mark } => {
                self.rows[row].digits[digit].set_mark(mark, light)
            }
            GlassPart::Minus { row } => self.rows[row].minus = Some(light),
            GlassPart::Icon { symbol } => self.symbols[symbol].light = light,
            GlassPart::Step { symbol, step } => {
                let bar = &mut self.symbols[symbol];
                bar.steps.resize(bar.steps.len().max(step + 1), Light::Unknown);
                bar.steps[step] = light;
                bar.light = bar.steps.iter().copied().fold(Light::Dark, Light::max);
            }
        }
    }
}

impl RowState {
    fn new(row: &Row, ram: &Ram) -> Self {
        let digits = row.digits.iter().map(|digit| DigitState::new(digit, ram)).collect();
        Self { minus: Light::of_any(&row.minus, ram), digits }
    }
}

impl DigitState {
    fn new(digit: &Digit, ram: &Ram) -> Self {
        let [mut point, colon, degree] =
            digit.marks.each_ref().map(|cells| Light::of_all(cells, ram).unwrap_or(Light::Dark));
        if digit.point_is_in_colon() {
            point = point.unless(colon);
        }
        let marks = [point, colon, degree];
        let mut state = Self { present: 0, lit: 0, unknown: 0, marks, dots: dots(digit, ram) };
        for &(strokes, cell) in &digit.segments {
            state.set_strokes(strokes, Light::of(cell, ram));
        }
        state
    }

    /// The state of one segment. `None` if the digit lacks it.
    pub fn segment(&self, strokes: Strokes) -> Option<Light> {
        if strokes == 0 || self.present & strokes != strokes {
            None
        } else if self.unknown & strokes != 0 {
            Some(Light::Unknown)
        } else {
            Some(if self.lit & strokes == strokes { Light::Lit } else { Light::Dark })
        }
    }

    fn set_strokes(&mut self, strokes: Strokes, light: Light) {
        self.present |= strokes;
        self.lit &= !strokes;
        self.unknown &= !strokes;
        match light {
            Light::Lit => self.lit |= strokes,
            Light::Unknown => self.unknown |= strokes,
            Light::Dark => {}
        }
    }

    fn set_mark(&mut self, mark: Mark, light: Light) {
        self.marks[mark as usize] = light;
        // While either is undecided, the point may be the colon's lower dot.
        let [point, colon, _] = &mut self.marks;
        if *colon == Light::Lit {
            *point = Light::Dark;
        }
        match mark {
            Mark::Degree => self.dots[0] = Some(light),
            Mark::Colon => self.dots[1..3].fill(Some(light)),
            Mark::Point => self.dots[3] = Some(light),
        }
    }
}

fn dots(digit: &Digit, ram: &Ram) -> [Option<Light>; 4] {
    let [point, colon, degree] = &digit.marks;
    let light = |cell: Option<&Cell>| cell.map(|&cell| Light::of(cell, ram));
    let colon_only = colon.iter().filter(|cell| !point.contains(cell));
    let upper = colon_only.clone().next();
    let lower = colon_only.clone().next_back().filter(|_| !digit.point_is_in_colon());
    [degree.first(), upper, lower, point.first()].map(light)
}
