//! Works out which figures a product is sure to show, so that advice can be followed.
//!
//! A thermometer that went from 18.2 to 24.9 can show any value between them. Whether it can ever
//! show a 7 on its first digit is not known.

use std::collections::{BTreeMap, BTreeSet};

use super::layout::{RowLayout, RowText};
use crate::panel::Mark;

/// From so many different values, a step that they all share is the product's resolution.
const ENOUGH_FOR_A_STEP: usize = 12;

/// The figures that a digit shows for the values between the row's readings. `digit` counts from 1.
pub fn figures_between_readings(layout: &RowLayout, digit: usize) -> BTreeSet<char> {
    // A product that moves its point has a range of values for each place of the point.
    let mut ranges: BTreeMap<Vec<[bool; 3]>, BTreeSet<i128>> = BTreeMap::new();
    for text in &layout.texts {
        let marks = text.places.iter().map(|place| place.marks).collect();
        ranges.entry(marks).or_default().extend(whole_number(text));
    }
    let mut figures = BTreeSet::new();
    for (marks, values) in ranges {
        let is_tens_of_minutes = digit > 1 && marks[digit - 2][Mark::Colon as usize];
        let between = figures_at(&values, layout.width - digit).into_iter();
        figures.extend(between.filter(|&figure| figure < 6 || !is_tens_of_minutes));
    }
    figures.into_iter().map(|figure| char::from(b'0' + figure)).collect()
}

/// A row's figures as one number, without its point. A degree sign and a unit count as zeros.
fn whole_number(text: &RowText) -> Option<i128> {
    let characters: String = text.places.iter().map(|place| place.character).collect();
    let number = characters.trim_end_matches(['°', 'C', 'F', ' ']);
    let unit_digits = characters.chars().count() - number.chars().count();
    let value: i128 = number.replace(' ', "").parse().ok()?;
    let value = value.checked_mul(10_i128.checked_pow(unit_digits as u32)?)?;
    Some(if text.has_own_minus { -value } else { value })
}

/// The figures that the values from the lowest to the highest have, so many places from the right.
fn figures_at(values: &BTreeSet<i128>, place: usize) -> Vec<u8> {
    let (Some(&lowest), Some(&highest)) = (values.first(), values.last()) else {
        return Vec::new();
    };
    let Some(scale) = 10_i128.checked_pow(place as u32) else { return Vec::new() };
    let smallest = if lowest < 0 && highest > 0 { 0 } else { lowest.abs().min(highest.abs()) };
    let largest = lowest.abs().max(highest.abs());
    // A scale that counts in fives shows only 0 and 5 on its last digit.
    let all_share = |step: &i128| values.iter().all(|value| value % (step * scale) == 0);
    let step = [10, 5, 2].into_iter().find(all_share);
    let step = step.filter(|&step| step == 10 || values.len() >= ENOUGH_FOR_A_STEP).unwrap_or(1);
    // Leading zeros are blank, or else they were seen already.
    let shown = (smallest / scale..=largest / scale).filter(|&it| it > 0 || place == 0).take(10);
    shown.filter(|value| value % step == 0).map(|value| (value % 10) as u8).collect()
}
