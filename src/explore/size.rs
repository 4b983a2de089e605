//! Counting the states of whole games.

use super::full::expand;
use crate::automaton::{Automaton, ParityAutomaton, StateId};
use crate::budget::{Budget, Limited};
use crate::engine::Context;
use crate::index::Index;
use crate::preprocess::Problem;
use crate::spec::Specification;

/// The store may grow to this many times its live nodes before the next collection.
const ROOM: usize = 2;

/// The size of a whole game.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct FullSize {
    /// The automaton states, summed over the independent parts.
    pub states: u64,
    /// If not, a limit stopped the count and there are more.
    pub complete: bool,
}

impl FullSize {
    /// The explored fraction; an upper bound on it if the count is not complete.
    pub fn fraction(self, expanded: u64) -> f64 {
        expanded as f64 / self.states.max(1) as f64
    }
}

/// Counts the states of the games that solving a specification explores a part of.
pub fn full_size(spec: &Specification, context: &Context, budget: &Budget) -> FullSize {
    let mut states = 0;
    let counted = Problem::new(spec, context, budget)
        .and_then(|problem| problem.reduce(context, budget))
        .and_then(|reduction| {
            let mut parts = reduction.parts.iter();
            parts.try_for_each(|part| count(&part.problem, &mut states, context, budget))
        });
    FullSize {
        states,
        complete: counted.is_ok(),
    }
}

/// Adds the states of one part, as far as a limit lets it find them.
fn count(part: &Problem, states: &mut u64, context: &Context, budget: &Budget) -> Limited<()> {
    let mut automaton = ParityAutomaton::new(part, context, budget)?;
    let mut next_collection = context.tuning.first_collection;
    let before = *states;
    let mut expanded = 0;
    while expanded < automaton.state_count() {
        let outcome = expand(&mut automaton, StateId::new(expanded));
        let known = before + automaton.state_count() as u64;
        context.counters.discovered.update(states, known);
        outcome?;
        expanded += 1;
        if automaton.diagrams().live() > next_collection {
            automaton.collect_garbage(Vec::new());
            next_collection = next_collection.max(ROOM * automaton.diagrams().live());
        }
    }
    Ok(())
}
