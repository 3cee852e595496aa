//! `check` on a pipe that stays open.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use crate::{Folder, START, vcd, write};

const PINS: &str = "--pins cs=D0,wr=D1,data=D2";

struct Live {
    child: Child,
    out: Option<BufReader<ChildStdout>>,
    /// While this is held, a watchdog ends a check that hangs.
    _alive: mpsc::Sender<()>,
}

impl Live {
    fn start(folder: &Folder, args: &str) -> Self {
        let mut check = folder.command(&format!("check {PINS} {args}"));
        let check = check.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = check.spawn().unwrap();
        let (pid, (_alive, done)) = (Pid::from_child(&child), mpsc::channel());
        thread::spawn(move || {
            if done.recv_timeout(Duration::from_secs(60)) == Err(RecvTimeoutError::Timeout) {
                _ = kill_process(pid, Signal::KILL);
            }
        });
        Self { out: child.stdout.take().map(BufReader::new), child, _alive }
    }

    fn send(&mut self, text: &str) {
        self.child.stdin.as_mut().unwrap().write_all(text.as_bytes()).unwrap();
    }

    /// The lines up to one that has these words.
    fn until(&mut self, words: &str) -> String {
        let mut text = String::new();
        while !text.contains(words) {
            assert!(self.out.as_mut().unwrap().read_line(&mut text).unwrap() > 0, "{text}");
        }
        text
    }

    /// The exit status and the rest of both outputs. The pipe is still open.
    fn end(mut self) -> (Option<i32>, String) {
        let (_open, mut rest) = (self.child.stdin.take(), String::new());
        self.out.iter_mut().for_each(|out| _ = out.read_to_string(&mut rest).unwrap());
        self.child.stderr.take().unwrap().read_to_string(&mut rest).unwrap();
        (self.child.wait().unwrap().code(), rest)
    }

    fn interrupt(self) -> (Option<i32>, String) {
        kill_process(Pid::from_child(&self.child), Signal::INT).unwrap();
        self.end()
    }
}

/// 123456 on the built-in panel, and then 223456.
fn numbers(half: u64) -> [String; 2] {
    let (number, digit) = (write(0, "afad6ce5c760"), write(10, "c7"));
    let (first, both) = (vcd(half, &[START, &number]), vcd(half, &[START, &number, &digit]));
    [first.clone(), both[first.len()..].into()]
}

#[test]
fn a_reading_comes_while_the_bus_rests_and_ctrl_c_gives_the_verdict_and_the_page() {
    let (folder, [first, second]) = (Folder::with(""), numbers(3000));
    let mut live = Live::start(&folder, "--panel pdc6x1 --settle 20 --html out.html");
    live.send(&first);
    live.until("shows    \"123456\"");
    live.send(&second);
    live.until("shows    \"223456\"");
    // The writer is ended in the middle of a line.
    live.send("#1");
    let (status, rest) = live.interrupt();
    assert!(status == Some(1) && rest.contains("FAIL for the ht1621 at 3 V: 3 trans"), "{rest}");
    assert!(folder.read("out.html").contains("223456"));
}

#[test]
fn a_pipe_that_stalls_within_a_transaction_settles_nothing() {
    let (folder, [first, second]) = (Folder::with(""), numbers(5000));
    let (begun, ended) = second.split_at(second.find("1w\n").unwrap());
    let mut live = Live::start(&folder, "--panel pdc6x1 --settle 20 --jsonl");
    live.send(&(first + begun));
    thread::sleep(Duration::from_millis(1500));
    live.send(ended);
    assert_eq!(live.until("223456").lines().count(), 1);
    let verdict = "PASS for the ht1621 at 3 V: 3 transactions, 0 rules broken, 0 warnings\n";
    assert_eq!(live.interrupt(), (Some(0), verdict.into()));
}

#[test]
fn it_ends_with_the_verdict_so_far_when_nobody_reads() {
    let (folder, [first, second]) = (Folder::with(""), numbers(3000));
    let mut live = Live::start(&folder, "--jsonl");
    live.send(&first);
    live.until("afad6ce5c760");
    live.out = None;
    live.send(&second);
    assert_eq!(live.end().0, Some(1));
}

#[test]
fn ctrl_c_prints_no_image_that_has_not_settled() {
    let (folder, [first, second]) = (Folder::with(""), numbers(4000));
    // The first image lasts through the second write. After that, the pipe stalls with CS low.
    let mut live = Live::start(&folder, "--panel pdc6x1 --settle 0.1 --jsonl");
    live.send(&format!("{first}{second}{} 0c\n", next_time(&second)));
    live.until("123456");
    let (status, rest) = live.interrupt();
    assert!(status == Some(0) && !rest.contains("223456"), "{rest}");
}

/// A time stamp just after the last one in this part of a VCD.
fn next_time(vcd: &str) -> String {
    let last = vcd.rsplit('#').next().unwrap().split(' ').next().unwrap();
    format!("#{}", last.parse::<u64>().unwrap() + 1000)
}

#[test]
fn heartbeats_go_on_while_the_pipe_is_silent_with_cs_low() {
    let (folder, [first, second]) = (Folder::with(""), numbers(4000));
    let mut live = Live::start(&folder, "--panel pdc6x1 --jsonl --heartbeat 0.05");
    live.send(&(first + &second[..second.len() / 2]));
    let lines = live.until("\"silent_ms\":14");
    assert!(lines.lines().count() == 4 && lines.lines().all(|it| it.contains("123456")), "{lines}");
    live.interrupt();
}
