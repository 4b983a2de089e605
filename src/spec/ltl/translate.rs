//! From the parse of a formula to its assumptions and guarantees.

use std::cell::RefCell;

use pest::iterators::Pair;

use super::grammar::{self, Dialect, Rule, meaning};
use super::names::Names;
use crate::ltl::{Formula, Temporal};
use crate::spec::clause::Section;
use crate::spec::error::InputError;
use crate::spec::modal::{Modal, Modality, Steps};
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
    /// Whether it is a `U` or an `R` without brackets round it.
    is_bare_until: bool,
}

impl From<Phrase> for Operand {
    fn from(phrase: Phrase) -> Operand {
        Operand {
            phrase,
            implication: None,
            has_prefix: false,
            is_bare_until: false,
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
        operand.is_bare_until = false;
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
        let is_until = |(operator, _): &&(Pair<Rule>, _)| {
            matches!(operator.as_rule(), Rule::until | Rule::release)
        };
        let untils = links.iter().filter(is_until).count();
        let is_junction = matches!(meaning(&links[0].0), Rule::and | Rule::or);
        if untils > 1 || (is_junction && operands().any(|operand| operand.is_bare_until)) {
            self.warn_of_lydia(span);
        }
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
        let whole = fold_right(first, links, |left, operator, right| {
            self.binary(left.phrase, &operator, right.phrase)
        })?;
        Ok(Operand {
            is_bare_until: untils > 0,
            ..whole
        })
    }

    fn warn_of_lydia(&mut self, span: Span) {
        let builder = &mut self.names.builder;
        if self.dialect == Dialect::Own && builder.source.has_ending("ltlf") {
            let cause = "here `U` and `R` bind tighter than `&` and `|`, and group to the right; in Lydia \
                         they bind looser, and `U` groups to the left: add brackets";
            builder.warnings.add(span, cause);
        }
    }

    fn binary(&mut self, left: Phrase, operator: &Pair<Rule>, right: Phrase) -> Read<Operand> {
        let span = Span::of(operator);
        if matches!(operator.as_rule(), Rule::since | Rule::triggered) {
            self.check_undeclared(operator.as_str(), span)?;
        }
        let builder = &mut self.names.builder;
        let [a, b] = [left.formula, right.formula];
        let Steps { bounds, .. } = steps(operator.clone().into_inner().flat_map(Pair::into_inner));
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
        if !letters.starts_with(['G', 'F', 'X']) {
            self.check_undeclared(letters, span)?;
        }
        let (outer, last) = Modality::split_last(letters);
        let mut modal = Modal::from(Modality::of(last).expect("the grammar has no other"));
        let parts = parts.flat_map(Pair::into_inner);
        modal.is_strong = parts.clone().any(|part| part.as_rule() == Rule::strong);
        let Steps {
            mut bounds,
            is_endless,
        } = steps(parts);
        if self.dialect == Dialect::Spot {
            // Spot takes the ends of a range in either order.
            bounds.sort_unstable();
        }
        let builder = &mut self.names.builder;
        if is_endless {
            // `F[2:] a` is `X[2] F a`.
            body = builder.modal_phrase(modal.modality.into(), &[], body, span)?;
            modal = modal.before_endless_range(builder.source, span)?;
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
        let mut letters = "";
        let formula = match meaning(pair) {
            Rule::truth if !is_declared => Formula::TRUE,
            Rule::falsity if !is_declared => Formula::FALSE,
            Rule::word if let Some(constant) = self.names.constant(text) => constant,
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

/// The steps that the parts of a bound name.
fn steps<'i>(parts: impl Iterator<Item = Pair<'i, Rule>>) -> Steps<i64> {
    let mut steps = Steps {
        bounds: Vec::new(),
        is_endless: false,
    };
    let mut relation = None;
    for part in parts {
        // A number that is too large to be read is above every limit.
        let number = || part.as_str().parse().unwrap_or(i64::MAX);
        match (part.as_rule(), relation) {
            (Rule::strong, _) => {}
            (Rule::endless | Rule::infinity, _) => steps.is_endless = true,
            (Rule::number, None) => steps.bounds.push(number()),
            (Rule::number, Some(relation)) => {
                steps = Steps::limited(relation, number(), 0, i64::saturating_add);
            }
            _ => relation = Some(part.as_str()),
        }
    }
    steps
}
