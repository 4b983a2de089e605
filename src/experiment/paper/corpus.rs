//! The games of an experiment, random or from files, and all runs on them.

use std::sync::Arc;
use std::time::Duration;

use fastrand::Rng;

use super::algorithm::{Algorithm, Measurement};
use super::labelled::LabelledGame;
use crate::arm::Context;
use crate::budget::{Budget, Limited, attempt};
use crate::game::Player;
use crate::ltl::random::{Generator, Operator, UNIFORM};
use crate::ltl::{Formulas, Temporal};
use crate::preprocess::Problem;
use crate::spec::{Side, Signals};

type Weights = &'static [(Operator, u32)];

/// The appendix's weights for `G`, `F` and `U`; `∧` and `∨` have 7, and `X` has 5.
const fn weights(globally: u32, finally: u32, until: u32) -> [(Operator, u32); 6] {
    use Operator::*;
    [
        (And, 7),
        (Or, 7),
        (Globally, globally),
        (Finally, finally),
        (Next, 5),
        (Binary(Temporal::Until), until),
    ]
}

/// The classes of random formulas. A class draws from its tables of weights in turn.
pub const CLASSES: [(&str, &[Weights]); 3] = [
    ("(Co-)Safety", &[&weights(10, 0, 0), &weights(0, 10, 0)]),
    ("Near(Co-)Safety", &[&weights(10, 1, 1), &weights(1, 10, 1)]),
    ("Parity", &[UNIFORM]),
];

/// The work that building one game may take: a few seconds.
const BUILDING_FUEL: u64 = 1 << 26;
/// A class gives up after this many draws for each game that it should have.
const MOST_DRAWS: usize = 1000;

pub struct Setup {
    pub games: usize,
    pub runs: u64,
    pub most_vertices: usize,
    /// The nodes of a random formula, and its inputs, which are as many as its outputs.
    pub formula_size: usize,
    pub inputs: usize,
    /// The time that one run may take.
    pub timeout: Duration,
}

/// All runs on one game. A run that timed out has no measurement.
#[derive(Clone)]
pub struct Results {
    pub name: String,
    pub vertices: usize,
    pub realizable: bool,
    /// By algorithm, in the order of [`Algorithm::ALL`].
    pub runs: Vec<Vec<Option<Measurement>>>,
}

/// The games of one class, and those that were left out.
#[derive(Clone, Default)]
pub struct Sample {
    pub name: String,
    pub games: Vec<Results>,
    pub trivial: usize,
    pub too_large: usize,
}

impl Setup {
    pub fn random(
        &self,
        (name, tables): (&str, &[Weights]),
        context: &Context,
        budget: &Budget,
        done: &(impl Fn() + Sync),
    ) -> Limited<Sample> {
        let mut signals = Signals::default();
        for at in 0..2 * self.inputs {
            let signal = signals.fresh();
            signals.sides[signal] = if at % 2 == 0 {
                Side::Input
            } else {
                Side::Output
            };
        }
        let (signals, mut rng) = (Arc::new(signals), Rng::with_seed(context.seed));
        let (mut sample, mut games) = (
            Sample {
                name: name.to_owned(),
                ..Sample::default()
            },
            Vec::new(),
        );
        while games.len() < self.games
            && sample.trivial + sample.too_large < MOST_DRAWS * self.games
        {
            let (generator, mut formulas) = (
                Generator {
                    signals: 2 * self.inputs,
                    weights: tables[games.len() % tables.len()],
                },
                Formulas::default(),
            );
            let formula = generator.draw(&mut formulas, self.formula_size, &mut rng);
            let game = self.build(
                Problem {
                    formulas,
                    formula,
                    signals: signals.clone(),
                    leader: Side::Input,
                },
                context,
                budget,
            )?;
            games.extend(sample.admit(game).map(|game| (String::new(), game)));
        }
        sample.games = self.run(&games, context, budget, done)?;
        Ok(sample)
    }

    pub fn of_files(
        &self,
        problems: &[(String, Problem)],
        context: &Context,
        budget: &Budget,
        done: &(impl Fn() + Sync),
    ) -> Limited<Sample> {
        let mut sample = Sample {
            name: "Overall".into(),
            ..Sample::default()
        };
        let built = context.map(problems, |(name, problem)| {
            Ok((name.clone(), self.build(problem.clone(), context, budget)?))
        })?;
        let games: Vec<_> = built
            .into_iter()
            .filter_map(|(name, game)| Some((name, sample.admit(game)?)))
            .collect();
        (games.len()..problems.len()).for_each(|_| done());
        sample.games = self.run(&games, context, budget, done)?;
        Ok(sample)
    }

    fn build(
        &self,
        problem: Problem,
        context: &Context,
        budget: &Budget,
    ) -> Limited<Option<LabelledGame>> {
        Ok(attempt(
            LabelledGame::of(
                problem,
                self.most_vertices,
                context,
                &budget.with_fuel(BUILDING_FUEL),
            ),
            budget,
        )?
        .flatten())
    }

    fn run(
        &self,
        games: &[(String, LabelledGame)],
        context: &Context,
        budget: &Budget,
        done: &(impl Fn() + Sync),
    ) -> Limited<Vec<Results>> {
        let numbered: Vec<_> = games.iter().zip(0u64..).collect();
        context.map(&numbered, |&((name, game), number)| {
            let once = |algorithm, run| {
                let seed = Rng::with_seed(context.seed ^ (number << 32) ^ run).u64(..);
                game.measure(algorithm, seed, &budget.with_timeout(self.timeout))
                    .ok()
            };
            let runs = Algorithm::ALL
                .iter()
                .map(|&(algorithm, _)| (0..self.runs).map(|run| once(algorithm, run)).collect())
                .collect();
            budget.check()?;
            done();
            let realizable = (game.winner == Player::Odd) == (game.leader == Side::Input);
            Ok(Results {
                name: name.clone(),
                vertices: game.vertices(),
                realizable,
                runs,
            })
        })
    }
}

impl Sample {
    fn admit(&mut self, game: Option<LabelledGame>) -> Option<LabelledGame> {
        self.too_large += usize::from(game.is_none());
        self.trivial += usize::from(game.as_ref().is_some_and(|game| game.trivial));
        game.filter(|game| !game.trivial)
    }

    /// The games that a test accepts, as a class of their own.
    pub fn subset(&self, name: &str, accepts: impl Fn(&Results) -> bool) -> Sample {
        Sample {
            name: name.to_owned(),
            games: self
                .games
                .iter()
                .filter(|game| accepts(game))
                .cloned()
                .collect(),
            ..Sample::default()
        }
    }
}
