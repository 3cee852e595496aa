//! `ht162x check` as a user runs it, on small waveforms written here.

#[cfg(unix)]
mod live;
mod recorded;
mod verdict;

use std::fs;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use serde_json::{Value, json};
use tempfile::TempDir;

/// SYS EN, 1/3 bias with four COM, and LCD ON.
const START: &str = "100 0000-0001-0 0010-1001-0 0000-0011-0";

/// A VCD of transactions whose every step takes `half` ns. CS, WR and DATA are D0, D1 and D2.
fn vcd(half: u64, transactions: &[&str]) -> String {
    let steps = transactions.iter().flat_map(|bits| {
        let bits = bits.chars().filter(char::is_ascii_digit);
        let clocks = bits.flat_map(|bit| [format!("0w {bit}d"), "1w".into()]);
        ["0c".into()].into_iter().chain(clocks).chain(["1c".into()])
    });
    let changes: String =
        steps.zip(1..).map(|(step, n)| format!("#{} {step}\n", n * half)).collect();
    "$timescale 1 ns $end $scope module la $end\n\
     $var wire 1 c D0 $end $var wire 1 w D1 $end $var wire 1 d D2 $end\n\
     $upscope $end $enddefinitions $end\n#0 1c 1w 1d\n"
        .to_owned()
        + &changes
}

/// The bits that write HEX from an address on.
fn write(address: u8, hex: &str) -> String {
    let nibbles = hex.chars().map(|digit| (digit.to_digit(16).unwrap() as u8).reverse_bits() >> 4);
    format!("101 {address:06b} {}", nibbles.map(|bits| format!("{bits:04b}")).collect::<String>())
}

/// A folder with a waveform in `bus.vcd`.
struct Folder(TempDir);

impl Folder {
    fn with(waveform: &str) -> Self {
        let folder = Self(TempDir::new().unwrap());
        fs::write(folder.0.path().join("bus.vcd"), waveform).unwrap();
        folder
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_ht162x"));
        command.current_dir(&self.0).args(args.split_whitespace());
        command
    }

    fn run(&self, args: &str) -> Output {
        self.command(args).output().unwrap()
    }

    #[track_caller]
    fn text(&self, args: &str, status: i32) -> String {
        let Output { status: exit, stdout, stderr } = self.run(args);
        assert_eq!(exit.code(), Some(status), "{}", String::from_utf8_lossy(&stderr));
        String::from_utf8(stdout).unwrap()
    }

    #[track_caller]
    fn json(&self, args: &str, status: i32) -> Value {
        serde_json::from_str(&self.text(&format!("{args} --json"), status)).unwrap()
    }

    #[track_caller]
    fn refuses(&self, args: &str, words: &str) {
        let output = self.run(args);
        let error = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && error.contains(words), "{args}: {error}");
    }
}

fn column(list: &Value, field: &str) -> Value {
    list.as_array().unwrap().iter().map(|entry| entry[field].clone()).collect()
}

#[test]
fn a_legal_waveform_is_explained_and_passes() {
    let text = Folder::with(&vcd(5000, &[START, &write(2, "c7")])).text("check bus.vcd", 0);
    for expected in [
        "CS = D0, WR = D1, DATA = D2",
        "0.005000 ms  command  sys-en (01), bias-1/3-4com (29), lcd-on (03)",
        "0.315000 ms  write    c7 at 2 (SEG2 COM0-3) to 3 (SEG3 COM0-3)",
        "RAM       --c7----------------------------\n",
        "state     sys-en, bias-1/3-4com, lcd-on; the rest is never set",
        "wr_low           3340       5000      +1660  ok",
        "suits     3 V and 5 V: ht1621, msk-ht1621, hg1621, htc1621, tm1621\n",
        "PASS for the ht1621 at 3 V: 2 transactions, 0 rules broken, 0 warnings",
    ] {
        assert!(text.contains(expected), "no {expected:?} in:\n{text}");
    }
}

#[test]
fn the_part_and_the_supply_decide_the_exit_status() {
    let folder = Folder::with(&vcd(2000, &[START]));
    let text = folder.text("check bus.vcd", 1);
    assert!(text.contains("VIOLATION wr_low at 0.006000 ms (30 times in all)"), "{text}");
    folder.text("check bus.vcd --vdd 5", 0);
    folder.text("check bus.vcd --chip tm1621", 0);
}

