//! The six ways to solve a whole game, and what each takes.

use fastrand::Rng;

use super::check::{Check, check};
use super::labelled::{Label, LabelledGame};
use super::learner::{Learner, Rewards, sign};
use crate::budget::{Budget, Limited};
use crate::error::Error;
use crate::game::{Strategy, improve};
use crate::synthesis::{Options, Verdict};

/// A way to find a winning strategy in a [`LabelledGame`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Q-learning, rewarded for winning loops.
    QlWin,
    /// Q-learning, rewarded for priorities too.
    QlPri,
    /// Q-learning that starts from trueness, and is rewarded for the monitors' progress too.
    QlSem,
    /// Strategy improvement from a random strategy.
    Si,
    /// Strategy improvement from the trueness-optimal strategy, with ties broken by progress.
    SiSem,
    /// Strategy improvement from what [`Algorithm::QlSem`] learns in as many steps as the game has vertices.
    QlSemSi,
}

impl Algorithm {
    pub(super) const ALL: [(Algorithm, &str); 6] = [
        (Algorithm::QlWin, "QL_win"),
        (Algorithm::QlPri, "QL_pri"),
        (Algorithm::QlSem, "QL_sem"),
        (Algorithm::Si, "SI"),
        (Algorithm::SiSem, "SI_sem"),
        (Algorithm::QlSemSi, "QL_sem+SI"),
    ];
}

/// One run of an [`Algorithm`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurement {
    /// Whose strategy was found to win.
    pub verdict: Verdict,
    /// Evaluation steps: the vertices that episodes visited, plus the game's size for each iteration of improvement.
    pub steps: u64,
    /// Whether the strategy that the algorithm starts from wins.
    pub solved_at_once: bool,
    /// The share of the vertices that the winning strategy reaches.
    pub solution_size: f64,
}

/// Where an algorithm has got to.
struct Progress {
    strategy: Strategy,
    steps: u64,
    /// Whether the strategy that it started from wins.
    solved_at_once: bool,
    /// Whether strategy improvement is still to run.
    needs_improvement: bool,
}

/// The edges that a first strategy takes.
#[derive(Clone, Copy)]
pub(super) enum Start {
    Random,
    /// Those with the best labels.
    Semantic,
}

impl LabelledGame {
    /// Runs an algorithm with the seed of the options. Their limits give [`Error::Limit`].
    pub fn solve(&self, algorithm: Algorithm, options: &Options) -> Result<Measurement, Error> {
        Ok(options.run(0, |context, budget| {
            self.measure(algorithm, context.settings.seed, budget)
        })??)
    }

    /// A strategy for both players: trueness-optimal if `semantic`, with ties at random.
    pub(super) fn measure(
        &self,
        algorithm: Algorithm,
        seed: u64,
        budget: &Budget,
    ) -> Limited<Measurement> {
        let progress = self.run(algorithm, seed, budget)?;
        let Check { wins, reached } = self.check(&progress.strategy, budget)?;
        assert!(wins, "each algorithm ends with a winning strategy");
        Ok(Measurement {
            verdict: self.verdict(),
            steps: progress.steps,
            solved_at_once: progress.solved_at_once,
            solution_size: reached.len() as f64 / self.vertices() as f64,
        })
    }

    /// The winning strategy that an algorithm ends with.
    #[cfg(test)]
    pub(super) fn strategy(
        &self,
        algorithm: Algorithm,
        seed: u64,
        budget: &Budget,
    ) -> Limited<Strategy> {
        Ok(self.run(algorithm, seed, budget)?.strategy)
    }

    fn run(&self, algorithm: Algorithm, seed: u64, budget: &Budget) -> Limited<Progress> {
        const UNTIL_IT_WINS: u64 = u64::MAX;
        let rng = &mut Rng::with_seed(seed);
        let size = self.vertices() as u64;
        let mut progress = match algorithm {
            Algorithm::QlWin => self.learn(Rewards::Wins, UNTIL_IT_WINS, rng, budget)?,
            Algorithm::QlPri => self.learn(Rewards::Priorities, UNTIL_IT_WINS, rng, budget)?,
            Algorithm::QlSem => self.learn(Rewards::Semantics, UNTIL_IT_WINS, rng, budget)?,
            Algorithm::QlSemSi => self.learn(Rewards::Semantics, size, rng, budget)?,
            Algorithm::Si => self.begin(Start::Random, rng, budget)?,
            Algorithm::SiSem => self.begin(Start::Semantic, rng, budget)?,
        };
        if progress.needs_improvement {
            let solution = improve(
                &self.game,
                self.winner,
                |_| false,
                &progress.strategy,
                budget,
            )?;
            progress.strategy = solution.strategy;
            progress.steps += solution.iterations * size;
        }
        Ok(progress)
    }

    fn check(&self, strategy: &Strategy, budget: &Budget) -> Limited<Check> {
        check(&self.game, self.winner, strategy, budget)
    }

    /// Strategy improvement solves the whole game, even if its first strategy wins the initial vertex.
    fn begin(&self, start: Start, rng: &mut Rng, budget: &Budget) -> Limited<Progress> {
        let strategy = self.start(start, rng);
        Ok(Progress {
            solved_at_once: self.check(&strategy, budget)?.wins,
            strategy,
            steps: 0,
            needs_improvement: true,
        })
    }

    /// A strategy for both players, with ties broken at random.
    pub(super) fn start(&self, start: Start, rng: &mut Rng) -> Strategy {
        let best = |vertex| {
            let sign = sign(self.game.owners[vertex]);
            let appeal = |edge| {
                let label = match start {
                    Start::Random => Label::default(),
                    Start::Semantic => self.labels[edge],
                };
                (
                    sign * label.trueness,
                    sign * label.progress,
                    rng.u64(..),
                    edge,
                )
            };
            let appeals = self.game.outgoing(vertex).map(appeal);
            let (.., edge) = appeals.reduce(|best, next| if next > best { next } else { best })?;
            Some(edge)
        };
        self.game.vertices().map(best).collect()
    }

    /// Learns until an exact check finds the strategy winning, or for `most` steps.
    fn learn(
        &self,
        rewards: Rewards,
        most: u64,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Limited<Progress> {
        let mut learner = Learner::new(self, rewards, rng);
        let mut latest = self.check(&learner.strategy, budget)?;
        let solved_at_once = latest.wins;
        loop {
            let before = learner.steps;
            let changed = learner.episode(rng);
            budget.spend(learner.steps - before)?;
            // The last check stands unless a choice that it rested on has changed.
            let mattered = |vertex| {
                self.game.owners[vertex] == self.winner && latest.reached.contains(&vertex)
            };
            if changed.into_iter().any(mattered) {
                latest = self.check(&learner.strategy, budget)?;
            }
            if latest.wins || learner.steps >= most {
                return Ok(Progress {
                    strategy: learner.strategy,
                    steps: learner.steps,
                    solved_at_once,
                    needs_improvement: !latest.wins,
                });
            }
        }
    }
}
