//! Threads whose stacks hold the recursion over deeply nested formulas.

use std::thread::{Builder, Scope, ScopedJoinHandle};

use crate::budget::{Limited, Stop};

const BASE: usize = 8 << 20;
const PER_LEVEL: usize = if cfg!(debug_assertions) {
    8 << 10
} else {
    4 << 10
};
/// The readers refuse deeper formulas.
pub const MOST_LEVELS: usize = 100_000;

/// Starts a task that recurses at most `levels` deep. Only the pages that it touches take memory.
pub fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    levels: usize,
    task: impl FnOnce() -> T + Send + 'scope,
) -> Limited<ScopedJoinHandle<'scope, T>> {
    Builder::new()
        .stack_size(size(levels))
        .spawn_scoped(scope, task)
        .map_err(|_| Stop::Memory)
}

pub fn size(levels: usize) -> usize {
    BASE + levels.min(MOST_LEVELS) * PER_LEVEL
}

/// Waits for a task, and passes its panic on.
pub fn join<T>(task: ScopedJoinHandle<'_, T>) -> T {
    task.join()
        .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Runs a task that recurses at most `levels` deep.
pub fn deep<T: Send>(levels: usize, task: impl FnOnce() -> T + Send) -> Limited<T> {
    std::thread::scope(|scope| spawn(scope, levels, task).map(join))
}

/// What a panic has said.
pub fn message_of(panic: &dyn std::any::Any) -> &str {
    match panic.downcast_ref::<String>() {
        Some(message) => message,
        None => panic.downcast_ref::<&str>().unwrap_or(&"a thread panicked"),
    }
}
