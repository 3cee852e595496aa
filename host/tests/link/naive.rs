//! A board written from docs/link.md.

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use ht162x_host::Transport;
use ht162x_host::spec::link::Reply;

pub const MS: Duration = Duration::from_millis(1);

/// Carries each request out at once, and replies after a delay.
#[derive(Default)]
pub struct Naive {
    pub now: Duration,
    pub delay: Duration,
    pub buffer: u16,
    pub lanes: u16,
    pub irqs: u16,
    pub greeted: bool,
    pub expected: u8,
    /// How many of the coming requests, or replies, are lost.
    pub lose_requests: usize,
    pub lose_replies: usize,
    /// Every reply of this kind is lost.
    pub lose_kind: u8,
    /// Each request with a good number: its kind, then all after the number.
    pub done: Vec<Vec<u8>>,
    /// When each packet was written, and its length.
    pub written: Vec<(Duration, usize)>,
    pub replies: VecDeque<(Duration, Vec<u8>)>,
}

impl Naive {
    pub fn new() -> Self {
        Self {
            delay: 16 * MS,
            buffer: 8191,
            lanes: 2,
            expected: 250,
            now: 5 * MS,
            ..Self::default()
        }
    }

    pub fn serve(&mut self, Reply { kind, next: number, body: rest }: Reply) -> Reply {
        let nonce = u16::from_le_bytes([rest[0], rest[1]]);
        let report = [1, nonce, self.lanes, self.buffer, 0xe100, 0x05f5, 0, 0, 0, 0, self.irqs, 0];
        let (kind, body) = match kind {
            1 => (1, report.iter().flat_map(|word| word.to_le_bytes()).collect()),
            _ if !self.greeted => (0x81, vec![]),
            _ if number != self.expected => (0x80, vec![]),
            2 => (2, report.iter().flat_map(|word| word.to_le_bytes()).collect()),
            9 => (9, vec![0x21; 32]),
            _ => (kind, vec![]),
        };
        self.greeted |= kind == 1;
        if (2..0x80).contains(&kind) {
            self.expected = self.expected.wrapping_add(1);
            self.done.push([&[kind], &rest[..]].concat());
        }
        Reply { kind, next: self.expected, body }
    }

    /// What was carried out, but for statuses and syncs.
    pub fn work(&mut self) -> Vec<Vec<u8>> {
        self.done.drain(..).filter(|request| request[0] > 3).collect()
    }

    /// The most packets, and the most bytes, that were ever unanswered.
    pub fn most_in_flight(&self) -> (usize, usize) {
        let flights = self.written.iter().map(|&(at, _)| {
            let together =
                self.written.iter().filter(|other| other.0 <= at && at < other.0 + self.delay);
            (together.clone().count(), together.map(|other| other.1).sum())
        });
        flights.max().unwrap()
    }
}

fn lose(count: &mut usize) -> bool {
    let lost = *count > 0;
    *count -= usize::from(lost);
    lost
}

impl Transport for Naive {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        for packet in bytes.split(|&byte| byte == 0).filter(|packet| !packet.is_empty()) {
            self.written.push((self.now, packet.len() + 1));
            assert!(self.written.len() < 10_000, "the host floods the line");
            if !lose(&mut self.lose_requests) {
                // A request is framed like a reply.
                let reply = self.serve(Reply::decode(packet).unwrap());
                if !lose(&mut self.lose_replies) && reply.kind != self.lose_kind {
                    self.replies.push_back((self.now + self.delay, reply.encode()));
                }
            }
        }
        Ok(())
    }

    fn read(&mut self, buffer: &mut [u8], timeout: Duration) -> io::Result<usize> {
        let deadline = self.now + timeout;
        let due = self.replies.front().map(|reply| reply.0).filter(|&due| due <= deadline);
        self.now = due.unwrap_or(deadline).max(self.now);
        let bytes = due.and_then(|_| self.replies.pop_front()).unwrap_or_default().1;
        buffer[..bytes.len()].copy_from_slice(&bytes);
        Ok(bytes.len())
    }

    fn now(&self) -> Duration {
        self.now
    }

    fn baud(&self) -> u32 {
        1_024_000
    }
}
