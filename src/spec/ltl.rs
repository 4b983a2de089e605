//! The reader of plain LTL.

use std::cell::RefCell;
use std::sync::Arc;

use pest::Parser;
use pest::iterators::Pair;
use rustc_hash::FxHashSet;

use super::builder::{Builder, Modality};
use super::clause::{Clause, Contract, Section};
use super::error::{InputError, suggestion};
use super::precedence::{Links, Precedence, fold_right};
use super::scan::{blank_comments, unquote};
use super::signals::{Side, Signals};
use super::source::{Source, Span};
use super::specification::{Semantics, Specification};
use super::syntax_error::{Failure, STRONG_NEXT};
use crate::ltl::{Formula, Signal, Temporal};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/ltl.pest"]
struct Grammar;

const LEVELS: &[&[Rule]] = &[
    &[Rule::implies, Rule::iff],
    &[Rule::or],
    &[Rule::xor],
    &[Rule::and],
    &[
        Rule::until,
        Rule::weak_until,
        Rule::release,
        Rule::strong_release,
    ],
];

/// Reads a formula. A name that is not among the `signals` goes to the `unlisted` side, if there is just one.
pub fn read(
    source: Source,
    signals: Signals,
    unlisted: &[Side],
    semantics: Semantics,
) -> Result<Specification, InputError> {
    let text = blank_comments(&source, false)?;
    let mut pairs = Grammar::parse(Rule::file, &text)
        .map_err(|error| explain(&Failure::new(&source, &text, error)))?;
    let words = pairs
        .clone()
        .flatten()
        .filter(|pair| pair.as_rule() == Rule::word);
    let words = if unlisted.is_empty() {
        FxHashSet::default()
    } else {
        words.map(|pair| pair.as_str()).collect()
    };
    let state = State {
        builder: Builder::new(&source),
        signals,
        unlisted,
        words,
        conjuncts: Vec::new(),
        implication: None,
    };
    let translator = Translator {
        precedence: Precedence::new(LEVELS),
        state: RefCell::new(state),
    };
    let whole = translator.formula(pairs.next().expect("a file has a formula"))?;
    let State {
        builder,
        signals,
        conjuncts,
        implication,
        ..
    } = translator.state.into_inner();
    let clause = |section, part: Placed| Clause {
        section,
        formula: part.formula,
        span: part.span,
        verbatim: true,
    };
    let clauses = match implication {
        Some((all, left, right)) if all == whole.formula => {
            vec![
                clause(Section::Assume, left),
                clause(Section::Guarantee, right),
            ]
        }
        _ => vec![clause(Section::Guarantee, whole)],
    };
    Ok(Specification {
        formulas: builder.formulas,
        formula: whole.formula,
        signals: Arc::new(signals),
        semantics,
        contract: Contract {
            clauses,
            strict: false,
            conjuncts,
        },
        source: Arc::new(source),
    })
}

/// An error about a signal, placed where the formula first names it.
pub fn error_at_name(source: &Source, name: &str, cause: String) -> InputError {
    let text = blank_comments(source, false).unwrap_or_default();
    let names = |pair: &Pair<Rule>| match pair.as_rule() {
        Rule::word => pair.as_str() == name,
        Rule::quoted => unquote(pair.as_str()) == name,
        _ => false,
    };
    match Grammar::parse(Rule::file, &text)
        .ok()
        .and_then(|pairs| pairs.flatten().find(names))
    {
        Some(pair) => source.error(Span::of(&pair), cause),
        None => InputError::new(&source.name, cause),
    }
}

fn explain(failure: &Failure<Rule>) -> InputError {
    if failure.before().trim().is_empty() && failure.token().is_empty() {
        return failure.because("there is no formula");
    } else if !failure.expected.contains(&Rule::and) {
        return failure.instead_of("a formula");
    }
    failure.past().unwrap_or_else(|| {
        if failure.starts_a_line() && Grammar::parse(Rule::file, failure.before()).is_ok() {
            failure.because(
                "a second formula starts here, but a file holds one formula: join them with `&`",
            )
        } else {
            failure.instead_of("a binary operator")
        }
    })
}

#[derive(Clone, Copy)]
struct Placed {
    formula: Formula,
    span: Span,
}

struct Translator<'a> {
    precedence: Precedence<Rule>,
    state: RefCell<State<'a>>,
}

struct State<'a> {
    builder: Builder<'a>,
    signals: Signals,
    unlisted: &'a [Side],
    /// Every word of the formula, if some are not declared.
    words: FxHashSet<&'a str>,
    conjuncts: Vec<(Formula, Span)>,
    /// The implication built last, and its two sides.
    implication: Option<(Formula, Placed, Placed)>,
}

impl Translator<'_> {
    fn formula(&self, pair: Pair<Rule>) -> Result<Placed, InputError> {
        let chain = |first, links| self.state.borrow_mut().chain(first, links);
        self.precedence
            .fold(pair.into_inner(), |operand| self.operand(operand), chain)
    }

    fn operand(&self, pair: Pair<Rule>) -> Result<Placed, InputError> {
        let span = Span::of(&pair);
        let mut parts = pair.into_inner().rev();
        let primary = parts.next().expect("an operand ends in a primary");
        let mut formula = match primary.as_rule() {
            Rule::formula => self.formula(primary)?.formula,
            _ => self.state.borrow_mut().atom(&primary)?,
        };
        for prefix in parts {
            formula = self.state.borrow_mut().prefix(prefix, formula)?;
        }
        Ok(Placed { formula, span })
    }
}

