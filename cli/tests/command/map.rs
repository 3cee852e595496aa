//! `map`, by a user who looks at the virtual board's glass.

use std::collections::HashMap;
use std::io::{BufRead, BufReader, Write};

use crate::rig::*;

/// What each bit lights, on a glass that is wired at random: three digits, their marks, an icon
/// and a bar.
fn scrambled() -> HashMap<usize, String> {
    let segments =
        (1..=3).flat_map(|digit| "abcdefg".chars().map(move |segment| format!("{digit}{segment}")));
    let others =
        ["1.:", "1:", "2.", "icon Wi-Fi \"on\"", "bar level 1", "bar level 2"].map(String::from);
    segments.chain(others).enumerate().map(|(n, name)| ((n * 37 + 11) % 128, name)).collect()
}

/// The lit bits of a grid, as 4 x SEG + COM.
fn lit(grid: &str) -> Vec<usize> {
    let rows = grid.lines().filter(|line| line.starts_with("COM")).enumerate();
    let cells = rows.flat_map(|(com, line)| {
        line.split(' ').skip(1).enumerate().map(move |(seg, sign)| (4 * seg + com, sign))
    });
    cells.filter(|(_, sign)| *sign == "#").map(|(bit, _)| bit).collect()
}

/// Runs `map`. For each question, `user` gets what lit, and answers or else kills the program.
fn dialogue(folder: &Folder, mut user: impl FnMut(usize) -> Option<String>) -> String {
    let mut child = folder.spawn("map glass.toml --sim");
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()));
    let mut heard = Vec::new();
    while output.read_until(b':', &mut heard).unwrap() > 0 {
        let text = String::from_utf8_lossy(&heard).into_owned();
        let reply = match lit(&text)[..] {
            [bit] if text.ends_with("):") => user(bit),
            _ if text.ends_with("begin:") => Some(String::new()),
            ref bits if text.ends_with("yes or no:") => {
                let is_lit = bits.iter().any(|bit| scrambled().contains_key(bit));
                Some(if is_lit { "yes" } else { "no" }.into())
            }
            _ if text.ends_with("wrong digit:") => Some("yes".into()),
            _ => continue,
        };
        heard.clear();
        reply.map_or_else(|| child.kill(), |reply| writeln!(input, "{reply}")).unwrap();
    }
    child.wait().unwrap();
    String::from_utf8(heard).unwrap()
}

#[test]
fn a_scrambled_panel_is_mapped_through_mistakes_skips_a_stop_and_a_kill() {
    let (folder, glass) = (Folder::new(), scrambled());
    let truth = |bit: usize| Some(glass.get(&bit).cloned().unwrap_or_default());
    let mut script = ["3q", "9a", "back", "none", "skip"].into_iter().map(String::from);
    let stopped = dialogue(&folder, |bit| {
        script.next().or(if bit == 40 { Some("stop".into()) } else { truth(bit) })
    });
    assert!(stopped.contains("89 bits have no answer yet"), "{stopped}");

    let mut asked = Vec::new();
    dialogue(&folder, |bit| truth(bit).filter(|_| bit != 90).inspect(|_| asked.push(bit)));
    let finished = dialogue(&folder, |bit| truth(bit).inspect(|_| asked.push(bit)));
    // Each bit is asked about once. Then the closing tests find the one that was wrongly called unused,
    // and ask again about the two bits of the colon.
    let expected = [1].into_iter().chain(40..128).chain([0, 20, 57]);
    assert!(asked.iter().copied().eq(expected), "{asked:?}");
    assert!(finished.contains("as --panel"), "{finished}");

    let shown = folder.run("show 1:7.4{level=1} --panel glass.toml --sim --json").json();
    let nibbles = shown["ram"].as_str().unwrap().chars().map(|digit| digit.to_digit(16).unwrap());
    let bits = nibbles.enumerate().flat_map(|(seg, nibble)| {
        (0..4).filter(move |com| nibble >> com & 1 == 1).map(move |com| 4 * seg + com)
    });
    let mut names: Vec<_> = bits.map(|bit| glass[&bit].as_str()).collect();
    names.sort();
    assert_eq!(names.join(" "), "1.: 1: 1b 1c 2. 2a 2b 2c 3b 3c 3f 3g bar level 1");
}

#[test]
fn an_answer_that_clashes_is_not_kept_and_a_users_own_file_is_left_alone() {
    let folder = Folder::new();
    let out = folder.pipe("\n1g\n1g\n1h\nicon {\n1a\n", "map glass.toml --sim").ok();
    assert_eq!(out.matches("not kept").count(), 3, "{out}");
    assert_eq!(folder.read("glass.toml.answers"), "0.0 1g\n0.1 1a\n");
    let edited = folder.read("glass.toml") + "# my note\n";
    folder.write("glass.toml", &edited);
    folder.run("map glass.toml --sim").fails(2, "left alone");
    assert_eq!(folder.read("glass.toml"), edited);
}

#[test]
fn answers_that_an_editor_saved_are_resumed_and_kept() {
    let folder = Folder::new();
    let utf16 = "\u{feff}0.0 1g\r\n\r\n0.1 1a".encode_utf16().flat_map(u16::to_le_bytes);
    folder.write("glass.toml.answers", utf16.collect::<Vec<_>>());
    folder.pipe("\n1b\n", "map glass.toml --sim").ok();
    assert_eq!(folder.read("glass.toml.answers"), "0.0 1g\n0.1 1a\n0.2 1b\n");
}

#[test]
fn with_the_number_of_digits_unused_bits_are_ruled_out_together() {
    let folder = Folder::new();
    let replies =
        "1\n1a\n1b\n1c\n1d\n1e\n1f\n1g\nminus\n".to_owned() + &"none\n".repeat(8) + "no\n";
    let out = folder.pipe(&replies, "map glass.toml --sim").ok();
    assert!(out.contains("112 bits, from 4.0 to 31.3") && out.contains("not passed the"), "{out}");
    let out =
        folder.pipe(&("1\nno\n".to_owned() + &"yes\n".repeat(9)), "map glass.toml --sim").ok();
    assert!(out.contains("as --panel"), "{out}");
    assert_eq!(folder.run("show -7 --panel glass.toml --sim --json").json()["ram"], padded("78"));
}
