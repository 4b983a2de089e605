//! Triggers, `trig A |=> B`, as deterministic automata.
//!
//! The automaton waits for the shortest match of `A`, from the next step on for the shortest match of
//! `B`, and then starts again. The goal is that it does not wait for `B` for ever.

use super::regexp::{Regexp, Regexps};
use super::syntax::{self, Joint};
use crate::index::Interner;
use crate::ltl::{Formula, Formulas};
use crate::spec::source::Span;
use crate::spec::typed::evaluator::{Evaluated, Evaluator};
use crate::spec::typed::syntax::{Expression, Name};

/// A trigger may have so many edges, and its derivatives a hundred times as many parts.
const MOST_EDGES: usize = 100_000;
const PARTS_PER_EDGE: usize = 100;

/// What is left to match, of the first expression or of the second.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum State {
    Cause(Regexp),
    Response(Regexp),
}

pub struct Edge {
    pub source: usize,
    pub guard: Formula,
    pub target: usize,
    /// Whether nothing is owed in its step, or the response ends there.
    pub meets_goal: bool,
}

/// The edges of the automaton, whose first state is 0. There are none if the trigger always holds.
pub fn automaton<'a>(
    expressions: &'a [syntax::Regexp; 2],
    named: &'a [(Name, syntax::Regexp)],
    span: Span,
    evaluator: &mut Evaluator<'a>,
) -> Evaluated<Vec<Edge>> {
    let mut translator = Translator {
        regexps: Regexps::default(),
        named,
        evaluator,
    };
    let [cause, response] = [
        translator.regexp(&expressions[0])?,
        translator.regexp(&expressions[1])?,
    ];
    let mut regexps = translator.regexps;
    match edges(cause, response, &mut regexps, evaluator.formulas()) {
        Some(edges) => Ok(edges),
        None => evaluator.fail(
            span,
            format!("the automaton of this trigger has more edges than the limit of {MOST_EDGES}"),
        ),
    }
}

fn edges(
    cause: Regexp,
    response: Regexp,
    regexps: &mut Regexps,
    formulas: &mut Formulas,
) -> Option<Vec<Edge>> {
    let mut edges = Vec::new();
    if regexps.has_empty_word(response) {
        return Some(edges);
    }
    let start = if regexps.has_empty_word(cause) {
        State::Response(response)
    } else {
        State::Cause(cause)
    };
    let mut states = Interner::from_iter([start]);
    let mut source = 0;
    while let Some(&state) = states.get_index(source) {
        let (State::Cause(left) | State::Response(left)) = state;
        for (guard, rest) in regexps.derivatives(left, MOST_EDGES - edges.len(), formulas)? {
            let is_matched = regexps.has_empty_word(rest);
            let next = match state {
                State::Cause(_) if is_matched => State::Response(response),
                State::Cause(_) => State::Cause(rest),
                State::Response(_) if is_matched => start,
                State::Response(_) => State::Response(rest),
            };
            let (target, _) = states.insert_full(next);
            edges.push(Edge {
                source,
                guard,
                target,
                meets_goal: is_matched || matches!(state, State::Cause(_)),
            });
        }
        if regexps.count() > PARTS_PER_EDGE * MOST_EDGES {
            return None;
        }
        source += 1;
    }
    Some(edges)
}

struct Translator<'a, 'b> {
    regexps: Regexps,
    named: &'a [(Name, syntax::Regexp)],
    evaluator: &'b mut Evaluator<'a>,
}

impl<'a> Translator<'a, '_> {
    fn regexp(&mut self, regexp: &'a syntax::Regexp) -> Evaluated<Regexp> {
        Ok(match regexp {
            syntax::Regexp::EmptyWord => self.regexps.empty_word(),
            syntax::Regexp::Named(name) => self.by_name(name)?,
            syntax::Regexp::Letter(expression) => {
                let letter = self.evaluator.formula(expression)?;
                if !self.evaluator.formulas().class(letter).propositional {
                    return self.evaluator.fail(
                        expression.span,
                        "a letter of a regular expression cannot speak of the next step",
                    );
                }
                self.regexps.letter(letter)
            }
            syntax::Regexp::Complement(operand) => {
                let operand = self.regexp(operand)?;
                self.regexps.complement(operand)
            }
            syntax::Regexp::Repeated(operand, least, most) => {
                let operand = self.regexp(operand)?;
                let least = self.count(least, 0)?;
                let most = most
                    .as_ref()
                    .map(|most| self.count(most, least))
                    .transpose()?;
                self.regexps.repeated(operand, least, most)
            }
            syntax::Regexp::Chain(first, links) => {
                let mut left = self.regexp(first)?;
                for (joint, right) in links {
                    let right = self.regexp(right)?;
                    left = match joint {
                        Joint::Concatenation => self.regexps.concatenation(left, right),
                        Joint::Intersection => self.regexps.intersection([left, right]),
                        Joint::Union => self.regexps.union([left, right]),
                    };
                }
                left
            }
        })
    }

    fn count(&mut self, expression: &'a Expression, least: u32) -> Evaluated<u32> {
        match u32::try_from(self.evaluator.constant(expression)?) {
            Ok(count) if count >= least => Ok(count),
            _ => self.evaluator.fail(
                expression.span,
                format!(
                    "expected a number of repetitions from {least} to {}",
                    u32::MAX
                ),
            ),
        }
    }

    fn by_name(&mut self, Name { text, span, .. }: &'a Name) -> Evaluated<Regexp> {
        let Some((_, definition)) = self.named.iter().find(|(name, _)| name.text == *text) else {
            return self.evaluator.fail(
                *span,
                format!("`{text}` is no regular expression: a formula goes in `[…]`"),
            );
        };
        let Translator {
            regexps,
            named,
            evaluator,
        } = self;
        evaluator.within(text, Vec::new(), *span, |evaluator| {
            let mut inner = Translator {
                regexps: std::mem::take(regexps),
                named,
                evaluator,
            };
            let regexp = inner.regexp(definition)?;
            *regexps = inner.regexps;
            Ok(regexp)
        })
    }
}
