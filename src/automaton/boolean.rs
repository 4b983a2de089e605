//! The Boolean structure at the top of a formula, as an Emerson-Lei condition over its leaves.
//!
//! Both engines watch a formula by monitors for its *leaves*, and accept by a condition on those.
//! They differ only in what they take as a leaf. Everything above the leaves is read as conjunctions,
//! negations and equivalences, so that the leaves of one conjunction can share a monitor.
//!
//! For example, `G a & G F b -> G F c` is `!(G a & G F b & !G F c)`. If `G a` and `G F b` share the
//! variable `x`, and `G F c` has `y`, the condition is `!(x & !y)`.

use rustc_hash::FxHashMap;

use crate::bdd::{Bdd, Diagrams};
use crate::budget::Limited;
use crate::ltl::{Formula, Formulas, View};

/// Says where the Boolean structure ends, and gives the leaves their variables.
pub trait Leaves {
    /// What the leaves of one conjunction have left to be watched together.
    type Shared: Default;

    fn formulas(&self) -> &Formulas;

    /// Formulas with `f` as their conjunction, in the order in which to visit them.
    fn conjuncts(&mut self, f: Formula) -> Vec<Formula>;

    /// A conjunct that is no leaf must be an equivalence, or have a negation that is nearer to the leaves.
    fn is_leaf(&self, conjunct: Formula) -> bool;

    /// The condition for a leaf, apart from what it adds to `shared`.
    fn add(
        &mut self,
        leaf: Formula,
        shared: &mut Self::Shared,
        conditions: &mut Diagrams,
    ) -> Limited<Bdd>;

    /// The condition for what the leaves of one conjunction share.
    fn close(&mut self, shared: Self::Shared, conditions: &mut Diagrams) -> Limited<Bdd>;
}

/// The condition on the leaves that holds exactly when the formula does.
pub fn boolean_structure(
    f: Formula,
    leaves: &mut impl Leaves,
    conditions: &mut Diagrams,
) -> Limited<Bdd> {
    let mut walk = Walk {
        leaves,
        conditions,
        done: FxHashMap::default(),
    };
    walk.condition(f)
}

struct Walk<'a, L> {
    leaves: &'a mut L,
    conditions: &'a mut Diagrams,
    done: FxHashMap<Formula, Bdd>,
}

impl<L: Leaves> Walk<'_, L> {
    fn condition(&mut self, f: Formula) -> Limited<Bdd> {
        if let Some(&condition) = self.done.get(&f) {
            return Ok(condition);
        }
        let mut shared = L::Shared::default();
        let mut operands = Vec::new();
        for conjunct in self.leaves.conjuncts(f) {
            self.conditions.tick()?;
            operands.push(self.conjunct(conjunct, &mut shared)?);
        }
        operands.push(self.leaves.close(shared, self.conditions)?);
        operands.retain(|&operand| operand != Bdd::TRUE);
        let condition = self.conditions.conjunction(operands)?;
        self.done.insert(f, condition);
        Ok(condition)
    }

    fn conjunct(&mut self, conjunct: Formula, shared: &mut L::Shared) -> Limited<Bdd> {
        match self.leaves.formulas().view(conjunct) {
            View::Constant(value) => Ok(Bdd::constant(value)),
            _ if self.leaves.is_leaf(conjunct) => {
                self.leaves.add(conjunct, shared, self.conditions)
            }
            View::Iff(a, b) => {
                let left = self.condition(a)?;
                let right = self.condition(b)?;
                self.conditions.iff(left, right)
            }
            _ => Ok(!self.condition(!conjunct)?),
        }
    }
}
