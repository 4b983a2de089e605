//! Strategy improvement for one player, who may give up at any vertex (Björklund and Vorobyov;
//! Luttenberger, *Strategy Iteration using Non-Deterministic Strategies for Solving Parity Games*).
//!
//! A path to giving up is worth the sum of its weights, where a priority outweighs all lower ones
//! of a simple path. The player keeps every edge that is no worse than the present value. No
//! cycle of such edges is bad for it, so where the opponent cannot force it to give up, it wins.

use bnum::types::{I256, I512};
use num_bigint::BigInt;

use super::arena::{Game, Player, Priority, Strategy, Vertex};
use super::valuation::{Status, Valuation};
use super::weight::Weight;
use crate::budget::{Budget, Limited};
use crate::index::IndexVec;

/// The bits beyond those of a value that its sign and the sums of a few values take.
const HEADROOM: u64 = 5;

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
    budget.spend((game.owners.len() + game.edges.len()) as u64 / 2)?;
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
    while valuation.raise(true)? {}
    let mut iterations = 1;
    while valuation.raise(false)? {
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
    let exits = |vertex| {
        if game.owners[vertex] == player {
            game.outgoing(vertex).len() as u32
        } else {
            1
        }
    };
    let mut exits: IndexVec<Vertex, u32> = game
        .vertices()
        .map(|vertex| if forbidden(vertex) { 0 } else { exits(vertex) })
        .collect();
    let mut lost: Vec<_> = game
        .vertices()
        .filter(|&vertex| exits[vertex] == 0)
        .collect();
    while let Some(vertex) = lost.pop() {
        for &edge in game.incoming(vertex) {
            let source = game.edges[edge].source;
            if exits[source] == 1 {
                lost.push(source);
            }
            exits[source] = exits[source].saturating_sub(1);
        }
    }
    exits
        .iter()
        .map(|&exits| {
            if exits == 0 {
                Status::Lost
            } else {
                Status::Open
            }
        })
        .collect()
}

/// The weight of each priority, and the bits that the value of a simple path needs.
fn weights(game: &Game, player: Player, status: &IndexVec<Vertex, Status>) -> (Vec<BigInt>, u64) {
    let mut counts: Vec<usize> = Vec::new();
    for edge in game
        .edges
        .iter()
        .filter(|edge| status[edge.source] == Status::Open && status[edge.target] == Status::Open)
    {
        counts.resize(counts.len().max(edge.priority.0 as usize + 1), 0);
        counts[edge.priority.0 as usize] += 1;
    }
    let mut weights = vec![BigInt::ZERO; counts.len()];
    let (mut total, mut size, mut favoured) = (BigInt::ZERO, BigInt::ZERO, None);
    for (priority, &count) in counts
        .iter()
        .enumerate()
        .skip(1)
        .filter(|&(_, &count)| count > 0)
    {
        let favours = Priority(priority as u32).favours();
        // Neighbours of one parity need not be told apart.
        if favoured.replace(favours) != Some(favours) {
            size = &total + 1;
        }
        total += &size * count.min(game.owners.len());
        weights[priority] = if favours == player {
            size.clone()
        } else {
            -&size
        };
    }
    (weights, total.bits())
}
