//! Quantification, alone and fused with a conjunction.

use super::cache::{Key, Operation};
use super::indices::{Bdd, Variable, VariableSet};
use super::operations::evident_conjunction;
use super::store::Diagrams;
use crate::budget::Limited;
use crate::index::Index;

impl Diagrams {
    pub fn exists(&mut self, f: Bdd, set: VariableSet) -> Limited<Bdd> {
        let (variable, low, high) = self.branch(f);
        if variable >= self.sets[set].end {
            return Ok(f);
        }
        let key = Key::new(Operation::Exists(set), f, f);
        if let Some(result) = self.cache.recall(key) {
            return Ok(result);
        }
        self.tick()?;
        let low = self.exists(low, set)?;
        let result = self.merge(variable, set, low, |this| this.exists(high, set))?;
        Ok(self.cache.remember(key, result))
    }

    pub fn forall(&mut self, f: Bdd, set: VariableSet) -> Limited<Bdd> {
        Ok(!self.exists(!f, set)?)
    }

    /// `∃ set. f ∧ ¬g`
    pub fn minus_exists(&mut self, f: Bdd, g: Bdd, set: VariableSet) -> Limited<Bdd> {
        self.and_exists(f, !g, set)
    }

    /// `∃ set. f ∧ g`
    pub fn and_exists(&mut self, f: Bdd, g: Bdd, set: VariableSet) -> Limited<Bdd> {
        if let Some(both) = evident_conjunction(f, g) {
            return self.exists(both, set);
        }
        let variable = self.top(f).min(self.top(g));
        if variable >= self.sets[set].end {
            return self.and(f, g);
        }
        let key = Key::new(Operation::AndExists(set), f.min(g), f.max(g));
        if let Some(result) = self.cache.recall(key) {
            return Ok(result);
        }
        self.tick()?;
        let (f0, f1) = self.split(f, variable);
        let (g0, g1) = self.split(g, variable);
        let low = self.and_exists(f0, g0, set)?;
        let result = self.merge(variable, set, low, |this| this.and_exists(f1, g1, set))?;
        Ok(self.cache.remember(key, result))
    }

    /// Joins the results for both values of a variable that may be quantified.
    #[inline]
    fn merge(
        &mut self,
        variable: Variable,
        set: VariableSet,
        low: Bdd,
        high: impl FnOnce(&mut Self) -> Limited<Bdd>,
    ) -> Limited<Bdd> {
        let bound = self.sets[set].contains[variable.index()];
        if bound && low == Bdd::TRUE {
            return Ok(low);
        }
        let high = self.holding(low, high)?;
        if bound {
            self.or(low, high)
                .inspect_err(|_| self.unfinished.extend([low, high]))
        } else {
            self.node(variable, low, high)
        }
    }
}
