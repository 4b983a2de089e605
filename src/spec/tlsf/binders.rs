//! Big operators, and the names that they bind.

use super::evaluate::Evaluator;
use super::operators::{Evaluated, Placed};
use super::scope::{Lazy, Scope};
use super::syntax::{Expression, Kind, Rule};
use super::value::Value;
use crate::spec::source::Span;

/// Copying so many bindings into a new scope counts as one step.
const BINDINGS_PER_STEP: usize = 8;

impl<'a> Evaluator<'a> {
    /// The values of `body` for all values of the bound names, joined by an infix operator.
    pub fn big_operator(
        &mut self,
        joint: Rule,
        binders: &'a [Expression<'a>],
        body: &'a Expression<'a>,
        span: Span,
        scope: &Scope<'a>,
    ) -> Evaluated<Value<'a>> {
        let instances = self.instances(binders, scope)?;
        let mut result = match (joint, instances.first()) {
            (Rule::and | Rule::or, _) => {
                let operands = instances.iter().map(|scope| Lazy::written(body, scope));
                return self
                    .junction(joint, operands.collect(), span)
                    .map(Value::Term);
            }
            (Rule::plus, _) => Value::Number(0),
            (Rule::times, _) => Value::Number(1),
            (Rule::intersection, Some(first)) => self.placed(body, first)?.value,
            _ => Value::Set(Default::default()),
        };
        for scope in &instances {
            let operand = self.placed(body, scope)?;
            let so_far = Placed {
                value: result,
                span,
            };
            result = self.operators.binary(so_far, joint, operand)?.value;
        }
        Ok(result)
    }

    /// A scope for each choice of values for the bound names.
    pub fn instances(
        &mut self,
        binders: &'a [Expression<'a>],
        scope: &Scope<'a>,
    ) -> Evaluated<Vec<Scope<'a>>> {
        let mut scopes = vec![scope.clone()];
        for binder in binders {
            for outer in std::mem::take(&mut scopes) {
                let (name, domain) = self.binder(binder, &outer)?;
                let copying = domain.len() * (1 + outer.len() / BINDINGS_PER_STEP);
                self.operators.builder.spend(copying, binder.span)?;
                let bound = |value| outer.with([(name, Lazy::known(value, binder.span))]);
                scopes.extend(domain.into_iter().map(bound));
            }
        }
        Ok(scopes)
    }

    /// The name and the values of `i IN set` or `low <= i < high`.
    fn binder(
        &mut self,
        binder: &'a Expression<'a>,
        scope: &Scope<'a>,
    ) -> Evaluated<(&'a str, Vec<Value<'a>>)> {
        if let Kind::Chain(first, links) = &binder.kind {
            if let (Kind::Name(name), [(Rule::member, set)]) = (&first.kind, &links[..]) {
                let set = self.placed(set, scope)?;
                let elements = self.operators.elements(set)?;
                return Ok((name, elements.iter().cloned().collect()));
            }
            if let [(left, middle), (right, last)] = &links[..]
                && let Kind::Name(name) = middle.kind
                && let Some(step) = direction(*left).filter(|&step| direction(*right) == Some(step))
            {
                let margin = |comparison| match comparison {
                    Rule::less | Rule::greater => step,
                    _ => 0,
                };
                let start = i128::from(self.number(first, scope)?) + margin(*left);
                let end = i128::from(self.number(last, scope)?) - margin(*right);
                return Ok((name, self.operators.range(start, step, end, binder.span)?));
            }
        }
        self.operators.fail(
            binder.span,
            "expected `name IN set`, or a range such as `0 <= name < n`",
        )
    }
}

/// The step of a range that is written with this comparison.
fn direction(comparison: Rule) -> Option<i128> {
    match comparison {
        Rule::less | Rule::at_most => Some(1),
        Rule::greater | Rule::at_least => Some(-1),
        _ => None,
    }
}
