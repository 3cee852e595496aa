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
mod outbox;
mod reporter;
mod ring_buffer;
mod sequencer;
mod timebase;

use rust_hdl::prelude::*;

pub use endpoint::Endpoint;
pub use header::Job;

/// The signals from the link to its server: the current request, and flow control for the reply.
/// docs/link.md says what the fields mean to each job.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct JobRequest {
    /// The job that the latest request asks for. The server answers with `allowed`.
    pub asked: Job,
    /// The job to run now. It stays until `finished`, and is `Nothing` between two jobs.
    pub job: Job,
    pub word: Bits<16>,
    /// The `first` field in the low byte, and the `last` field in the high byte.
    pub pair: Bits<16>,
    pub last: Bits<8>,
    /// The payload's next byte, while `valid` is high.
    pub octet: Bits<8>,
    pub valid: Bit,
    /// The payload has no more bytes.
    pub ended: Bit,
    /// The outbox has room for more of the reply.
    pub has_room: Bit,
    /// The reply's byte is taken.
    pub reply_ready: Bit,
}

/// The events that a board's LEDs show. Each is high for one cycle.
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

/// The signals from a server to the link: the state of the current job, and the bytes of its reply.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct JobProgress {
    /// The server can run the job in `asked`. This may lag the request's fields by a cycle.
    pub allowed: Bit,
    pub finished: Bit,
    /// The payload's byte is taken. The link drops those that the job leaves.
    pub ready: Bit,
    /// The next byte of the reply's body, while `reply_valid` is high.
    pub reply: Bits<8>,
    pub reply_valid: Bit,
    /// The refresh is on. The status report says so.
    pub refreshing: Bit,
}