#[test]
fn a_warning_alone_still_passes() {
    let text = Folder::with(&vcd(5000, &["100 0010-1001-0 0000-0011-0"])).text("check bus.vcd", 0);
    assert!(text.contains("warning   no_sys_en") && text.contains("dark: the oscillator is off"));
}

#[test]
fn the_json_is_one_object_with_the_report_and_every_transaction() {
    let folder = Folder::with(&vcd(3000, &[START, &write(0, "5"), "110 000000"]));
    let report = folder.json("check bus.vcd --pins cs=D0,wr=D1,data=D2", 1);
    assert_eq!(report["ram"], format!("5{}", "-".repeat(31)));
    assert_eq!((&report["commands"], &report["reads"]), (&json!(["01", "29", "03"]), &json!([])));
    assert_eq!(column(&report["violations"], "rule"), json!(["wr_low", "wr_high"]));
    assert_eq!(column(&report["log"], "kind"), json!(["command", "write", "read"]));
    assert_eq!((&report["transactions"], &report["warnings"]), (&json!(3), &json!([])));
    assert_eq!(report["pins"]["wr"]["channel"], "D1");
    assert_eq!(folder.json("check bus.vcd --quiet", 1).get("log"), None);
}

#[test]
fn the_json_lists_every_command_of_a_long_waveform() {
    let report = Folder::with(&vcd(5000, &[START; 22_000])).json("check bus.vcd", 0);
    assert_eq!(report["commands"].as_array().unwrap().len(), 66_000);
    assert_eq!(report["log"].as_array().unwrap().len(), 22_000);
}

#[test]
fn standard_input_gives_what_the_file_does() {
    let waveform = vcd(5000, &[START, &write(0, "123")]);
    let folder = Folder::with(&waveform);
    let mut check = folder.command("check - --json");
    let mut child = check.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(waveform.as_bytes()).unwrap();
    let piped: Value = serde_json::from_slice(&child.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(piped, folder.json("check bus.vcd", 0));
}

#[test]
fn a_reader_that_goes_away_causes_no_complaint_and_leaves_the_exit_status_as_it_is() {
    // The one fault comes long after the first write has found the pipe closed.
    let legal = vcd(5000, &[START; 2000]);
    let folder = Folder::with(
        &(legal.clone() + "#900000000 0c\n#900000010 0w\n#900009000 1w\n#900019000 1c\n"),
    );
    fs::write(folder.0.path().join("legal.vcd"), legal).unwrap();
    for (args, status) in [
        ("check legal.vcd --all", 0),
        ("check bus.vcd --all", 1),
        ("check bus.vcd --json", 1),
        ("check --all", 1),
        ("show 1 --sim", 0),
        ("show 1 --sim --verify --no-rd", 1),
        ("show 1 --sim --verify --no-rd --json", 1),
    ] {
        let (reader, nobody) = std::io::pipe().unwrap();
        drop(reader);
        let input = fs::File::open(folder.0.path().join("bus.vcd")).unwrap();
        let output = folder.command(args).stdin(input).stdout(nobody).output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(status) && !errors.contains("error"),
            "{args}: {errors}"
        );
    }
}

#[test]
fn a_sample_rate_turns_a_near_miss_into_cannot_tell() {
    let folder = Folder::with(&vcd(3000, &[START]));
    folder.text("check bus.vcd --sample-rate 4MHz", 1);
    for rate in ["2MHz", "2000k", "2e6", "2MS/s"] {
        let text = folder.text(&format!("check bus.vcd --sample-rate {rate}"), 0);
        assert!(text.contains("-340  cannot tell") && text.contains("may suit  3 V: ht1621"));
    }
    let stated = "$comment Acquisition with 3/3 channels at 2 MHz $end\n".to_owned();
    Folder::with(&(stated + &folder.read("bus.vcd"))).text("check bus.vcd", 0);
}

