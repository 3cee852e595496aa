//! Frames from a source that may block, read on a thread of its own.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use ht162x_spec::Ram;

use super::Pace;

/// How many items are read from the source in advance.
const AHEAD: usize = 256;

/// One result of reading the source: a frame, or the way in which the source stopped.
pub enum SourceItem<E> {
    Frame(Vec<Ram>),
    Failed(E),
    Panicked,
    Ended,
}

/// The state that the reading thread and the stream share.
struct QueueState<E> {
    items: VecDeque<SourceItem<E>>,
    skipped: u64,
    abandoned: bool,
}

/// A bounded queue of frames, which a thread fills from a source that may block.
pub struct FrameQueue<E>(Arc<(Mutex<QueueState<E>>, Condvar)>);

impl<E: Send + 'static> FrameQueue<E> {
    pub fn spawn(
        mut frames: impl Iterator<Item = Result<Vec<Ram>, E>> + Send + 'static,
        Pace { newest, keep_going, .. }: Pace,
    ) -> Self {
        let shared = QueueState { items: VecDeque::new(), skipped: 0, abandoned: false };
        let queue = Self(Arc::new((Mutex::new(shared), Condvar::new())));
        let filler = Self(Arc::clone(&queue.0));
        thread::spawn(move || {
            loop {
                // The source is not used again after a panic.
                let item = match catch_unwind(AssertUnwindSafe(|| frames.next())) {
                    Ok(Some(frame)) => frame.map_or_else(SourceItem::Failed, SourceItem::Frame),
                    Ok(None) => SourceItem::Ended,
                    Err(_) => SourceItem::Panicked,
                };
                let full =
                    |shared: &mut QueueState<E>| shared.items.len() >= AHEAD && !shared.abandoned;
                let mut shared = filler
                    .0
                    .1
                    .wait_while(filler.lock(), full)
                    .unwrap_or_else(PoisonError::into_inner);
                let is_frame = |item: &SourceItem<E>| matches!(item, SourceItem::Frame(_));
                if newest
                    && is_frame(&item)
                    && let Some(older) = shared.items.iter().position(is_frame)
                {
                    shared.items.remove(older);
                    shared.skipped += 1;
                }
                let goes_on =
                    is_frame(&item) || keep_going && matches!(item, SourceItem::Failed(_));
                shared.items.push_back(item);
                filler.0.1.notify_all();
                if !goes_on || shared.abandoned {
                    break;
                }
            }
        });
        queue
    }
}

impl<E> FrameQueue<E> {
    fn lock(&self) -> MutexGuard<'_, QueueState<E>> {
        self.0.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The next item, unless `timeout` passes first.
    pub fn take(&self, timeout: Duration) -> Option<SourceItem<E>> {
        let empty = |shared: &mut QueueState<E>| shared.items.is_empty() && !shared.abandoned;
        let (mut shared, _) = self
            .0
            .1
            .wait_timeout_while(self.lock(), timeout, empty)
            .unwrap_or_else(PoisonError::into_inner);
        self.0.1.notify_all();
        shared.items.pop_front().or(shared.abandoned.then_some(SourceItem::Ended))
    }

    pub fn skipped(&self) -> u64 {
        self.lock().skipped
    }
}

impl<E> Drop for FrameQueue<E> {
    fn drop(&mut self) {
        self.lock().abandoned = true;
        self.0.1.notify_all();
    }
}
