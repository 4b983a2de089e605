//! The six ways to solve a whole game, and what each takes.

use fastrand::Rng;

use super::check::check;
use super::labelled::LabelledGame;
use super::learner::{Learner, Rewards};
use crate::budget::{Budget, Limited};
use crate::error::Error;
use crate::game::{Player, Strategy, improve};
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

impl LabelledGame {
    /// Runs an algorithm with the seed of the options. Their limits give [`Error::Limit`].
    pub fn solve(&self, algorithm: Algorithm, options: &Options) -> Result<Measurement, Error> {
        Ok(options.run(0, |context, budget| {
            self.measure(algorithm, context.seed, budget)
        })??)
    }

    pub(super) fn measure(
        &self,
        algorithm: Algorithm,
        seed: u64,
        budget: &Budget,
    ) -> Limited<Measurement> {
        let (mut rng, size) = (Rng::with_seed(seed), self.vertices() as u64);
        let (mut strategy, mut steps, solved_at_once, learnt) = match algorithm {
            Algorithm::QlWin => self.learn(Rewards::Wins, u64::MAX, &mut rng, budget)?,
            Algorithm::QlPri => self.learn(Rewards::Priorities, u64::MAX, &mut rng, budget)?,
            Algorithm::QlSem => self.learn(Rewards::Semantics, u64::MAX, &mut rng, budget)?,
            Algorithm::QlSemSi => self.learn(Rewards::Semantics, size, &mut rng, budget)?,
            Algorithm::Si | Algorithm::SiSem => {
                let start = self.start(algorithm == Algorithm::SiSem, &mut rng);
                let wins = check(&self.game, self.winner, &start, budget)?.0;
                (start, 0, wins, false)
            }
        };
        if !learnt {
            let solution = improve(&self.game, self.winner, |_| false, &strategy, budget)?;
            (strategy, steps) = (solution.strategy, steps + solution.iterations * size);
        }
        let (wins, reached) = check(&self.game, self.winner, &strategy, budget)?;
        assert!(wins, "each algorithm ends with a winning strategy");
        let side = if self.winner == Player::Even {
            self.leader
        } else {
            self.leader.other()
        };
        Ok(Measurement {
            verdict: Verdict::won_by(side),
            steps,
            solved_at_once,
            solution_size: reached.len() as f64 / size as f64,
        })
    }

    /// A strategy for both players: trueness-optimal if `semantic`, with ties at random.
    pub(super) fn start(&self, semantic: bool, rng: &mut Rng) -> Strategy {
        let best = |vertex| {
            let sign = f64::from(semantic)
                * if self.game.owners[vertex] == Player::Odd {
                    1.0
                } else {
                    -1.0
                };
            let keys = self.game.outgoing(vertex).map(|edge| {
                (
                    (
                        sign * self.labels[edge].0,
                        sign * self.labels[edge].1,
                        rng.u64(..),
                    ),
                    edge,
                )
            });
            keys.reduce(|best, next| if next.0 > best.0 { next } else { best })
                .map(|(_, edge)| edge)
        };
        self.game.vertices().map(best).collect()
    }

    /// Learns until an exact check finds the strategy winning, or for `most` steps. Returns the
    /// strategy, the steps, whether it won before any learning, and whether it wins now.
    fn learn(
        &self,
        rewards: Rewards,
        most: u64,
        rng: &mut Rng,
        budget: &Budget,
    ) -> Limited<(Strategy, u64, bool, bool)> {
        let mut learner = Learner::new(self, rewards, rng);
        let (at_once, mut reached) = check(&self.game, self.winner, &learner.strategy, budget)?;
        let mut wins = at_once;
        while learner.steps == 0 || (!wins && learner.steps < most) {
            let before = learner.steps;
            let changed = learner.episode(rng);
            budget.spend(learner.steps - before)?;
            // The last check stands unless a choice that it rested on has changed.
            if changed
                .iter()
                .any(|&vertex| self.game.owners[vertex] == self.winner && reached.contains(&vertex))
            {
                (wins, reached) = check(&self.game, self.winner, &learner.strategy, budget)?;
            }
        }
        Ok((learner.strategy, learner.steps, at_once, wins))
    }
}
