//! Requests carried out exactly once and in order, over a line that loses bytes.

mod line;
mod memory;

use std::collections::VecDeque;
use std::io;
use std::time::Duration;

use ht162x_spec::link::{DELIMITER, Reply, Report, Request, WINDOW, kind};

use crate::{Error, Transport};
use {line::Line, memory::Memory};

/// How long a board may confirm nothing before it counts as lost.
pub const PATIENCE: Duration = Duration::from_secs(2);
/// So that a program which was away for that long does not blame the board.
const FEWEST_RESENDS: u32 = 3;
/// How often the board is asked for its counts, which also shows that it is there.
const HEARTBEAT: Duration = Duration::from_millis(50);

struct Pending {
    request: Request,
    /// The room that it takes in the board's buffer, at most.
    size: usize,
    /// The frames that are confirmed with it.
    frames: u64,
}

pub struct Link<T> {
    line: Line<T>,
    memory: Memory,
    /// Not yet confirmed, oldest first.
    pending: VecDeque<Pending>,
    /// How many of them are on their way.
    sent: usize,
    /// The number of the oldest.
    base: u8,
    last_progress: Duration,
    resend_at: Duration,
    resends: u32,
    heartbeat_at: Duration,
    /// The board's latest.
    pub report: Report,
    pub irqs: Vec<u64>,
    pub confirmed: u64,
    /// When a frame was first confirmed, which is as it begins on the bus.
    pub first_confirmed: Option<Duration>,
    pub restarts: u64,
    /// The latest reply that confirmed a request.
    answer: Option<Reply>,
}

impl<T: Transport> Link<T> {
    pub fn connect(transport: T, patience: Duration) -> Result<Self, Error> {
        let mut line = Line::new(transport);
        let (report, base) = line.greet(patience)?;
        let now = line.transport.now();
        Ok(Self {
            line,
            memory: Memory::new(report.lanes),
            pending: VecDeque::new(),
            sent: 0,
            base,
            last_progress: now,
            resend_at: now,
            resends: 0,
            heartbeat_at: now + HEARTBEAT,
            irqs: vec![0; report.lanes],
            report,
            confirmed: 0,
            first_confirmed: None,
            restarts: 0,
            answer: None,
        })
    }

    pub fn transport(&self) -> &T {
        &self.line.transport
    }

    pub fn transport_mut(&mut self) -> &mut T {
        &mut self.line.transport
    }

    pub fn now(&self) -> Duration {
        self.line.transport.now()
    }

    /// Adds a request to those waiting. Nothing is sent until the link is next served.
    pub fn push(&mut self, request: Request) {
        if self.pending.is_empty() {
            self.progressed();
        }
        self.pending.push_back(Pending::new(request));
    }

    /// Counts a frame as confirmed once all that is waiting has been.
    pub fn mark_frame(&mut self) {
        match self.pending.back_mut() {
            Some(last) => last.frames += 1,
            None => self.confirmed += 1,
        }
    }

    /// Returns when all that is waiting is on its way.
    pub fn send(&mut self) -> Result<(), Error> {
        self.serve(Duration::MAX, |link| link.sent == link.pending.len())
    }

    /// Returns when all that is waiting is confirmed, but for a heartbeat.
    pub fn drain(&mut self) -> Result<(), Error> {
        let is_heartbeat =
            |pending: &Pending| pending.request == Request::Status && pending.frames == 0;
        self.serve(Duration::MAX, |link| link.pending.iter().all(is_heartbeat))
    }

    /// Keeps the link going until a moment on the transport's clock.
    pub fn idle_until(&mut self, deadline: Duration) -> Result<(), Error> {
        self.serve(deadline, |_| false)
    }

    /// The reply of this `kind` to a request that changes nothing, and so can be made again if
    /// only its confirmation gets through.
    pub fn ask(&mut self, request: Request, kind: u8) -> Result<Reply, Error> {
        let answered = |link: &Self| link.answer.as_ref().is_some_and(|reply| reply.kind == kind);
        // An earlier heartbeat's reply must not pass for the answer.
        if request == Request::Status {
            self.serve(Duration::MAX, |link| link.pending.is_empty())?;
        }
        for _ in 0..100 {
            self.answer = None;
            self.push(request.clone());
            self.serve(Duration::MAX, |link| link.pending.is_empty() || answered(link))?;
            if let Some(reply) = self.answer.take().filter(|reply| reply.kind == kind) {
                return Ok(reply);
            }
        }
        Err(self.lost(io::Error::other("its replies keep arriving damaged")))
    }

