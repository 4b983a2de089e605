//! The whole automaton, for comparisons and for export.

use super::arena::{FOLLOWER, LEADER};
use crate::arm::Context;
use crate::automaton::{Automaton, Relation, Role, StateId, Taste};
use crate::bdd::Bdd;
use crate::budget::{Budget, Limited};
use crate::game::{Edge, Game, Priority, Vertex};
use crate::index::{Index, IndexVec};
use crate::preprocess::Problem;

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
fn expand(automaton: &mut Automaton, state: StateId) -> Limited<Vec<FullEdge>> {
    let (mut rest, mut edges) = (
        Bdd::TRUE,
        indexmap::IndexMap::<_, _, rustc_hash::FxBuildHasher>::default(),
    );
    while rest != Bdd::FALSE {
        let choices = automaton.answerable(rest)?;
        let letter =
            automaton.choose(state, Role::Leader, choices, Bdd::TRUE, &mut Taste::First)?;
        let answers = automaton.diagrams().cofactor(rest, letter)?;
        let answer = automaton.choose(state, Role::Follower, answers, letter, &mut Taste::First)?;
        let transition = automaton.step(state, letter, answer)?;
        let guard = automaton.guard(transition, Relation::Exact, Bdd::TRUE)?;
        let all = edges
            .entry(automaton.outcome(transition))
            .or_insert(Bdd::FALSE);
        let diagrams = automaton.diagrams();
        let new = diagrams.and(guard, rest)?;
        (*all, rest) = (diagrams.or(*all, new)?, diagrams.minus(rest, guard)?);
    }
    Ok(edges
        .into_iter()
        .map(|((target, priority), guard)| FullEdge {
            guard,
            target,
            priority,
        })
        .collect())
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

/// The whole parity game. The leader's vertices are the states, with the initial one first. The
/// follower has a vertex for each set of answers that some choice of the leader leaves it.
pub struct FullGame {
    pub game: Game,
    /// The state that each vertex belongs to.
    pub states: IndexVec<Vertex, StateId>,
    pub automaton: Automaton,
}

impl FullGame {
    /// The game of an automaton, unless it has more than `most` vertices.
    pub fn new(mut automaton: Automaton, most: usize) -> Limited<Option<FullGame>> {
        let mut moves: Vec<(StateId, Vec<FullEdge>)> = Vec::new();
        for state in (0..).map(StateId::new) {
            if state.index() == automaton.state_count() {
                break;
            }
            let mut classes = vec![(Bdd::TRUE, Vec::new())];
            for edge in expand(&mut automaton, state)? {
                let (cover, diagrams) = (automaton.answerable(edge.guard)?, automaton.diagrams());
                for at in 0..classes.len() {
                    let (inside, outside) = (
                        diagrams.and(classes[at].0, cover)?,
                        diagrams.minus(classes[at].0, cover)?,
                    );
                    diagrams.tick()?;
                    if inside != Bdd::FALSE {
                        let unanswered =
                            (outside != Bdd::FALSE).then(|| (outside, classes[at].1.clone()));
                        classes.extend(unanswered);
                        classes[at].0 = inside;
                        classes[at].1.push(edge);
                    }
                }
                if automaton.state_count() + moves.len() + classes.len() > most {
                    return Ok(None);
                }
            }
            moves.extend(classes.into_iter().map(|(_, answers)| (state, answers)));
        }
        let (count, vertex) = (automaton.state_count(), |state: StateId| {
            Vertex::new(state.index())
        });
        let numbered = || {
            moves
                .iter()
                .enumerate()
                .map(|(at, (state, answers))| (Vertex::new(count + at), *state, answers))
        };
        let choices = numbered().map(|(target, state, _)| Edge {
            source: vertex(state),
            target,
            priority: Priority::NEUTRAL,
        });
        let answers = numbered().flat_map(|(source, _, answers)| {
            answers.iter().map(move |edge| Edge {
                source,
                target: vertex(edge.target),
                priority: edge.priority,
            })
        });
        let owners = (0..count + moves.len())
            .map(|at| if at < count { LEADER } else { FOLLOWER })
            .collect();
        let states = (0..count)
            .map(StateId::new)
            .chain(moves.iter().map(|&(state, _)| state))
            .collect();
        Ok(Some(FullGame {
            game: Game::new(owners, choices.chain(answers).collect()),
            states,
            automaton,
        }))
    }
}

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

/// Counts the states of the games that solving the problem explores a part of.
pub fn full_size(problem: Problem, context: &Context, budget: &Budget) -> FullSize {
    let mut states = 0;
    let count = |part: &Problem, states: &mut u64| {
        let mut automaton = context.automaton(part, budget)?;
        let (mut next, mut threshold, before) = (0, 1 << 21, *states);
        while next < automaton.state_count() {
            let expanded = expand(&mut automaton, StateId::new(next));
            let known = before + automaton.state_count() as u64;
            context
                .counters
                .discovered
                .add(known - std::mem::replace(states, known));
            next += 1;
            expanded?;
            if automaton.diagrams().live() > threshold {
                automaton.collect_garbage(Vec::new());
                threshold = threshold.max(2 * automaton.diagrams().live());
            }
        }
        Limited::Ok(())
    };
    let parts = problem
        .reduce(context.techniques, budget)
        .map(|reduction| reduction.parts);
    let complete = parts
        .and_then(|parts| {
            parts
                .iter()
                .try_for_each(|part| count(&part.problem, &mut states))
        })
        .is_ok();
    FullSize { states, complete }
}
