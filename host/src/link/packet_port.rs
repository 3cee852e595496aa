//! Sends and receives packets over a transport, with no guarantee of delivery.

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use ht162x_spec::link::{BREAK_BAUD, DELIMITER, Reply};

use crate::Transport;

/// The longest that the USB bridge holds a reply.
const BRIDGE_DELAY: Duration = Duration::from_millis(16);
/// What the operating system may add to that.
const JITTER: Duration = Duration::from_millis(4);
/// Zero bytes that go before a packet. They end any unfinished packet, and the board measures the
/// baud rate on them. There are four, because near its fastest rate a board can miss one.
const LEAD: [u8; 4] = [DELIMITER; 4];

/// Wraps a transport so that it carries whole packets: it splits the incoming bytes into replies.
/// It also holds the latest nonce, and the state of the baud rate negotiation. It does not resend.
pub struct PacketPort<T> {
    pub transport: T,
    /// The host may choose the baud rate, because the caller did not fix it.
    pub negotiates: bool,
    /// The transport is a UART, whose rate can be set.
    pub has_rate: bool,
    /// The baud rate of the latest board, if that board was built for one rate only.
    pub fixed: Option<u32>,
    /// A reply has come damaged since this was last cleared.
    pub damaged: bool,
    /// How long the latest hello or peek took to be answered.
    pub delay: Duration,
    /// How many undamaged replies have arrived.
    pub good_replies: u64,
    /// The latest nonce that was used. Each hello and each peek has its own.
    pub nonce: u16,
    /// Two breaks go before the leading zeros, because the board may not recognise the zeros alone.
    /// It does not if the USB bridge leaves a gap after each byte.
    pub sends_breaks: bool,
    /// Nothing has been written since the rate was changed.
    retuned: bool,
    partial: Vec<u8>,
    replies: VecDeque<Reply>,
}

impl<T: Transport> PacketPort<T> {
    pub fn new(transport: T, negotiates: bool) -> Self {
        Self {
            // A reply meant for an earlier program must not pass for ours.
            nonce: transport.now().as_micros() as u16,
            transport,
            negotiates,
            has_rate: false,
            fixed: None,
            damaged: false,
            delay: Duration::ZERO,
            good_replies: 0,
            sends_breaks: false,
            retuned: false,
            partial: Vec::new(),
            replies: VecDeque::new(),
        }
    }

    pub fn now(&self) -> Duration {
        self.transport.now()
    }

    /// How long so many bytes take on the wire.
    pub fn time_of(&self, bytes: usize) -> Duration {
        Duration::from_secs(10 * bytes as u64) / self.transport.baud().max(1)
    }

    /// How long a reply can take if nothing is lost: the USB bridge's delay with room to spare,
    /// and the longest packets.
    pub fn round_trip(&self) -> Duration {
        Duration::from_millis(50) + self.time_of(Reply::LONGEST)
    }

    /// How long a reply usually takes to get here, at most.
    pub fn lag(&self) -> Duration {
        self.delay.clamp(BRIDGE_DELAY, self.round_trip()) + JITTER
    }

    pub fn fresh_nonce(&mut self) -> u16 {
        self.nonce = self.nonce.wrapping_add(1);
        self.nonce
    }

    pub fn write(&mut self, packets: &[u8]) -> io::Result<()> {
        if self.retuned { self.write_with_lead(packets) } else { self.transport.write(packets) }
    }

    /// Writes packets after the leading zeros, for a board that may be in mid-packet or at another
    /// baud rate.
    pub fn write_with_lead(&mut self, packets: &[u8]) -> io::Result<()> {
        self.retuned = false;
        let baud = self.transport.baud();
        if self.sends_breaks && self.transport.set_baud(BREAK_BAUD).is_ok() {
            self.transport.write(&[0, 0])?;
            self.transport.set_baud(baud)?;
        }
        self.transport.write(&[&LEAD, packets].concat())
    }

    /// Changes the baud rate, and drops any partly received reply. Returns false if the transport
    /// refuses the rate.
    pub fn change_rate(&mut self, baud: u32) -> bool {
        self.partial.clear();
        self.retuned = true;
        self.transport.set_baud(baud).is_ok()
    }

    /// The next undamaged reply, unless `deadline` comes first.
    pub fn receive(&mut self, deadline: Duration) -> io::Result<Option<Reply>> {
        let mut buffer = [0; 512];
        while self.replies.is_empty() {
            let timeout = deadline.saturating_sub(self.now());
            let count = self.transport.read(&mut buffer, timeout)?;
            buffer[..count].iter().for_each(|&byte| self.take(byte));
            if timeout.is_zero() {
                break;
            }
        }
        Ok(self.replies.pop_front())
    }

    fn take(&mut self, byte: u8) {
        if byte == DELIMITER {
            let reply = Reply::decode(&self.partial);
            self.good_replies += u64::from(reply.is_some());
            self.damaged |= reply.is_none() && !self.partial.is_empty();
            self.replies.extend(reply);
            self.partial.clear();
        } else if self.partial.len() < Reply::LONGEST {
            self.partial.push(byte);
        }
    }
}