#[test]
fn a_panel_is_read_each_time_it_changes_and_settling_drops_what_is_half_written() {
    // On this panel, digit 1 is at addresses 10 and 11, and 60 is a 1. The pause is a long write.
    let (number, pause) = (write(0, "afad6ce5c760"), write(12, &"0".repeat(20)));
    let (first, second) = (write(10, "c7"), write(8, "60"));
    let folder = Folder::with(&vcd(5000, &[START, &number, &pause, &number, &first, &second]));
    let texts = |args| column(&folder.json(args, 0)["readings"], "text");
    assert_eq!(texts("check bus.vcd --panel pdc6x1"), json!(["123456", "223456", "213456"]));
    assert_eq!(texts("check bus.vcd --panel pdc6x1 --settle 1"), json!(["123456", "213456"]));

    let text = folder.text("check bus.vcd --panel pdc6x1 --quiet", 0);
    assert!(
        text.contains("0.890000 ms  shows    \"123456\"\n") && !text.contains("write"),
        "{text}"
    );
}

#[test]
fn a_panel_that_is_switched_off_is_read_as_dark() {
    let waveform = vcd(5000, &[&write(0, "afad6ce5c760"), "100 0000-0010-0"]);
    let readings = &Folder::with(&waveform).json("check bus.vcd --panel pdc6x1", 0)["readings"];
    assert_eq!(column(readings, "dark"), json!([null, "the LCD is off; send lcd-on"]));
}

#[test]
fn with_no_panel_the_settled_images_are_listed_in_every_form() {
    let (first, pause, second) =
        (write(0, "1"), "100".to_owned() + &"000000010".repeat(20), write(1, "2"));
    let folder = Folder::with(&vcd(5000, &[START, &first, &second, &pause, &write(0, "3")]));
    let images = ["12", "32"].map(|hex| format!("{hex:-<32}"));

    let text = folder.text("check bus.vcd --settle 1", 0);
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    assert_eq!(Vec::from_iter(lines.map(|line| line.split("\t# ").next().unwrap())), images);

    let lines = folder.text("check bus.vcd --settle 1 --jsonl", 0);
    let changes: Value = lines.lines().map(|it| it.parse::<Value>().unwrap()).collect();
    assert_eq!(
        changes[0],
        json!({ "time_ns": 590_000, "ram": images[0], "dark": null, "settled": true })
    );
    assert_eq!(column(&changes, "ram"), json!(images));
    assert_eq!(folder.json("check bus.vcd --settle 1", 0)["changes"], changes);
    assert_eq!(folder.text("check bus.vcd --jsonl", 0).lines().count(), 3);
    folder.refuses("check bus.vcd --json --jsonl", "cannot be used with");
}

#[test]
fn the_list_of_images_with_the_text_typed_beside_them_teaches_the_panel() {
    let panel = ht162x_panel::panel::Panel::load("pdc6x1").unwrap();
    let texts: Vec<_> = (0..10).map(|first| "012345678901234"[first..][..6].to_owned()).collect();
    let frame = |text: &String| write(0, &panel.render(text).unwrap().to_string()[..12]);
    let frames: Vec<_> = texts.iter().map(frame).collect();
    let folder = Folder::with(&vcd(5000, &Vec::from_iter(frames.iter().map(String::as_str))));

    let list = folder.text("check bus.vcd --settle 0", 0);
    let typed =
        texts.iter().fold(list, |list, text| list.replacen("\t#", &format!("\t{text} #"), 1));
    fs::write(folder.0.path().join("typed"), typed).unwrap();
    folder.text("learn typed --out learnt.toml", 0);
    let readings = &folder.json("check bus.vcd --panel learnt.toml", 0)["readings"];
    assert_eq!(column(readings, "text"), json!(texts));
    assert_eq!(readings[1]["fields"]["row1"]["number"], 123456.0);
}

#[test]
fn the_page_goes_with_any_other_output_and_replaces_only_a_page() {
    let waveform = vcd(3000, &[START]);
    let folder = Folder::with(&waveform);
    assert_eq!(folder.text("check bus.vcd --html out.html", 1), folder.text("check bus.vcd", 1));
    assert_eq!(folder.json("check bus.vcd --html out.html --vdd 5", 0)["passed"], true);
    assert!(folder.read("out.html").contains("<b>PASS</b> for the ht1621 at 5 V"));
    folder.refuses("check bus.vcd --html bus.vcd", "another name");
    folder.refuses("check bus.vcd --html same --annotate same", "another name");
    folder.refuses("check bus.vcd --html nowhere/out.html", "could not write");
    assert_eq!(folder.read("bus.vcd"), waveform);
}

