//! Solving one game: the explorer and the worker take turns, or run side by side.

use fastrand::Rng;

use super::arena::{Arena, FOLLOWER};
use super::context::{Context, Exploration, side};
use super::frontier::Frontier;
use super::pursuit::Pursuit;
use super::statistics::Phase;
use super::strategy::{Plan, Strategy, solution_states};
use super::worker::Worker;
use crate::automaton::Taste;
use crate::budget::{Budget, Limited, Stop};
use crate::game::Player;
use crate::preprocess::Problem;
use crate::spec::Side;

/// The explorer's work between two solver runs, as a multiple of the solver's.
const WORK_RATIO: u64 = 2;
/// While a smaller fragment is being solved, exploring on stale advice gains nothing.
const LEAST_CONCURRENT_SIZE: usize = if cfg!(test) { 0 } else { 2000 };

pub fn knob(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |v| v.parse().unwrap())
}

/// The winner of a problem's game, and its strategy if that is wanted.
pub fn search(problem: &Problem, context: &Context, budget: &Budget) -> Limited<(Side, Plan)> {
    let taste = match context.exploration {
        Exploration::Trueness => Taste::Trueness,
        Exploration::Random => Taste::Random(Rng::with_seed(context.seed)),
        _ => Taste::First,
    };
    let mut arena = Arena::new(context.automaton(problem, budget)?, taste, context);
    let exploring = budget.child();
    arena.automaton.set_budget(&exploring);
    let winner = std::thread::scope(|scope| {
        let worker = match context.threads {
            1 => Worker::inline(budget, context.counters),
            _ => Worker::spawn(scope, budget, &exploring, context.counters)?,
        };
        let frontier =
            (context.exploration != Exploration::Trueness).then(|| Frontier::new(context.exploration, context.seed));
        Explorer {
            arena: &mut arena,
            worker,
            frontier,
            pursuit: None,
            favourite: FOLLOWER,
            budget: &exploring,
            context,
        }
        .run()
    });
    context.counters.note_memory();
    let winner = winner?;
    arena.automaton.set_budget(budget);
    let _timer = context.counters.time(Phase::Controller);
    let strategy = context.strategy.then(|| Strategy::extract(&mut arena, winner, budget)).transpose()?;
    let plan = Plan {
        constants: Vec::new(),
        strategies: strategy.into_iter().collect(),
        states: solution_states(&arena, winner),
    };
    Ok((side(problem, winner), plan))
}

struct Explorer<'a, 'b, 'c> {
    arena: &'a mut Arena<'b>,
    worker: Worker<'c>,
    /// For the unguided orders.
    frontier: Option<Frontier>,
    pursuit: Option<Pursuit>,
    /// The winner of the fragment as it stands, whose candidate is to be checked.
    favourite: Player,
    budget: &'a Budget,
    context: &'a Context<'b>,
}

impl Explorer<'_, '_, '_> {
    fn winner(&self) -> Option<Player> {
        self.arena.game.winner(self.arena.root)
    }

    fn run(mut self) -> Limited<Player> {
        let mut allowance = 0;
        let (broadness, spread) = (knob("BROAD", 0), knob("SPREAD", 1));
        let ratio = knob("RATIO", WORK_RATIO);
        loop {
            match &mut self.frontier {
                Some(frontier) => frontier.refresh(self.arena),
                None => self.pursuit = Some(Pursuit::new(self.favourite, false, self.arena)),
            }
            let size = self.arena.game.vertex_count();
            let broad = allowance * broadness / 8;
            let end = self.budget.spent() + allowance - broad;
            self.explore(
                |this| this.arena.game.vertex_count() > size && this.budget.spent() >= end,
                end + allowance + 100_000,
            )?;
            if self.pursuit.is_some()
                && spread == 1
                && self.arena.game.vertex_count() > size
                && self.budget.spent() < end + broad
            {
                self.pursuit = Some(Pursuit::new(self.favourite, true, self.arena));
                self.explore(|this| this.budget.spent() >= end + broad, end + 2 * allowance + 100_000)?;
            }
            if let Some(winner) = self.winner() {
                return Ok(winner);
            }
            let fragment = self.arena.game.fragment(self.arena.root);
            let concurrent = fragment.size() >= LEAST_CONCURRENT_SIZE;
            if std::env::var("V").is_ok() {
                eprintln!(
                    "{:?} fav {:?} states {} vertices {} fragment {} decided {} allowance {allowance} spent {}",
                    std::thread::current().id(),
                    self.favourite,
                    self.arena.automaton.state_count(),
                    self.arena.game.vertex_count(),
                    fragment.size(),
                    self.arena.game.history.len(),
                    self.budget.spent()
                );
            }
            self.worker.submit(fragment);
            // The worker halts the explorer by abandoning its budget.
            match if concurrent { self.explore(|this| this.worker.is_ready(), 0) } else { Ok(()) } {
                Ok(()) | Err(Stop::Abandoned) => {}
                Err(stop) => return Err(stop),
            }
            if let Some(winner) = self.winner() {
                return Ok(winner);
            }
            let report = self.worker.wait()?;
            self.arena.game.follow(&report.advice);
            self.arena.transfer_wins();
            if let Some(winner) = self.winner() {
                return Ok(winner);
            }
            self.budget.check()?;
            (self.favourite, allowance) = (report.advice.favourite, report.work * ratio);
        }
    }

    /// Explores until it is `enough`. A walk to a known vertex is finished, up to the `overtime`.
    fn explore(&mut self, enough: impl Fn(&Self) -> bool, overtime: u64) -> Limited<()> {
        let _timer = self.context.counters.time(Phase::Explore);
        while self.winner().is_none() {
            if enough(self)
                && !(self.pursuit.as_ref().is_some_and(Pursuit::is_diving) && self.budget.spent() < overtime)
            {
                break;
            }
            let busy = match (&mut self.frontier, &mut self.pursuit) {
                (Some(frontier), _) => frontier.step(self.arena)?,
                (_, Some(pursuit)) => pursuit.step(self.arena)?,
                _ => false,
            };
            if !busy {
                break;
            }
        }
        Ok(())
    }
}
