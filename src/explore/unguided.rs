//! The unguided orders, which expand whole states: breadth-first, depth-first and at random.

use std::collections::VecDeque;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::arena::Arena;
use crate::automaton::Automaton;
use crate::budget::Limited;
use crate::engine::Exploration;
use crate::game::{PartialGame, Vertex};
use crate::index::Index;

pub struct UnguidedSearch {
    exploration: Exploration,
    rng: Rng,
    /// The unexpanded states that still matter, oldest first.
    states: VecDeque<Vertex>,
    /// The number of vertices when the frontier was last brought up to date.
    known: usize,
}

impl UnguidedSearch {
    pub fn new(exploration: Exploration, seed: u64) -> UnguidedSearch {
        UnguidedSearch {
            exploration,
            rng: Rng::with_seed(seed),
            states: VecDeque::new(),
            known: 0,
        }
    }

    /// Finds the states with work left that are not behind decided vertices.
    pub fn refresh(&mut self, arena: &Arena<impl Automaton>) {
        let game = &arena.game;
        let mut seen = FxHashSet::from_iter([arena.root]);
        let mut pending = vec![arena.root];
        let mut states = Vec::new();
        while let Some(state) = pending.pop() {
            if game.is_open(state) || undecided(game, state).any(|vertex| game.is_open(vertex)) {
                states.push(state);
            }
            pending.extend(successors(game, state).filter(|&next| seen.insert(next)));
        }
        states.sort_unstable();
        self.states = states.into();
        self.known = game.vertex_count();
    }

    /// Expands one state. False if there is none.
    pub fn step(&mut self, arena: &mut Arena<impl Automaton>) -> Limited<bool> {
        let Some(state) = self.pop() else {
            return Ok(false);
        };
        expand(arena, state)?;
        if arena.game.winner(state).is_none() {
            let mut fresh: Vec<_> = successors(&arena.game, state).collect();
            fresh.retain(|next| next.index() >= self.known);
            fresh.sort_unstable();
            fresh.dedup();
            self.states.extend(fresh);
        }
        self.known = arena.game.vertex_count();
        Ok(true)
    }

    fn pop(&mut self) -> Option<Vertex> {
        match self.exploration {
            Exploration::Dfs => self.states.pop_back(),
            Exploration::Random => {
                let at = self.rng.usize(..self.states.len().max(1));
                self.states.swap_remove_back(at)
            }
            _ => self.states.pop_front(),
        }
    }
}

fn undecided(game: &PartialGame, vertex: Vertex) -> impl Iterator<Item = Vertex> {
    let targets = game
        .outgoing(vertex)
        .iter()
        .map(|&edge| game.edge(edge).target);
    targets.filter(|&target| game.winner(target).is_none())
}

/// The undecided states behind the undecided moves of a state.
fn successors(game: &PartialGame, state: Vertex) -> impl Iterator<Item = Vertex> {
    undecided(game, state).flat_map(|vertex| undecided(game, vertex))
}

/// Gives a state all its moves, and those all their answers, unless it is decided first.
fn expand(arena: &mut Arena<impl Automaton>, state: Vertex) -> Limited<()> {
    // A decided vertex is not open.
    let has_work =
        |game: &PartialGame, vertex| game.is_open(vertex) && game.winner(state).is_none();
    let mut moves: Vec<_> = undecided(&arena.game, state).collect();
    loop {
        while let Some(vertex) = moves.pop() {
            while has_work(&arena.game, vertex) {
                arena.widen(vertex)?;
            }
        }
        if !has_work(&arena.game, state) {
            return Ok(());
        }
        if let Some(edge) = arena.widen(state)? {
            moves.push(arena.game.edge(edge).target);
        }
    }
}
