//! What a Spectra file has besides the declarations and macros of the typed language.

use crate::spec::gr1::Timing;
use crate::spec::signals::Side;
use crate::spec::source::Span;
use crate::spec::typed::syntax::{Declaration, Document, Domain, Expression, Name};

/// A file and those that it imports.
#[derive(Default)]
pub struct Module {
    pub document: Document,
    /// The sizes of each named type that is an array.
    pub array_types: Vec<(String, Vec<Expression>)>,
    /// The `aux` variables, the monitors and the counters.
    pub helpers: Vec<Helper>,
    pub patterns: Vec<Pattern>,
    pub regexps: Vec<(Name, Regexp)>,
    pub requirements: Vec<Requirement>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Timed(Timing),
    /// In each state, which is more than in each step that leaves one.
    Always,
}

pub struct Constraint {
    pub kind: Kind,
    pub body: Expression,
    pub span: Span,
}

pub struct Requirement {
    pub side: Side,
    pub name: Option<Name>,
    /// It stands for one requirement for each of their values.
    pub parameters: Vec<(Name, Domain)>,
    pub body: Body,
}

pub enum Body {
    Constraint(Constraint),
    Trigger([Regexp; 2], Span),
}

pub struct Pattern {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub variables: Vec<Declaration>,
    pub constraints: Vec<Constraint>,
}

pub struct Helper {
    pub declaration: Declaration,
    pub constraints: Vec<Constraint>,
    pub counting: Option<Counting>,
    /// A monitor or a counter is left out if nothing refers to it.
    pub is_optional: bool,
}

#[derive(Default)]
pub struct Counting {
    pub changes: Vec<(Change, Expression)>,
    pub overflow: Overrun,
    pub underflow: Overrun,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Change {
    Increment,
    Decrement,
    Reset,
}

/// What a counter does past a bound.
#[derive(Clone, Copy, Default)]
pub enum Overrun {
    #[default]
    Forbidden,
    Keep,
    Wrap,
}

pub enum Regexp {
    Letter(Expression),
    EmptyWord,
    Named(Name),
    Complement(Box<Regexp>),
    /// The first, and then the others, each with the operator that joins it to all before it.
    Chain(Box<Regexp>, Vec<(Joint, Regexp)>),
    Repeated(Box<Regexp>, Expression, Option<Expression>),
}

#[derive(Clone, Copy)]
pub enum Joint {
    Concatenation,
    Intersection,
    Union,
}

impl Regexp {
    pub fn expressions(&self) -> Vec<&Expression> {
        match self {
            Regexp::Letter(letter) => vec![letter],
            Regexp::EmptyWord | Regexp::Named(_) => Vec::new(),
            Regexp::Complement(operand) | Regexp::Repeated(operand, ..) => operand.expressions(),
            Regexp::Chain(first, links) => {
                let operands = links.iter().map(|(_, operand)| operand).chain([&**first]);
                operands.flat_map(Regexp::expressions).collect()
            }
        }
    }
}
