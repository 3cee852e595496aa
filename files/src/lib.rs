//! Writes output files without destroying anyone's work. The other ht162x crates share it.
//!
//! There are two rules. A file is replaced only if the same kind of output wrote it, and an output
//! that is written at the end appears whole or not at all.
//!
//! ```
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("report.txt");
//! let is_report = |old: &[u8]| old.starts_with(b"Report");
//!
//! std::fs::write(&path, "My notes")?;
//! assert!(!ht162x_files::may_replace(&path, is_report)?);
//!
//! ht162x_files::write_whole(&path, b"Report 1")?;
//! assert!(ht162x_files::may_replace(&path, is_report)?);
//! # std::io::Result::Ok(())
//! ```

use std::ffi::OsString;
use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// How much of a file is looked at: more than any panel file has.
const EXAMINED: u64 = 2 << 20;

/// Whether a file may be written at `path`. It may if nothing would be lost, or if `is_ours`
/// recognises the first two megabytes of the file that is there.
///
/// # Errors
///
/// If there is a file that cannot be read.
pub fn may_replace(path: &Path, is_ours: impl FnOnce(&[u8]) -> bool) -> io::Result<bool> {
    let mut start = Vec::new();
    if path.is_file() {
        File::open(path)?.take(EXAMINED).read_to_end(&mut start)?;
    }
    Ok(start.is_empty() || is_ours(&start))
}

/// Writes a file, so that a failure or a kill leaves either the old content or the new.
///
/// # Errors
///
/// If the file or its folder cannot be written.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let pending = PendingFile::create(path)?;
    pending.writer()?.write_all(bytes)?;
    pending.commit()
}

/// A file that is being written under a temporary name. If it is dropped before
/// [`commit`](Self::commit), it is removed, and the old file stays as it was.
pub struct PendingFile {
    file: File,
    /// The temporary name and the final one. A device or a pipe has none, and is written directly.
    names: Option<(PathBuf, PathBuf)>,
}

impl PendingFile {
    /// Begins the file that is to be at `path`.
    ///
    /// # Errors
    ///
    /// If the file or its folder cannot be written.
    pub fn create(path: &Path) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Self { file: File::create(path)?, names: None });
        }
        // A link keeps pointing at the file, and a file that is write-protected stays so.
        let mut target = path.to_owned();
        if old.is_some() {
            OpenOptions::new().append(true).open(path)?;
            target = fs::canonicalize(path)?;
        }
        let mut name = OsString::from(".");
        name.push(target.file_name().unwrap_or_default());
        name.push(format!(".{}.part", std::process::id()));
        let temporary = target.with_file_name(name);
        let pending = Self { file: File::create(&temporary)?, names: Some((temporary, target)) };
        old.map_or(Ok(()), |old| pending.file.set_permissions(old.permissions()))?;
        Ok(pending)
    }

    /// A handle to write the content through.
    ///
    /// # Errors
    ///
    /// If the system has no handle left.
    pub fn writer(&self) -> io::Result<File> {
        self.file.try_clone()
    }

    /// Puts the file in its place. Flush any buffer first.
    ///
    /// # Errors
    ///
    /// If it cannot be renamed.
    pub fn commit(self) -> io::Result<()> {
        self.names.as_ref().map_or(Ok(()), |(temporary, target)| fs::rename(temporary, target))
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        if let Some((temporary, _)) = &self.names {
            // After a commit there is nothing left to remove.
            _ = fs::remove_file(temporary);
        }
    }
}
