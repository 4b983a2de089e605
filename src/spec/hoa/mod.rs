//! The reader of games in extended HOA: one deterministic automaton, some of whose propositions are outputs.

mod acceptance;
mod body;
mod determinism;
mod expression;
mod finite;
mod header;
mod sides;
mod tokens;

use std::sync::Arc;

pub use self::header::{FINITE, MOORE, SEMANTICS};
use self::header::{Header, contradiction};
use self::tokens::Tokens;
use super::automaton::ListedAutomaton;
use super::builder::{Builder, Setting};
use super::clause::Contract;
use super::error::InputError;
use super::lists::Lists;
use super::signals::Signals;
use super::source::Source;
use super::specification::Specification;

/// `lists` gives the sides of the propositions, where the file does not.
pub fn read(
    source: &Arc<Source>,
    lists: impl FnOnce(Lists) -> Result<Lists, InputError>,
    setting: Setting,
) -> Result<Specification, InputError> {
    let mut builder = Builder::new(source, Signals::default(), setting.room);
    let mut tokens = Tokens::new(source)?;
    let mut header = Header::read(&mut tokens, setting.room)?;
    let names = header.propositions.iter().map(|(name, _)| name.clone());
    let lists = lists(Lists::new(names.collect()))?;
    let body = body::read(&mut header, &mut tokens, &mut builder)?;
    let states = determinism::checked(body.states, &mut header, &mut builder)?;
    let mut automaton = ListedAutomaton {
        guards: std::mem::take(&mut header.labels.formulas),
        signals: std::mem::take(&mut header.labels.read),
        states,
        start: body.start,
        acceptance: header.condition.acceptance.clone(),
        error_if_lost: header.laxer_name.map(|span| contradiction(span, source)),
    };
    if let Some(span) = header.laxer_name {
        let cause = "`Acceptance:` asks for more than this name says: only a controller that meets both is an answer";
        builder.warnings.add(span, cause);
    }
    if let Some(span) = header.finite {
        finite::end_where_won(&mut automaton, &mut header, span, source)?;
    }
    builder.signals = sides::signals(&header, &lists, source)?;

    let semantics = setting.semantics.unwrap_or(header.semantics);
    Ok(Specification {
        automaton: Some(Arc::new(automaton)),
        ..Specification::new(source, builder, Contract::default(), semantics)
    })
}
