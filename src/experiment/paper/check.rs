//! The exact check whether a strategy wins from the initial vertex.

use super::labelled::{root, winner};
use crate::budget::{Budget, Limited};
use crate::game::{Edge, Game, Player, Strategy, Vertex};
use crate::index::{Index, IndexVec, Interner};

/// Whether a player's part of a strategy wins, and the vertices that it reaches.
pub fn check(
    game: &Game,
    player: Player,
    strategy: &Strategy,
    budget: &Budget,
) -> Limited<(bool, Interner<Vertex>)> {
    let (mut reached, mut edges, mut owners) = (
        Interner::from_iter([root()]),
        IndexVec::default(),
        IndexVec::default(),
    );
    while let Some(&vertex) = reached.get_index(owners.len()) {
        let source = owners.push(game.owners[vertex]);
        for edge in game
            .outgoing(vertex)
            .filter(|&edge| game.owners[vertex] != player || strategy[vertex] == Some(edge))
        {
            let target = Vertex::new(reached.insert_full(game.edges[edge].target).0);
            edges.push(Edge {
                source,
                target,
                priority: game.edges[edge].priority,
            });
        }
    }
    Ok((
        winner(&Game::new(owners, edges), budget)? == player,
        reached,
    ))
}
