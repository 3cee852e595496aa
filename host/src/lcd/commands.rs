//! Sends commands to the chips: singly, and in the sequences that the datasheets require.

use std::time::Duration;

use ht162x_spec::link::{Features, Request};
use ht162x_spec::{Command, Family, Pitch, Rate};

use crate::{Error, Lcd, Transport};

/// The most commands in one packet, and so in one transaction. This many finish before the host's
/// reply timeout.
const CHAIN: usize = 256;

/// The lanes that a command goes to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum To {
    /// Every lane.
    #[default]
    All,
    /// One lane, counting from 0.
    Lane(usize),
}

impl<T: Transport> Lcd<T> {
    /// Sends these commands in one transaction, and returns when the chips have them. No start-up
    /// commands are added.
    ///
    /// # Errors
    ///
    /// If the part lacks one of the commands or the lane does not exist; nothing is sent then. Also
    /// if the board drives no chips, or the link fails.
    pub fn send(&mut self, to: To, commands: &[Command]) -> Result<(), Error> {
        self.push_commands(to, commands)?;
        self.flush()
    }

    /// Like [`send`](Self::send), but takes 8-bit codes, and sends their don't-care bits as given.
    ///
    /// # Errors
    ///
    /// As for [`send`](Self::send), and if a code is no command of the part.
    pub fn send_codes(&mut self, to: To, codes: &[u8]) -> Result<(), Error> {
        self.push_codes(to, codes)?;
        self.flush()
    }

    pub(crate) fn push_commands(&mut self, to: To, commands: &[Command]) -> Result<(), Error> {
        let codes = commands
            .iter()
            .map(|command| command.require(self.settings.chip.part).map(Command::code));
        self.push_codes(to, &codes.collect::<Result<Vec<u8>, _>>()?)
    }

    fn push_codes(&mut self, to: To, codes: &[u8]) -> Result<(), Error> {
        self.link.require(Features::DRIVE)?;
        let lanes = self.mask(to)?;
        for &code in codes {
            Command::from_code(code, self.settings.chip.part)?;
        }
        for chain in codes.chunks(CHAIN) {
            self.link.push(Request::Commands { lanes, codes: chain.into() });
        }
        Ok(())
    }

    pub(super) fn mask(&self, to: To) -> Result<u16, Error> {
        match to {
            To::All => Ok(u16::MAX >> (16 - self.lanes())),
            To::Lane(lane) => self.require_lanes(lane.saturating_add(1)).map(|()| 1 << lane),
        }
    }

    /// Starts the oscillator and sounds the buzzer, until `ToneOff` is sent. It returns as soon as
    /// the tone is on its way.
    ///
    /// # Errors
    ///
    /// As for [`send`](Self::send).
    pub fn start_tone(&mut self, to: To, pitch: Pitch) -> Result<(), Error> {
        use Command::{SysEn, Tone, ToneOn};
        // The tone starts with a single command and ends with a single command, so both take
        // equally long to arrive.
        let (before, start): (&[Command], Command) = match self.settings.chip.family() {
            Family::Ht1621 => (&[SysEn, Tone(pitch)], ToneOn),
            Family::Ht1622 => (&[SysEn], Tone(pitch)),
        };
        self.send(to, before)?;
        self.push_commands(to, &[start])?;
        self.link.send()
    }

    /// Sounds the buzzer for `length`, and returns when it is silent again.
    ///
    /// # Errors
    ///
    /// As for [`send`](Self::send).
    pub fn beep(&mut self, to: To, pitch: Pitch, length: Duration) -> Result<(), Error> {
        self.start_tone(to, pitch)?;
        self.wait(length)?;
        self.send(to, &[Command::ToneOff])
    }

    /// Switches the glass and the oscillator off. The chips keep their RAM.
    ///
    /// # Errors
    ///
    /// As for [`send`](Self::send).
    pub fn sleep(&mut self, to: To) -> Result<(), Error> {
        self.send(to, &[Command::LcdOff, Command::SysDis])
    }

    /// Ends a [`sleep`](Self::sleep).
    ///
    /// # Errors
    ///
    /// As for [`send`](Self::send).
    pub fn wake(&mut self, to: To) -> Result<(), Error> {
        self.send(to, &[Command::SysEn, Command::LcdOn])
    }

    /// Puts the time base on IRQ, so that [`irqs`](Self::irqs) rises at this rate.
    ///
    /// # Errors
    ///
    /// As for [`send`](Self::send).
    pub fn start_timer(&mut self, to: To, rate: Rate) -> Result<(), Error> {
        use Command::*;
        self.send(to, &[SysEn, IrqDis, WdtDis, Rate(rate), ClrTimer, TimerEn, IrqEn])
    }

    /// Puts the watchdog on IRQ. It runs out four periods of this rate after it was last fed.
    ///
    /// # Errors
    ///
    /// As for [`send`](Self::send).
    pub fn start_watchdog(&mut self, to: To, rate: Rate) -> Result<(), Error> {
        use Command::*;
        self.send(to, &[SysEn, IrqDis, TimerDis, Rate(rate), ClrTimer, ClrWdt, WdtEn, IrqEn])
    }

    /// Feeds the watchdog, and releases IRQ if it had run out.
    ///
    /// # Errors
    ///
    /// As for [`send`](Self::send).
    pub fn feed_watchdog(&mut self, to: To) -> Result<(), Error> {
        self.send(to, &[Command::ClrWdt])
    }

    /// Takes the time base and the watchdog off IRQ.
    ///
    /// # Errors
    ///
    /// As for [`send`](Self::send).
    pub fn stop_irq(&mut self, to: To) -> Result<(), Error> {
        self.send(to, &[Command::IrqDis, Command::TimerDis, Command::WdtDis])
    }
}
