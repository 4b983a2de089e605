//! Evaluating the formula of a section, with the place of each of its conjuncts.

use super::evaluate::Evaluator;
use super::logic::decisive;
use super::operators::Evaluated;
use super::scope::Scope;
use super::syntax::{Expression, Kind, Rule};
use crate::ltl::Formula;
use crate::spec::outline::Phrase;
use crate::spec::source::Span;

impl<'a> Evaluator<'a> {
    pub fn phrase(
        &mut self,
        expression: &'a Expression<'a>,
        scope: &Scope<'a>,
    ) -> Evaluated<Phrase> {
        let divide = |this: &mut Self| this.divided(expression, scope);
        if let Some(phrase) = self.nested(expression.span, scope, divide)? {
            return Ok(phrase.at(expression.span));
        }
        let mut whole = Phrase::new(self.term(expression, scope)?.formula, expression.span);
        whole.verbatim = scope.is_empty() && expression.is_plain();
        Ok(whole)
    }

    /// None unless the outermost operator is one that conjuncts can stand under.
    fn divided(
        &mut self,
        expression: &'a Expression<'a>,
        scope: &Scope<'a>,
    ) -> Evaluated<Option<Phrase>> {
        let span = expression.span;
        let phrase = match &expression.kind {
            Kind::Chain(first, links) => match links[..] {
                [(operator @ (Rule::and | Rule::or), _), ..] => {
                    let operands =
                        std::iter::once(&**first).chain(links.iter().map(|(_, operand)| operand));
                    self.joined(operator, operands.map(|operand| (operand, scope)), span)?
                }
                [(Rule::implies, ref conclusion)] => {
                    let premise = self.phrase(first, scope)?;
                    if premise.formula == Formula::FALSE {
                        return Ok(Some(premise.denied()));
                    }
                    let conclusion = self.phrase(conclusion, scope)?;
                    self.operators.builder.implication(premise, conclusion)?
                }
                _ => return Ok(None),
            },
            Kind::Prefix(Rule::not, _, body) => self.phrase(body, scope)?.negated(),
            Kind::Modal(modal, bounds, body) => {
                let bounds = self.bounds(bounds, scope)?;
                let body = self.phrase(body, scope)?;
                self.operators.modal_phrase(*modal, &bounds, body, span)?
            }
            Kind::Prefix(operator @ (Rule::big_and | Rule::big_or), binders, body) => {
                let joint = if *operator == Rule::big_and {
                    Rule::and
                } else {
                    Rule::or
                };
                let instances = self.instances(binders, scope)?;
                self.joined(joint, instances.iter().map(|scope| (&**body, scope)), span)?
            }
            _ => return Ok(None),
        };
        Ok(Some(phrase))
    }

    fn joined<'s>(
        &mut self,
        operator: Rule,
        operands: impl Iterator<Item = (&'a Expression<'a>, &'s Scope<'a>)>,
        span: Span,
    ) -> Evaluated<Phrase>
    where
        'a: 's,
    {
        let mut needed = Vec::new();
        for (operand, scope) in operands {
            let phrase = self.phrase(operand, scope)?;
            needed.push(phrase);
            if phrase.formula == decisive(operator) {
                break;
            }
        }
        match operator {
            Rule::and => self.operators.builder.conjunction(&needed, span),
            _ => self.operators.builder.disjunction(&needed, span),
        }
    }
}
