//! Parallel work that is over in a fraction of a millisecond.

use std::sync::{Mutex, PoisonError};

/// Calls `work` on each task, in this thread and in rayon's.
///
/// With a parallel iterator this thread would sleep while the pool wakes, which takes as long as a
/// small scene's whole frame. Here it starts at once, and waits only at the end.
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
