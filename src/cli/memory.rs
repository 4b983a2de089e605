//! Amounts of memory: as users write them, and as the system grants them.

use std::ffi::OsString;
use std::path::Path;

use super::cgroup::{self, number};
use super::exit::Status;
use crate::budget::resident_memory;

/// Under a smaller limit on the address space, the C library's heaps would take much of it.
const TIGHT_ADDRESS_SPACE: u64 = 2 << 30;
/// The number of those heaps, each of which reserves 64 MiB.
const HEAPS: &str = "MALLOC_ARENA_MAX";

/// Parses `4G`, `512MiB` or a number of bytes. All units are powers of 1024.
pub fn parse(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_uppercase();
    let number = upper.trim_end_matches('B').trim_end_matches('I');
    let power = number
        .chars()
        .last()
        .and_then(|unit| "KMGT".find(unit))
        .map_or(0, |at| at + 1);
    let amount = number[..number.len() - power.min(1)]
        .trim()
        .parse::<f64>()
        .ok()
        .map(|amount| amount * 1024f64.powi(power as i32));
    amount
        .filter(|&bytes| bytes >= (1 << 20) as f64)
        .map(|bytes| bytes as u64)
        .ok_or_else(|| "expected a size of 1M or more, such as 500M or 4G".into())
}

/// The least limit on reserved memory, which stacks and growing tables have far more of than they use.
fn reservable() -> Option<u64> {
    let limits = ["Max data size", "Max address space"].into_iter();
    limits
        .filter_map(|label| number(Path::new("/proc/self/limits"), label))
        .min()
}

/// A limit that is reached before the system's own, where the system tells them.
pub fn default_limit() -> Option<u64> {
    let available =
        number(Path::new("/proc/meminfo"), "MemAvailable:").map(|kibibytes| kibibytes << 10);
    let room = available
        .into_iter()
        .chain(cgroup::room(Path::new("/")))
        .min();
    // An eighth is left for what grows between two looks at the memory.
    let resident = room.map(|bytes| resident_memory() + bytes / 8 * 7);
    resident
        .into_iter()
        .chain(reservable().map(|bytes| bytes / 2))
        .min()
}

/// Under a tight limit, starts the program again with one heap for all threads. The C library reads
/// that setting only at the start.
pub fn fit_address_space(words: &[OsString]) {
    let is_tight = reservable().is_some_and(|bytes| bytes < TIGHT_ADDRESS_SPACE);
    #[cfg(unix)]
    if let (true, None, [name, arguments @ ..]) = (is_tight, std::env::var_os(HEAPS), words)
        && let Ok(program) = std::env::current_exe()
    {
        use std::os::unix::process::CommandExt;
        let mut again = std::process::Command::new(program);
        // If this fails, we go on as we are.
        let _ = again.arg0(name).args(arguments).env(HEAPS, "1").exec();
    }
}

/// Under a limit on reserved memory one large allocation can fail before our own limit is reached,
/// and Rust then aborts. This turns the abort into an exit.
pub fn on_exhaustion(status: Status) {
    if reservable().is_some() {
        let always = std::sync::Arc::new(true.into());
        let _ = signal_hook::flag::register_conditional_shutdown(
            signal_hook::consts::SIGABRT,
            status as i32,
            always,
        );
    }
}
