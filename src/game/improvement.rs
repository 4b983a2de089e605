//! Strategy improvement for one player, who may give up at any vertex (Björklund and Vorobyov;
//! Luttenberger, *Strategy Iteration using Non-Deterministic Strategies for Solving Parity Games*).
//!
//! A path to giving up is worth the sum of its weights, where a priority outweighs all lower ones
//! of a simple path. The player keeps every edge that is no worse than the present value. No
//! cycle of such edges is bad for it, so where the opponent cannot force it to give up, it wins.

use bnum::types::{I256, I512};
use num_bigint::BigInt;

use super::arena::{Game, Player, Priority, Strategy, Vertex};
use super::valuation::{Moves, Status, Valuation};
use super::weight::Weight;
use crate::budget::{Budget, Limited};
use crate::index::IndexVec;

/// The bits beyond those of a value that its sign and the sums of a few values take.
const HEADROOM: u64 = 5;

/// Setting up looks at this many vertices and edges in one unit of work.
const LOOKS_PER_UNIT: u64 = 2;

pub struct Solution {
    pub won: IndexVec<Vertex, bool>,
    /// Wins from every won vertex.
    pub strategy: Strategy,
    /// The strategies that were evaluated, the first one included.
    pub iterations: u64,
}

/// Finds where `player` wins without visiting a `forbidden` vertex, starting from its part of `start`.
pub fn improve(
    game: &Game,
    player: Player,
    forbidden: impl Fn(Vertex) -> bool,
    start: &Strategy,
    budget: &Budget,
) -> Limited<Solution> {
    let status = playable(game, player, forbidden);
    budget.spend((game.owners.len() + game.edges.len()) as u64 / LOOKS_PER_UNIT)?;
    let (weights, bits) = weights(game, player, &status);
    let bits = bits + HEADROOM;
    let run = match bits {
        _ if bits <= <i64 as Weight>::BITS => run::<i64>,
        _ if bits <= <i128 as Weight>::BITS => run::<i128>,
        _ if bits <= <I256 as Weight>::BITS => run::<I256>,
        _ if bits <= <I512 as Weight>::BITS => run::<I512>,
        _ => run::<BigInt>,
    };
    run(game, player, status, &weights, start, budget)
}

/// Finds where a player wins, with nothing known.
pub fn solve_for(game: &Game, player: Player, budget: &Budget) -> Limited<Solution> {
    let start = Strategy::filled(None, game.owners.len());
    improve(game, player, |_| false, &start, budget)
}

fn run<W: Weight>(
    game: &Game,
    player: Player,
    status: IndexVec<Vertex, Status>,
    weights: &[BigInt],
    start: &Strategy,
    budget: &Budget,
) -> Limited<Solution> {
    let weights = weights.iter().map(W::of).collect();
    let mut valuation = Valuation::<W>::new(game, player, status, weights, start, budget);
    while valuation.raise(Moves::Starting)? {}
    let mut iterations = 1;
    while valuation.raise(Moves::All)? {
        iterations += 1;
    }
    let (status, strategy) = valuation.finish();
    Ok(Solution {
        won: status.iter().map(|&status| status == Status::Won).collect(),
        strategy,
        iterations,
    })
}

/// Marks as lost the vertices from which the opponent forces a forbidden one, or a dead end.
fn playable(
    game: &Game,
    player: Player,
    forbidden: impl Fn(Vertex) -> bool,
) -> IndexVec<Vertex, Status> {
    // How many of a vertex's edges must lead to lost ones for it to be lost too.
    let resistance = |vertex| match game.owners[vertex] {
        _ if forbidden(vertex) => 0,
        owner if owner == player => game.outgoing(vertex).len() as u32,
        _ => 1,
    };
    let mut resistances: IndexVec<Vertex, u32> = game.vertices().map(resistance).collect();
    let mut lost: Vec<_> = game
        .vertices()
        .filter(|&vertex| resistances[vertex] == 0)
        .collect();
    while let Some(vertex) = lost.pop() {
        for &edge in game.incoming(vertex) {
            let source = game.edges[edge].source;
            if resistances[source] == 1 {
                lost.push(source);
            }
            resistances[source] = resistances[source].saturating_sub(1);
        }
    }
    let status = |&resistance: &u32| {
        if resistance == 0 {
            Status::Lost
        } else {
            Status::Open
        }
    };
    resistances.iter().map(status).collect()
}

/// For each priority, the edges between open vertices that have it.
fn frequencies(game: &Game, status: &IndexVec<Vertex, Status>) -> Vec<usize> {
    let mut counts = Vec::new();
    for edge in game.edges.iter() {
        if status[edge.source] == Status::Open && status[edge.target] == Status::Open {
            let priority = edge.priority.0 as usize;
            counts.resize(counts.len().max(priority + 1), 0);
            counts[priority] += 1;
        }
    }
    counts
}

/// The weight of each priority, and the bits that the value of a simple path needs.
fn weights(game: &Game, player: Player, status: &IndexVec<Vertex, Status>) -> (Vec<BigInt>, u64) {
    let counts = frequencies(game, status);
    let mut weights = vec![BigInt::ZERO; counts.len()];
    // The most that the priorities so far can weigh on a simple path.
    let mut total = BigInt::ZERO;
    let mut size = BigInt::ZERO;
    let mut favoured_before = None;
    for (at, &count) in counts.iter().enumerate() {
        let priority = Priority(at as u32);
        if priority == Priority::NEUTRAL || count == 0 {
            continue;
        }
        let favoured = priority.favours();
        // Neighbours of one parity need not be told apart.
        if favoured_before != Some(favoured) {
            size = &total + 1;
        }
        favoured_before = Some(favoured);
        total += &size * count.min(game.owners.len());
        weights[at] = if favoured == player {
            size.clone()
        } else {
            -&size
        };
    }
    (weights, total.bits())
}
