//! Reads which board and which FPGA a bitstream file is for.

use std::fs::{self, File};
use std::io::Read;
use std::path::{self, Path, PathBuf};

use crate::design::MARK;
use crate::{Board, FlashError};

/// Every iCE40 bitstream has this near its start. The FPGA skips all before it.
const PREAMBLE: [u8; 4] = [0x7e, 0xaa, 0x99, 0x7e];
/// The bytes that open and close the comment at the start of a bitstream.
const COMMENT: ([u8; 2], [u8; 2]) = ([0xff, 0], [0, 0xff]);
/// The command that sets the width of a configuration bank, less one.
const BANK_WIDTH: u8 = 0x62;
/// Each iCE40 die has its own bank width, so the width identifies the die.
const DIES: [(u16, &str); 3] = [(332, "1k"), (692, "5k"), (872, "8k")];

/// An iCE40 bitstream file.
#[derive(Clone, Debug)]
pub struct Bitstream {
    /// Absolute, so that no tool mistakes it for an option.
    pub(crate) path: PathBuf,
    die: Option<&'static str>,
    /// The description of the design that `build` wrote, or an empty string.
    title: String,
}

impl Bitstream {
    /// Opens a bitstream, and reads from its header what it was built for.
    ///
    /// # Errors
    ///
    /// If the file cannot be read, or is not an iCE40 bitstream.
    pub fn open(path: &Path) -> Result<Self, FlashError> {
        let unreadable = |cause| FlashError::Read { path: path.into(), cause };
        let mut head = Vec::new();
        let read = File::open(path).and_then(|file| file.take(1024).read_to_end(&mut head));
        read.map_err(unreadable)?;
        let start = head.windows(PREAMBLE.len()).position(|bytes| bytes == PREAMBLE);
        let (comment, commands) =
            head.split_at(start.ok_or(FlashError::NotBitstream(path.into()))?);

        // A bitstream from an earlier release has its title only in the sources beside it.
        let beside = || title(&fs::read(path.with_extension("pcf")).ok()?);
        Ok(Self {
            path: path::absolute(path).map_err(unreadable)?,
            die: die(&commands[PREAMBLE.len()..]),
            title: title(comment).or_else(beside).unwrap_or_default(),
        })
    }

    /// The board that it was built for. None if it is not from [`build`](crate::build).
    pub fn board(&self) -> Option<Board> {
        Board::named(self.title_field("Board: ")?).ok()
    }

    /// The baud rate of its link at power-up. None if it is not from [`build`](crate::build).
    pub fn baud(&self) -> Option<u32> {
        self.title_field("Baud: ")?.parse().ok()
    }

    fn title_field(&self, label: &str) -> Option<&str> {
        self.title.split_once(label)?.1.split('.').next()
    }

    /// Whether the bitstream is known to be for an FPGA of this size. `device` is nextpnr's name for
    /// the FPGA, such as `hx8k`.
    pub fn is_for_device(&self, device: &str) -> bool {
        self.die.is_some_and(|die| device.ends_with(die))
    }

    /// Checks that the bitstream suits a board.
    ///
    /// # Errors
    ///
    /// If it was built for another board, or for another iCE40 than the board has.
    pub fn require(&self, board: &Board) -> Result<(), FlashError> {
        let (device, _) = board.device;
        let built_for = match (self.board(), self.die) {
            (Some(other), _) if other.name != board.name => format!("the {}", other.name),
            (_, Some(die)) if !self.is_for_device(device) => format!("an iCE40 of {die} size"),
            _ => return Ok(()),
        };
        Err(FlashError::WrongBoard { built_for, board: board.name, device })
    }
}

fn title(text: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(text);
    text.split_once(MARK)?.1.split(['\n', '\0']).next().map(str::to_owned)
}

/// Finds the die by walking the configuration commands. The low four bits of a command's first byte
/// count the bytes that follow it.
fn die(mut commands: &[u8]) -> Option<&'static str> {
    loop {
        let (&command, rest) = commands.split_first()?;
        if command == BANK_WIDTH {
            let width = u16::from_be_bytes(*rest.first_chunk()?);
            return Some(DIES.iter().find(|die| die.0 - 1 == width).map_or("another", |die| die.1));
        }
        commands = rest.get(usize::from(command & 0xf)..)?;
    }
}

/// Puts `title` into the empty comment of the bitstream that icepack wrote.
pub(crate) fn titled(packed: Vec<u8>, title: &str) -> Vec<u8> {
    let (open, close) = COMMENT;
    match packed.strip_prefix(&open).filter(|rest| rest.starts_with(&close)) {
        Some(rest) => [&open, title.as_bytes(), &[0], rest].concat(),
        None => packed,
    }
}
