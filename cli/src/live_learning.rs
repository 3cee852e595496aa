//! `--readings`: the user types what the glass shows, and each line is saved with the present image.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Cursor, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};
use ht162x_check::change::{Change, News};
use ht162x_panel::input::{Lines, printable};
use ht162x_panel::learn::{self, LearnError, Learned, Options};
use ht162x_panel::panel::Align;

use crate::{files, output::remark};

/// If the image is younger than this, it may have changed while the user was typing.
const TYPING_TIME: Duration = Duration::from_secs(2);

const HELP: &str = "Type what the glass shows, such as 21.5 {celsius}, and Enter. `undo` takes a line back. Put a \
     word that the glass shows, such as \"help\", in quotes.";

const STALLED: &str = "the capture has stopped within a transaction, so the present image is not \
                       known; if it is a VCD, have each time written on one line with its changes";

const KEYBOARD: &str = if cfg!(windows) { "CONIN$" } else { "/dev/tty" };

/// The last image that settled, and when it was reported.
type Present = Arc<Mutex<Option<(Change, Instant)>>>;

/// The end of live learning that follows the bus. A thread of its own waits for the keyboard.
pub struct LiveLearning {
    present: Present,
    /// Whether the input has stopped within a transaction, so that `present` may be out of date.
    is_stalled: Arc<AtomicBool>,
}

impl LiveLearning {
    /// Begins to take typed lines. If `stdin_is_taken`, they come from the terminal itself.
    pub fn start(path: &Path, stdin_is_taken: bool) -> Result<Self> {
        files::require_name(path)?;
        let typed = if stdin_is_taken {
            let why = "--readings needs a terminal to type in, as the capture has standard input";
            Lines::new(File::open(KEYBOARD).context(why)?)
        } else {
            Lines::new(io::stdin())
        };
        let mut file = ReadingsFile::open(path)?;
        let present = Present::default();
        let shared = Arc::clone(&present);
        let is_stalled = Arc::<AtomicBool>::default();
        let shared_is_stalled = Arc::clone(&is_stalled);
        remark(HELP);
        thread::spawn(move || {
            for text in typed.map_while(Result::ok).filter(|text| !text.trim().is_empty()) {
                let image = shared.lock().unwrap_or_else(PoisonError::into_inner).clone();
                let image = match image {
                    _ if shared_is_stalled.load(Ordering::Relaxed) => Err(STALLED),
                    image => image.ok_or("no image has settled yet"),
                };
                remark(file.take(text.trim(), image).unwrap_or_else(|error| format!("{error:#}")));
            }
        });
        Ok(Self { present, is_stalled })
    }

    pub fn stall_observer(&self) -> impl FnMut(bool) + use<> {
        let flag = Arc::clone(&self.is_stalled);
        move |is_stalled| flag.store(is_stalled, Ordering::Relaxed)
    }

    pub fn observe(&self, news: &News) {
        if let News::Change(change) = news
            && !news.is_heartbeat()
        {
            let mut present = self.present.lock().unwrap_or_else(PoisonError::into_inner);
            *present = Some((change.clone(), Instant::now()));
        }
    }
}

/// The file that `learn` will read. Lines are only ever added to it, or taken back by `undo`.
struct ReadingsFile {
    path: PathBuf,
    file: File,
    /// The length of the file before each line that was added in this run.
    lengths: Vec<u64>,
}

impl ReadingsFile {
    fn open(path: &Path) -> Result<Self> {
        let file = OpenOptions::new().append(true).create(true).open(path);
        let mut file = file.with_context(|| files::unwritable(path))?;
        ensure!(path.is_file(), "{path:?} is no ordinary file; give --readings a file's name");
        let old = fs::read(path)?;
        let has_readings = match learn_any(&old) {
            Ok(_) | Err(LearnError::Contradictions(_) | LearnError::ReadBack { .. }) => true,
            Err(_) => false,
        };
        let is_images =
            |line: &str| line.contains("\t#") || line.starts_with('#') || line.is_empty();
        let is_ours =
            str::from_utf8(&old).is_ok_and(|it| has_readings || it.lines().all(is_images));
        ensure!(
            is_ours,
            "{path:?} is no UTF-8 file of readings that `learn` takes, so it was left alone; correct \
             it, or choose another name"
        );
        if old.last().is_some_and(|&last| last != b'\n') {
            writeln!(file)?;
        }
        Ok(Self { path: path.into(), file, lengths: Vec::new() })
    }

    /// Acts on a typed line, and returns what to tell the user.
    fn take(&mut self, text: &str, image: Result<(Change, Instant), &str>) -> Result<String> {
        if text.eq_ignore_ascii_case("help") {
            return Ok(HELP.into());
        }
        if text.eq_ignore_ascii_case("undo") {
            self.file.set_len(self.lengths.pop().context("no line has been added yet")?)?;
            return Ok("took the last line back".into());
        }
        let (change, reported) = image.map_err(|why| anyhow!("not saved: {why}"))?;
        if let Some(dark) = change.dark {
            bail!("not saved: the glass is dark, as {}", dark.reason());
        }
        let line = format!("{}\t{text}\n", change.ram);
        let old = fs::read(&self.path)?;
        let learned = learn_any(&[&old, line.as_bytes()].concat());
        if let Err(LearnError::Line { message, .. }) = learned {
            bail!("not saved: {message}");
        }
        self.file.write_all(line.as_bytes()).with_context(|| files::unwritable(&self.path))?;
        self.lengths.push(old.len() as u64);

        let number = old.iter().filter(|&&byte| byte == b'\n').count() + 1;
        let mut said = format!("saved {:?} as line {number}", printable(text));
        if reported.elapsed() < TYPING_TIME {
            let age = reported.elapsed().as_secs_f64();
            said += &format!(", with an image that is only {age:.1} s old");
        }
        Ok(match learned {
            Ok(learned) => format!("{said}; {}", learned.next_step()),
            Err(LearnError::Contradictions(conflicts)) => {
                let conflict = &conflicts[0];
                format!(
                    "{said}, but {conflict}; if this line is the wrong one, type undo, and if an \
                     earlier one is, put # before it in {:?}",
                    self.path
                )
            }
            Err(error) => format!("{said}, but {error}"),
        })
    }
}

/// Learns with the first kind of digit and alignment that fits, as neither is known yet. If none
/// fits, the error is that of the usual kind.
fn learn_any(bytes: &[u8]) -> Result<Learned, LearnError> {
    let with = |segments, align| {
        let mut options = Options::default();
        options.segments = segments;
        options.align = align;
        learn::learn(Lines::new(Cursor::new(bytes.to_vec())), options)
    };
    with(7, Align::Right).or_else(|error| {
        let others = [
            (7, Align::Left),
            (14, Align::Right),
            (14, Align::Left),
            (16, Align::Right),
            (16, Align::Left),
        ];
        others.into_iter().find_map(|(segments, align)| with(segments, align).ok()).ok_or(error)
    })
}
