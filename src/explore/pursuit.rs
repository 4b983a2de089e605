//! The guided order: checking one player's candidate strategy against every move of the opponent.

use std::collections::VecDeque;

use super::arena::Arena;
use crate::budget::Limited;
use crate::game::{Player, Vertex};
use crate::index::{Index, IndexVec};

/// A walk over the vertices that a player's candidate reaches. It gives the player an edge where
/// there is none, and the opponent one more edge at a time, the vertices far from the root first.
/// It is complete: a walk that finds no open vertex has shown the candidate to win.
pub struct Pursuit {
    player: Player,
    /// Whether the walk takes all edges, and widens wherever the owner is losing.
    broad: bool,
    /// Where the walk came from to each vertex that it has reached.
    parents: IndexVec<Vertex, Option<Vertex>>,
    /// The length of the game's history when each vertex was last found to matter.
    checked: IndexVec<Vertex, u32>,
    /// Vertices whose edges are still to be followed.
    reached: Vec<Vertex>,
    /// The opponent's open vertices.
    open: VecDeque<Vertex>,
}

impl Pursuit {
    pub fn new(player: Player, broad: bool, arena: &mut Arena) -> Pursuit {
        arena.game.refuted.clear();
        let (parents, checked) = Default::default();
        let mut pursuit = Pursuit {
            player,
            broad,
            parents,
            checked,
            reached: Vec::new(),
            open: VecDeque::new(),
        };
        pursuit.reach(arena, arena.root, arena.root);
        pursuit
    }

    fn reach(&mut self, arena: &Arena, vertex: Vertex, parent: Vertex) {
        self.parents.resize(arena.game.vertex_count(), None);
        self.checked.resize(arena.game.vertex_count(), 0);
        if self.parents[vertex].is_none() && arena.game.winner(vertex).is_none() {
            (self.parents[vertex], self.checked[vertex]) = (Some(parent), self.checked[parent]);
            self.reached.push(vertex);
        }
    }

    /// Whether the way here is free of decided vertices. If not, the walk may come again another way.
    fn matters(&mut self, arena: &Arena, vertex: Vertex) -> bool {
        let now = arena.game.history.len() as u32;
        let (mut top, mut steps) = (vertex, 0);
        let free = loop {
            match self.parents[top].filter(|_| arena.game.winner(top).is_none()) {
                None => break false,
                Some(parent) if parent == top || self.checked[top] == now => break true,
                // Only a way that was given up and found again can run in a circle.
                Some(_) if steps > self.parents.len() => break false,
                Some(parent) => (top, steps) = (parent, steps + 1),
            }
        };
        let mut at = Some(vertex);
        while let Some(on_way) = at.filter(|&on_way| on_way != top) {
            self.checked[on_way] = now;
            at = if free {
                self.parents[on_way]
            } else {
                self.parents[on_way].take()
            };
        }
        free
    }

    /// Takes one step. False if there is nothing left to do.
    pub fn step(&mut self, arena: &mut Arena) -> Limited<bool> {
        let refuted = arena.game.refuted.drain(..).filter(|&vertex| {
            self.parents
                .get(vertex.index())
                .is_some_and(Option::is_some)
        });
        self.reached.extend(refuted);
        if let Some(vertex) = self.reached.pop() {
            if self.matters(arena, vertex) {
                self.visit(arena, vertex)?;
            }
        } else if let Some(vertex) = self.open.pop_front() {
            if arena.game.is_open(vertex)
                && self.matters(arena, vertex)
                && let Some(edge) = arena.widen(vertex)?
            {
                self.reach(arena, arena.game.edge(edge).target, vertex);
                self.open.push_back(vertex);
            }
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Whether the walk is on its way to a known vertex, and should not be cut short.
    pub fn is_diving(&self) -> bool {
        !self.reached.is_empty()
    }

    fn visit(&mut self, arena: &mut Arena, vertex: Vertex) -> Limited<()> {
        while arena.game.winner(vertex).is_none() && arena.game.choice(vertex).is_none() {
            arena.widen(vertex)?;
        }
        let game = &arena.game;
        if game.winner(vertex).is_some() {
            return Ok(());
        }
        if game.owner(vertex) == self.player && !self.broad {
            game.choice(vertex)
                .inspect(|&edge| self.reach(arena, game.edge(edge).target, vertex));
        } else {
            game.hopeful(vertex)
                .for_each(|edge| self.reach(arena, game.edge(edge).target, vertex));
            if game.is_open(vertex) && (!self.broad || game.is_losing(vertex)) {
                self.open.push_front(vertex);
            }
        }
        Ok(())
    }
}
