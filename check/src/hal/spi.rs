//! A simulated SPI peripheral that drives the chip's bus.

use std::convert::Infallible;
use std::time::Duration;

use embedded_hal::spi::{ErrorType, Mode, Operation, Phase, Polarity, SpiBus, SpiDevice};
use ht162x_spec::Hertz;

use super::RigError;
use super::wires::{BusLine, SharedWires, TICK, Wires};
use crate::Time;

/// The highest SPI rate. Half a period is then two ticks: MOSI changes one tick after a clock edge,
/// and the next edge comes one tick later.
pub const MAX_RATE: Hertz = Hertz(250_000_000);

/// An SPI bus to the chip, blocking and async, that sends bytes high bit first. It does not drive
/// CS: use [`Rig::cs`](super::Rig::cs), or [`device`](Self::device).
///
/// MOSI changes 1 ns after its clock edge, and keeps its last level. A call returns when its last
/// bit is out. While the bus reads with nothing to write, it sends ones.
pub struct Spi {
    wires: SharedWires,
    mode: Mode,
    half_period: Time,
    reads_on_rd: bool,
}

impl Spi {
    pub(super) fn new(wires: SharedWires, mode: Mode, rate: Hertz) -> Result<Self, RigError> {
        if !(1..=MAX_RATE.0).contains(&rate.0) {
            return Err(RigError::Rate(rate));
        }
        // Rounded up: the bus is never faster than was asked.
        let half_period = Time::from_ns(500_000_000_u64.div_ceil(rate.0.into()));
        let spi = Self { wires, mode, half_period, reads_on_rd: false };
        spi.wires.lock().drive(Time::ZERO, BusLine::Wr, Some(spi.idles_high()));
        Ok(spi)
    }

    /// Makes each `read` clock RD instead of WR, with MOSI released. A real board must do the same
    /// to read the RAM, because the chip sends data only in response to RD.
    #[must_use]
    pub fn reads_on_rd(self) -> Self {
        Self { reads_on_rd: true, ..self }
    }

    /// Combines the bus with CS into an `SpiDevice`. Each transaction waits for `cs_delay` three
    /// times: after CS falls, before CS rises, and after CS has risen.
    pub fn device(self, cs_delay: Duration) -> SpiWithCs {
        SpiWithCs { bus: self, cs_delay: cs_delay.into() }
    }

    fn idles_high(&self) -> bool {
        self.mode.polarity == Polarity::IdleHigh
    }

    fn run(&self, operation: &mut Operation<'_, u8>) -> Result<(), Infallible> {
        let wires = &mut *self.wires.lock();
        if !matches!(operation, Operation::DelayNs(_)) {
            wires.wait(wires.costs.call);
        }
        let mut exchange = |byte: u8| self.transfer_byte(wires, BusLine::Wr, Some(byte));
        match operation {
            Operation::Read(bytes) if self.reads_on_rd => self.read_on_rd(wires, bytes),
            Operation::Read(bytes) => bytes.fill_with(|| exchange(0xff)),
            Operation::Write(bytes) => bytes.iter().for_each(|&byte| _ = exchange(byte)),
            Operation::TransferInPlace(bytes) => {
                bytes.iter_mut().for_each(|it| *it = exchange(*it))
            }
            Operation::Transfer(read, write) => {
                for at in 0..read.len().max(write.len()) {
                    let byte = exchange(write.get(at).copied().unwrap_or(0xff));
                    if let Some(place) = read.get_mut(at) {
                        *place = byte;
                    }
                }
            }
            Operation::DelayNs(ns) => wires.wait(Time::from_ns((*ns).into())),
        }
        Ok(())
    }

    /// Reads bytes with RD as the clock. RD is driven only during the read, and is otherwise left
    /// to its pull-up.
    fn read_on_rd(&self, wires: &mut Wires, bytes: &mut [u8]) {
        wires.drive(Time::ZERO, BusLine::Data, None);
        wires.drive(self.half_period, BusLine::Rd, Some(self.idles_high()));
        bytes.fill_with(|| self.transfer_byte(wires, BusLine::Rd, None));
        wires.drive(self.half_period, BusLine::Rd, None);
    }

    /// Clocks one byte out on MOSI, and returns the byte from MISO. If `out` is `None`, MOSI is
    /// released.
    fn transfer_byte(&self, wires: &mut Wires, clock: BusLine, out: Option<u8>) -> u8 {
        let idle = self.idles_high();
        let leads = self.mode.phase == Phase::CaptureOnSecondTransition;
        // This is SCK's level while a bit is set up. The bit is captured when SCK leaves this
        // level.
        let setting_up = idle != leads;
        (0..8).rev().fold(0, |taken, bit| {
            wires.drive(Time::ZERO, clock, Some(setting_up));
            wires.drive(TICK, BusLine::Data, out.map(|byte| byte >> bit & 1 == 1));
            wires.drive(self.half_period - TICK, clock, Some(!setting_up));
            let miso = wires.is_high(BusLine::Data);
            wires.drive(self.half_period, clock, Some(idle));
            taken << 1 | u8::from(miso)
        })
    }
}

impl ErrorType for Spi {
    type Error = Infallible;
}

/// Implements `SpiBus`. The blocking trait and the async trait differ only in the keyword `async`.
macro_rules! spi_bus {
    ($bus:path $(, $async:tt)?) => {
        impl $bus for Spi {
            $($async)? fn read(&mut self, words: &mut [u8]) -> Result<(), Infallible> {
                self.run(&mut Operation::Read(words))
            }

            $($async)? fn write(&mut self, words: &[u8]) -> Result<(), Infallible> {
                self.run(&mut Operation::Write(words))
            }

            $($async)? fn transfer(&mut self, read: &mut [u8], write: &[u8]) -> Result<(), Infallible> {
                self.run(&mut Operation::Transfer(read, write))
            }

            $($async)? fn transfer_in_place(&mut self, words: &mut [u8]) -> Result<(), Infallible> {
                self.run(&mut Operation::TransferInPlace(words))
            }

            $($async)? fn flush(&mut self) -> Result<(), Infallible> {
                Ok(())
            }
        }
    };
}

spi_bus!(SpiBus);
spi_bus!(embedded_hal_async::spi::SpiBus, async);

/// An SPI bus together with CS, as a blocking and async `SpiDevice`. It holds CS low during each
/// transaction.
pub struct SpiWithCs {
    bus: Spi,
    cs_delay: Time,
}

impl SpiWithCs {
    fn set_cs(&self, after: Time, high: bool) {
        let wires = &mut *self.bus.wires.lock();
        wires.drive(after + wires.costs.call, BusLine::Cs, Some(high));
        wires.wait(self.cs_delay);
    }
}

impl ErrorType for SpiWithCs {
    type Error = Infallible;
}

impl SpiDevice for SpiWithCs {
    fn transaction(&mut self, operations: &mut [Operation<'_, u8>]) -> Result<(), Infallible> {
        self.set_cs(Time::ZERO, false);
        operations.iter_mut().try_for_each(|operation| self.bus.run(operation))?;
        self.set_cs(self.cs_delay, true);
        Ok(())
    }
}

impl embedded_hal_async::spi::SpiDevice for SpiWithCs {
    async fn transaction(
        &mut self,
        operations: &mut [Operation<'_, u8>],
    ) -> Result<(), Infallible> {
        SpiDevice::transaction(self, operations)
    }
}
