//! Whole conversations with a board, made from a seed: all that a host may send, and all that it
//! should not.

use std::collections::BTreeSet;
use std::time::Duration;

use ht162x_firmware::{Design, Role};
use ht162x_host::Transport;
use ht162x_sim::{Bench, Conditions, Engine, Inputs, Ports, Time};
use ht162x_spec::link::{Reply, Report, SLOWEST_BAUD, kind};
use ht162x_spec::{Chip, Command, Part, Supply};
use proptest::prelude::Rng;
use proptest::test_runner::TestRng;

use crate::traffic::{Pen, rng};

/// What a conversation came to.
pub struct Talk {
    pub trace: Vec<Ports>,
    /// What the board's replies showed to have happened, so that a test can tell that it is not empty.
    pub seen: BTreeSet<String>,
}

/// Talks to the design, from power-up, for at least so many cycles.
pub fn talk(design: &Design, engine: Engine, seed: u64, cycles: u64) -> Talk {
    let mut rng = rng(seed);
    // A 1622 has every address, and a fast part answers a read latest.
    let part = [Part::Tm1621, Part::Ht1622][rng.next_u32() as usize % 2];
    let mut conditions = Conditions::default();
    conditions.engine = engine;
    let mut bench = Bench::with(design, Chip::new(part, Supply::V5), conditions);
    bench.trace();
    power_up_at_random_levels(&mut bench, design, seed);
    if design.role() == Role::Listen {
        // Some phases are too short to follow, and there are pauses for the pictures to be good in.
        let cycle = Duration::from_secs(1) / design.clock().0;
        let bursts = (0..).scan(Time::ZERO, move |began, burst| {
            let mut pen = Pen::new(seed << 32 | burst, (cycle * (1 + burst as u32 % 8)).into());
            pen.samples[0].time = *began;
            (0..4).for_each(|_| pen.anything());
            *began = pen.now() + (cycle * (1 << (burst % 17))).into();
            Some(pen.samples)
        });
        bench.play(bursts.flatten());
    }
    let mut host = Host {
        end: Duration::from_secs(cycles) / design.clock().0,
        design,
        bench,
        rng,
        number: 0,
        heard: Vec::new(),
        report: None,
        seen: BTreeSet::new(),
    };
    // Each round has every move once, and most of them are requests.
    while host.bench.now() < host.end {
        let mut moves: Vec<(u32, u8)> = (0..48).map(|at| (host.rng.next_u32(), at)).collect();
        moves.sort();
        host.resume();
        if host.one_in(2) {
            host.hurry();
        }
        for (_, which) in moves {
            if host.bench.now() < host.end {
                host.act(which);
            }
        }
    }
    Talk { trace: host.bench.trace().to_vec(), seen: host.seen }
}

/// Holds every input at a random level for up to 40 us from power-up, which outlasts the dead RAM.
fn power_up_at_random_levels(bench: &mut Bench, design: &Design, seed: u64) {
    let mut rng = rng(!seed);
    let [flags, data, irq_n, time] = [(); 4].map(|()| rng.next_u32() as u16);
    bench.set_inputs(Inputs { reset_n: flags & 1 == 1, rx: flags & 2 == 2, data, irq_n });
    let shortest = Duration::from_secs(3) / design.clock().0;
    bench.run_for(shortest + Duration::from_nanos(u64::from(time) % 40_000));
    bench.set_inputs(Inputs::IDLE);
}

/// The first seed whose conversation holds all that is wanted. The fast engine makes looking cheap.
pub fn seed_for(design: &Design, cycles: u64, wanted: &BTreeSet<String>) -> u64 {
    let has_all =
        |&seed: &u64| talk(design, Engine::Skipping, seed, cycles).seen.is_superset(wanted);
    (0..300).find(has_all).expect("some seed has all that is wanted")
}

struct Host<'a> {
    design: &'a Design,
    bench: Bench,
    rng: TestRng,
    end: Duration,
    /// The next request's, if all before it arrive.
    number: u8,
    heard: Vec<u8>,
    report: Option<Report>,
    seen: BTreeSet<String>,
}

