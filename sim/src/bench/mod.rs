//! The virtual board: the real top level, a chip model on each lane, and the host's UART.

mod fpga;
mod lane;
mod lane_checker;
mod player;
mod port;
mod recorder;
mod serve;
mod uart;

use std::collections::VecDeque;
use std::io::{self, Write};
use std::time::Duration;

use ht162x_firmware::{Design, Role};
use ht162x_host::Transport;
use ht162x_spec::{Chip, Hertz};

use crate::{Time, chip::Model};
pub use fpga::Engine;
#[doc(hidden)]
pub use fpga::{Inputs, Outputs};
use {fpga::Fpga, lane::ChipLane, player::CapturePlayer, port::HostPort, recorder::VcdRecorder};

const PS_PER_SECOND: u128 = 1_000_000_000_000;

/// The options of a [`Bench`]: imperfections of the USB bridge, the serial line and the wiring. The
/// default has none.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Conditions {
    /// How long the USB bridge holds each byte from the board. An FT2232H takes up to 16 ms.
    pub latency: Duration,
    /// The baud rate that the host starts at, if it is not the board's.
    pub host_baud: Option<u32>,
    /// The host refuses to change to a faster rate than this.
    pub fastest_baud: Option<u32>,
    /// At any faster rate than this, the line damages about one byte in 60, both ways.
    pub clean_baud: Option<u32>,
    /// How much faster the host's UART runs than it is set to: 0.02 for 2%.
    pub baud_error: f64,
    /// The idle time that the host's UART leaves after each byte, in bits.
    pub gap_bits: f64,
    /// How many nanoseconds late each rising edge from the host is. A negative number is early.
    pub rise_delay_ns: i32,
    /// Leaves RD unconnected, as on most modules.
    pub no_rd: bool,
    /// How the gateware is clocked.
    pub engine: Engine,
}

/// The levels of the top level's ports in one clock cycle. A trace has an entry for each cycle in
/// which a port changed.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Ports {
    pub cycle: u64,
    pub inputs: Inputs,
    pub outputs: Outputs,
}

/// A simulated board with its chips, from power-up. It is a [`Transport`], so an `Lcd` can connect
/// to it; the bytes go to the UART pins of the real gateware. Simulated time passes only while the
/// host waits for a reply.
pub struct Bench {
    fpga: Fpga,
    clock: Hertz,
    lanes: Vec<ChipLane>,
    ports: Ports,
    /// When a chip next changes a pin by itself.
    chips_due: Time,
    port: HostPort,
    latency: Time,
    transmitter: uart::HostTransmitter,
    receiver: uart::HostReceiver,
    /// Bytes from the board, each with the time at which the host gets it.
    replies: VecDeque<(Time, u8)>,
    player: Option<CapturePlayer>,
    /// When the capture that is being played next changes a pin.
    player_due: Option<Time>,
    recorder: Option<VcdRecorder>,
    trace: Option<Vec<Ports>>,
}

impl Bench {
    /// Simulates `design` with `chip` on every lane. A design that listens has no chips; give it a
    /// bus with [`play`](Self::play).
    pub fn new(design: &Design, chip: Chip) -> Self {
        Self::with(design, chip, Conditions::default())
    }

    /// Like [`new`](Self::new), with other [`Conditions`].
    pub fn with(design: &Design, chip: Chip, conditions: Conditions) -> Self {
        let fpga = Fpga::new(design, conditions.engine);
        let mut bench = Self {
            ports: Ports { cycle: 0, inputs: Inputs::IDLE, outputs: fpga.outputs() },
            fpga,
            clock: design.clock(),
            lanes: (0..design.lanes())
                .filter(|_| design.role() != Role::Listen)
                .map(|index| ChipLane::new(index, chip, conditions.no_rd))
                .collect(),
            chips_due: Time::ZERO,
            port: HostPort::new(design.baud(), conditions),
            latency: conditions.latency.into(),
            transmitter: uart::HostTransmitter::new(conditions),
            receiver: uart::HostReceiver::default(),
            replies: VecDeque::new(),
            player: None,
            player_due: None,
            recorder: None,
            trace: None,
        };
        bench.propagate(Inputs::IDLE);
        bench
    }

    /// Writes the pins as a VCD from now on, until [`finish`](Self::finish). With `glass`, it also
    /// carries the inverse of BZ and the levels on COM and SEG.
    ///
    /// # Errors
    ///
    /// If the VCD's header cannot be written. Later errors are returned by
    /// [`finish`](Self::finish).
    pub fn record(&mut self, out: impl Write + Send + 'static, glass: bool) -> io::Result<()> {
        let mut recorder = VcdRecorder::new(Box::new(out), &self.lanes, glass)?;
        recorder.write(self.time(), &self.ports, &self.lanes);
        self.recorder = Some(recorder);
        self.chips_due = Time::ZERO;
        Ok(())
    }

    /// Completes the VCD, if one is being recorded.
    ///
    /// # Errors
    ///
    /// If any write to the VCD failed.
    pub fn finish(&mut self) -> io::Result<()> {
        let now = self.time();
        self.recorder.take().map_or(Ok(()), |recorder| recorder.finish(now))
    }

    /// The time since power-up.
    pub fn time(&self) -> Time {
        self.time_of(self.fpga.cycle)
    }

    /// The chips, from lane 0.
    pub fn chips(&self) -> impl ExactSizeIterator<Item = &Model> {
        self.lanes.iter().map(|lane| &lane.model)
    }

    /// Calls `action` with each lane's number and chip model, for example to cut the chip's power.
    pub fn disturb(&mut self, mut action: impl FnMut(usize, &mut Model)) {
        let now = self.time();
        for (index, lane) in self.lanes.iter_mut().enumerate() {
            lane.model.advance_to(now);
            action(index, &mut lane.model);
        }
        self.chips_due = now;
        self.propagate(self.ports.inputs);
    }

