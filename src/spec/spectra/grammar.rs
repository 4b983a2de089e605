//! The grammar of Spectra, and what to say of a text that does not follow it.

use pest::Parser;
use pest::iterators::{Pair, Pairs};

use crate::spec::error::InputError;
use crate::spec::room::Room;
use crate::spec::source::{Source, Span};
use crate::spec::syntax_error::Failure;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/spectra.pest"]
struct Grammar;

/// What a rule that is expected is called in an error. The first that fits is named.
const EXPECTED: [(Rule, &str); 6] = [
    (Rule::end, "an operator or `;`"),
    (Rule::closing, "an operator or a closing bracket"),
    (Rule::module_word, "`module` or `spec`"),
    (Rule::EOI, "a declaration"),
    (Rule::full_type, "a type"),
    (Rule::name, "a name"),
];

/// Parses `text`, which is the source without its comments.
pub fn parse<'a>(
    source: &Source,
    text: &'a str,
    room: Room,
) -> Result<Pairs<'a, Rule>, InputError> {
    // Quantifiers nest without brackets.
    let mut end = 0;
    for statement in text.split_inclusive(';') {
        end += statement.len();
        if statement.matches("forall").count() + statement.matches("exists").count()
            > room.brackets()
        {
            return Err(room.exceeded(source, Span::new(end - statement.trim_start().len(), end)));
        }
    }
    Grammar::parse(Rule::file, text).map_err(|error| {
        let failure = Failure::new(source, text, error);
        let named = EXPECTED
            .iter()
            .find(|(rule, _)| failure.expected.contains(rule));
        failure.instead_of(named.map_or("an expression", |(_, words)| words))
    })
}

/// The parts of a pair, without the signs that only separate them.
pub fn parts(pair: Pair<Rule>) -> Vec<Pair<Rule>> {
    let separators = [Rule::end, Rule::closing, Rule::in_word];
    pair.into_inner()
        .filter(|part| !separators.contains(&part.as_rule()))
        .collect()
}
