//! Zielonka's recursive algorithm, on a stack of its own, since it goes as deep as there are priorities.
//!
//! The player whom the greatest priority favours attracts to the edges that have it, and the rest is a
//! subgame with fewer priorities. If the opponent wins nothing there, the player wins all. Otherwise the
//! opponent wins what it attracts to its region, and what remains is solved again.

use super::arena::{EdgeId, Game, Player, Priority, Solved, Strategy, Vertex};
use crate::budget::{Budget, Limited};
use crate::index::IndexVec;

/// This many edges are looked at in one unit of work.
const LOOKS_PER_UNIT: u64 = 8;
/// The work of starting or resuming a call, besides that of its edges.
const UNITS_PER_CALL: u64 = 8;
const ANY_PRIORITY: Priority = Priority(u32::MAX);

/// A call that waits for its subgame.
struct Call {
    greatest: Priority,
    /// The attractor of the edges with the greatest priority.
    attracted: Vec<Vertex>,
    /// What the call had decided before.
    solved: Vec<Vertex>,
}

/// A vertex that an attractor starts with, and the edge that its player takes there.
type Seed = (Vertex, Option<EdgeId>);

struct Solver<'a> {
    game: &'a Game,
    /// The present game has these vertices, and the edges between them up to this priority.
    is_present: IndexVec<Vertex, bool>,
    ceiling: Priority,
    /// The edges of each vertex that the present game has.
    degrees: IndexVec<Vertex, u32>,
    winners: IndexVec<Vertex, Player>,
    strategy: Strategy,
    looks: u64,
}

pub fn solve_by_recursion(game: &Game, budget: &Budget) -> Limited<Solved> {
    let mut solver = Solver::new(game);
    let mut open = Vec::from_iter(game.vertices());
    solver.take_dead_ends(&mut open);
    let mut solved = Vec::new();
    let mut calls = Vec::new();
    loop {
        budget.spend(std::mem::take(&mut solver.looks) / LOOKS_PER_UNIT + UNITS_PER_CALL)?;
        if let Some(greatest) = solver.greatest_priority(&open) {
            calls.push(Call {
                greatest,
                attracted: solver.take_greatest(greatest, &mut open),
                solved: std::mem::take(&mut solved),
            });
        } else if let Some(call) = calls.pop() {
            (open, solved) = solver.resume(call, solved);
        } else {
            return Ok((solver.winners, solver.strategy));
        }
    }
}

impl<'a> Solver<'a> {
    fn new(game: &'a Game) -> Solver<'a> {
        let count = game.owners.len();
        Solver {
            game,
            is_present: IndexVec::filled(true, count),
            ceiling: ANY_PRIORITY,
            degrees: IndexVec::filled(0, count),
            winners: IndexVec::filled(Player::Even, count),
            strategy: IndexVec::filled(None, count),
            looks: 0,
        }
    }

    fn present_edges(&self, vertex: Vertex) -> impl Iterator<Item = EdgeId> {
        self.game.outgoing(vertex).filter(|&edge| {
            let edge = &self.game.edges[edge];
            edge.priority <= self.ceiling && self.is_present[edge.target]
        })
    }

    fn greatest_priority(&self, vertices: &[Vertex]) -> Option<Priority> {
        let edges = vertices.iter().flat_map(|&it| self.present_edges(it));
        edges.map(|edge| self.game.edges[edge].priority).max()
    }

    fn count_edges(&mut self, vertices: &[Vertex]) {
        for &vertex in vertices {
            self.degrees[vertex] = self.present_edges(vertex).count() as u32;
            self.looks += self.game.outgoing(vertex).len() as u64;
        }
    }

    /// A player who cannot move loses. No subgame has a dead end after this.
    fn take_dead_ends(&mut self, open: &mut Vec<Vertex>) {
        self.count_edges(open);
        for loser in [Player::Even, Player::Odd] {
            let is_stuck = |&&it: &&Vertex| self.game.owners[it] == loser && self.degrees[it] == 0;
            let seeds = open.iter().filter(is_stuck).map(|&vertex| (vertex, None));
            self.attract(loser.opponent(), seeds.collect(), open);
        }
    }

    /// Takes the edges of the greatest priority out of the present game, and gives their attractor.
    fn take_greatest(&mut self, greatest: Priority, open: &mut Vec<Vertex>) -> Vec<Vertex> {
        let player = greatest.favours();
        let mut seeds = Vec::new();
        for &vertex in open.iter() {
            let is_greatest = |&edge: &EdgeId| self.game.edges[edge].priority == greatest;
            if self.game.owners[vertex] == player {
                let edge = self.present_edges(vertex).find(is_greatest);
                seeds.extend(edge.map(|edge| (vertex, Some(edge))));
            } else if self.present_edges(vertex).all(|edge| is_greatest(&edge)) {
                seeds.push((vertex, None));
            }
        }
        let below = greatest.0.checked_sub(1);
        self.ceiling = Priority(below.expect("every cycle has a priority that is not neutral"));
        self.count_edges(open);
        self.attract(player, seeds, open)
    }

    /// Goes on with a call whose subgame is solved. Gives its open vertices and its solved ones.
    fn resume(&mut self, mut call: Call, mut open: Vec<Vertex>) -> (Vec<Vertex>, Vec<Vertex>) {
        let opponent = call.greatest.favours().opponent();
        let lost = open.iter().filter(|&&it| self.winners[it] == opponent);
        let seeds = Vec::from_iter(lost.map(|&vertex| (vertex, self.strategy[vertex])));
        open.append(&mut call.attracted);
        self.looks += open.len() as u64;
        if seeds.is_empty() {
            open.append(&mut call.solved);
            return (Vec::new(), open);
        }
        self.ceiling = call.greatest;
        for &vertex in &open {
            self.is_present[vertex] = true;
        }
        self.count_edges(&open);
        call.solved.extend(self.attract(opponent, seeds, &mut open));
        (open, call.solved)
    }

    /// Gives a player the seeds and all that it can force there, and takes those out of the present game.
    fn attract(&mut self, player: Player, seeds: Vec<Seed>, open: &mut Vec<Vertex>) -> Vec<Vertex> {
        let mut attracted = Vec::new();
        for seed in seeds {
            self.take(player, seed, &mut attracted);
        }
        let mut visited = 0;
        while let Some(&vertex) = attracted.get(visited) {
            visited += 1;
            for &edge in self.game.incoming(vertex) {
                let source = self.game.edges[edge].source;
                if !self.is_present[source] || self.game.edges[edge].priority > self.ceiling {
                    continue;
                }
                self.degrees[source] -= 1;
                if self.game.owners[source] == player {
                    self.take(player, (source, Some(edge)), &mut attracted);
                } else if self.degrees[source] == 0 {
                    self.take(player, (source, None), &mut attracted);
                }
            }
        }
        open.retain(|&vertex| self.is_present[vertex]);
        attracted
    }

    fn take(&mut self, winner: Player, (vertex, edge): Seed, attracted: &mut Vec<Vertex>) {
        self.is_present[vertex] = false;
        self.winners[vertex] = winner;
        self.strategy[vertex] = edge;
        attracted.push(vertex);
    }
}
