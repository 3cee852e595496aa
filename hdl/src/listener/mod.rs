//! The gateware of a board that listens: it follows another product's bus, and drives nothing.

mod age;
mod shortest_phase;
mod snapshot_server;
mod statistics;

use ht162x_spec::{Family, link::Features};

use crate::kit::*;
use crate::{LinkConfig, Slave, link::Endpoint, link::Pulses};
use {snapshot_server::SnapshotServer, statistics::BusStatistics};

/// A listener gets only short requests, and a small buffer saves logic cells on an iCEstick.
const INBOX_BYTES: u16 = 256;

/// Keeps a copy of the RAM that another master writes, and sends the host a snapshot on request. No
/// amount of bus traffic can therefore overflow the link. Its link ports are those of a
/// [`Bridge`](crate::Bridge).
#[apply(hardware!)]
#[allow(missing_docs, reason = "they are the bridge's ports, and the slave's")]
pub struct Listener {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub rx: Signal<In, Bit>,
    pub tx: Signal<Out, Bit>,
    pub cs_n: Signal<In, Bit>,
    pub wr_n: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub pulses: Signal<Out, Pulses>,

    endpoint: Endpoint,
    slave: Slave,
    server: SnapshotServer,
    statistics: BusStatistics,
    no_irq: Constant<Bits<16>>,
}

impl Listener {
    /// Builds a listener. It suits both families, because a 1621's RAM is the first half of a
    /// 1622's.
    pub fn new(config: LinkConfig) -> Self {
        Self {
            endpoint: Endpoint::new(
                LinkConfig { inbox: config.inbox.min(INBOX_BYTES), ..config },
                Features::LISTEN,
            ),
            slave: Slave::ignoring_ringing(Family::Ht1622, config.clock),
            statistics: BusStatistics::new(config.clock, config.ram_age),
            server: SnapshotServer::new(if config.ram_age { 10 } else { 7 }),
            no_irq: constant(u16::MAX),
            ..Blank::blank()
        }
    }
}

impl Logic for Listener {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, endpoint, slave, server, statistics);
        self.endpoint.reset.next = self.reset.val();
        self.endpoint.rx.next = self.rx.val();
        self.endpoint.irq_n.next = self.no_irq.val();
        self.endpoint.progress.next = self.server.progress.val();
        self.tx.next = self.endpoint.tx.val();
        self.pulses.next = self.endpoint.pulses.val();

        // No read changes the RAM, so RD needs no wire.
        self.slave.cs_n.next = self.cs_n.val();
        self.slave.wr_n.next = self.wr_n.val();
        self.slave.rd_n.next = true;
        self.slave.data_in.next = self.data.val();
        self.slave.address.next = self.server.address.val();

        self.server.job_request.next = self.endpoint.job_request.val();
        self.server.nibble.next = self.slave.nibble.val();
        self.server.written.next = self.slave.written.val();
        self.server.statistic.next = self.statistics.statistic.val();
        self.statistics.index.next = bit_cast::<4, 6>(self.server.address.val());
        self.statistics.is_last.next = self.server.at_last.val();
        self.statistics.sending.next = self.server.sending.val();
        self.statistics.copied.next = self.server.copied.val();
        self.statistics.clear_statistics.next = self.server.clear_statistics.val();
        self.statistics.stopped.next = self.slave.stopped.val();
        self.statistics.blanked.next = self.slave.blanked.val();
        self.statistics.changed.next = self.slave.changed.val()
            && !(self.server.is_1621.val() && self.slave.changed_above_31.val());
        self.statistics.ram_changed.next = self.slave.ram_changed.val()
            && !(self.server.is_1621.val() && self.slave.changed_above_31.val());
        self.statistics.ended.next = self.slave.ended.val();
        self.statistics.selected.next = self.slave.selected.val();
        self.statistics.wr_high.next = self.slave.wr_high.val();
        self.statistics.glitch.next = self.slave.glitch.val();
    }
}
