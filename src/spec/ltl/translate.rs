//! From the parse of a formula to its assumptions and guarantees.

use std::cell::RefCell;

use pest::iterators::Pair;

use super::grammar::{self, Dialect, Rule, meaning};
use super::names::Names;
use crate::ltl::{Formula, Temporal};
use crate::spec::clause::Section;
use crate::spec::error::InputError;
use crate::spec::modal::{Modal, Modality};
use crate::spec::outline::Phrase;
use crate::spec::precedence::{Links, Precedence, fold_right};
use crate::spec::source::Span;

type Read<T> = Result<T, InputError>;

/// What stands to the left of an outermost `->` is assumed, and all else is guaranteed.
pub fn translate(
    formula: Pair<Rule>,
    dialect: Dialect,
    names: &mut Names,
) -> Read<Vec<(Section, Phrase)>> {
    let translator = Translator {
        precedence: Precedence::new(dialect.levels()),
        state: RefCell::new(State { dialect, names }),
    };
    let whole = translator.formula(formula)?;
    Ok(match whole.implication {
        Some([premise, conclusion]) => {
            vec![(Section::Assume, premise), (Section::Guarantee, conclusion)]
        }
        None => vec![(Section::Guarantee, whole.phrase)],
    })
}

#[derive(Clone, Copy)]
struct Operand {
    phrase: Phrase,
    /// Its two sides, if its outermost operator is `->`.
    implication: Option<[Phrase; 2]>,
    has_prefix: bool,
}

impl From<Phrase> for Operand {
    fn from(phrase: Phrase) -> Operand {
        Operand {
            phrase,
            implication: None,
            has_prefix: false,
        }
    }
}

struct Translator<'r, 'a> {
    precedence: Precedence<Rule>,
    state: RefCell<State<'r, 'a>>,
}

struct State<'r, 'a> {
    dialect: Dialect,

    names: &'r mut Names<'a>,
}

impl Translator<'_, '_> {
    fn formula(&self, pair: Pair<Rule>) -> Read<Operand> {
        let chain = |first, links| self.state.borrow_mut().chain(first, links);
        self.precedence
            .fold(pair.into_inner(), |operand| self.operand(operand), chain)
    }

    fn operand(&self, pair: Pair<Rule>) -> Read<Operand> {
        let span = Span::of(&pair);
        let mut parts = pair.into_inner().rev().peekable();
        let is_suffix = |part: &Pair<Rule>| matches!(part.as_rule(), Rule::is_low | Rule::is_high);
        let mut is_negated = false;
        while let Some(suffix) = parts.next_if(is_suffix) {
            is_negated ^= suffix.as_rule() == Rule::is_low;
        }
        let primary = parts.next().expect("an operand has a primary");
        // The letters of a word such as `Xa=0` apply after its suffix, as `X a=0` does.
        let (letters, mut operand) = match meaning(&primary) {
            Rule::formula => ("", self.formula(primary)?),
            _ => {
                let (letters, atom) = self.state.borrow_mut().atom(&primary)?;
                (letters, atom.into())
            }
        };
        if is_negated {
            operand = operand.phrase.negated().into();
        }
        let mut state = self.state.borrow_mut();
        operand.phrase = state.letters(letters, operand.phrase, operand.phrase.span)?;
        operand.has_prefix = parts.peek().is_some();
        for prefix in parts {
            operand.phrase = state.prefix(prefix, operand.phrase)?;
            operand.implication = None;
        }
        operand.phrase = operand.phrase.at(span);
        Ok(operand)
    }
}

impl State<'_, '_> {
    fn chain(&mut self, first: Operand, links: Links<Rule, Operand>) -> Read<Operand> {
        let span = first.phrase.span.to(links[links.len() - 1].1.phrase.span);
        let operands = || std::iter::once(&first).chain(links.iter().map(|(_, operand)| operand));
        let phrases = || Vec::from_iter(operands().map(|operand| operand.phrase));
        match meaning(&links[0].0) {
            Rule::and => return Ok(self.names.builder.conjunction(&phrases(), span)?.into()),
            Rule::or => return Ok(self.names.builder.disjunction(&phrases(), span)?.into()),
            _ => {}
        }
        let mut before_two_operators = operands().take(links.len() - 1);
        if self.dialect == Dialect::Strix
            && let Some(operand) = before_two_operators.find(|operand| operand.has_prefix)
        {
            self.names.builder.warnings.add(
                operand.phrase.span,
                "this unary operator is applied to its own operand, but Strix applies it to all \
                 but the last of the chain: add brackets",
            );
        }
        fold_right(first, links, |left, operator, right| {
            self.binary(left.phrase, &operator, right.phrase)
        })
    }

