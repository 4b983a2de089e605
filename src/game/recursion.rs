//! Zielonka's recursive algorithm, on a stack of its own, since it goes as deep as there are priorities.
//!
//! The player whom the greatest priority favours attracts to the edges that have it, and the rest is a
//! subgame with fewer priorities. The opponent wins what it wins there and what it attracts to that, and
//! what remains is solved again.
//!
//! That second solution is spared if the opponent attracts nothing, and the player needs no edge into its
//! region. The opponent then cannot leave what remains, and the player's strategy stays there. So a play has
//! the greatest priority again and again, or ends up where the player has won the subgame.
//!
//! There can be thousands of calls on the stack. So a call looks only at what it attracts, and not at its whole game.

use super::arena::{EdgeId, Game, Player, Priority, Solved, Strategy, Vertex};
use crate::budget::{Budget, Limited};
use crate::index::{Index, IndexVec};

/// This many edges are looked at in one unit of work.
const LOOKS_PER_UNIT: u64 = 8;
/// The work of starting or resuming a call, besides that of its edges.
const UNITS_PER_CALL: u64 = 8;
const ANY_PRIORITY: Priority = Priority(u32::MAX);

/// The number of subgames that have been entered.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Time(u64);

const NOT_YET: Time = Time(u64::MAX);

/// The vertices that were undecided at some time, and the edges between them up to some priority.
#[derive(Clone, Copy)]
struct Subgame {
    entered: Time,
    greatest: Priority,
}

/// The vertices that each player wins.
#[derive(Default)]
struct WinningRegions {
    even: Vec<Vertex>,
    odd: Vec<Vertex>,
}

impl WinningRegions {
    fn of(&mut self, player: Player) -> &mut Vec<Vertex> {
        match player {
            Player::Even => &mut self.even,
            Player::Odd => &mut self.odd,
        }
    }

    /// Copies the shorter list, so that a large region is cheap to hand up the stack.
    fn add(&mut self, player: Player, mut vertices: Vec<Vertex>) {
        let region = self.of(player);
        if region.len() < vertices.len() {
            std::mem::swap(region, &mut vertices);
        }
        region.append(&mut vertices);
    }

    fn join(mut self, other: WinningRegions) -> WinningRegions {
        self.add(Player::Even, other.even);
        self.add(Player::Odd, other.odd);
        self
    }
}

/// A call that waits for the solution of the rest of its game.
struct Call {
    subgame: Subgame,
    /// The sources of the edges with the greatest priority.
    sources: Vec<Vertex>,
    /// The attractor of those edges.
    attracted: Vec<Vertex>,
    /// What the call had decided before.
    solved: WinningRegions,
}

struct Solver<'a> {
    game: &'a Game,
    now: Time,
    decided_at: IndexVec<Vertex, Time>,
    winners: IndexVec<Vertex, Option<Player>>,
    strategy: Strategy,
    /// In rising order of priority, the edges that are not neutral and may still join undecided vertices.
    open_edges: Vec<EdgeId>,
    /// For each vertex, the place among its edges at which the last search ended.
    last_found: IndexVec<Vertex, usize>,
    looks: u64,
}

pub fn solve_by_recursion(game: &Game, budget: &Budget) -> Limited<Solved> {
    let mut solver = Solver::new(game);
    solver.open(&Vec::from_iter(game.vertices()), ANY_PRIORITY);
    solver.take_dead_ends();
    let mut solved = WinningRegions::default();
    let mut calls = Vec::new();
    loop {
        budget.spend(std::mem::take(&mut solver.looks) / LOOKS_PER_UNIT + UNITS_PER_CALL)?;
        if let Some(greatest) = solver.greatest_priority() {
            calls.push(solver.call(greatest, std::mem::take(&mut solved)));
        } else if let Some(call) = calls.pop() {
            solved = solver.resume(call, solved);
        } else {
            return Ok(solver.solution());
        }
    }
}

