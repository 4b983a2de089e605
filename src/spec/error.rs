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
        }))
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
}

impl Display for InputError {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let visible = |text: &str| {
            text.replace('\t', " ")
                .replace(char::is_control, "\u{FFFD}")
        };
        let (origin, cause) = (visible(&self.0.origin), visible(&self.0.cause));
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

/// A hint that names the candidate nearest to a misspelt name.
pub fn suggestion<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> String {
    let folded = |name: &str| name.chars().take(200).collect::<String>().to_lowercase();
    let name = folded(name);
    let distance = |candidate: &str| {
        let candidate = folded(candidate);
        (
            strsim::osa_distance(&name, &candidate),
            (1e6 * (1.0 - strsim::jaro(&name, &candidate))) as u32,
        )
    };
    let nearest = candidates
        .into_iter()
        .min_by_key(|&candidate| (distance(candidate), candidate));
    nearest.map_or_else(String::new, |nearest| {
        format!("; did you mean `{nearest}`?")
    })
}