    /// Presses or releases the reset button.
    pub fn set_reset(&mut self, pressed: bool) {
        self.propagate(Inputs { reset_n: !pressed, ..self.ports.inputs });
    }

    /// Puts these levels on the top level's pins. Each stays until the host or a chip next moves it.
    #[doc(hidden)]
    pub fn set_inputs(&mut self, inputs: Inputs) {
        self.propagate(inputs);
    }

    /// Sends a UART break: holds the host's line low for `length`, after the bytes already written.
    pub fn send_break(&mut self, length: Duration) {
        self.transmitter.hold_low(self.time(), self.port.true_baud, length.into());
    }

    /// Changes [`Conditions::clean_baud`].
    pub fn set_clean_baud(&mut self, baud: Option<u32>) {
        self.port.conditions.clean_baud = baud;
    }

    /// Changes the host's baud rate from now on, whatever [`Conditions::fastest_baud`] says.
    pub fn set_host_baud(&mut self, baud: u32) {
        self.port.set(baud);
    }

    /// The levels on the life, error and traffic LED pins.
    pub fn leds(&self) -> [bool; 3] {
        [0, 1, 2].map(|led| self.ports.outputs.leds >> led & 1 == 1)
    }

    /// Simulates for `time`. Replies are kept until they are read.
    pub fn run_for(&mut self, time: Duration) {
        self.run_until(self.time() + time.into());
    }

    /// Keeps the top level's ports at every change from now on, and returns those kept so far.
    #[doc(hidden)]
    pub fn trace(&mut self) -> &[Ports] {
        self.trace.get_or_insert_with(|| vec![self.ports])
    }

    fn run_until(&mut self, end: Time) {
        while self.time() < end {
            self.step(end);
        }
    }

    fn send(&mut self, bytes: &[u8]) {
        let now = self.time();
        let baud = self.port.true_baud;
        bytes.iter().for_each(|&byte| self.transmitter.send(now, baud, self.port.carry(byte)));
    }

    /// Takes up to `most` of the bytes that have reached the host.
    fn arrived(&mut self, most: usize) -> impl Iterator<Item = u8> {
        let now = self.time();
        let count = self.replies.iter().take(most).take_while(|reply| reply.0 <= now).count();
        self.replies.drain(..count).map(|reply| reply.1)
    }

    fn time_of(&self, cycle: u64) -> Time {
        let ps = u128::from(cycle) * PS_PER_SECOND / u128::from(self.clock.0);
        Time::from_ps(ps.try_into().unwrap_or(u64::MAX))
    }

    fn next_event(&self) -> Time {
        let uart = [self.transmitter.next_edge(), self.receiver.due(self.port.true_baud)];
        uart.into_iter().chain([self.player_due]).flatten().fold(self.chips_due, Time::min)
    }

    /// Runs to the next thing that happens outside the FPGA, or to `end`.
    fn step(&mut self, end: Time) {
        let ps = u128::from(self.next_event().min(end).ps());
        let cycle = (ps * u128::from(self.clock.0)).div_ceil(PS_PER_SECOND) as u64;
        self.fpga.run(cycle.max(self.fpga.cycle + 1));
        self.propagate(self.ports.inputs);
    }

    /// Carries the FPGA's outputs to the chips and the host, and theirs back.
    fn propagate(&mut self, mut inputs: Inputs) {
        let now = self.time();
        let outputs = self.fpga.outputs();
        while let Some(level) = self.transmitter.pop(now) {
            inputs.rx = level;
        }
        if let Some(byte) = self.receiver.sample(now, self.port.true_baud, outputs.tx) {
            self.replies.push_back((now + self.latency, self.port.carry(byte)));
        }

        if let Some(player) = &mut self.player {
            player.apply(now, &mut inputs.data);
            self.player_due = player.due();
        }

        let before = self.ports;
        let bus_moved = Outputs { tx: outputs.tx, leds: outputs.leds, ..before.outputs } != outputs;
        let chips_moved = bus_moved || self.chips_due <= now;
        if chips_moved {
            let glass = self.recorder.as_ref().is_some_and(VcdRecorder::has_glass);
            let due = self
                .lanes
                .iter_mut()
                .filter_map(|lane| lane.settle(now, outputs, &mut inputs, glass));
            self.chips_due = due.min().unwrap_or(Time::MAX);
        }
        if inputs != before.inputs {
            self.fpga.drive(inputs);
        }

        self.ports = Ports { cycle: self.fpga.cycle, inputs, outputs };
        if let Some(recorder) = &mut self.recorder {
            recorder.write(now, &self.ports, if chips_moved { &self.lanes } else { &[] });
        }
        if let Some(trace) = &mut self.trace
            && (inputs, outputs) != (before.inputs, before.outputs)
        {
            trace.push(self.ports);
        }
    }
}

impl Transport for Bench {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.send(bytes);
        Ok(())
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let deadline = self.time() + timeout.into();
        loop {
            let end = self.replies.front().map_or(deadline, |reply| reply.0.min(deadline));
            if self.time() >= end {
                break;
            }
            self.step(end);
        }
        let bytes = self.arrived(buffer.len());
        Ok(buffer.iter_mut().zip(bytes).map(|(slot, byte)| *slot = byte).count())
    }

    fn now(&self) -> Duration {
        self.time().into()
    }

    fn baud(&self) -> u32 {
        self.port.baud
    }

    fn set_baud(&mut self, baud: u32) -> io::Result<()> {
        self.port.request(baud)
    }
}
