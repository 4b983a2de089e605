//! The formulas that label states.

use crate::automaton::Dpa;
use crate::ltl::Formula;
use crate::spec::Specification;

/// The bytes after which a label is cut short.
const MOST_BYTES: usize = 1 << 16;

pub fn text(formula: Formula, automaton: &Dpa, spec: &Specification) -> String {
    automaton
        .formulas()
        .abridged(formula, &spec.signals.names, MOST_BYTES)
}
