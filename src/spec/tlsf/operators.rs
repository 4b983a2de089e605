//! The operators of TLSF, on values.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::syntax::Rule;
use super::value::{Shape, ShapeId, Term, Value};
use crate::index::IndexVec;
use crate::ltl::{Formula, Temporal};
use crate::spec::builder::{Builder, Modality};
use crate::spec::error::InputError;
use crate::spec::limits;
use crate::spec::source::Span;

pub type Evaluated<T> = Result<T, InputError>;

pub struct Operators<'a> {
    pub builder: Builder<'a>,
    /// Kept only for a file with patterns.
    pub shapes: Option<IndexVec<ShapeId, Shape>>,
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
        if let Value::Term(term) = value {
            Ok(*term)
        } else {
            self.mismatch(span, "a formula", value)
        }
    }

    pub fn elements(&self, value: Value<'a>, span: Span) -> Evaluated<Rc<BTreeSet<Value<'a>>>> {
        if let Value::Set(elements) = value {
            Ok(elements)
        } else {
            self.mismatch(span, "a set", &value)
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

    /// A logical or temporal operator. `bounds` are those of `X`, `F` and `G`.
    pub fn logic(
        &mut self,
        operator: Rule,
        bounds: &[i64],
        operands: Vec<Term>,
        span: Span,
    ) -> Evaluated<Term> {
        let all = operands.iter().map(|term| term.formula);
        let [a, b] = [operands.first(), operands.last()]
            .map(|term| term.map_or(Formula::TRUE, |term| term.formula));
        let formulas = &mut self.builder.formulas;
        let formula = match operator {
            Rule::and | Rule::or if operands.len() == 1 => return Ok(operands[0]),
            Rule::and => formulas.and(all),
            Rule::or => formulas.or(all),
            Rule::not => !a,
            Rule::implies => formulas.implies(a, b),
            Rule::iff => formulas.iff(a, b),
            Rule::until => formulas.binary(Temporal::Until, a, b),
            Rule::weak_until => formulas.binary(Temporal::WeakUntil, a, b),
            Rule::release => formulas.binary(Temporal::Release, a, b),
            Rule::next => self.builder.modal(Modality::Next, bounds, a, span)?,
            Rule::finally => self.builder.modal(Modality::Finally, bounds, a, span)?,
            _ => self.builder.modal(Modality::Globally, bounds, a, span)?,
        };
        let shapes = self
            .shapes
            .as_mut()
            .filter(|_| bounds.is_empty() && !operands.is_empty());
        let shape = shapes.map(|shapes| shapes.push(Shape { operator, operands }));
        Ok(Term {
            formula: self.builder.admit(formula, span)?,
            shape,
        })
    }

    /// The operands of a term that was written with this operator. A chain splits before its last.
    pub fn take_apart(
        &mut self,
        term: Term,
        operator: Rule,
        span: Span,
    ) -> Evaluated<Option<Vec<Term>>> {
        let shape = self
            .shapes
            .as_ref()
            .zip(term.shape)
            .map(|(shapes, shape)| &shapes[shape]);
        let Some(mut operands) = shape
            .filter(|shape| shape.operator == operator)
            .map(|shape| shape.operands.clone())
        else {
            return Ok(None);
        };
        self.builder.spend(operands.len(), span)?;
        if operands.len() > 2 {
            let last = operands.remove(operands.len() - 1);
            operands = vec![self.logic(operator, &[], operands, span)?, last];
        }
        Ok(Some(operands))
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

    pub fn unary(&mut self, operator: Rule, value: Value<'a>, span: Span) -> Evaluated<Value<'a>> {
        match (operator, value) {
            (Rule::negative, value) => self.binary(Value::Number(0), Rule::minus, value, span),
            (Rule::size_of, Value::Bus(signals)) => Ok(Value::Number(signals.len() as i64)),
            (Rule::size_of, value) => self.mismatch(span, "a bus", &value),
            (Rule::size_word, value) => Ok(Value::Number(self.elements(value, span)?.len() as i64)),
            (_, value) => {
                let elements = self.elements(value, span)?;
                match if operator == Rule::min {
                    elements.first()
                } else {
                    elements.last()
                } {
                    Some(extreme) => self.number(extreme, span).map(Value::Number),
                    None => self.fail(span, "the empty set has no least or greatest element"),
                }
            }
        }
    }

    pub fn binary(
        &mut self,
        a: Value<'a>,
        operator: Rule,
        b: Value<'a>,
        span: Span,
    ) -> Evaluated<Value<'a>> {
        use Rule::*;
        match operator {
            implies | iff | until | weak_until | release => {
                let operands = vec![self.term(&a, span)?, self.term(&b, span)?];
                self.logic(operator, &[], operands, span).map(Value::Term)
            }
            equal | unequal => Ok(Value::Term(
                self.equal(&a, &b, span)?
                    .negated_if(operator == unequal)
                    .into(),
            )),
            member => Ok(Value::truth(self.elements(b, span)?.contains(&a))),
            union | intersection | difference => {
                let (a, b) = (self.elements(a, span)?, self.elements(b, span)?);
                self.builder.spend(a.len() + b.len(), span)?;
                match operator {
                    union => self.set(a.union(&b).cloned(), span),
                    intersection => self.set(a.intersection(&b).cloned(), span),
                    _ => self.set(a.difference(&b).cloned(), span),
                }
            }
            _ => self.arithmetic(
                self.number(&a, span)?,
                operator,
                self.number(&b, span)?,
                span,
            ),
        }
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
