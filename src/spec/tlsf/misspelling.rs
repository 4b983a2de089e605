//! What to say of a text that is not TLSF. Often it has the spellings of plain LTL.

use super::syntax::Rule;
use crate::spec::error::InputError;
use crate::spec::source::Span;
use crate::spec::syntax_error::Failure;

/// What is said to be expected: the first of these that the parser tried.
const EXPECTATIONS: &[(Rule, &str)] = &[
    (Rule::and, "an operator or `;`"),
    (Rule::semicolon, "`;`"),
    (Rule::operand, "an expression"),
    (Rule::reference, "an expression"),
    (Rule::truth, "an expression"),
    (Rule::not, "an expression"),
    (
        Rule::inputs,
        "INPUTS, OUTPUTS, INITIALLY, PRESET, REQUIRE, ASSERT, ASSUME, GUARANTEE or `}`",
    ),
    (Rule::parameters, "PARAMETERS, DEFINITIONS or `}`"),
    (
        Rule::semantics,
        "TITLE, DESCRIPTION, SEMANTICS, TARGET, TAGS or `}`",
    ),
    (Rule::info, "an INFO block"),
    (Rule::main, "a MAIN block"),
    (Rule::string, "a quoted text"),
    (Rule::bits, "a pattern of 0, 1 and *"),
    (Rule::formals, "`=`"),
    (Rule::name, "a name"),
    (Rule::open, "`{`"),
    (Rule::close, "`}`"),
    (Rule::EOI, "the end of the file"),
];

/// Operators of plain LTL, and what TLSF writes for them.
const SYMBOLS: &[(&str, &str)] = &[
    ("&", "&&"),
    ("|", "||"),
    ("/\\", "&&"),
    ("\\/", "||"),
    ("=>", "->"),
    ("-->", "->"),
    ("<=>", "<->"),
    ("<-->", "<->"),
    ("^", "!(a <-> b)"),
    ("<>", "F"),
    ("∧", "&&"),
    ("∨", "||"),
    ("→", "->"),
    ("↔", "<->"),
    ("¬", "!"),
];

pub fn explain(failure: &Failure<Rule>) -> InputError {
    let is_after_operand = failure.expected.contains(&Rule::and);
    if let Some(error) = foreign_symbol(failure) {
        return error;
    } else if is_after_operand && let Some(error) = declared_operator(failure) {
        return error;
    } else if is_after_operand && let Some(cause) = foreign_word(failure.previous()) {
        return failure.because_of_previous(cause);
    } else if is_after_operand && let Some(cause) = foreign_word(failure.token()) {
        return failure.because(cause);
    } else if !is_after_operand && failure.token() == "~" {
        return failure.because(advice("~", "!"));
    }
    let expected = EXPECTATIONS
        .iter()
        .find(|(rule, _)| failure.expected.contains(rule));
    failure.instead_of(expected.map_or("an expression", |&(_, words)| words))
}

/// A masked word where parsing stopped, or just before, was meant as an operator.
fn declared_operator(failure: &Failure<Rule>) -> Option<InputError> {
    let ends = [
        (
            failure.token(),
            failure.before().len() + failure.token().len(),
        ),
        (failure.previous(), failure.before().trim_end().len()),
    ];
    ends.into_iter().find_map(|(word, end)| {
        let span = Span::new(end - word.len(), end);
        let written = failure.source.text.get(end - word.len()..end)?;
        let cause =
            format!("`{written}` stands here as an operator, but the file uses it as a name");
        (written != word).then(|| failure.source.error(span, cause))
    })
}

fn advice(foreign: &str, own: &str) -> String {
    format!("TLSF has no `{foreign}`: write `{own}`")
}

/// The parser may take a part of such a symbol, or a `|` for the start of a size, and fail later.
/// So the whole statement is searched, up to the symbol at which it failed.
fn foreign_symbol(failure: &Failure<Rule>) -> Option<InputError> {
    let is_symbol = |c: char| "&|/\\=<>-^∧∨→↔¬".contains(c);
    let start = failure
        .before()
        .rfind([';', '{', '"'])
        .map_or(0, |at| at + 1);
    let end = failure.text.len() - failure.rest().trim_start_matches(is_symbol).len();
    let statement = &failure.text[start..end];
    let symbols = statement.split(|c| !is_symbol(c));
    let bars = symbols.clone().filter(|&symbol| symbol == "|").count();
    let is_at_bar = failure.rest().starts_with('|');
    for symbol in symbols.rev() {
        let is_size = symbol == "|" && bars % 2 == 0 && !is_at_bar;
        let found = SYMBOLS.iter().find(|&&(foreign, _)| foreign == symbol);
        if !is_size && let Some((foreign, own)) = found {
            let at = symbol.as_ptr().addr() - failure.text.as_ptr().addr();
            let span = Span::new(at, at + symbol.len());
            return Some(failure.source.error(span, advice(foreign, own)));
        }
    }
    None
}

/// What to say of a word that is a constant or an operator in plain LTL.
pub fn foreign_word(word: &str) -> Option<String> {
    let own = match word.to_lowercase().as_str() {
        "true" | "false" | "tt" | "ff" if ["true", "false"].contains(&word) => return None,
        _ if word.len() > 1 && word.bytes().all(|letter| b"GFX".contains(&letter)) => spaced(word),
        "true" | "tt" => "true".into(),
        "false" | "ff" => "false".into(),
        "and" => "&&".into(),
        "or" => "||".into(),
        "not" => "!".into(),
        "xor" => "!(a <-> b)".into(),
        _ => return None,
    };
    Some(advice(word, &own))
}

/// What to say of a word such as `GFa`, if its end is a known name.
pub fn glued_operators(word: &str, is_known: impl Fn(&str) -> bool) -> Option<String> {
    let name = word.trim_start_matches(['G', 'F', 'X']);
    let letters = &word[..word.len() - name.len()];
    let own = format!("{} {name}", spaced(letters));
    (!letters.is_empty() && is_known(name)).then(|| advice(word, &own))
}

fn spaced(letters: &str) -> String {
    Vec::from_iter(letters.chars().map(String::from)).join(" ")
}
