//! A specification as plain data, from which any later release reads it again without its files.

use serde::{Deserialize, Serialize};

use super::error::InputError;
use super::language::Language;
use super::lists::Entry;
use super::reader::{Partition, Reader};
use super::signals::Semantics;
use super::source::Source;
use super::specification::Specification;

#[derive(Serialize, Deserialize)]
struct File {
    name: String,
    text: String,
}

impl File {
    fn new((name, text): (&str, &str)) -> File {
        File {
            name: name.into(),
            text: text.into(),
        }
    }

    fn source(&self) -> Result<Source, InputError> {
        Source::new(&self.name, &self.text)
    }
}

/// The texts of a specification, and the options of its [`Reader`].
#[derive(Serialize, Deserialize)]
pub struct Stored {
    file: File,
    included: Vec<File>,
    partition: Option<File>,
    inputs: Option<Vec<Entry>>,
    outputs: Option<Vec<Entry>>,
    parameters: Vec<(String, i64)>,
    preferences: Vec<String>,
    is_moore: Option<bool>,
    language: String,
    finite: bool,
    all_initial: bool,
}

impl Stored {
    /// `reader` is the one that has read the specification.
    pub fn new(spec: &Specification, reader: &Reader) -> Result<Stored, InputError> {
        let partition = reader.partition.as_ref().map(Partition::text).transpose()?;
        let mut files = spec.source.files().map(File::new);
        Ok(Stored {
            file: files.next().expect("a source has its own text"),
            included: files.collect(),
            partition: partition.map(|source| File::new((&source.name, &source.text))),
            inputs: reader.inputs.clone(),
            outputs: reader.outputs.clone(),
            parameters: reader.parameters.clone(),
            preferences: reader.preferences.clone(),
            is_moore: reader.semantics.map(|it| it == Semantics::Moore),
            language: spec.language.name().into(),
            finite: reader.finite,
            all_initial: reader.all_initial,
        })
    }

    pub fn read(self) -> Result<(Specification, Reader), InputError> {
        let partition = self.partition.as_ref().map(File::source).transpose()?;
        let semantics = |is_moore| match is_moore {
            true => Semantics::Moore,
            false => Semantics::Mealy,
        };
        let reader = Reader {
            inputs: self.inputs,
            outputs: self.outputs,
            partition: partition.map(Partition::Text),
            parameters: self.parameters,
            preferences: self.preferences,
            semantics: self.is_moore.map(semantics),
            language: Language::named(&self.language),
            finite: self.finite,
            all_initial: self.all_initial,
            ..Reader::default()
        };
        let included = self.included.iter().map(File::source);
        let source = Source {
            stored_files: Some(included.collect::<Result<_, _>>()?),
            ..self.file.source()?
        };
        Ok((reader.read_source(source)?, reader))
    }
}
