//! Keeps the start of a text report, which may be far too long for a page.

use std::{fmt, io};

const MOST_BYTES: usize = 300_000;

#[derive(Default)]
pub struct FirstLines {
    bytes: Vec<u8>,
    is_cut: bool,
}

impl io::Write for FirstLines {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.is_cut |= self.bytes.len() > MOST_BYTES && self.bytes.ends_with(b"\n");
        if !self.is_cut {
            self.bytes.extend(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl fmt::Display for FirstLines {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&String::from_utf8_lossy(&self.bytes))?;
        if self.is_cut {
            f.write_str("The rest is left out here. `ht162x check FILE --all` lists it.")?;
        }
        Ok(())
    }
}
