//! Questions about diagrams that build nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::indices::{Bdd, Variable};
use super::store::Diagrams;

impl Diagrams {
    /// The functions that some diagrams have at their inner nodes, each once.
    pub fn nodes(&self, roots: &[Bdd]) -> Vec<Bdd> {
        let mut seen = FxHashSet::default();
        let mut pending = roots.to_vec();
        let mut nodes = Vec::new();
        while let Some(f) = pending.pop() {
            if !f.is_constant() && seen.insert(f) {
                let (_, low, high) = self.branch(f);
                pending.extend([low, high]);
                nodes.push(f);
            }
        }
        nodes
    }

    /// The same up to negation: the nodes that the store holds for them.
    pub(super) fn stored_nodes(&self, roots: &[Bdd]) -> Vec<Bdd> {
        let mut seen = FxHashSet::default();
        let mut pending = roots.to_vec();
        let mut nodes = Vec::new();
        while let Some(f) = pending.pop().map(Bdd::stored) {
            if !f.is_constant() && seen.insert(f) {
                let (_, low, high) = self.branch(f);
                pending.extend([low, high]);
                nodes.push(f);
            }
        }
        nodes
    }

    /// The number of nodes that some diagrams take.
    pub fn size(&self, roots: &[Bdd]) -> usize {
        self.stored_nodes(roots).len()
    }

    /// The variables that some diagrams depend on, in order.
    pub fn support(&self, roots: &[Bdd]) -> Vec<Variable> {
        let mut variables: Vec<_> = self
            .stored_nodes(roots)
            .into_iter()
            .map(|node| self.top(node))
            .collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    pub fn holds(&self, mut f: Bdd, value: impl Fn(Variable) -> bool) -> bool {
        while !f.is_constant() {
            let (variable, low, high) = self.branch(f);
            f = if value(variable) { high } else { low };
        }
        f == Bdd::TRUE
    }

    /// The literals of one path to true, which takes the preferred value wherever it can.
    pub fn path(
        &self,
        mut f: Bdd,
        mut preferred: impl FnMut(Variable) -> bool,
    ) -> Vec<(Variable, bool)> {
        let mut literals = Vec::new();
        while !f.is_constant() {
            let (variable, low, high) = self.branch(f);
            let value = low == Bdd::FALSE || (high != Bdd::FALSE && preferred(variable));
            literals.push((variable, value));
            f = if value { high } else { low };
        }
        literals
    }

    /// The binary logarithm of [`Diagrams::probability`], for shares too small for a float.
    pub(super) fn log_share(&self, f: Bdd, known: &mut FxHashMap<Bdd, f64>) -> f64 {
        if f.is_constant() {
            return f64::from(f == Bdd::TRUE).log2();
        }
        if let Some(&share) = known.get(&f) {
            return share;
        }
        let (_, low, high) = self.branch(f);
        let low = self.log_share(low, known);
        let high = self.log_share(high, known);
        let larger = low.max(high);
        let share = larger + (1.0 + (low.min(high) - larger).exp2()).log2() - 1.0;
        known.insert(f, share);
        share
    }

    /// The share of all assignments that satisfy `f`.
    pub fn probability(&self, f: Bdd, known: &mut FxHashMap<Bdd, f64>) -> f64 {
        if f.is_constant() {
            return f64::from(f == Bdd::TRUE);
        }
        if let Some(&share) = known.get(&f) {
            return share;
        }
        let (_, low, high) = self.branch(f);
        let share = (self.probability(low, known) + self.probability(high, known)) / 2.0;
        known.insert(f, share);
        share
    }
}
