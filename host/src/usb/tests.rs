use serialport::UsbPortInfo;

use super::*;

/// Each is a path, a product ID, an interface, a product name and a serial number.
fn ports(listed: &[(&str, u16, Option<u8>, &str, &str)]) -> Vec<UsbPort> {
    let port = |&(path, pid, interface, product, serial): &(&str, u16, _, &str, &str)| {
        let serial_number = (!serial.is_empty()).then(|| serial.into());
        let product = Some(product.into());
        let manufacturer = None;
        let usb = UsbPortInfo { vid: 0x0403, pid, serial_number, manufacturer, product, interface };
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
    let names =
        [("Alchitry Cu", "cu"), ("Alchitry Cu V2", "cu-v2"), ("iCEBreaker V1.0e", "icebreaker")];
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
fn on_windows_a_bridge_with_no_serial_number_is_chosen_and_flashed_only_when_alone() {
    let listed = [
        ("COM10", 0x6010, None, "USB Serial Port (COM10)", "5"),
        ("COM9", 0x6010, None, "USB Serial Port (COM9)", "5"),
        ("COM12", 0x6010, None, "USB Serial Port (COM12)", "2103B"),
    ];
    // Once Zadig has taken the first interface, only the link's port is left.
    assert_eq!(chosen(&ports(&listed[..1])), ("COM10", None, None));
    let both = ports(&listed[..2]);
    let link = UsbPort::choose(&both).unwrap();
    assert_eq!(link.path(), "COM10");
    assert!(link.serial_among(&both).is_err(), "they could be two boards");
    assert!(matches!(UsbPort::choose(&ports(&listed)), Err(Error::WhichBoard(_))));
}

#[test]
fn the_name_that_an_icestick_shares_is_chosen_only_when_alone() {
    let ports = ports(&[
        ("/dev/a", 0x6010, Some(1), "Lattice FTUSB Interface Cable", "1"),
        ("/dev/b", 0x6010, Some(1), "Dual RS232-HS", "2"),
    ]);
    assert_eq!(chosen(&ports[..1]), ("/dev/a", Some("icestick"), Some("1")));
    assert!(matches!(UsbPort::choose(&ports), Err(Error::WhichBoard(lines)) if lines.len() == 2));
}

#[test]
fn bridges_are_counted_whether_or_not_they_have_ports() {
    let devices = tempfile::tempdir().unwrap();
    for (name, product) in [("1-1", "6010\n"), ("1-2", "6001\n"), ("2-1", "6010\n")] {
        let device = devices.path().join(name);
        fs::create_dir(&device).unwrap();
        fs::write(device.join("idVendor"), "0403\n").unwrap();
        fs::write(device.join("idProduct"), product).unwrap();
    }
    fs::create_dir(devices.path().join("1-1-interface")).unwrap();
    assert_eq!(count_bridges_in(devices.path()), 2);
    assert_eq!(count_bridges_in(&devices.path().join("missing")), 0);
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
    assert!(matches!(UsbPort::choose(&bridge), Err(Error::WhichBoard(lines)) if lines.len() == 1));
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
    let passes = |built_for| Vec::from_iter(ports.iter().map(|it| it.require(built_for).is_ok()));
    assert_eq!([passes("cu"), passes("cu-v2")], [[true, false, true], [false, true, true]]);
}
