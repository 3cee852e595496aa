//! Verifies a stream's frames by reading them back, with several reads in flight at once.

use std::collections::VecDeque;

use ht162x_spec::Ram;

use crate::link::ReplySlot;
use crate::{Error, Lcd, Mismatch, Transport};

/// A frame whose read-back has been requested.
struct PendingReadBack {
    /// The frame's place in the stream, from 1.
    number: u64,
    sent: Vec<Ram>,
    answer: ReplySlot,
}

/// The read-backs that have been requested and not yet compared, oldest first.
#[derive(Default)]
pub struct ReadBacks {
    waiting: VecDeque<PendingReadBack>,
    begun: u64,
    /// Frames whose read-back was lost when the next had already taken their place.
    pub missed: u64,
}

impl ReadBacks {
    /// Requests a read-back of the latest frame. It runs before anything that is queued later.
    pub fn begin<T: Transport>(&mut self, lcd: &mut Lcd<T>) -> Result<(), Error> {
        let request = lcd.read_request()?;
        self.begun += 1;
        let sent = lcd.frame.clone();
        let answer = lcd.link.push_question(request);
        self.waiting.push_back(PendingReadBack { number: self.begun, sent, answer });
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.waiting.is_empty()
    }

    /// Whether enough reads are in flight to keep the bus busy until the next reply. More would
    /// only mean that more frames are shown after a bad one.
    pub fn are_enough<T: Transport>(&self, lcd: &Lcd<T>) -> bool {
        let chip = lcd.settings().chip;
        let read = chip.rd_period() * 4 * chip.family().nibbles().into();
        read * self.waiting.len().saturating_sub(2) as u32 > lcd.link.port.lag()
    }

    pub fn await_oldest<T: Transport>(&self, lcd: &mut Lcd<T>) -> Result<(), Error> {
        self.waiting.front().map_or(Ok(()), |check| lcd.link.await_answer(&check.answer))
    }

    /// Compares the read-backs that have arrived. Returns the number and the mismatches of the
    /// first frame that differs.
    pub fn compare<T: Transport>(
        &mut self,
        lcd: &mut Lcd<T>,
    ) -> Result<Option<(u64, Vec<Mismatch>)>, Error> {
        while let Some(PendingReadBack { number, sent, answer }) = self.waiting.front()
            && let Some(reply) = answer.get()
        {
            let mismatches = match reply {
                Some(reply) => lcd.mismatches(sent, lcd.rams_in(reply)),
                None if *sent == lcd.frame => lcd.verify()?,
                None => {
                    self.missed += 1;
                    Vec::new()
                }
            };
            let number = *number;
            self.waiting.pop_front();
            if !mismatches.is_empty() {
                return Ok(Some((number, mismatches)));
            }
        }
        Ok(None)
    }
}
