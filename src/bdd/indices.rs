//! The indices by which a store names its diagrams, variables, sets and substitutions.

use std::ops::Not;

use crate::index::index_type;

index_type! {
    /// A Boolean function in a store. Equal functions have equal indices.
    /// The lowest bit negates the node that the other bits name.
    pub Bdd
}
index_type! {
    /// A decision variable. Smaller ones stand nearer the root.
    pub Variable
}
index_type! {
    /// A set of variables, registered for quantification.
    pub VariableSet
}
index_type! {
    /// Functions to be put in the place of variables, registered for composition.
    pub Substitution
}

impl Bdd {
    pub const FALSE: Bdd = Bdd(0);
    pub const TRUE: Bdd = Bdd(1);

    pub fn constant(value: bool) -> Bdd {
        Bdd(value.into())
    }

    pub fn is_constant(self) -> bool {
        self.slot() == 0
    }

    pub fn negated_if(self, negate: bool) -> Bdd {
        Bdd(self.0 ^ u32::from(negate))
    }

    pub(super) fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The one of this function and its negation that has a node.
    pub(super) fn stored(self) -> Bdd {
        Bdd(self.0 & !1)
    }

    /// The place of its node in the table.
    pub(super) fn slot(self) -> usize {
        (self.0 >> 1) as usize
    }

    pub(super) fn at(slot: usize) -> Bdd {
        Bdd((slot as u32) << 1)
    }
}

impl Not for Bdd {
    type Output = Bdd;

    fn not(self) -> Bdd {
        Bdd(self.0 ^ 1)
    }
}

impl Variable {
    /// The variable of the constants, after all others.
    pub const NONE: Variable = Variable(u32::MAX);
}
