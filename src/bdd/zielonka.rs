//! The children of a node of a Zielonka tree, from a condition given as a diagram.

use super::indices::{Bdd, Variable};
use super::store::Diagrams;
use crate::budget::Limited;

impl Diagrams {
    /// A maximal one of the sets of variables that satisfy `sets`. It is given as the variables that
    /// it lacks, and as the cube that all its subsets satisfy.
    pub fn maximal_model(&mut self, sets: Bdd) -> Limited<(Vec<Variable>, Bdd)> {
        // The lexicographically greatest model is a maximal one.
        let mut literals = self.path(sets, |_| true);
        literals.retain(|&(_, value)| !value);
        let subsets = self.cube(&literals)?;
        let absent = literals.into_iter().map(|(variable, _)| variable);
        Ok((absent.collect(), subsets))
    }
}
