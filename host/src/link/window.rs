//! The requests that are not yet confirmed, and their numbers.

use std::collections::VecDeque;
use std::sync::{Arc, OnceLock};

use ht162x_spec::link::{Reply, Request, WINDOW};

use super::forecast::RequestTiming;

/// Receives a request's reply when the request is confirmed. It holds `None` if a later reply
/// confirmed the request and its own reply was lost.
pub type ReplySlot = Arc<OnceLock<Option<Reply>>>;

/// A request that the board has not yet confirmed.
pub struct PendingRequest {
    pub request: Request,
    /// The room that it takes in the board's buffer, at most.
    pub size: usize,
    /// How many frames count as confirmed once this request is.
    pub frames: u64,
    /// The request only restores the state of a board that was just greeted.
    pub restoring: bool,
    pub answer: Option<ReplySlot>,
    pub timing: RequestTiming,
}

impl PendingRequest {
    pub fn new(request: Request) -> Self {
        let size = request.encode(0).len();
        Self {
            request,
            size,
            frames: 0,
            restoring: false,
            answer: None,
            timing: RequestTiming::default(),
        }
    }

    pub fn is_heartbeat(&self) -> bool {
        self.request == Request::Status && self.frames == 0
    }
}

/// The sliding window of a go-back-N protocol: the queue of unconfirmed requests, and how many of
/// them have been sent.
#[derive(Default)]
pub struct SendWindow {
    /// Oldest first.
    pub pending: VecDeque<PendingRequest>,
    /// How many of the pending requests are in flight. A resend sets this back to 0.
    pub sent: usize,
    /// How many of the pending requests have ever been sent, and so may have run.
    numbered: usize,
    /// The number of the oldest.
    base: u8,
}

impl SendWindow {
    /// The oldest request that is not in flight, unless the window is full.
    pub fn unsent(&self) -> Option<&PendingRequest> {
        self.pending.get(self.sent).filter(|_| self.sent < WINDOW)
    }

    pub fn in_flight(&self) -> impl Iterator<Item = &PendingRequest> {
        self.pending.iter().take(self.sent)
    }

    /// The packet for [`unsent`](Self::unsent), which then counts as on its way.
    pub fn dispatch(&mut self) -> Vec<u8> {
        let packet =
            self.pending[self.sent].request.encode(self.base.wrapping_add(self.sent as u8));
        self.sent += 1;
        self.numbered = self.numbered.max(self.sent);
        packet
    }

    /// The number of the last confirmed request.
    pub fn used_number(&self) -> u8 {
        self.base.wrapping_sub(1)
    }

    /// How many pending requests have run, if the board now expects number `next`. None if our
    /// requests cannot explain that number.
    pub fn ran(&self, next: u8) -> Option<usize> {
        Some(usize::from(next.wrapping_sub(self.base))).filter(|&count| count <= self.numbered)
    }

    /// Takes the oldest out, once it has run.
    pub fn pop(&mut self) -> Option<PendingRequest> {
        self.numbered = self.numbered.checked_sub(1)?;
        self.base = self.base.wrapping_add(1);
        self.sent = self.sent.saturating_sub(1);
        self.pending.pop_front()
    }

    /// Stops using the board's number as evidence that requests sent so far have run.
    pub fn forget_numbers(&mut self) {
        self.sent = 0;
        self.numbered = 0;
    }

    /// Restarts the numbering at `next`, and puts `restoring` at the front of the queue in place of
    /// any earlier restoring requests. Returns how many frames were waiting only for those earlier
    /// requests.
    pub fn restart(&mut self, next: u8, restoring: Vec<Request>) -> u64 {
        self.forget_numbers();
        self.base = next;
        let outdated = self.pending.iter().take_while(|pending| pending.restoring).count();
        let frames = self.pending.drain(..outdated).map(|pending| pending.frames).sum();
        for request in restoring.into_iter().rev() {
            self.pending
                .push_front(PendingRequest { restoring: true, ..PendingRequest::new(request) });
        }
        frames
    }
}
