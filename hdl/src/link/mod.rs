//! The board's end of the link: from the UART's pins to one request at a time, and back.
//!
//! ```text
//! rx -> receiver -> deframer -> inbox -> header -> sequencer -> Order    -> a server
//! tx <- transmitter <- outbox <- framer <--------- reporter  <- Progress <-
//! ```

#![allow(missing_docs, reason = "`LogicStruct` derives public methods that have none")]

mod crc;
mod deframer;
mod endpoint;
mod framer;
mod header;
mod inbox;
mod metronome;
mod outbox;
mod queue;
mod reporter;
mod sequencer;

use rust_hdl::prelude::*;

pub use endpoint::Endpoint;
pub use header::Job;

/// What the link gives its server. docs/link.md says what the fields mean to each job.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Order {
    /// What the latest request asks for. The server says whether that is `allowed`.
    pub asked: Job,
    /// The same while it is to be carried out, until `finished`; and `Nothing` between two.
    pub job: Job,
    pub word: Bits<16>,
    /// `first`, and above it `last`.
    pub pair: Bits<16>,
    pub last: Bits<8>,
    /// The payload's next byte, while `valid` is high.
    pub octet: Bits<8>,
    pub valid: Bit,
    /// The payload has no more.
    pub ended: Bit,
    /// The outbox has room for more of the reply.
    pub roomy: Bit,
    /// The reply's byte is taken.
    pub reply_ready: Bit,
}

/// What a board's LEDs are to show. Each is high for one cycle.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Pulses {
    /// A good packet.
    pub traffic: Bit,
    /// An error that is counted.
    pub error: Bit,
    /// 16 times a second.
    pub tick: Bit,
    /// Twice a second.
    pub half_second: Bit,
}

/// What a server gives the link.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Progress {
    /// It can do what was `asked`. This may lag the request's fields by a cycle.
    pub allowed: Bit,
    pub finished: Bit,
    /// The payload's byte is taken. The link drops those that the job leaves.
    pub ready: Bit,
    /// The next byte of the reply's body, while `reply_valid` is high.
    pub reply: Bits<8>,
    pub reply_valid: Bit,
    /// For the report.
    pub refreshing: Bit,
}
