//! The host's end of the link protocol. It has requests carried out exactly once and in order, over
//! a line that loses bytes.

mod board_state;
mod forecast;
mod handshake;
mod packet_port;
mod rate;
mod recovery;
mod serving;
mod window;

use std::io;
use std::time::Duration;

use ht162x_spec::Chip;
use ht162x_spec::link::{Features, Reply, Report, Request};

use crate::{Error, Transport};
pub use board_state::frame as frame_request;
pub use packet_port::PacketPort;
pub use window::{PendingRequest, ReplySlot};
use {board_state::BoardState, forecast::Forecast, rate::RecentErrors, window::SendWindow};

/// A board that confirms nothing for this long counts as lost.
pub const LINK_TIMEOUT: Duration = Duration::from_secs(2);
/// A board counts as lost only after this many resends. Otherwise a program that made no call for a
/// while would blame the board.
const FEWEST_RESENDS: u32 = 3;
/// How often the board is asked for its counts, which also shows that it is there.
const HEARTBEAT: Duration = Duration::from_millis(50);
/// How many times a request is repeated if its reply is always lost.
const MOST_ASKS: usize = 100;

/// A reliable connection to a board. It queues and numbers requests, resends lost ones, and
/// restores the board after a reset.
pub struct Link<T> {
    pub port: PacketPort<T>,
    board_state: BoardState,
    window: SendWindow,
    forecast: Forecast,
    recent_errors: RecentErrors,
    /// The nonce of our hello. None from when the board needs another until it has answered it.
    owner: Option<u16>,
    /// The features in use. A board that replaces this one must have them too.
    needs: Features,
    last_progress: Duration,
    resend_at: Duration,
    resends: u32,
    heartbeat_at: Duration,
    /// The board's latest status report.
    pub report: Report,
    pub irqs: Vec<u64>,
    pub confirmed: u64,
    /// When a frame was first confirmed, which is as it begins on the bus.
    pub first_confirmed: Option<Duration>,
    pub restarts: u64,
}

impl<T: Transport> Link<T> {
    pub fn connect(mut port: PacketPort<T>, chip: Chip, timeout: Duration) -> Result<Self, Error> {
        let (report, next) = port.greet(timeout)?;
        let mut link = Self {
            forecast: Forecast::new(chip, &report, port.has_rate),
            recent_errors: RecentErrors::default(),
            port,
            board_state: BoardState::new(chip, report.lanes),
            window: SendWindow::default(),
            owner: None,
            needs: Features::NONE,
            last_progress: Duration::ZERO,
            resend_at: Duration::ZERO,
            resends: 0,
            heartbeat_at: Duration::ZERO,
            irqs: vec![0; report.lanes],
            report: report.clone(),
            confirmed: 0,
            first_confirmed: None,
            restarts: 0,
        };
        link.begin(report, next);
        Ok(link)
    }

    pub fn now(&self) -> Duration {
        self.port.now()
    }

    /// Checks that the board has these features, and notes that they are in use.
    pub fn require(&mut self, features: Features) -> Result<(), Error> {
        require(&self.report, features).map(|()| self.needs = self.needs.and(features))
    }

    /// Adds a request to those waiting. Nothing is sent until the link is next served.
    pub fn push(&mut self, request: Request) {
        self.enqueue(PendingRequest::new(request));
    }

    /// As [`push`](Self::push), for a request whose reply is wanted.
    pub fn push_question(&mut self, request: Request) -> ReplySlot {
        let answer = ReplySlot::default();
        self.enqueue(PendingRequest {
            answer: Some(answer.clone()),
            ..PendingRequest::new(request)
        });
        answer
    }

    fn enqueue(&mut self, pending: PendingRequest) {
        if self.window.pending.is_empty() {
            self.progressed();
        }
        self.window.pending.push_back(pending);
    }

    /// Counts a frame as confirmed once all that is waiting has been.
    pub fn mark_frame(&mut self) {
        match self.window.pending.back_mut() {
            Some(last) => last.frames += 1,
            None => self.confirmed += 1,
        }
    }

    /// Returns when all that is waiting is on its way.
    pub fn send(&mut self) -> Result<(), Error> {
        self.serve(Duration::MAX, |window| window.sent == window.pending.len())
    }

    /// Returns when every waiting request is confirmed, except for a heartbeat.
    pub fn drain(&mut self) -> Result<(), Error> {
        self.serve(Duration::MAX, |window| window.pending.iter().all(PendingRequest::is_heartbeat))
    }

    /// Keeps the link going until a moment on the transport's clock.
    pub fn idle_until(&mut self, deadline: Duration) -> Result<(), Error> {
        self.serve(deadline, |_| false)
    }

    /// Returns when the request that fills `answer` is confirmed.
    pub fn await_answer(&mut self, answer: &ReplySlot) -> Result<(), Error> {
        self.serve(Duration::MAX, |_| answer.get().is_some())
    }

    /// Sends a request that changes nothing, and returns its reply. If the request is confirmed but
    /// its own reply is lost, it is sent again.
    pub fn ask(&mut self, request: Request) -> Result<Reply, Error> {
        for _ in 0..MOST_ASKS {
            let answer = self.push_question(request.clone());
            self.await_answer(&answer)?;
            if let Some(Some(reply)) = answer.get() {
                return Ok(reply.clone());
            }
        }
        Err(self.lost(io::Error::other("its replies keep arriving damaged")))
    }

    fn silent(&self) -> Error {
        self.lost(io::Error::new(io::ErrorKind::TimedOut, "it stopped answering"))
    }

    fn lost(&self, cause: io::Error) -> Error {
        Error::Lost { confirmed: self.confirmed, cause }
    }
}

fn require(report: &Report, needs: Features) -> Result<(), Error> {
    let lacks = |feature: Features| needs.has(feature) && !report.features.has(feature);
    if lacks(Features::DRIVE) {
        Err(Error::NoDrive)
    } else if lacks(Features::LISTEN) {
        Err(Error::NoListen)
    } else if lacks(Features::REFRESH) {
        Err(Error::NoRefresh)
    } else if lacks(Features::ONE_LANE) {
        Err(Error::NoOneLane)
    } else {
        Ok(())
    }
}
