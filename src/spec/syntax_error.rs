//! Turning a parser's failure into a message for the user.

use pest::RuleType;
use pest::error::{Error, ErrorVariant, InputLocation};

use super::error::InputError;
use super::source::{Source, Span};

/// Where parsing stopped.
pub struct Failure<'a, R> {
    pub source: &'a Source,
    /// The text without its comments.
    pub text: &'a str,
    at: usize,
    pub expected: Vec<R>,
}

impl<'a, R: RuleType> Failure<'a, R> {
    pub fn new(source: &'a Source, text: &'a str, error: Error<R>) -> Self {
        let (InputLocation::Pos(at) | InputLocation::Span((at, _))) = error.location;
        let expected = match error.variant {
            ErrorVariant::ParsingError { positives, .. } => positives,
            ErrorVariant::CustomError { .. } => Vec::new(),
        };
        Failure {
            source,
            text,
            at: text.len() - text[at..].trim_start().len(),
            expected,
        }
    }

    pub fn before(&self) -> &'a str {
        &self.text[..self.at]
    }

    pub fn starts_a_line(&self) -> bool {
        self.before().trim_end_matches(' ').ends_with('\n')
    }

    /// The word or the symbol at which parsing stopped.
    pub fn token(&self) -> &'a str {
        let rest = self.rest();
        let word = rest.find(|c| !is_name_part(c)).unwrap_or(rest.len());
        &rest[..word.max(rest.chars().next().map_or(0, char::len_utf8))]
    }

    pub fn because(&self, cause: impl Into<String>) -> InputError {
        let start = if self.token().is_empty() {
            self.before().trim_end().len()
        } else {
            self.at
        };
        self.source
            .error(Span::new(start, start + self.token().len()), cause)
            .after_parsing(self.at)
    }

    /// The text from where parsing stopped.
    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// The word before the place where parsing stopped, or nothing.
    pub fn previous(&self) -> &'a str {
        let before = self.before().trim_end();
        &before[before.trim_end_matches(is_name_part).len()..]
    }

    pub fn because_of_previous(&self, cause: impl Into<String>) -> InputError {
        let end = self.before().trim_end().len();
        let span = Span::new(end - self.previous().len(), end);
        self.source.error(span, cause).after_parsing(self.at)
    }

    pub fn instead_of(&self, expected: &str) -> InputError {
        match self.token() {
            "" => self.because(format!(
                "syntax error: expected {expected}, but the text ends"
            )),
            token => self.because(format!(
                "syntax error: expected {expected}, found `{token:.60}`"
            )),
        }
    }
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}
