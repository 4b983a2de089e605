//! What passes between a growing game and its solver: fragments one way, and their solutions the other.

use super::arena::{Edge, Game, Player, Strategy, Vertex};
use super::fragment::{Fragment, FragmentSolution};
use super::partial::PartialGame;
use crate::index::{Index, IndexVec};

impl PartialGame {
    /// A copy of the undecided vertices that `root` reaches, `root` first.
    pub fn fragment(&self, root: Vertex) -> Fragment {
        let mut copies = IndexVec::<Vertex, Option<Vertex>>::filled(None, self.nodes.len());
        let mut vertices = IndexVec::default();
        let mut edges = IndexVec::default();
        let mut originals = IndexVec::default();
        let mut start = Strategy::default();
        copies[root] = Some(vertices.push(root));
        while let Some(&vertex) = vertices.get(start.len()) {
            let source = start.push(None);
            for edge in self.viable_edges(vertex) {
                let Edge {
                    target, priority, ..
                } = self.edges[edge];
                let target = *copies[target].get_or_insert_with(|| vertices.push(target));
                let copy = edges.push(Edge {
                    source,
                    target,
                    priority,
                });
                originals.push(edge);
                if self.choice(vertex) == Some(edge) {
                    start[source] = Some(copy);
                }
            }
        }
        let owners = vertices.iter().map(|&vertex| self.owner(vertex));
        Fragment {
            game: Game::new(owners.collect(), edges),
            open: vertices
                .iter()
                .map(|&vertex| self.is_open(vertex))
                .collect(),
            start,
            unchanged: vertices
                .iter()
                .map(|&vertex| self.unchanged_winner(vertex))
                .collect(),
            vertices,
            edges: originals,
            solved_edges: self.edges.len(),
        }
    }

    /// Who won a vertex in the last fragment, unless the moves that this rested on have changed.
    fn unchanged_winner(&self, vertex: Vertex) -> Option<Player> {
        let win = self.nodes[vertex].win?;
        let is_unchanged = if win.winner == self.owner(vertex) {
            self.choice(vertex) == win.edge
        } else {
            let newest = self.outgoing(vertex).last();
            newest.is_none_or(|edge| edge.index() < self.solved_edges)
        };
        is_unchanged.then_some(win.winner)
    }

    /// Takes over what was found out about a fragment, however the game has grown since.
    pub fn apply(&mut self, solution: &FragmentSolution) {
        self.decide_together(&solution.wins);
        // Strategies from different fragments need not fit together.
        for node in self.nodes.iter_mut() {
            node.win = None;
        }
        self.solved_edges = solution.solved_edges;
        for &win in &solution.candidates {
            self.nodes[win.vertex].win = Some(win);
            let Some(edge) = win.edge else { continue };
            let Edge { source, target, .. } = self.edges[edge];
            if self.winner(source).is_none() && self.winner(target).is_none() {
                self.nodes[source].choice = Some(edge);
            }
        }
    }
}
