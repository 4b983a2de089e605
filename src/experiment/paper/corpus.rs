//! The games of an experiment, random or from files, and all runs on them.

use std::time::Duration;

use fastrand::Rng;

use super::algorithm::{Algorithm, Measurement};
use super::classes::{Class, Scale};
use super::labelled::{LabelledGame, full_game};
use crate::budget::{Budget, Limited, attempt};
use crate::engine::Context;
use crate::preprocess::Problem;
use crate::synthesis::Verdict;

/// The work that building one game may take: a few seconds.
const BUILDING_FUEL: u64 = 1 << 26;
/// A class gives up after this many draws for each game that it should have.
const MOST_DRAWS: usize = 1000;

pub struct Setup {
    /// For each class.
    pub games: usize,
    /// For each algorithm and game.
    pub runs: u64,
    pub most_vertices: usize,
    /// Whether games are chosen by size alone. If not, those that the first step decides are left out.
    pub by_size_alone: bool,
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

/// Why a game is left out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Exclusion {
    /// The first step decides it.
    Trivial,
    TooSmall,
    TooLarge,
}

/// The games of one class, and those that were left out.
#[derive(Clone)]
pub struct Sample {
    pub name: String,
    pub games: Vec<Results>,
    pub excluded: Vec<Exclusion>,
}

pub struct Laboratory<'a> {
    pub setup: &'a Setup,
    pub context: &'a Context<'a>,
    pub budget: &'a Budget,
    /// Called for each game that is done with.
    pub done: &'a (dyn Fn() + Sync),
}

impl Laboratory<'_> {
    pub fn random(&self, class: &Class, scale: Scale) -> Limited<Sample> {
        let wanted = self.setup.games;
        let mut rng = Rng::with_seed(self.context.settings.seed);
        let mut games = Vec::new();
        let mut excluded = Vec::new();
        while games.len() < wanted && excluded.len() < MOST_DRAWS.saturating_mul(wanted) {
            let weights = class.tables[games.len() % class.tables.len()];
            match self.build(scale.draw(weights, &mut rng), scale.least_vertices)? {
                Ok(game) => games.push((String::new(), game)),
                Err(reason) => excluded.push(reason),
            }
        }
        Ok(Sample {
            name: class.name.to_owned(),
            games: self.run_all(&games)?,
            excluded,
        })
    }

    pub fn of_files(
        &self,
        problems: &[(String, Problem)],
        least_vertices: usize,
    ) -> Limited<Sample> {
        let built = self.context.pool().map(problems, |(_, problem)| {
            self.build(problem.clone(), least_vertices)
        })?;
        let mut games = Vec::new();
        let mut excluded = Vec::new();
        for ((name, _), game) in problems.iter().zip(built) {
            match game {
                Ok(game) => games.push((name.clone(), game)),
                Err(reason) => {
                    excluded.push(reason);
                    (self.done)();
                }
            }
        }
        Ok(Sample {
            name: "Overall".into(),
            games: self.run_all(&games)?,
            excluded,
        })
    }

    fn build(
        &self,
        problem: Problem,
        least_vertices: usize,
    ) -> Limited<Result<LabelledGame, Exclusion>> {
        let allowance = self.budget.with_fuel(BUILDING_FUEL);
        let built = attempt(
            self.build_within(problem, least_vertices, &allowance),
            self.budget,
        )?;
        Ok(built.unwrap_or(Err(Exclusion::TooLarge)))
    }

    fn build_within(
        &self,
        problem: Problem,
        least_vertices: usize,
        allowance: &Budget,
    ) -> Limited<Result<LabelledGame, Exclusion>> {
        let leader = problem.turns.leader();
        let Some(full) = full_game(problem, self.setup.most_vertices, self.context, allowance)?
        else {
            return Ok(Err(Exclusion::TooLarge));
        };
        if full.game.owners.len() < least_vertices {
            return Ok(Err(Exclusion::TooSmall));
        }
        let game = LabelledGame::labelling(full, leader, allowance)?;
        if game.trivial && !self.setup.by_size_alone {
            return Ok(Err(Exclusion::Trivial));
        }
        Ok(Ok(game))
    }

    fn run_all(&self, games: &[(String, LabelledGame)]) -> Limited<Vec<Results>> {
        let numbered: Vec<_> = games.iter().zip(0u64..).collect();
        self.context
            .pool()
            .map(&numbered, |&((name, game), number)| {
                let runs = Algorithm::ALL.map(|(algorithm, _)| self.runs(algorithm, game, number));
                self.budget.check()?;
                (self.done)();
                Ok(Results {
                    name: name.clone(),
                    vertices: game.vertices(),
                    realizable: game.verdict() == Verdict::Realizable,
                    runs: runs.into(),
                })
            })
    }

    /// Each run on each game has a seed of its own, which all algorithms share.
    fn runs(
        &self,
        algorithm: Algorithm,
        game: &LabelledGame,
        number: u64,
    ) -> Vec<Option<Measurement>> {
        let once = |run: u64| {
            let seed =
                Rng::with_seed(self.context.settings.seed ^ (number << u32::BITS) ^ run).u64(..);
            game.measure(
                algorithm,
                seed,
                &self.budget.with_timeout(self.setup.timeout),
            )
            .ok()
        };
        (0..self.setup.runs).map(once).collect()
    }
}

impl Sample {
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
            excluded: Vec::new(),
        }
    }

    pub fn count(&self, reason: Exclusion) -> usize {
        self.excluded.iter().filter(|&&own| own == reason).count()
    }
}
