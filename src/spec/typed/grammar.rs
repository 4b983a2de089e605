//! The grammar of the typed language, and what to say of a text that does not follow it.

use pest::Parser;
use pest::iterators::Pairs;

use crate::spec::error::InputError;
use crate::spec::room::Room;
use crate::spec::source::{Source, Span};
use crate::spec::suggestion::suggestion;
use crate::spec::syntax_error::Failure;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/ltl.pest"]
#[grammar = "../grammar/typed.pest"]
struct Grammar;

const KEYWORDS: [&str; 11] = [
    "const",
    "type",
    "input",
    "output",
    "define",
    "assume",
    "guarantee",
    "prefer",
    "include",
    "semantics",
    "finite",
];

/// What a rule that is expected is called in an error. The first that fits is named.
const EXPECTED: [(Rule, &str); 13] = [
    (Rule::then_word, "an operator or `then`"),
    (Rule::else_word, "an operator or `else`"),
    (Rule::closing, "an operator or a closing bracket"),
    (Rule::equals, "`=`"),
    (Rule::finite, "an operator or the next statement"),
    (Rule::colon, "`:`"),
    (Rule::and, "an operator"),
    (Rule::member, "`in`"),
    (Rule::mealy, "`mealy` or `moore`"),
    (Rule::domain, "a type"),
    (Rule::identifier, "a name"),
    (Rule::declared, "a name"),
    (Rule::quoted, "the name of a file in quotes"),
];

/// Parses `text`, which is the source without its comments, as statements or as one formula.
pub fn parse<'a>(
    source: &Source,
    text: &'a str,
    room: Room,
) -> Result<Pairs<'a, Rule>, InputError> {
    check_nesting(source, text, room)?;
    let explained = |error| explain(&Failure::new(source, text, error));
    let formula = || Grammar::parse(Rule::formula_file, text);
    if Grammar::parse(Rule::keyword, text.trim_start()).is_err() {
        return formula().map_err(explained);
    }
    let of_statements = match Grammar::parse(Rule::statement_file, text) {
        Ok(statements) => return Ok(statements),
        Err(error) => explained(error),
    };
    // The first word may be a signal. An error is about statements unless a formula gets further.
    formula().map_err(|error| match explained(error) {
        of_formula if of_formula.parsed() > of_statements.parsed() => of_formula,
        _ => of_statements.after_parsing(text.len() + 1),
    })
}

/// The same where only a formula may stand.
pub fn parse_formula<'a>(
    source: &Source,
    text: &'a str,
    room: Room,
) -> Result<Pairs<'a, Rule>, InputError> {
    check_nesting(source, text, room)?;
    let parsed = Grammar::parse(Rule::formula_file, text);
    parsed.map_err(|error| explain(&Failure::new(source, text, error)))
}

/// Quantifiers and conditionals nest without brackets. This counts all those of a statement.
fn check_nesting(source: &Source, text: &str, room: Room) -> Result<(), InputError> {
    let mut levels = 0;
    let mut end = 0;
    for piece in text.split_inclusive(|c: char| !c.is_ascii_alphabetic()) {
        let word = piece.trim_end_matches(|c: char| !c.is_ascii_alphabetic());
        let span = Span::new(end, end + word.len());
        end += piece.len();
        if ["forall", "exists", "if"].contains(&word) || piece.ends_with(['∀', '∃']) {
            levels += 1;
        } else if piece.ends_with(' ')
            && ["define", "assume", "guarantee"].contains(&word)
            && starts_line(text, span)
        {
            levels = 0;
        }
        if levels > room.brackets() {
            return Err(room.exceeded(source, span));
        }
    }
    Ok(())
}

fn starts_line(text: &str, span: Span) -> bool {
    text[..span.start as usize]
        .trim_end_matches(' ')
        .ends_with('\n')
}

fn explain(failure: &Failure<Rule>) -> InputError {
    let token = failure.token();
    let expects = |rule| failure.expected.contains(&rule);
    let after_digits = failure
        .rest()
        .trim_start_matches(|c: char| c.is_ascii_digit());
    let is_decimal = after_digits.starts_with('.') && !after_digits.starts_with("..");
    let may_end = expects(Rule::finite);
    if token.starts_with(|c: char| c.is_ascii_digit()) && is_decimal {
        failure.because("only whole numbers are supported: scale the values, such as to tenths")
    } else if KEYWORDS.contains(&token)
        && !may_end
        && !expects(Rule::domain)
        && !failure.starts_a_line()
    {
        failure.because(format!(
            "`{token}` starts a statement: a variable of that name goes in quotes"
        ))
    } else if may_end && failure.starts_a_line() && token.starts_with(char::is_alphabetic) {
        let hint = suggestion(token, KEYWORDS);
        failure.because(format!(
            "syntax error: expected a statement, found `{token:.60}`{hint}"
        ))
    } else if expects(Rule::and) && token.starts_with(['<', '>', '=', '≤', '≥']) {
        failure.because("comparisons do not chain: join them with `&`")
    } else {
        let named = EXPECTED.iter().find(|&&(rule, _)| expects(rule));
        failure.instead_of(named.map_or("a formula or a value", |(_, words)| words))
    }
}
