//! Formulas as indices, and their top operators. Negation is a bit of the index, so every formula
//! can be viewed in negation normal form at no cost.

use smallvec::SmallVec;

use crate::index::index_type;

index_type! {
    /// An input or an output.
    pub Signal
}

/// A formula in a [`Formulas`] table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Formula(u32);

impl Formula {
    pub const TRUE: Formula = Formula(0);
    pub const FALSE: Formula = Formula(1);

    pub fn constant(value: bool) -> Formula {
        Formula::TRUE.negated_if(!value)
    }

    pub fn negated_if(self, negate: bool) -> Formula {
        Formula(self.0 ^ u32::from(negate))
    }

    /// Whether this is the negation of the formula that the table stores.
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The one of this formula and its negation that the table stores.
    pub fn stored(self) -> Formula {
        Formula(self.0 & !1)
    }

    /// Its place in the table.
    pub(super) fn slot(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(super) fn at(slot: usize) -> Formula {
        Formula((slot as u32) << 1)
    }
}

impl std::ops::Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula(self.0 ^ 1)
    }
}

/// The binary temporal operators. `F a` is `true U a`, and `G a` is `false R a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Temporal {
    Until,
    WeakUntil,
    Release,
    StrongRelease,
}

impl Temporal {
    /// Whether the operator promises that something happens: a least fixed point.
    pub fn is_strong(self) -> bool {
        matches!(self, Temporal::Until | Temporal::StrongRelease)
    }

    /// Whether it unfolds as `b ∨ (a ∧ X …)`, and not as `b ∧ (a ∨ X …)`.
    pub fn is_until(self) -> bool {
        matches!(self, Temporal::Until | Temporal::WeakUntil)
    }

    pub fn dual(self) -> Temporal {
        match self {
            Temporal::Until => Temporal::Release,
            Temporal::WeakUntil => Temporal::StrongRelease,
            Temporal::Release => Temporal::Until,
            Temporal::StrongRelease => Temporal::WeakUntil,
        }
    }

    /// The other fixed point of the same unfolding.
    pub fn counterpart(self) -> Temporal {
        match self {
            Temporal::Until => Temporal::WeakUntil,
            Temporal::WeakUntil => Temporal::Until,
            Temporal::Release => Temporal::StrongRelease,
            Temporal::StrongRelease => Temporal::Release,
        }
    }
}

/// `Z`, `H` and `T` are negations of these, and `O a` is `true S a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Past {
    Yesterday(Formula),
    Since(Formula, Formula),
    /// `O[0:n] a`, where `n` is at least 1.
    OnceWithin(Formula, u32),
}

pub type Operands = SmallVec<[Formula; 4]>;

/// The top operator of a formula in negation normal form.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum View {
    Constant(bool),
    Literal(Signal, bool),
    And(Operands),
    Or(Operands),
    Iff(Formula, Formula),
    Next(Formula),
    Binary(Temporal, Formula, Formula),
    /// A *timer*, such as `a U[0:n] b`. It unfolds like the unbounded operator, in this step and in `n`
    /// more. After those a strong one is false and a weak one true. `n` is at least 1.
    Timer(Temporal, Formula, Formula, u32),
}

impl View {
    pub(super) fn negated(&self) -> View {
        match self {
            View::Constant(value) => View::Constant(!value),
            View::Literal(signal, value) => View::Literal(*signal, !value),
            View::And(operands) => View::Or(operands.iter().map(|&f| !f).collect()),
            View::Or(operands) => View::And(operands.iter().map(|&f| !f).collect()),
            View::Iff(a, b) => View::Iff(*a, !*b),
            View::Next(a) => View::Next(!*a),
            View::Binary(operator, a, b) => View::Binary(operator.dual(), !*a, !*b),
            View::Timer(operator, a, b, steps) => View::Timer(operator.dual(), !*a, !*b, *steps),
        }
    }

    pub fn operands(self) -> Operands {
        match self {
            View::Constant(_) | View::Literal(..) => Operands::new(),
            View::And(operands) | View::Or(operands) => operands,
            View::Next(a) => Operands::from_slice(&[a]),
            View::Iff(a, b) | View::Binary(_, a, b) | View::Timer(_, a, b, _) => {
                Operands::from_slice(&[a, b])
            }
        }
    }

    /// Whether it is `∧`, `∨` or `↔`.
    pub fn is_connective(&self) -> bool {
        matches!(self, View::And(_) | View::Or(_) | View::Iff(..))
    }

    pub fn is_temporal(&self) -> bool {
        matches!(self, View::Next(_) | View::Binary(..) | View::Timer(..))
    }

    /// The signal of a literal.
    pub fn signal(&self) -> Option<Signal> {
        match *self {
            View::Literal(signal, _) => Some(signal),
            _ => None,
        }
    }
}
