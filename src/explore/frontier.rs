//! The unguided orders, which expand whole states: breadth-first, depth-first and at random.

use std::collections::VecDeque;

use fastrand::Rng;
use rustc_hash::FxHashSet;

use super::arena::Arena;
use crate::arm::Exploration;
use crate::budget::Limited;
use crate::game::Vertex;
use crate::index::Index;

pub struct Frontier {
    exploration: Exploration,
    rng: Rng,
    /// The unexpanded states that still matter, oldest first.
    states: VecDeque<Vertex>,
    /// The number of vertices when the frontier was last brought up to date.
    known: usize,
}

impl Frontier {
    pub fn new(exploration: Exploration, seed: u64) -> Frontier {
        Frontier {
            exploration,
            rng: Rng::with_seed(seed),
            states: VecDeque::new(),
            known: 0,
        }
    }

    /// Finds the states with work left that are not behind decided vertices.
    pub fn refresh(&mut self, arena: &Arena) {
        let (game, mut seen, mut pending) = (
            &arena.game,
            FxHashSet::from_iter([arena.root]),
            vec![arena.root],
        );
        let mut states = Vec::new();
        while let Some(state) = pending.pop().filter(|&state| game.winner(state).is_none()) {
            let moves = || undecided(arena, state);
            states.extend(
                (game.is_open(state) || moves().any(|vertex| game.is_open(vertex)))
                    .then_some(state),
            );
            pending.extend(
                moves()
                    .flat_map(|vertex| undecided(arena, vertex))
                    .filter(|&next| seen.insert(next)),
            );
        }
        states.sort_unstable();
        (self.states, self.known) = (states.into(), game.vertex_count());
    }

    /// Expands one state. False if there is none.
    pub fn step(&mut self, arena: &mut Arena) -> Limited<bool> {
        let next = match self.exploration {
            Exploration::Dfs => self.states.pop_back(),
            Exploration::Random => self
                .states
                .swap_remove_back(self.rng.usize(..self.states.len().max(1))),
            _ => self.states.pop_front(),
        };
        let Some(state) = next else { return Ok(false) };
        let has_work = |arena: &Arena, vertex| {
            arena.game.is_open(vertex)
                && [state, vertex]
                    .iter()
                    .all(|&at| arena.game.winner(at).is_none())
        };
        let mut moves: Vec<_> = undecided(arena, state).collect();
        loop {
            match moves.last() {
                Some(&vertex) if has_work(arena, vertex) => drop(arena.widen(vertex)?),
                Some(_) => drop(moves.pop()),
                None if has_work(arena, state) => {
                    moves.extend(arena.widen(state)?.map(|edge| arena.game.edge(edge).target))
                }
                None => break,
            }
        }
        if arena.game.winner(state).is_none() {
            let successors = undecided(arena, state).flat_map(|vertex| undecided(arena, vertex));
            let mut fresh: Vec<_> = successors
                .filter(|&next| next.index() >= self.known)
                .collect();
            fresh.sort_unstable();
            fresh.dedup();
            self.states.extend(fresh);
        }
        self.known = arena.game.vertex_count();
        Ok(true)
    }
}

fn undecided<'a>(arena: &'a Arena, vertex: Vertex) -> impl Iterator<Item = Vertex> + 'a {
    let targets = arena
        .game
        .outgoing(vertex)
        .iter()
        .map(|&edge| arena.game.edge(edge).target);
    targets.filter(|&target| arena.game.winner(target).is_none())
}
