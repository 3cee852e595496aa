//! The gateware of a board that drives chips: it runs the host's requests on a display controller.

mod reader;
mod server;
mod unpacker;
mod validator;

use ht162x_spec::{Family, Hertz, link::Features};

use crate::config::{ConfigError, Lanes, LinkConfig, check_whole_bits};
use crate::kit::*;
use crate::{Pins, Slave, link::Endpoint, link::Pulses};
use server::DisplayServer;

/// Connects a host's UART to the chips. It holds the board's end of the link protocol, and the
/// display controller that the host's requests go to.
///
/// It sends the chips nothing until a host asks.
#[apply(hardware!)]
pub struct Bridge {
    /// The clock, at the frequency given to [`Bridge::new`].
    pub clock: Signal<In, Clock>,
    /// Ends the transaction legally, drops waiting requests, clears the counts and stops the
    /// refresh. The host learns of it from its next reply.
    pub reset: Signal<In, Bit>,
    /// From the host. Like `data_in` and `irq_n`, it is synchronized inside.
    pub rx: Signal<In, Bit>,
    /// To the host.
    pub tx: Signal<Out, Bit>,
    /// The bus outputs, to the chips.
    pub pins: Signal<Out, Pins>,
    /// Each lane's DATA pad.
    pub data_in: Signal<In, Bits<16>>,
    /// Each lane's IRQ pin.
    pub irq_n: Signal<In, Bits<16>>,
    /// Pulses for each good packet.
    pub traffic: Signal<Out, Bit>,
    /// Pulses for each CRC, framing or overflow error.
    pub error: Signal<Out, Bit>,
    #[doc(hidden)]
    pub pulses: Signal<Out, Pulses>,

    endpoint: Endpoint,
    server: DisplayServer,
    /// In a loopback design, one slave for each lane. Otherwise this is empty.
    slaves: Vec<Slave>,
    heard: Signal<Local, Bits<16>>,
    selects: Signal<Local, Bits<16>>,
    driven: Signal<Local, Bits<16>>,
}

impl Bridge {
    /// Builds a bridge whose UART stays at `baud`.
    ///
    /// # Errors
    ///
    /// If the clock is not from 50 kHz to 250 MHz, or `baud` is not from 115200 to an eighth of the
    /// clock, or `baud` does not divide the clock to within 1%.
    pub fn new(clock: Hertz, baud: u32, lanes: Lanes) -> Result<Self, ConfigError> {
        check_whole_bits(clock, baud)?;
        Self::with(LinkConfig { any_rate: false, ..LinkConfig::new(clock, baud, lanes)? })
    }

    /// Builds a bridge from a full configuration. By default, its UART follows the host's baud
    /// rate.
    ///
    /// # Errors
    ///
    /// If the clock is not from 50 kHz to 250 MHz. [`LinkConfig::new`] has checked that already.
    pub fn with(config: LinkConfig) -> Result<Self, ConfigError> {
        let extras =
            Features::REFRESH.when(config.refresh).and(Features::LOOPBACK.when(config.loopback));
        let slaves = (0..config.lanes.count()).filter(|_| config.loopback);
        let slaves = slaves.map(|_| Slave::new(Family::Ht1622)).collect();
        let server = DisplayServer::new(config)?;
        let endpoint = Endpoint::new(config, Features::DRIVE.and(Features::ONE_LANE).and(extras));
        Ok(Self { endpoint, server, slaves, ..Blank::blank() })
    }
}

impl Logic for Bridge {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, endpoint, server);
        self.endpoint.reset.next = self.reset.val();
        self.endpoint.rx.next = self.rx.val();
        self.endpoint.irq_n.next = self.irq_n.val();
        self.endpoint.progress.next = self.server.progress.val();
        self.server.reset.next = self.reset.val();
        self.server.job_request.next = self.endpoint.job_request.val();
        self.server.half_second.next = self.endpoint.pulses.val().half_second;
        self.tx.next = self.endpoint.tx.val();
        self.pins.next = self.server.pins.val();
        self.traffic.next = self.endpoint.pulses.val().traffic;
        self.error.next = self.endpoint.pulses.val().error;
        self.pulses.next = self.endpoint.pulses.val();

        self.heard.next = self.data_in.val();
        self.selects.next = self.server.pins.val().cs_n;
        self.driven.next = self.server.pins.val().data;
        for i in 0..self.slaves.len() {
            self.slaves[i].clock.next = self.clock.val();
            self.slaves[i].cs_n.next = self.selects.val().get_bit(i);
            self.slaves[i].wr_n.next = self.server.pins.val().wr_n;
            self.slaves[i].rd_n.next = self.server.pins.val().rd_n;
            self.slaves[i].data_in.next =
                self.driven.val().get_bit(i) || !self.server.pins.val().drive;
            self.slaves[i].address.next = 0.into();
            // A wire that nothing drives is pulled up.
            self.heard.next = self
                .heard
                .val()
                .replace_bit(i, self.slaves[i].data_out.val() || !self.slaves[i].data_enable.val());
        }
        self.server.data_in.next = self.heard.val();
    }
}
