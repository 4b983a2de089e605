//! The syntax tree of a TLSF file. Operators are named by their rules in the grammar.

use crate::spec::clause::Section;
use crate::spec::modal::Modal;
use crate::spec::signals::Side;
use crate::spec::source::Span;

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/tlsf.pest"]
pub struct Grammar;

#[derive(Clone, Copy)]
pub struct Name<'a> {
    pub text: &'a str,
    pub span: Span,
}

#[derive(Default)]
pub struct Document<'a> {
    /// The words of each SEMANTICS field.
    pub semantics: Vec<Vec<Name<'a>>>,
    pub targets: Vec<Vec<Name<'a>>>,
    pub has_patterns: bool,
    pub parameters: Vec<Definition<'a>>,
    pub definitions: Vec<Definition<'a>>,
    pub enumerations: Vec<Enumeration<'a>>,
    pub declarations: Vec<Declaration<'a>>,
    pub clauses: Vec<(Section, Expression<'a>)>,
}

pub struct Definition<'a> {
    pub name: Name<'a>,
    pub formals: Vec<Name<'a>>,
    pub cases: Vec<(Guard<'a>, Expression<'a>)>,
}

impl Definition<'_> {
    /// Its value, if it is just a number.
    pub fn as_number(&self) -> Option<i64> {
        match self.cases[..] {
            [
                (
                    Guard::Always,
                    Expression {
                        kind: Kind::Number(number),
                        ..
                    },
                ),
            ] => Some(number),
            _ => None,
        }
    }
}

pub enum Guard<'a> {
    Always,
    Condition(Expression<'a>),
    /// It holds if no other guard does, wherever it stands.
    Otherwise,
}

pub struct Enumeration<'a> {
    pub name: Name<'a>,
    pub variants: Vec<Variant<'a>>,
}

pub struct Variant<'a> {
    pub name: Name<'a>,
    /// Words over `0`, `1` and `*`, one letter for each signal of a bus.
    pub patterns: Vec<Name<'a>>,
}

pub struct Declaration<'a> {
    pub side: Side,
    pub name: Name<'a>,
    pub shape: Shape<'a>,
}

pub enum Shape<'a> {
    Single,
    Bus(Expression<'a>),
    Typed(Name<'a>),
}

pub struct Expression<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
}

pub enum Kind<'a> {
    Number(i64),
    Truth(bool),
    Name(&'a str),
    Call(&'a str, Vec<Expression<'a>>),
    Index(&'a str, Box<Expression<'a>>),
    Set(Vec<Expression<'a>>),
    /// The first elements and the bound of `{a, b .. c}`.
    Range(Vec<Expression<'a>>, Box<Expression<'a>>),
    /// A unary temporal operator, with its bounds.
    Modal(Modal, Vec<Expression<'a>>, Box<Expression<'a>>),
    /// Any other prefix operator, with its binders.
    Prefix(Rule, Vec<Expression<'a>>, Box<Expression<'a>>),
    /// Infix operators of one level.
    Chain(Box<Expression<'a>>, Vec<Link<'a>>),
    /// `U` or `W`, with its bounds and its operands.
    BoundedUntil(Rule, Vec<Expression<'a>>, Box<[Expression<'a>; 2]>),
    /// `subject ~ pattern`
    Match(Box<Expression<'a>>, Box<Expression<'a>>),
}

/// An operand with the operator before it.
pub type Link<'a> = (Rule, Expression<'a>);

impl Expression<'_> {
    /// Whether it has no calls and no binders, so that a reader sees at once what it says.
    pub fn is_plain(&self) -> bool {
        match &self.kind {
            Kind::Call(..) | Kind::Prefix(Rule::big_and | Rule::big_or, ..) => false,
            Kind::Prefix(_, _, body) | Kind::Modal(_, _, body) => body.is_plain(),
            Kind::Chain(first, links) => {
                first.is_plain() && links.iter().all(|(_, operand)| operand.is_plain())
            }
            Kind::BoundedUntil(_, _, operands) => operands.iter().all(Expression::is_plain),
            _ => true,
        }
    }
}

pub const CONNECTIVES: &[&[Rule]] = &[
    &[Rule::triggered],
    &[Rule::since],
    &[Rule::release],
    &[Rule::until],
    &[Rule::weak_until],
    &[Rule::implies, Rule::iff],
    &[Rule::or],
    &[Rule::and],
];

pub const OPERATORS: &[&[Rule]] = &[
    &[Rule::member],
    &[
        Rule::equal,
        Rule::unequal,
        Rule::less,
        Rule::at_most,
        Rule::greater,
        Rule::at_least,
    ],
    &[Rule::union],
    &[Rule::intersection],
    &[Rule::difference],
    &[Rule::plus, Rule::minus],
    &[Rule::divide, Rule::modulo],
    &[Rule::times],
];

pub fn groups_right(operator: Rule) -> bool {
    use Rule::*;
    matches!(
        operator,
        since | until | weak_until | implies | iff | difference | divide | modulo
    )
}
