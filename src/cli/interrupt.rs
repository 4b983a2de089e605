//! What ends the process whatever it is doing: a signal, or its time limit.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, OnceLock};
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::Limit;

/// The time that the work gets to notice its limit by itself and to say what it has.
const GRACE: Duration = Duration::from_millis(250);

/// The number of the signal that has come, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static DEADLINE: OnceLock<Instant> = OnceLock::new();

/// From now on a signal is only noted, until [`die_if_signalled`].
pub fn arm(timeout: Option<Duration>) {
    for number in [SIGINT, SIGTERM].into_iter().filter(|&it| !is_ignored(it)) {
        // Without the handler the signal still ends the process, only without last words.
        let _ = signal_hook::flag::register_usize(number, SIGNAL.clone(), number as usize);
    }
    if let Some(deadline) =
        timeout.and_then(|time| Instant::now().checked_add(time.saturating_add(GRACE)))
    {
        DEADLINE.get_or_init(|| deadline);
    }
}

/// A shell starts a job in the background with SIGINT ignored, so that Ctrl-C does not end it. Only Linux tells.
fn is_ignored(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|digits| u128::from_str_radix(digits.trim(), 16).ok());
    mask.is_some_and(|bits| (bits >> (signal - 1)) & 1 == 1)
}

/// Makes a write beyond the limit on file sizes an error. Its signal would leave a temporary file behind.
pub fn outlive_large_files() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
}

pub fn reached() -> Option<Limit> {
    if SIGNAL.load(Relaxed) != 0 {
        return Some(Limit::Cancelled);
    }
    let is_late = DEADLINE
        .get()
        .is_some_and(|&deadline| Instant::now() > deadline);
    is_late.then_some(Limit::Time)
}

/// Ends the process as the signal would have, so that its parent can tell.
pub fn die_if_signalled() {
    let signal = SIGNAL.load(Relaxed);
    if signal != 0 {
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
    }
}
