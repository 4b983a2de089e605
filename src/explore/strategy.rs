//! The winner's strategy, as a graph with guards over the signals.

use rustc_hash::FxHashMap;

use super::arena::{Arena, FOLLOWER};
use crate::automaton::Relation;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::game::{Player, Vertex};
use crate::index::{Index, IndexVec, Interner, index_type};
use crate::ltl::{Formula, Signal};
use crate::preprocess::Problem;

/// States beyond this many get no label: nobody reads them.
const LABELLED_STATES: usize = 2000;

index_type! { pub StrategyState }

/// A nondeterministic machine, every run of which is won. It starts in state 0.
///
/// The follower's has an edge for each choice of the leader. The leader's fixes its signals in
/// each state, and has an edge for each answer.
#[derive(Clone)]
pub struct Strategy {
    pub diagrams: Diagrams,
    pub signals: IndexVec<Variable, Signal>,
    pub edges: IndexVec<StrategyState, Vec<(Bdd, StrategyState)>>,
    /// What remains to be done in each state, where that is known.
    pub labels: IndexVec<StrategyState, String>,
}

impl Strategy {
    pub(super) fn extract(arena: &mut Arena, winner: Player, problem: &Problem, budget: &Budget) -> Limited<Strategy> {
        let mut diagrams = Diagrams::new(budget);
        let (mut signals, mut images) = (IndexVec::default(), FxHashMap::default());
        for (variable, signal, _) in arena.automaton.letter_variables() {
            images.insert(variable, diagrams.literal(signals.push(signal), true)?);
        }
        // `None` is the state in which the formula is settled.
        let mut states = Interner::from_iter([resolve(arena, arena.root)]);
        let (mut edges, mut labels, mut copied) = (IndexVec::default(), IndexVec::default(), FxHashMap::default());
        while let Some(&state) = states.get_index(edges.len()) {
            let mut guards = std::collections::BTreeMap::new();
            for (guard, target) in state.map_or(Ok(vec![(Bdd::TRUE, None)]), |vertex| moves(arena, vertex, winner))? {
                if guard != Bdd::FALSE {
                    let guard = diagrams.import(arena.automaton.diagrams(), guard, &|variable| images[&variable], &mut copied)?;
                    let all = guards.entry(StrategyState::new(states.insert_full(target).0)).or_insert(Bdd::FALSE);
                    *all = diagrams.or(*all, guard)?;
                }
            }
            edges.push(guards.into_iter().map(|(target, guard)| (guard, target)).collect());
            labels.push(if edges.len() <= LABELLED_STATES { label(arena, state, problem) } else { String::new() });
        }
        Ok(Strategy { diagrams, signals, edges, labels })
    }
}

/// The state whose strategy is played at a won state, unless the formula is settled.
fn resolve(arena: &Arena, mut vertex: Vertex) -> Option<Vertex> {
    while let Some(&stand_in) = arena.stand_ins.get(&vertex) {
        vertex = stand_in;
    }
    arena.automaton.sink(arena.state(vertex)).is_none().then_some(vertex)
}

fn moves(arena: &mut Arena, vertex: Vertex, winner: Player) -> Limited<Vec<(Bdd, Option<Vertex>)>> {
    let (fatal, winning) = arena.automaton.decisive(arena.state(vertex))?;
    let (letter, settling, answers) = if winner == FOLLOWER {
        (Bdd::TRUE, winning, arena.game.answers(vertex).collect())
    } else {
        let choice = arena.game.edge(arena.game.choice(vertex).expect("the leader wins by a move")).target;
        (arena.letter(choice), fatal, arena.game.outgoing(choice).to_vec())
    };
    let mut moves = vec![(arena.automaton.diagrams().and(settling, letter)?, None)];
    for answer in answers {
        let guard = arena.automaton.guard(arena.transition(answer), Relation::AsGoodFor(winner), letter)?;
        moves.push((arena.automaton.diagrams().and(guard, letter)?, resolve(arena, arena.game.edge(answer).target)));
    }
    Ok(moves)
}

fn label(arena: &mut Arena, state: Option<Vertex>, problem: &Problem) -> String {
    let formula = state.map_or(Formula::TRUE, |vertex| arena.automaton.master_formula(arena.state(vertex), false));
    arena.automaton.formulas().abridged(formula, &problem.signals.names, 160)
}
