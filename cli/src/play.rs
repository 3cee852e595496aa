//! Showing a series of frames, and what the user sees meanwhile.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use anyhow::Result;
use ht162x_host::Error;
use ht162x_host::picture::Screen;
use ht162x_host::stream::{FrameError, Pace, Step, Stream, Summary};
use ht162x_spec::Ram;

use crate::simulation::{self, RealTimeLimiter};
use crate::{interrupt, irq::IrqPrinter, output::remark, session::Session};

/// The options of [`play`].
#[derive(Clone, Copy, Default)]
pub struct PlayOptions {
    pub pace: Pace,
    pub reconnect: bool,
    /// The user is typing the frames.
    pub typed: bool,
}

/// The result of [`play`].
pub struct PlayResult {
    pub summary: Summary,
    /// Lines that were reported and skipped.
    pub bad: u64,
    /// Every frame was taken: neither an error nor the user stopped the stream.
    pub ended: bool,
}

/// Shows frames until they end, one is bad, or the user interrupts; then waits for the glass.
pub fn play(
    session: &mut Session,
    frames: impl Iterator<Item = Result<Vec<Ram>, FrameError>> + Send + 'static,
    options: PlayOptions,
    mut irq_printer: Option<&mut IrqPrinter>,
) -> Result<PlayResult> {
    interrupt::catch()?;
    let mut stream = Stream::new(&mut session.lcd, frames, options.pace);
    let mut view = ProgressView::new(session, irq_printer.is_none(), options.typed);
    // If the user has set a frame rate and is watching a terminal, a simulation runs in real time.
    let watched =
        options.pace.period.is_some() && session.out.is_text() && io::stdout().is_terminal();
    let mut limiter = session.bench().filter(|_| watched).map(RealTimeLimiter::new);
    let mut bad = 0;
    let last = loop {
        if interrupt::should_stop() {
            stream.stop();
        }
        match stream.step(&mut session.lcd) {
            Ok(Step::Going) => view.update(session, stream.summary(&session.lcd))?,
            Ok(Step::Failed(error)) if options.pace.keep_going => {
                bad += 1;
                view.say(error)?;
            }
            Ok(last) => break last,
            Err(error) => view.recover(session, error, options.reconnect)?,
        }
        irq_printer.as_mut().map_or(Ok(()), |irq_printer| irq_printer.print_new(session))?;
        if let Some((limiter, bench)) = limiter.as_mut().zip(session.bench()) {
            limiter.apply(bench);
        }
    };
    while let Err(error) = session.lcd.flush() {
        view.recover(session, error, options.reconnect)?;
    }

    let summary = stream.summary(&session.lcd);
    view.clear()?;
    session.draw()?;
    let ended = matches!(last, Step::Ended) && !interrupt::should_stop();
    match last {
        Step::Failed(error) => return Err(error.into()),
        Step::Differs(mismatches) => {
            remark(format!("frame {} read back wrong", summary.frames));
            let later = session.lcd.confirmed() - summary.frames;
            if later > 0 {
                remark(format!("{later} more had been sent by then"));
            }
            session.report_mismatches(&mismatches)?;
        }
        _ => {}
    }
    Ok(PlayResult { summary, bad, ended })
}

/// Shows a stream's progress. On a terminal it redraws the glass and the summary in place.
/// Otherwise it prints a line on standard error every two seconds.
struct ProgressView {
    screen: Screen,
    live: bool,
    /// The user is typing the frames, so progress must not be printed into their line.
    typed: bool,
    shown: Instant,
    restarts: u64,
    baud: Option<u32>,
}

impl ProgressView {
    fn new(session: &Session, may_draw: bool, typed: bool) -> Self {
        let screen = Screen::stdout();
        let live = may_draw && session.out.is_text() && !typed && screen.is_live();
        Self { screen, live, typed, shown: Instant::now(), restarts: 0, baud: session.lcd.baud() }
    }

    fn update(&mut self, session: &Session, summary: Summary) -> io::Result<()> {
        if std::mem::replace(&mut self.restarts, session.lcd.restarts()) != self.restarts {
            self.say("the board was started again, and has its settings and the last frame back")?;
        }
        if std::mem::replace(&mut self.baud, session.lcd.baud()) != self.baud {
            self.say(format!("the link is now {}", session.rate()))?;
        }
        if self.shown.elapsed() < Duration::from_millis(if self.live { 30 } else { 2000 }) {
            return Ok(());
        }
        self.shown = Instant::now();
        if self.live {
            let glass = |bench| {
                simulation::draw_live(&simulation::glasses(bench), session.panel.as_ref(), 1)
            };
            self.screen
                .draw(&format!("{}{summary}\n", session.bench().map(glass).unwrap_or_default()))?;
        } else if !self.typed {
            remark(summary);
        }
        Ok(())
    }

    fn clear(&mut self) -> io::Result<()> {
        if self.live { self.screen.clear() } else { Ok(()) }
    }

    fn say(&mut self, text: impl std::fmt::Display) -> io::Result<()> {
        self.clear().map(|()| remark(text))
    }

    fn recover(&mut self, session: &mut Session, error: Error, reconnect: bool) -> Result<()> {
        if !(reconnect && matches!(error, Error::Lost { .. })) {
            return Err(error.into());
        }
        self.say(format!("{error}\nwaiting for it; Ctrl-C gives up"))?;
        session.recover(error)?;
        Ok(self.say("the board is back")?)
    }
}
