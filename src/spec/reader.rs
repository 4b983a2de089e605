//! The way in: choosing the language and gathering the options.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::error::InputError;
use super::scan::skip_comments;
use super::signals::{Side, Signals};
use super::source::Source;
use super::specification::{Semantics, Specification};
use super::{ltl, partition, tlsf};
use crate::stack;

/// The languages of specifications.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// One LTL formula, whose signals are declared apart from it.
    Ltl,
    /// The Temporal Logic Synthesis Format.
    Tlsf,
}

/// Reads specifications.
///
/// ```
/// let spec = otf_synth::Reader::new().inputs(["req"]).read_str("G(req -> F ack)")?;
/// assert_eq!(spec.outputs().collect::<Vec<_>>(), ["ack"]);
/// # Ok::<(), otf_synth::InputError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    inputs: Option<Vec<String>>,
    outputs: Option<Vec<String>>,
    partition: Option<PathBuf>,
    parameters: Vec<(String, i64)>,
    semantics: Option<Semantics>,
    language: Option<Language>,
}

fn owned(names: impl IntoIterator<Item: AsRef<str>>) -> Option<Vec<String>> {
    Some(
        names
            .into_iter()
            .map(|name| name.as_ref().to_owned())
            .collect(),
    )
}

impl Reader {
    /// A reader that tells the language by the file's ending or content.
    pub fn new() -> Reader {
        Reader::default()
    }

    /// Declares the inputs of an LTL formula. If no outputs are declared, they are its other signals.
    pub fn inputs(self, names: impl IntoIterator<Item: AsRef<str>>) -> Reader {
        Reader {
            inputs: owned(names),
            ..self
        }
    }

    /// Declares the outputs of an LTL formula. If no inputs are declared, they are its other signals.
    pub fn outputs(self, names: impl IntoIterator<Item: AsRef<str>>) -> Reader {
        Reader {
            outputs: owned(names),
            ..self
        }
    }

    /// Declares the signals of an LTL formula by a file with `.inputs` and `.outputs` lines.
    pub fn partition_file(self, path: impl Into<PathBuf>) -> Reader {
        Reader {
            partition: Some(path.into()),
            ..self
        }
    }

    /// Overrides a parameter of a TLSF file.
    pub fn parameter(mut self, name: &str, value: i64) -> Reader {
        self.parameters.push((name.to_owned(), value));
        self
    }

    /// Sets who moves first. For TLSF this replaces the file's SEMANTICS and TARGET.
    pub fn semantics(self, semantics: Semantics) -> Reader {
        Reader {
            semantics: Some(semantics),
            ..self
        }
    }

    /// Fixes the language, whatever the text looks like.
    pub fn language(self, language: Language) -> Reader {
        Reader {
            language: Some(language),
            ..self
        }
    }

    /// Reads a file in UTF-8, UTF-16 or Windows-1252.
    pub fn read_file(&self, path: impl AsRef<Path>) -> Result<Specification, InputError> {
        self.read_source(Source::open(path.as_ref())?)
    }

    /// Reads a stream to its end. Errors give `name` as their origin.
    pub fn read(&self, name: &str, stream: impl Read) -> Result<Specification, InputError> {
        self.read_source(Source::read(name, stream)?)
    }

    /// Reads a formula, or the text of a TLSF file.
    pub fn read_str(&self, text: &str) -> Result<Specification, InputError> {
        self.read_source(Source::new("<formula>", text)?)
    }

    fn read_source(&self, source: Source) -> Result<Specification, InputError> {
        let name = source.name.clone();
        let language = self.language.unwrap_or_else(|| language_of(&source));
        // Definitions can recurse deeper than their text is long.
        let levels = if language == Language::Tlsf {
            stack::MOST_LEVELS
        } else {
            source.text.len()
        };
        let read = || match language {
            Language::Ltl => self.read_ltl(source),
            Language::Tlsf
                if self.inputs.is_some() || self.outputs.is_some() || self.partition.is_some() =>
            {
                Err(InputError::new(
                    &name,
                    "a TLSF file declares its own signals: give no inputs, outputs or partition",
                ))
            }
            Language::Tlsf => tlsf::read(source, &self.parameters, self.semantics),
        };
        stack::deep(levels, read)
            .map_err(|_| InputError::new(&name, "there is no memory left to read it"))?
    }

    fn read_ltl(&self, source: Source) -> Result<Specification, InputError> {
        if let Some((name, _)) = self.parameters.first() {
            return Err(InputError::new(
                &source.name,
                format!("`{name}` cannot be set: only TLSF files have parameters"),
            ));
        }
        let mut signals = Signals::default();
        let mut listed = match &self.partition {
            Some(path) => partition::read(&Source::open(path)?, &mut signals)?,
            None => Vec::new(),
        };
        for (side, names) in [(Side::Input, &self.inputs), (Side::Output, &self.outputs)] {
            listed.extend(names.as_ref().map(|_| side));
            for name in names.iter().flatten() {
                signals
                    .declare(name, side)
                    .map_err(|cause| ltl::error_at_name(&source, name, cause))?;
            }
        }
        let unlisted: Vec<_> = [Side::Input, Side::Output]
            .into_iter()
            .filter(|side| !listed.contains(side))
            .collect();
        ltl::read(
            source,
            signals,
            &unlisted,
            self.semantics.unwrap_or_default(),
        )
    }
}

fn language_of(source: &Source) -> Language {
    let by_ending = Path::new(&source.name)
        .extension()
        .is_some_and(|ending| ending.eq_ignore_ascii_case("tlsf"));
    let opens = |word| {
        skip_comments(&source.text)
            .strip_prefix(word)
            .is_some_and(|rest| skip_comments(rest).starts_with('{'))
    };
    if by_ending || ["INFO", "GLOBAL", "MAIN"].into_iter().any(opens) {
        Language::Tlsf
    } else {
        Language::Ltl
    }
}
