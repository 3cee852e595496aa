//! The files that a release's users have stored: panel files, `map`'s answers and `learn`'s input.

use std::fs;

use serde_json::json;

use crate::differences::Differences;
use crate::lists::CORRECTED_RESULTS;
use crate::release::Release;
use crate::rig::*;

/// The slowest clock is the quickest to simulate.
const SIM: &str = "--sim --board icebreaker";

/// Lines to try on a panel: figures in every digit of two rows, a mark in every gap, letters, each
/// key of its file as an icon and as a bar, and a number in each field.
fn texts(file: &str) -> Vec<String> {
    let figures = (1..=10).flat_map(|n| ["8".repeat(n), "7654321098"[..n].into()]);
    let marked =
        ['.', ':', '°'].map(|mark| (0..10).map(move |n| format!("8{mark}{}", "8".repeat(n))));
    let rows = figures
        .chain(marked.into_iter().flatten())
        .chain(["Ab", "-F", "X*", "MW", "K", "1", "17", "188", "-12"].map(String::from));
    let keys = file.lines().filter_map(|line| Some(line.split_once(" = ")?.0.trim_matches('"')));
    let named = keys
        .filter(|key| key.len() > 2)
        .flat_map(|key| ["", "=1", "=2", "=3"].map(|level| format!("{{{key}{level}}}")));
    let fields = file.lines().filter_map(|line| line.strip_prefix("name = "));
    let fields = fields.map(|name| format!("{{{}=-7}}", name.trim_matches('"')));
    rows.flat_map(|row| [format!("|{row}"), row]).chain(named).chain(fields).collect()
}

/// Shows texts on each user's `glass.toml`, and compares the RAM. If `readings` is set, what is
/// read back from that RAM is compared too.
fn compare_panels(what: &str, [old, new]: [&User; 2], readings: bool, found: &mut Differences) {
    // With no such port, a text that fits gets as far as this message.
    let fits = |text: &String| {
        let said = old.run(&format!("show {text} --panel glass.toml --port nothing")).stderr;
        String::from_utf8_lossy(&said).contains("\"nothing\"")
    };
    let texts: Vec<_> = texts(&old.read("glass.toml")).into_iter().filter(fits).collect();
    assert!(texts.len() > 4, "{what} shows only {texts:?}");
    for texts in texts.chunks(4) {
        let line = format!("show {} --panel glass.toml --lanes 4 {SIM}", texts.join("\t"));
        let expected = old.json(&line);
        let outcome = new.outcome(&format!("{line} --json"));
        if outcome["status"] != 0 {
            found.add(&format!("{what}: {texts:?} gives status {}", outcome["status"]));
            continue;
        }
        for (lane, text) in texts.iter().enumerate() {
            let expected = &expected["lanes"][lane];
            let ram = json!({ "ram": expected["ram"].as_str().unwrap() });
            let expected = if readings { expected } else { &ram };
            found.compare(&format!("{what}: {text}"), expected, &outcome["json"]["lanes"][lane]);
        }
    }
}

/// The built-in panels, the whole examples in the manual, and a file that has every kind of key.
fn compare_panel_files(release: Release, found: &mut Differences) {
    let [old, new] = release.users();
    let mut files = Vec::new();
    for panel in list(&old.json("panels")["panels"]) {
        let name = text(&panel["name"]);
        files.push((name.to_owned(), old.ok(&format!("panels {name}"))));
    }
    let page = if release.is_newest() { "docs/panel-files.md" } else { "docs/panels.md" };
    let manual = fs::read_to_string(release.folder().join(page)).unwrap();
    let example = manual.split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    files.push((page.into(), example.into()));
    if release.is_newest() {
        files.push(("meter.toml".into(), include_str!("meter.toml").into()));
    }
    for (name, file) in files {
        old.write("glass.toml", &file);
        new.write("glass.toml", &file);
        let what = format!("{} {name}", release.name);
        compare_panels(&what, [&old, &new], release.is_newest(), found);
    }
}

/// Every kind of answer, and one that is taken back.
fn answers(release: Release) -> String {
    let seven = ["1", "2", "3", "2/1"].map(|digit| (digit, "a b c d e f g"));
    let digits = seven.into_iter().chain([("2/2", "a1 a2 b c d1 d2 e f g1 g2 h i j k l m")]);
    let segments = digits
        .flat_map(|(digit, names)| names.split(' ').map(move |name| format!("{digit}{name}\n")));
    let others = "icon wrong\nback\n1.:\n1:\n2.\n3o\n\nnone\nskip\nicon Heart\nicon Heart\nbar level 2\nbar level 1\n";
    let shared = if release.is_newest() { "minus\nicons volt, watt\nicon watt\n4bc\n" } else { "" };
    format!("\n{others}{shared}{}", segments.collect::<String>())
}

