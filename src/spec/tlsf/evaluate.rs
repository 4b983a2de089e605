//! Evaluating TLSF expressions: names, calls, binders and patterns.

use rustc_hash::FxHashMap;

use super::operators::{Evaluated, Operators};
use super::syntax::{Definition, Expression, Guard, Kind, Name, Rule, groups_right};
use super::value::{Term, Value};
use crate::ltl::Formula;
use crate::spec::error::suggestion;
use crate::spec::limits;
use crate::spec::precedence::fold_right;
use crate::spec::source::Span;
use crate::spec::syntax_error::past_operator;

#[derive(Clone)]
pub enum Global<'a> {
    Value(Value<'a>),
    Definition(&'a Definition<'a>),
}

/// The local names, innermost last.
type Locals<'a> = Vec<(&'a str, Value<'a>)>;

pub struct Evaluator<'a> {
    pub operators: Operators<'a>,
    globals: FxHashMap<&'a str, Global<'a>>,
    depth: usize,
    /// The definition that is being applied.
    callee: Option<&'a str>,
}

impl<'a> Evaluator<'a> {
    pub fn new(operators: Operators<'a>) -> Self {
        Evaluator {
            operators,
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

    pub fn number(
        &mut self,
        expression: &'a Expression<'a>,
        locals: &mut Locals<'a>,
    ) -> Evaluated<i64> {
        let value = self.evaluate(expression, locals)?;
        self.operators.number(&value, expression.span)
    }

    pub fn term(
        &mut self,
        expression: &'a Expression<'a>,
        locals: &mut Locals<'a>,
    ) -> Evaluated<Term> {
        let value = self.evaluate(expression, locals)?;
        self.operators.term(&value, expression.span)
    }

    fn evaluate(
        &mut self,
        expression: &'a Expression<'a>,
        locals: &mut Locals<'a>,
    ) -> Evaluated<Value<'a>> {
        let span = expression.span;
        self.descend(span, locals)?;
        let value = match &expression.kind {
            Kind::Number(number) => Ok(Value::Number(*number)),
            Kind::Truth(value) => Ok(Value::truth(*value)),
            Kind::Name(name) => self.call(name, &[], span, locals),
            Kind::Call(name, arguments) => self.call(name, arguments, span, locals),
            Kind::Index(name, index) => self.index(name, index, span, locals),
            Kind::Set(elements) => self
                .list(elements, locals)
                .and_then(|elements| self.operators.set(elements, span)),
            Kind::Range(first, last) => self.range(first, last, span, locals),
            Kind::Prefix(operator, arguments, body) => {
                self.prefix(*operator, arguments, body, span, locals)
            }
            Kind::Chain(first, links) => self.chain(first, links, span, locals),
        };
        self.depth -= 1;
        value
    }

    fn descend(&mut self, span: Span, locals: &Locals) -> Evaluated<()> {
        self.depth += 1;
        if self.depth > limits::DEPTH {
            let endless = |name| {
                format!(
                    "the recursion of `{name}` does not end within {} levels",
                    limits::DEPTH
                )
            };
            return self
                .operators
                .fail(span, self.callee.map_or_else(limits::too_deep, endless));
        }
        // A name is looked up by a walk over the locals.
        self.operators.builder.spend(1 + locals.len() / 32, span)
    }

    fn list(
        &mut self,
        expressions: &'a [Expression<'a>],
        locals: &mut Locals<'a>,
    ) -> Evaluated<Vec<Value<'a>>> {
        expressions
            .iter()
            .map(|expression| self.evaluate(expression, locals))
            .collect()
    }

    fn call(
        &mut self,
        name: &'a str,
        arguments: &'a [Expression<'a>],
        span: Span,
        locals: &mut Locals<'a>,
    ) -> Evaluated<Value<'a>> {
        let local = locals
            .iter()
            .rfind(|(local, _)| *local == name)
            .map(|(_, value)| Global::Value(value.clone()));
        let definition = match local.or_else(|| self.globals.get(name).cloned()) {
            Some(Global::Value(value)) if arguments.is_empty() => return Ok(value),
            Some(Global::Value(value)) => {
                return self.operators.mismatch(span, "a function", &value);
            }
            Some(Global::Definition(definition)) => definition,
            None => {
                let known = self
                    .globals
                    .keys()
                    .copied()
                    .chain(locals.iter().map(|&(local, _)| local));
                let undeclared = || format!("`{name}` is not declared{}", suggestion(name, known));
                return self.operators.fail(
                    span,
                    past_operator(name)
                        .filter(|_| arguments.len() == 1)
                        .unwrap_or_else(undeclared),
                );
            }
        };
        if arguments.len() != definition.formals.len() {
            let (wanted, given) = (definition.formals.len(), arguments.len());
            return self.operators.fail(
                span,
                format!("`{name}` takes {wanted} arguments, but is given {given}"),
            );
        }
        let mut frame: Locals = definition
            .formals
            .iter()
            .copied()
            .zip(self.list(arguments, locals)?)
            .collect();
        let caller = self.callee.replace(name);
        for (guard, body) in &definition.cases {
            frame.truncate(arguments.len());
            if self.admits(guard, &mut frame)? {
                let value = self.evaluate(body, &mut frame)?;
                if arguments.is_empty() {
                    self.globals.insert(name, Global::Value(value.clone()));
                }
                self.callee = caller;
                return Ok(value);
            }
        }
        self.operators
            .fail(span, format!("no case of `{name}` applies"))
    }

    fn admits(&mut self, guard: &'a Guard<'a>, frame: &mut Locals<'a>) -> Evaluated<bool> {
        match guard {
            Guard::Always => Ok(true),
            Guard::Condition(condition) => match self.term(condition, frame)?.formula {
                Formula::TRUE => Ok(true),
                Formula::FALSE => Ok(false),
                _ => self
                    .operators
                    .fail(condition.span, "a guard cannot depend on signals"),
            },
            Guard::Match { subject, pattern } => {
                let subject = self.term(subject, frame)?;
                self.matches(subject, pattern, frame)
            }
        }
    }

    /// Matches a term against a pattern, and binds the pattern's names.
    fn matches(
        &mut self,
        mut term: Term,
        pattern: &'a Expression<'a>,
        frame: &mut Locals<'a>,
    ) -> Evaluated<bool> {
        let (operators, mut parts): (Vec<Rule>, Vec<&Expression>) = match &pattern.kind {
            Kind::Truth(value) => {
                return Ok(term.shape.is_none() && term.formula == Formula::constant(*value));
            }
            Kind::Name(name) => {
                frame.push((name, Value::Term(term)));
                return Ok(true);
            }
            Kind::Prefix(operator, bounds, body) if bounds.is_empty() => {
                let operands = self.operators.take_apart(term, *operator, pattern.span)?;
                return operands
                    .map_or(Ok(false), |operands| self.matches(operands[0], body, frame));
            }
            Kind::Chain(first, links) => {
                let rest = links.iter().map(|(_, part)| part);
                (
                    links.iter().map(|&(operator, _)| operator).collect(),
                    std::iter::once(&**first).chain(rest).collect(),
                )
            }
            _ => {
                return self
                    .operators
                    .fail(pattern.span, "a pattern is made of names and LTL operators");
            }
        };
        // Peels off one operand at a time, from the end that the chain does not group to.
        let right = groups_right(operators[0]);
        if !right {
            parts.reverse();
        }
        for (&operator, part) in operators.iter().zip(&parts) {
            match self.operators.take_apart(term, operator, pattern.span)? {
                Some(operands) if self.matches(operands[usize::from(!right)], part, frame)? => {
                    term = operands[usize::from(right)]
                }
                _ => return Ok(false),
            }
        }
        self.matches(term, parts[operators.len()], frame)
    }

    fn index(
        &mut self,
        name: &'a str,
        index: &'a Expression<'a>,
        span: Span,
        locals: &mut Locals<'a>,
    ) -> Evaluated<Value<'a>> {
        let signals = match self.call(name, &[], span, locals)? {
            Value::Bus(signals) => signals,
            other => return self.operators.mismatch(span, "a bus", &other),
        };
        let index = self.number(index, locals)?;
        match usize::try_from(index)
            .ok()
            .and_then(|index| signals.get(index))
        {
            Some(&signal) => Ok(Value::Term(signal.into())),
            None => self.operators.fail(
                span,
                format!(
                    "index {index} is outside the bus `{name}` of {} signals",
                    signals.len()
                ),
            ),
        }
    }

    fn range(
        &mut self,
        first: &'a [Expression<'a>],
        last: &'a Expression<'a>,
        span: Span,
        locals: &mut Locals<'a>,
    ) -> Evaluated<Value<'a>> {
        let start = i128::from(self.number(&first[0], locals)?);
        let step = match first {
            [_] => 1,
            [_, second] => i128::from(self.number(second, locals)?) - start,
            _ => {
                return self
                    .operators
                    .fail(span, "a range starts with one or two elements");
            }
        };
        let last = self.number(last, locals)?;
        let elements = self.operators.range(start, step, last.into(), span)?;
        self.operators.set(elements, span)
    }

    fn chain(
        &mut self,
        first: &'a Expression<'a>,
        links: &'a [(Rule, Expression<'a>)],
        span: Span,
        locals: &mut Locals<'a>,
    ) -> Evaluated<Value<'a>> {
        let operator = links[0].0;
        if matches!(operator, Rule::and | Rule::or) {
            let operands = std::iter::once(first).chain(links.iter().map(|(_, operand)| operand));
            let operands = operands
                .map(|operand| self.term(operand, locals))
                .collect::<Evaluated<_>>()?;
            return self
                .operators
                .logic(operator, &[], operands, span)
                .map(Value::Term);
        }
        let first = self.evaluate(first, locals)?;
        let links = links
            .iter()
            .map(|(operator, operand)| Ok((*operator, self.evaluate(operand, locals)?)));
        let links: Vec<_> = links.collect::<Evaluated<_>>()?;
        let mut join = |a, operator, b| self.operators.binary(a, operator, b, span);
        match groups_right(operator) {
            true => fold_right(first, links, join),
            false => links
                .into_iter()
                .try_fold(first, |a, (operator, b)| join(a, operator, b)),
        }
    }

    fn prefix(
        &mut self,
        operator: Rule,
        arguments: &'a [Expression<'a>],
        body: &'a Expression<'a>,
        span: Span,
        locals: &mut Locals<'a>,
    ) -> Evaluated<Value<'a>> {
        let joint = match operator {
            Rule::not | Rule::next | Rule::finally | Rule::globally => {
                let bounds = arguments
                    .iter()
                    .map(|bound| self.number(bound, locals))
                    .collect::<Evaluated<Vec<_>>>()?;
                let body = self.term(body, locals)?;
                return self
                    .operators
                    .logic(operator, &bounds, vec![body], span)
                    .map(Value::Term);
            }
            Rule::big_and => Rule::and,
            Rule::big_or => Rule::or,
            Rule::big_sum => Rule::plus,
            Rule::big_product => Rule::times,
            Rule::big_union => Rule::union,
            Rule::big_intersection => Rule::intersection,
            _ => {
                return self
                    .evaluate(body, locals)
                    .and_then(|value| self.operators.unary(operator, value, span));
            }
        };
        let mut values = Vec::new();
        self.instances(arguments, body, locals, &mut values)?;
        let start = match joint {
            Rule::and | Rule::or => {
                let terms = values
                    .iter()
                    .map(|value| self.operators.term(value, body.span))
                    .collect::<Evaluated<_>>()?;
                return self
                    .operators
                    .logic(joint, &[], terms, span)
                    .map(Value::Term);
            }
            Rule::plus | Rule::times => Value::Number((joint == Rule::times).into()),
            _ => values
                .first()
                .cloned()
                .unwrap_or_else(|| Value::Set(Default::default())),
        };
        values.into_iter().try_fold(start, |all, value| {
            self.operators.binary(all, joint, value, span)
        })
    }

    /// The values of `body` for all values of the bound names.
    fn instances(
        &mut self,
        binders: &'a [Expression<'a>],
        body: &'a Expression<'a>,
        locals: &mut Locals<'a>,
        values: &mut Vec<Value<'a>>,
    ) -> Evaluated<()> {
        let Some((binder, inner)) = binders.split_first() else {
            values.push(self.evaluate(body, locals)?);
            return Ok(());
        };
        self.descend(binder.span, locals)?;
        let (name, domain) = self.binder(binder, locals)?;
        for value in domain {
            locals.push((name, value));
            self.instances(inner, body, locals, values)?;
            locals.pop();
        }
        self.depth -= 1;
        Ok(())
    }

    /// The name and the values of `i IN set` or `low <= i < high`.
    fn binder(
        &mut self,
        binder: &'a Expression<'a>,
        locals: &mut Locals<'a>,
    ) -> Evaluated<(&'a str, Vec<Value<'a>>)> {
        use Rule::{at_least, at_most, greater, less, member};
        if let Kind::Chain(first, links) = &binder.kind {
            match (&first.kind, &links[..]) {
                (Kind::Name(name), [(member, set)]) => {
                    let value = self.evaluate(set, locals)?;
                    return Ok((
                        name,
                        self.operators
                            .elements(value, set.span)?
                            .iter()
                            .cloned()
                            .collect(),
                    ));
                }
                (
                    _,
                    [
                        (
                            left,
                            Expression {
                                kind: Kind::Name(name),
                                ..
                            },
                        ),
                        (right, last),
                    ],
                ) => {
                    let both = |rules: [Rule; 2]| rules.contains(left) && rules.contains(right);
                    let step =
                        i128::from(both([less, at_most])) - i128::from(both([greater, at_least]));
                    if step != 0 {
                        let margin = |rule: &Rule| {
                            if matches!(*rule, less | greater) {
                                step
                            } else {
                                0
                            }
                        };
                        let start = i128::from(self.number(first, locals)?) + margin(left);
                        let end = i128::from(self.number(last, locals)?) - margin(right);
                        return Ok((name, self.operators.range(start, step, end, binder.span)?));
                    }
                }
                _ => {}
            }
        }
        self.operators.fail(
            binder.span,
            "expected `name IN set`, or a range such as `0 <= name < n`",
        )
    }
}
