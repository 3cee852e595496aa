//! Finds where today's results differ from a release's, and requires each difference to be listed.

use serde_json::{Value, json};

use crate::lists::*;

/// The name of each check. It begins every line that the check reports.
const CHECKS: [&str; 9] =
    ["captures", "commands", "compile", "files", "flags", "link", "recordings", "tests", "verilog"];

/// The differences that one check has found.
pub struct Differences {
    check: &'static str,
    /// The JSON keys of which only the type is compared.
    pub exempt_keys: Vec<&'static str>,
    /// If only part of the check ran, the text that its lines have after the check's name.
    pub part: String,
    lines: Vec<String>,
}

impl Differences {
    pub fn new(check: &'static str) -> Self {
        Self {
            check,
            exempt_keys: WORDING_AND_PATH_KEYS.into(),
            part: String::new(),
            lines: Vec::new(),
        }
    }

    pub fn add(&mut self, difference: &str) {
        self.lines.push(format!("{}: {difference}", self.check));
    }

    /// Adds every value of `old` that `new` lacks or has changed. `new` may have more keys.
    pub fn compare(&mut self, what: &str, old: &Value, new: &Value) {
        self.between(&format!("{what}: "), old, new).iter().for_each(|line| self.add(line));
    }

    fn between(&self, path: &str, old: &Value, new: &Value) -> Vec<String> {
        match (old, new) {
            _ if old == new => Vec::new(),
            (Value::Object(old), Value::Object(new)) => {
                let same_type =
                    |old, new| std::mem::discriminant(old) == std::mem::discriminant(new);
                let each = old.iter().flat_map(|(key, old)| match new.get(key) {
                    None => vec![format!("{path}.{key} is gone")],
                    Some(new) if self.exempt_keys.contains(&&**key) && same_type(old, new) => {
                        vec![]
                    }
                    Some(new) => self.between(&format!("{path}.{key}"), old, new),
                });
                each.collect()
            }
            (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
                let each = |n| self.between(&format!("{path}[{n}]"), &old[n], &new[n]);
                (0..old.len()).flat_map(each).collect()
            }
            // Only the middle is reported, so that one added entry makes one short line.
            (Value::Array(old), Value::Array(new)) => {
                let same = |(old, new): &(&Value, &Value)| self.between("", old, new).is_empty();
                let start = old.iter().zip(new).take_while(same).count();
                let (old, new) = (&old[start..], &new[start..]);
                let end = old.iter().rev().zip(new.iter().rev()).take_while(same).count();
                let [old, new] = [old, new].map(|list| json!(list[..list.len() - end]));
                vec![format!("{path}[{start}..] was {old}, and is {new}")]
            }
            _ => vec![format!("{path} was {old}, and is {new}")],
        }
    }

    /// Describes each difference that is not listed, and each listed line that matches none.
    fn faults(&self, list: &[Explained]) -> Vec<String> {
        let listed = list.iter().flat_map(|(_, lines)| *lines);
        let unlisted = self.lines.iter().filter(|line| !listed.clone().any(|it| matches(it, line)));
        let start = format!("{}: {}", self.check, self.part);
        let expected = listed.clone().filter(|entry| entry.starts_with(&start));
        let unused = expected.filter(|entry| !self.lines.iter().any(|line| matches(entry, line)));
        let unlisted = unlisted.map(|line| match line.char_indices().nth(400) {
            Some((end, _)) => format!("not listed: {}*", &line[..end]),
            None => format!("not listed: {line}"),
        });
        unlisted.chain(unused.map(|line| format!("listed, but not found: {line}"))).collect()
    }

    #[track_caller]
    pub fn assert_listed(&self, list: &[Explained]) {
        let faults = self.faults(list).join("\n");
        assert!(faults.is_empty(), "fix the product, or cli/tests/release/lists.rs:\n{faults}");
    }
}

/// Whether the whole of `text` matches `pattern`, in which a `*` stands for any text.
fn matches(pattern: &str, text: &str) -> bool {
    let Some((start, pattern)) = pattern.split_once('*') else { return pattern == text };
    text.strip_prefix(start).is_some_and(|text| {
        (0..=text.len()).filter_map(|at| text.get(at..)).any(|rest| matches(pattern, rest))
    })
}

#[test]
fn every_listed_line_belongs_to_a_check_and_every_test_is_named_in_full() {
    for (list, is_of_tests) in [(FAILING_TESTS, true), (CORRECTED_RESULTS, false)] {
        for line in list.iter().flat_map(|(_, lines)| *lines) {
            let check = line.split_once(": ").unwrap_or_default().0;
            assert!(CHECKS.contains(&check), "{line} begins with none of {CHECKS:?}");
            let names_a_test = ["compile", "tests"].contains(&check);
            assert_eq!(names_a_test, is_of_tests, "{line} is in the wrong list");
            assert!(!(names_a_test && line.contains('*')), "{line} is not a full name");
        }
    }
}

#[test]
fn values_are_compared_except_wording_and_added_keys() {
    let old = json!({ "passed": false, "cause": "a", "dark": null, "vdd": 3, "list": [1, 2] });
    let new = json!({ "passed": true, "cause": "b", "dark": "off", "sure": 1, "list": [1, 3, 2] });
    let mut found = Differences::new("link");
    found.compare("x", &old, &new);
    let expected = [
        "link: x: .passed was false, and is true",
        "link: x: .dark was null, and is \"off\"",
        "link: x: .vdd is gone",
        "link: x: .list[1..] was [], and is [3]",
    ];
    assert_eq!(found.lines, expected);
}

#[test]
fn an_unlisted_difference_and_an_unused_entry_are_both_faults() {
    let mut found = Differences::new("link");
    found.add("one is gone");
    found.add("two is gone");
    let faults = found.faults(&[("reason", &["link: o* gone", "link: two", "files: three"])]);
    assert_eq!(faults, ["not listed: link: two is gone", "listed, but not found: link: two"]);
}
