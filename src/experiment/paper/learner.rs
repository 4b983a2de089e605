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

/// The width of the noise that breaks ties among the first values.
const NOISE: f64 = 1e-9;
/// Rewards for priorities are scaled down by this whenever they pass it.
const HUGE: f64 = 1e100;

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
    let mut sizes = BTreeMap::new();
    // What the paper's 1 has become by scaling.
    let mut unit = 1.0;
    let mut size = frequencies
        .keys()
        .next()
        .map_or(0.0, |least| f64::from(least.0));
    for (&priority, &frequency) in frequencies {
        if size > HUGE {
            for value in sizes.values_mut().chain([&mut size, &mut unit]) {
                *value /= HUGE;
            }
        }
        sizes.insert(priority, size);
        size = 2.0 * frequency as f64 * size + unit;
    }
    let weights = sizes
        .iter()
        .map(|(priority, size)| size * frequencies[priority] as f64);
    let total = unit + weights.sum::<f64>();
    let reward =
        |(priority, size): (Priority, f64)| (priority, sign(priority.favours()) * size / total);
    sizes.into_iter().map(reward).collect()
}

fn priority_rewards(game: &Game) -> BTreeMap<Priority, f64> {
    let mut frequencies = BTreeMap::new();
    for edge in game
        .edges
        .iter()
        .filter(|edge| edge.priority != Priority::NEUTRAL)
    {
        *frequencies.entry(edge.priority).or_default() += 1;
    }
    rescale(&frequencies)
}

/// The value of a win for a player.
pub fn sign(player: Player) -> f64 {
    if player == Player::Odd { 1.0 } else { -1.0 }
}

impl<'a> Learner<'a> {
    pub fn new(labelled: &'a LabelledGame, kind: Rewards, rng: &mut Rng) -> Learner<'a> {
        let game = &labelled.game;
        let mut learner = Learner {
            game,
            values: game
                .edges
                .iter()
                .map(|_| NOISE * (rng.f64() - 0.5))
                .collect(),
            rewards: IndexVec::filled(0.0, game.edges.len()),
            strategy: Strategy::default(),
            places: IndexVec::filled(None, game.owners.len()),
            steps: 0,
        };
        if kind >= Rewards::Priorities {
            let by_priority = priority_rewards(game);
            for (id, edge) in game.edges.entries() {
                learner.rewards[id] = by_priority.get(&edge.priority).copied().unwrap_or(0.0);
            }
        }
        if kind >= Rewards::Semantics {
            for (id, label) in labelled.labels.entries() {
                // Trueness lies between 0 and 1, and values between -1 and 1.
                learner.values[id] += 2.0 * label.trueness - 1.0;
                // A step's progress counts once, in its second half.
                if game.edges[id].priority != Priority::NEUTRAL {
                    learner.rewards[id] += label.progress;
                }
            }
        }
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
        let (path, loop_start) = self.play(rng);
        self.steps += path.len() as u64;
        let priorities = path[loop_start..]
            .iter()
            .map(|&edge| self.game.edges[edge].priority);
        let top = priorities.fold(Priority::NEUTRAL, Priority::max);

        let mut ahead = sign(top.favours());
        let mut changed = Vec::new();
        for &edge in path.iter().rev() {
            let estimate = (self.rewards[edge] + ahead).clamp(-1.0, 1.0);
            self.values[edge] += LEARNING_RATE * (estimate - self.values[edge]);
            let source = self.game.edges[edge].source;
            let best = self.best(source);
            if self.strategy[source] != best {
                self.strategy[source] = best;
                changed.push(source);
            }
            self.places[source] = None;
            ahead = self.values[best.unwrap_or(edge)];
        }
        changed
    }

    /// The edges of a play up to the first vertex that repeats, and the place where its loop starts.
    fn play(&mut self, rng: &mut Rng) -> (Vec<EdgeId>, usize) {
        let mut vertex = root();
        let mut path = Vec::new();
        loop {
            if let Some(loop_start) = self.places[vertex] {
                return (path, loop_start);
            }
            self.places[vertex] = Some(path.len());
            let explores = rng.f64() < EXPLORATION;
            let choice = if explores {
                rng.choice(self.game.outgoing(vertex))
            } else {
                self.strategy[vertex]
            };
            let edge = choice.expect("a whole game has no dead ends");
            path.push(edge);
            vertex = self.game.edges[edge].target;
        }
    }
}
