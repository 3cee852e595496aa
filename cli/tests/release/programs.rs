//! The released tests, examples and doc examples, built with today's crates exactly as written.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::differences::Differences;
use crate::lists::{FAILING_TESTS, TESTS_THAT_WAIT, TESTS_WITH_TOOLS};
use crate::release::Release;
use crate::rig::*;
use crate::workspace;

/// A released test may wait for ever for words that are no longer printed.
const TIMEOUT: &str = "15m";

/// Runs `cargo build` or `cargo check` on a release's programs, and reports each that does not
/// compile. Returns the test binaries, by a name such as `panel/glass`.
fn compile(release: Release, verb: &str, found: &mut Differences) -> BTreeMap<String, PathBuf> {
    let prefix = format!("{}-", release.name);
    let selection = format!("--test {prefix}* --example {prefix}*");
    let mut cargo = workspace::cargo(&format!("{verb} {selection} --keep-going"));
    let output = cargo.arg("--message-format=json").output().unwrap();
    let mut binaries = BTreeMap::new();
    let mut broken = BTreeSet::new();
    for line in String::from_utf8_lossy(&output.stdout).lines() {
        let message: Value = serde_json::from_str(line).unwrap();
        let Some(target) = message["target"]["name"].as_str() else { continue };
        let name = target.trim_start_matches(&prefix).replacen('-', "/", 1);
        if message["message"]["level"] == "error" {
            println!("{}", text(&message["message"]["rendered"]));
            broken.insert(name);
        } else if let Some(binary) = message["executable"].as_str()
            && message["target"]["kind"][0] == "test"
        {
            binaries.insert(name, binary.into());
        }
    }
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success() || !broken.is_empty(), "{cargo:?}\n{errors}");
    for name in broken {
        found.add(&format!("{name} of {} does not compile", release.name));
    }
    binaries
}

#[test]
#[ignore = "needs the git history"]
fn the_programs_of_older_releases_compile() {
    let mut found = Differences::new("compile");
    for release in Release::all().filter(|release| !release.is_newest()) {
        compile(release, "check", &mut found);
    }
    found.assert_listed(FAILING_TESTS);
}

/// The tests of a binary that these arguments select.
fn test_names(binary: &Path, arguments: &[&str]) -> BTreeSet<String> {
    let listed = succeed(Command::new(binary).arg("--list").args(arguments));
    listed.lines().filter_map(|line| line.strip_suffix(": test")).map(String::from).collect()
}

#[test]
#[ignore = "needs the git history, yosys, nextpnr-ice40, icepack and iverilog"]
fn the_tests_of_the_newest_release_pass() {
    let release = Release::newest();
    let mut found = Differences::new("tests");
    let mut not_run = BTreeSet::from_iter(TESTS_WITH_TOOLS.iter().copied());
    let mut binaries = compile(release, "build", &mut found);
    if let Ok(start) = std::env::var("HT162X_RELEASED_TESTS") {
        binaries.retain(|program, _| program.starts_with(&start));
        assert!(!binaries.is_empty(), "no released test program that compiles begins with {start}");
        not_run.retain(|test| test.starts_with(&start));
        found.part = start;
    }
    for (program, binary) in binaries {
        let ignored = test_names(&binary, &["--ignored"]);
        let mut tests = test_names(&binary, &[]);
        tests.retain(|test| {
            let name = format!("{program} {test}");
            !TESTS_THAT_WAIT.contains(&&*name)
                && (!ignored.contains(test) || not_run.remove(&*name))
        });
        if tests.is_empty() {
            continue;
        }
        let mut run = Command::new("timeout");
        run.arg(TIMEOUT).arg(&binary).args(["--include-ignored", "--exact"]).args(&tests);
        run.current_dir(release.folder().join(program.split('/').next().unwrap()));
        let output = run.env("RUST_BACKTRACE", "0").output().expect("timeout is not installed");
        let output = String::from_utf8_lossy(&output.stdout).replace(" - should panic ...", " ...");
        // A test that crashed or never ended has no line, and so counts as failed.
        tests.retain(|test| !output.contains(&format!("test {test} ... ok\n")));
        tests.iter().for_each(|test| found.add(&format!("{program} {test}")));
        // The messages of the failed tests follow the first empty line after the list.
        let messages = output.trim().split_once("\n\n").map_or(&*output, |(_, rest)| rest);
        println!("{program}, built as {binary:?}\n{messages}\n");
    }
    not_run.iter().for_each(|test| found.add(&format!("{test} was not found")));
    found.assert_listed(FAILING_TESTS);
}

/// The doc examples of every file under a folder, as the source of one test binary.
pub fn doc_examples(folder: &Path) -> String {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let modules = BTreeSet::from_iter(entries).into_iter().filter_map(|path| {
        let examples = match path.extension() {
            None => doc_examples(&path),
            Some(extension) if extension == "rs" => examples_of_file(&path),
            Some(_) => return None,
        };
        let name = path.file_name()?.to_str()?.replace(['.', '-'], "_");
        Some(format!("mod r#{name} {{\n{examples}}}\n"))
    });
    modules.collect()
}

/// Each example in a file's doc comments as a function, which is a test unless it is `no_run`.
fn examples_of_file(path: &Path) -> String {
    let file = fs::read_to_string(path).unwrap();
    let comments = file.lines().map(str::trim_start);
    let comments =
        comments.filter_map(|line| line.strip_prefix("//!").or(line.strip_prefix("///")));
    let docs: String =
        comments.map(|line| line.strip_prefix(" # ").unwrap_or(line).to_owned() + "\n").collect();
    let examples = docs.split("```").skip(1).step_by(2).enumerate().filter_map(|(n, block)| {
        let (attribute, code) = match block.split_once('\n')? {
            ("", code) => ("#[test]", code),
            ("no_run", code) => ("", code),
            _ => return None,
        };
        Some(format!(
            "{attribute}\nfn example_{n}() -> impl std::process::Termination {{\n{code}}}\n"
        ))
    });
    examples.collect()
}
