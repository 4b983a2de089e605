//! What TLSF expressions evaluate to.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::index::index_type;
use crate::ltl::Formula;

index_type! {
    /// The way a formula was written, in the evaluator's table.
    pub ShapeId
}

/// A formula together with the way it was written, which patterns look at.
#[derive(Clone, Copy, Debug)]
pub struct Term {
    pub formula: Formula,
    pub shape: Option<ShapeId>,
}

impl From<Formula> for Term {
    fn from(formula: Formula) -> Term {
        Term {
            formula,
            shape: None,
        }
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.formula == other.formula
    }
}

impl Eq for Term {}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Term {
    fn cmp(&self, other: &Term) -> std::cmp::Ordering {
        self.formula.cmp(&other.formula)
    }
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Value<'a> {
    Number(i64),
    /// A formula; truth values are its constants.
    Term(Term),
    Bus(Rc<[Formula]>),
    /// The bit patterns of a value of an enumeration.
    Variant(Rc<[&'a str]>),
    Set(Rc<BTreeSet<Value<'a>>>),
}

impl Value<'_> {
    pub fn truth(value: bool) -> Self {
        Value::Term(Formula::constant(value).into())
    }

    pub fn kind(&self) -> &'static str {
        match self {
            Value::Number(_) => "a number",
            Value::Term(_) => "a formula",
            Value::Bus(_) => "a bus",
            Value::Variant(_) => "a value of an enumeration",
            Value::Set(_) => "a set",
        }
    }

    /// The number of values within this one, itself included.
    pub fn weight(&self) -> usize {
        match self {
            Value::Set(elements) => 1 + elements.iter().map(Value::weight).sum::<usize>(),
            _ => 1,
        }
    }
}
