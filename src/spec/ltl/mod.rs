//! The reader of plain LTL, in our syntax and in those of the tools that we stand in for.

mod doubts;
mod grammar;
mod names;
mod translate;

use std::sync::Arc;

pub use self::grammar::Dialect;
pub use self::names::{Names, Vocabulary};
use self::translate::translate;
use super::builder::Setting;
use super::clause::{Contract, Statement};
use super::error::InputError;
use super::lists::Lists;
use super::room::Room;
use super::scan::blank_comments;
use super::source::{Source, Span};
use super::specification::Specification;

pub fn read(
    source: &Arc<Source>,
    dialect: Dialect,
    mut lists: Lists,
    setting: Setting,
) -> Result<Specification, InputError> {
    let text = blank_comments(source, dialect.lexicon(), setting.room)?;
    let formula = dialect.parse(source, &text)?;
    let partition = std::mem::take(&mut lists.of_partition);
    let mut names = Names::new(source, lists, || Vocabulary::of(&formula), setting.room)?;
    names.choose_traces(setting)?;
    if !partition.is_empty() {
        names.match_letter_case(&partition, &formula);
    }
    let statements = translate(formula, dialect, &mut names)?;
    if dialect == Dialect::Own {
        names.warn_of_unused_entries();
    }
    let contract = Contract {
        statements: statements
            .into_iter()
            .map(|(section, phrase)| Statement::new(section, phrase))
            .collect(),
        ..Contract::default()
    };
    let semantics = setting.semantics.unwrap_or_default();
    Ok(Specification::new(
        source,
        names.builder,
        contract,
        semantics,
    ))
}

/// An error about a signal, placed where the formula first names it.
pub fn error_at(
    source: &Source,
    dialect: Dialect,
    room: Room,
    name: &str,
    cause: String,
) -> InputError {
    let text = blank_comments(source, dialect.lexicon(), room).unwrap_or_default();
    let mut pairs = dialect
        .parse(source, &text)
        .into_iter()
        .flat_map(|formula| formula.into_inner().flatten());
    match pairs.find(|pair| grammar::name(pair).is_some_and(|own| own == name)) {
        Some(pair) => source.error(Span::of(&pair), cause),
        None => InputError::new(&source.name, cause),
    }
}
