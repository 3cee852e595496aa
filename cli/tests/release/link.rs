//! The link between two versions: a released command with today's board, and the reverse.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

use crate::command::{ON_A_BOARD, write_inputs};
use crate::differences::Differences;
use crate::lists::{CORRECTED_RESULTS, WALL_CLOCK_KEYS};
use crate::release::Release;
use crate::rig::*;
use crate::workspace;

/// A program that runs until it is dropped.
struct Running {
    child: Child,
    /// The JSON on its first line, or null if it printed none within a minute.
    first_line: Value,
}

impl Running {
    fn start(mut command: Command) -> Self {
        let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || {
            output.lines().map_while(Result::ok).for_each(|it| _ = sender.send(it))
        });
        let line = lines.recv_timeout(Duration::from_secs(60)).unwrap_or_default();
        Self { child, first_line: serde_json::from_str(&line).unwrap_or_default() }
    }

    fn port(&self) -> &str {
        self.first_line["port"].as_str().expect("the board names no port")
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

/// The outcome of each line of `ON_A_BOARD`, with one version's command and another's `serve`.
fn drive(host: &Path, serve: &Path, board: &str) -> Vec<Value> {
    let (host, owner) = (User::of(host), User::of(serve));
    write_inputs(&host);
    let server = Running::start(owner.command(&format!("serve --lanes 2 --json --board {board}")));
    let run = |line| host.outcome(&format!("{line} --port {} --json", server.port()));
    ON_A_BOARD.iter().map(run).collect()
}

/// The part of an outcome that shows that the link works: the status, and each lane's RAM.
fn status_and_ram(outcome: &Value) -> Value {
    let lanes = outcome["json"]["lanes"].as_array().into_iter().flatten();
    json!({ "status": outcome["status"], "ram": Vec::from_iter(lanes.map(|lane| &lane["ram"])) })
}

fn compare_driving(release: Release, board: &str, found: &mut Differences) {
    let (old, today) = (&*release.command(), Path::new(TODAY));
    let expected = drive(old, old, board);
    let failed = ON_A_BOARD.iter().zip(&expected).filter(|(_, outcome)| outcome["status"] != 0);
    assert_eq!(Vec::from_iter(failed.map(|(line, _)| *line)), ["read --lanes 3"]);
    for (part, host, serve) in [("command", old, today), ("board", today, old)] {
        let outcomes = drive(host, serve, board);
        for ((line, old), new) in ON_A_BOARD.iter().zip(&expected).zip(&outcomes) {
            let what = format!("{part} of {} ({board}): {line}", release.name);
            if release.is_newest() {
                found.compare(&what, old, new);
            } else {
                found.compare(&what, &status_and_ram(old), &status_and_ram(new));
            }
        }
    }
}

fn compare_listening(release: Release, board: &str, found: &mut Differences) {
    let [old, today] = release.users();
    old.ok("show 123.456{battery=2} --sim --vcd bus.vcd");
    let watch = |host: &User, version: &str| {
        let mut listener = Command::new(workspace::example(&format!("guard-listener-{version}")));
        listener.arg(board).arg(old.path("bus.vcd"));
        let listener = Running::start(listener);
        let line = format!("watch --panel pdc6x1 --settle 20 --jsonl --port {}", listener.port());
        Running::start(host.command(&line)).first_line.take()
    };
    let expected = watch(&old, release.name);
    assert_eq!(expected["rows"][0], "123.456");
    for (part, host, version) in [("command", &old, "today"), ("board", &today, release.name)] {
        let what = format!("{part} of {} ({board}): watch", release.name);
        found.compare(&what, &expected, &watch(host, version));
    }
}

#[test]
#[ignore = "needs the git history"]
fn each_released_command_works_with_todays_board_and_the_reverse() {
    let mut found = Differences::new("link");
    found.exempt_keys.extend(WALL_CLOCK_KEYS);
    for board in ["cu", "icebreaker"] {
        Release::all().for_each(|release| compare_driving(release, board, &mut found));
        compare_listening(Release::newest(), board, &mut found);
    }
    found.assert_listed(CORRECTED_RESULTS);
}
