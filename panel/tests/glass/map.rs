//! `map`, by a simulated user who looks at the glass and whose answers are counted.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::Path;
use std::{fs, iter};

use fastrand::Rng;
use ht162x_panel::map::{self, MapError, Progress, Scan};
use ht162x_panel::panel::{Align, Panel};
use ht162x_panel::spec::{Cell, Part, Ram};

use crate::rig::*;

/// What each bit lights, by 4 x address + bit, in the words of an answer.
type Wiring = BTreeMap<usize, String>;

/// Digits with these names for their bits in turn, from each of these addresses.
fn digits(row: usize, addresses: impl IntoIterator<Item = usize>, names: &str) -> Wiring {
    let parts = addresses.into_iter().zip(1..).flat_map(|(address, digit)| {
        let names = (4 * address..).zip(names.split(' ')).filter(|(_, name)| *name != "_");
        names.map(move |(bit, name)| (bit, format!("{row}/{digit}{name}")))
    });
    parts.collect()
}

fn with(mut wiring: Wiring, more: &[(usize, &str)]) -> Wiring {
    wiring.extend(more.iter().map(|&(bit, words)| (bit, words.into())));
    wiring
}

fn pdc6x1() -> Wiring {
    let bars = [(24, "bar battery 1"), (32, "bar battery 2"), (40, "bar battery 3")];
    let six = digits(1, [10, 8, 6, 4, 2, 0], "_ c b a d e g f");
    with(with(six, &[(0, "5."), (8, "4."), (16, "3.")]), &bars)
}

fn dm8ba10() -> Wiring {
    let mut ten = digits(1, (0..10).rev().map(|n| 4 * n), "a1 h f g1 k l e d1 a2 i b j g2 m c d2");
    ten.extend((0..9).map(|n| (165 + 8 * (n / 3) + n % 3, format!("{}.", n + 1))));
    ten
}

fn clock4() -> Wiring {
    let names = (0..28).map(|bit| (bit, format!("{}{}", bit % 4 + 1, &"abcdefg"[bit / 4..][..1])));
    with(names.collect(), &[(28, "1."), (29, "2.:"), (30, "2:"), (31, "3o")])
}

fn sonoff() -> Wiring {
    let mut rows = digits(1, [16, 18, 20, 22], "a f e d b g c");
    rows.extend(digits(2, [30, 28, 26, 24], "c g b _ d e f a"));
    with(rows, &[(87, "3."), (107, "2/3."), (95, "icon celsius"), (115, "icon humidity")])
}

struct Screen<'a>(&'a RefCell<String>);

impl Write for Screen<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().push_str(str::from_utf8(bytes).unwrap());
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Holds the dialogue with a user who gets each question and the RAM. Returns how many replies it
/// took, and how far it got.
fn converse(
    path: &Path,
    part: Part,
    mut user: impl FnMut(&str, &Ram) -> String,
) -> (usize, Progress) {
    let (said, shown, mut count) = (RefCell::default(), RefCell::new(Ram::blank(part.family())), 0);
    let replies = iter::from_fn(|| {
        count += 1;
        assert!(count < 1000, "the dialogue does not end");
        let question: String = said.take();
        Some(Ok(user(question.lines().last().unwrap(), &shown.borrow())))
    });
    let scan = Scan::new(part, Default::default(), Default::default());
    let progress = map::map_and_test(path, scan, replies, Screen(&said), |ram| {
        shown.replace(*ram);
        Ok::<_, MapError>(())
    });
    (count, progress.unwrap())
}

struct User {
    wiring: Wiring,
    part: Part,
    /// The file from the dialogue that asks about each bit.
    file: String,
}

