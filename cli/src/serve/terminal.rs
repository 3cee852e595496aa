//! A pseudo-terminal, as two channels of bytes.

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;

use rustix::fs::{Mode, OFlags};
use rustix::{pty, termios};

pub struct Terminal {
    /// What programs open.
    pub path: String,
    pub written: Receiver<Vec<u8>>,
    pub to_read: SyncSender<Vec<u8>>,
    /// Kept open, because our side fails whenever no program has this one.
    port: OwnedFd,
}

impl Terminal {
    pub fn open() -> io::Result<Self> {
        let ours = pty::openpt(pty::OpenptFlags::RDWR | pty::OpenptFlags::NOCTTY)?;
        pty::grantpt(&ours)?;
        pty::unlockpt(&ours)?;
        let path = pty::ptsname(&ours, Vec::new())?;
        let port = rustix::fs::open(&path, OFlags::RDWR | OFlags::NOCTTY, Mode::empty())?;
        let mut modes = termios::tcgetattr(&port)?;
        modes.make_raw();
        termios::tcsetattr(&port, termios::OptionalActions::Now, &modes)?;

        let (mut reader, mut writer) = (File::from(ours.try_clone()?), File::from(ours));
        let ((arrived, written), (to_read, leaving)) =
            (sync_channel(4), sync_channel::<Vec<u8>>(1024));
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut buffer)
                && arrived.send(buffer[..count].to_vec()).is_ok()
            {}
        });
        thread::spawn(move || leaving.iter().try_for_each(|bytes| writer.write_all(&bytes)));
        Ok(Self { path: path.to_string_lossy().into(), written, to_read, port })
    }

    /// Undoes the claim of a program that was killed, which would otherwise lock all others out.
    /// One that is alive keeps its `flock`.
    pub fn release(&self) {
        _ = termios::ioctl_tiocnxcl(&self.port);
    }
}
