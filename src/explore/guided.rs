//! The guided order: checking one player's candidate strategy against every move of the opponent.
//!
//! This is local solving in the manner of Friedmann and Lange's local strategy improvement: only the
//! vertices that the candidate reaches are ever widened.

use std::collections::VecDeque;

use super::arena::Arena;
use crate::automaton::Automaton;
use crate::budget::Limited;
use crate::game::{Player, Vertex};
use crate::index::{Index, IndexVec};

/// A search over the vertices that a player's candidate reaches. It gives the player an edge where
/// there is none, and the opponent one more edge at a time, the vertices far from the root first.
/// It is complete: a search that finds no open vertex has shown the candidate to win.
pub struct GuidedSearch {
    player: Player,
    scope: Scope,
    /// Where the search came from to each vertex that it has reached.
    parents: IndexVec<Vertex, Option<Vertex>>,
    /// The length of the game's history when each vertex was last found to matter.
    checked: IndexVec<Vertex, u32>,
    /// Vertices whose edges are still to be followed.
    reached: Vec<Vertex>,
    /// The opponent's open vertices.
    open: VecDeque<Vertex>,
}

/// Where a search goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// Along the player's candidate, widening the opponent's vertices.
    Candidate,
    /// Along all edges, widening wherever the owner is losing.
    Everywhere,
    /// Along all edges, widening every vertex.
    Whole,
}

impl GuidedSearch {
    pub fn new(player: Player, scope: Scope, arena: &mut Arena<impl Automaton>) -> GuidedSearch {
        arena.game.refuted.clear();
        let mut search = GuidedSearch {
            player,
            scope,
            parents: IndexVec::default(),
            checked: IndexVec::default(),
            reached: Vec::new(),
            open: VecDeque::new(),
        };
        search.reach(arena, arena.root, arena.root);
        search
    }

    fn reach(&mut self, arena: &Arena<impl Automaton>, vertex: Vertex, parent: Vertex) {
        self.parents.resize(arena.game.vertex_count(), None);
        self.checked.resize(arena.game.vertex_count(), 0);
        if self.parents[vertex].is_none() && arena.game.winner(vertex).is_none() {
            self.parents[vertex] = Some(parent);
            self.checked[vertex] = self.checked[parent];
            self.reached.push(vertex);
        }
    }

    /// Whether the way here is free of decided vertices. If not, the search may come again another way.
    fn matters(&mut self, arena: &Arena<impl Automaton>, vertex: Vertex) -> bool {
        let now = arena.game.history.len() as u32;
        let (top, is_free) = self.climb(arena, vertex, now);
        let mut on_way = vertex;
        while on_way != top
            && let Some(parent) = self.parents[on_way]
        {
            self.checked[on_way] = now;
            if !is_free {
                self.parents[on_way] = None;
            }
            on_way = parent;
        }
        is_free
    }

    /// Goes back along the way to a vertex until it is known whether that is free, and says where that was.
    fn climb(&self, arena: &Arena<impl Automaton>, mut vertex: Vertex, now: u32) -> (Vertex, bool) {
        // Only a way that was given up and found again can run in a circle.
        for _ in 0..=self.parents.len() {
            let Some(parent) = self.parents[vertex] else {
                break;
            };
            if arena.game.winner(vertex).is_some() {
                break;
            } else if parent == vertex || self.checked[vertex] == now {
                return (vertex, true);
            }
            vertex = parent;
        }
        (vertex, false)
    }

    /// Takes one step. False if there is nothing left to do.
    pub fn step(&mut self, arena: &mut Arena<impl Automaton>) -> Limited<bool> {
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

    /// Whether the search is on its way to a known vertex, and should not be cut short.
    pub fn is_diving(&self) -> bool {
        !self.reached.is_empty()
    }

    fn visit(&mut self, arena: &mut Arena<impl Automaton>, vertex: Vertex) -> Limited<()> {
        while arena.game.winner(vertex).is_none() && arena.game.choice(vertex).is_none() {
            arena.widen(vertex)?;
        }
        let game = &arena.game;
        if game.winner(vertex).is_some() {
            return Ok(());
        }
        let follows_candidate = self.scope == Scope::Candidate;
        if follows_candidate && game.owner(vertex) == self.player {
            let choice = game
                .choice(vertex)
                .expect("it has been widened until it had one");
            self.reach(arena, game.edge(choice).target, vertex);
            return Ok(());
        }
        for edge in game.viable_edges(vertex) {
            self.reach(arena, game.edge(edge).target, vertex);
        }
        if game.is_open(vertex) && (self.scope != Scope::Everywhere || game.is_losing(vertex)) {
            self.open.push_front(vertex);
        }
        Ok(())
    }
}