impl<'a> Solver<'a> {
    fn new(game: &'a Game) -> Solver<'a> {
        let count = game.owners.len();
        Solver {
            game,
            now: Time(0),
            decided_at: IndexVec::filled(NOT_YET, count),
            winners: IndexVec::filled(None, count),
            strategy: IndexVec::filled(None, count),
            open_edges: Vec::new(),
            last_found: IndexVec::filled(0, count),
            looks: 0,
        }
    }

    /// Makes some vertices the undecided ones, with their edges up to a priority.
    fn open(&mut self, vertices: &[Vertex], greatest: Priority) {
        for &vertex in vertices {
            self.decided_at[vertex] = NOT_YET;
            self.winners[vertex] = None;
        }
        let game = self.game;
        let priority = |edge: &EdgeId| game.edges[*edge].priority;
        let mut edges = Vec::from_iter(vertices.iter().flat_map(|&it| game.outgoing(it)));
        self.looks += edges.len() as u64;
        edges.retain(|edge| priority(edge) != Priority::NEUTRAL && priority(edge) <= greatest);
        edges.sort_by_cached_key(priority);
        self.open_edges = edges;
    }

    fn is_open(&self, edge: EdgeId) -> bool {
        let edge = &self.game.edges[edge];
        self.winners[edge.source].is_none() && self.winners[edge.target].is_none()
    }

    fn greatest_priority(&mut self) -> Option<Priority> {
        while !self.is_open(*self.open_edges.last()?) {
            self.open_edges.pop();
        }
        let &edge = self.open_edges.last()?;
        Some(self.game.edges[edge].priority)
    }

    /// The subgame of the vertices that are undecided now.
    fn enter(&mut self, greatest: Priority) -> Subgame {
        self.now = Time(self.now.0 + 1);
        Subgame {
            entered: self.now,
            greatest,
        }
    }

    fn contains(&self, subgame: Subgame, vertex: Vertex) -> bool {
        self.decided_at[vertex] >= subgame.entered
    }

    /// For an edge whose source is in the subgame.
    fn contains_edge(&self, subgame: Subgame, edge: EdgeId) -> bool {
        let edge = &self.game.edges[edge];
        edge.priority <= subgame.greatest && self.contains(subgame, edge.target)
    }

    fn leads_to_region(&self, edge: EdgeId, player: Player) -> bool {
        self.winners[self.game.edges[edge].target] == Some(player)
    }

    /// A player who cannot move loses. No subgame has a dead end after this.
    fn take_dead_ends(&mut self) {
        for player in [Player::Even, Player::Odd] {
            let subgame = self.enter(ANY_PRIORITY);
            let everywhere = self.game.vertices().collect();
            self.attract(subgame, player, everywhere);
        }
    }

    /// Takes the edges of the greatest priority and their attractor out of the undecided game.
    fn call(&mut self, greatest: Priority, solved: WinningRegions) -> Call {
        let game = self.game;
        let is_lower = |&edge: &EdgeId| game.edges[edge].priority < greatest;
        let lower = self.open_edges.partition_point(is_lower);
        let mut edges = self.open_edges.split_off(lower);
        edges.retain(|&edge| self.is_open(edge));
        let mut sources = Vec::from_iter(edges.iter().map(|&edge| game.edges[edge].source));
        sources.dedup();
        let subgame = self.enter(greatest);
        Call {
            subgame,
            attracted: self.attract(subgame, greatest.favours(), sources.clone()),
            sources,
            solved,
        }
    }

    /// Goes on with a call, the rest of whose game is solved. Gives what it has decided, and opens what remains.
    fn resume(&mut self, call: Call, mut regions: WinningRegions) -> WinningRegions {
        let player = call.subgame.greatest.favours();
        // Only these have edges that the rest of the game lacks.
        let exposed = [&call.sources[..], &call.attracted[..]].concat();
        let lost = self.attract(call.subgame, player.opponent(), exposed);
        let is_solved = lost.is_empty() && self.avoid_opponent(call.subgame, &call.attracted);
        regions.add(player, call.attracted);
        regions.add(player.opponent(), lost);
        if !is_solved {
            let mut remaining = std::mem::take(regions.of(player));
            remaining.retain(|&vertex| self.winners[vertex] == Some(player));
            self.open(&remaining, call.subgame.greatest);
        }
        regions.join(call.solved)
    }

    /// Replaces each chosen edge into the opponent's region by another of the greatest priority. False if that fails.
    fn avoid_opponent(&mut self, subgame: Subgame, attracted: &[Vertex]) -> bool {
        let opponent = subgame.greatest.favours().opponent();
        let is_better = |solver: &Self, edge: EdgeId| {
            solver.game.edges[edge].priority == subgame.greatest
                && !solver.leads_to_region(edge, opponent)
        };
        for &vertex in attracted {
            if !self.strategy[vertex].is_some_and(|edge| self.leads_to_region(edge, opponent)) {
                continue;
            }
            let Some(edge) = self.find_edge(subgame, vertex, is_better) else {
                return false;
            };
            self.strategy[vertex] = Some(edge);
        }
        true
    }

    /// Gives a player the vertices from which it forces a good edge. The candidates include all that do so in one move.
    fn attract(
        &mut self,
        subgame: Subgame,
        player: Player,
        mut candidates: Vec<Vertex>,
    ) -> Vec<Vertex> {
        let game = self.game;
        let mut attracted = Vec::new();
        while let Some(vertex) = candidates.pop() {
            self.looks += 1;
            let is_contested =
                self.contains(subgame, vertex) && self.winners[vertex] != Some(player);
            if is_contested && self.take_if_forced(subgame, player, vertex) {
                attracted.push(vertex);
                let incoming = game.incoming(vertex).iter().map(|&edge| &game.edges[edge]);
                let present = incoming.filter(|edge| edge.priority <= subgame.greatest);
                candidates.extend(present.map(|edge| edge.source));
            }
        }
        attracted
    }

    /// Whether an edge leads to a player's region, or has the greatest priority and favours it.
    fn is_good(&self, subgame: Subgame, player: Player, edge: EdgeId) -> bool {
        let priority = self.game.edges[edge].priority;
        let is_goal = priority == subgame.greatest && priority.favours() == player;
        is_goal || self.leads_to_region(edge, player)
    }

    fn take_if_forced(&mut self, subgame: Subgame, player: Player, vertex: Vertex) -> bool {
        let is_own = self.game.owners[vertex] == player;
        // The player looks for a good edge, and the opponent for one that is not.
        let is_wanted = |solver: &Self, edge| solver.is_good(subgame, player, edge) == is_own;
        let choice = self.find_edge(subgame, vertex, is_wanted);
        let is_forced = choice.is_some() == is_own;
        if is_forced {
            self.decided_at[vertex] = self.now;
            self.winners[vertex] = Some(player);
            self.strategy[vertex] = choice;
        }
        is_forced
    }

    /// Goes round a vertex's edges from the one found last, so that a vertex with many is cheap to ask again.
    fn find_edge(
        &mut self,
        subgame: Subgame,
        vertex: Vertex,
        is_wanted: impl Fn(&Self, EdgeId) -> bool,
    ) -> Option<EdgeId> {
        let mut outgoing = self.game.outgoing(vertex);
        let count = outgoing.len();
        let first = outgoing.next()?.index();
        let last_found = self.last_found[vertex];
        for place in (last_found..count).chain(0..last_found) {
            self.looks += 1;
            let edge = EdgeId::new(first + place);
            if self.contains_edge(subgame, edge) && is_wanted(self, edge) {
                self.last_found[vertex] = place;
                return Some(edge);
            }
        }
        None
    }

    fn solution(self) -> Solved {
        let decided = |winner: &Option<Player>| {
            winner.expect("every cycle has a priority that is not neutral")
        };
        (self.winners.iter().map(decided).collect(), self.strategy)
    }
}
