//! A slave behind the link: it follows another product's bus, and drives nothing.

mod age;
mod facts;
mod shortest;
mod snapshot_server;

use ht162x_spec::{Family, link::Features};

use crate::kit::*;
use crate::{LinkConfig, Slave, link::Endpoint, link::Pulses};
use {facts::Facts, snapshot_server::SnapshotServer};

/// Keeps the RAM that another master writes, and gives the host pictures of it. So no traffic can
/// overflow the link. Its ports are those of a [`Bridge`](crate::Bridge), but for the bus.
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
    facts: Facts,
    no_irq: Constant<Bits<16>>,
}

impl Listener {
    /// For a bus of either family: a 1621's RAM is the first half of a 1622's.
    pub fn new(config: LinkConfig) -> Self {
        Self {
            endpoint: Endpoint::new(
                LinkConfig { inbox: config.inbox.min(1024), ..config },
                Features::LISTEN,
            ),
            slave: Slave::new(Family::Ht1622),
            facts: Facts::new(config.clock),
            no_irq: constant(u16::MAX),
            ..Blank::blank()
        }
    }
}

impl Logic for Listener {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, endpoint, slave, server, facts);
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

        self.server.order.next = self.endpoint.order.val();
        self.server.nibble.next = self.slave.nibble.val();
        self.server.written.next = self.slave.written.val();
        self.server.fact.next = self.facts.fact.val();
        self.facts.index.next = bit_cast::<4, 6>(self.server.address.val());
        self.facts.sending.next = self.server.sending.val();
        self.facts.copied.next = self.server.copied.val();
        self.facts.afresh.next = self.server.afresh.val();
        self.facts.stopped.next = self.slave.stopped.val();
        self.facts.blanked.next = self.slave.blanked.val();
        self.facts.changed.next = self.slave.changed.val()
            && !(self.server.is_1621.val() && self.slave.changed_above_31.val());
        self.facts.ram_changed.next = self.slave.ram_changed.val()
            && !(self.server.is_1621.val() && self.slave.changed_above_31.val());
        self.facts.ended.next = self.slave.ended.val();
        self.facts.selected.next = self.slave.selected.val();
        self.facts.wr_high.next = self.slave.wr_high.val();
    }
}
