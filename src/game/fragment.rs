//! A copy of the undecided part of a growing game, to be solved on another thread.
//!
//! Solving is incremental. A player keeps the vertices from which its last strategy meets no
//! change, since all plays from there are plays that it won before. Only the rest is solved again.

use super::arena::{EdgeId, Game, Player, Strategy, Vertex};
use super::regions::{Pieces, Regions, Wanted};
use crate::budget::{Budget, Limited};
use crate::index::{Index, IndexVec};
use crate::tuning::Tuning;

pub struct Fragment {
    /// Its root is vertex 0.
    pub(super) game: Game,
    pub(super) open: IndexVec<Vertex, bool>,
    /// The candidates.
    pub(super) start: Strategy,
    /// The last winner of each vertex at which that player has the same edge, or the opponent no new one.
    pub(super) unchanged: IndexVec<Vertex, Option<Player>>,
    pub(super) vertices: IndexVec<Vertex, Vertex>,
    pub(super) edges: IndexVec<EdgeId, EdgeId>,
    /// The number of edges that the whole game had.
    pub(super) solved_edges: usize,
}

/// That a player wins a vertex, and by which edge if the vertex is its own.
#[derive(Clone, Copy)]
pub(super) struct Win {
    pub vertex: Vertex,
    pub winner: Player,
    pub edge: Option<EdgeId>,
}

/// What solving a [`Fragment`] has shown.
pub struct FragmentSolution {
    pub(super) wins: Vec<Win>,
    /// For the other vertices: who wins as long as the opponent finds no new edges.
    pub(super) candidates: Vec<Win>,
    pub(super) solved_edges: usize,
    /// Who wins the root in that sense.
    pub provisional_winner: Player,
    /// Whether the provisional winner has won the root for good.
    pub conclusive: bool,
    pub iterations: u64,
    /// The vertices that did not have to be solved again.
    pub kept: u64,
}

/// How much of the earlier work is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Solving {
    /// What has changed, component by component.
    Incremental,
    FromScratch,
}

impl Fragment {
    pub fn size(&self) -> usize {
        self.vertices.len() + self.edges.len()
    }

    /// Solves the fragment as it stands, and then for each player with the opponent's open vertices lost.
    pub fn solve(
        &self,
        solving: Solving,
        tuning: &Tuning,
        budget: &Budget,
    ) -> Limited<FragmentSolution> {
        let game = &self.game;
        let root = Vertex::new(0);
        let (pieces, kept) = match solving {
            Solving::Incremental => (Pieces::Components, self.still_won()),
            Solving::FromScratch => (Pieces::Whole, Vec::new()),
        };
        let mut so_far = Regions::new(game, tuning);
        for win in &kept {
            so_far.grant(win.vertex, win.winner, win.edge);
        }
        so_far.solve(Wanted::Both, pieces, &self.start, budget)?;
        let mut solution = FragmentSolution {
            wins: Vec::new(),
            candidates: Vec::new(),
            solved_edges: self.solved_edges,
            provisional_winner: so_far.winners[root].expect("every vertex has been solved"),
            conclusive: false,
            iterations: so_far.iterations,
            kept: kept.len() as u64,
        };
        for player in [Player::Odd, Player::Even] {
            let mut certain = Regions::new(game, tuning);
            for vertex in game.vertices() {
                let is_opponents_chance = self.open[vertex] && game.owners[vertex] != player;
                if is_opponents_chance || so_far.winners[vertex] != Some(player) {
                    certain.grant(vertex, player.opponent(), None);
                }
            }
            certain.solve(Wanted::Only(player), pieces, &so_far.strategy, budget)?;
            solution.iterations += certain.iterations;
            solution.conclusive |= certain.winners[root] == Some(player);
            for vertex in game.vertices() {
                if certain.winners[vertex] == Some(player) {
                    solution
                        .wins
                        .push(self.win(vertex, player, &certain.strategy));
                } else if so_far.winners[vertex] == Some(player) {
                    solution
                        .candidates
                        .push(self.win(vertex, player, &so_far.strategy));
                }
            }
        }
        Ok(solution)
    }

    /// In the terms of the whole game.
    fn win(&self, vertex: Vertex, winner: Player, strategy: &Strategy) -> Win {
        Win {
            vertex: self.vertices[vertex],
            winner,
            edge: strategy[vertex].map(|edge| self.edges[edge]),
        }
    }

    /// The vertices from which the last winner's strategy reaches only unchanged ones.
    fn still_won(&self) -> Vec<Win> {
        let game = &self.game;
        let mut winners = self.unchanged.clone();
        let mut changed: Vec<_> = game
            .vertices()
            .filter(|&vertex| winners[vertex].is_none())
            .collect();
        while let Some(vertex) = changed.pop() {
            for &edge in game.incoming(vertex) {
                let source = game.edges[edge].source;
                let is_played =
                    |winner| winner != game.owners[source] || self.start[source] == Some(edge);
                if winners[source].is_some_and(is_played) {
                    winners[source] = None;
                    changed.push(source);
                }
            }
        }
        let win = |(vertex, &winner): (Vertex, &Option<Player>)| {
            let winner = winner?;
            let edge = if winner == game.owners[vertex] {
                self.start[vertex]
            } else {
                None
            };
            Some(Win {
                vertex,
                winner,
                edge,
            })
        };
        winners.entries().filter_map(win).collect()
    }
}
