//! Tangle learning (van Dijk, *Attracting Tangles to Solve Parity Games*), for games with many priorities.
//!
//! A *tangle* is a strongly connected set with a strategy by which one player wins every cycle in it, so
//! the opponent has to leave it. Each pass cuts the game into regions from the greatest priority down,
//! and attracts whole tangles too. A region that the opponent cannot leave downwards holds a new tangle.
//! One that it cannot leave at all is won.
//!
//! Our priorities are on edges, so each edge is a node here, between its source and its target.

use std::cmp::Reverse;

use super::arena::{EdgeId, Game, Player, Priority, Solved, Vertex};
use crate::budget::{Budget, Limited};
use crate::index::{Index, IndexVec, Interner, index_type};

/// This many nodes are looked at in one unit of work.
const LOOKS_PER_UNIT: u64 = 8;

index_type! {
    /// The vertices, and then the edges.
    Node
}
index_type! { TangleId }

struct Tangle {
    player: Player,
    /// With the player's move at each of its own.
    members: Vec<(Node, Option<Node>)>,
    /// The nodes outside that the opponent can move to.
    escapes: Vec<Node>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Free,
    /// In this pass, in the region of this head.
    Region(Node),
    Won(Player),
}

struct Solver<'a> {
    game: &'a Game,
    places: IndexVec<Node, Place>,
    moves: IndexVec<Node, Option<Node>>,
    /// The successors of each node that have not been placed and passed on.
    free_successors: IndexVec<Node, u32>,
    tangles: IndexVec<TangleId, Tangle>,
    /// The same count for the escapes of each tangle.
    free_escapes: IndexVec<TangleId, u32>,
    /// The tangles that each node is an escape of.
    escaped: IndexVec<Node, Vec<TangleId>>,
    looks: u64,
}

pub fn solve_by_tangles(game: &Game, budget: &Budget) -> Limited<Solved> {
    let mut solver = Solver::new(game);
    let mut heads = Vec::from_iter(game.edges.indices());
    heads.retain(|&edge| game.edges[edge].priority != Priority::NEUTRAL);
    heads.sort_by_key(|&edge| Reverse(game.edges[edge].priority));
    let mut won = Vec::from_iter(game.vertices().filter_map(|vertex| solver.dead_end(vertex)));
    loop {
        solver.free_regions();
        for tangle in won {
            solver.attract(&tangle.members, tangle.player, Place::Won(tangle.player));
        }
        heads.retain(|&edge| solver.places[solver.of_edge(edge)] == Place::Free);
        budget.spend(std::mem::take(&mut solver.looks) / LOOKS_PER_UNIT)?;
        if heads.is_empty() {
            return Ok(solver.solution());
        }
        won = solver.pass(&heads);
    }
}

impl<'a> Solver<'a> {
    fn new(game: &'a Game) -> Solver<'a> {
        let nodes = game.owners.len() + game.edges.len();
        Solver {
            game,
            places: IndexVec::filled(Place::Free, nodes),
            moves: IndexVec::filled(None, nodes),
            free_successors: IndexVec::filled(0, nodes),
            tangles: IndexVec::default(),
            free_escapes: IndexVec::default(),
            escaped: IndexVec::filled(Vec::new(), nodes),
            looks: 0,
        }
    }

    fn of_edge(&self, edge: EdgeId) -> Node {
        Node::new(self.game.owners.len() + edge.index())
    }

    fn edge(&self, node: Node) -> Option<EdgeId> {
        let place = node.index().checked_sub(self.game.owners.len());
        place.map(EdgeId::new)
    }

    /// Nobody has a choice at an edge.
    fn owner(&self, node: Node) -> Option<Player> {
        self.game.owners.get(node.index()).copied()
    }

    fn successors(&self, node: Node) -> impl Iterator<Item = Node> + use<> {
        let places = match self.edge(node) {
            Some(edge) => {
                let target = self.game.edges[edge].target.index();
                target..target + 1
            }
            None => {
                let mut edges = self.game.outgoing(Vertex::new(node.index())).peekable();
                let first = edges.peek().map_or(0, |&edge| self.of_edge(edge).index());
                first..first + edges.len()
            }
        };
        places.map(Node::new)
    }

    fn predecessors(&self, node: Node) -> impl Iterator<Item = Node> + use<'a> {
        let game = self.game;
        let (source, edges) = match self.edge(node) {
            Some(edge) => (Some(game.edges[edge].source.index()), &[][..]),
            None => (None, game.incoming(Vertex::new(node.index()))),
        };
        let edges = edges.iter().map(|edge| game.owners.len() + edge.index());
        source.into_iter().chain(edges).map(Node::new)
    }

    /// A player who cannot move loses.
    fn dead_end(&self, vertex: Vertex) -> Option<Tangle> {
        (self.game.outgoing(vertex).len() == 0).then(|| Tangle {
            player: self.game.owners[vertex].opponent(),
            members: vec![(Node::new(vertex.index()), None)],
            escapes: Vec::new(),
        })
    }

