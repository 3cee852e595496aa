//! Real serial ports, and finding the board's.

use std::io::{self, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant, UNIX_EPOCH};

use serialport::{ErrorKind, SerialPort, SerialPortInfo, SerialPortType};

use crate::{Error, Transport};

/// The FT2232H's USB identity. Its interface 0 is the flash, and 1 the UART.
const BRIDGE: (u16, u16, Option<u8>) = (0x0403, 0x6010, Some(1));
/// How the USB product names of the boards begin.
const PRODUCTS: [&str; 2] = ["Alchitry Cu", "iCEBreaker"];
/// A port that takes nothing for this long is as good as gone.
const WRITE_TIMEOUT: Duration = Duration::from_secs(2);

/// A serial port, held exclusively.
pub struct Serial {
    /// None after a failure to open it again.
    port: Option<Box<dyn SerialPort>>,
    baud: u32,
    opened: Instant,
    /// The time of day then, so that no two programs see the same clock and pick the same nonce.
    epoch: Duration,
}

impl Serial {
    /// Opens a port.
    pub fn open(path: &str, baud: u32) -> Result<Self, Error> {
        let epoch = UNIX_EPOCH.elapsed().unwrap_or_default();
        let mut serial = Self { port: None, baud, opened: Instant::now(), epoch };
        serial.reopen(path).map(|()| serial)
    }

    /// Closes the port and opens `path`, where a board that was unplugged has come back.
    pub fn reopen(&mut self, path: &str) -> Result<(), Error> {
        self.port = None;
        let open = |baud: u32| serialport::new(path, baud).open();
        // macOS opens a pseudo-terminal only with no rate.
        let port = open(self.baud)
            .or_else(|error| if cfg!(target_os = "macos") { open(0) } else { Err(error) });
        let port = port.map_err(|error| match error.kind {
            _ if cfg!(unix) && !Path::new(path).exists() => Error::NoPort(path.into()),
            ErrorKind::NoDevice => Error::Busy(path.into()),
            ErrorKind::Io(io::ErrorKind::PermissionDenied) => Error::Permission(path.into()),
            _ => Error::Open { port: path.into(), cause: error.description },
        })?;
        self.port = Some(port);
        Ok(())
    }

    fn port(&mut self, timeout: Duration) -> io::Result<&mut Box<dyn SerialPort>> {
        let port = self.port.as_mut().ok_or(io::ErrorKind::NotConnected)?;
        port.set_timeout(timeout)?;
        Ok(port)
    }

    /// The port of the one board on USB. Nothing is opened, and no other device is chosen.
    pub fn find() -> Result<String, Error> {
        choose(serialport::available_ports().unwrap_or_default())
    }
}

fn choose(ports: Vec<SerialPortInfo>) -> Result<String, Error> {
    let bridges = ports.into_iter().filter_map(|port| match port.port_type {
        // macOS lists each port twice.
        _ if port.port_name.starts_with("/dev/tty.") => None,
        SerialPortType::UsbPort(usb) if (usb.vid, usb.pid, usb.interface) == BRIDGE => {
            Some((port.port_name, usb.product.unwrap_or_default()))
        }
        _ => None,
    });
    // Some iCEBreakers keep the bridge's own name, but so do many JTAG probes: those are offered.
    let (boards, others): (Vec<_>, Vec<_>) =
        bridges.partition(|(_, product)| PRODUCTS.iter().any(|name| product.starts_with(name)));
    match (&boards[..], &others[..]) {
        ([(port, _)], _) => Ok(port.clone()),
        ([], []) => Err(Error::NoBoard),
        _ => {
            let choices =
                boards.iter().chain(&others).map(|(port, product)| format!("{port} {product:?}"));
            Err(Error::WhichBoard(choices.collect()))
        }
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
}

#[cfg(test)]
mod tests {
    use serialport::UsbPortInfo;

    use super::*;

    fn usb(name: &str, pid: u16, interface: u8, product: &str) -> SerialPortInfo {
        let (product, interface) = (Some(product.into()), Some(interface));
        let usb = UsbPortInfo {
            vid: 0x0403,
            pid,
            serial_number: None,
            manufacturer: None,
            product,
            interface,
        };
        SerialPortInfo { port_name: name.into(), port_type: SerialPortType::UsbPort(usb) }
    }

    #[test]
    fn the_uart_interface_of_the_one_board_is_chosen() {
        let ports = vec![
            usb("/dev/ttyUSB0", 0x6001, 1, "Alchitry Cu"),
            usb("/dev/ttyUSB1", 0x6010, 0, "Alchitry Cu V2"),
            usb("/dev/ttyUSB2", 0x6010, 1, "Alchitry Cu V2"),
            usb("/dev/ttyUSB3", 0x6010, 1, "Digilent USB Device"),
        ];
        assert_eq!(choose(ports).unwrap(), "/dev/ttyUSB2");
    }

    #[test]
    fn several_boards_are_listed() {
        let ports = vec![
            usb("/dev/a", 0x6010, 1, "Alchitry Cu"),
            usb("/dev/b", 0x6010, 1, "iCEBreaker V1.0e"),
        ];
        let message = choose(ports).unwrap_err().to_string();
        assert!(
            message.ends_with("--port:\n  /dev/a \"Alchitry Cu\"\n  /dev/b \"iCEBreaker V1.0e\""),
            "{message}"
        );
    }

    #[test]
    fn a_bridge_under_its_own_name_is_offered_and_never_chosen() {
        let ports = vec![usb("/dev/a", 0x6010, 1, "Dual RS232-HS")];
        assert!(matches!(choose(ports), Err(Error::WhichBoard(choices)) if choices.len() == 1));
        assert!(matches!(choose(vec![usb("/dev/a", 0x6001, 0, "FT232R")]), Err(Error::NoBoard)));
    }
}
