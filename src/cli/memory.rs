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

const KIBIBYTE: u64 = 1 << 10;
pub const MEBIBYTE: u64 = 1 << 20;
const UNITS: [(char, u64); 4] = [
    ('K', KIBIBYTE),
    ('M', MEBIBYTE),
    ('G', 1 << 30),
    ('T', 1 << 40),
];

/// One part in so many of the room is left for what grows between two looks at the memory.
const RESERVE: u64 = 8;
/// The process reserves about this many times the memory that it uses.
const RESERVED_PER_USED: u64 = 2;

/// Parses `4G`, `512MiB` or a number of bytes. All units are powers of 1024.
pub fn parse(text: &str) -> Result<u64, String> {
    let upper = text.trim().to_uppercase();
    let mut number = upper.trim_end_matches('B').trim_end_matches('I');
    let mut unit = 1;
    if let Some((letter, bytes)) = UNITS
        .into_iter()
        .find(|&(letter, _)| number.ends_with(letter))
    {
        number = &number[..number.len() - letter.len_utf8()];
        unit = bytes;
    }
    match number
        .trim()
        .parse()
        .map(|amount: f64| amount * unit as f64)
    {
        Ok(bytes) if bytes >= MEBIBYTE as f64 => Ok(bytes as u64),
        _ => Err("expected a size of 1M or more, such as 500M or 4G".into()),
    }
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
        number(Path::new("/proc/meminfo"), "MemAvailable:").map(|kibibytes| kibibytes * KIBIBYTE);
    let room = available
        .into_iter()
        .chain(cgroup::room(Path::new("/")))
        .min();
    let by_room = room.map(|bytes| resident_memory() + bytes - bytes / RESERVE);
    let by_address_space = reservable().map(|bytes| bytes / RESERVED_PER_USED);
    by_room.into_iter().chain(by_address_space).min()
}

/// Under a tight limit, starts the program again with one heap for all threads. The C library reads
/// that setting only at the start.
pub fn fit_address_space(words: &[OsString]) {
    let is_tight = reservable().is_some_and(|bytes| bytes < TIGHT_ADDRESS_SPACE);
    #[cfg(unix)]
    if is_tight
        && std::env::var_os(HEAPS).is_none()
        && let [name, arguments @ ..] = words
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