    fn is_won(&self, node: Node) -> bool {
        matches!(self.places[node], Place::Won(_))
    }

    /// Takes all nodes out of the regions of the last pass.
    fn free_regions(&mut self) {
        for node in self.places.indices() {
            if !self.is_won(node) {
                self.places[node] = Place::Free;
                let free = self.successors(node).filter(|&next| !self.is_won(next));
                self.free_successors[node] = free.count() as u32;
            }
        }
        let free = |tangle: &Tangle| {
            tangle
                .escapes
                .iter()
                .filter(|&&it| !self.is_won(it))
                .count()
        };
        self.free_escapes = self.tangles.iter().map(|it| free(it) as u32).collect();
        self.looks += (self.places.len() + self.tangles.len()) as u64;
    }

    /// Cuts the game into regions, learns their tangles, and gives those that have no escape.
    fn pass(&mut self, heads: &[EdgeId]) -> Vec<Tangle> {
        let mut found = Vec::new();
        for &edge in heads {
            let head = self.of_edge(edge);
            if self.places[head] != Place::Free {
                continue;
            }
            let player = self.game.edges[edge].priority.favours();
            let region = Place::Region(head);
            self.attract(&[(head, None)], player, region);
            if self
                .successors(head)
                .all(|next| self.places[next] == region)
            {
                found.push(self.tangle_at(head, player));
            }
        }
        let (won, learnt): (Vec<_>, _) = found.into_iter().partition(|it| it.escapes.is_empty());
        for tangle in learnt {
            for &escape in &tangle.escapes {
                self.escaped[escape].push(TangleId::new(self.tangles.len()));
            }
            self.tangles.push(tangle);
        }
        won
    }

    /// Puts some free nodes in a place, and with them all that a player can force there.
    fn attract(&mut self, first: &[(Node, Option<Node>)], player: Player, place: Place) {
        let mut fresh = Vec::new();
        for &(node, next) in first {
            self.put(node, next, place, &mut fresh);
        }
        while let Some(node) = fresh.pop() {
            for before in self.predecessors(node) {
                self.looks += 1;
                if self.places[before] != Place::Free {
                    continue;
                }
                self.free_successors[before] -= 1;
                if self.owner(before) == Some(player) {
                    self.put(before, Some(node), place, &mut fresh);
                } else if self.free_successors[before] == 0 {
                    self.put(before, None, place, &mut fresh);
                }
            }
            for at in 0..self.escaped[node].len() {
                let tangle = self.escaped[node][at];
                self.free_escapes[tangle] -= 1;
                if self.free_escapes[tangle] == 0 && self.tangles[tangle].player == player {
                    self.attract_tangle(tangle, place, &mut fresh);
                }
            }
        }
    }

    /// A tangle whose escapes are all placed follows them, unless part of it lies elsewhere.
    fn attract_tangle(&mut self, tangle: TangleId, place: Place, fresh: &mut Vec<Node>) {
        let members = std::mem::take(&mut self.tangles[tangle].members);
        let is_available =
            |&&(node, _): &&(Node, _)| [Place::Free, place].contains(&self.places[node]);
        let available = members.iter().take_while(is_available).count();
        self.looks += available as u64;
        if available == members.len() {
            for &(node, next) in &members {
                self.put(node, next, place, fresh);
            }
        }
        self.tangles[tangle].members = members;
    }

    fn put(&mut self, node: Node, next: Option<Node>, place: Place, fresh: &mut Vec<Node>) {
        if self.places[node] == Place::Free {
            self.places[node] = place;
            self.moves[node] = next;
            fresh.push(node);
        }
    }

    /// What a region's head reaches within it by the player's moves. All of that leads back to the head.
    fn tangle_at(&mut self, head: Node, player: Player) -> Tangle {
        let mut members = Interner::from_iter([head]);
        let mut escapes = Interner::default();
        let mut visited = 0;
        while let Some(&node) = members.get_index(visited) {
            let is_played = |&next: &Node| self.moves[node].is_none_or(|chosen| chosen == next);
            for next in self.successors(node).filter(is_played) {
                if self.places[next] == Place::Region(head) {
                    members.insert(next);
                } else if !self.is_won(next) {
                    escapes.insert(next);
                }
            }
            visited += 1;
        }
        self.looks += members.len() as u64;
        Tangle {
            player,
            members: Vec::from_iter(members.into_iter().map(|it| (it, self.moves[it]))),
            escapes: escapes.into_iter().collect(),
        }
    }

    fn solution(&self) -> Solved {
        let nodes = self.game.vertices().map(|vertex| Node::new(vertex.index()));
        let winner = |node| match self.places[node] {
            Place::Won(winner) => winner,
            _ => unreachable!("every cycle has a head, and all heads are won"),
        };
        let edge = |node| self.edge(self.moves[node]?);
        (
            nodes.clone().map(winner).collect(),
            nodes.map(edge).collect(),
        )
    }
}
