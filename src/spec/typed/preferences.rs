//! Reading preferences. Those for a specification in any language are written in the typed one.

use super::evaluator::{Evaluated, Evaluator};
use super::files::load_preferences;
use super::syntax::{Document, Expression};
use crate::spec::lists::Lists;
use crate::spec::ltl::{Names, Vocabulary};
use crate::spec::preference::Preference;
use crate::spec::room::Room;
use crate::spec::signals::{Side, Signals};
use crate::spec::source::Source;
use crate::spec::specification::Specification;
use crate::spec::suggestion::suggestion;

/// Gives preferences to a specification that has been read from another language.
pub fn add_preferences(
    mut spec: Specification,
    texts: &[Source],
    room: Room,
) -> Evaluated<Specification> {
    if texts.is_empty() {
        return Ok(spec);
    }
    let room = room.for_expressions();
    let (preferences, source) = load_preferences(texts, room)?;
    let mut lists = Lists::default();
    lists.signals = Signals::clone(&spec.signals);
    lists.open(Side::Input);
    lists.open(Side::Output);
    let mut names = Names::new(&source, lists, Vocabulary::default, room)?;
    names.builder.formulas = spec.formulas;

    let no_statements = Document::default();
    let mut evaluator = Evaluator::new(names, room.levels);
    evaluator.declare(&no_statements, &[])?;
    spec.preferences = evaluator.preferences(&preferences)?;
    let builder = evaluator.names.builder;
    spec.formulas = builder.formulas;
    spec.signals = builder.signals.into();
    spec.warnings.extend(builder.warnings.into_vec());
    Ok(spec)
}

impl<'a> Evaluator<'a> {
    /// The requirements must have been read, since a preference adds no signal.
    pub fn preferences(&mut self, expressions: &'a [Expression]) -> Evaluated<Vec<Preference>> {
        self.names.close_lists();
        expressions.iter().map(|it| self.preference(it)).collect()
    }

    fn preference(&mut self, expression: &'a Expression) -> Evaluated<Preference> {
        let span = expression.span;
        if let Some(name) = expression.as_name().filter(|name| !name.is_quoted) {
            let word = name.text.as_str();
            if let Some(preference) = Preference::of_word(word) {
                if self.is_known(word) {
                    let cause = format!(
                        "`{word}` is read as the preference of that name: write `\"{word}\"` for the formula"
                    );
                    self.builder().warnings.add(span, cause);
                }
                return Ok(preference);
            } else if !self.is_known(word) {
                let hint = match suggestion(word, Preference::WORDS.map(|(word, _)| word)) {
                    hint if hint.is_empty() => {
                        ": write `prompt`, `low`, `steady` or a formula".into()
                    }
                    hint => hint,
                };
                return self.fail(span, format!("`{word}` is no preference{hint}"));
            }
        }
        let formula = self.formula(expression)?;
        if !self.formulas().class(formula).propositional {
            let cause = "a preference applies in every step, and may speak only of the present and the past";
            return self.fail(span, cause);
        }
        let last = self.formulas().last();
        if last.is_some_and(|last| self.formulas().all_signals(formula).contains(&last)) {
            return self.fail(span, "a preference cannot speak of the end of the trace");
        }
        Ok(Preference::Holds(formula))
    }
}
