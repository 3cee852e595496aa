//! Writing a bitstream to a board's flash. This has been tested only against stand-in programs.

use std::fs::File;
use std::io::{self, Read};
use std::path::{self, Path, PathBuf};
use std::process::Command;

use crate::tool::{Tool, ToolError};

const INSTALL: &str =
    "`sudo apt install fpga-icestorm` on Debian or Ubuntu, or install openFPGALoader";
/// Every iCE40 bitstream has this near its start.
const PREAMBLE: [u8; 4] = [0x7e, 0xaa, 0x99, 0x7e];

/// Why the board was not flashed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum FlashError {
    #[error(transparent)]
    Tool(#[from] ToolError),
    #[error("could not read {path:?} ({cause}); make a bitstream with `ht162x build --out DIR`")]
    Read { path: PathBuf, cause: io::Error },
    #[error("{0:?} is not an iCE40 bitstream; give the top.bin that `ht162x build` wrote")]
    NotBitstream(PathBuf),
    #[error(
        "{tool} may not open the board ({said:?}); add a udev rule for USB device 0403:6010, then plug it in again"
    )]
    Permission { tool: &'static str, said: String },
    #[error(
        "{tool} found no board ({said:?}); plug it in with a data cable and, if it is there, \
         add a udev rule for USB device 0403:6010"
    )]
    NoBoard { tool: &'static str, said: String },
    #[error("{tool} failed ({said:?}); plug the board in again, and retry")]
    Failed { tool: &'static str, said: String },
}

/// Flashes the board with iceprog, or else openFPGALoader. Returns the name of the one used.
pub fn flash(bitstream: &Path) -> Result<&'static str, FlashError> {
    let unreadable = |cause| FlashError::Read { path: bitstream.into(), cause };
    let mut head = Vec::new();
    File::open(bitstream)
        .and_then(|file| file.take(1024).read_to_end(&mut head))
        .map_err(unreadable)?;
    if !head.windows(PREAMBLE.len()).any(|bytes| bytes == PREAMBLE) {
        return Err(FlashError::NotBitstream(bitstream.into()));
    }

    let program = Tool::find(["iceprog", "openFPGALoader"], INSTALL)?;
    let tool = program.name;
    let options: &[&str] = if tool == "iceprog" { &[] } else { &["-b", "ice40_generic"] };
    // An absolute path cannot be mistaken for an option.
    let path = path::absolute(bitstream).map_err(unreadable)?;
    let output = Command::new(&program.path).args(options).arg(path).output();
    let output = output.map_err(|cause| program.did_not_start(cause))?;
    if output.status.success() {
        return Ok(tool);
    }

    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let line_with = |signs: &[&str]| {
        let has_sign = |line: &&str| signs.iter().any(|sign| line.to_lowercase().contains(sign));
        text.lines().find(has_sign).map(str::to_owned)
    };
    Err(if let Some(said) = line_with(&["permission", "access denied", "usb_open() failed"]) {
        FlashError::Permission { tool, said }
    } else if let Some(said) = line_with(&["can't find", "not found"]) {
        FlashError::NoBoard { tool, said }
    } else {
        FlashError::Failed { tool, said: text.lines().last().unwrap_or_default().into() }
    })
}
