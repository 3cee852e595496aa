//! Chooses texts that test a map: a wrong bit makes at least one of them look wrong.
//!
//! Every bit is lit in some text, and any two bits differ in some text, as far as the font allows.

use std::collections::BTreeSet;

use ht162x_spec::{Cell, Ram};

use crate::panel::{Digit, DigitKind, Mark, Panel, Row, Symbol};

/// A text, and the RAM that shows it.
pub type TestText = (String, Ram);

/// The texts that test these bits of a panel. Parts that have none of the bits stay dark.
pub fn test_texts(panel: &Panel, bits: &BTreeSet<Cell>) -> Vec<TestText> {
    let mut groups = vec![bits.iter().copied().map(Some).chain([None]).collect()];
    let mut texts = Vec::new();
    loop {
        let mut writer = TextBuilder { bits, groups, ram: Ram::blank(panel.part().family()) };
        let rows: Vec<String> = panel.rows.iter().map(|row| writer.row(row)).collect();
        let symbols: String = panel.symbols.iter().map(|symbol| writer.symbol(symbol)).collect();
        let ram = writer.ram;
        if writer.pairs_separated(&ram) == 0 {
            return texts;
        }
        texts.push((rows.join("|") + &symbols, ram));
        let halves =
            writer.groups.into_iter().map(|it| it.into_iter().partition(|&it| is_lit(&ram, it)));
        groups = halves.flat_map(|(lit, dark)| [lit, dark]).collect();
        groups.retain(|group: &Vec<_>| group.len() > 1);
    }
}

/// Builds one text from left to right, and picks whatever separates the most pairs of bits.
struct TextBuilder<'a> {
    bits: &'a BTreeSet<Cell>,
    /// Groups of bits that every text so far has lit alike. `None` stands for a bit that is never lit.
    groups: Vec<Vec<Option<Cell>>>,
    ram: Ram,
}

impl TextBuilder<'_> {
    fn row(&mut self, row: &Row) -> String {
        let minus = self.choose([("-".into(), row.minus.clone())]);
        let digits = row.digits.iter().map(|digit| self.character(digit) + &self.mark(digit));
        minus + &digits.collect::<String>()
    }

    fn character(&mut self, digit: &Digit) -> String {
        let letters = ('A'..='Z').filter(|_| digit.shape != DigitKind::Seven);
        let choices = letters.chain('0'..='9').filter_map(|character| {
            let strokes = digit.glyph(character)?;
            let lit = digit.segments.iter().filter(|(own, _)| strokes & own != 0);
            Some((character.into(), lit.map(|&(_, cell)| cell).collect()))
        });
        Some(self.choose(choices)).filter(|text| !text.is_empty()).unwrap_or(" ".into())
    }

    fn mark(&mut self, digit: &Digit) -> String {
        self.choose(
            Mark::ALL.map(|mark| (mark.character().into(), digit.marks[mark as usize].clone())),
        )
    }

    fn symbol(&mut self, symbol: &Symbol) -> String {
        let name = &symbol.name;
        if !symbol.is_bar {
            return self.choose([(format!("{{{name}}}"), symbol.cells.clone())]);
        }
        let steps = (1..).zip(&symbol.cells).map(|(step, &cell)| (step.to_string(), vec![cell]));
        let mut lit: Vec<String> = steps.map(|step| self.choose([step])).collect();
        lit.retain(|step| !step.is_empty());
        if lit.is_empty() { String::new() } else { format!("{{{name}=[{}]}}", lit.join(",")) }
    }

    /// Lights the best of the choices and returns its text. If none is better than lighting
    /// nothing, the text is empty.
    fn choose(&mut self, choices: impl IntoIterator<Item = (String, Vec<Cell>)>) -> String {
        let tested = choices.into_iter().filter(|it| it.1.iter().any(|it| self.bits.contains(it)));
        let drawn = tested.map(|(text, cells)| {
            let mut ram = self.ram;
            cells.into_iter().for_each(|cell| ram.light(cell, true));
            (text, ram)
        });
        let all = drawn.chain([(String::new(), self.ram)]);
        let Some((text, ram)) = all.max_by_key(|(_, ram)| self.pairs_separated(ram)) else {
            return String::new();
        };
        self.ram = ram;
        text
    }

    /// How many pairs of bits from the same group differ in this RAM.
    fn pairs_separated(&self, ram: &Ram) -> usize {
        let pairs = self.groups.iter().map(|group| {
            let lit = group.iter().filter(|&&cell| is_lit(ram, cell)).count();
            lit * (group.len() - lit)
        });
        pairs.sum()
    }
}

fn is_lit(ram: &Ram, cell: Option<Cell>) -> bool {
    cell.is_some_and(|cell| ram.is_lit(cell))
}
