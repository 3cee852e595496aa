//! The steps of a self-test that follow the link test. Each relies on one more wire or part than
//! the step before.

use ht162x_spec::{Family, Ram};

use crate::{Error, Lcd, Mismatch, Transport};

impl Mismatch {
    /// Whether this mismatch looks like a 1621 that was sent a 1622's frame. Only one half of the
    /// RAM is right then: the lower half if the chip drops writes past its end, or the upper half
    /// if they wrap.
    pub fn suggests_a_1621(&self) -> bool {
        let half = Family::Ht1621.nibbles();
        let wrong = |upper: bool| self.cells().any(|cell| (cell.address >= half) == upper);
        let wraps = (0..half).all(|at| self.read.get(at) == self.read.get(at + half));
        self.sent.family() == Family::Ht1622 && (!wrong(false) || wraps && !wrong(true))
    }
}

impl<T: Transport> Lcd<T> {
    /// Lights every segment of every lane. This needs no RD pin, so someone must look at the glass
    /// to judge it.
    ///
    /// # Errors
    ///
    /// As for [`show`](Self::show).
    pub fn light_all(&mut self) -> Result<(), Error> {
        self.show(&vec![Ram::filled(self.settings.chip.family(), 0xf); self.lanes_shown()])
    }

    fn lanes_shown(&self) -> usize {
        self.settings.lane.map_or(self.lanes(), |_| 1)
    }

    /// Writes two test patterns and reads them back, so that every bit is checked as 0 and as 1.
    /// Each lane gets a different pattern. Returns the mismatches of the first pattern that fails,
    /// and leaves every segment lit.
    ///
    /// # Errors
    ///
    /// As for [`show`](Self::show).
    pub fn test_read_back(&mut self) -> Result<Vec<Mismatch>, Error> {
        let family = self.settings.chip.family();
        let mut mismatches = Vec::new();
        for flip in [0, 0xf] {
            let pattern = |lane: usize| {
                Ram::from_fn(family, |address| (address + address / 16 + lane as u8) ^ flip)
            };
            self.show(&(0..self.lanes_shown()).map(pattern).collect::<Vec<_>>())?;
            mismatches = self.verify()?;
            if !mismatches.is_empty() {
                break;
            }
        }
        self.light_all().map(|()| mismatches)
    }
}
