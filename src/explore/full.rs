//! The whole automaton, for comparisons and for export.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::arena::{FOLLOWER, LEADER};
use crate::automaton::{
    Automaton, Choice, Chooser, Dominance, FirstLetter, ParityAutomaton, StateId,
};
use crate::bdd::Bdd;
use crate::budget::Limited;
use crate::game::{Edge, Game, Priority, Vertex};
use crate::index::{Index, IndexVec};

#[derive(Clone, Copy)]
pub struct FullEdge {
    pub guard: Bdd,
    pub target: StateId,
    pub priority: Priority,
}

/// Every state that the initial one reaches, each with edges whose guards partition the letters.
pub struct FullAutomaton<A = ParityAutomaton> {
    pub automaton: A,
    pub edges: IndexVec<StateId, Vec<FullEdge>>,
}

/// The edges of one state.
pub(super) fn expand(automaton: &mut impl Automaton, state: StateId) -> Limited<Vec<FullEdge>> {
    let mut chooser = FirstLetter::new(automaton);
    let mut guards = IndexMap::<_, _, FxBuildHasher>::default();
    let mut rest = Bdd::TRUE;
    while rest != Bdd::FALSE {
        let choices = automaton.answerable(rest)?;
        let letter = chooser.choose(Choice::of_leader(state, choices), automaton)?;
        let answers = automaton.diagrams().cofactor(rest, letter)?;
        let answer = chooser.choose(Choice::of_follower(state, answers, letter), automaton)?;
        let transition = automaton.step(state, letter, answer)?;

        let guard = automaton.guard(transition, Dominance::Exact, Bdd::TRUE)?;
        let known = guards
            .entry(automaton.arrival(transition))
            .or_insert(Bdd::FALSE);
        let diagrams = automaton.diagrams();
        let new = diagrams.and(guard, rest)?;
        *known = diagrams.or(*known, new)?;
        rest = diagrams.minus(rest, guard)?;
    }
    let edge = |((target, priority), guard)| FullEdge {
        guard,
        target,
        priority,
    };
    Ok(guards.into_iter().map(edge).collect())
}

impl<A: Automaton> FullAutomaton<A> {
    pub fn new(mut automaton: A) -> Limited<Self> {
        let mut edges = IndexVec::default();
        while edges.len() < automaton.state_count() {
            edges.push(expand(&mut automaton, StateId::new(edges.len()))?);
        }
        Ok(FullAutomaton { automaton, edges })
    }
}

/// The whole parity game. The leader's vertices are the states, with the initial one first. The
/// follower has a vertex for each set of answers that some choice of the leader leaves it.
pub struct FullGame<A = ParityAutomaton> {
    pub game: Game,
    /// The state that each vertex belongs to.
    pub states: IndexVec<Vertex, StateId>,
    pub automaton: A,
}

/// Choices of the leader that leave the follower the same answers.
#[derive(Clone)]
struct Move {
    state: StateId,
    choices: Bdd,
    answers: Vec<FullEdge>,
}

impl<A: Automaton> FullGame<A> {
    /// The game of an automaton, unless it has more than `most` vertices.
    pub fn new(mut automaton: A, most: usize) -> Limited<Option<Self>> {
        let mut moves = Vec::new();
        let mut expanded = 0;
        while expanded < automaton.state_count() {
            let state = StateId::new(expanded);
            let mut own = vec![Move {
                state,
                choices: Bdd::TRUE,
                answers: Vec::new(),
            }];
            for edge in expand(&mut automaton, state)? {
                add_answer(&mut own, edge, &mut automaton)?;
                if automaton.state_count() + moves.len() + own.len() > most {
                    return Ok(None);
                }
            }
            moves.extend(own);
            expanded += 1;
        }
        Ok(Some(FullGame::of_moves(automaton, &moves)))
    }

    fn of_moves(automaton: A, moves: &[Move]) -> Self {
        let mut states: IndexVec<Vertex, _> =
            (0..automaton.state_count()).map(StateId::new).collect();
        let mut owners = IndexVec::filled(LEADER, states.len());
        let vertex_of = |state: StateId| Vertex::new(state.index());
        let mut edges = IndexVec::default();
        let mut answers = Vec::new();
        for choice in moves {
            states.push(choice.state);
            let middle = owners.push(FOLLOWER);
            edges.push(Edge {
                source: vertex_of(choice.state),
                target: middle,
                priority: Priority::NEUTRAL,
            });
            for answer in &choice.answers {
                answers.push(Edge {
                    source: middle,
                    target: vertex_of(answer.target),
                    priority: answer.priority,
                });
            }
        }
        edges.extend(answers);
        FullGame {
            game: Game::new(owners, edges),
            states,
            automaton,
        }
    }
}

/// Adds an edge to the moves that it answers, and splits those that it answers only in part.
fn add_answer(
    moves: &mut Vec<Move>,
    edge: FullEdge,
    automaton: &mut impl Automaton,
) -> Limited<()> {
    let answerable = automaton.answerable(edge.guard)?;
    let diagrams = automaton.diagrams();
    for at in 0..moves.len() {
        let answered = diagrams.and(moves[at].choices, answerable)?;
        let unanswered = diagrams.minus(moves[at].choices, answerable)?;
        diagrams.tick()?;
        if answered == Bdd::FALSE {
            continue;
        }
        if unanswered != Bdd::FALSE {
            moves.push(Move {
                choices: unanswered,
                ..moves[at].clone()
            });
        }
        moves[at].choices = answered;
        moves[at].answers.push(edge);
    }
    Ok(())
}
