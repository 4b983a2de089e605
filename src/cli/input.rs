//! Reading the specification that the arguments name.

use std::path::{Path, PathBuf};

use super::arguments::Input;
use super::destination::Files;
use super::exit::{Failure, warn};
use super::hints::has_known_ending;
use crate::spec::{Entry, Side};
use crate::{Language, Reader, Specification};

impl Input {
    /// Whether an option gives the specification, so that no positional argument is needed for it.
    pub fn is_given_by_option(&self) -> bool {
        self.formula.is_some() || self.file.is_some() || self.tlsf.is_some()
    }

    pub fn path(&self) -> Option<&Path> {
        self.spec
            .as_deref()
            .or(self.file.as_deref())
            .or(self.tlsf.as_deref())
    }

    /// The specification and one more file. That is the first positional argument if an option gives the former.
    pub fn beside<'a>(
        &'a self,
        second: Option<&'a Path>,
        what: &str,
    ) -> Result<(Input, &'a Path), Failure> {
        match (second, &self.spec) {
            (Some(second), _) => Ok((self.clone(), second)),
            (None, Some(first)) if self.is_given_by_option() => {
                let input = Input {
                    spec: None,
                    ..self.clone()
                };
                Ok((input, first))
            }
            _ => Err(Failure::usage(format!("give a specification and {what}"))),
        }
    }

    /// The files that are read.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.path().into_iter().chain(self.part_file.as_deref())
    }

    /// Reads the specification, and prints its warnings.
    pub fn read(&self) -> Result<Specification, Failure> {
        if self.spec.is_some() && self.is_given_by_option() {
            return Err(Failure::usage("give one specification, not two"));
        }
        let reader = self.reader();
        let spec = match (&self.formula, self.path()) {
            (Some(formula), _) => self.read_formula(&reader, formula)?,
            (_, Some(path)) if path == Path::new("-") => {
                reader.read("<stdin>", std::io::stdin().lock())?
            }
            (_, Some(path)) => reader.read_file(path)?,
            (None, None) => {
                return Err(Failure::usage(
                    "give a specification: a file, `-` for standard input, or -f FORMULA",
                ));
            }
        };
        spec.warnings().iter().for_each(warn);
        Ok(spec)
    }

    /// The same for a run that will write some files. Which ones the specification includes shows only now.
    pub fn read_before_writing<'a>(
        &self,
        outputs: impl IntoIterator<Item = &'a PathBuf>,
    ) -> Result<Specification, Failure> {
        let spec = self.read()?;
        let included = &spec.source.included;
        if !included.is_empty() {
            let mut files = Files::reading(included.iter().map(|(_, name)| Path::new(name)));
            outputs.into_iter().try_for_each(|path| files.write(path))?;
        }
        Ok(spec)
    }

    fn reader(&self) -> Reader {
        let mut reader = Reader::new();
        for (name, value) in &self.param {
            reader = reader.parameter(name, *value);
        }
        for (side, lists) in [(Side::Input, &self.ins), (Side::Output, &self.outs)] {
            if let Some(lists) = lists {
                reader = reader.list(
                    side,
                    lists.iter().flat_map(|list| Entry::split(list)).collect(),
                );
            }
        }
        for preference in &self.prefer {
            reader = reader.prefer(preference);
        }
        if let Some(path) = &self.part_file {
            reader = reader.partition_file(path);
        }
        if let Some(semantics) = self.semantics {
            reader = reader.semantics(semantics);
        }
        if self.finite {
            reader = reader.finite();
        }
        if self.all_initial {
            reader = reader.all_initial();
        }
        if self.tlsf.is_some() {
            reader = reader.language(Language::Tlsf);
        }
        reader
    }

    /// The name of a file can be read as a formula of one signal.
    fn read_formula(&self, reader: &Reader, formula: &str) -> Result<Specification, Failure> {
        let is_file = has_known_ending(formula) || Path::new(formula).is_file();
        if !is_file || formula.contains(char::is_whitespace) {
            return Ok(reader.read_str(formula)?);
        }
        let advice = format!(
            "-f takes a formula, not a file: to read the file, give `{formula}` without -f"
        );
        let spec = reader.read_str(formula).map_err(|error| {
            let mut failure = Failure::from(error);
            failure.message += &format!("\n{advice}");
            failure
        })?;
        let lists = self.ins.iter().chain(&self.outs).flatten();
        let is_listed = lists
            .flat_map(|list| Entry::split(list))
            .any(|entry| entry.text() == formula);
        if !is_listed && spec.signals.find(formula).is_some() {
            warn(format_args!(
                "`{formula}` is read as a signal, since {advice}"
            ));
        }
        Ok(spec)
    }
}
