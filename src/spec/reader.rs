//! The way in: choosing the language and gathering the options.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::builder::Setting;
use super::error::InputError;
use super::language::Language;
use super::lists::{Entry, Lists};
use super::ltl::Dialect;
use super::other_formats::other_format;
use super::room::Room;
use super::scan::quoted_names;
use super::signals::{Semantics, Side};
use super::source::Source;
use super::specification::{Rereader, Specification};
use super::{hoa, ltl, partition, slugs, spectra, tlsf, typed};
use crate::stack;

/// Reads specifications.
///
/// ```
/// let spec = otf_synth::Reader::new().inputs(["req"]).read_str("G(req -> F ack)")?;
/// assert_eq!(spec.outputs().collect::<Vec<_>>(), ["ack"]);
/// # Ok::<(), otf_synth::InputError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub(super) inputs: Option<Vec<Entry>>,
    pub(super) outputs: Option<Vec<Entry>>,
    pub(super) partition: Option<Partition>,
    pub(super) parameters: Vec<(String, i64)>,
    pub(super) preferences: Vec<String>,
    pub(super) semantics: Option<Semantics>,
    pub(super) language: Option<Language>,
    pub(super) dialect: Dialect,
    pub(super) finite: bool,
    pub(super) all_initial: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Partition {
    File(PathBuf),
    Text(Source),
}

impl Partition {
    pub fn text(&self) -> Result<Source, InputError> {
        match self {
            Partition::File(path) => Source::open(path),
            Partition::Text(source) => Ok(source.clone()),
        }
    }
}

fn entries(names: impl IntoIterator<Item: AsRef<str>>) -> Vec<Entry> {
    let names = names.into_iter();
    names.map(|name| Entry::new(name.as_ref())).collect()
}

impl Specification {
    /// Parses an LTL formula over the given signals, with Mealy semantics.
    pub fn from_ltl(
        formula: &str,
        inputs: &[&str],
        outputs: &[&str],
    ) -> Result<Specification, InputError> {
        Reader::new()
            .inputs(inputs)
            .outputs(outputs)
            .read_str(formula)
    }
}

impl Reader {
    /// A reader that tells the language by the file's ending or content.
    pub fn new() -> Reader {
        Reader::default()
    }

    /// Declares the inputs of an LTL formula. If no outputs are declared, they are its other signals.
    ///
    /// An entry may have a type, as in `speed:0..120`. An entry `/regex/` stands for the signals in which the ECMAScript expression matches, unless
    /// they are declared by name.
    pub fn inputs(self, names: impl IntoIterator<Item: AsRef<str>>) -> Reader {
        self.list(Side::Input, entries(names))
    }

    /// Declares the outputs of an LTL formula, as [`Reader::inputs`] does the inputs.
    pub fn outputs(self, names: impl IntoIterator<Item: AsRef<str>>) -> Reader {
        self.list(Side::Output, entries(names))
    }

    pub(crate) fn list(mut self, side: Side, entries: Vec<Entry>) -> Reader {
        match side {
            Side::Input => self.inputs = Some(entries),
            Side::Output => self.outputs = Some(entries),
        }
        self
    }

    pub(crate) fn dialect(self, dialect: Dialect) -> Reader {
        Reader {
            dialect,
            ..self.language(Language::Ltl)
        }
    }

    /// Declares the signals of an LTL formula by a file with `.inputs` and `.outputs` lines.
    pub fn partition_file(self, path: impl Into<PathBuf>) -> Reader {
        Reader {
            partition: Some(Partition::File(path.into())),
            ..self
        }
    }

    /// Overrides a parameter of a TLSF file, or a `const` of a file of statements.
    pub fn parameter(mut self, name: &str, value: i64) -> Reader {
        self.parameters.push((name.to_owned(), value));
        self
    }

    /// Adds a preference: `prompt`, `low`, `steady`, or a formula over the present and the past.
    /// An earlier one counts first, and all count before those of the file.
    pub fn prefer(mut self, preference: &str) -> Reader {
        self.preferences.push(preference.to_owned());
        self
    }

