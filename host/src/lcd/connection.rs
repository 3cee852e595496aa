//! Connects to a board, and reconnects after it was lost.

use std::thread;
use std::time::Duration;

use ht162x_spec::link::Features;

use crate::link::{LINK_TIMEOUT, Link, PacketPort};
use crate::{Error, Lcd, Serial, Settings, Transport};

/// The time between tries to reach a board that was lost.
const RETRY: Duration = Duration::from_millis(250);

impl Lcd {
    /// Connects to the one board on USB.
    ///
    /// # Errors
    ///
    /// If there is no board on USB or there are several, and as for [`open`](Self::open).
    pub fn find(settings: impl Into<Settings>) -> Result<Self, Error> {
        Self::open(&Serial::find()?, settings)
    }

    /// Connects to the board on a serial port. See [`negotiate`](Self::negotiate).
    ///
    /// # Errors
    ///
    /// If the port cannot be opened, and as for [`connect`](Self::connect).
    pub fn open(port: &str, settings: impl Into<Settings>) -> Result<Self, Error> {
        Self::negotiate(Serial::open(port, Serial::FIRST_BAUD)?, settings)
    }
}

impl<T: Transport> Lcd<T> {
    /// Connects to the board at the far end of a transport, at the transport's rate. The chips are
    /// sent nothing yet.
    ///
    /// # Errors
    ///
    /// If the board does not answer or speaks another link version, or if it lacks the lane or the
    /// refresh that `settings` asks for.
    pub fn connect(transport: T, settings: impl Into<Settings>) -> Result<Self, Error> {
        Self::over(PacketPort::new(transport, false), settings.into(), LINK_TIMEOUT)
    }

    /// Like [`connect`](Self::connect), but chooses the baud rate: the fastest that the transport
    /// and the board accept and that carries test packets without error. If errors persist later,
    /// the rate steps down.
    ///
    /// # Errors
    ///
    /// As for [`connect`](Self::connect).
    pub fn negotiate(transport: T, settings: impl Into<Settings>) -> Result<Self, Error> {
        Self::over(PacketPort::new(transport, true), settings.into(), LINK_TIMEOUT)
    }

    /// Tries each of `bauds` in turn, with a transport from `open`, and connects at the first rate
    /// at which a board answers.
    ///
    /// # Errors
    ///
    /// If `open` fails, and as for [`connect`](Self::connect).
    pub fn probe(
        mut open: impl FnMut(u32) -> Result<T, Error>,
        bauds: &[u32],
        settings: impl Into<Settings>,
    ) -> Result<Self, Error> {
        let settings = settings.into();
        for &baud in bauds {
            match Self::over(
                PacketPort::new(open(baud)?, false),
                settings,
                LINK_TIMEOUT / bauds.len() as u32,
            ) {
                Err(Error::Silent) => {}
                outcome => return outcome,
            }
        }
        Err(Error::Silent)
    }

    fn over(port: PacketPort<T>, settings: Settings, timeout: Duration) -> Result<Self, Error> {
        let mut link = Link::connect(port, settings.chip, timeout)?;
        if settings.refresh {
            link.require(Features::DRIVE.and(Features::REFRESH))?;
        }
        let mut lcd = Self { link, settings, frame: Vec::new() };
        lcd.mask(lcd.to())?;
        if lcd.only().is_some() {
            lcd.link.require(Features::DRIVE.and(Features::ONE_LANE))?;
        }
        Ok(lcd)
    }

    /// The baud rate in use. None if the transport has no rate to set, like a pseudo-terminal.
    pub fn baud(&self) -> Option<u32> {
        self.link.port.has_rate.then(|| self.transport().baud())
    }

    /// Ends the connection, and returns the transport. Requests that are not yet confirmed may or
    /// may not be carried out.
    pub fn into_transport(self) -> T {
        self.link.port.transport
    }

    /// Carries on after [`Error::Lost`], once [`transport_mut`](Self::transport_mut) reaches the
    /// board again. The frame or the commands of the call that failed are still queued, so
    /// [`flush`](Self::flush) completes it.
    ///
    /// Requests that the board had carried out are not sent again. The exception is a board that
    /// was reset or was used by another host: then every unconfirmed request is sent again.
    ///
    /// # Errors
    ///
    /// [`Error::Lost`] if the board still does not answer. Another error if the board that answers
    /// has different lanes, or lacks a feature that is in use.
    pub fn resume(&mut self) -> Result<(), Error> {
        self.link.resume()?;
        self.link.send()
    }

    /// Waits for a board that was lost with this `error`. Four times a second, for as long as
    /// `wanted` returns true, it calls `reopen` to repair the transport and then tries to
    /// [`resume`](Self::resume).
    ///
    /// # Errors
    ///
    /// Returns `error` at once unless it is [`Error::Lost`], and also when `wanted` returns false.
    /// Returns the error of [`resume`](Self::resume) if an unsuitable board comes back.
    pub fn recover(
        &mut self,
        error: Error,
        mut reopen: impl FnMut(&mut T) -> Result<(), Error>,
        mut wanted: impl FnMut() -> bool,
    ) -> Result<(), Error> {
        while matches!(error, Error::Lost { .. }) && wanted() {
            match reopen(self.transport_mut()).map(|()| self.resume()) {
                Err(_) | Ok(Err(Error::Lost { .. })) => thread::sleep(RETRY),
                Ok(outcome) => return outcome,
            }
        }
        Err(error)
    }
}
