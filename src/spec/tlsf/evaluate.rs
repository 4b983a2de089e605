//! Evaluating TLSF expressions. As in SyFCo, nothing is evaluated further than it is needed.

use rustc_hash::FxHashMap;

use super::misspelling::{foreign_word, glued_operators};
use super::operators::{Evaluated, Operators, Placed};
use super::scope::{Lazy, Scope, State};
use super::syntax::{Definition, Document, Expression, Kind, Link, Name, Rule, groups_right};
use super::value::{ShapeId, Term, Value};
use crate::index::IndexVec;
use crate::spec::builder::Builder;
use crate::spec::error::InputError;
use crate::spec::modal::Modal;
use crate::spec::precedence::fold_right;
use crate::spec::source::Span;
use crate::spec::suggestion::suggestion;

/// Looking a name up among so many locals counts as one step.
const LOCALS_PER_STEP: usize = 32;

#[derive(Clone)]
pub enum Global<'a> {
    Value(Value<'a>),
    Definition(&'a Definition<'a>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Plain(Rule),
    Modal(Modal),
}

/// The outermost operator of a formula as it was written, which patterns look at.
pub struct Shape<'a> {
    pub operator: Operator,
    pub operands: Vec<Lazy<'a>>,
}

pub struct Evaluator<'a> {
    pub operators: Operators<'a>,
    /// Kept only for a file with patterns.
    pub shapes: Option<IndexVec<ShapeId, Shape<'a>>>,
    globals: FxHashMap<&'a str, Global<'a>>,
    depth: usize,
    /// The definition that is being applied.
    callee: Option<&'a str>,
}

impl<'a> Evaluator<'a> {
    pub fn new(builder: Builder<'a>, document: &Document) -> Self {
        Evaluator {
            operators: Operators { builder },
            shapes: document.has_patterns.then(IndexVec::default),
            globals: FxHashMap::default(),
            depth: 0,
            callee: None,
        }
    }

    pub fn define(&mut self, name: Name<'a>, meaning: Global<'a>) -> Evaluated<()> {
        match self.globals.insert(name.text, meaning) {
            Some(_) => self
                .operators
                .fail(name.span, format!("`{}` is defined twice", name.text)),
            None => Ok(()),
        }
    }

    pub fn number(&mut self, expression: &'a Expression<'a>, scope: &Scope<'a>) -> Evaluated<i64> {
        let value = self.evaluate(expression, scope)?;
        self.operators.number(&value, expression.span)
    }

    pub fn term(&mut self, expression: &'a Expression<'a>, scope: &Scope<'a>) -> Evaluated<Term> {
        let value = self.evaluate(expression, scope)?;
        self.operators.term(&value, expression.span)
    }

