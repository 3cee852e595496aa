//! The commands, flags and values that a release's help names, tried on today's command.

use std::collections::BTreeSet;

use crate::differences::Differences;
use crate::lists::CORRECTED_RESULTS;
use crate::release::Release;
use crate::rig::*;

/// Tried on every flag besides the words of its help: the ends of ranges, and other spellings.
const PROBES: &str = "0 1 2 16 40 128 255 0.5 0.0001 2000 4000 115200 1000000 2147483647 1e6 \
                      500k 12mhz 2MS/s f1 2K HEX HT1621 Left cs=D0";

pub fn commands(user: &User) -> Vec<String> {
    let help = user.ok("--help");
    let listed = help.split("Commands:\n").nth(1).unwrap().split("\n\n").next().unwrap().lines();
    let names = listed.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    names.filter(|name| !["", "help"].contains(name)).map(String::from).collect()
}

/// One entry of a command's help.
struct Argument {
    /// The short and the long flag, or one empty name for a positional argument.
    names: Vec<String>,
    takes_value: bool,
    help: String,
}

fn arguments(user: &User, command: &str) -> Vec<Argument> {
    let mut all: Vec<Argument> = Vec::new();
    for line in user.ok(&format!("{command} -h")).split("Examples:").next().unwrap().lines() {
        let entry = line.trim_start();
        let indent = line.len() - entry.len();
        // The lines that carry an entry's description on are set further in.
        if (1..=6).contains(&indent) {
            let head = entry.split("  ").next().unwrap();
            let flags = head.split([' ', ',']).filter(|word| word.starts_with('-'));
            let mut names: Vec<_> = flags.map(String::from).collect();
            if names.is_empty() {
                names.push(String::new());
            }
            all.push(Argument {
                names,
                takes_value: head.contains(['<', '[']),
                help: entry.into(),
            });
        } else if let Some(last) = all.last_mut().filter(|_| indent > 6) {
            last.help += &format!(" {entry}");
        }
    }
    all
}

impl Argument {
    fn candidates(&self) -> BTreeSet<&str> {
        let words = self.help.split([' ', '|', '<', '>', '[', ']']).chain(PROBES.split(' '));
        let words = words.map(|word| word.trim_end_matches([',', ';', ':', '.']));
        words.filter(|word| !word.is_empty() && !word.starts_with('-')).collect()
    }
}

/// The command reads all that comes before `--help`, and runs nothing.
fn parses(user: &User, arguments: &str) -> bool {
    user.accepts(&format!("{arguments} --help"))
}

/// The values that the help names for a flag, or with no name for the positional argument.
pub fn values(user: &User, command: &str, name: &str) -> Vec<String> {
    let all = arguments(user, command);
    let argument = all.iter().find(|argument| argument.names.contains(&name.into())).unwrap();
    let named = argument.candidates().into_iter().filter(|word| argument.help.contains(word));
    let mut values: Vec<String> = named
        .filter(|word| parses(user, &format!("{command} {name} {word}")))
        .map(str::to_lowercase)
        .collect();
    values.sort();
    values.dedup();
    assert!(!values.is_empty(), "{command} {name} has no values");
    values
}

#[test]
#[ignore = "needs the git history"]
fn the_released_commands_flags_and_values_are_accepted() {
    let [old, new] = Release::newest().users();
    let mut refused = Vec::new();
    let mut seen = BTreeSet::new();
    for command in [String::new()].into_iter().chain(commands(&old)) {
        // `show` takes an unknown flag for its text, unless it has one.
        let start = [command.clone(), format!("{command} 1")]
            .into_iter()
            .find(|start| !parses(&new, &format!("{start} --no-such-flag")))
            .expect("an unknown flag is refused");
        let listed = arguments(&old, &command);
        let listed = listed.iter().filter(|it| !command.is_empty() || !it.names[0].is_empty());
        for (argument, name) in listed.flat_map(|it| it.names.iter().map(move |name| (it, name))) {
            let start = if name.is_empty() { &command } else { &start };
            let line = |value: &str| format!("{start} {name} {value}");
            let words = if argument.takes_value { argument.candidates() } else { [""].into() };
            let mut lines = words.into_iter().map(line).filter(|line| parses(&old, line));
            // A path or a name is judged later, so any word passes here. A flag that several
            // commands share has all of its values tried on the first.
            let is_free = argument.takes_value && parses(&old, &line("?"));
            let is_first = seen.insert(Vec::from_iter(argument.help.split_whitespace()).join(" "));
            if is_first && !is_free {
                let lines: Vec<_> = lines.collect();
                assert!(!lines.is_empty(), "no value was found for {}", line(""));
                refused.extend(lines.into_iter().filter(|line| !parses(&new, line)));
            } else {
                refused.extend((!lines.any(|line| parses(&new, &line))).then(|| line("")));
            }
        }
    }
    let mut found = Differences::new("flags");
    refused.iter().for_each(|line| found.add(&format!("{line} is refused")));
    found.assert_listed(CORRECTED_RESULTS);
}
