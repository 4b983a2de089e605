//! The exact check whether a strategy wins from the initial vertex.

use super::labelled::{root, winner};
use crate::budget::{Budget, Limited};
use crate::game::{Edge, EdgeId, Game, Player, Strategy, Vertex};
use crate::index::{Index, IndexVec, Interner};

/// What is known of a strategy.
pub struct Check {
    pub wins: bool,
    /// The vertices that plays of the strategy reach.
    pub reached: Interner<Vertex>,
}

/// Checks a player's part of a strategy.
pub fn check(game: &Game, player: Player, strategy: &Strategy, budget: &Budget) -> Limited<Check> {
    let mut reached = Interner::from_iter([root()]);
    let mut owners = IndexVec::default();
    let mut edges = IndexVec::default();
    while let Some(&vertex) = reached.get_index(owners.len()) {
        let source = owners.push(game.owners[vertex]);
        let is_played =
            |&edge: &EdgeId| game.owners[vertex] != player || strategy[vertex] == Some(edge);
        for edge in game.outgoing(vertex).filter(is_played) {
            let Edge {
                target, priority, ..
            } = game.edges[edge];
            let (place, _) = reached.insert_full(target);
            edges.push(Edge {
                source,
                target: Vertex::new(place),
                priority,
            });
        }
    }
    let wins = winner(&Game::new(owners, edges), budget)? == player;
    Ok(Check { wins, reached })
}
