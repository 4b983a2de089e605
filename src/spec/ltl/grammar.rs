//! The three syntaxes of LTL, and what to say of a text that is in none.

use std::borrow::Cow;

use pest::Parser;
use pest::iterators::Pair;

use crate::spec::error::InputError;
use crate::spec::scan::{Lexicon, unquote};
use crate::spec::source::Source;
use crate::spec::syntax_error::Failure;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/ltl.pest"]
#[grammar = "../grammar/stand_ins.pest"]
struct Grammar;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Dialect {
    #[default]
    Own,
    Strix,
    Spot,
}

/// The infix operators, loosest first.
const LEVELS: &[&[Rule]] = &[
    &[Rule::implies, Rule::iff],
    &[Rule::or, Rule::spot_or],
    &[Rule::xor],
    &[Rule::and, Rule::spot_and],
    &[
        Rule::until,
        Rule::weak_until,
        Rule::release,
        Rule::strong_release,
        Rule::since,
        Rule::triggered,
        Rule::bare_until,
        Rule::bare_weak_until,
        Rule::bare_release,
        Rule::bare_strong_release,
        Rule::spot_release,
    ],
];

const STRIX_LEVELS: &[&[Rule]] = &[
    &[Rule::strix_or],
    &[Rule::strix_and],
    &[
        Rule::strix_implies,
        Rule::strix_iff,
        Rule::strix_xor,
        Rule::bare_until,
        Rule::bare_weak_until,
        Rule::bare_release,
        Rule::bare_strong_release,
    ],
];

/// Other tools' infix operators, and ours.
const FOREIGN_OPERATORS: &[(&str, &str)] = &[
    ("and", "&"),
    ("*", "&"),
    ("or", "|"),
    ("+", "|"),
    ("imp", "->"),
    ("implies", "->"),
    ("biimp", "<->"),
    ("iff", "<->"),
    ("equiv", "<->"),
    ("until", "U"),
];

/// The rule of our own syntax that means the same.
pub fn meaning(pair: &Pair<Rule>) -> Rule {
    match pair.as_rule() {
        Rule::strix_formula | Rule::spot_formula => Rule::formula,
        Rule::strix_not => Rule::not,
        Rule::strix_and | Rule::spot_and => Rule::and,
        Rule::strix_or | Rule::spot_or => Rule::or,
        Rule::strix_implies => Rule::implies,
        Rule::strix_iff => Rule::iff,
        Rule::strix_xor => Rule::xor,
        Rule::bare_until => Rule::until,
        Rule::bare_weak_until => Rule::weak_until,
        Rule::bare_release | Rule::spot_release => Rule::release,
        Rule::bare_strong_release => Rule::strong_release,
        Rule::strix_truth | Rule::spot_truth => Rule::truth,
        Rule::strix_falsity | Rule::spot_falsity => Rule::falsity,
        rule => rule,
    }
}

/// The name that a word or a quotation spells.
pub fn name<'a>(pair: &Pair<'a, Rule>) -> Option<Cow<'a, str>> {
    let text = pair.as_str();
    match pair.as_rule() {
        Rule::word | Rule::strix_name | Rule::spot_name => Some(text.into()),
        Rule::quoted => Some(unquote(text).into()),
        Rule::strix_quoted => Some(text[1..text.len() - 1].into()),
        _ => None,
    }
}

impl Dialect {
    pub(super) fn levels(self) -> &'static [&'static [Rule]] {
        match self {
            Dialect::Own | Dialect::Spot => LEVELS,
            Dialect::Strix => STRIX_LEVELS,
        }
    }

    pub(super) fn lexicon(self) -> Lexicon {
        match self {
            Dialect::Own => Lexicon::LTL,
            Dialect::Spot => Lexicon {
                line_comments: &[],
                ..Lexicon::LTL
            },
            Dialect::Strix => Lexicon {
                line_comments: &[],
                block_comments: None,
                quotation: |text| Some(text[1..].find(&text[..1])? + "''".len()),
                opening_quotes: ['"', '\''],
            },
        }
    }

    fn file(self) -> Rule {
        match self {
            Dialect::Own => Rule::file,
            Dialect::Strix => Rule::strix_file,
            Dialect::Spot => Rule::spot_file,
        }
    }

    /// Parses `text`, which is the source without its comments.
    pub(super) fn parse<'a>(
        self,
        source: &Source,
        text: &'a str,
    ) -> Result<Pair<'a, Rule>, InputError> {
        match Grammar::parse(self.file(), text) {
            Ok(mut pairs) => Ok(pairs.next().expect("a file has a formula")),
            Err(error) => Err(self.explain(&Failure::new(source, text, error))),
        }
    }

    fn explain(self, failure: &Failure<Rule>) -> InputError {
        let token = failure.token();
        let is_after_operand = [Rule::and, Rule::strix_and]
            .iter()
            .any(|rule| failure.expected.contains(rule));
        if failure.before().trim().is_empty() && token.is_empty() {
            failure.because("there is no formula")
        } else if token == "{" {
            failure.because("Spot's `{…}` expressions are not supported")
        } else if is_after_operand {
            self.explain_missing_operator(failure)
        } else if self == Dialect::Strix && token.starts_with(char::is_uppercase) {
            failure.because(format!(
                "syntax error: expected a formula, found `{token:.60}`; for Strix such a name needs quotes"
            ))
        } else {
            failure.instead_of("a formula")
        }
    }

    fn explain_missing_operator(self, failure: &Failure<Rule>) -> InputError {
        let token = failure.token();
        let previous = failure.previous();
        let foreign = FOREIGN_OPERATORS
            .iter()
            .find(|(foreign, _)| token.eq_ignore_ascii_case(foreign));
        if let Some((_, ours)) = foreign {
            failure.because(format!("`{token}` is no operator: write `{ours}`"))
        } else if previous.eq_ignore_ascii_case("not") {
            failure.because_of_previous(format!("`{previous}` is no operator: write `!`"))
        } else if failure.starts_a_line() && Grammar::parse(self.file(), failure.before()).is_ok() {
            failure.because(
                "a second formula starts here, but a file holds one formula: join them with `&`",
            )
        } else {
            failure.instead_of("a binary operator")
        }
    }
}
