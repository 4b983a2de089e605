//! Text that has a meaning, but perhaps not the one that its author had in mind.

use std::fmt::{self, Display, Formatter};

use super::error::InputError;
use super::source::{Source, Span};

/// More would hide the first, which are the ones to mend.
const MOST_WARNINGS: usize = 20;

/// A place where a specification may have been read otherwise than it was meant. Its `Display` form
/// shows the place, the cause and the text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning(pub(crate) InputError);

impl Warning {
    /// The name of the file, or of whatever else the text came from.
    pub fn origin(&self) -> &str {
        self.0.origin()
    }

    /// The line and the column, both counted from 1, if the doubt has a place.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.0.position()
    }

    /// What is in doubt, in words for the user.
    pub fn cause(&self) -> &str {
        self.0.cause()
    }
}

impl Display for Warning {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.0.fmt(out)
    }
}

/// The warnings about one text. Each cause is given once.
pub struct Warnings<'a> {
    source: &'a Source,
    given: Vec<Warning>,
}

impl<'a> Warnings<'a> {
    pub fn new(source: &'a Source) -> Self {
        Warnings {
            source,
            given: Vec::new(),
        }
    }

    pub fn is_full(&self) -> bool {
        self.given.len() > MOST_WARNINGS
    }

    pub fn add(&mut self, place: impl Into<Option<Span>>, cause: impl Into<String>) {
        let cause = cause.into();
        if self.is_full() || self.given.iter().any(|given| given.cause() == cause) {
            return;
        }
        let origin = &self.source.name;
        let remark = match place.into() {
            _ if self.given.len() == MOST_WARNINGS => {
                InputError::new(origin, "further warnings are left out")
            }
            Some(span) => self.source.error(span, cause),
            None => InputError::new(origin, cause),
        };
        self.given.push(Warning(remark));
    }

    pub fn into_vec(self) -> Vec<Warning> {
        self.given
    }
}