    pub fn placed(
        &mut self,
        expression: &'a Expression<'a>,
        scope: &Scope<'a>,
    ) -> Evaluated<Placed<'a>> {
        Ok(Placed {
            value: self.evaluate(expression, scope)?,
            span: expression.span,
        })
    }

    pub fn force(&mut self, lazy: &Lazy<'a>) -> Evaluated<Value<'a>> {
        let value = match lazy.state() {
            State::Known(value) => return Ok(value),
            State::Written(expression, [], scope) => self.evaluate(expression, &scope)?,
            State::Written(first, links, scope) => self.chain(first, links, lazy.span, &scope)?,
            State::Junction(operator, operands) => {
                Value::Term(self.junction(operator, operands, lazy.span)?)
            }
        };
        lazy.settle(value.clone());
        Ok(value)
    }

    pub fn force_term(&mut self, lazy: &Lazy<'a>) -> Evaluated<Term> {
        let value = self.force(lazy)?;
        self.operators.term(&value, lazy.span)
    }

    /// Takes a step that may recurse.
    pub fn nested<T>(
        &mut self,
        span: Span,
        scope: &Scope,
        step: impl FnOnce(&mut Self) -> Evaluated<T>,
    ) -> Evaluated<T> {
        let builder = &mut self.operators.builder;
        builder.spend(1 + scope.len() / LOCALS_PER_STEP, span)?;
        if self.depth == builder.room.levels {
            return Err(self.too_deep(span));
        }
        self.depth += 1;
        let result = step(self);
        self.depth -= 1;
        result
    }

    fn too_deep(&self, span: Span) -> InputError {
        let builder = &self.operators.builder;
        let Some(name) = self.callee else {
            return builder.too_deep(span);
        };
        let levels = builder.room.levels;
        let cause = format!("the recursion of `{name}` does not end within {levels} levels");
        builder.source.error(span, cause).too_deep()
    }

    fn evaluate(
        &mut self,
        expression: &'a Expression<'a>,
        scope: &Scope<'a>,
    ) -> Evaluated<Value<'a>> {
        let span = expression.span;
        self.nested(span, scope, |this| match &expression.kind {
            Kind::Number(number) => Ok(Value::Number(*number)),
            Kind::Truth(value) => Ok(Value::truth(*value)),
            Kind::Name(name) => this.call(name, &[], span, scope),
            Kind::Call(name, arguments) => this.call(name, arguments, span, scope),
            Kind::Index(name, index) => this.index(name, index, span, scope),
            Kind::Set(elements) => this.set(elements, span, scope),
            Kind::Range(first, last) => this.range(first, last, span, scope),
            Kind::Prefix(operator, arguments, body) => {
                this.prefix(*operator, arguments, body, span, scope)
            }
            Kind::Modal(modal, bounds, body) => {
                let bounds = this.bounds(bounds, scope)?;
                this.modal(*modal, &bounds, Lazy::written(body, scope), span)
                    .map(Value::Term)
            }
            Kind::BoundedUntil(operator, bounds, operands) => {
                let bounds = this.bounds(bounds, scope)?;
                this.bounded_until(*operator, &bounds, operands, span, scope)
                    .map(Value::Term)
            }
            Kind::Chain(first, links) => this.chain(first, links, span, scope),
            Kind::Match(subject, pattern) => {
                let matched = this.matched(subject, pattern, scope)?;
                Ok(Value::truth(matched.is_some()))
            }
        })
    }

    fn call(
        &mut self,
        name: &'a str,
        arguments: &'a [Expression<'a>],
        span: Span,
        scope: &Scope<'a>,
    ) -> Evaluated<Value<'a>> {
        let meaning = match (scope.get(name), self.globals.get(name)) {
            (Some(local), _) => Global::Value(self.force(local)?),
            (None, Some(global)) => global.clone(),
            (None, None) if name == "last" && self.operators.builder.formulas.last().is_some() => {
                Global::Value(Value::Term(
                    self.operators.builder.formulas.is_last().into(),
                ))
            }
            (None, None) => {
                return self.operators.fail(span, self.undeclared(name, scope));
            }
        };
        match meaning {
            Global::Value(value) if arguments.is_empty() => Ok(value),
            Global::Value(value) => self.operators.mismatch(span, "a function", &value),
            Global::Definition(definition) => self.apply(definition, arguments, span, scope),
        }
    }

    fn undeclared(&self, name: &str, scope: &Scope<'a>) -> String {
        let known = || self.globals.keys().copied().chain(scope.names());
        let is_known = |name: &str| known().any(|own| own == name);
        match foreign_word(name).or_else(|| glued_operators(name, is_known)) {
            Some(advice) => format!("`{name}` is not declared, and {advice}"),
            None => format!("`{name}` is not declared{}", suggestion(name, known())),
        }
    }

    fn apply(
        &mut self,
        definition: &'a Definition<'a>,
        arguments: &'a [Expression<'a>],
        span: Span,
        scope: &Scope<'a>,
    ) -> Evaluated<Value<'a>> {
        let name = definition.name.text;
        let wanted = definition.formals.len();
        let given = arguments.len();
        if wanted != given {
            let cause = format!("`{name}` takes {wanted} arguments, but is given {given}");
            return self.operators.fail(span, cause);
        }
        self.operators.builder.spend(given, span)?;
        let formals = definition.formals.iter().map(|formal| formal.text);
        let values = arguments
            .iter()
            .map(|argument| self.argument(argument, scope));
        let frame = Scope::default().with(formals.zip(values));

        let caller = self.callee.replace(name);
        let Some((body, frame)) = self.case(definition, &frame)? else {
            return self
                .operators
                .fail(span, format!("no case of `{name}` applies"));
        };
        let value = self.evaluate(body, &frame)?;
        self.callee = caller;
        if arguments.is_empty() {
            self.globals.insert(name, Global::Value(value.clone()));
        }
        Ok(value)
    }

    /// An argument such as `sum + 1` is computed at once, or a loop would pile up a sum as deep as
    /// itself. If that fails, it fails again once it is needed.
    fn argument(&mut self, expression: &'a Expression<'a>, scope: &Scope<'a>) -> Lazy<'a> {
        let lazy = Lazy::written(expression, scope);
        if self.is_at_hand(expression, scope) {
            let _ = self.force(&lazy);
        }
        lazy
    }

    /// Whether an expression is a known value, or one operator between such.
    fn is_at_hand(&self, expression: &Expression, scope: &Scope) -> bool {
        let is_value = |operand: &Expression| match operand.kind {
            Kind::Number(_) | Kind::Truth(_) => true,
            Kind::Name(name) => match scope.get(name) {
                Some(local) => local.is_known(),
                None => matches!(self.globals.get(name), Some(Global::Value(_))),
            },
            _ => false,
        };
        match &expression.kind {
            Kind::Chain(first, links) => {
                is_value(first) && links.iter().all(|(_, operand)| is_value(operand))
            }
            _ => is_value(expression),
        }
    }

    fn index(
        &mut self,
        name: &'a str,
        index: &'a Expression<'a>,
        span: Span,
        scope: &Scope<'a>,
    ) -> Evaluated<Value<'a>> {
        let signals = match self.call(name, &[], span, scope)? {
            Value::Bus(signals) => signals,
            other => return self.operators.mismatch(span, "a bus", &other),
        };
        let index = self.number(index, scope)?;
        let width = signals.len();
        match usize::try_from(index).ok().and_then(|at| signals.get(at)) {
            Some(&signal) => Ok(Value::Term(signal.into())),
            None => self.operators.fail(
                span,
                format!("index {index} is outside the bus `{name}` of {width} signals"),
            ),
        }
    }

    fn set(
        &mut self,
        elements: &'a [Expression<'a>],
        span: Span,
        scope: &Scope<'a>,
    ) -> Evaluated<Value<'a>> {
        let values = elements.iter().map(|element| self.evaluate(element, scope));
        let values = values.collect::<Evaluated<Vec<_>>>()?;
        self.operators.set(values, span)
    }

    fn range(
        &mut self,
        first: &'a [Expression<'a>],
        last: &'a Expression<'a>,
        span: Span,
        scope: &Scope<'a>,
    ) -> Evaluated<Value<'a>> {
        let start = i128::from(self.number(&first[0], scope)?);
        let step = match first {
            [_] => 1,
            [_, second] => i128::from(self.number(second, scope)?) - start,
            _ => {
                return self
                    .operators
                    .fail(span, "a range starts with one or two elements");
            }
        };
        let last = self.number(last, scope)?;
        let elements = self.operators.range(start, step, last.into(), span)?;
        self.operators.set(elements, span)
    }

    fn chain(
        &mut self,
        first: &'a Expression<'a>,
        links: &'a [Link<'a>],
        span: Span,
        scope: &Scope<'a>,
    ) -> Evaluated<Value<'a>> {
        match links[0].0 {
            operator @ (Rule::and | Rule::or) => {
                let operands =
                    std::iter::once(first).chain(links.iter().map(|(_, operand)| operand));
                let operands = operands.map(|operand| Lazy::written(operand, scope));
                self.junction(operator, operands.collect(), span)
                    .map(Value::Term)
            }
            Rule::implies
            | Rule::iff
            | Rule::until
            | Rule::weak_until
            | Rule::release
            | Rule::since
            | Rule::triggered => self.connectives(first, links, span, scope).map(Value::Term),
            _ => self.computation(first, links, scope),
        }
    }

    /// A chain of operators on numbers, sets or buses.
    fn computation(
        &mut self,
        first: &'a Expression<'a>,
        links: &'a [Link<'a>],
        scope: &Scope<'a>,
    ) -> Evaluated<Value<'a>> {
        let first = self.placed(first, scope)?;
        let mut rest = Vec::new();
        for (operator, operand) in links {
            rest.push((*operator, self.placed(operand, scope)?));
        }
        let mut join = |a, operator, b| self.operators.binary(a, operator, b);
        let result = if groups_right(links[0].0) {
            fold_right(first, rest, join)?
        } else {
            rest.into_iter()
                .try_fold(first, |a, (operator, b)| join(a, operator, b))?
        };
        Ok(result.value)
    }

    fn prefix(
        &mut self,
        operator: Rule,
        arguments: &'a [Expression<'a>],
        body: &'a Expression<'a>,
        span: Span,
        scope: &Scope<'a>,
    ) -> Evaluated<Value<'a>> {
        let joint = match operator {
            Rule::not => {
                return self
                    .negation(Lazy::written(body, scope), span)
                    .map(Value::Term);
            }
            Rule::big_and => Rule::and,
            Rule::big_or => Rule::or,
            Rule::big_sum => Rule::plus,
            Rule::big_product => Rule::times,
            Rule::big_union => Rule::union,
            Rule::big_intersection => Rule::intersection,
            _ => {
                let operand = self.placed(body, scope)?;
                return self.operators.unary(operator, operand, span);
            }
        };
        self.big_operator(joint, arguments, body, span, scope)
    }

    pub fn bounds(
        &mut self,
        bounds: &'a [Expression<'a>],
        scope: &Scope<'a>,
    ) -> Evaluated<Vec<i64>> {
        bounds
            .iter()
            .map(|bound| self.number(bound, scope))
            .collect()
    }
}
