//! The operators of TLSF on numbers, sets and buses.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::syntax::Rule;
use super::value::{Term, Value};
use crate::ltl::Formula;
use crate::spec::builder::Builder;
use crate::spec::error::InputError;
use crate::spec::limits;
use crate::spec::source::Span;

pub type Evaluated<T> = Result<T, InputError>;

/// A value, and the text that a complaint about it points at.
pub struct Placed<'a> {
    pub value: Value<'a>,
    pub span: Span,
}

pub struct Operators<'a> {
    pub builder: Builder<'a>,
}

impl<'a> Operators<'a> {
    pub fn fail<T>(&self, span: Span, cause: impl Into<String>) -> Evaluated<T> {
        Err(self.builder.source.error(span, cause))
    }

    pub fn mismatch<T>(&self, span: Span, expected: &str, found: &Value) -> Evaluated<T> {
        self.fail(span, format!("expected {expected}, found {}", found.kind()))
    }

    pub fn number(&self, value: &Value, span: Span) -> Evaluated<i64> {
        if let Value::Number(number) = value {
            Ok(*number)
        } else {
            self.mismatch(span, "a number", value)
        }
    }

    pub fn term(&self, value: &Value, span: Span) -> Evaluated<Term> {
        match *value {
            Value::Term(term) => Ok(term),
            Value::Number(bit @ (0 | 1)) => {
                let truth = bit == 1;
                self.fail(
                    span,
                    format!("expected a formula, found the number {bit}: write `{truth}`"),
                )
            }
            _ => self.mismatch(span, "a formula", value),
        }
    }

    pub fn elements(&self, set: Placed<'a>) -> Evaluated<Rc<BTreeSet<Value<'a>>>> {
        match set.value {
            Value::Set(elements) => Ok(elements),
            other => self.mismatch(set.span, "a set", &other),
        }
    }

    pub fn set(
        &mut self,
        elements: impl IntoIterator<Item = Value<'a>>,
        span: Span,
    ) -> Evaluated<Value<'a>> {
        let mut set = BTreeSet::new();
        for element in elements {
            self.builder.spend(element.weight(), span)?;
            set.insert(element);
        }
        Ok(Value::Set(Rc::new(set)))
    }

