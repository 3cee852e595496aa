//! Predicts the latest time at which the bus will have finished each request, from the
//! half-periods.
//!
//! The board's replies say the same, but too late: the USB bridge holds them for longer than the
//! board takes to empty its buffer.

use std::time::Duration;

use ht162x_spec::bus::{ADDRESS_BITS, COMMAND_BITS, ID_BITS, NIBBLE_BITS};
use ht162x_spec::link::{Features, REFRESH_PERIOD, Report, Request};
use ht162x_spec::{Chip, Rule};

use super::{Link, PendingRequest, board_state::half_periods};
use crate::Transport;

/// Cycles that the gateware may add to the times round a transaction.
const SLACK: u64 = 12;
/// Cycles that the gateware may take to store a nibble.
const STORING: u64 = 10;
/// Commands in a lane's set-up.
const SET_UP: u32 = 4;

/// The board's clock and the host's may each be 100 ppm out.
const DRIFT: f64 = 0.0002;
/// The bytes of a reply with no body.
const EMPTY_REPLY: usize = 8;

/// Works out how long each request occupies the bus of one board. Its fields are in cycles of the
/// board's clock.
struct BusCost {
    wr_bit: u64,
    rd_bit: u64,
    /// From one transaction's last clock to the next one's first.
    gap: u64,
    /// The time for which the bus waits while the next frame is stored. It does not apply after a
    /// whole frame, because storing then overlaps the write.
    refill: u64,
    lanes: u32,
    nibbles: u32,
    /// The factor by which the refresh and the clocks' errors lengthen every time.
    stretch: f64,
    clock: f64,
}

impl BusCost {
    fn new(chip: Chip, board: &Report, refresh: bool) -> Self {
        let (wr_half, rd_half) = half_periods(chip, board);
        let lanes = board.lanes as u32;
        let nibbles = u32::from(chip.family().nibbles());
        let cs_times = Rule::CsHigh.strictest() + Rule::CsSetup.strictest();
        let mut bus_cost = Self {
            wr_bit: 2 * wr_half.0,
            rd_bit: 2 * rd_half.0,
            gap: board.clock.at_least(cs_times).0 + SLACK,
            refill: STORING * u64::from((lanes + 2) * nibbles),
            lanes,
            nibbles,
            stretch: 1.0 + DRIFT,
            clock: board.clock.0.max(1).into(),
        };
        if refresh {
            let set_up = u64::from(SET_UP * lanes) * bus_cost.transaction(COMMAND_BITS, 0);
            let busy = bus_cost.time(set_up + bus_cost.write(nibbles) + bus_cost.refill);
            bus_cost.stretch += busy.div_duration_f64(REFRESH_PERIOD);
        }
        bus_cost
    }

    fn transaction(&self, written: u32, read: u32) -> u64 {
        self.gap + u64::from(ID_BITS + written) * self.wr_bit + u64::from(read) * self.rd_bit
    }

    fn write(&self, nibbles: u32) -> u64 {
        self.transaction(ADDRESS_BITS + NIBBLE_BITS * nibbles, 0)
    }

    fn time(&self, cycles: u64) -> Duration {
        Duration::from_secs_f64(cycles as f64 * self.stretch / self.clock)
    }

    /// Returns a request's time on the bus, and the number of bytes in its reply's body.
    fn of(&self, request: &Request) -> (Duration, u32) {
        let span = |first: u8, last: u8| u32::from(last.saturating_sub(first)) + 1;
        let (cycles, body) = match *request {
            Request::Frame { first, last, .. } | Request::LaneFrame { first, last, .. }
                if span(first, last) == self.nibbles =>
            {
                return (self.time(self.write(self.nibbles)), 0);
            }
            Request::Frame { first, last, .. } | Request::LaneFrame { first, last, .. } => {
                (self.write(span(first, last)), 0)
            }
            Request::Commands { ref codes, .. } => {
                (self.transaction(COMMAND_BITS * codes.len() as u32, 0), 0)
            }
            Request::Read { first, last, .. } => {
                let span = span(first, last);
                (self.transaction(ADDRESS_BITS, NIBBLE_BITS * span), span * self.lanes.div_ceil(2))
            }
            Request::Modify { .. } => {
                (self.transaction(ADDRESS_BITS + NIBBLE_BITS, NIBBLE_BITS), 0)
            }
            Request::Status => (0, 2 * (12 + self.lanes)),
            _ => (0, 0),
        };
        (self.time(cycles + self.refill), body)
    }
}

