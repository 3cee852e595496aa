//! The HT1621 and HT1622 as a rust-hdl block.
//!
//! [`Model`] gives a [`Device`] rust-hdl's signals, and [`State`] is what lies behind them.
//! The model has no clock: a bench tells it the time, so a four-second watchdog costs one call.
//! It takes any bus timing. The [checker](crate::check) is what judges that.
//!
//! ```
//! use ht162x_sim::{Time, chip::Model};
//! use ht162x_spec::Chip;
//! use rust_hdl::prelude::*;
//!
//! let mut model = Model::new(Chip::default());
//! let mut now = Time::ZERO;
//! let mut set = |cs, wr, data| {
//!     now = now + Time::from_ns(4000);
//!     model.advance_to(now);
//!     (model.cs.next, model.wr.next, model.data.next) = (cs, wr, data);
//!     simulate(&mut model, 10);
//! };
//!
//! // Write, address 2, D0 to D3.
//! set(false, true, true);
//! for bit in ["101", "000010", "1100"].concat().chars() {
//!     set(false, false, bit == '1');
//!     set(false, true, bit == '1');
//! }
//! set(true, true, true);
//!
//! assert_eq!(model.state().ram().get(2), Some(0x3));
//! assert!(model.state().glass().is_err(), "nothing has started the oscillator");
//! ```

pub use ht162x_check::chip::{Dark, Drive, Settings, State};
use ht162x_check::chip::{Device, Inputs};
use ht162x_spec::Chip;
use rust_hdl::prelude::*;

use crate::Time;

/// One chip, for simulation only.
///
/// For each moment, a bench calls [`advance_to`](Self::advance_to), sets the inputs, and runs
/// rust-hdl's `simulate`. It may skip all moments before [`next_change`](Self::next_change) at
/// which no input changes. The inputs start high, as their pull-ups leave them.
#[derive(LogicBlock)]
pub struct Model {
    /// Chip select, active low.
    pub cs: Signal<In, Bit>,
    /// The write clock: DATA is taken as it rises.
    pub wr: Signal<In, Bit>,
    /// The read clock: DATA is driven from its fall.
    pub rd: Signal<In, Bit>,
    /// The level of the DATA wire.
    pub data: Signal<In, Bit>,
    /// What the chip puts on DATA. A bit appears as late after RD falls as the datasheet allows.
    pub data_out: Signal<Out, Bit>,
    /// The chip drives DATA: from a fall of RD in a read, to the next WR fall or CS rise.
    pub data_enable: Signal<Out, Bit>,
    /// The open-drain IRQ pin is pulled low.
    pub irq_low: Signal<Out, Bit>,
    /// The buzzer output, low at rest.
    pub bz: Signal<Out, Bit>,
    /// The inverse of `bz` while the buzzer sounds, and also low at rest.
    pub bz_n: Signal<Out, Bit>,
    _device: Device,
}

impl Model {
    /// A chip just after power-up, with every pin wired.
    pub fn new(chip: Chip) -> Self {
        let pulled_up = || {
            let mut pin = Signal::<In, Bit>::default();
            pin.next = true;
            pin.update_all();
            pin
        };
        Self {
            cs: pulled_up(),
            wr: pulled_up(),
            rd: pulled_up(),
            data: pulled_up(),
            data_out: Signal::new_with_default(true),
            data_enable: Signal::default(),
            irq_low: Signal::default(),
            bz: Signal::default(),
            bz_n: Signal::default(),
            _device: Device::new(chip),
        }
    }

    /// Leaves RD unwired, as most modules do. The chip then never answers.
    #[must_use]
    pub fn without_rd(mut self) -> Self {
        self._device = self._device.without_rd();
        self
    }

    /// Leaves OSCI unwired. Selecting the crystal or the external clock then stops the chip.
    #[must_use]
    pub fn without_osci(mut self) -> Self {
        self._device = self._device.without_osci();
        self
    }

    /// Lets time pass; it never runs backwards. The outputs follow at the next `simulate`.
    pub fn advance_to(&mut self, now: Time) {
        self._device.advance_to(now);
    }

    /// When an output may next change although no input does.
    pub fn next_change(&self) -> Option<Time> {
        self._device.next_change()
    }

    /// The RAM, the settings and the glass.
    pub fn state(&self) -> &State {
        self._device.state()
    }

    /// Takes the supply away and brings it back: the RAM is unknown, and the settings reset.
    pub fn power_cycle(&mut self) {
        self._device.power_cycle();
    }

    /// Models an electrostatic discharge: the RAM, the oscillator, LCD ON and the bias take
    /// arbitrary values. The same seed gives the same values.
    pub fn scramble(&mut self, seed: u64) {
        self._device.scramble(seed);
    }
}

impl Logic for Model {
    fn update(&mut self) {
        let mut inputs = Inputs::default();
        inputs.cs = self.cs.val();
        inputs.wr = self.wr.val();
        inputs.rd = self.rd.val();
        inputs.data = self.data.val();
        self._device.set(inputs);

        let data = self._device.data();
        let buzzer = self._device.buzzer();
        self.data_out.next = data.unwrap_or(true);
        self.data_enable.next = data.is_some();
        self.irq_low.next = self._device.irq_low();
        self.bz.next = buzzer == Some(true);
        self.bz_n.next = buzzer == Some(false);
    }

    fn connect(&mut self) {
        self.data_out.connect();
        self.data_enable.connect();
        self.irq_low.connect();
        self.bz.connect();
        self.bz_n.connect();
    }
}