    /// The numbers from `first` in steps of `step`, up to `last`.
    pub fn range(
        &self,
        first: i128,
        step: i128,
        last: i128,
        span: Span,
    ) -> Evaluated<Vec<Value<'a>>> {
        if step == 0 {
            return self.fail(span, "the step of this range is zero");
        }
        let count = if (last - first).signum() == -step.signum() {
            0
        } else {
            (last - first) / step + 1
        };
        if count > limits::ELEMENTS as i128 {
            return self.fail(
                span,
                format!(
                    "this range has {count} elements, more than the limit of {}",
                    limits::ELEMENTS
                ),
            );
        }
        Ok((0..count)
            .map(|at| Value::Number((first + at * step) as i64))
            .collect())
    }

    /// The formula that a bus shows one of the patterns.
    pub fn shows(&mut self, bus: &[Formula], patterns: &[&str], span: Span) -> Evaluated<Formula> {
        let mut cases = Vec::new();
        for pattern in patterns {
            if pattern.len() != bus.len() {
                return self.fail(
                    span,
                    format!(
                        "the bus has {} signals, but the value has {} bits",
                        bus.len(),
                        pattern.len()
                    ),
                );
            }
            self.builder.spend(bus.len(), span)?;
            let fixed = bus
                .iter()
                .zip(pattern.bytes())
                .filter(|&(_, bit)| bit != b'*');
            cases.push(
                self.builder
                    .formulas
                    .and(fixed.map(|(signal, bit)| signal.negated_if(bit == b'0'))),
            );
        }
        Ok(self.builder.formulas.or(cases))
    }

    pub fn unary(
        &mut self,
        operator: Rule,
        operand: Placed<'a>,
        span: Span,
    ) -> Evaluated<Value<'a>> {
        match (operator, &operand.value) {
            (Rule::negative, value) => {
                let number = self.number(value, operand.span)?;
                self.arithmetic(0, Rule::minus, number, span)
            }
            (Rule::size_of, Value::Bus(signals)) => Ok(Value::Number(signals.len() as i64)),
            (Rule::size_of, value) => self.mismatch(operand.span, "a bus", value),
            (Rule::size_word, _) => Ok(Value::Number(self.elements(operand)?.len() as i64)),
            _ => {
                let elements = self.elements(operand)?;
                let extreme = match operator {
                    Rule::min => elements.first(),
                    _ => elements.last(),
                };
                match extreme {
                    Some(extreme) => self.number(extreme, span).map(Value::Number),
                    None => self.fail(span, "the empty set has no least or greatest element"),
                }
            }
        }
    }

    pub fn binary(
        &mut self,
        a: Placed<'a>,
        operator: Rule,
        b: Placed<'a>,
    ) -> Evaluated<Placed<'a>> {
        use Rule::*;
        let span = a.span.to(b.span);
        let value = match operator {
            equal | unequal => {
                let same = self.equal(&a.value, &b.value, span)?;
                Value::Term(same.negated_if(operator == unequal).into())
            }
            member => Value::truth(self.is_member(&a.value, b, span)?),
            union | intersection | difference => {
                let a = self.elements(a)?;
                let b = self.elements(b)?;
                self.builder.spend(a.len() + b.len(), span)?;
                match operator {
                    union => self.set(a.union(&b).cloned(), span)?,
                    intersection => self.set(a.intersection(&b).cloned(), span)?,
                    _ => self.set(a.difference(&b).cloned(), span)?,
                }
            }
            _ => {
                let a = self.number(&a.value, a.span)?;
                let b = self.number(&b.value, b.span)?;
                self.arithmetic(a, operator, b, span)?
            }
        };
        Ok(Placed { value, span })
    }

    fn is_member(&mut self, element: &Value<'a>, set: Placed<'a>, span: Span) -> Evaluated<bool> {
        let elements = self.elements(set)?;
        let is_member = elements.contains(element);
        let ends = [elements.first(), elements.last()];
        let other_kind = ends
            .into_iter()
            .flatten()
            .find(|end| end.kind() != element.kind());
        if !is_member && let (Value::Bus(_), Some(other)) = (element, other_kind) {
            let kind = other.kind();
            self.builder.warnings.add(
                span,
                format!(
                    "`IN` is false here whatever the bus shows, since a bus is never {kind}: \
                     write `bus == A || bus == B`"
                ),
            );
        }
        Ok(is_member)
    }

    fn equal(&mut self, a: &Value<'a>, b: &Value<'a>, span: Span) -> Evaluated<Formula> {
        match (a, b) {
            (Value::Bus(bus), Value::Variant(patterns))
            | (Value::Variant(patterns), Value::Bus(bus)) => self.shows(bus, patterns, span),
            (Value::Number(_), Value::Number(_))
            | (Value::Set(_), Value::Set(_))
            | (Value::Variant(_), Value::Variant(_)) => {
                self.builder.spend(a.weight(), span)?;
                Ok(Formula::constant(a == b))
            }
            _ => self.fail(
                span,
                format!("{} cannot be compared with {}", a.kind(), b.kind()),
            ),
        }
    }

    fn arithmetic(&self, a: i64, operator: Rule, b: i64, span: Span) -> Evaluated<Value<'a>> {
        // Division rounds down, and the remainder takes the sign of the divisor.
        let quotient = || {
            a.checked_div(b)
                .map(|quotient| quotient - i64::from(a % b != 0 && (a < 0) != (b < 0)))
        };
        let result = match operator {
            Rule::less => return Ok(Value::truth(a < b)),
            Rule::at_most => return Ok(Value::truth(a <= b)),
            Rule::greater => return Ok(Value::truth(a > b)),
            Rule::at_least => return Ok(Value::truth(a >= b)),
            Rule::plus => a.checked_add(b),
            Rule::minus => a.checked_sub(b),
            Rule::times => a.checked_mul(b),
            _ if b == 0 => return self.fail(span, "division by zero"),
            Rule::divide => quotient(),
            _ => quotient().map(|quotient| a.wrapping_sub(quotient.wrapping_mul(b))),
        };
        result.map_or_else(
            || self.fail(span, "the result does not fit in 64 bits"),
            |number| Ok(Value::Number(number)),
        )
    }
}
