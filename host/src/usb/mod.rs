//! Finding the board among the serial ports. This has been tested only on lists of ports.

use std::path::Path;
use std::{cmp, fs};

use serialport::{SerialPortInfo, SerialPortType};

use crate::Error;

/// The FT2232H's USB identity. Its interface 0 is the flash, and 1 the UART.
const FT2232H: (u16, u16) = (0x0403, 0x6010);
/// The start of each board's USB product name, and the board's name. The first match counts.
const PRODUCTS: [(&str, &str); 4] = [
    ("Alchitry Cu V2", "cu-v2"),
    ("Alchitry Cu", "cu"),
    ("iCEBreaker", "icebreaker"),
    (LATTICE_NAME, "icestick"),
];
/// The iCEstick shares this name with the iCE40-HX8K breakout board.
const LATTICE_NAME: &str = "Lattice FTUSB Interface Cable";

/// The second serial port of an FT2232H on USB. It is either a board's link, or part of another
/// device such as a JTAG probe.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UsbPort {
    path: String,
    product: String,
    serial: Option<String>,
    /// The port is from FTDI's Windows driver, which hides the product name.
    nameless: bool,
}

impl UsbPort {
    /// Lists every such port. Nothing is opened.
    pub fn all() -> Vec<Self> {
        serialport::available_ports()
            .unwrap_or_default()
            .into_iter()
            .filter_map(Self::new)
            .collect()
    }

    fn new(port: SerialPortInfo) -> Option<Self> {
        let SerialPortType::UsbPort(usb) = port.port_type else { return None };
        // macOS lists each port twice.
        if (usb.vid, usb.pid) != FT2232H || port.port_name.starts_with("/dev/tty.") {
            return None;
        }
        let listed = usb.serial_number.as_deref().unwrap_or_default();
        // FTDI's Windows driver gives no interface, and adds A or B to the serial number. With no
        // serial number, both ports have a piece of their instance ID in its place.
        let (serial, nameless) = match (usb.interface, listed.strip_suffix('B')) {
            (Some(1), _) => (listed, false),
            (None, Some(serial)) => (serial, true),
            (None, None) if !listed.ends_with('A') => ("", true),
            _ => return None,
        };
        let serial = (!serial.is_empty()).then(|| serial.into());
        Some(Self {
            path: port.port_name,
            product: usb.product.unwrap_or_default(),
            serial,
            nameless,
        })
    }

    /// How many FT2232Hs are plugged in, including those that no serial driver has claimed. Only
    /// Linux says; on other systems this is 0.
    pub fn count_bridges() -> usize {
        count_bridges_in(Path::new("/sys/bus/usb/devices"))
    }

    /// Chooses the board among `ports`: the only port with a board's USB name.
    ///
    /// A name that other devices share counts only if there is no other FT2232H. So does a port on
    /// Windows, which has no name. A bridge under FTDI's own name is never chosen, because many JTAG
    /// probes have that name too.
    ///
    /// # Errors
    ///
    /// If there is no port, or no port is clearly the board's. The error then lists the choices.
    pub fn choose(ports: &[Self]) -> Result<&Self, Error> {
        // With no serial number, Windows lists both ports of a bridge alike, numbered in order.
        if let [first, second] = ports
            && ports.iter().all(|port| port.nameless && port.serial.is_none())
        {
            return Ok(cmp::max_by_key(first, second, |port| (port.path.len(), &port.path)));
        }
        let is_likely = |port: &&Self| port.board().is_some() || port.nameless && ports.len() == 1;
        let (boards, others): (Vec<&Self>, Vec<&Self>) = ports.iter().partition(is_likely);
        match (&boards[..], &others[..]) {
            ([port], _) if others.is_empty() || !port.has_shared_name() => Ok(port),
            ([], []) => Err(Error::NoBoard),
            _ => {
                let line = |port: &&Self| format!("{} {:?}", port.path, port.product);
                Err(Error::WhichBoard(boards.iter().chain(&others).map(line).collect()))
            }
        }
    }

    /// Finds the port that `path` leads to, following links and other names for it.
    pub fn at<'a>(ports: &'a [Self], path: &str) -> Option<&'a Self> {
        let plain = |path: &str| {
            let real =
                fs::canonicalize(path).map_or(path.into(), |real| real.display().to_string());
            real.replace("/dev/tty.", "/dev/cu.").replace(r"\\.\", "").to_lowercase()
        };
        ports.iter().find(|port| plain(&port.path) == plain(path))
    }

    /// The path to give [`Serial::open`](crate::Serial::open).
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The name of the board that the USB product name stands for, such as `cu`.
    pub fn board(&self) -> Option<&'static str> {
        PRODUCTS.iter().find(|(start, _)| self.product.starts_with(start)).map(|known| known.1)
    }

    /// Whether a board that is not supported has the same USB name as [`board`](Self::board). That
    /// is so for the iCEstick, whose name is also the iCE40-HX8K breakout board's.
    pub fn has_shared_name(&self) -> bool {
        self.product.starts_with(LATTICE_NAME)
    }

    /// The USB serial number by which a flashing tool can tell this device from the rest of
    /// `ports`. None if it has no serial number and is the only device.
    ///
    /// # Errors
    ///
    /// If there are several devices, and no serial number tells this one from the others.
    pub fn serial_among(&self, ports: &[Self]) -> Result<Option<&str>, Error> {
        let is_alike = |other: &Self| self.serial.is_none() || other.serial == self.serial;
        match ports.iter().find(|other| other.path != self.path && is_alike(other)) {
            Some(other) => Err(Error::Alike([self.path.clone(), other.path.clone()])),
            None => Ok(self.serial.as_deref()),
        }
    }

    /// Checks that the device is the board that its design was built for.
    ///
    /// A Cu V2 runs a Cu's bitstream and answers on the link, with the panel's nets on other pins.
    ///
    /// # Errors
    ///
    /// If the USB product name is another board's.
    pub fn require(&self, built_for: &'static str) -> Result<(), Error> {
        let other = self.board().filter(|board| *board != built_for);
        other.map_or(Ok(()), |board| Err(Error::WrongDesign { board, built_for }))
    }
}

/// Counts the FT2232Hs in a folder that is laid out like Linux's list of USB devices.
fn count_bridges_in(devices: &Path) -> usize {
    let id = |device: &Path, name: &str| {
        u16::from_str_radix(fs::read_to_string(device.join(name)).ok()?.trim(), 16).ok()
    };
    let devices = fs::read_dir(devices).into_iter().flatten().flatten().map(|entry| entry.path());
    devices.filter(|it| id(it, "idVendor").zip(id(it, "idProduct")) == Some(FT2232H)).count()
}

#[cfg(test)]
mod tests;
