//! Writing where the user says, without losing what is there.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, bail};

/// Creates a file, or replaces one that has `mark` near its start and so is of the same kind.
pub fn create(path: &Path, mark: &str) -> Result<File> {
    let mut start = Vec::new();
    if path.is_file() {
        let read = File::open(path).and_then(|old| old.take(1024).read_to_end(&mut start));
        read.with_context(|| unwritable(path))?;
    }
    if !start.is_empty() && !String::from_utf8_lossy(&start).contains(mark) {
        bail!("{path:?} is not what this option writes, so it was left alone; choose another name");
    }
    File::create(path).with_context(|| unwritable(path))
}

pub fn unwritable(path: &Path) -> String {
    format!("could not write {path:?}; choose a place that has room and that you can write to")
}
