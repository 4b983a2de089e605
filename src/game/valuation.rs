//! One round of strategy improvement: the opponent's best answer to all improving edges at once.
//!
//! The slack of an edge is what taking it gains over its source's value. The opponent's edges
//! and the player's kept ones have no negative slack, so Dijkstra's algorithm finds the new values.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arena::{EdgeId, Game, Player, Strategy, Vertex};
use super::weight::Weight;
use crate::budget::{Budget, Limited};
use crate::index::IndexVec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Open,
    Won,
    Lost,
}

/// Marks a vertex whose gain is final in this round.
const SETTLED: u32 = u32::MAX;

pub struct Valuation<'a, W> {
    game: &'a Game,
    player: Player,
    status: IndexVec<Vertex, Status>,
    /// By priority.
    weights: Vec<W>,
    start: &'a Strategy,
    strategy: Strategy,
    open: Vec<Vertex>,
    values: IndexVec<Vertex, W>,
    gains: IndexVec<Vertex, W>,
    /// For the player's vertices, the kept edges whose targets are not settled.
    waiting: IndexVec<Vertex, u32>,
    /// For the opponent's vertices, the edges whose targets are not won.
    escapes: IndexVec<Vertex, u32>,
    budget: &'a Budget,
}

impl<'a, W: Weight> Valuation<'a, W> {
    /// The valuation of giving up everywhere.
    pub fn new(
        game: &'a Game,
        player: Player,
        status: IndexVec<Vertex, Status>,
        weights: Vec<W>,
        start: &'a Strategy,
        budget: &'a Budget,
    ) -> Self {
        let open: Vec<_> = game
            .vertices()
            .filter(|&vertex| status[vertex] == Status::Open)
            .collect();
        let mut values = IndexVec::filled(W::default(), status.len());
        let gains = values.clone();
        for &vertex in open.iter().filter(|&&vertex| game.owners[vertex] != player) {
            let least = game
                .outgoing(vertex)
                .map(|edge| &weights[game.edges[edge].priority.0 as usize])
                .min();
            values[vertex] = least.cloned().unwrap_or_default();
        }
        let escapes = game
            .vertices()
            .map(|vertex| game.outgoing(vertex).len() as u32)
            .collect();
        let (strategy, waiting) = (
            IndexVec::filled(None, status.len()),
            IndexVec::filled(0, status.len()),
        );
        Valuation {
            game,
            player,
            status,
            weights,
            start,
            strategy,
            open,
            values,
            gains,
            waiting,
            escapes,
            budget,
        }
    }

    pub fn finish(self) -> (IndexVec<Vertex, Status>, Strategy) {
        (self.status, self.strategy)
    }

    fn slack(&self, edge: EdgeId) -> W {
        let edge = &self.game.edges[edge];
        self.weights[edge.priority.0 as usize].clone() + self.values[edge.target].clone()
            - self.values[edge.source].clone()
    }

    fn keeps(&self, edge: EdgeId, only_start: bool) -> bool {
        let (source, target) = (self.game.edges[edge].source, self.game.edges[edge].target);
        self.status[target] == Status::Open
            && (!only_start || self.start[source] == Some(edge))
            && self.slack(edge) >= W::default()
    }

    /// Improves the values, by the starting strategy's edges alone or by all. False if nothing changes.
    pub fn raise(&mut self, only_start: bool) -> Limited<bool> {
        let mut ready = Vec::new();
        for at in 0..self.open.len() {
            let vertex = self.open[at];
            self.gains[vertex] = W::default();
            self.waiting[vertex] = 0;
            if self.game.owners[vertex] == self.player {
                self.waiting[vertex] = self
                    .game
                    .outgoing(vertex)
                    .filter(|&edge| self.keeps(edge, only_start))
                    .count() as u32;
                if self.waiting[vertex] == 0 {
                    self.waiting[vertex] = SETTLED;
                    ready.push(vertex);
                }
            }
        }
        self.budget.spend(W::COST * self.open.len() as u64 + 16)?;
        self.settle(ready, only_start)?;
        let won: Vec<_> = self
            .open
            .iter()
            .copied()
            .filter(|&vertex| self.waiting[vertex] != SETTLED)
            .collect();
        for &vertex in won
            .iter()
            .filter(|&&vertex| self.game.owners[vertex] == self.player)
        {
            let wins = |&edge: &EdgeId| {
                self.keeps(edge, only_start)
                    && self.waiting[self.game.edges[edge].target] != SETTLED
            };
            self.strategy[vertex] = self.start[vertex]
                .into_iter()
                .chain(self.game.outgoing(vertex))
                .find(wins);
        }
        let mut changed = !won.is_empty();
        self.attract(won);
        self.open
            .retain(|&vertex| self.status[vertex] == Status::Open);
        for &vertex in &self.open {
            changed |= self.gains[vertex] != W::default();
            self.values[vertex] = self.values[vertex].clone() + self.gains[vertex].clone();
        }
        Ok(changed)
    }

    /// Dijkstra's algorithm backwards from the vertices where the player gives up.
    fn settle(&mut self, mut ready: Vec<Vertex>, only_start: bool) -> Limited<()> {
        let (mut offers, mut level, mut work) = (BinaryHeap::new(), W::default(), 0);
        loop {
            while let Some(vertex) = ready.pop() {
                work += W::COST * self.game.incoming(vertex).len() as u64;
                for &edge in self.game.incoming(vertex) {
                    let source = self.game.edges[edge].source;
                    if self.status[source] != Status::Open || self.waiting[source] == SETTLED {
                        continue;
                    }
                    let gain = self.slack(edge) + self.gains[vertex].clone();
                    let settled = if self.game.owners[source] == self.player {
                        if self.keeps(edge, only_start) {
                            self.gains[source] = gain.max(self.gains[source].clone());
                            self.waiting[source] -= 1;
                        }
                        self.waiting[source] == 0
                    } else if self.waiting[source] == 0 || gain < self.gains[source] {
                        (self.waiting[source], self.gains[source]) = (1, gain.clone());
                        if gain > level {
                            offers.push(Reverse((gain, source)));
                        }
                        self.gains[source] <= level
                    } else {
                        false
                    };
                    if settled {
                        self.waiting[source] = SETTLED;
                        ready.push(source);
                    }
                }
                if work > 1 << 12 {
                    self.budget.spend(std::mem::take(&mut work))?;
                }
            }
            let Some(Reverse((gain, vertex))) = offers.pop() else {
                return self.budget.spend(work);
            };
            if std::mem::replace(&mut self.waiting[vertex], SETTLED) != SETTLED {
                level = gain;
                ready.push(vertex);
            }
        }
    }

    /// Marks vertices as won, and all from which the player forces them.
    fn attract(&mut self, mut won: Vec<Vertex>) {
        for &vertex in &won {
            self.status[vertex] = Status::Won;
        }
        while let Some(vertex) = won.pop() {
            for &edge in self.game.incoming(vertex) {
                let source = self.game.edges[edge].source;
                if self.status[source] != Status::Open {
                    continue;
                }
                self.escapes[source] -= 1;
                if self.game.owners[source] == self.player {
                    self.strategy[source] = Some(edge);
                } else if self.escapes[source] > 0 {
                    continue;
                }
                self.status[source] = Status::Won;
                won.push(source);
            }
        }
    }
}
