//! A pseudo-terminal, as two channels of bytes.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;

use rustix::fs::{Mode, OFlags};
use rustix::{pty, termios};

/// A pseudo-terminal that other programs open as if it were a board's serial port.
pub struct PseudoTerminal {
    /// The path that other programs open.
    pub path: String,
    /// The bytes that those programs write.
    pub written: Receiver<Vec<u8>>,
    /// Takes the bytes that those programs are to read.
    pub to_read: SyncSender<Vec<u8>>,
    /// The programs' side of the terminal. It is kept open, because reading our side fails whenever
    /// nobody has this side open.
    port: OwnedFd,
}

impl PseudoTerminal {
    pub fn open() -> io::Result<Self> {
        let ours = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY)?;
        pty::grantpt(&ours)?;
        pty::unlockpt(&ours)?;
        let path = pty::ptsname(&ours, Vec::new())?;
        let port = rustix::fs::open(&path, OFlags::RDWR | OFlags::NOCTTY, Mode::empty())?;
        let mut modes = termios::tcgetattr(&port)?;
        modes.make_raw();
        termios::tcsetattr(&port, termios::OptionalActions::Now, &modes)?;

        let mut reader = File::from(ours.try_clone()?);
        let mut writer = File::from(ours);
        let (arrived, written) = sync_channel(4);
        let (to_read, leaving) = sync_channel::<Vec<u8>>(1024);
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut buffer)
                && arrived.send(buffer[..count].to_vec()).is_ok()
            {}
        });
        thread::spawn(move || leaving.iter().try_for_each(|bytes| writer.write_all(&bytes)));
        Ok(Self { path: path.to_string_lossy().into(), written, to_read, port })
    }

    /// Clears the exclusive mode that a killed program leaves behind, which would lock all others
    /// out. A running program is still protected by its `flock`.
    pub fn release(&self) {
        _ = termios::ioctl_tiocnxcl(&self.port);
    }
}
