//! The sizes past which the readers refuse an input. docs/input.md lists them.

pub const BYTES: usize = 256 << 20;
pub const BRACKETS: usize = 50_000;
pub const DEPTH: usize = crate::stack::MOST_LEVELS;
pub const SIGNALS: usize = 100_000;
/// Elements of a set or a range.
pub const ELEMENTS: usize = 1_000_000;

/// The steps that expanding a text of this length may take.
pub fn expansion(bytes: usize) -> usize {
    10_000_000 + 2 * bytes
}

pub fn too_deep() -> String {
    format!("operators nest deeper than the limit of {DEPTH} levels")
}
