//! A solved fragment beside the rest of its game, with labels, for a picture.

use rustc_hash::{FxHashMap, FxHashSet};

use super::full::{FullEdge, expand};
use super::labels::Labels;
use super::solution::Solution;
use crate::automaton::{Automaton, ParityAutomaton, StateId};
use crate::bdd::Bdd;
use crate::budget::Limited;
use crate::game::Role;
use crate::index::{Index, Interner};
use crate::ltl::{Formulas, Signal};
use crate::preprocess::Problem;
use crate::spec::Side;

/// A guard with more cubes is not written out.
const MOST_CUBES: usize = 64;

/// How far the explorer got with a state.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Visit {
    /// As the one with this number, counted from 1.
    Expanded(usize),
    Reached,
    Never,
}

pub struct SurveyedState {
    pub visit: Visit,
    pub master: String,
    pub trueness: f64,
    pub winner: Option<Side>,
    /// The least number of steps to it.
    pub depth: usize,
    pub edges: Vec<SurveyedEdge>,
}

pub struct SurveyedEdge {
    pub guard: String,
    /// A place among the states.
    pub target: usize,
    /// Odd if it favours the system.
    pub priority: u32,
    pub is_explored: bool,
}

pub struct Survey {
    /// Breadth first.
    pub states: Vec<SurveyedState>,
    /// If not, only the expanded states have their edges.
    pub is_whole: bool,
}

/// States breadth first, each with its depth and its edges.
type Listing = (Interner<StateId>, Vec<(usize, Vec<FullEdge>)>);

impl Solution<'_> {
    /// The whole game if it has at most so many states, or else the expanded ones with their successors, if those are few enough.
    pub fn survey(mut self, problem: &Problem, most: usize) -> Limited<Option<Survey>> {
        let expanded = Interner::from_iter(self.arena.expanded.iter().copied());
        let automaton = &mut self.arena.automaton;
        let mut listing = list(automaton, |_| true, most)?;
        let is_whole = listing.is_some();
        if !is_whole {
            listing = list(automaton, |state| expanded.contains(&state), most)?;
        }
        let Some((places, listed)) = listing else {
            return Ok(None);
        };

        let arena = &mut self.arena;
        let taken = arena.transitions();
        let taken =
            FxHashSet::from_iter(taken.map(|(from, it)| (from, arena.automaton.arrival(it))));
        let mut labels = Labels::new(problem);
        let mut states = Vec::new();
        for (&state, (depth, own_edges)) in places.iter().zip(listed) {
            let mut edges = Vec::new();
            for edge in own_edges {
                // Expanding a state finds all the letters that settle the game.
                let settles =
                    expanded.contains(&state) && arena.automaton.sink(edge.target).is_some();
                edges.push(SurveyedEdge {
                    guard: guard_text(edge.guard, &mut arena.automaton, problem)?,
                    target: places.get_index_of(&edge.target).expect("it is listed"),
                    priority: labels.priority(edge.priority),
                    is_explored: settles || taken.contains(&(state, (edge.target, edge.priority))),
                });
            }
            let vertex = arena.vertex(state);
            let winner = vertex.and_then(|vertex| arena.game.winner(vertex));
            let winner = winner.or(arena.automaton.sink(state));
            states.push(SurveyedState {
                visit: match expanded.get_index_of(&state) {
                    Some(place) => Visit::Expanded(place + 1),
                    None => Visit::Never,
                },
                master: labels.master(state, &mut arena.automaton),
                trueness: labels.trueness(state, &mut arena.automaton)?,
                winner: winner.map(|winner| problem.side(Role::of(winner))),
                depth,
                edges,
            });
        }
        mark_reached(&mut states);
        Ok(Some(Survey { states, is_whole }))
    }
}

fn mark_reached(states: &mut [SurveyedState]) {
    let edges = states.iter().flat_map(|state| &state.edges);
    let targets = Vec::from_iter(
        edges
            .filter(|edge| edge.is_explored)
            .map(|edge| edge.target),
    );
    for place in targets.into_iter().chain([StateId::INITIAL.index()]) {
        if states[place].visit == Visit::Never {
            states[place].visit = Visit::Reached;
        }
    }
}

/// None if there are more than so many states. Only those that are wanted, and are no sinks, get their edges.
fn list(
    automaton: &mut ParityAutomaton,
    is_wanted: impl Fn(StateId) -> bool,
    most: usize,
) -> Limited<Option<Listing>> {
    let mut places = Interner::from_iter([StateId::INITIAL]);
    let mut listed = vec![(0, Vec::new())];
    let mut visited = 0;
    while let Some(&state) = places.get_index(visited) {
        if is_wanted(state) && automaton.sink(state).is_none() {
            let edges = expand(automaton, state)?;
            places.extend(edges.iter().map(|edge| edge.target));
            let (depth, _) = listed[visited];
            listed[visited] = (depth, edges);
            listed.resize(places.len(), (depth + 1, Vec::new()));
        }
        if places.len() > most {
            return Ok(None);
        }
        visited += 1;
    }
    Ok(Some((places, listed)))
}

fn guard_text(guard: Bdd, automaton: &mut ParityAutomaton, problem: &Problem) -> Limited<String> {
    let letters = automaton.letter_variables().into_iter();
    let signals: FxHashMap<_, Signal> = letters.map(|it| (it.variable, it.signal)).collect();
    let Some((cubes, _)) = automaton.diagrams().cover(guard, guard, MOST_CUBES)? else {
        return Ok("…".to_owned());
    };
    let mut formulas = Formulas::default();
    let mut products = Vec::new();
    for cube in cubes {
        let literals = cube
            .iter()
            .map(|(variable, value)| formulas.signal(signals[variable]).negated_if(!value));
        let literals = Vec::from_iter(literals);
        products.push(formulas.and(literals));
    }
    let sum = formulas.or(products);
    Ok(formulas.display(sum, &problem.signals.names).to_string())
}
