use std::io;

use ht162x_spec::{Cell, CommandError, Family, link::VERSION};

/// Why a board could not do what was asked.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe each")]
pub enum Error {
    #[error("no board was found on USB; plug one in, or name its port")]
    NoBoard,
    #[error("cannot tell which port is the board's; choose one of these:{}", list(.0))]
    WhichBoard(Vec<String>),
    #[error(
        "no USB serial number tells the devices on {:?} and {:?} apart, so the wrong one could be \
         flashed; unplug the other", .0[0], .0[1]
    )]
    Alike([String; 2]),
    #[error(
        "the board is the {board}, and runs a design for the {built_for}, whose nets are on other \
         pins; flash one from `ht162x build --board {board}`"
    )]
    WrongDesign { board: &'static str, built_for: &'static str },
    #[error("there is no port {0:?}; plug the board in, or have it looked for on USB")]
    NoPort(String),
    #[error("port {0:?} is busy; close the program that has it open")]
    Busy(String),
    #[error(
        "no permission to open {0:?}; join the group that owns it, on Linux usually dialout, and log in again"
    )]
    Permission(String),
    #[error("could not open {port:?} as a serial port ({cause}); check the path and the baud rate")]
    Open { port: String, cause: String },
    #[error(
        "the board does not answer; check that this is its UART port, that it was flashed with \
         `ht162x flash`, and that the baud rate is the one that it was built for"
    )]
    Silent,
    #[error(
        "the board speaks link version {0} and this program version {VERSION}; \
         build and flash it again with this program"
    )]
    Version(u16),
    #[error("lost the board ({cause}) {}; check its cable", progress(*.confirmed))]
    Lost {
        /// Frames that the board has confirmed.
        confirmed: u64,
        cause: io::Error,
    },
    #[error(
        "{asked} lanes were asked for, and the board has {has}; use fewer, or flash a design from `ht162x build --lanes {asked}`"
    )]
    Lanes { asked: usize, has: usize },
    #[error(
        "{given} lanes were given for lane {lane} alone; give the frame of one lane, or choose no lane"
    )]
    OneLane { lane: usize, given: usize },
    #[error(
        "this board's bitstream cannot change one lane alone; build and flash it again with this \
         program, or give every lane"
    )]
    NoOneLane,
    #[error(
        "a frame for a {frame} cannot be shown on a {chip}; choose a part of the panel's family"
    )]
    Family { frame: Family, chip: Family },
    #[error("the {family} has no address {} with a bit D{}; choose a cell of its RAM", cell.address, cell.bit)]
    NoCell { cell: Cell, family: Family },
    #[error(
        "lane {0} reads as all ones, so RD or the chip may not be connected, and modifying a bit \
         would light its neighbours; check them, or show a whole frame instead"
    )]
    Unreadable(usize),
    #[error("no frame was shown on this connection, so there is nothing to verify; show one first")]
    NoFrame,
    #[error("this board's bitstream drives no chips; flash one from a plain `ht162x build`")]
    NoDrive,
    #[error("this board's bitstream does not listen; flash one from `ht162x build --listen`")]
    NoListen,
    #[error(
        "this board's bitstream has no refresh; do without it, or flash one with a fixed rate \
         and no PLL, as from `ht162x build --baud 1000000 --board icestick`"
    )]
    NoRefresh,
    #[error("the board refused {0}; build and flash it again with this program")]
    Refused(&'static str),
    #[error("the source of the frames panicked; those before that were shown")]
    SourcePanicked,
    #[error(transparent)]
    Command(#[from] CommandError),
}

fn list(ports: &[String]) -> String {
    ports.iter().flat_map(|port| ["\n  ", port]).collect()
}

fn progress(confirmed: u64) -> String {
    match confirmed {
        0 => "before it confirmed any frame".into(),
        _ => format!("after it confirmed frame {confirmed}"),
    }
}
