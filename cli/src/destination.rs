//! Writes each output where the user says, without losing what is there.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use ht162x_check::check::{ANNOTATED, PAGE};
use ht162x_files::{PendingFile, may_replace, write_whole};

use crate::files::{is_dash, is_stdout, unwritable};
use crate::output;

/// A kind of output. Each replaces only a file of its own kind, from this version or an earlier one.
#[derive(Clone, Copy)]
pub enum Kind {
    /// `--vcd`
    Recording,
    /// `--svg`
    Drawing,
    /// `export --out`, for a core
    Verilog,
    /// `export --fusesoc`
    FusesocCore,
    /// `export c --out`
    Header,
    /// `--html`
    Page,
    /// `--annotate`
    AnnotatedVcd,
    /// The GTKWave save file beside it.
    SaveFile,
    /// A tool's log, which begins with these words.
    Log(&'static str),
}

impl Kind {
    fn wrote(self, old: &[u8]) -> bool {
        let text = String::from_utf8_lossy(&old[..old.len().min(8192)]);
        let words = || text.split_whitespace();
        match self {
            Self::Recording => {
                words().take(2).eq(["$version", "ht162x"]) && text.contains("$scope module link ")
            }
            // A drawing has no signature, but always begins with the frame of a glass.
            Self::Drawing => {
                text.starts_with("<svg xmlns=\"http://www.w3.org/2000/svg\" width=")
                    && text.contains("rx=\"14\" fill=\"#b9c7a7\" stroke=\"#39423a\"")
            }
            Self::Verilog => {
                text.lines().nth(1).is_some_and(|line| line.starts_with("// Written by ht162x"))
            }
            Self::FusesocCore => text.starts_with(ht162x_hdl::FUSESOC_MARK),
            Self::Header => text.starts_with(ht162x_panel::c::MARK),
            Self::Page => text.starts_with("<!DOCTYPE html>") && text.contains(PAGE),
            Self::AnnotatedVcd => text.starts_with(&format!("$comment {ANNOTATED}")),
            Self::SaveFile => text.starts_with(&format!("[*] {ANNOTATED}")),
            Self::Log(mark) => text.starts_with(mark),
        }
    }
}

/// A place that an output may be written to: a file that is free or ours, or standard output.
pub struct Destination {
    path: PathBuf,
}

impl Destination {
    /// Fails if another kind of file is at `path`, unless the user gave `--force`.
    pub fn new(path: &Path, kind: Kind, force: bool) -> Result<Self> {
        if !force && !is_stdout(path) {
            let is_free = may_replace(path, |old| kind.wrote(old));
            ensure!(
                is_free.with_context(|| unwritable(path))?,
                "{path:?} is not what this option writes, so it was left alone; choose another \
                 name, or give --force to replace it"
            );
        }
        Ok(Self { path: path.into() })
    }

    /// Like [`new`](Self::new), for a command that needs standard output for itself.
    pub fn file(path: &Path, kind: Kind, force: bool) -> Result<Self> {
        if is_dash(path) || path.is_file() && is_stdout(path) {
            bail!("{path:?} is standard output, which has other things to print; name a file");
        }
        Self::new(path, kind, force)
    }

    /// Opens it for output that can be followed while it is written.
    pub fn stream(&self) -> Result<Box<dyn Write + Send>> {
        if is_stdout(&self.path) {
            return Ok(Box::new(output::stdout()));
        }
        Ok(Box::new(File::create(&self.path).with_context(|| unwritable(&self.path))?))
    }

    /// Writes all of it at once. A failure leaves the old file.
    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        let written = match is_stdout(&self.path) {
            true => output::stdout().write_all(bytes),
            false => output::ignore_closed_pipe(write_whole(&self.path, bytes)),
        };
        written.with_context(|| unwritable(&self.path))
    }

    /// Begins a file that replaces the old one only when it is committed, and returns its writer too.
    pub fn begin(&self) -> Result<(PendingFile, impl Write + use<>)> {
        let unwritable = || unwritable(&self.path);
        let pending = PendingFile::create(&self.path).with_context(unwritable)?;
        let file = pending.writer().with_context(unwritable)?;
        Ok((pending, BufWriter::new(NamedFile { file, path: self.path.clone() })))
    }
}

/// A file whose errors name it.
struct NamedFile {
    file: File,
    path: PathBuf,
}

impl Write for NamedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let named = |error| io::Error::other(format!("{}: {error}", unwritable(&self.path)));
        self.file.write(bytes).map_err(named)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
