//! Finding the board among the serial ports. This has been tested only on lists of ports.

use std::fs;

use serialport::{SerialPortInfo, SerialPortType};

use crate::Error;

/// The FT2232H's USB identity. Its interface 0 is the flash, and 1 the UART.
const FT2232H: (u16, u16) = (0x0403, 0x6010);
/// The start of each board's USB product name, and the board's name. The first match counts.
const PRODUCTS: [(&str, &str); 4] = [
    ("Alchitry Cu V2", "cu-v2"),
    ("Alchitry Cu", "cu"),
    ("iCEBreaker", "icebreaker"),
    ("Lattice FTUSB Interface Cable", "icestick"),
];

/// The second serial port of an FT2232H on USB. It is either a board's link, or part of another
/// device such as a JTAG probe.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UsbPort {
    path: String,
    product: String,
    serial: Option<String>,
    /// FTDI's Windows driver has it as a second port, and hides the product name.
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
        // FTDI's Windows driver gives no interface, and adds A or B to the serial number.
        let (serial, nameless) = match (usb.interface, listed.strip_suffix('B')) {
            (Some(1), _) => (listed, false),
            (None, Some(serial)) => (serial, true),
            (None, None) if !listed.ends_with('A') => ("", false),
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

    /// The one that has a board's name, or on Windows the only one.
    ///
    /// Some boards keep the bridge's own name, but so do many JTAG probes: the error offers those.
    pub fn choose(ports: &[Self]) -> Result<&Self, Error> {
        let is_likely = |port: &&Self| port.board().is_some() || port.nameless && ports.len() == 1;
        let (boards, others): (Vec<&Self>, Vec<&Self>) = ports.iter().partition(is_likely);
        match (&boards[..], &others[..]) {
            ([port], _) => Ok(port),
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

#[cfg(test)]
mod tests {
    use serialport::UsbPortInfo;

    use super::*;

    /// Each is a path, a product ID, an interface, a product name and a serial number.
    fn ports(listed: &[(&str, u16, Option<u8>, &str, &str)]) -> Vec<UsbPort> {
        let port = |&(path, pid, interface, product, serial): &(&str, u16, _, &str, &str)| {
            let serial_number = (!serial.is_empty()).then(|| serial.into());
            let product = Some(product.into());
            let manufacturer = None;
            let usb =
                UsbPortInfo { vid: 0x0403, pid, serial_number, manufacturer, product, interface };
            UsbPort::new(SerialPortInfo {
                port_name: path.into(),
                port_type: SerialPortType::UsbPort(usb),
            })
        };
        listed.iter().filter_map(port).collect()
    }

    fn chosen(ports: &[UsbPort]) -> (&str, Option<&str>, Option<&str>) {
        let port = UsbPort::choose(ports).unwrap();
        (port.path(), port.board(), port.serial_among(ports).unwrap())
    }

    #[test]
    fn on_linux_each_board_is_chosen_beside_a_probe_and_an_adapter() {
        let names = [
            ("Alchitry Cu", "cu"),
            ("Alchitry Cu V2", "cu-v2"),
            ("iCEBreaker V1.0e", "icebreaker"),
            ("Lattice FTUSB Interface Cable", "icestick"),
        ];
        for (product, board) in names {
            let ports = ports(&[
                ("/dev/ttyUSB0", 0x6001, Some(1), product, "A5"),
                ("/dev/ttyUSB1", 0x6010, Some(1), "Digilent USB Device", "2103"),
                ("/dev/ttyUSB2", 0x6010, Some(0), product, "FT4ZS6IB"),
                ("/dev/ttyUSB3", 0x6010, Some(1), product, "FT4ZS6IB"),
            ]);
            assert_eq!(chosen(&ports), ("/dev/ttyUSB3", Some(board), Some("FT4ZS6IB")));
        }
    }

    #[test]
    fn on_macos_a_port_counts_once_and_has_two_names() {
        let ports = ports(&[
            ("/dev/cu.usbserial-FT41", 0x6010, Some(1), "Alchitry Cu", "FT4"),
            ("/dev/tty.usbserial-FT41", 0x6010, Some(1), "Alchitry Cu", "FT4"),
        ]);
        assert_eq!(chosen(&ports).0, "/dev/cu.usbserial-FT41");
        assert_eq!(UsbPort::at(&ports, "/dev/tty.usbserial-FT41"), ports.first());
        assert_eq!(UsbPort::at(&ports, "/dev/tty.usbserial-FT40"), None);
    }

    #[test]
    fn on_windows_the_second_port_of_the_only_bridge_is_chosen() {
        let listed = [
            ("COM3", 0x6001, None, "USB Serial Port (COM3)", "A702TB52B"),
            ("COM9", 0x6010, None, "USB Serial Port (COM9)", "FT4ZS6I3A"),
            ("COM10", 0x6010, None, "USB Serial Port (COM10)", "FT4ZS6I3B"),
            ("COM12", 0x6010, None, "USB Serial Port (COM12)", "2103B"),
        ];
        assert_eq!(chosen(&ports(&listed[..3])), ("COM10", None, Some("FT4ZS6I3")));
        let two = ports(&listed);
        assert!(matches!(UsbPort::choose(&two), Err(Error::WhichBoard(lines)) if lines.len() == 2));
        assert_eq!(UsbPort::at(&two, r"\\.\com12"), two.last());
    }

    #[test]
    fn several_boards_are_listed() {
        let ports = ports(&[
            ("/dev/a", 0x6010, Some(1), "Alchitry Cu", "1"),
            ("/dev/b", 0x6010, Some(1), "iCEBreaker V1.0e", "2"),
        ]);
        let message = UsbPort::choose(&ports).unwrap_err().to_string();
        let choices = "these:\n  /dev/a \"Alchitry Cu\"\n  /dev/b \"iCEBreaker V1.0e\"";
        assert!(message.ends_with(choices), "{message}");
    }

    #[test]
    fn a_bridge_under_its_own_name_is_offered_and_never_chosen() {
        let bridge = ports(&[("/dev/a", 0x6010, Some(1), "Dual RS232-HS", "")]);
        assert!(
            matches!(UsbPort::choose(&bridge), Err(Error::WhichBoard(lines)) if lines.len() == 1)
        );
        let adapter = ports(&[("/dev/a", 0x6001, Some(0), "FT232R", "")]);
        assert!(matches!(UsbPort::choose(&adapter), Err(Error::NoBoard)));
    }

    #[test]
    fn a_board_with_no_serial_number_of_its_own_is_flashed_only_when_alone() {
        for serials in [["", "2103"], ["", ""], ["7", "7"]] {
            let ports = ports(&[
                ("/dev/a", 0x6010, Some(1), "Lattice FTUSB Interface Cable", serials[0]),
                ("/dev/b", 0x6010, Some(1), "Dual RS232-HS", serials[1]),
            ]);
            assert!(matches!(ports[0].serial_among(&ports), Err(Error::Alike(_))));
            assert_eq!(ports[0].serial_among(&ports[..1]).unwrap().unwrap_or(""), serials[0]);
        }
    }

    #[test]
    fn a_cu_v2_that_runs_a_cus_design_is_caught_and_the_reverse() {
        let ports = ports(
            &["Alchitry Cu", "Alchitry Cu V2", "Dual RS232-HS"]
                .map(|product| ("/dev/a", 0x6010, Some(1), product, "")),
        );
        let passes =
            |built_for| Vec::from_iter(ports.iter().map(|it| it.require(built_for).is_ok()));
        assert_eq!([passes("cu"), passes("cu-v2")], [[true, false, true], [false, true, true]]);
    }
}
