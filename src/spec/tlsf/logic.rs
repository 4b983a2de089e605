//! The Boolean and temporal operators of TLSF. An operand that cannot matter is not evaluated.

use super::evaluate::{Evaluator, Operator, Shape};
use super::operators::Evaluated;
use super::scope::{Lazy, Scope, State};
use super::syfco;
use super::syntax::{Expression, Link, Rule, groups_right};
use super::value::{Term, Value};
use crate::ltl::{Formula, MOST_WRITTEN_STEPS, Temporal};
use crate::spec::modal::Modal;
use crate::spec::precedence::fold_right;
use crate::spec::source::Span;

/// The operand that decides a conjunction or a disjunction by itself.
pub fn decisive(operator: Rule) -> Formula {
    Formula::constant(operator == Rule::or)
}

fn known<'a>(term: Term, span: Span) -> Lazy<'a> {
    Lazy::known(Value::Term(term), span)
}

impl<'a> Evaluator<'a> {
    /// A conjunction or a disjunction.
    pub fn junction(
        &mut self,
        operator: Rule,
        operands: Vec<Lazy<'a>>,
        span: Span,
    ) -> Evaluated<Term> {
        match &operands[..] {
            [] => return Ok((!decisive(operator)).into()),
            [only] => return self.force_term(only),
            _ => {}
        }
        let mut needed = Vec::new();
        for operand in &operands {
            needed.push(self.force_term(operand)?.formula);
            if needed.last() == Some(&decisive(operator)) {
                break;
            }
        }
        let formulas = &mut self.operators.builder.formulas;
        let formula = match operator {
            Rule::and => formulas.and(needed),
            _ => formulas.or(needed),
        };
        self.shaped(formula, Operator::Plain(operator), operands, span)
    }

    /// A chain of implications and equivalences, or of temporal operators.
    pub fn connectives(
        &mut self,
        first: &'a Expression<'a>,
        links: &'a [Link<'a>],
        span: Span,
        scope: &Scope<'a>,
    ) -> Evaluated<Term> {
        let first = Lazy::written(first, scope);
        let mut left = first.clone();
        let mut rest = Vec::new();
        for (at, (operator, operand)) in links.iter().enumerate() {
            let is_left_false = self.force_term(&left)?.formula == Formula::FALSE;
            if is_left_false && *operator == Rule::implies {
                let tail = State::Written(operand, &links[at + 1..], scope.clone());
                rest.push((*operator, Lazy::new(tail, operand.span.to(span))));
                break;
            }
            left = Lazy::written(operand, scope);
            rest.push((*operator, left.clone()));
        }
        let mut join = |a, operator, b| Ok(known(self.binary_logic(a, operator, b, span)?, span));
        let result = if groups_right(links[0].0) {
            fold_right(first, rest, join)?
        } else {
            rest.into_iter()
                .try_fold(first, |a, (operator, b)| join(a, operator, b))?
        };
        self.force_term(&result)
    }

    fn binary_logic(
        &mut self,
        left: Lazy<'a>,
        operator: Rule,
        right: Lazy<'a>,
        span: Span,
    ) -> Evaluated<Term> {
        let a = self.force_term(&left)?.formula;
        if operator == Rule::implies && a == Formula::FALSE {
            return self.shaped(
                Formula::TRUE,
                Operator::Plain(operator),
                vec![left, right],
                span,
            );
        }
        let b = self.force_term(&right)?.formula;
        let builder = &mut self.operators.builder;
        let formula = match operator {
            Rule::implies => builder.implies(a, b, span),
            Rule::iff => builder.formulas.iff(a, b),
            Rule::until => builder.formulas.binary(Temporal::Until, a, b),
            Rule::weak_until => builder.formulas.binary(Temporal::WeakUntil, a, b),
            Rule::since => builder.since(a, b, span)?,
            Rule::triggered => builder.triggered(a, b, span)?,
            _ => builder.formulas.binary(Temporal::Release, a, b),
        };
        self.shaped(formula, Operator::Plain(operator), vec![left, right], span)
    }

    /// No pattern takes it apart.
    pub fn bounded_until(
        &mut self,
        operator: Rule,
        bounds: &[i64],
        [left, right]: &'a [Expression<'a>; 2],
        span: Span,
        scope: &Scope<'a>,
    ) -> Evaluated<Term> {
        let operands = [
            self.term(left, scope)?.formula,
            self.term(right, scope)?.formula,
        ];
        let operator = match operator {
            Rule::until => Temporal::Until,
            _ => Temporal::WeakUntil,
        };
        let builder = &mut self.operators.builder;
        Ok(builder
            .bounded_until(operator, operands, bounds, span)?
            .into())
    }

    pub fn negation(&mut self, body: Lazy<'a>, span: Span) -> Evaluated<Term> {
        let f = self.force_term(&body)?.formula;
        self.shaped(!f, Operator::Plain(Rule::not), vec![body], span)
    }

    pub fn modal(
        &mut self,
        modal: Modal,
        bounds: &[i64],
        body: Lazy<'a>,
        span: Span,
    ) -> Evaluated<Term> {
        let f = self.force_term(&body)?.formula;
        let modal = self.operators.on_these_traces(modal);
        let formula = self.operators.modal(modal, bounds, f, span)?;
        match (bounds.first(), bounds.last()) {
            _ if syfco::is_empty(modal, bounds) => Ok(formula.into()),
            // What is too long to be written out stays one operator, which no pattern takes apart.
            (_, Some(&last)) if last > MOST_WRITTEN_STEPS.into() => Ok(formula.into()),
            (Some(&first), Some(&last)) if self.shapes.is_some() => {
                self.expanded(modal, first..=last, body, span)
            }
            _ => self.shaped(formula, Operator::Modal(modal), vec![body], span),
        }
    }

    /// A bounded operator as patterns see it: `F[1:2] a` is `X(a || X a)`.
    fn expanded(
        &mut self,
        modal: Modal,
        steps: std::ops::RangeInclusive<i64>,
        body: Lazy<'a>,
        span: Span,
    ) -> Evaluated<Term> {
        let joint = if modal.modality.is_existential() {
            Rule::or
        } else {
            Rule::and
        };
        let mut result = self.force_term(&body)?;
        for step in (0..*steps.end()).rev() {
            result = self.modal(syfco::step(modal), &[], known(result, span), span)?;
            if steps.contains(&step) {
                result = self.junction(joint, vec![body.clone(), known(result, span)], span)?;
            }
        }
        Ok(result)
    }

    fn shaped(
        &mut self,
        formula: Formula,
        operator: Operator,
        operands: Vec<Lazy<'a>>,
        span: Span,
    ) -> Evaluated<Term> {
        let shapes = self.shapes.as_mut();
        Ok(Term {
            formula: self.operators.builder.admit(formula, span)?,
            shape: shapes.map(|shapes| shapes.push(Shape { operator, operands })),
        })
    }
}
