use std::io;
use std::time::Duration;

/// A byte stream to a board's UART, with the clock that its delays are measured on.
///
/// A serial port keeps real time, and a simulated board its own.
pub trait Transport {
    /// Sends all of the bytes.
    ///
    /// # Errors
    ///
    /// If the board can no longer be reached.
    fn write(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// Waits until bytes arrive or `timeout` passes, and returns how many were put in `buffer`. A
    /// timeout returns 0.
    ///
    /// # Errors
    ///
    /// If the board can no longer be reached.
    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize>;

    /// The time since some fixed moment.
    fn now(&self) -> Duration;

    /// The baud rate.
    fn baud(&self) -> u32;

    /// Changes the baud rate, from the next byte that is written.
    ///
    /// # Errors
    ///
    /// If the rate is refused. The default refuses every rate. A transport must do so too unless it
    /// is a UART whose timing follows [`baud`](Self::baud) and [`now`](Self::now).
    fn set_baud(&mut self, _baud: u32) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}

impl<T: Transport + ?Sized> Transport for Box<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        (**self).write(bytes)
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        (**self).read(buffer, timeout)
    }

    fn now(&self) -> Duration {
        (**self).now()
    }

    fn baud(&self) -> u32 {
        (**self).baud()
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        (**self).set_baud(baud)
    }
}
