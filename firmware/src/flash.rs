//! Writing a bitstream to a board's flash. This has been tested only against stand-in programs.

use std::env::consts::OS;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::Bitstream;
use crate::tool::{Tool, ToolError};

const INSTALL: &str =
    "`sudo apt install fpga-icestorm` on Debian or Ubuntu, or install openFPGALoader";
/// The USB identity of the boards' FT2232H. Without it, iceprog would also take an FT232H, which no
/// board has.
const BRIDGE: &str = "0x0403:0x6010";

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
        "the bitstream is for {built_for}, and the board is the {board}, with an {device}; \
         make one with `ht162x build --board {board}`"
    )]
    WrongBoard { built_for: String, board: &'static str, device: &'static str },
    #[error("{tool} may not open the board ({said:?}); {}", access(OS))]
    Permission { tool: &'static str, said: String },
    #[error(
        "{tool} found no board ({said:?}); plug it in with a data cable and, if it is there, {}",
        access(OS)
    )]
    NoBoard { tool: &'static str, said: String },
    #[error(
        "{tool} wrote the flash, but the FPGA did not start ({said:?}); check that the bitstream \
         was built for this board, and that no wire is on the flash's pins"
    )]
    NotStarted { tool: &'static str, said: String },
    #[error(
        "{tool} writes to the first FT2232H that it finds, which may not be the board, so nothing \
         was written; unplug every other FT2232H, or install iceprog"
    )]
    CannotSelect { tool: &'static str },
    #[error("{tool} failed ({said:?}); plug the board in again, and retry")]
    Failed { tool: &'static str, said: String },
}

/// Advice on giving a flashing tool access to the bridge, for this operating system.
fn access(os: &str) -> &'static str {
    match os {
        "linux" => "add a udev rule for USB device 0403:6010, then plug it in again",
        "windows" => "give the bridge's interface 0, and only that, the WinUSB driver with Zadig",
        _ => "close any program that has the board's first port open",
    }
}

/// Flashes the first FT2232H on USB. See [`Bitstream::flash`], which can choose among several.
///
/// # Errors
///
/// As for [`Bitstream::open`] and [`Bitstream::flash`].
pub fn flash(bitstream: &Path) -> Result<&'static str, FlashError> {
    Bitstream::open(bitstream)?.flash(None, &mut String::new())
}

impl Bitstream {
    /// Writes the bitstream to a board's flash and verifies it, with iceprog or else openFPGALoader.
    /// Returns the name of the tool. It goes to the FT2232H with this USB serial number, or to the
    /// first FT2232H if `serial` is None.
    ///
    /// The tool's command line and all that it prints are added to `log`, also if it fails.
    ///
    /// # Errors
    ///
    /// If no tool is installed, the tool fails, or the FPGA does not start. Also if `serial` is given
    /// and only openFPGALoader is installed, because it ignores the serial number of an iCE40 board.
    pub fn flash(
        &self,
        serial: Option<&str>,
        log: &mut String,
    ) -> Result<&'static str, FlashError> {
        let tool = Tool::find(["iceprog", "openFPGALoader"], INSTALL)?;
        let mut command = Command::new(&tool.path);
        command.args(options(tool.name, serial, &self.path)?).arg(&self.path);
        *log += &format!("{command:?}\n");
        let (succeeded, said) = run(command).map_err(|cause| tool.did_not_start(cause))?;
        *log += &said;
        interpret_output(tool.name, succeeded, &said).map(|()| tool.name)
    }
}

fn options(
    tool: &'static str,
    serial: Option<&str>,
    path: &Path,
) -> Result<Vec<String>, FlashError> {
    if tool == "iceprog" {
        let device = serial.map_or(format!("i:{BRIDGE}"), |serial| format!("s:{BRIDGE}:{serial}"));
        return Ok(vec!["-d".into(), device]);
    } else if serial.is_some() {
        return Err(FlashError::CannotSelect { tool });
    }
    let mut options = vec!["-b", "ice40_generic", "--verify"];

    // openFPGALoader silently skips a file that has no extension.
    if path.extension().is_none() {
        options.extend(["--file-type", "bin"]);
    }
    Ok(options.into_iter().map(String::from).collect())
}

/// Runs a command. Returns whether it succeeded, and its standard output and error in the order of
/// writing.
fn run(mut command: Command) -> io::Result<(bool, String)> {
    let (mut reader, writer) = io::pipe()?;
    let mut child =
        command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer).spawn()?;
    // The command holds the pipe open, so the read below would never end.
    drop(command);
    let mut said = Vec::new();
    reader.read_to_end(&mut said)?;
    Ok((child.wait()?.success(), String::from_utf8_lossy(&said).into()))
}

/// Decides from a tool's exit status and output whether it worked. Both tools can fail with status
/// 0.
fn interpret_output(tool: &'static str, succeeded: bool, text: &str) -> Result<(), FlashError> {
    // Newer versions of openFPGALoader put CDONE's result on a line of its own.
    let text =
        text.replace("\r\n", "\n").replace("CDONE:\n", "CDONE: ").replace("CDONE\n", "CDONE ");
    let lines = || text.split(['\n', '\r']).map(str::trim).filter(|line| !line.is_empty());
    let last_with = |signs: &[&str]| {
        let has_sign = |line: &&str| signs.iter().any(|sign| line.to_lowercase().contains(sign));
        lines().rfind(has_sign).map(str::to_owned)
    };
    if !succeeded {
        if let Some(said) = last_with(&["permission", "access denied", "usb_open() failed"]) {
            return Err(FlashError::Permission { tool, said });
        } else if let Some(said) = last_with(&["can't find", "not found"]) {
            return Err(FlashError::NoBoard { tool, said });
        }
        let cause = lines().rfind(|line| *line != "ABORT.");
        return Err(FlashError::Failed { tool, said: cause.unwrap_or("with no word").into() });
    }
    let faults = ["verification failed", "failed to read", "error:", ": error", "flash overflow"];
    if let Some(said) = last_with(&faults) {
        return Err(FlashError::Failed { tool, said });
    }
    // CDONE is low during every write, so only the last line about it counts.
    let is_low = |said: &String| said.ends_with("low") || said.to_lowercase().contains("fail");
    match (last_with(&["cdone"]).filter(is_low), last_with(&["fail"])) {
        (Some(said), _) => Err(FlashError::NotStarted { tool, said }),
        (None, Some(said)) => Err(FlashError::Failed { tool, said }),
        (None, None) => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_tool_verifies_and_is_given_a_serial_number_only_if_it_honours_one() {
        let line =
            |tool, serial, path: &str| options(tool, serial, path.as_ref()).unwrap().join(" ");
        let refused = options("openFPGALoader", Some("FT4ZS6I3"), "a.bin".as_ref());
        assert!(matches!(refused, Err(FlashError::CannotSelect { .. })));
        assert_eq!(line("iceprog", Some("FT4ZS6I3"), "a.bin"), "-d s:0x0403:0x6010:FT4ZS6I3");
        assert_eq!(line("iceprog", None, "a"), "-d i:0x0403:0x6010");
        assert_eq!(line("openFPGALoader", None, "a"), "-b ice40_generic --verify --file-type bin");
    }

    #[test]
    fn only_linux_is_told_of_udev_and_only_windows_of_zadig() {
        let told = |word| ["linux", "windows", "macos"].map(|os| access(os).contains(word));
        assert_eq!([told("udev"), told("Zadig")], [[true, false, false], [false, true, false]]);
    }
}
