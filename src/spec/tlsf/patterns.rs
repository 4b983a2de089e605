//! Choosing the case of a definition: guards, and the patterns in them.

use super::evaluate::{Evaluator, Operator};
use super::logic::decisive;
use super::operators::Evaluated;
use super::scope::{Binding, Lazy, Scope, State};
use super::syntax::{Definition, Expression, Guard, Kind, Link, Rule, groups_right};
use crate::ltl::Formula;

impl<'a> Evaluator<'a> {
    /// The body of the first case whose guard holds, and the names that it may use.
    pub fn case(
        &mut self,
        definition: &'a Definition<'a>,
        frame: &Scope<'a>,
    ) -> Evaluated<Option<(&'a Expression<'a>, Scope<'a>)>> {
        let mut fallback = None;
        for (guard, body) in &definition.cases {
            let mut scope = frame.clone();
            match guard {
                Guard::Always => return Ok(Some((body, scope))),
                Guard::Otherwise => fallback = fallback.or(Some((body, scope))),
                Guard::Condition(condition) => match self.test(condition, &mut scope)? {
                    Formula::TRUE => return Ok(Some((body, scope))),
                    Formula::FALSE => {}
                    _ => {
                        return self
                            .operators
                            .fail(condition.span, "a guard cannot depend on signals");
                    }
                },
            }
        }
        Ok(fallback)
    }

    /// Evaluates a guard. A pattern that matches binds its names for the rest of a conjunction,
    /// and for the body.
    fn test(&mut self, guard: &'a Expression<'a>, scope: &mut Scope<'a>) -> Evaluated<Formula> {
        match &guard.kind {
            Kind::Match(subject, pattern) => {
                let matched = self.matched(subject, pattern, scope)?;
                let holds = matched.is_some();
                *scope = matched.unwrap_or_else(|| scope.clone());
                Ok(Formula::constant(holds))
            }
            Kind::Chain(first, links) if matches!(links[0].0, Rule::and | Rule::or) => {
                let outer = scope.clone();
                self.nested(guard.span, &outer, |this| {
                    this.test_junction(first, links, scope)
                })
            }
            _ => Ok(self.term(guard, scope)?.formula),
        }
    }

    fn test_junction(
        &mut self,
        first: &'a Expression<'a>,
        links: &'a [Link<'a>],
        scope: &mut Scope<'a>,
    ) -> Evaluated<Formula> {
        let decisive = decisive(links[0].0);
        let mut result = !decisive;
        for operand in std::iter::once(first).chain(links.iter().map(|(_, operand)| operand)) {
            let mut inner = scope.clone();
            let value = self.test(operand, &mut inner)?;
            if value == Formula::TRUE {
                *scope = inner;
            }
            if value == decisive {
                return Ok(value);
            } else if value != !decisive {
                // It depends on signals, unless a later operand decides it.
                result = value;
            }
        }
        Ok(result)
    }

    /// The scope with the names of a pattern, if the subject matches it.
    pub fn matched(
        &mut self,
        subject: &'a Expression<'a>,
        pattern: &'a Expression<'a>,
        scope: &Scope<'a>,
    ) -> Evaluated<Option<Scope<'a>>> {
        let mut bound = Vec::new();
        if !self.matches(Lazy::written(subject, scope), pattern, &mut bound)? {
            return Ok(None);
        }
        self.operators.builder.spend(scope.len(), pattern.span)?;
        Ok(Some(scope.with(bound)))
    }

    fn matches(
        &mut self,
        subject: Lazy<'a>,
        pattern: &'a Expression<'a>,
        bound: &mut Vec<Binding<'a>>,
    ) -> Evaluated<bool> {
        self.nested(pattern.span, &Scope::default(), |this| {
            match &pattern.kind {
                Kind::Truth(value) => {
                    let term = this.force_term(&subject)?;
                    Ok(term.shape.is_none() && term.formula == Formula::constant(*value))
                }
                Kind::Name(name) => {
                    bound.push((name, subject));
                    Ok(true)
                }
                Kind::Prefix(operator, binders, body) if binders.is_empty() => {
                    this.matches_body(subject, Operator::Plain(*operator), body, bound)
                }
                Kind::Modal(modal, bounds, body) if bounds.is_empty() => {
                    this.matches_body(subject, Operator::Modal(*modal), body, bound)
                }
                Kind::Chain(first, links) => this.matches_chain(subject, first, links, bound),
                _ => this
                    .operators
                    .fail(pattern.span, "a pattern is made of names and LTL operators"),
            }
        })
    }

    fn matches_body(
        &mut self,
        subject: Lazy<'a>,
        operator: Operator,
        body: &'a Expression<'a>,
        bound: &mut Vec<Binding<'a>>,
    ) -> Evaluated<bool> {
        match self.take_apart(&subject, operator)? {
            Some(operands) => self.matches(operands[0].clone(), body, bound),
            None => Ok(false),
        }
    }

    /// Peels off one operand at a time, from the end that the chain does not group to.
    fn matches_chain(
        &mut self,
        mut subject: Lazy<'a>,
        first: &'a Expression<'a>,
        links: &'a [Link<'a>],
        bound: &mut Vec<Binding<'a>>,
    ) -> Evaluated<bool> {
        let mut parts = vec![first];
        parts.extend(links.iter().map(|(_, part)| part));
        let peels_left = groups_right(links[0].0);
        if !peels_left {
            parts.reverse();
        }
        for (&(operator, _), part) in links.iter().zip(&parts) {
            let Some(mut operands) = self.take_apart(&subject, Operator::Plain(operator))? else {
                return Ok(false);
            };
            if !peels_left {
                operands.reverse();
            }
            if !self.matches(operands[0].clone(), part, bound)? {
                return Ok(false);
            }
            subject = operands[1].clone();
        }
        self.matches(subject, parts[links.len()], bound)
    }

    /// The operands of a formula that was written with this operator. A chain splits before its last.
    fn take_apart(
        &mut self,
        subject: &Lazy<'a>,
        operator: Operator,
    ) -> Evaluated<Option<Vec<Lazy<'a>>>> {
        let term = self.force_term(subject)?;
        let (Some(shapes), Some(shape)) = (&self.shapes, term.shape) else {
            return Ok(None);
        };
        if shapes[shape].operator != operator {
            return Ok(None);
        }
        let mut operands = shapes[shape].operands.clone();
        self.operators.builder.spend(operands.len(), subject.span)?;
        if let (Operator::Plain(operator), [_, _, _, ..]) = (operator, &operands[..]) {
            let last = operands.remove(operands.len() - 1);
            let others = Lazy::new(State::Junction(operator, operands), subject.span);
            operands = vec![others, last];
        }
        Ok(Some(operands))
    }
}
