//! Explicit parity games with priorities on edges.

use crate::index::{Index, IndexVec, index_type};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Player {
    Even,
    Odd,
}

impl Player {
    pub fn opponent(self) -> Player {
        if self == Player::Even {
            Player::Odd
        } else {
            Player::Even
        }
    }
}

/// The greatest priority that a play sees infinitely often decides it, by its parity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Priority(pub u32);

impl Priority {
    /// For the first half of a step. Every cycle must have another priority too.
    pub const NEUTRAL: Priority = Priority(0);

    pub fn favours(self) -> Player {
        if self.0 % 2 == 1 {
            Player::Odd
        } else {
            Player::Even
        }
    }
}

index_type! { pub Vertex }
index_type! { pub EdgeId }

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub source: Vertex,
    pub target: Vertex,
    pub priority: Priority,
}

/// The edge that each vertex takes, where one is chosen.
pub type Strategy = IndexVec<Vertex, Option<EdgeId>>;

/// The winner of each vertex, and the edges that win.
pub type Solved = (IndexVec<Vertex, Player>, Strategy);

/// A game in which the players move in turn. A player who cannot move loses.
#[derive(Clone, Debug)]
pub struct Game {
    pub owners: IndexVec<Vertex, Player>,
    /// Sorted by source.
    pub edges: IndexVec<EdgeId, Edge>,
    outgoing: Vec<u32>,
    incoming: Vec<u32>,
    by_target: Vec<EdgeId>,
}

/// Where the run of each vertex starts in a list sorted by `key`.
fn offsets(vertices: usize, edges: &[Edge], key: impl Fn(&Edge) -> Vertex) -> Vec<u32> {
    let mut offsets = vec![0; vertices + 1];
    for edge in edges {
        offsets[key(edge).index() + 1] += 1;
    }
    for vertex in 0..vertices {
        offsets[vertex + 1] += offsets[vertex];
    }
    offsets
}

impl Game {
    pub fn new(owners: IndexVec<Vertex, Player>, edges: IndexVec<EdgeId, Edge>) -> Game {
        debug_assert!(edges.is_sorted_by_key(|edge| edge.source));
        debug_assert!(
            edges
                .iter()
                .all(|edge| owners[edge.source] != owners[edge.target])
        );
        let outgoing = offsets(owners.len(), &edges, |edge| edge.source);
        let incoming = offsets(owners.len(), &edges, |edge| edge.target);
        let mut next = incoming.clone();
        let mut by_target = vec![EdgeId::new(0); edges.len()];
        for (id, edge) in edges.entries() {
            by_target[next[edge.target.index()] as usize] = id;
            next[edge.target.index()] += 1;
        }
        Game {
            owners,
            edges,
            outgoing,
            incoming,
            by_target,
        }
    }

    pub fn vertices(&self) -> impl DoubleEndedIterator<Item = Vertex> + Clone + use<> {
        self.owners.indices()
    }

    pub fn outgoing(
        &self,
        vertex: Vertex,
    ) -> impl ExactSizeIterator<Item = EdgeId> + Clone + use<> {
        (self.outgoing[vertex.index()] as usize..self.outgoing[vertex.index() + 1] as usize)
            .map(EdgeId::new)
    }

    pub fn incoming(&self, vertex: Vertex) -> &[EdgeId] {
        &self.by_target
            [self.incoming[vertex.index()] as usize..self.incoming[vertex.index() + 1] as usize]
    }
}
