//! What is wrong with an input, and where.

use std::fmt::{self, Display, Formatter};

/// A file or formula that cannot be used. Its `Display` form shows the place, the cause and the
/// offending text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    origin: String,
    cause: String,
    excerpt: Option<Excerpt>,
    lack: Option<Lack>,
    /// If the text does not follow the grammar that it was tried with, the bytes that do.
    parsed: Option<usize>,
}

/// What ran out, where the text itself may be fine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Lack {
    Stack,
    Memory,
}

/// A stretch of one line, cut into the offending text and what surrounds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt {
    pub line: usize,
    pub column: usize,
    pub before: String,
    pub text: String,
    pub after: String,
}

impl InputError {
    pub(crate) fn new(origin: impl Display, cause: impl Into<String>) -> InputError {
        InputError(Box::new(Details {
            origin: origin.to_string(),
            cause: cause.into(),
            excerpt: None,
            lack: None,
            parsed: None,
        }))
    }

    pub(super) fn out_of_memory(origin: &str) -> InputError {
        let mut error = InputError::new(origin, "there is no memory left to read it");
        error.0.lack = Some(Lack::Memory);
        error
    }

    /// Marks an error that a larger stack may avoid.
    pub(super) fn too_deep(mut self) -> InputError {
        self.0.lack = Some(Lack::Stack);
        self
    }

    pub(super) fn is_too_deep(&self) -> bool {
        self.0.lack == Some(Lack::Stack)
    }

    pub(super) fn after_parsing(mut self, bytes: usize) -> InputError {
        self.0.parsed = Some(bytes);
        self
    }

    pub(super) fn parsed(&self) -> Option<usize> {
        self.0.parsed
    }

    pub(super) fn at(mut self, excerpt: Excerpt) -> InputError {
        self.0.excerpt = Some(excerpt);
        self
    }

    /// The name of the file, or of whatever else the text came from.
    pub fn origin(&self) -> &str {
        &self.0.origin
    }

    /// The line and the column, both counted from 1, if the fault has a place.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0
            .excerpt
            .as_ref()
            .map(|excerpt| (excerpt.line, excerpt.column))
    }

    /// What is wrong, in words for the user.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// Whether the memory ran out while reading, so that nothing need be wrong with the text.
    pub fn is_out_of_memory(&self) -> bool {
        self.0.lack == Some(Lack::Memory)
    }
}

impl Display for InputError {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let visible = |text: &str| {
            text.replace('\t', " ")
                .replace(char::is_control, "\u{FFFD}")
        };
        let origin = visible(&self.0.origin);
        let cause = visible(&self.0.cause);
        let Some(Excerpt {
            line,
            column,
            before,
            text,
            after,
        }) = &self.0.excerpt
        else {
            return write!(out, "{origin}: {cause}");
        };
        writeln!(out, "{origin}:{line}:{column}: {cause}")?;
        writeln!(
            out,
            "  | {}{}{}",
            visible(before),
            visible(text),
            visible(after)
        )?;
        write!(
            out,
            "  | {}{}",
            " ".repeat(before.chars().count()),
            "^".repeat(text.chars().count().max(1))
        )
    }
}

impl std::error::Error for InputError {}
