//! The whole automaton, for comparisons and for export.

use crate::automaton::{Automaton, Relation, Role, StateId, Taste};
use crate::bdd::Bdd;
use crate::budget::Limited;
use crate::game::Priority;
use crate::index::{Index, IndexVec};

#[derive(Clone, Copy)]
pub struct FullEdge {
    pub guard: Bdd,
    pub target: StateId,
    pub priority: Priority,
}

/// Every state that the initial one reaches, each with edges whose guards partition the letters.
pub struct FullAutomaton {
    pub automaton: Automaton,
    pub edges: IndexVec<StateId, Vec<FullEdge>>,
}

/// The edges of one state.
pub fn expand(automaton: &mut Automaton, state: StateId) -> Limited<Vec<FullEdge>> {
    let (mut rest, mut edges) = (Bdd::TRUE, indexmap::IndexMap::<_, _, rustc_hash::FxBuildHasher>::default());
    while rest != Bdd::FALSE {
        let choices = automaton.answerable(rest)?;
        let letter = automaton.choose(state, Role::Leader, choices, Bdd::TRUE, &mut Taste::First)?;
        let answers = automaton.diagrams().cofactor(rest, letter)?;
        let answer = automaton.choose(state, Role::Follower, answers, letter, &mut Taste::First)?;
        let transition = automaton.step(state, letter, answer)?;
        let guard = automaton.guard(transition, Relation::Exact, Bdd::TRUE)?;
        let all = edges.entry(automaton.outcome(transition)).or_insert(Bdd::FALSE);
        let diagrams = automaton.diagrams();
        let new = diagrams.and(guard, rest)?;
        (*all, rest) = (diagrams.or(*all, new)?, diagrams.minus(rest, guard)?);
    }
    Ok(edges.into_iter().map(|((target, priority), guard)| FullEdge { guard, target, priority }).collect())
}

impl FullAutomaton {
    pub fn new(mut automaton: Automaton) -> Limited<FullAutomaton> {
        let mut edges = IndexVec::default();
        while edges.len() < automaton.state_count() {
            edges.push(expand(&mut automaton, StateId::new(edges.len()))?);
        }
        Ok(FullAutomaton { automaton, edges })
    }
}
