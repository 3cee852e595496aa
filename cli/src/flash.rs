//! `ht162x flash`: chooses the USB device, writes a bitstream to it, and greets the new design.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use ht162x_firmware::{Bitstream, Board, FlashError};
use ht162x_host::{Error, Lcd, Serial, Settings, UsbPort};

use crate::destination::{Destination, Kind};
use crate::output::{Output, remark};
use crate::{Outcome, session::name_flag};

const LOG_MARK: &str = "Written by ht162x flash.";

#[derive(clap::Args)]
pub struct Args {
    /// A bitstream, or the folder that `build` wrote
    #[arg(value_name = "FILE|DIR", default_value = "build")]
    bitstream: PathBuf,
    /// The serial port of the board to flash [default: the one board's on USB]
    #[arg(long, value_name = "PATH")]
    port: Option<String>,
    #[command(flatten)]
    output: Output,
}

pub fn run(Args { bitstream: mut path, port, output: mut out }: Args) -> Result<Outcome> {
    if path.is_dir() {
        path.push("top.bin");
    }
    let bitstream = Bitstream::open(&path)?;
    let ports = UsbPort::all();
    let usb = choose(&ports, port.as_deref())?;
    if let Some(usb) = usb {
        require_match(&bitstream, usb)?;
    }
    let serial = usb.map(|usb| usb.serial_among(&ports)).transpose()?.flatten();
    let bridges = UsbPort::count_bridges().max(ports.len());
    if bridges > 1 && serial.is_none() {
        bail!(
            "there are {bridges} FT2232Hs, and no serial number tells the board; unplug the others"
        );
    }
    remark(match usb {
        Some(usb) => format!("flashing {path:?} to the board on {:?}", usb.path()),
        None => format!("flashing {path:?} to the first FT2232H, as no USB port names a board"),
    });

    let mut log = String::new();
    let flashed = match bitstream.flash(serial, &mut log) {
        // The only FT2232H is also the first, so any tool will find it.
        Err(FlashError::CannotSelect { .. }) if bridges == 1 => bitstream.flash(None, &mut log),
        flashed => flashed,
    };
    let kept = keep(&log, &path);
    let tool =
        flashed.inspect_err(|_| kept.iter().for_each(|log| remark(format!("see {log:?}"))))?;
    out.line(format!("flashed with {tool}"))?;
    kept.iter().try_for_each(|log| out.line(format!("its log is {log:?}")))?;

    let port = port.as_deref().or(usb.map(UsbPort::path));
    let mut greeted = false;
    out.line(match (port, bitstream.board().zip(bitstream.baud())) {
        (_, None) => "not greeted, as the design is not from `ht162x build`".into(),
        (None, _) => "not greeted, as its port was not found; try `ht162x self-test --port`".into(),
        (Some(port), Some((board, baud))) => {
            greeted = true;
            greet(port, &board, baud).context("the flash was written, but the greeting failed")?
        }
    })?;
    out.field("tool", tool)?;
    out.field("log", kept.as_deref().map(Path::to_string_lossy))?;
    out.field("greeted", greeted)?;
    out.finish()?;
    Ok(Outcome::Passed)
}

/// Chooses the device to flash. Returns None if the system lists no FT2232H port: the tools need no
/// serial driver, and may still find a device.
fn choose<'a>(ports: &'a [UsbPort], named: Option<&str>) -> Result<Option<&'a UsbPort>> {
    let Some(path) = named else {
        return (!ports.is_empty()).then(|| UsbPort::choose(ports).map_err(name_flag)).transpose();
    };
    let usb = UsbPort::at(ports, path);
    if usb.is_none() {
        Serial::open(path, Serial::FIRST_BAUD)?;
        if !ports.is_empty() {
            let paths: Vec<&str> = ports.iter().map(UsbPort::path).collect();
            bail!("{path:?} is not the second port of a board's bridge; choose among {paths:?}");
        }
    }
    Ok(usb)
}

/// Refuses a bitstream that is not for the board that the device's USB name stands for.
fn require_match(bitstream: &Bitstream, usb: &UsbPort) -> Result<()> {
    let Some(board) = usb.board() else { return Ok(()) };
    if usb.has_shared_name() {
        remark(format!("{:?} is an {board} or an HX8K breakout, which share a name", usb.path()));
        // Someone's own design may be for the breakout. No design from `build` is.
        if bitstream.board().is_none() && bitstream.is_for_device("hx8k") {
            return Ok(());
        }
    }
    Ok(bitstream.require(&Board::named(board)?)?)
}

/// Saves a tool's log beside the bitstream, and returns its path. If that fails, it prints the log
/// instead.
fn keep(log: &str, bitstream: &Path) -> Option<PathBuf> {
    if log.is_empty() {
        return None;
    }
    let path = bitstream.with_extension("flash.log");
    let file = Destination::file(&path, Kind::Log(LOG_MARK), false);
    if file.and_then(|file| file.write(format!("{LOG_MARK}\n{log}").as_bytes())).is_ok() {
        return Some(path);
    }
    remark(format!("{path:?} cannot take the log, so here it is:"));
    log.lines().map(ht162x_panel::input::printable).for_each(remark);
    None
}

/// Says hello to the new design, and sends the chips nothing.
fn greet(port: &str, board: &Board, baud: u32) -> Result<String> {
    // A host may refuse the design's first rate, which is needed only if it takes no other.
    let lcd = match Lcd::open(port, Settings::default()) {
        Err(Error::Silent) => Lcd::connect(Serial::open(port, baud)?, Settings::default()),
        found => found,
    }?;
    let report = lcd.last_report();
    if let Some(other) = report.board.filter(|name| *name != board.name()) {
        bail!(
            "the design on {port:?} is for the {other}, so it is not the new one; check the port"
        );
    }
    Ok(format!("the design answers on {port:?}; lanes: {}; try `ht162x self-test`", report.lanes))
}