#[test]
fn the_annotated_vcd_checks_as_the_original_does_and_its_save_file_names_its_tracks() {
    let folder = Folder::with(&vcd(3000, &[START, &write(0, "123")]));
    let original = folder.json("check bus.vcd --annotate out.vcd", 1);
    assert_eq!(folder.json("check out.vcd", 1)["log"], original["log"]);

    let header = vcd::Parser::new(folder.read("out.vcd").as_bytes()).parse_header().unwrap();
    let layout = folder.read("out.gtkw");
    let tracks: Vec<_> =
        layout.lines().filter(|line| line.starts_with(char::is_alphabetic)).collect();
    assert_eq!(tracks.len(), 7, "{layout}");
    for track in tracks {
        assert!(header.find_var(&track.split('.').collect::<Vec<_>>()).is_some(), "{track}");
    }
}

#[test]
fn annotating_replaces_only_its_own_files() {
    let waveform = vcd(5000, &[START]);
    let folder = Folder::with(&waveform);
    folder.text("check bus.vcd --annotate out.vcd", 0);
    folder.text("check bus.vcd --annotate out.vcd", 0);
    folder.refuses("check out.vcd --annotate ./out.vcd", "being read");
    folder.refuses("check out.vcd --annotate bus.vcd", "another name");
    folder.refuses("check bus.vcd --annotate out.gtkw", ".vcd");
    assert_eq!(folder.read("bus.vcd"), waveform);
}

#[test]
fn bad_input_is_status_2_with_the_next_step() {
    let folder = Folder::with(&vcd(5000, &[START]));
    folder.refuses("check missing.vcd", "missing.vcd");
    folder.refuses("check bus.vcd --chip ht9999", "use one of");
    folder.refuses("check bus.vcd --pins cs=D7", "D7");
    folder.refuses("check bus.vcd --sample-rate 24", "such as 24MHz");
    Folder::with(&vcd(5000, &[""]))
        .refuses("check bus.vcd --pins cs=D0,wr=D1,data=D2", "no whole transaction");
}

#[test]
fn a_file_that_goes_wrong_halfway_prints_no_json() {
    let folder = Folder::with(&(vcd(5000, &[START]) + "#7 0c\n"));
    assert_eq!(folder.text("check bus.vcd --pins cs=D0,wr=D1,data=D2 --json", 2), "");
}

#[test]
#[ignore = "needs sigrok-cli"]
fn sigrok_finds_the_same_bits_in_a_simulated_boards_vcd() {
    let folder = Folder(TempDir::new().unwrap());
    folder.text("show --ram 0123456789abcdef --sim --vcd sim.vcd", 0);
    let log = &folder.json("check sim.vcd", 0)["log"];
    let ours = log.as_array().unwrap().iter().map(|transaction| match &transaction["written"] {
        Value::String(hex) => write(transaction["address"].as_u64().unwrap() as u8, hex),
        _ => transaction["commands"].as_array().unwrap().iter().fold("100".into(), |bits, code| {
            format!("{bits} {:08b}0", u8::from_str_radix(code.as_str().unwrap(), 16).unwrap())
        }),
    });
    let ours = ours.collect::<String>().replace(' ', "");
    assert!(ours.contains(&write(0, "0123456789abcdef").replace(' ', "")));

    let mut sigrok = Command::new("sigrok-cli");
    sigrok.current_dir(&folder.0).args(["-I", "vcd", "-i", "sim.vcd", "-A", "spi=mosi-data"]);
    sigrok.args(["-P", "spi:cs=CS:clk=WR:mosi=DATA:cpol=1:cpha=1:wordsize=1"]);
    let output = sigrok.output().expect("sigrok-cli is not installed");
    let words = String::from_utf8(output.stdout).unwrap();
    let theirs: String = words.lines().filter_map(|line| line.chars().last()).collect();
    assert_eq!(theirs, ours, "{}", String::from_utf8_lossy(&output.stderr));
}
