//! The reader of plain LTL, in our syntax and in those of the tools that we stand in for.

mod doubts;
mod grammar;
mod names;
mod translate;

use std::sync::Arc;

pub use self::grammar::Dialect;
use self::names::Names;
use self::translate::translate;
use super::builder::Builder;
use super::clause::Contract;
use super::error::InputError;
use super::limits::Room;
use super::lists::Lists;
use super::scan::blank_comments;
use super::source::{Source, Span};
use super::specification::{Semantics, Specification};

pub fn read(
    source: &Arc<Source>,
    dialect: Dialect,
    lists: Lists,
    semantics: Semantics,
    room: Room,
) -> Result<Specification, InputError> {
    let text = blank_comments(source, dialect.lexicon(), room)?;
    let formula = dialect.parse(source, &text)?;
    let mut builder = Builder::new(source, room);
    let mut names = Names::new(source, lists, &formula)?;
    let statements = translate(formula, dialect, &mut names, &mut builder)?;
    if dialect == Dialect::Own {
        names.warn_of_unused_entries(&mut builder.warnings);
    }
    let contract = Contract {
        statements,
        ..Contract::default()
    };
    Ok(Specification::new(
        source,
        builder,
        names.signals,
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
