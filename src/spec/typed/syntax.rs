//! The syntax tree of the typed language.

use crate::ltl::Temporal;
use crate::spec::clause::Section;
use crate::spec::error::InputError;
use crate::spec::modal::Modal;
use crate::spec::room::Room;
use crate::spec::signals::{Semantics, Side};
use crate::spec::source::{Source, Span};

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub span: Span,
    pub is_quoted: bool,
}

/// A formula or a value.
#[derive(Clone, Debug)]
pub struct Expression {
    pub kind: Box<Kind>,
    pub span: Span,
    /// The levels of expressions in it.
    pub depth: usize,
}

#[derive(Clone, Debug)]
pub enum Kind {
    Boolean(bool),
    Number(i128),
    Name(Name),
    Index([Expression; 2]),
    Call(Name, Vec<Expression>),
    /// A function of all the elements of an array.
    Fold(Fold, Expression),
    /// An array, element by element.
    List(Vec<Expression>),
    /// `Y` of a formula that may speak of the next step.
    Yesterday(Expression),
    Negative(Expression),
    Arithmetic(Arithmetic, [Expression; 2]),
    /// The condition, and the values for true and for false.
    Conditional([Expression; 3]),
    Comparison(Relation, [Expression; 2]),
    Member(Expression, Domain),
    Not(Expression),
    And(Vec<Expression>),
    Or(Vec<Expression>),
    Binary(Operator<Connective>, [Expression; 2]),
    Modal(Operator<Modal>, Expression),
    Quantified(Quantifier, Name, Domain, Expression),
}

#[derive(Clone, Debug)]
pub struct Operator<T> {
    pub meaning: T,
    /// Those of a timer.
    pub bounds: Vec<Expression>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connective {
    Implies,
    Iff,
    Xor,
    Future(Temporal),
    Since,
    Triggered,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Plus,
    Minus,
    Times,
    Divided,
    Modulo,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fold {
    All,
    Any,
    Count,
    Sum,
    Product,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantifier {
    ForAll,
    Exists,
}

/// A type, or what `in` takes.
#[derive(Clone, Debug)]
pub struct Domain {
    pub members: Members,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum Members {
    Booleans,
    Bits(Expression),
    Range([Expression; 2]),
    Set(Vec<Expression>),
    OfType(Name),
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Name,
    pub side: Side,
    pub sizes: Vec<Expression>,
    pub domain: Domain,
}

#[derive(Clone, Debug)]
pub struct Macro {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Expression,
}

pub struct Requirement {
    pub section: Section,
    pub name: Option<Name>,
    pub body: Expression,
}

/// The statements of a file and of those that it includes, by their kinds.
#[derive(Default)]
pub struct Document {
    /// Whether it is one formula, and no list of statements.
    pub is_formula: bool,
    pub constants: Vec<Macro>,
    pub macros: Vec<Macro>,
    pub types: Vec<(Name, Domain)>,
    pub declarations: Vec<Declaration>,
    pub requirements: Vec<Requirement>,
    pub preferences: Vec<Expression>,
    pub semantics: Vec<(Semantics, Span)>,
    pub is_finite: bool,
}

impl<T> Operator<T> {
    pub fn unbounded(meaning: T, span: Span) -> Operator<T> {
        Operator {
            meaning,
            bounds: Vec::new(),
            span,
        }
    }
}

impl Expression {
    pub fn new(kind: Kind, span: Span) -> Expression {
        let deepest = kind
            .operands()
            .into_iter()
            .map(|operand| operand.depth)
            .max();
        Expression {
            depth: 1 + deepest.unwrap_or(0),
            kind: Box::new(kind),
            span,
        }
    }

    /// The same, unless it nests too deep.
    pub fn within(
        kind: Kind,
        span: Span,
        room: Room,
        source: &Source,
    ) -> Result<Expression, InputError> {
        let expression = Expression::new(kind, span);
        if expression.depth > room.levels {
            return Err(room.exceeded(source, span));
        }
        Ok(expression)
    }

    pub fn as_name(&self) -> Option<&Name> {
        match &*self.kind {
            Kind::Name(name) => Some(name),
            _ => None,
        }
    }
}

impl Kind {
    pub fn operands(&self) -> Vec<&Expression> {
        match self {
            Kind::Boolean(_) | Kind::Number(_) | Kind::Name(_) => Vec::new(),
            Kind::Negative(operand)
            | Kind::Not(operand)
            | Kind::Fold(_, operand)
            | Kind::Yesterday(operand) => vec![operand],
            Kind::Index(pair) | Kind::Arithmetic(_, pair) | Kind::Comparison(_, pair) => {
                pair.iter().collect()
            }
            Kind::Call(_, operands)
            | Kind::List(operands)
            | Kind::And(operands)
            | Kind::Or(operands) => operands.iter().collect(),
            Kind::Conditional(operands) => operands.iter().collect(),
            Kind::Binary(operator, pair) => pair.iter().chain(&operator.bounds).collect(),
            Kind::Modal(operator, body) => operator.bounds.iter().chain([body]).collect(),
            Kind::Member(body, domain) | Kind::Quantified(_, _, domain, body) => {
                domain.expressions().iter().chain([body]).collect()
            }
        }
    }
}

impl Domain {
    fn expressions(&self) -> &[Expression] {
        match &self.members {
            Members::Booleans | Members::OfType(_) => &[],
            Members::Bits(count) => std::slice::from_ref(count),
            Members::Range(ends) => ends,
            Members::Set(members) => members,
        }
    }
}

impl Relation {
    /// The relation that a symbol stands for, in all the languages that have it.
    pub fn of(symbol: &str) -> Relation {
        match symbol {
            "=" | "==" => Relation::Equal,
            "!=" | "≠" => Relation::Unequal,
            "<" => Relation::Less,
            "<=" | "≤" => Relation::AtMost,
            ">" => Relation::Greater,
            _ => Relation::AtLeast,
        }
    }
}

impl Macro {
    /// Its value, if it is just a number.
    pub fn as_number(&self) -> Option<i64> {
        match *self.body.kind {
            Kind::Number(number) if self.parameters.is_empty() => number.try_into().ok(),
            _ => None,
        }
    }
}
