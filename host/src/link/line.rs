//! Packets over a transport, with no promise that they arrive.

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use ht162x_spec::link::{DELIMITER, Reply, Report, Request, VERSION, kind};

use crate::{Error, Transport};

pub struct Line<T> {
    pub transport: T,
    partial: Vec<u8>,
    replies: VecDeque<Reply>,
}

impl<T: Transport> Line<T> {
    pub fn new(transport: T) -> Self {
        Self { transport, partial: Vec::new(), replies: VecDeque::new() }
    }

    /// How long a reply can take if nothing is lost: the USB bridge's 16 ms with room to spare,
    /// and the longest packets.
    pub fn round_trip(&self) -> Duration {
        let longest =
            Duration::from_secs(10 * Reply::LONGEST as u64) / self.transport.baud().max(1);
        Duration::from_millis(50) + longest
    }

    /// The next undamaged reply, unless `deadline` comes first.
    pub fn receive(&mut self, deadline: Duration) -> io::Result<Option<Reply>> {
        let mut buffer = [0; 512];
        while self.replies.is_empty() {
            let timeout = deadline.saturating_sub(self.transport.now());
            let count = self.transport.read(&mut buffer, timeout)?;
            for &byte in &buffer[..count] {
                if byte == DELIMITER {
                    self.replies.extend(Reply::decode(&self.partial));
                    self.partial.clear();
                } else if self.partial.len() < Reply::LONGEST {
                    self.partial.push(byte);
                }
            }
            if timeout.is_zero() {
                break;
            }
        }
        Ok(self.replies.pop_front())
    }

    /// Says hello until the board answers, and returns its report and the number that it expects.
    /// Requests are served in order, so all that was sent before is then done with.
    pub fn greet(&mut self, patience: Duration) -> Result<(Report, u8), Error> {
        // A reply meant for an earlier program must not pass for ours.
        let nonce = self.transport.now().as_micros() as u16;
        // The delimiter ends whatever that program left unfinished.
        let hello = [vec![DELIMITER], Request::Hello { nonce }.encode(0)].concat();
        let mut give_up = self.transport.now() + patience;
        while self.transport.now() < give_up {
            self.transport.write(&hello).map_err(|_| Error::Silent)?;
            let mut again = self.transport.now() + self.round_trip();
            while let Some(reply) = self.receive(again).map_err(|_| Error::Silent)? {
                let now = self.transport.now();
                match (reply.kind, Report::version(&reply.body)) {
                    (kind::HELLO, Some(VERSION)) => {
                        if let Some(report) =
                            Report::decode(&reply.body).filter(|r| r.nonce == nonce)
                        {
                            return Ok((report, reply.next));
                        }
                    }
                    (kind::HELLO, Some(other)) => return Err(Error::Version(other)),
                    (kind::BUSY, _) => (again, give_up) = (now + self.round_trip(), now + patience),
                    _ if now >= again => break,
                    _ => {}
                }
            }
        }
        Err(Error::Silent)
    }
}
