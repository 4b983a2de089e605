//! Zielonka's recursive algorithm, as plain as it can be: the oracle for the other solvers.

use std::collections::BTreeSet;

use super::arena::{Game, Player, Priority};
use crate::index::Index;

/// A game with priorities on vertices, where every vertex has a successor.
struct Graph {
    owners: Vec<Player>,
    priorities: Vec<Priority>,
    successors: Vec<Vec<usize>>,
}

type Region = BTreeSet<usize>;

/// The winner of each vertex, if a vertex for which `verdict` names a player is won by that player.
pub fn winners(game: &Game, verdict: impl Fn(usize) -> Option<Player>) -> Vec<Player> {
    // Each edge becomes a vertex that carries its priority.
    let count = game.owners.len();
    let mut graph = Graph {
        owners: game.owners.to_vec(),
        priorities: Vec::new(),
        successors: Vec::new(),
    };
    for vertex in game.vertices() {
        let stuck = (game.outgoing(vertex).len() == 0).then(|| game.owners[vertex].opponent());
        let (priority, successors) = match verdict(vertex.index()).or(stuck) {
            Some(winner) => (u32::from(winner == Player::Odd), vec![vertex.index()]),
            None => (
                0,
                game.outgoing(vertex)
                    .map(|edge| count + edge.index())
                    .collect(),
            ),
        };
        graph.priorities.push(Priority(priority));
        graph.successors.push(successors);
    }
    for edge in game.edges.iter() {
        graph.owners.push(Player::Even);
        graph.priorities.push(edge.priority);
        graph.successors.push(vec![edge.target.index()]);
    }
    let odd = graph.region(Player::Odd, &(0..graph.owners.len()).collect());
    (0..count)
        .map(|vertex| {
            if odd.contains(&vertex) {
                Player::Odd
            } else {
                Player::Even
            }
        })
        .collect()
}

impl Graph {
    fn attractor(&self, player: Player, mut set: Region, arena: &Region) -> Region {
        loop {
            let forced = |&vertex: &usize| {
                let mut inside = self.successors[vertex]
                    .iter()
                    .filter(|next| arena.contains(next));
                if self.owners[vertex] == player {
                    inside.any(|next| set.contains(next))
                } else {
                    inside.all(|next| set.contains(next))
                }
            };
            let more: Vec<_> = arena.difference(&set).copied().filter(forced).collect();
            if more.is_empty() {
                return set;
            }
            set.extend(more);
        }
    }

    fn region(&self, player: Player, arena: &Region) -> Region {
        let Some(top) = arena.iter().map(|&vertex| self.priorities[vertex]).max() else {
            return Region::new();
        };
        let favoured = top.favours();
        let other = top.favours().opponent();
        let tops = arena
            .iter()
            .copied()
            .filter(|&vertex| self.priorities[vertex] == top)
            .collect();
        let mut lost = self.region(other, &(arena - &self.attractor(favoured, tops, arena)));
        if !lost.is_empty() {
            lost = self.attractor(other, lost, arena);
            lost = &lost | &self.region(other, &(arena - &lost));
        }
        if player == other { lost } else { arena - &lost }
    }
}
