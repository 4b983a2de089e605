//! Learning a guide from the moves that win and lose.
//!
//! Each round solves every game under some variations of the guide so far, and keeps the run that
//! expands the fewest states. Its moves give lessons: one of the winning strategy should rank above the
//! others of its choice, and one that lost should rank below them. The next guide is the linear ranker
//! that fits all lessons best. This is the cross-entropy method, with a pairwise fit as in RankNet.

mod fit;

use fastrand::Rng;

use self::fit::fit;
use super::report::geometric_mean;
use crate::budget::{Budget, Limited, attempt};
use crate::engine::{Context, Feature, Guidance, GuideInUse, LearnedGuide, Settings, Weights};
use crate::explore::{Lesson, Trial, trial};
use crate::game::{ByRole, Role};
use crate::preprocess::Problem;
use crate::spec::Specification;

/// A run gets this many times the work of its game under trueness.
const PATIENCE: u64 = 4;
/// A run that needs more counts as expanding this many times the states.
const PENALTY: f64 = 4.0;
/// A variation moves each weight by up to this much. The weights have a length of 1.
const VARIATION: f64 = 0.5;

/// What is to be learned, and with how much work.
pub struct Course {
    pub features: Vec<Feature>,
    pub look_ahead: usize,
    pub rounds: usize,
    /// The variations of the guide that each game is solved under in a round.
    pub variations: usize,
    /// Games that trueness solves with fewer states are left out,
    pub least_states: usize,
    /// and so are those that take it more work.
    pub most_work: u64,
}

/// What the learning has just done.
pub enum Event {
    /// It has solved the games of one specification, or one game in one round.
    Step,
    /// So many games are large enough and not too hard.
    Games(usize),
    /// A round's guide expands this share of trueness's states, as a geometric mean over the games.
    Round(usize, f64),
}

/// An independent part of a specification.
struct Game {
    problem: Problem,
    /// Under trueness.
    expanded: usize,
    work: u64,
    /// The fewest states of any run so far, and that run's lessons.
    fewest: usize,
    lessons: Vec<Lesson>,
}

pub struct Learner<'a> {
    pub course: &'a Course,
    pub context: &'a Context<'a>,
    pub budget: &'a Budget,
    pub observer: &'a (dyn Fn(Event) + Sync),
}

/// The weights under which a guide keeps to the order of trueness.
fn as_trueness() -> ByRole<Weights> {
    let mut weights = ByRole::<Weights>::default();
    for role in [Role::Leader, Role::Follower] {
        weights[role].insert(Feature::Rank, -1.0);
    }
    weights
}

impl Learner<'_> {
    /// The best guide of any round, with its share of trueness's states. None if no game is of use.
    pub fn learn(&self, specs: &[Specification]) -> Limited<Option<(LearnedGuide, f64)>> {
        let pool = self.context.pool();
        let games = pool.map(specs, |spec| self.games_of(spec))?;
        let mut games = Vec::from_iter(games.into_iter().flatten());
        (self.observer)(Event::Games(games.len()));
        if games.is_empty() {
            return Ok(None);
        }

        let mut rng = Rng::with_seed(self.context.settings.seed);
        let mut weights = as_trueness();
        let mut best = (weights.clone(), 1.0);
        for round in 1..=self.course.rounds {
            let varied = (0..self.course.variations).map(|_| self.varied(&weights, &mut rng));
            let varied = Vec::from_iter(varied);
            games = pool.map(games, |game| self.with_runs(game, &varied))?;
            let lessons = Vec::from_iter(games.iter().map(|game| &game.lessons[..]));
            weights = fit(&lessons, &self.course.features);

            let shares = pool.map(&games, |game| self.share(game, &weights))?;
            let share = geometric_mean(shares.into_iter()).expect("there are games");
            (self.observer)(Event::Round(round, share));
            if share < best.1 {
                best = (weights.clone(), share);
            }
        }
        let (weights, share) = best;
        Ok(Some((
            LearnedGuide::new(&weights, self.course.look_ahead),
            share,
        )))
    }

    fn games_of(&self, spec: &Specification) -> Limited<Vec<Game>> {
        let context = &self.context.with(Settings::first_engine_alone);
        let allowance = self.budget.with_fuel(self.course.most_work);
        let reduction = Problem::new(spec, context, &allowance)
            .and_then(|problem| problem.reduce(context, &allowance));
        let parts = attempt(reduction, self.budget)?.map_or(Vec::new(), |it| it.parts);
        let mut games = Vec::new();
        for part in parts {
            let allowance = self.budget.with_fuel(self.course.most_work);
            if let Some(run) = self.run(&part.problem, &as_trueness(), &allowance)?
                && run.expanded >= self.course.least_states
            {
                games.push(Game {
                    problem: part.problem,
                    expanded: run.expanded,
                    work: allowance.spent(),
                    fewest: run.expanded,
                    lessons: run.lessons,
                });
            }
        }
        (self.observer)(Event::Step);
        Ok(games)
    }

    /// None if the allowance runs out.
    fn run(
        &self,
        problem: &Problem,
        weights: &ByRole<Weights>,
        allowance: &Budget,
    ) -> Limited<Option<Trial>> {
        let guide = LearnedGuide::new(weights, self.course.look_ahead);
        let guide = GuideInUse::new(Guidance::new(guide));
        let context = &self.context.with(Settings::first_engine_alone);
        attempt(trial(problem, &guide, context, allowance), self.budget)
    }

    fn rerun(&self, game: &Game, weights: &ByRole<Weights>) -> Limited<Option<Trial>> {
        self.run(
            &game.problem,
            weights,
            &self.budget.with_fuel(PATIENCE * game.work),
        )
    }

    fn with_runs(&self, mut game: Game, guides: &[ByRole<Weights>]) -> Limited<Game> {
        for weights in guides {
            if let Some(run) = self.rerun(&game, weights)?
                && run.expanded < game.fewest
            {
                game.fewest = run.expanded;
                game.lessons = run.lessons;
            }
        }
        (self.observer)(Event::Step);
        Ok(game)
    }

    fn share(&self, game: &Game, weights: &ByRole<Weights>) -> Limited<f64> {
        let run = self.rerun(game, weights)?;
        Ok(run.map_or(PENALTY, |run| run.expanded as f64 / game.expanded as f64))
    }

    fn varied(&self, weights: &ByRole<Weights>, rng: &mut Rng) -> ByRole<Weights> {
        let mut varied = weights.clone();
        for role in [Role::Leader, Role::Follower] {
            for &feature in &self.course.features {
                *varied[role].entry(feature).or_default() += VARIATION * (2.0 * rng.f64() - 1.0);
            }
        }
        varied
    }
}