impl User {
    fn new(wiring: Wiring, part: Part) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("slow.toml");
        let log = wiring.iter().map(|(bit, words)| format!("{}.{} {words}\n", bit / 4, bit % 4));
        fs::write(folder.path().join("slow.toml.answers"), log.collect::<String>()).unwrap();
        converse(&path, part, |_, _| "stop".into());
        Self { wiring, part, file: fs::read_to_string(path).unwrap() }
    }

    fn sees(&self, ram: &Ram) -> Vec<&str> {
        let cells = Cell::all(ram.family()).enumerate().filter(|(_, cell)| ram.is_lit(*cell));
        cells.filter_map(|(bit, _)| Some(self.wiring.get(&bit)?.as_str())).collect()
    }

    fn reply(&self, question: &str, ram: &Ram) -> String {
        let (seen, yes_if) = (self.sees(ram), |is_so| if is_so { "yes" } else { "no" }.into());
        if question.ends_with("begin: ") {
            self.file.matches("[[row.digits]]").count().to_string()
        } else if question.contains("Is anything lit?") {
            yes_if(!seen.is_empty())
        } else if let Some(text) = question.split('"').nth(1) {
            let meant = self.file.parse::<Panel>().unwrap().render_aligned(text, Align::Left);
            let meant = meant.map_or(Vec::new(), |meant| self.sees(&meant));
            let extra = seen.iter().filter(|part| !meant.contains(part));
            match meant.iter().filter(|part| !seen.contains(part)).chain(extra).next() {
                Some(wrong) if wrong.contains('/') => {
                    wrong.split(char::is_alphabetic).next().unwrap().into()
                }
                wrong => yes_if(wrong.is_none()),
            }
        } else {
            seen.concat()
        }
    }

    /// How many replies the quick way takes. Its file must be that of the slow way.
    fn count(&self) -> usize {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("quick.toml");
        let (count, progress) =
            converse(&path, self.part, |question, ram| self.reply(question, ram));
        assert_eq!((fs::read_to_string(path).unwrap(), progress.tested), (self.file.clone(), true));
        count
    }
}

#[test]
fn the_built_in_panels_take_few_answers() {
    let table = [
        ("pdc6x1", pdc6x1(), "-123.45{battery=2}", 40),
        ("dm8ba10", dm8ba10(), "XYZ.0123456", 85),
        ("clock4", clock4(), "14:2°4", 50),
        ("sonoff", sonoff(), "123.4|567.8{celsius}", 70),
    ];
    for (name, wiring, text, most) in table {
        let glass = Panel::load(name).unwrap();
        let user = User::new(wiring, glass.part());
        assert_eq!(
            user.file.parse::<Panel>().unwrap().render(text),
            Ok(glass.render(text).unwrap())
        );
        let count = user.count();
        println!("{name} takes {count} answers");
        assert!(count <= most, "{name} took {count}");
    }
}

#[test]
fn a_scrambled_panel_takes_one_answer_for_each_bit_and_the_closing_tests() {
    let mut counts = Vec::new();
    // Over the whole RAM, and within each digit's own two addresses.
    for (count, span) in [1, 2, 3, 4, 6, 8, 12, 16].into_iter().flat_map(|n| [(n, 128), (n, 8)]) {
        let (mut bits, mut random) = (Vec::from_iter(0..128), Rng::with_seed(count as u64));
        bits.chunks_mut(span).for_each(|bits| random.shuffle(bits));
        let parts = digits(1, (0..count).map(|n| 2 * n), "a b c d e f g .");
        let wiring = bits.into_iter().zip(parts.into_values()).collect();
        counts.push(User::new(wiring, Part::Ht1621).count());
    }
    println!("scrambled panels take {counts:?} answers");
    assert!(counts.iter().all(|&count| count <= 1 + 128 + 12), "{counts:?}");
}

#[test]
fn any_two_bits_that_break_the_pattern_are_found() {
    let mut random = Rng::with_seed(1);
    for _ in 0..25 {
        let mut wiring = pdc6x1();
        let [one, other] = [random.usize(8..48), random.usize(8..52)];
        let [moved, back] = [one, other].map(|bit| wiring.remove(&bit));
        wiring.extend(
            moved.map(|part| (other, part)).into_iter().chain(back.map(|part| (one, part))),
        );
        assert!(User::new(wiring, Part::Ht1621).count() < 80);
    }
}

#[test]
fn mistakes_are_taken_back_and_a_stop_loses_no_answer() {
    let user = User::new(pdc6x1(), Part::Ht1621);
    for at in (1..user.count() - 1).step_by(2) {
        let folder = tempfile::tempdir().unwrap();
        let (path, mut count) = (folder.path().join("glass.toml"), 0);
        converse(&path, user.part, |question, ram| {
            count += 1;
            match count as isize - at as isize {
                1 if question.contains("just") => "no".into(),
                1 => "icon wrong".into(),
                2 => "back".into(),
                4 => "skip".into(),
                5 => "stop".into(),
                _ => user.reply(question, ram),
            }
        });
        converse(&path, user.part, |question, ram| user.reply(question, ram));
        assert_eq!(fs::read_to_string(path).unwrap(), user.file, "at {at}");
    }
}

