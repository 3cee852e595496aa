//! Helpers for the paths that the user gives: `-`, standard output, and two names for one file.

use std::fs::File;
use std::io;
use std::path::{self, Path};

use anyhow::{Context, Result, bail, ensure};
use ht162x_panel::input::Lines;

/// The lines of a text file, or of standard input for `-`.
pub fn lines(path: &Path) -> Result<Lines> {
    if is_dash(path) {
        return Ok(Lines::new(io::stdin()));
    }
    let file =
        File::open(path).with_context(|| format!("could not open {path:?}; check its name"))?;
    Ok(Lines::new(file))
}

/// Refuses to write an output over an input of the same command, even with `--force`. The input
/// `-` is standard input.
pub fn require_not_input(output: Option<&Path>, input: &Path) -> Result<()> {
    let input = if is_dash(input) { "/dev/stdin".as_ref() } else { input };
    match output.filter(|output| output.is_file() && is_same_file(output, input)) {
        Some(path) => bail!(
            "{path:?} is an input of this command, and is being read; give the output another name"
        ),
        None => Ok(()),
    }
}

/// Refuses a `--vcd` that names the same file as `other`, which belongs to `owner`.
pub fn require_apart(vcd: Option<&Path>, other: Option<&Path>, owner: &str) -> Result<()> {
    let Some((vcd, other)) = vcd.zip(other) else { return Ok(()) };
    // Where a file would be made.
    let place = |path: &Path| {
        let path = path::absolute(path).ok()?;
        Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?))
    };
    let are_new = !vcd.exists() && place(vcd).is_some() && place(vcd) == place(other);
    if are_new || is_same_file(vcd, other) || is_stdout(vcd) && is_stdout(other) {
        bail!("--vcd and {owner} are the same file, {vcd:?}; give one another name");
    }
    Ok(())
}

/// Whether it is `-`, or the pipe or file that standard output goes to.
pub fn is_stdout(path: &Path) -> bool {
    is_dash(path) || is_same_file(path, "/dev/stdout".as_ref())
}

pub fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// A device, like /dev/null, is no file to be shared.
#[cfg(unix)]
fn is_same_file(a: &Path, b: &Path) -> bool {
    use std::os::unix::fs::{FileTypeExt, MetadataExt};
    let identity = |path: &Path| {
        let file = path.metadata().ok().filter(|file| !file.file_type().is_char_device())?;
        Some((file.dev(), file.ino()))
    };
    identity(a).is_some() && identity(a) == identity(b)
}

#[cfg(not(unix))]
fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && a.canonicalize().ok() == b.canonicalize().ok()
}

/// For a folder, or a file that is read again: standard output cannot stand for those.
pub fn require_name(path: &Path) -> Result<()> {
    ensure!(!is_dash(path), "this cannot go to standard output; give a name in place of -");
    Ok(())
}

pub fn unwritable(path: &Path) -> String {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    if let Some(missing) = folder.filter(|folder| !folder.exists()) {
        return format!("could not write {path:?}; make the folder {missing:?} first");
    }
    format!("could not write {path:?}; choose a place that has room and that you can write to")
}
