//! Reads the chips' RAM back. Everything here needs the RD pin.

use std::fmt;
use std::time::Duration;

use ht162x_spec::link::{Features, Reply, Request};
use ht162x_spec::{Cell, Ram};

use crate::{Error, Lcd, To, Transport};

/// The longest wait for the board's next refresh to begin.
const REFRESHED: Duration = Duration::from_millis(550);

/// A lane whose RAM is not what was sent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mismatch {
    /// The lane.
    pub lane: usize,
    /// What was sent.
    pub sent: Ram,
    /// What was read.
    pub read: Ram,
}

impl Mismatch {
    /// The cells that differ.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        Cell::all(self.sent.family())
            .filter(|&cell| self.sent.is_lit(cell) != self.read.is_lit(cell))
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 4;
        let family = self.sent.family();
        let count = self.cells().count();
        write!(f, "lane {} differs from what was sent, in {count} of its bits:", self.lane)?;
        for cell in self.cells().take(SHOWN) {
            let seg = cell.seg(family);
            let com = cell.com(family);
            let read = u8::from(self.read.is_lit(cell));
            write!(f, "\n  address {}, SEG{seg} COM{com}, reads {read}", cell.address)?;
        }
        if count > SHOWN {
            write!(f, "\n  and {} more", count - SHOWN)?;
        }
        if self.read.is_all_ones() {
            write!(f, "\nit reads as all ones: RD or the chip may not be connected")?;
        }
        Ok(())
    }
}

impl<T: Transport> Lcd<T> {
    /// Reads the RAM of every lane. A lane with no RD pin or no chip reads as all ones.
    ///
    /// # Errors
    ///
    /// If the board drives no chips, or the link fails.
    pub fn read(&mut self) -> Result<Vec<Ram>, Error> {
        let request = self.read_request()?;
        self.link.ask(request).map(|reply| self.rams_in(&reply))
    }

    pub(crate) fn read_request(&mut self) -> Result<Request, Error> {
        self.link.require(Features::DRIVE)?;
        let last = self.settings.chip.family().nibbles() - 1;
        Ok(Request::Read { lanes: self.mask(To::All)?, first: 0, last })
    }

    pub(crate) fn rams_in(&self, reply: &Reply) -> Vec<Ram> {
        let family = self.settings.chip.family();
        let lanes = self.lanes();
        let read = |lane: usize| {
            let mut ram = Ram::unknown(family);
            let nibbles = (0..family.nibbles())
                .filter_map(|at| Some((at, reply.nibble(at.into(), lane, lanes)?)));
            nibbles.for_each(|(address, nibble)| ram.set(address, nibble));
            ram
        };
        (0..lanes).map(read).collect()
    }

    /// Compares what was sent with what was read, on the lanes that this connection shows frames
    /// on.
    pub(crate) fn mismatches(&self, sent: &[Ram], read: Vec<Ram>) -> Vec<Mismatch> {
        let lanes = sent.iter().zip(read).enumerate();
        let pairs = lanes.map(|(lane, (&sent, read))| Mismatch { lane, sent, read });
        pairs.filter(|pair| self.is_shown(pair.lane) && pair.sent != pair.read).collect()
    }

    fn is_shown(&self, lane: usize) -> bool {
        self.settings.lane.is_none_or(|only| only == lane)
    }

    /// Reads the RAM back, and returns the lanes that differ from the latest frame. With
    /// [`Settings::lane`](crate::Settings::lane), only that lane is compared.
    ///
    /// # Errors
    ///
    /// If no frame has been shown yet, and as for [`read`](Self::read).
    pub fn verify(&mut self) -> Result<Vec<Mismatch>, Error> {
        if self.frame.is_empty() {
            return Err(Error::NoFrame);
        }
        self.read().map(|read| self.mismatches(&self.frame, read))
    }

    /// Sets or clears one bit of a lane's RAM, by read-modify-write on the wire.
    ///
    /// A fully lit glass reads like a lane with no RD. To tell them apart, the bit is cleared and
    /// read again. With no RD, up to four segments are then wrong for half a second.
    ///
    /// # Errors
    ///
    /// If the lane or the cell does not exist, if the lane cannot be read, or if the link fails.
    pub fn light(&mut self, lane: usize, cell: Cell, lit: bool) -> Result<(), Error> {
        let family = self.settings.chip.family();
        let lanes = self.mask(To::Lane(lane))?;
        let Cell { address, bit } = cell;
        if address >= family.nibbles() || bit >= 4 {
            return Err(Error::NoCell { cell, family });
        }
        let mut ram = self.read()?[lane];
        if ram.is_all_ones() {
            let shown = self.frame.get(lane).filter(|_| self.is_shown(lane)).copied();
            if !shown.map_or_else(|| self.answers(lane, cell), |shown| Ok(shown == ram))? {
                return Err(Error::Unreadable(lane));
            }
        }
        ram.light(cell, lit);
        let nibble = ram.get(address).unwrap_or(0);
        self.link.push(Request::Modify { lanes, address, mask: 1 << bit, lit });
        self.link.push(Request::Note { lane: lane as u8, address, nibble });
        if let Some(shown) = self.frame.get_mut(lane) {
            shown.set(address, nibble);
        }
        self.flush()
    }

    /// Tells a fully lit glass from a lane with no RD, by clearing one bit and reading again.
    /// Returns true if the chip answers. If it does not, the board's refresh repairs the RAM. On a
    /// board with no refresh nothing is tried, and the result is false.
    fn answers(&mut self, lane: usize, Cell { address, bit }: Cell) -> Result<bool, Error> {
        let report = &self.link.report;
        let Some(refresh) = report.refreshing.filter(|_| report.features.has(Features::REFRESH))
        else {
            return Ok(false);
        };
        // A refresh before the read would hide the change.
        self.push_refresh(false);
        self.link.push(Request::Modify { lanes: 1 << lane, address, mask: 1 << bit, lit: false });
        let answers = !self.read()?[lane].is_all_ones();
        if !answers {
            self.push_refresh(true);
            self.flush()?;
            self.wait(REFRESHED)?;
        }
        self.push_refresh(refresh);
        self.flush().map(|()| answers)
    }
}