impl State<'_> {
    fn chain(&mut self, first: Placed, links: Links<Rule, Placed>) -> Result<Placed, InputError> {
        let span = first.span.to(links[links.len() - 1].1.span);
        let operands = std::iter::once(first).chain(links.iter().map(|&(_, operand)| operand));
        let formula = match links[0].0.as_rule() {
            Rule::and => {
                self.conjuncts.extend(
                    operands
                        .clone()
                        .map(|operand| (operand.formula, operand.span)),
                );
                self.builder
                    .formulas
                    .and(operands.map(|operand| operand.formula))
            }
            Rule::or => self
                .builder
                .formulas
                .or(operands.map(|operand| operand.formula)),
            _ => {
                return fold_right(first, links, |left, operator, right| {
                    self.binary(left, &operator, right)
                });
            }
        };
        Ok(Placed {
            formula: self.builder.admit(formula, span)?,
            span,
        })
    }

    fn binary(
        &mut self,
        left: Placed,
        operator: &Pair<Rule>,
        right: Placed,
    ) -> Result<Placed, InputError> {
        let (formulas, a, b) = (&mut self.builder.formulas, left.formula, right.formula);
        let formula = match operator.as_rule() {
            Rule::implies => {
                self.implication
                    .insert((formulas.implies(a, b), left, right))
                    .0
            }
            Rule::iff => formulas.iff(a, b),
            Rule::xor => !formulas.iff(a, b),
            Rule::until => formulas.binary(Temporal::Until, a, b),
            Rule::weak_until => formulas.binary(Temporal::WeakUntil, a, b),
            Rule::release => formulas.binary(Temporal::Release, a, b),
            _ => formulas.binary(Temporal::StrongRelease, a, b),
        };
        Ok(Placed {
            formula: self.builder.admit(formula, Span::of(operator))?,
            span: left.span.to(right.span),
        })
    }

    fn prefix(&mut self, pair: Pair<Rule>, f: Formula) -> Result<Formula, InputError> {
        let span = Span::of(&pair);
        match pair.as_rule() {
            Rule::not => Ok(!f),
            Rule::next => self.letters("X", &[], f, span),
            Rule::finally => self.letters("F", &[], f, span),
            Rule::globally => self.letters("G", &[], f, span),
            _ => {
                let mut parts = pair.into_inner();
                let letters = parts.next().expect("the letters come first").as_str();
                let bound = |bound: Pair<Rule>| match bound.as_rule() {
                    Rule::strong => Err(self.builder.source.error(span, STRONG_NEXT)),
                    _ => bound
                        .as_str()
                        .parse()
                        .map_err(|_| self.builder.too_deep(span)),
                };
                let bounds = parts
                    .flat_map(Pair::into_inner)
                    .map(bound)
                    .collect::<Result<Vec<_>, _>>()?;
                self.letters(letters, &bounds, f, span)
            }
        }
    }

    /// Applies operators written as letters. The bounds belong to the last.
    fn letters(
        &mut self,
        letters: &str,
        mut bounds: &[i64],
        mut f: Formula,
        span: Span,
    ) -> Result<Formula, InputError> {
        for letter in letters.bytes().rev() {
            let modality = match letter {
                b'X' => Modality::Next,
                b'F' => Modality::Finally,
                _ => Modality::Globally,
            };
            f = self
                .builder
                .modal(modality, std::mem::take(&mut bounds), f, span)?;
        }
        Ok(f)
    }

    fn atom(&mut self, pair: &Pair<Rule>) -> Result<Formula, InputError> {
        let (text, span) = (pair.as_str(), Span::of(pair));
        let (letters, signal) = match pair.as_rule() {
            Rule::truth | Rule::falsity => match self.signals.find(text) {
                Some(signal) => ("", signal),
                None => return Ok(Formula::constant(pair.as_rule() == Rule::truth)),
            },
            Rule::quoted => ("", self.signal(&unquote(text), span)?),
            _ => {
                let (letters, name) = text.split_at(self.operator_letters(text, span)?);
                (letters, self.signal(name, span)?)
            }
        };
        let signal = self.builder.formulas.signal(signal);
        self.letters(letters, &[], signal, span)
    }

    /// How many letters at the start of a word are operators, as in `GFa`.
    fn operator_letters(&self, word: &str, span: Span) -> Result<usize, InputError> {
        let most = word
            .bytes()
            .take(256)
            .take_while(|letter| b"GFX".contains(letter))
            .count();
        let declared = (0..=most).find(|&length| self.signals.find(&word[length..]).is_some());
        match declared.or_else(|| {
            (1..=most)
                .rev()
                .find(|&length| self.words.contains(&word[length..]))
        }) {
            Some(length) => Ok(length),
            None if most > 0
                && self.unlisted.len() == 1
                && word[most..].starts_with(char::is_lowercase) =>
            {
                let (letters, rest) = word.split_at(most);
                let cause = format!(
                    "`{word}` may be a signal or `{letters} {rest}`: declare the signal that you mean"
                );
                Err(self.builder.source.error(span, cause))
            }
            None => Ok(0),
        }
    }

    fn signal(&mut self, name: &str, span: Span) -> Result<Signal, InputError> {
        let outcome = match (self.signals.find(name), self.unlisted) {
            (Some(signal), _) => Ok(signal),
            (None, &[side]) => self.signals.declare(name, side),
            (None, [_, _]) => Err(format!(
                "`{name}` is not declared: give --ins, --outs or --part-file"
            )),
            (None, _) => {
                let hint = suggestion(name, self.signals.names.iter().map(String::as_str));
                Err(format!("`{name}` is neither an input nor an output{hint}"))
            }
        };
        outcome.map_err(|cause| self.builder.source.error(span, cause))
    }
}
