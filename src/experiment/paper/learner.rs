//! Q-learning for two opposed players. Values lie between -1, a loss for the player of odd
//! priorities, and 1, a win.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::labelled::{LabelledGame, root};
use crate::game::{EdgeId, Game, Player, Priority, Strategy, Vertex};
use crate::index::IndexVec;

const LEARNING_RATE: f64 = 0.1;
/// The chance of a random edge in the place of the best.
const EXPLORATION: f64 = 0.1;

/// What is rewarded; each includes those before it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rewards {
    Wins,
    Priorities,
    Semantics,
}

pub struct Learner<'a> {
    game: &'a Game,
    values: IndexVec<EdgeId, f64>,
    rewards: IndexVec<EdgeId, f64>,
    /// The best edge of each vertex.
    pub strategy: Strategy,
    /// The place of each vertex in the present episode.
    places: IndexVec<Vertex, Option<usize>>,
    pub steps: u64,
}

/// The paper's rewards for priorities, given how often each occurs. Each outweighs all lower ones
/// together, so they grow exponentially; scaling down along the way keeps them within `f64`.
pub fn rescale(frequencies: &BTreeMap<Priority, usize>) -> BTreeMap<Priority, f64> {
    let (mut scaled, mut unit, mut next) = (BTreeMap::new(), 1.0, None);
    for (&priority, &frequency) in frequencies {
        let mut size = next.unwrap_or(f64::from(priority.0));
        if size > 1e100 {
            scaled
                .values_mut()
                .chain([&mut size, &mut unit])
                .for_each(|value| *value /= 1e100);
        }
        scaled.insert(priority, size);
        next = Some(2.0 * frequency as f64 * size + unit);
    }
    let total = unit
        + scaled
            .iter()
            .map(|(priority, size)| size * frequencies[priority] as f64)
            .sum::<f64>();
    scaled
        .into_iter()
        .map(|(priority, size)| (priority, sign(priority.favours()) * size / total))
        .collect()
}

fn sign(player: Player) -> f64 {
    if player == Player::Odd { 1.0 } else { -1.0 }
}

impl<'a> Learner<'a> {
    pub fn new(labelled: &'a LabelledGame, kind: Rewards, rng: &mut Rng) -> Learner<'a> {
        let (game, mut frequencies) = (&labelled.game, BTreeMap::new());
        for edge in game
            .edges
            .iter()
            .filter(|edge| edge.priority != Priority::NEUTRAL && kind >= Rewards::Priorities)
        {
            *frequencies.entry(edge.priority).or_default() += 1;
        }
        let (for_priority, mut values, mut rewards) = (
            rescale(&frequencies),
            IndexVec::default(),
            IndexVec::default(),
        );
        for (edge, &(trueness, progress)) in game.edges.iter().zip(labelled.labels.iter()) {
            let semantic = f64::from(kind == Rewards::Semantics);
            // A little noise breaks ties.
            values.push(semantic * (2.0 * trueness - 1.0) + 1e-9 * (rng.f64() - 0.5));
            rewards.push(
                for_priority
                    .get(&edge.priority)
                    .map_or(0.0, |reward| reward + semantic * progress),
            );
        }
        let (strategy, places) = (
            Strategy::default(),
            IndexVec::filled(None, game.owners.len()),
        );
        let mut learner = Learner {
            game,
            values,
            rewards,
            strategy,
            places,
            steps: 0,
        };
        learner.strategy = game.vertices().map(|vertex| learner.best(vertex)).collect();
        learner
    }

    fn best(&self, vertex: Vertex) -> Option<EdgeId> {
        let worth = |edge| sign(self.game.owners[vertex]) * self.values[edge];
        self.game
            .outgoing(vertex)
            .max_by(|&a, &b| worth(a).total_cmp(&worth(b)))
    }

    /// Plays until a vertex repeats, and learns from the play. Returns the vertices whose best edge has changed.
    pub fn episode(&mut self, rng: &mut Rng) -> Vec<Vertex> {
        let (mut vertex, mut path) = (root(), Vec::new());
        let loop_start = loop {
            if let Some(place) = self.places[vertex] {
                break place;
            }
            self.places[vertex] = Some(path.len());
            let edge = if rng.f64() < EXPLORATION {
                rng.choice(self.game.outgoing(vertex))
            } else {
                self.strategy[vertex]
            };
            path.push(edge.expect("a whole game has no dead ends"));
            vertex = self.game.edges[path[path.len() - 1]].target;
        };
        self.steps += path.len() as u64;
        let top = path[loop_start..]
            .iter()
            .fold(Priority::NEUTRAL, |top, &edge| {
                top.max(self.game.edges[edge].priority)
            });
        let (mut ahead, mut changed) = (sign(top.favours()), Vec::new());
        for &edge in path.iter().rev() {
            let source = self.game.edges[edge].source;
            self.values[edge] +=
                LEARNING_RATE * ((self.rewards[edge] + ahead).clamp(-1.0, 1.0) - self.values[edge]);
            let best = self.best(source);
            changed.extend(
                (std::mem::replace(&mut self.strategy[source], best) != best).then_some(source),
            );
            (ahead, self.places[source]) = (self.values[best.unwrap_or(edge)], None);
        }
        changed
    }
}
