//! How deep a text may nest on the stack that it is read on.

use super::error::InputError;
use super::limits::DEPTH;
use super::source::{Source, Span};

/// The parsers recurse this many levels for a pair of brackets.
const LEVELS_PER_BRACKET: usize = 2;

/// A longer text is read only once, since that takes more memory than the largest stack anyway.
const SHORT_TEXT: usize = 4 << 20;

/// The levels that a short text first gets room for.
const FIRST_LEVELS: usize = 1_000;

/// The levels of nesting that the reader's stack holds. A stack takes address space even where it
/// is not used, so a text is first read on a small one, and again if that does not suffice.
#[derive(Clone, Copy)]
pub struct Room {
    pub levels: usize,
}

impl Room {
    pub fn first(source: &Source) -> Room {
        let is_short = source.text.len() <= SHORT_TEXT;
        Room {
            levels: if is_short { FIRST_LEVELS } else { DEPTH },
        }
    }

    pub fn larger(self) -> Option<Room> {
        const GROWTH: usize = 10;
        (self.levels < DEPTH).then_some(Room {
            levels: DEPTH.min(GROWTH * self.levels),
        })
    }

    /// The room for typed expressions, whose levels take more stack than those of a plain formula.
    pub fn for_expressions(self) -> Room {
        const LEVELS_PER_EXPRESSION: usize = 10;
        Room {
            levels: self.levels / LEVELS_PER_EXPRESSION,
        }
    }

    pub fn brackets(self) -> usize {
        self.levels / LEVELS_PER_BRACKET
    }

    pub fn exceeded(self, source: &Source, span: Span) -> InputError {
        let levels = self.levels;
        let cause = format!("operators nest deeper than the limit of {levels} levels");
        source.error(span, cause).too_deep()
    }
}