    /// Sets who moves first. For TLSF this replaces the file's SEMANTICS and TARGET.
    pub fn semantics(self, semantics: Semantics) -> Reader {
        Reader {
            semantics: Some(semantics),
            ..self
        }
    }

    /// Makes the traces finite, as TLSF's `Finite` semantics and the ending `.ltlf` also do.
    pub fn finite(self) -> Reader {
        Reader {
            finite: true,
            ..self
        }
    }

    /// For Spectra and Slugs: the system has to win from every state that the initial conditions allow.
    /// The environment then picks the first value of each output `x` as one more input, `initial_x`.
    pub fn all_initial(self) -> Reader {
        Reader {
            all_initial: true,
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

    /// The same reader with the text of its partition file, which may change or go later.
    pub(crate) fn with_partition_read(mut self) -> Result<Reader, InputError> {
        if let Some(partition) = &mut self.partition {
            *partition = Partition::Text(partition.text()?);
        }
        Ok(self)
    }

    pub(crate) fn read_source(&self, source: Source) -> Result<Specification, InputError> {
        let source = Arc::new(source);
        let language = self.language.unwrap_or_else(|| Language::of(&source));
        let read = self.read_as(language, source.clone());
        let mut spec = read.map_err(|error| other_format(&source).unwrap_or(error))?;
        spec.language = language;
        if !spec.parameters.is_empty() {
            let reader = self.clone();
            spec.rereader = Some(Rereader(Arc::new(move |name, value| {
                let reader = reader.clone().parameter(name, value);
                reader.read_as(language, source.clone()).ok()
            })));
        }
        Ok(spec)
    }

    fn read_as(
        &self,
        language: Language,
        source: Arc<Source>,
    ) -> Result<Specification, InputError> {
        self.check_options(language, &source)?;
        let mut lists = Lists::default();
        if language == Language::Ltl {
            lists = self.with_partition(Lists::new(quoted_names(&source.text)))?;
        }
        let mut room = Room::first(&source);
        loop {
            let setting = self.setting(&source, room);
            let read = || {
                let spec = match language {
                    Language::Ltl => return self.read_ltl(&source, lists.clone(), room),
                    Language::Hoa => return self.read_hoa(&source, setting),
                    Language::Tlsf => tlsf::read(&source, &self.parameters, setting),
                    Language::Spectra => spectra::read(&source, &self.parameters, setting),
                    Language::Slugs => slugs::read(&source, setting),
                };
                typed::add_preferences(spec?, &self.preference_texts()?, room)
            };
            let result = stack::deep(room.levels, read)
                .map_err(|_| InputError::out_of_memory(&source.name))?;
            match (&result, room.larger()) {
                (Err(error), Some(larger)) if error.is_too_deep() => room = larger,
                _ => return result,
            }
        }
    }

    fn preference_texts(&self) -> Result<Vec<Source>, InputError> {
        let text =
            |(number, text): (usize, &String)| Source::new(&format!("<preference {number}>"), text);
        (1..).zip(&self.preferences).map(text).collect()
    }

    fn check_options(&self, language: Language, source: &Source) -> Result<(), InputError> {
        let name = language.name();
        let has_lists = self.inputs.is_some() || self.outputs.is_some() || self.partition.is_some();
        let is_gr1 = matches!(language, Language::Spectra | Language::Slugs);
        let cause = if has_lists && !matches!(language, Language::Ltl | Language::Hoa) {
            format!("a {name} file declares its own signals: give no inputs, outputs or partition")
        } else if self.all_initial && !is_gr1 {
            "--all-initial needs the initial conditions of a Spectra or Slugs file".into()
        } else if self.finite && is_gr1 {
            format!("the goals of a {name} file need infinite traces: leave out --finite")
        } else if self.finite && language == Language::Hoa {
            "an automaton in HOA reads infinite traces: leave out --finite".into()
        } else if !self.preferences.is_empty() && language == Language::Hoa {
            "preferences need a formula, but this specification is an automaton".into()
        } else if matches!(language, Language::Slugs | Language::Hoa) && !self.parameters.is_empty()
        {
            format!("a {name} file has no parameters")
        } else {
            return Ok(());
        };
        Err(InputError::new(&source.name, cause))
    }

    fn with_partition(&self, lists: Lists) -> Result<Lists, InputError> {
        match &self.partition {
            Some(partition) => partition::read(&partition.text()?, lists),
            None => Ok(lists),
        }
    }

    /// `refusal` makes the error for an entry and a cause.
    fn with_entries(
        &self,
        mut lists: Lists,
        refusal: impl Fn(&Entry, String) -> InputError,
    ) -> Result<Lists, InputError> {
        for (side, entries) in [(Side::Input, &self.inputs), (Side::Output, &self.outputs)] {
            let Some(entries) = entries else { continue };
            lists.open(side);
            for entry in entries {
                lists
                    .add(entry, side)
                    .map_err(|cause| refusal(entry, cause))?;
            }
        }
        Ok(lists)
    }

    fn read_hoa(
        &self,
        source: &Arc<Source>,
        setting: Setting,
    ) -> Result<Specification, InputError> {
        let refusal = |_: &Entry, cause| InputError::new(&source.name, cause);
        let filled = |lists| self.with_entries(self.with_partition(lists)?, refusal);
        hoa::read(source, filled, setting)
    }

    fn read_ltl(
        &self,
        source: &Arc<Source>,
        lists: Lists,
        room: Room,
    ) -> Result<Specification, InputError> {
        let lists = self.with_entries(lists, |entry, cause| {
            ltl::error_at(source, self.dialect, room, entry.text(), cause)
        })?;
        let setting = self.setting(source, room);
        let result = self.read_plain_or_typed(source, &lists, setting);
        result.map_err(|error| unknown_type(&lists, source).unwrap_or(error))
    }

    /// A text that is plain LTL is read as that, whatever the typed language would make of it.
    fn read_plain_or_typed(
        &self,
        source: &Arc<Source>,
        lists: &Lists,
        setting: Setting,
    ) -> Result<Specification, InputError> {
        let preferences = self.preference_texts()?;
        let read_typed = || {
            typed::read(
                source,
                lists.clone(),
                &self.parameters,
                &preferences,
                setting,
            )
        };
        if lists.signals.is_typed() || !self.parameters.is_empty() {
            return read_typed();
        }
        match ltl::read(source, self.dialect, lists.clone(), setting) {
            Err(plain) if plain.parsed().is_some() && self.dialect == Dialect::Own => read_typed()
                .map_err(|typed| {
                    let is_included = typed.origin() != plain.origin();
                    let gets_further = is_included
                        || typed
                            .parsed()
                            .is_none_or(|bytes| Some(bytes) > plain.parsed());
                    if gets_further { typed } else { plain }
                }),
            result => typed::add_preferences(result?, &preferences, setting.room),
        }
    }

    fn setting(&self, source: &Source, room: Room) -> Setting {
        let is_ltlf_file = self.dialect == Dialect::Own && source.has_ending("ltlf");
        Setting {
            semantics: self.semantics,
            is_finite: self.finite || is_ltlf_file,
            all_initial: self.all_initial,
            room,
        }
    }
}

/// The error for an entry that was probably meant to have a type, since no formula could have it as a name.
fn unknown_type(lists: &Lists, source: &Source) -> Option<InputError> {
    let mut names = lists.signals.all_names();
    let entry = names.find(|name| name.contains(':') && !lists.is_quoted(name))?;
    let cause = format!(
        "the entry `{entry}` has no known type: write `bool`, `LOW..HIGH`, `bits N` or `{{A,B}}`, with numbers"
    );
    Some(InputError::new(&source.name, cause))
}
