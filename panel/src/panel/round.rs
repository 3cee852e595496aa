//! Rounds numbers to as many decimals as the glass can show.

use ht162x_spec::Ram;

use super::layout::{self, Align};
use super::text::tags;
use super::{Panel, Row, TextError};

impl Panel {
    /// Formats a number as text for a row, counting rows from 0. The text has `decimals` decimals,
    /// or fewer if the row's digits and points do not allow that many.
    ///
    /// # Errors
    ///
    /// [`TextError::Rows`] if the panel has no such row. [`TextError::Number`] if the value is not
    /// finite, or does not fit with any number of decimals.
    pub fn number(&self, row: usize, value: f64, decimals: usize) -> Result<String, TextError> {
        let row = self.row(row)?;
        let texts = (0..=decimals.min(row.digits.len())).rev().map(|decimals| {
            let text = format!("{value:.decimals$}");
            if is_zero(&text) { text.replace('-', "") } else { text }
        });
        let fits = |text: &String| self.fits(row, text, Align::Right);
        texts.filter(|_| value.is_finite()).find(fits).ok_or(TextError::Number(value))
    }

    /// Rounds the decimal number in each row of the text to as many decimals as fit. Halves are
    /// rounded away from zero. Tabs, which separate the texts of lanes, are kept.
    ///
    /// A row that already fits is unchanged. A row that no rounding can make fit is unchanged too,
    /// and [`render`](Self::render) then says what is wrong with it.
    ///
    /// ```
    /// # use ht162x_panel::panel::{Align, Panel};
    /// assert_eq!(Panel::load("pdc6x1")?.round("21.5555°C", Align::Right), "21.6°C");
    /// # anyhow::Ok(())
    /// ```
    pub fn round(&self, text: &str, align: Align) -> String {
        let lanes =
            text.split('\t').map(|lane| self.round_lane(lane, align).unwrap_or(lane.into()));
        lanes.collect::<Vec<_>>().join("\t")
    }

    /// Rounds the text of one lane. Returns `None` if there is nothing to change.
    fn round_lane(&self, text: &str, align: Align) -> Option<String> {
        let (_, rows) = self.split(text).ok().filter(|(_, rows)| rows.len() <= self.rows.len())?;
        let rounded = self.rows.iter().zip(&rows).map(|(row, text)| {
            let choices = roundings(text, row.digits.len()).unwrap_or_default();
            [text.clone()]
                .into_iter()
                .chain(choices)
                .find(|text| self.fits(row, text, align))
                .unwrap_or(text.clone())
        });
        let rounded: Vec<String> = rounded.collect();
        // `split` has moved each `{field=text}` tag into its row, so only icons and bars keep their
        // tags.
        let symbols = tags(text).1.into_iter();
        let symbols = symbols.filter(|tag| self.has_names() && self.field(tag.0).is_none());
        let symbols = symbols.map(|(name, value)| match value {
            Some(value) => format!("{{{name}={value}}}"),
            None => format!("{{{name}}}"),
        });
        (rounded != rows).then(|| rounded.join("|") + &symbols.collect::<String>())
    }

    fn fits(&self, row: &Row, text: &str, align: Align) -> bool {
        layout::put(row, text, align, &mut Ram::blank(self.family())).is_ok()
    }
}

fn is_zero(number: &str) -> bool {
    !number.contains(|c: char| ('1'..='9').contains(&c))
}

/// Lists the text with other numbers of decimals, best first: with zeros added, and then rounded to
/// fewer and fewer decimals.
///
/// Returns `None` unless the text has exactly one decimal point. A date such as `1.2.24` is
/// therefore never rounded.
fn roundings(text: &str, digits: usize) -> Option<Vec<String>> {
    let is_figure = |c: char| c.is_ascii_digit();
    let points = text.match_indices(['.', ',']).map(|(at, _)| at);
    let mut points = points.filter(|at| text[at + 1..].starts_with(is_figure));
    let (Some(point), None) = (points.next(), points.next()) else { return None };
    let before = &text[..point];
    let after = &text[point + 1..];
    let head = before.trim_end_matches(is_figure);
    let tail = after.trim_start_matches(is_figure);
    let whole = &before[head.len()..];
    let fraction = &after[..after.len() - tail.len()];

    let counts = (fraction.len() + 1..=digits).chain((0..fraction.len().min(digits + 1)).rev());
    let texts = counts.map(|decimals| {
        let number = rounded(whole, fraction, decimals);
        let unsigned = head.strip_suffix(layout::is_minus);
        let became_zero = is_zero(&number) && !is_zero(fraction);
        format!("{}{number}{tail}", unsigned.filter(|_| became_zero).unwrap_or(head))
    });
    Some(texts.collect())
}

/// Rounds the number `whole.fraction` to `decimals` decimals. It works on the decimal figures,
/// because a float would round 1.005 down: the nearest float is slightly less than 1.005.
fn rounded(whole: &str, fraction: &str, decimals: usize) -> String {
    let mut figures: Vec<u8> = format!("{whole}{fraction:0<decimals$.decimals$}").into();
    if fraction.as_bytes().get(decimals).is_some_and(|&next| next >= b'5') {
        let nines = figures.iter().rposition(|&figure| figure != b'9').map_or(0, |at| at + 1);
        figures[nines..].fill(b'0');
        match nines.checked_sub(1) {
            Some(last) => figures[last] += 1,
            None => figures.insert(0, b'1'),
        }
    }
    match decimals {
        0 if figures.is_empty() => figures.push(b'0'),
        0 => {}
        _ => figures.insert(figures.len() - decimals, b'.'),
    }
    figures.into_iter().map(char::from).collect()
}