impl Host<'_> {
    fn act(&mut self, which: u8) {
        match which {
            0..=13 => self.request(which),
            14..=26 if self.design.role() == Role::Listen => self.request(kind::PICTURE),
            14..=20 => self.request(kind::FRAME),
            21..=26 => self.request(kind::COMMANDS),
            27..=33 => {
                let any = self.pick(0..16) as u8 | (self.pick(0..8) as u8 / 7) << 7;
                self.request(any);
            }
            34..=37 => self.pause(),
            38 => self.await_refresh(),
            39 => self.flood(),
            40 => self.reset(),
            41 => self.change_rate(),
            42 => self.start_irq(),
            43 => self.bench.disturb(|_, chip| chip.power_cycle()),
            _ => self.misbehave(which - 44),
        }
    }

    fn pick(&mut self, range: std::ops::Range<u64>) -> u64 {
        range.start + self.rng.next_u64() % (range.end - range.start)
    }

    fn one_in(&mut self, odds: u64) -> bool {
        self.pick(0..odds) == 0
    }

    /// From 0 to under 2 to the `bits`, with each size as likely as another.
    fn scale(&mut self, bits: u64) -> u64 {
        let size = self.pick(0..bits + 1);
        self.pick(0..1 << size)
    }

    fn noise(&mut self, length: u64) -> Vec<u8> {
        (0..length).map(|_| self.rng.next_u32() as u8).collect()
    }

    fn cycles(&self, count: u64) -> Duration {
        Duration::from_secs(count) / self.design.clock().0
    }

    fn bytes(&self, count: u64) -> Duration {
        Duration::from_secs(10 * count) / self.bench.baud()
    }

    fn packet(&mut self, kind: u8, word: u16, pair: [u8; 2], payload: &[u8]) -> Vec<u8> {
        let body = [&word.to_le_bytes(), &pair, payload].concat();
        // A request is sealed as a reply is.
        let packet = Reply { kind, next: self.number, body }.encode();
        self.number =
            self.number.wrapping_add(u8::from(![kind::HELLO, kind::PEEK].contains(&kind)));
        packet
    }

    fn send(&mut self, kind: u8, word: u16, pair: [u8; 2], payload: &[u8]) {
        let packet = self.packet(kind, word, pair, payload);
        self.bench.write(&packet).unwrap();
    }

    /// Mostly with fields that make sense for its kind, and a payload that fits them.
    fn request(&mut self, kind: u8) {
        let lanes = self.design.lanes() as u64;
        let first = self.pick(0..64);
        let mut pair = [first, (first + self.scale(6)).min(63)].map(|address| address as u8);
        let mut word = self.rng.next_u32() as u16;
        let mut length = 0;
        match kind {
            kind::TIMING => {
                let fastest = self.shortest_half();
                word = (fastest + self.scale(5) - 1) as u16;
                pair = ((fastest.max(lanes) + self.scale(5) - 1) as u16).to_le_bytes();
            }
            kind::GLASS => pair[1] = [31, 63, pair[1]][self.pick(0..3) as usize],
            kind::FRAME | kind::REPAINT => {
                // Bit 8 makes it a frame for one lane.
                word = word & 0x100 | self.pick(0..lanes + lanes / 4) as u16;
                let lanes = if word > 0xff { 1 } else { lanes };
                length = (u64::from(pair[1] - pair[0] + 1) * lanes).div_ceil(2);
            }
            kind::COMMANDS => length = self.scale(3),
            kind::MODIFY => pair[1] = self.rng.next_u32() as u8,
            kind::NOTE => word = self.pick(0..lanes + 1) as u16,
            _ => {}
        }
        if self.one_in(6) {
            word = self.scale(16) as u16;
            pair = [self.scale(8) as u8, self.scale(8) as u8];
        }
        if self.one_in(5) {
            length = self.pick(0..length + 8);
        }
        let mut payload = self.noise(length);
        if kind == kind::COMMANDS && !self.one_in(4) {
            let codes: Vec<u8> = Command::all().map(Command::code).collect();
            payload.iter_mut().for_each(|code| *code = codes[usize::from(*code) % codes.len()]);
        }
        self.send(kind, word, pair, &payload);
    }

    /// Reads replies until one is a report with this nonce, or they stop.
    fn await_report(&mut self, nonce: u16) -> Option<u8> {
        let patience = self.bytes(30) + self.cycles(3000).max(Duration::from_millis(3));
        let mut byte = [0];
        while self.bench.now() < self.end && self.bench.read(&mut byte, patience).unwrap() == 1 {
            if byte != [0] {
                self.heard.extend(byte);
            } else if let Some(reply) = Reply::decode(&std::mem::take(&mut self.heard)) {
                self.seen.insert(format!("reply {:02x}", reply.kind));
                let is_report = [kind::HELLO, kind::STATUS, kind::PEEK].contains(&reply.kind);
                if let Some(report) = Report::decode(&reply.body).filter(|_| is_report) {
                    let irqs = report.irqs.iter().copied().max().unwrap();
                    let counts = [report.crc_errors, report.framing_errors, report.overflows, irqs];
                    let names = ["crc", "framing", "overflow", "irq"].into_iter().zip(counts);
                    self.seen.extend(names.filter(|it| it.1 > 0).map(|it| it.0.into()));
                    if self.report.insert(report).nonce == nonce {
                        return Some(reply.next);
                    }
                }
            }
        }
        None
    }

    /// Greets the board, and takes over its numbering.
    fn resume(&mut self) {
        while self.bench.now() < self.end {
            let nonce = self.rng.next_u32() as u16;
            self.bench.write(&[0, 0]).unwrap();
            self.send(kind::HELLO, nonce, [0, 0], &[]);
            if let Some(next) = self.await_report(nonce) {
                return self.number = next;
            }
        }
    }

    fn pause(&mut self) {
        let bytes = self.scale(6);
        let cycles = self.pick(0..64);
        self.bench.run_for(self.bytes(bytes) + self.cycles(cycles));
    }

    /// Streams through the next refresh, if there is time for it.
    fn await_refresh(&mut self) {
        let half = Duration::from_millis(500);
        let due = half * (self.bench.now().div_duration_f64(half) as u32 + 1);
        // On a fast clock, most of a long run would otherwise be this wait.
        if due > self.end
            || (self.seen.contains("refresh")
                && !self.one_in(1 + u64::from(self.design.clock().0) / 500_000))
        {
            return;
        }
        let last = [31, 63][self.pick(0..2) as usize];
        self.send(kind::GLASS, 1, [0, last], &[]);
        self.resume();
        let early = self.scale(7);
        self.bench.run_for(due.saturating_sub(self.bench.now() + self.bytes(early)));
        if self.report.as_ref().is_some_and(|report| report.refreshing == Some(true)) {
            self.seen.insert("refresh".into());
        }
    }

    /// More than the inbox holds, behind a request that keeps the board busy; or one huge packet.
    fn flood(&mut self) {
        let buffer = self.report.as_ref().map_or(0, |report| report.buffer) as u64;
        if self.bench.now() + self.bytes(2 * buffer) > self.end
            || (self.seen.contains("overflow") && !self.one_in(1 + buffer / 256))
        {
            return;
        }
        let size = buffer / [1, 3, 8][self.pick(0..3) as usize] + self.pick(0..4) - 11;
        let count = (buffer + buffer / 4).div_ceil(size + 10);
        // Each command takes nine WR periods, and there are enough to outlast the rest's arrival.
        let half = self.hurry();
        let commands = self.bytes(buffer).div_duration_f64(self.cycles(18 * half)) as u64;
        self.send(kind::COMMANDS, 1, [0, 0], &vec![0x0f; commands.min(buffer / 2) as usize]);
        (0..count).for_each(|_| self.send(kind::SYNC, 0, [0, 0], &vec![1; size as usize]));
        self.bench.run_for(self.bytes(count * (size + 12)));
        self.resume();
    }

    /// Sets the fastest bus timing, and returns its WR half-period.
    fn hurry(&mut self) -> u64 {
        let half = self.shortest_half();
        let rd_half = half.max(self.design.lanes() as u64) as u16;
        self.send(kind::TIMING, half as u16, rd_half.to_le_bytes(), &[]);
        half
    }

    fn shortest_half(&self) -> u64 {
        Chip::new(Part::Tm1621, Supply::V5).wr_half(self.design.clock()).0
    }

    /// At any moment of the requests that are on their way.
    fn reset(&mut self) {
        self.pause();
        let held = 1 + self.scale(10);
        self.bench.set_reset(true);
        self.bench.run_for(self.cycles(held));
        self.bench.set_reset(false);
        self.request(kind::SYNC);
        self.resume();
    }

    fn change_rate(&mut self) {
        self.resume();
        let fastest = u64::from(self.design.clock().0 / 8);
        let slowest = u64::from(SLOWEST_BAUD).min(fastest);
        // Slow rates take many cycles for little, so they are rare and do not last.
        for bits in [6, 1] {
            let cycles_a_bit = 8.0 + self.scale(bits + 3) as f64 + self.pick(0..100) as f64 / 100.0;
            let baud = (f64::from(self.design.clock().0) / cycles_a_bit) as u64;
            if self.design.takes_any_rate() {
                if self.one_in(3) {
                    // Two breaks, after which the board takes any pulse for a zero.
                    let long = Duration::from_secs(18) / slowest as u32;
                    (0..2).for_each(|_| self.bench.send_break(long));
                }
                self.bench.set_host_baud(baud.clamp(slowest * 3 / 4, fastest) as u32);
                self.seen.insert("rate".into());
            }
            let nonce = self.rng.next_u32() as u16;
            self.bench.write(&[0, 0]).unwrap();
            self.send(kind::PEEK, nonce, [nonce as u8, 0], &[]);
            self.await_report(nonce);
        }
        if self.bench.baud() < slowest as u32 {
            self.bench.set_host_baud(fastest as u32);
        }
    }

    fn start_irq(&mut self) {
        use Command::*;
        let codes = [SysEn, Rate(ht162x_spec::Rate::F128), TimerEn, IrqEn].map(Command::code);
        let lanes = self.rng.next_u32() as u16 | 1;
        self.send(kind::COMMANDS, lanes, [0, 0], &codes);
    }

    /// Whatever loses a packet, and so puts those after it out of turn.
    fn misbehave(&mut self, how: u8) {
        let length = 1 + self.scale(5);
        let mut bytes = self.noise(length);
        match how {
            0 => {
                let cycles = self.scale(14);
                self.bench.send_break(self.bytes(1) + self.cycles(cycles) / 4);
            }
            1 => {
                bytes = self.packet(kind::COMMANDS, 1, [0, 0], &bytes);
                let at = self.pick(0..bytes.len() as u64) as usize;
                bytes[at] ^= 1 << self.pick(0..8);
            }
            2 => self.number = self.number.wrapping_add(bytes[0]),
            _ => bytes.push(0),
        }
        self.bench.write(&bytes).unwrap();
        self.request(kind::STATUS);
        self.resume();
    }
}

/// Every kind of reply, each count, a change of rate and a refresh.
pub fn everything() -> BTreeSet<String> {
    let kinds = (1..=kind::PEEK).chain([kind::SKIPPED, kind::RESET, kind::REFUSED]);
    let others = ["crc", "framing", "overflow", "irq", "rate", "refresh"].map(String::from);
    kinds.map(|kind| format!("reply {kind:02x}")).chain(others).collect()
}

/// The same for a board that listens.
pub fn everything_heard() -> BTreeSet<String> {
    let driving = (kind::TIMING..=kind::NOTE).map(|kind| format!("reply {kind:02x}")).collect();
    &(&everything_but(&["irq", "refresh"]) - &driving)
        | &[format!("reply {:02x}", kind::PICTURE)].into()
}

pub fn everything_but(these: &[&str]) -> BTreeSet<String> {
    everything().into_iter().filter(|thing| !these.contains(&thing.as_str())).collect()
}
