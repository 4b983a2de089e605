//! Building a specification in code.

use super::error::InputError;
use super::language::Language;
use super::lists::Entry;
use super::reader::Reader;
use super::signals::{Semantics, Side};
use super::specification::Specification;

/// A specification in the making: if all assumptions hold, so must all guarantees.
///
/// ```
/// let mut draft = otf_synth::Draft::new().input("busy").assume("G F !busy");
/// for client in 0..3 {
///     draft = draft.input(format!("r{client}")).output(format!("g{client}"));
///     draft = draft.guarantee(format!("G(r{client} -> F(g{client} & !busy))"));
/// }
/// assert_eq!(draft.build()?.outputs().count(), 3);
/// # Ok::<(), otf_synth::InputError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Draft {
    inputs: Vec<String>,
    outputs: Vec<String>,
    assumptions: Vec<String>,
    guarantees: Vec<String>,
    preferences: Vec<String>,
    semantics: Semantics,
    finite: bool,
}

impl Draft {
    /// No signals and nothing to meet, under Mealy semantics.
    pub fn new() -> Draft {
        Draft::default()
    }

    /// Declares an input. It may have a type, as in `speed:0..120`.
    pub fn input(mut self, name: impl Into<String>) -> Draft {
        self.inputs.push(name.into());
        self
    }

    /// Declares an output. It may have a type, as in `gear:{LOW,HIGH}`.
    pub fn output(mut self, name: impl Into<String>) -> Draft {
        self.outputs.push(name.into());
        self
    }

    /// Adds an LTL formula to the assumptions.
    pub fn assume(mut self, formula: impl Into<String>) -> Draft {
        self.assumptions.push(formula.into());
        self
    }

    /// Adds an LTL formula to the guarantees.
    pub fn guarantee(mut self, formula: impl Into<String>) -> Draft {
        self.guarantees.push(formula.into());
        self
    }

    /// Adds a preference, as [`Reader::prefer`] does.
    pub fn prefer(mut self, preference: impl Into<String>) -> Draft {
        self.preferences.push(preference.into());
        self
    }

    /// Sets who moves first.
    pub fn semantics(self, semantics: Semantics) -> Draft {
        Draft { semantics, ..self }
    }

    /// Makes the traces finite.
    pub fn finite(self) -> Draft {
        Draft {
            finite: true,
            ..self
        }
    }

    /// Parses the formulas. An error's origin says which, as in `<guarantee 2>`.
    pub fn build(&self) -> Result<Specification, InputError> {
        let entries = |names: &[String]| {
            names
                .iter()
                .map(|name| Entry::without_pattern(name))
                .collect()
        };
        let mut reader = Reader::new()
            .language(Language::Ltl)
            .list(Side::Input, entries(&self.inputs))
            .list(Side::Output, entries(&self.outputs))
            .semantics(self.semantics);
        if self.finite {
            reader = reader.finite();
        }
        let conjunction = |kind: &str, formulas: &[String]| {
            let mut text = "1".to_owned();
            for (number, formula) in (1..).zip(formulas) {
                // Each must be a formula by itself, so that none can reach into its neighbours.
                reader.read(&format!("<{kind} {number}>"), formula.as_bytes())?;
                text += &format!(" & ({formula}\n)");
            }
            Ok(text)
        };
        let text = format!(
            "{} -> {}",
            conjunction("assumption", &self.assumptions)?,
            conjunction("guarantee", &self.guarantees)?
        );
        let preferences = self.preferences.iter();
        let reader = preferences.fold(reader, |reader, preference| reader.prefer(preference));
        reader.read_str(&text)
    }
}
