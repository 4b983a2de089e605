//! Amounts of memory: as users write them, and as the system grants them.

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

/// A limit that is reached before the system's own, where the system tells them.
pub fn default_limit() -> Option<u64> {
    let number = |file: &str, label: &str| {
        let text = std::fs::read_to_string(file).ok()?;
        text.lines().find_map(|line| {
            line.strip_prefix(label)?
                .split_whitespace()
                .next()?
                .parse::<u64>()
                .ok()
        })
    };
    let resident = [
        number("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes << 10),
        number("/sys/fs/cgroup/memory.max", ""),
        number("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
    ];
    // These count reserved memory, which stacks and growing tables have far more of than they use.
    let reserved =
        ["Max data size", "Max address space"].map(|label| number("/proc/self/limits", label));
    resident
        .into_iter()
        .flatten()
        .map(|bytes| bytes / 8 * 7)
        .chain(reserved.into_iter().flatten().map(|bytes| bytes / 2))
        .min()
}
