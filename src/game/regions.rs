//! Solving a game from what is known of it: attractors first, then strategy improvement on one
//! component of the rest at a time. One that is too hard for that gets other algorithms too.
//!
//! Sound because an edge that leaves a component, once everything below it is solved and
//! attracted, loses for its owner. So the component is a game by itself, with few priorities.

use super::alternation::{has_more_priorities, solve_in_turns};
use super::arena::{Edge, EdgeId, Game, Player, Strategy, Vertex};
use super::components::components;
use super::improvement::improve;
use crate::budget::{Budget, Limited, attempt};
use crate::index::{Index, IndexVec};
use crate::tuning::Tuning;

/// Whose winning moves are wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Both,
    Only(Player),
}

/// How a game is handed to strategy improvement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pieces {
    Components,
    Whole,
}

pub struct Regions<'a> {
    game: &'a Game,
    tuning: &'a Tuning,
    pub winners: IndexVec<Vertex, Option<Player>>,
    /// The winner's edge at its own vertices.
    pub strategy: Strategy,
    /// The strategies that were evaluated.
    pub iterations: u64,
    /// The edges of each vertex that are not known to lose for its owner.
    viable_count: IndexVec<Vertex, u32>,
    /// The won vertices whose predecessors are still to be looked at.
    fresh: Vec<Vertex>,
}

impl<'a> Regions<'a> {
    pub fn new(game: &'a Game, tuning: &'a Tuning) -> Regions<'a> {
        let degree = |vertex| game.outgoing(vertex).len() as u32;
        Regions {
            game,
            tuning,
            winners: IndexVec::filled(None, game.owners.len()),
            strategy: IndexVec::filled(None, game.owners.len()),
            iterations: 0,
            viable_count: game.vertices().map(degree).collect(),
            fresh: Vec::new(),
        }
    }

    /// Takes it as known that a player wins a vertex, by an edge if it is its own.
    pub fn grant(&mut self, vertex: Vertex, winner: Player, edge: Option<EdgeId>) {
        if self.winners[vertex].is_none() {
            self.winners[vertex] = Some(winner);
            self.strategy[vertex] = edge;
            self.fresh.push(vertex);
        }
    }

    /// Finds the winner of every other vertex. Improvement begins with the edges of `start`.
    pub fn solve(
        &mut self,
        wanted: Wanted,
        pieces: Pieces,
        start: &Strategy,
        budget: &Budget,
    ) -> Limited<()> {
        let game = self.game;
        for dead_end in game
            .vertices()
            .filter(|&vertex| game.outgoing(vertex).len() == 0)
        {
            self.grant(dead_end, game.owners[dead_end].opponent(), None);
        }
        self.attract(start);
        budget.spend((game.owners.len() + game.edges.len()) as u64)?;
        let is_open = |vertex: Vertex| self.winners[vertex].is_none();
        let pieces = match pieces {
            Pieces::Components => components(game, is_open),
            Pieces::Whole => vec![game.vertices().collect()],
        };
        let mut places = IndexVec::filled(Vertex::new(0), game.owners.len());
        for mut members in pieces {
            members.retain(|&vertex| self.winners[vertex].is_none());
            if !members.is_empty() {
                let piece = self.piece(members, start, &mut places);
                self.solve_piece(&piece, wanted, budget)?;
                self.attract(start);
            }
        }
        Ok(())
    }

    /// Gives each player all that it can force into its region, by the edges of `start` where those do.
    fn attract(&mut self, start: &Strategy) {
        let game = self.game;
        let mut other_ways = Vec::new();
        loop {
            while let Some(vertex) = self.fresh.pop() {
                let winner = self.winners[vertex].expect("fresh vertices are won");
                for &edge in game.incoming(vertex) {
                    let source = game.edges[edge].source;
                    if game.owners[source] != winner {
                        self.viable_count[source] -= 1;
                        if self.viable_count[source] == 0 {
                            self.grant(source, winner, None);
                        }
                    } else if start[source] == Some(edge) {
                        self.grant(source, winner, Some(edge));
                    } else {
                        other_ways.push(edge);
                    }
                }
            }
            let Some(edge) = other_ways.pop() else { return };
            let source = game.edges[edge].source;
            self.grant(source, game.owners[source], Some(edge));
        }
    }

    /// The game on some open vertices whose edges to open vertices all stay among them.
    fn piece(
        &self,
        members: Vec<Vertex>,
        start: &Strategy,
        places: &mut IndexVec<Vertex, Vertex>,
    ) -> Piece {
        let vertices: IndexVec<Vertex, Vertex> = members.into_iter().collect();
        for (place, &vertex) in vertices.entries() {
            places[vertex] = place;
        }
        let mut edges = IndexVec::default();
        let mut originals = IndexVec::default();
        let mut own_start = IndexVec::filled(None, vertices.len());
        for (source, &vertex) in vertices.entries() {
            for edge in self.game.outgoing(vertex) {
                let Edge {
                    target, priority, ..
                } = self.game.edges[edge];
                if self.winners[target].is_some() {
                    continue;
                }
                let copy = edges.push(Edge {
                    source,
                    target: places[target],
                    priority,
                });
                originals.push(edge);
                if start[vertex] == Some(edge) {
                    own_start[source] = Some(copy);
                }
            }
        }
        let owners = vertices.iter().map(|&vertex| self.game.owners[vertex]);
        Piece {
            game: Game::new(owners.collect(), edges),
            start: own_start,
            vertices,
            edges: originals,
        }
    }

    fn solve_piece(&mut self, piece: &Piece, wanted: Wanted, budget: &Budget) -> Limited<()> {
        if !has_more_priorities(&piece.game, self.tuning.most_priorities) {
            let limited = budget.with_fuel(self.tuning.improvement_work);
            if attempt(self.improve_piece(piece, wanted, &limited), budget)?.is_some() {
                return Ok(());
            }
        }
        let (winners, strategy) = solve_in_turns(&piece.game, &piece.start, budget)?;
        for (place, &vertex) in piece.vertices.entries() {
            let edge = strategy[place].map(|edge| piece.edges[edge]);
            self.grant(vertex, winners[place], edge);
        }
        Ok(())
    }

    fn improve_piece(&mut self, piece: &Piece, wanted: Wanted, budget: &Budget) -> Limited<()> {
        let first = match wanted {
            Wanted::Both => Player::Odd,
            Wanted::Only(player) => player,
        };
        self.improve(piece, first, budget)?;
        if wanted == Wanted::Both
            && piece
                .vertices
                .iter()
                .any(|&vertex| self.winners[vertex].is_none())
        {
            self.improve(piece, first.opponent(), budget)?;
        }
        for &vertex in piece.vertices.iter() {
            self.grant(vertex, first.opponent(), None);
        }
        Ok(())
    }

    /// Grants a player what it wins of the piece's open vertices.
    fn improve(&mut self, piece: &Piece, player: Player, budget: &Budget) -> Limited<()> {
        let is_taken = |place| self.winners[piece.vertices[place]].is_some();
        let solution = improve(&piece.game, player, is_taken, &piece.start, budget)?;
        self.iterations += solution.iterations;
        for (place, &vertex) in piece.vertices.entries() {
            if solution.won[place] {
                let edge = solution.strategy[place].map(|edge| piece.edges[edge]);
                self.grant(vertex, player, edge);
            }
        }
        Ok(())
    }
}

/// A part of a game, with the way back.
struct Piece {
    game: Game,
    start: Strategy,
    vertices: IndexVec<Vertex, Vertex>,
    edges: IndexVec<EdgeId, EdgeId>,
}