/// When one request reaches the board, and how long it then occupies the bus.
#[derive(Clone, Copy, Default)]
pub struct RequestTiming {
    /// When the request's last byte reaches the board.
    arrives: Duration,
    cost: Duration,
}

impl RequestTiming {
    fn end(self, bus_free: Duration) -> Duration {
        bus_free.max(self.arrives) + self.cost
    }
}

/// The host's prediction of when the serial line and the bus will next be free.
pub struct Forecast {
    bus_cost: BusCost,
    /// The prediction can be relied on. It cannot for an old board, a port with no baud rate, or a
    /// simulated board that runs late.
    pub trusted: bool,
    /// When all that was written has left the wire.
    wire_free: Duration,
    /// When all that was confirmed has left the bus.
    bus_free: Duration,
    /// How long the latest frame took on the wire.
    frame_on_wire: Duration,
}

impl Forecast {
    /// Starts a forecast for an idle board.
    pub fn new(chip: Chip, board: &Report, has_rate: bool) -> Self {
        Self {
            bus_cost: BusCost::new(chip, board, board.refreshing == Some(true)),
            trusted: has_rate && board.features.has(Features::PEEK),
            wire_free: Duration::ZERO,
            bus_free: Duration::ZERO,
            frame_on_wire: Duration::ZERO,
        }
    }

    pub fn confirm(&mut self, timing: RequestTiming, now: Duration) {
        // A frame is confirmed once it is stored, which can be early in the write of the previous
        // frame.
        let two_frames = self.bus_cost.time(2 * self.bus_cost.write(self.bus_cost.nibbles));
        self.bus_free = timing.end(self.bus_free).min(now + two_frames);
    }
}

impl<T: Transport> Link<T> {
    /// Adds the oldest unsent request to the forecast, and returns its packet.
    pub(super) fn dispatch(&mut self) -> Vec<u8> {
        let Self { forecast, port, window, .. } = self;
        let next = &mut window.pending[window.sent];
        let on_wire = port.time_of(next.size);
        match next.request {
            Request::Glass { refresh, .. } => {
                forecast.bus_cost = BusCost::new(self.board_state.chip, &self.report, refresh);
            }
            Request::Frame { .. } | Request::LaneFrame { .. } => forecast.frame_on_wire = on_wire,
            _ => {}
        }
        forecast.wire_free = forecast.wire_free.max(port.now()) + on_wire;
        // The board waits for the wire if its replies take longer than the bus.
        let (bus, body) = forecast.bus_cost.of(&next.request);
        let cost = bus.max(port.time_of(EMPTY_REPLY + body as usize));
        next.timing = RequestTiming { arrives: forecast.wire_free, cost };
        window.dispatch()
    }

    /// Each request in flight, with the time by which it is done.
    fn ends(&self) -> impl Iterator<Item = (&PendingRequest, Duration)> {
        // If the oldest request had begun before this time, its reply would have arrived.
        let start = self.forecast.bus_free.max(self.now().saturating_sub(self.port.lag()));
        self.window.in_flight().scan(start, |bus_free, pending| {
            *bus_free = pending.timing.end(*bus_free);
            Some((pending, *bus_free))
        })
    }

    /// How many more bytes the board's buffer has room for.
    pub(super) fn room(&self) -> usize {
        let now = self.now();
        let buffer = self.report.buffer;
        let unconfirmed: usize = self.window.in_flight().map(|pending| pending.size).sum();
        let certain = buffer.saturating_sub(unconfirmed);
        if !self.forecast.trusted {
            return certain;
        }
        // The other half of the buffer allows for one-off delays of the bus: a late write, or a
        // refresh.
        let undone = self.ends().filter(|(_, end)| *end > now).map(|(pending, _)| pending.size);
        certain.max((buffer / 2).saturating_sub(undone.sum()))
    }

    /// How long until a frame can be sent that will wait neither for the wire nor for the bus.
    pub fn until_free(&self) -> Duration {
        let Forecast { bus_free, wire_free, frame_on_wire, .. } = self.forecast;
        let bus_free = self.ends().last().map_or(bus_free, |(_, end)| end);
        bus_free.saturating_sub(frame_on_wire).max(wire_free).saturating_sub(self.now())
    }
}
