//! The host's end of the UART, timed in picoseconds. It shares no code with the gateware's UART, so
//! each checks the other.

use std::collections::VecDeque;

use crate::{Conditions, Time};

/// The time from the start of a byte to the end of `halves` half-bits.
fn offset(baud: u32, halves: u64) -> Time {
    Time::from_ps(halves * 500_000_000_000 / u64::from(baud.max(1)))
}

/// The host's transmitter. It turns bytes into a queue of edges.
pub struct HostTransmitter {
    conditions: Conditions,
    /// Falls and rises in turn, and the last is a rise.
    edges: VecDeque<Time>,
    /// When the last stop bit ends.
    pub free_at: Time,
}

impl HostTransmitter {
    pub fn new(conditions: Conditions) -> Self {
        Self { conditions, edges: VecDeque::new(), free_at: Time::ZERO }
    }

    pub fn send(&mut self, now: Time, baud: u32, byte: u8) {
        let start = self.free_at.max(now);
        let start_bit = [false];
        let stop_bit = [true];
        let data = (0..8).map(|bit| byte >> bit & 1 == 1);
        let mut line = true;
        for (bit, level) in (0..).zip(start_bit.into_iter().chain(data).chain(stop_bit)) {
            if level != line {
                let late_ns = if level { self.conditions.rise_delay_ns } else { 0 };
                let edge =
                    offset(baud, 2 * bit).ps().saturating_add_signed(1000 * i64::from(late_ns));
                self.edges.push_back(start + Time::from_ps(edge));
            }
            line = level;
        }
        let gap = offset(baud, 2).ps() as f64 * self.conditions.gap_bits;
        self.free_at = start + offset(baud, 20) + Time::from_ps(gap as u64);
    }

    pub fn hold_low(&mut self, now: Time, baud: u32, length: Time) {
        let start = self.free_at.max(now);
        self.edges.extend([start, start + length]);
        // A break and then just one bit's rest would be a slower host's zero byte.
        self.free_at = start + length + Time::from_ps(length.ps() / 4) + offset(baud, 2);
    }

    pub fn next_edge(&self) -> Option<Time> {
        self.edges.front().copied()
    }

    /// The level of an edge that is due.
    pub fn pop(&mut self, now: Time) -> Option<bool> {
        self.next_edge().filter(|&due| due <= now)?;
        self.edges.pop_front().map(|_| self.edges.len().is_multiple_of(2))
    }
}

/// The host's receiver. It turns edges into bytes by sampling the middle of each bit.
#[derive(Default)]
pub struct HostReceiver {
    low: bool,
    start: Option<Time>,
    sampled: u64,
    /// The levels so far, with the start bit's lowest.
    symbols: u16,
}

impl HostReceiver {
    /// When the byte under way will be whole.
    pub fn due(&self, baud: u32) -> Option<Time> {
        self.start.map(|start| start + offset(baud, 19))
    }

    /// Takes the line's level from `now` on. Returns a byte that ended with a good stop bit.
    pub fn sample(&mut self, now: Time, baud: u32, high: bool) -> Option<u8> {
        let mut byte = None;
        while self.start.is_some_and(|start| start + offset(baud, 2 * self.sampled + 1) <= now) {
            self.symbols |= u16::from(!self.low) << self.sampled;
            self.sampled += 1;
            if self.sampled == 10 {
                let start_bit = self.symbols & 1;
                let stop_bit = self.symbols >> 9;
                byte = (start_bit == 0 && stop_bit == 1).then_some((self.symbols >> 1) as u8);
                self.start = None;
                self.sampled = 0;
                self.symbols = 0;
            }
        }
        if !high && !self.low && self.start.is_none() {
            self.start = Some(now);
        }
        self.low = !high;
        byte
    }
}
