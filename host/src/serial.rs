//! Real serial ports.

use std::io::{self, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant, UNIX_EPOCH};
use std::{fs, thread};

use serialport::{ErrorKind, SerialPort};

use crate::{Error, Transport, UsbPort};

/// The bridge divides this by 1, by 1.5, or by 2 and up in eighths.
const BRIDGE_BAUD: f64 = 12e6;
/// How far a UART's two ends may be apart.
const BAUD_TOLERANCE: f64 = 0.02;
/// A port that accepts no bytes for this long counts as lost.
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);

/// After a flush, the bridge may still be sending. A new rate must not overtake those bytes.
const BRIDGE_DRAIN: Duration = Duration::from_millis(1);

/// A serial port, held exclusively.
pub struct Serial {
    /// None after a failure to open it again.
    port: Option<Box<dyn SerialPort>>,
    baud: u32,
    /// The port is a pseudo-terminal, which accepts any baud rate and ignores it.
    pseudo: bool,
    opened: Instant,
    /// The time of day at `opened`. Adding it to the clock keeps two programs from picking the same
    /// nonce.
    epoch: Duration,
}

impl Serial {
    /// The baud rate at which a board is first looked for. Every operating system accepts it.
    pub const FIRST_BAUD: u32 = 1_000_000;

    /// Whether the boards' USB bridge can make a rate, to within 2%.
    pub fn bridge_makes(baud: u32) -> bool {
        let wanted = BRIDGE_BAUD / f64::from(baud);
        let divisors = [1.0, 1.5, ((wanted * 8.0).round() / 8.0).max(2.0)];
        // Asked for more than the bridge's fastest rate, Linux's driver falls back to 9600 baud.
        wanted >= 1.0
            && divisors.iter().any(|divisor| (wanted / divisor - 1.0).abs() <= BAUD_TOLERANCE)
    }

    /// Opens the port at `path`.
    ///
    /// # Errors
    ///
    /// If the port does not exist, is busy or may not be opened, or if it refuses the baud rate.
    pub fn open(path: &str, baud: u32) -> Result<Self, Error> {
        let epoch = UNIX_EPOCH.elapsed().unwrap_or_default();
        let mut serial = Self { port: None, baud, pseudo: false, opened: Instant::now(), epoch };
        serial.reopen(path).map(|()| serial)
    }

    /// Closes the port and opens `path`, where a board that was unplugged has come back.
    ///
    /// # Errors
    ///
    /// As for [`open`](Self::open). The port then stays closed.
    pub fn reopen(&mut self, path: &str) -> Result<(), Error> {
        self.port = None;
        self.pseudo = is_pseudo_terminal(path);
        // macOS opens a pseudo-terminal only with no rate.
        let baud = if self.pseudo && cfg!(target_os = "macos") { 0 } else { self.baud };
        let port = serialport::new(path, baud).open();
        let port = port.map_err(|error| explain(error, path, exists(path)))?;
        self.port = Some(port);
        Ok(())
    }

    fn port(&mut self, timeout: Duration) -> io::Result<&mut Box<dyn SerialPort>> {
        let port = self.port.as_mut().ok_or(io::ErrorKind::NotConnected)?;
        port.set_timeout(timeout)?;
        Ok(port)
    }

    /// The port of the one board on USB. Nothing is opened, and no other device is chosen.
    ///
    /// # Errors
    ///
    /// If there is no board on USB, or it is not clear which port is the board's.
    pub fn find() -> Result<String, Error> {
        UsbPort::choose(&UsbPort::all()).map(|port| port.path().into())
    }
}

/// Recognises a pseudo-terminal by its name on Linux, the BSDs and macOS.
fn is_pseudo_terminal(path: &str) -> bool {
    let path = fs::canonicalize(path).unwrap_or_default();
    ["/dev/pts/", "/dev/ttys"].iter().any(|start| path.to_string_lossy().starts_with(start))
}

/// On Windows a port is no file.
fn exists(path: &str) -> bool {
    let is_it = |name: &str| name.eq_ignore_ascii_case(path.trim_start_matches(r"\\.\"));
    if cfg!(unix) {
        return Path::new(path).exists();
    }
    serialport::available_ports().unwrap_or_default().iter().any(|port| is_it(&port.port_name))
}

/// serialport says "no device" of a busy port, and on Windows of a missing one too.
fn explain(error: serialport::Error, path: &str, exists: bool) -> Error {
    match error.kind {
        _ if !exists => Error::NoPort(path.into()),
        ErrorKind::NoDevice => Error::Busy(path.into()),
        ErrorKind::Io(io::ErrorKind::PermissionDenied) => Error::Permission(path.into()),
        _ => Error::Open { port: path.into(), cause: error.description },
    }
}

impl Transport for Serial {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.port(WRITE_TIMEOUT)?.write_all(bytes)
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        match self.port(timeout)?.read(buffer) {
            Ok(0) => Err(io::ErrorKind::UnexpectedEof.into()),
            Err(error)
                if matches!(error.kind(), io::ErrorKind::TimedOut | io::ErrorKind::Interrupted) =>
            {
                Ok(0)
            }
            result => result,
        }
    }

    fn now(&self) -> Duration {
        self.epoch + self.opened.elapsed()
    }

    fn baud(&self) -> u32 {
        self.baud
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        if self.pseudo {
            return Err(io::ErrorKind::Unsupported.into());
        }
        let before = self.baud;
        let port = self.port(WRITE_TIMEOUT)?;
        if baud != before {
            port.flush()?;
            thread::sleep(BRIDGE_DRAIN);
            // A driver that refuses may have left the port at some other rate.
            port.set_baud_rate(baud).inspect_err(|_| _ = port.set_baud_rate(before))?;
        }
        self.baud = baud;
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_bridge_makes_the_rates_of_its_application_note_and_none_between() {
        let made = [115_200, 921_600, 1_000_000, 3_000_000, 5_000_000, 8_000_000, 12_000_000];
        assert!(made.into_iter().all(Serial::bridge_makes));
        let unmade =
            [0, 6_250_000, 7_000_000, 10_000_000, 12_000_001, 12_200_000, 12_500_000, 24_000_000];
        assert!(!unmade.into_iter().any(Serial::bridge_makes));
    }

    #[test]
    fn a_missing_port_is_not_called_busy_and_a_refused_rate_is_quoted() {
        let said = |kind, exists| explain(serialport::Error::new(kind, "EINVAL"), "COM9", exists);
        assert!(matches!(said(ErrorKind::NoDevice, false), Error::NoPort(_)));
        assert!(matches!(said(ErrorKind::NoDevice, true), Error::Busy(_)));
        let refused = said(ErrorKind::InvalidInput, true).to_string();
        assert!(refused.contains("EINVAL") && refused.contains("baud rate"), "{refused}");
    }
}