    fn binary(&mut self, left: Phrase, operator: &Pair<Rule>, right: Phrase) -> Read<Operand> {
        let span = Span::of(operator);
        if matches!(operator.as_rule(), Rule::since | Rule::triggered) {
            self.check_undeclared(operator.as_str(), span)?;
        }
        let builder = &mut self.names.builder;
        let [a, b] = [left.formula, right.formula];
        let numbers = operator.clone().into_inner().flat_map(Pair::into_inner);
        let bounds = Vec::from_iter(numbers.map(|number| bound(&number)));
        let is_bounded = !bounds.is_empty();
        let formula = match meaning(operator) {
            Rule::implies => {
                return Ok(Operand {
                    implication: Some([left, right]),
                    ..builder.implication(left, right)?.into()
                });
            }
            Rule::iff => builder.formulas.iff(a, b),
            Rule::xor => !builder.formulas.iff(a, b),
            Rule::until if is_bounded => {
                builder.bounded_until(Temporal::Until, [a, b], &bounds, span)?
            }
            Rule::weak_until if is_bounded => {
                builder.bounded_until(Temporal::WeakUntil, [a, b], &bounds, span)?
            }
            Rule::until => builder.formulas.binary(Temporal::Until, a, b),
            Rule::weak_until => builder.formulas.binary(Temporal::WeakUntil, a, b),
            Rule::release => builder.formulas.binary(Temporal::Release, a, b),
            Rule::since => builder.since(a, b, span)?,
            Rule::triggered => builder.triggered(a, b, span)?,
            _ => builder.formulas.binary(Temporal::StrongRelease, a, b),
        };
        let formula = builder.admit(formula, span)?;
        Ok(Phrase::new(formula, left.span.to(right.span)).into())
    }

    fn check_undeclared(&self, operator: &str, span: Span) -> Read<()> {
        if self.names.is_declared(operator) {
            let cause =
                format!("`{operator}` stands here as an operator, but is declared as a signal");
            return Err(self.names.builder.source.error(span, cause));
        }
        Ok(())
    }

    fn prefix(&mut self, pair: Pair<Rule>, body: Phrase) -> Read<Phrase> {
        let span = Span::of(&pair);
        match meaning(&pair) {
            Rule::not => Ok(body.negated()),
            Rule::next => self.letters("X", body, span),
            Rule::finally => self.letters("F", body, span),
            Rule::globally => self.letters("G", body, span),
            _ => self.bounded_letters(pair, body),
        }
    }

    /// Operators written as letters. The bounds belong to the last.
    fn bounded_letters(&mut self, pair: Pair<Rule>, mut body: Phrase) -> Read<Phrase> {
        let span = Span::of(&pair);
        let mut parts = pair.into_inner();
        let letters = parts.next().expect("the letters come first").as_str();
        let (outer, last) = match letters {
            _ if letters.starts_with(['G', 'F', 'X']) => letters.split_at(letters.len() - 1),
            _ => ("", self.check_undeclared(letters, span).map(|()| letters)?),
        };
        let mut modal = Modal::from(Modality::of(last).expect("the grammar has no other"));
        let mut bounds = Vec::new();
        let builder = &mut self.names.builder;
        for part in parts.flat_map(Pair::into_inner) {
            match part.as_rule() {
                Rule::strong => modal.is_strong = true,
                // `F[2:] a` is `X[2] F a`.
                Rule::endless if modal.step() != modal => {
                    body = builder.modal_phrase(modal.modality.into(), &[], body, span)?;
                    modal = modal.step();
                }
                _ => bounds.push(bound(&part)),
            }
        }
        let inner = builder.modal_phrase(modal, &bounds, body, span)?;
        self.letters(outer, inner, span)
    }

    /// Applies a word of `G`, `F` and `X`.
    fn letters(&mut self, letters: &str, mut body: Phrase, span: Span) -> Read<Phrase> {
        for at in (0..letters.len()).rev() {
            let modality = Modality::of(&letters[at..=at]).expect("each letter is an operator");
            body = self
                .names
                .builder
                .modal_phrase(modality.into(), &[], body, span)?;
        }
        Ok(body)
    }

    /// A constant or a signal, and the operators that its word starts with.
    fn atom<'i>(&mut self, pair: &Pair<'i, Rule>) -> Read<(&'i str, Phrase)> {
        let text = pair.as_str();
        let span = Span::of(pair);
        let is_declared =
            self.dialect == Dialect::Own && self.names.builder.signals.find(text).is_some();
        let is_finite = self.names.builder.formulas.last().is_some();
        let mut letters = "";
        let formula = match meaning(pair) {
            Rule::truth if !is_declared => Formula::TRUE,
            Rule::falsity if !is_declared => Formula::FALSE,
            Rule::word if text == "last" && is_finite && !self.names.is_declared(text) => {
                self.names.builder.formulas.is_last()
            }
            Rule::word => {
                let word = self.names.word(text, span)?;
                letters = &text[..word.letters];
                let signal = self.names.builder.formulas.signal(word.signal);
                signal.negated_if(word.is_negated)
            }
            _ => {
                let name = grammar::name(pair).unwrap_or(text.into());
                let signal = self.names.signal(&name, span)?;
                self.names.builder.formulas.signal(signal)
            }
        };
        Ok((letters, Phrase::new(formula, span)))
    }
}

/// A number that is too large to be read is above every limit.
fn bound(number: &Pair<Rule>) -> i64 {
    number.as_str().parse().unwrap_or(i64::MAX)
}