/// The panel that `map` wrote opens, and today's `map` resumes from the stored answers.
fn compare_map(release: Release, chip: &str, found: &mut Differences) {
    let what = format!("{} map {chip}", release.name);
    let map = format!("map glass.toml --chip {chip} {SIM}");
    let old = User::of(release.command());
    assert_eq!(old.pipe(&answers(release), &map), Some(0));
    let user_with = |files: &[&str]| {
        let new = User::of(TODAY);
        files.iter().for_each(|file| new.copy_from(&old, file));
        new
    };
    compare_panels(&what, [&old, &user_with(&["glass.toml"])], release.is_newest(), found);

    let stored: [&[&str]; 2] = [&["glass.toml.answers"], &["glass.toml", "glass.toml.answers"]];
    let users = stored.map(user_with);
    let more = "\nicon later\n";
    assert_eq!(old.pipe(more, &map), Some(0));
    for (files, new) in stored.iter().zip(&users) {
        let what = format!("{what} resumed from {}", files.join(" and "));
        found.compare(&format!("{what}: status"), &json!(0), &json!(new.pipe(more, &map)));
        compare_panels(&what, [&old, new], false, found);
    }
}

/// Input for `learn`: the images that the release's `check` lists, each with its text typed in.
fn readings(old: &User) -> String {
    let texts = (0..30).map(|n: usize| {
        let [a, b, c, d] = [1, 3, 7, 9].map(|step| (n * step + n / 10 * step * step) % 10);
        match n % 3 {
            0 => format!("{a}{b}.{c}{d} {{battery=1}}"),
            1 if n.is_multiple_of(2) => format!("{a}{b}{c}{d} {{battery=1}}"),
            _ => format!("{a}{b}{c}{d}"),
        }
    });
    let texts: Vec<String> = texts.chain(["-1", "-12.3", "7"].map(String::from)).collect();
    let stream = format!("stream {SIM} --fps 50 --vcd bus.vcd");
    assert_eq!(old.pipe(&texts.join("\n"), &stream), Some(0));
    let images = old.ok("check bus.vcd --settle 10");
    let mut texts = texts.iter().enumerate();
    let lines = images.lines().map(|line| match line.split_once('\t') {
        Some((hex, comment)) if !line.starts_with('#') => match texts.next().unwrap() {
            // These are the other ways to write a line.
            (1, text) => format!("{hex},{text}\n"),
            (2, text) => format!("{hex};{text}\r\n"),
            (3, text) => format!("{} {text}\n", hex.to_uppercase()),
            (4, text) => format!("{hex}\t{comment}\t{text}\n"),
            (5, text) => format!("{hex}\t\"{text}\"\n{hex}\t?{}\n{hex}\nnotes\n", &text[1..]),
            (_, text) => format!("{hex}\t{text} {comment}\n"),
        },
        _ => format!("{line}\n"),
    });
    lines.collect()
}

/// The panel that `learn` wrote opens, and today's `learn` replaces it only if it is unedited.
fn compare_learn(release: Release, found: &mut Differences) {
    let [old, new] = release.users();
    let all = readings(&old);
    // With few readings, the panel file has guesses and open points.
    let few = all.split_inclusive('\n').filter(|line| !line.starts_with('#')).take(10).collect();
    for (amount, readings) in [("all", all), ("few", few)] {
        let what = format!("{} learn from {amount} readings", release.name);
        let learn = "learn readings.txt --out glass.toml --json";
        old.write("readings.txt", &readings);
        new.write("readings.txt", &readings);
        let expected = old.outcome(learn);
        assert_eq!(expected["status"], 0, "{what}");
        let stored = old.read("glass.toml");
        new.write("glass.toml", &stored);
        compare_panels(&what, [&old, &new], true, found);

        let edited = stored.clone() + "# A note\n";
        new.write("glass.toml", &edited);
        if new.accepts(learn) || new.read("glass.toml") != edited {
            found.add(&format!("{what}: an edited panel file is not refused"));
        }
        new.write("glass.toml", &stored);
        found.compare(&format!("{what}, again"), &expected, &new.outcome(learn));
        compare_panels(&format!("{what}, again"), [&old, &new], false, found);
    }
}

#[test]
#[ignore = "needs the git history"]
fn the_stored_files_of_every_release_open_and_give_the_same_ram() {
    let mut found = Differences::new("files");
    for release in Release::all() {
        compare_panel_files(release, &mut found);
        compare_map(release, "ht1621", &mut found);
        compare_map(release, "ht1622", &mut found);
    }
    compare_learn(Release::newest(), &mut found);
    found.assert_listed(CORRECTED_RESULTS);
}
