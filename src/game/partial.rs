//! A game that grows, with the vertices that are decided for good.
//!
//! An *open* vertex may get more edges. It counts as lost for its owner's opponent, so every win
//! is final. A vertex on a cycle that is still open stays undecided.

use smallvec::SmallVec;

use super::arena::{Edge, EdgeId, Player, Priority, Vertex};
use super::fragment::Win;
use crate::index::IndexVec;

/// When something was decided. Along a play of a winning strategy the times never rise.
type Time = u32;
const NEVER: Time = Time::MAX;

pub(super) struct Node {
    owner: Player,
    open: bool,
    /// Who won here in the last fragment as it stood.
    pub win: Option<Win>,
    winner: Option<Player>,
    decided: Time,
    /// The edges that do not lead to a win of the owner's opponent.
    viable_count: u32,
    /// The owner's candidate.
    pub choice: Option<EdgeId>,
    outgoing: SmallVec<[EdgeId; 4]>,
    incoming: SmallVec<[EdgeId; 4]>,
}

#[derive(Default)]
pub struct PartialGame {
    pub(super) nodes: IndexVec<Vertex, Node>,
    pub(super) edges: IndexVec<EdgeId, Edge>,
    /// When each edge became part of its owner's winning strategy.
    proved: IndexVec<EdgeId, Time>,
    clock: Time,
    /// The number of edges that the game had when the last solved fragment was taken.
    pub(super) solved_edges: usize,
    /// The number of vertices that are open and undecided.
    pub frontier: usize,
    /// The undecided vertices whose candidate was refuted, for the explorer to take.
    pub refuted: Vec<Vertex>,
    /// The decided vertices, in order.
    pub history: Vec<Vertex>,
}

impl PartialGame {
    pub fn add_vertex(&mut self, owner: Player) -> Vertex {
        self.frontier += 1;
        self.nodes.push(Node {
            owner,
            open: true,
            win: None,
            winner: None,
            decided: NEVER,
            viable_count: 0,
            choice: None,
            outgoing: SmallVec::new(),
            incoming: SmallVec::new(),
        })
    }

    /// Adds an edge at an undecided vertex. It becomes the candidate if there is none.
    pub fn add_edge(&mut self, source: Vertex, target: Vertex, priority: Priority) -> EdgeId {
        let edge = self.edges.push(Edge {
            source,
            target,
            priority,
        });
        self.proved.push(NEVER);
        self.nodes[source].outgoing.push(edge);
        match self.winner(target) {
            None => {
                self.nodes[target].incoming.push(edge);
                self.nodes[source].viable_count += 1;
                self.nodes[source].choice.get_or_insert(edge);
            }
            Some(winner) if winner == self.owner(source) => self.decide(source, winner, Some(edge)),
            Some(_) => {}
        }
        edge
    }

    /// Says that an undecided vertex has all its edges.
    pub fn close(&mut self, vertex: Vertex) {
        self.leave_frontier(vertex);
        if self.nodes[vertex].viable_count == 0 {
            self.decide(vertex, self.owner(vertex).opponent(), None);
        }
    }

    fn leave_frontier(&mut self, vertex: Vertex) {
        if self.nodes[vertex].open {
            self.nodes[vertex].open = false;
            self.frontier -= 1;
        }
    }

    pub fn reopen(&mut self, vertex: Vertex) {
        if !self.nodes[vertex].open {
            self.nodes[vertex].open = true;
            self.frontier += 1;
        }
    }

    /// Gives an undecided vertex to a player, and everything that the player attracts to it.
    pub fn decide(&mut self, vertex: Vertex, winner: Player, edge: Option<EdgeId>) {
        self.decide_together(&[Win {
            vertex,
            winner,
            edge,
        }]);
    }

    /// The same for wins whose strategies may lead to one another.
    pub(super) fn decide_together(&mut self, wins: &[Win]) {
        let first = self.history.len();
        self.clock += 1;
        for win in wins {
            self.record(win.vertex, win.winner, win.edge);
        }
        self.attract(first);
    }

    fn record(&mut self, vertex: Vertex, winner: Player, edge: Option<EdgeId>) {
        if let Some(edge) = edge {
            self.proved[edge] = self.proved[edge].min(self.clock);
        }
        let node = &mut self.nodes[vertex];
        debug_assert_ne!(node.winner, Some(winner.opponent()), "wins are final");
        if node.winner.replace(winner).is_none() {
            node.decided = self.clock;
            node.choice = edge;
            self.leave_frontier(vertex);
            self.history.push(vertex);
        }
    }

    /// Passes on the decisions from this place in the history.
    fn attract(&mut self, mut next: usize) {
        while let Some(&vertex) = self.history.get(next) {
            next += 1;
            let winner = self
                .winner(vertex)
                .expect("the history holds decided vertices");
            for edge in std::mem::take(&mut self.nodes[vertex].incoming) {
                let source = self.edges[edge].source;
                let node = &mut self.nodes[source];
                if node.winner.is_some() {
                    continue;
                }
                node.viable_count -= 1;
                if node.owner == winner || (node.viable_count == 0 && !node.open) {
                    let edge = (node.owner == winner).then_some(edge);
                    self.clock += 1;
                    self.record(source, winner, edge);
                } else if node.choice == Some(edge) {
                    let next = self.viable_edges(source).next();
                    self.nodes[source].choice = next;
                    self.refuted.push(source);
                }
            }
        }
    }

    pub fn vertex_count(&self) -> usize {
        self.nodes.len()
    }

    pub fn edge(&self, edge: EdgeId) -> &Edge {
        &self.edges[edge]
    }

    pub fn owner(&self, vertex: Vertex) -> Player {
        self.nodes[vertex].owner
    }

    pub fn is_open(&self, vertex: Vertex) -> bool {
        self.nodes[vertex].open
    }

    /// Whether the owner needs a new edge, here or further on, to win from here.
    pub fn is_losing(&self, vertex: Vertex) -> bool {
        self.nodes[vertex].win.is_some_and(|win| win.edge.is_none())
    }

    pub fn winner(&self, vertex: Vertex) -> Option<Player> {
        self.nodes[vertex].winner
    }

    /// The owner's candidate, or its winning edge.
    pub fn choice(&self, vertex: Vertex) -> Option<EdgeId> {
        self.nodes[vertex].choice
    }

    pub fn outgoing(&self, vertex: Vertex) -> &[EdgeId] {
        &self.nodes[vertex].outgoing
    }

    /// The edges that the owner has not lost by.
    pub fn viable_edges(&self, vertex: Vertex) -> impl Iterator<Item = EdgeId> + use<'_> {
        let loss = Some(self.owner(vertex).opponent());
        self.outgoing(vertex)
            .iter()
            .copied()
            .filter(move |&edge| self.winner(self.edges[edge].target) != loss)
    }

    /// The answers of the winner of `vertex` to the moves of its owner: the second edges of all
    /// two-step paths that its strategy allows.
    pub fn answers(&self, vertex: Vertex) -> impl Iterator<Item = EdgeId> + use<'_> {
        let answers = self
            .outgoing(vertex)
            .iter()
            .flat_map(|&edge| self.outgoing(self.edges[edge].target));
        answers
            .copied()
            .filter(move |&answer| self.proved[answer] <= self.nodes[vertex].decided)
    }
}