    /// Greets a board that has forgotten everything, and tells it all again.
    pub fn restart(&mut self) -> Result<(), Error> {
        let (report, base) = self.line.greet(PATIENCE).map_err(|error| match error {
            Error::Silent => self.silent(),
            other => other,
        })?;
        if report.lanes != self.report.lanes {
            return Err(Error::Lanes { asked: self.report.lanes, has: report.lanes });
        }
        (self.report, self.base, self.sent) = (report, base, 0);
        self.heartbeat_at = self.now() + HEARTBEAT;
        self.progressed();
        self.restarts += 1;
        for request in self.memory.replay().into_iter().rev() {
            self.pending.push_front(Pending::new(request));
        }
        Ok(())
    }

    fn serve(&mut self, deadline: Duration, done: impl Fn(&Self) -> bool) -> Result<(), Error> {
        while !done(self) {
            self.transmit().map_err(|cause| self.lost(cause))?;
            if done(self) {
                break;
            }
            let wake = if self.pending.is_empty() { self.heartbeat_at } else { self.resend_at };
            let reply = self.line.receive(wake.min(deadline)).map_err(|cause| self.lost(cause))?;
            let silent = reply.is_none();
            reply.map_or(Ok(()), |reply| self.hear(reply))?;

            // Replies that waited unread are heard before anything counts as late.
            let now = self.now();
            if silent && self.sent > 0 && now >= self.resend_at {
                if self.resends >= FEWEST_RESENDS && now >= self.last_progress + PATIENCE {
                    return Err(self.silent());
                }
                (self.sent, self.resends) = (0, self.resends + 1);
                self.line.transport.write(&[DELIMITER]).map_err(|cause| self.lost(cause))?;
                self.resend_at = now + self.line.round_trip();
            }
            if silent && now >= deadline {
                break;
            }
        }
        Ok(())
    }

    /// Sends all that the window and the board's buffer have room for.
    fn transmit(&mut self) -> io::Result<()> {
        let now = self.now();
        if now >= self.heartbeat_at && !self.pending.iter().any(|p| p.request == Request::Status) {
            self.heartbeat_at = now + HEARTBEAT;
            self.push(Request::Status);
        }
        let mut used: usize = self.pending.iter().take(self.sent).map(|sent| sent.size).sum();
        let mut bytes = Vec::new();
        for next in self.pending.iter().take(WINDOW).skip(self.sent) {
            used += next.size;
            if used > self.report.buffer && self.sent > 0 {
                break;
            }
            bytes.extend(next.request.encode(self.base.wrapping_add(self.sent as u8)));
            self.sent += 1;
        }
        if bytes.is_empty() { Ok(()) } else { self.line.transport.write(&bytes) }
    }

    fn hear(&mut self, reply: Reply) -> Result<(), Error> {
        let count = usize::from(reply.next.wrapping_sub(self.base));
        match reply.kind {
            kind::RESET => return self.restart(),
            kind::BUSY => self.progressed(),
            _ if count == 0 || count > self.pending.len().min(WINDOW) => {}
            _ => {
                let now = self.now();
                for done in self.pending.drain(..count) {
                    self.first_confirmed =
                        self.first_confirmed.or((done.frames > 0).then_some(now));
                    self.confirmed += done.frames;
                    self.memory.absorb(done.request);
                }
                (self.base, self.sent) = (reply.next, self.sent.saturating_sub(count));
                self.progressed();
                if let (kind::STATUS, Some(report)) = (reply.kind, Report::decode(&reply.body)) {
                    let counts = report.irqs.iter().zip(&self.report.irqs);
                    for (total, (new, old)) in self.irqs.iter_mut().zip(counts) {
                        *total += u64::from(new.wrapping_sub(*old));
                    }
                    self.report = report;
                }
                self.answer = Some(reply);
            }
        }
        Ok(())
    }

    fn progressed(&mut self) {
        (self.last_progress, self.resends) = (self.now(), 0);
        self.resend_at = self.last_progress + self.line.round_trip();
    }

    fn silent(&self) -> Error {
        self.lost(io::Error::new(io::ErrorKind::TimedOut, "it stopped answering"))
    }

    fn lost(&self, cause: io::Error) -> Error {
        Error::Lost { confirmed: self.confirmed, cause }
    }
}

impl Pending {
    fn new(request: Request) -> Self {
        Self { size: request.encode(0).len(), request, frames: 0 }
    }
}