#[test]
fn it_takes_joined_segments_a_minus_and_icons_that_share_a_bit() {
    let others = [
        (0, "icons percent, celsius"),
        (1, "icon percent"),
        (2, "icon celsius"),
        (3, "minus"),
        (4, "1bc"),
    ];
    let mut wiring = with(digits(1, [30, 2, 4], "a b c d e f g"), &others);
    wiring.retain(|&bit, _| bit < 120);
    let user = User::new(wiring, Part::Ht1621);
    user.count();
    let panel: Panel = user.file.parse().unwrap();
    assert_eq!(lit(&panel.render("-111{celsius}").unwrap()), "0.0 0.2 0.3 1.0 2.1 2.2 4.1 4.2");
}

/// A reply that a careless user might give in place of the right one.
fn slip(right: &str, random: &mut Rng) -> String {
    let others = match right {
        "yes" => vec!["no".into(), "".into(), "2".into()],
        "no" => vec!["yes".into()],
        _ => vec![
            "".into(),
            "yes".into(),
            format!("{}{}", random.u8(1..8), random.char('a'..='h')),
            format!("{}.", random.u8(1..5)),
            "icon stray".into(),
            "minus".into(),
        ],
    };
    random.choice(others).unwrap()
}

#[test]
fn one_slip_never_ends_in_a_wrong_panel() {
    let mut irregular = pdc6x1();
    irregular.extend([(17, "1/4b".into()), (18, "1/4c".into())]);
    let users = [pdc6x1(), clock4(), sonoff(), irregular].map(|it| User::new(it, Part::Ht1621));
    let counts = users.each_ref().map(User::count);
    for seed in 0..crate::short_or_full(12, 300) {
        let mut random = Rng::with_seed(seed as u64);
        let user = &users[seed % 4];
        let mut until_slip = random.usize(..counts[seed % 4]) + 1;
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("glass.toml");
        let (_, progress) = converse(&path, user.part, |question, ram| {
            let right = user.reply(question, ram);
            until_slip = until_slip.wrapping_sub(1);
            if until_slip == 0 { slip(&right, &mut random) } else { right }
        });
        assert!(progress.tested, "seed {seed}");
        assert_eq!(fs::read_to_string(path).unwrap(), user.file, "seed {seed}");
    }
}

#[test]
fn a_digit_that_lacks_a_segment_is_named_and_a_map_that_was_not_tested_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("glass.toml");
    let replies = ["", "1a", "1b", "", "1d", "1e", "1f", "1g"].into_iter().chain([""; 121]);
    let mut out = Vec::new();
    let scan = Scan::new(Part::Ht1621, Default::default(), Default::default());
    let replies = replies.map(|reply| Ok(reply.into()));
    let progress =
        map::map_and_test(&path, scan, replies, &mut out, |_| Ok::<_, MapError>(())).unwrap();
    assert_eq!((progress.unanswered, progress.tested), (0, false));
    assert!(String::from_utf8(out).unwrap().contains("Digit 1 has no segment c.\n"));
}

/// As release 0.1.0 wrote them.
const ANSWERS: &str =
    "0.0 1g\n0.1 icon Wi-Fi, \"on\"\n0.2 1.:\n0.3 -\n1.0 bar level 2\n1.1 2/2 A1\n1.2 \n";
const FILE: &str = r#"# Written by ht162x map.
format = 1
part = "ht1621"
bias = "1/3"
coms = 4

[[row]]
points = { 1 = "0.2" }
colons = { 1 = "0.2" }

[[row.digits]]
g = "0.0"

[[row]]

[[row.digits]]

[[row.digits]]
a1 = "1.1"

[icons]
"Wi-Fi, \"on\"" = "0.1"

[bars]
"level" = "1.0"
"#;

#[test]
fn what_the_release_wrote_resumes_either_way() {
    for opening in ["", "3"] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("glass.toml");
        fs::write(&path, FILE).unwrap();
        fs::write(folder.path().join("glass.toml.answers"), ANSWERS).unwrap();
        let mut replies = [opening, "1a", "stop"].into_iter();
        let (count, progress) =
            converse(&path, Part::Ht1621, |_, _| replies.next().unwrap().into());
        assert_eq!((count, progress.unanswered), (3, 120));
        assert_eq!(fs::read_to_string(path).unwrap(), FILE.replace("g = ", "a = \"1.3\"\ng = "));
    }
}
