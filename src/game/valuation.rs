//! One round of strategy improvement: the opponent's best answer to all improving edges at once.
//!
//! The slack of an edge is what taking it gains over its source's value. The opponent's edges
//! and the player's kept ones have no negative slack, so Dijkstra's algorithm finds the new values.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::arena::{Edge, EdgeId, Game, Player, Strategy, Vertex};
use super::weight::Weight;
use crate::budget::{Budget, Limited};
use crate::index::IndexVec;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Open,
    Won,
    Lost,
}

/// The player's edges that a round may keep.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Moves {
    /// Those of the strategy that improvement starts from.
    Starting,
    All,
}

/// How far a round has come with the gain of a vertex.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    /// The player's: so many of its kept edges lead to vertices that are not settled.
    Awaiting(u32),
    /// The opponent's: none of its edges leads to a settled vertex.
    Unreached,
    /// The opponent's: its gain is the least that a settled successor offers so far.
    Offered,
    Settled,
}

/// The work of a round, besides that of its vertices and edges.
const UNITS_PER_ROUND: u64 = 16;
/// The work that is put on the budget at once.
const UNITS_AT_ONCE: u64 = 1 << 12;

/// The queue of Dijkstra's algorithm.
#[derive(Default)]
struct Queue<W> {
    /// The settled vertices whose predecessors are still to be looked at.
    ready: Vec<Vertex>,
    /// The offers above the level, the least first.
    offers: BinaryHeap<Reverse<(W, Vertex)>>,
    /// No vertex that is settled from now on gains less.
    level: W,
}

