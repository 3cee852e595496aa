//! Other programs, and what they use.

use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, thread};

use anyhow::{Context, Result, ensure};

/// The arguments are split at spaces.
pub fn ht162x(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ht162x"));
    command.args(arguments.split(' '));
    command
}

/// Runs to the end, and returns standard output and standard error.
pub fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("could not run {command:?}"))?;
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    ensure!(output.status.success(), "{command:?} failed: {text}");
    Ok(text)
}

/// Runs to the end, and returns the most memory that it held, in MB.
pub fn peak_memory(command: &mut Command) -> Result<f64> {
    let mut child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?;
    let status = format!("/proc/{}/status", child.id());
    let mut peak = None;
    loop {
        if let Some(exit) = child.try_wait()? {
            ensure!(exit.success(), "{command:?} failed");
            return peak.context("/proc has no figure");
        }
        let text = fs::read_to_string(&status).unwrap_or_default();
        let kb = text
            .split("VmHWM:")
            .nth(1)
            .and_then(|rest| rest.split_whitespace().next()?.parse().ok());
        peak = kb.map(|kb: f64| kb / 1000.0).or(peak);
        thread::sleep(Duration::from_millis(2));
    }
}

/// The processor time that all of a process's threads have had, in seconds.
pub fn processor_time(id: u32) -> Result<f64> {
    let threads = fs::read_dir(format!("/proc/{id}/task"))?.map(|thread| {
        let text = fs::read_to_string(thread?.path().join("schedstat"))?;
        anyhow::Ok(text.split(' ').next().unwrap_or_default().parse::<f64>()? / 1e9)
    });
    threads.sum()
}
