//! The sizes past which the readers refuse an input. docs/input.md lists them.

pub const MEBIBYTES: usize = 256;
pub const BYTES: usize = MEBIBYTES << 20;
pub const DEPTH: usize = crate::stack::MOST_LEVELS;

/// The upper bound of a timer.
pub const STEPS: u32 = 1_000_000_000;

pub const SIGNALS: usize = 100_000;
/// The bits of an integer variable.
pub const WIDTH: usize = 64;
/// The bits of any value that is computed on the way.
pub const COMPUTED_WIDTH: usize = 126;
/// The dimensions of an array.
pub const DIMENSIONS: usize = 8;
/// Files that include one another.
pub const INCLUDE_DEPTH: usize = 64;
/// Elements of a set or a range.
pub const ELEMENTS: usize = 1_000_000;

/// The steps that expanding a text of this length may take.
pub fn expansion(bytes: usize) -> usize {
    const FOR_ANY_TEXT: usize = 10_000_000;
    /// A text without definitions takes no more than this.
    const PER_BYTE: usize = 2;
    FOR_ANY_TEXT + PER_BYTE * bytes
}