pub struct Valuation<'a, W> {
    game: &'a Game,
    player: Player,
    status: IndexVec<Vertex, Status>,
    /// By priority.
    weights: Vec<W>,
    edge_cost: u64,
    start: &'a Strategy,
    strategy: Strategy,
    open: Vec<Vertex>,
    values: IndexVec<Vertex, W>,
    gains: IndexVec<Vertex, W>,
    progress: IndexVec<Vertex, Progress>,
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
        let count = status.len();
        let open: Vec<_> = game
            .vertices()
            .filter(|&vertex| status[vertex] == Status::Open)
            .collect();
        let mut values = IndexVec::filled(W::default(), count);
        for &vertex in open.iter().filter(|&&vertex| game.owners[vertex] != player) {
            let weight = |edge: EdgeId| &weights[game.edges[edge].priority.0 as usize];
            values[vertex] = game
                .outgoing(vertex)
                .map(weight)
                .min()
                .cloned()
                .unwrap_or_default();
        }
        let degree = |vertex| game.outgoing(vertex).len() as u32;
        Valuation {
            game,
            player,
            status,
            edge_cost: weights.iter().map(W::cost).max().unwrap_or(1),
            weights,
            start,
            strategy: IndexVec::filled(None, count),
            open,
            values,
            gains: IndexVec::filled(W::default(), count),
            progress: IndexVec::filled(Progress::Unreached, count),
            escapes: game.vertices().map(degree).collect(),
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

    /// Whether the player keeps one of its edges in this round.
    fn keeps(&self, edge: EdgeId, moves: Moves) -> bool {
        let Edge { source, target, .. } = self.game.edges[edge];
        let is_allowed = moves == Moves::All || self.start[source] == Some(edge);
        self.status[target] == Status::Open && is_allowed && self.slack(edge) >= W::default()
    }

    fn is_settled(&self, vertex: Vertex) -> bool {
        self.progress[vertex] == Progress::Settled
    }

    /// Improves the values by some of the player's edges. False if nothing changes.
    pub fn raise(&mut self, moves: Moves) -> Limited<bool> {
        let giving_up = self.begin_round(moves);
        self.budget
            .spend(self.edge_cost * self.open.len() as u64 + UNITS_PER_ROUND)?;
        self.settle(giving_up, moves)?;

        // From the other vertices the opponent cannot force the player to give up.
        let mut won = self.open.clone();
        won.retain(|&vertex| !self.is_settled(vertex));
        for &vertex in &won {
            if self.game.owners[vertex] == self.player {
                self.strategy[vertex] = self.winning_edge(vertex, moves);
            }
        }
        let mut has_changed = !won.is_empty();
        self.attract(won);

        self.open
            .retain(|&vertex| self.status[vertex] == Status::Open);
        for &vertex in &self.open {
            has_changed |= self.gains[vertex] != W::default();
            self.values[vertex] = self.values[vertex].clone() + self.gains[vertex].clone();
        }
        Ok(has_changed)
    }

    /// Settles the vertices at which the player keeps no edge, and returns them.
    fn begin_round(&mut self, moves: Moves) -> Vec<Vertex> {
        let mut giving_up = Vec::new();
        for &vertex in &self.open {
            self.gains[vertex] = W::default();
            if self.game.owners[vertex] != self.player {
                self.progress[vertex] = Progress::Unreached;
                continue;
            }
            let kept = self
                .game
                .outgoing(vertex)
                .filter(|&edge| self.keeps(edge, moves))
                .count();
            if kept == 0 {
                self.progress[vertex] = Progress::Settled;
                giving_up.push(vertex);
            } else {
                self.progress[vertex] = Progress::Awaiting(kept as u32);
            }
        }
        giving_up
    }

    /// A kept edge to a vertex that is not settled: that of the starting strategy, if it is one.
    fn winning_edge(&self, vertex: Vertex, moves: Moves) -> Option<EdgeId> {
        let mut edges = self.start[vertex]
            .into_iter()
            .chain(self.game.outgoing(vertex));
        edges
            .find(|&edge| self.keeps(edge, moves) && !self.is_settled(self.game.edges[edge].target))
    }

    /// Dijkstra's algorithm backwards from the vertices where the player gives up.
    fn settle(&mut self, ready: Vec<Vertex>, moves: Moves) -> Limited<()> {
        let mut queue = Queue {
            ready,
            ..Queue::default()
        };
        let mut work = 0;
        while let Some(vertex) = self.next_settled(&mut queue) {
            let incoming = self.game.incoming(vertex);
            for &edge in incoming {
                self.relax(edge, moves, &mut queue);
            }
            work += self.edge_cost * incoming.len() as u64;
            if work > UNITS_AT_ONCE {
                self.budget.spend(std::mem::take(&mut work))?;
            }
        }
        self.budget.spend(work)
    }

    /// A vertex that is ready, or else the one with the least offer, which is settled by that.
    fn next_settled(&mut self, queue: &mut Queue<W>) -> Option<Vertex> {
        if let Some(vertex) = queue.ready.pop() {
            return Some(vertex);
        }
        loop {
            let Reverse((gain, vertex)) = queue.offers.pop()?;
            if !self.is_settled(vertex) {
                self.progress[vertex] = Progress::Settled;
                queue.level = gain;
                return Some(vertex);
            }
        }
    }

    /// Passes the gain of a settled vertex back along an edge. The player takes the greatest once
    /// all are known, and the opponent the least.
    #[inline]
    fn relax(&mut self, edge: EdgeId, moves: Moves, queue: &mut Queue<W>) {
        let Edge { source, target, .. } = self.game.edges[edge];
        if self.status[source] != Status::Open || self.is_settled(source) {
            return;
        }
        let gain = self.slack(edge) + self.gains[target].clone();
        match self.progress[source] {
            Progress::Awaiting(_) if !self.keeps(edge, moves) => return,
            Progress::Awaiting(edges) => {
                self.gains[source] = gain.max(self.gains[source].clone());
                if edges > 1 {
                    self.progress[source] = Progress::Awaiting(edges - 1);
                    return;
                }
            }
            Progress::Offered if gain >= self.gains[source] => return,
            _ => {
                self.gains[source] = gain.clone();
                if gain > queue.level {
                    self.progress[source] = Progress::Offered;
                    queue.offers.push(Reverse((gain, source)));
                    return;
                }
            }
        }
        self.progress[source] = Progress::Settled;
        queue.ready.push(source);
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
