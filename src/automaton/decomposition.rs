//! Decomposing a formula into a condition over Π₂ clauses, each of which gets one monitor.
//!
//! A Σ₂ formula is the negation of such a clause, so equal and complementary ones share a monitor.

use super::boolean::{Leaves, boolean_structure};
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::game::Role;
use crate::index::{Index, Interner};
use crate::ltl::{Formula, Formulas, View};
use crate::techniques::{Technique, Techniques};

pub struct Decomposition {
    /// The conjuncts of each clause. Its position is its variable in the condition.
    pub conjuncts: Interner<Vec<Formula>>,
    pub diagrams: Diagrams,
    /// What the follower wants.
    pub condition: Bdd,
    /// On finite traces, the formula that holds in the last step.
    pub is_last: Option<Formula>,
}

impl Decomposition {
    /// On finite traces there is one safety clause, which the system wants to fail. It does so in
    /// the step in which the trace ends and satisfies the formula. Until then `F last` keeps it open.
    pub fn finite(
        formulas: &mut Formulas,
        formula: Formula,
        system: Role,
        budget: &Budget,
    ) -> Limited<Decomposition> {
        let is_last = formulas.is_last();
        let ends = formulas.finally(is_last);
        let is_met = formulas.and([ends, formula]);
        let mut diagrams = Diagrams::new(budget);
        Ok(Decomposition {
            conjuncts: Interner::from_iter([vec![!is_met]]),
            condition: diagrams.literal(Variable::new(0), system == Role::Leader)?,
            diagrams,
            is_last: Some(is_last),
        })
    }

    /// The clauses of a formula in normal form that the follower wants to hold.
    pub fn new(
        formulas: &mut Formulas,
        formula: Formula,
        techniques: Techniques,
        budget: &Budget,
    ) -> Limited<Decomposition> {
        let mut cutter = Cutter {
            formulas,
            merges: techniques.has(Technique::Merge),
            clauses: Interner::default(),
        };
        let mut diagrams = Diagrams::new(budget);
        Ok(Decomposition {
            condition: boolean_structure(formula, &mut cutter, &mut diagrams)?,
            conjuncts: cutter.clauses,
            diagrams,
            is_last: None,
        })
    }
}

struct Cutter<'a> {
    formulas: &'a mut Formulas,
    /// Whether all Π₂ operands of a conjunction form one clause, and not only the safety formulas.
    merges: bool,
    clauses: Interner<Vec<Formula>>,
}

impl Cutter<'_> {
    fn clause(&mut self, conjuncts: Vec<Formula>, conditions: &mut Diagrams) -> Limited<Bdd> {
        let distinct = Interner::from_iter(conjuncts);
        let (index, _) = self.clauses.insert_full(distinct.into_iter().collect());
        conditions.variable(Variable::new(index))
    }
}

impl Leaves for Cutter<'_> {
    type Shared = Vec<Formula>;

    fn formulas(&self) -> &Formulas {
        self.formulas
    }

    fn conjuncts(&mut self, f: Formula) -> Vec<Formula> {
        self.formulas.conjuncts(f)
    }

    fn is_leaf(&self, conjunct: Formula) -> bool {
        let class = self.formulas.class(conjunct);
        let is_temporal = matches!(
            self.formulas.view(conjunct),
            View::Next(_) | View::Binary(..)
        );
        // A co-safety formula is better watched by its negation, which owes nothing.
        class.bounded() || (is_temporal && class.pi2 && !class.cosafety)
    }

    fn add(
        &mut self,
        leaf: Formula,
        merged: &mut Vec<Formula>,
        conditions: &mut Diagrams,
    ) -> Limited<Bdd> {
        if self.merges || self.formulas.class(leaf).safety {
            merged.push(leaf);
            return Ok(Bdd::TRUE);
        }
        self.clause(vec![leaf], conditions)
    }

    fn close(&mut self, merged: Vec<Formula>, conditions: &mut Diagrams) -> Limited<Bdd> {
        if merged.is_empty() {
            return Ok(Bdd::TRUE);
        }
        self.clause(merged, conditions)
    }
}
