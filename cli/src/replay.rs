//! Plays a capture into the pins of a simulated board that listens.

use std::io;
use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, SyncSender};
use std::sync::{Arc, OnceLock};
use std::thread::{self, JoinHandle};

use anyhow::{Context, Result};
use ht162x_check::capture::{Capture, Selection};
use ht162x_check::{Sample, Time};
use ht162x_sim::Bench;

use crate::files;

/// A capture that is read on a thread of its own, a little ahead of the simulation.
pub struct Replay {
    reader: JoinHandle<Result<()>>,
    end: Arc<OnceLock<Time>>,
}

impl Replay {
    pub fn start(bench: &mut Bench, path: PathBuf, selection: Selection) -> Self {
        let (sender, samples) = mpsc::sync_channel(4096);
        let end = Arc::new(OnceLock::new());
        let found_end = Arc::clone(&end);
        let reader = thread::spawn(move || {
            read(&path, &selection, &sender, &found_end).with_context(|| format!("{path:?}"))
        });
        bench.play(samples.into_iter());
        Self { reader, end }
    }

    /// When the recording ends, once the reader has got there.
    pub fn end(&self) -> Option<Time> {
        self.end.get().copied()
    }

    /// Waits for the reader, and returns its error if it had one. Drop the bench first, because that
    /// is what stops the reader of a replay that was cut short.
    pub fn finish(self) -> Result<()> {
        self.reader.join().unwrap_or_else(|panic| resume_unwind(panic))
    }
}

fn read(
    path: &Path,
    pins: &Selection,
    out: &SyncSender<Sample>,
    end: &OnceLock<Time>,
) -> Result<()> {
    let mut capture = if files::is_dash(path) {
        Capture::from_reader(io::stdin(), pins)?
    } else {
        Capture::open(path, pins)?
    };
    let mut last = None;
    for sample in &mut capture {
        if out.send(*last.insert(sample?)).is_err() {
            return Ok(());
        }
    }
    // The pins rest from the last sample until the end of the recording.
    if let Some(last) = last {
        let time = *end.get_or_init(|| capture.end().unwrap_or_default().max(last.time));
        _ = out.send(Sample { time, ..last });
    }
    Ok(())
}
