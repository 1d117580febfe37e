//! Parallel work that is over in a fraction of a millisecond.

use std::sync::{Mutex, PoisonError};

/// Calls `work` on each task, in this thread and in rayon's.
///
/// A parallel iterator would put this thread to sleep until the pool is done. Waking the pool, and
/// then this thread, takes as long as a small scene's whole frame.
pub(super) fn share<T>(tasks: impl ExactSizeIterator<Item = T> + Send, work: impl Fn(T) + Sync) {
    let workers = tasks.len().min(rayon::current_num_threads());
    let queue = Mutex::new(tasks);
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = || std::iter::from_fn(next).for_each(&work);
    rayon::in_place_scope(|scope| {
        for _ in 1..workers {
            scope.spawn(|_| drain());
        }
        drain();
    });
}
