//! The virtual board on the wall clock, and the memory of a long stream.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::Duration;
use std::{fs, thread};

use anyhow::{Context, Result};
use serde_json::Value;

use crate::process::{ht162x, output, peak_memory, processor_time};

pub fn run() -> Result<()> {
    let folder = tempfile::tempdir()?;
    let counter = |lanes: usize, count: usize| {
        let line = |number: usize| vec![number.to_string(); lanes].join("\t") + "\n";
        let path = folder.path().join("counter.txt");
        fs::write(&path, (0..count).map(line).collect::<String>()).map(|()| path)
    };

    for lanes in [1, 16] {
        let mut board = ht162x(&format!("serve --panel pdc6x1 --lanes {lanes}"))
            .stdout(Stdio::piped())
            .spawn()?;
        let mut lines = BufReader::new(board.stdout.take().context("no output")?).lines();
        let port = lines.next().context("no port")??;
        thread::spawn(move || lines.count());
        let rate = |options: &str, count: usize| {
            let stream = format!("stream --json --port {port}{options}");
            let text = output(ht162x(&stream).arg(counter(lanes, count)?).stderr(Stdio::null()))?;
            serde_json::from_str::<Value>(&text)?["frames_per_second"].as_f64().context("no rate")
        };
        let measured = (|| {
            let paced = rate(" --fps 64", 320)?;
            let fastest = rate("", 10_000)?;
            thread::sleep(Duration::from_secs(1));
            let before = processor_time(board.id())?;
            thread::sleep(Duration::from_secs(5));
            anyhow::Ok((paced, fastest, (processor_time(board.id())? - before) / 5.0 * 100.0))
        })();
        board.kill().and_then(|()| board.wait())?;
        let (paced, fastest, idle) = measured?;
        println!(
            "--lanes {lanes}: a counter at {paced:.1} of 64 a second, or {fastest:.0} flat out; idle, {idle:.2}% of a core"
        );
    }

    for frames in [2000, 100_000] {
        let mut stream = ht162x("stream --sim --vcd");
        let memory =
            peak_memory(stream.arg(folder.path().join("bus.vcd")).arg(counter(1, frames)?))?;
        println!("{frames} frames with --sim --vcd: {memory:.1} MB of memory");
    }
    Ok(())
}
