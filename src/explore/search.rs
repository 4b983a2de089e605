//! Solving one game: the explorer and the worker take turns, or run side by side.

use fastrand::Rng;

use super::arena::{Arena, FOLLOWER};
use super::frontier::Frontier;
use super::pursuit::Pursuit;
use super::strategy::solution_states;
use super::worker::Worker;
use crate::arm::{Arm, Context, Decider, Exploration, Phase, Plan, Stage, Strategy, Win};
use crate::automaton::{Role, Taste};
use crate::budget::{Budget, Limited, Stop};
use crate::game::Player;
use crate::preprocess::Problem;

/// The explorer's work between two solver runs, as a multiple of the solver's.
const WORK_RATIO: u64 = 2;
const CONCURRENT_WORK_RATIO: u64 = 1;
/// The extra work that a round may take to close a cycle.
const DIVE: u64 = 100_000;

/// The arm that lists the states that it needs.
pub struct Explorer<'a>(pub &'a Problem);

impl Arm for Explorer<'_> {
    fn solve(&self, context: &Context, budget: &Budget) -> Limited<Option<Win>> {
        search(self.0, context, budget).map(Some)
    }
}

/// The winner of a problem's game, and its strategy if that is wanted.
fn search(problem: &Problem, context: &Context, budget: &Budget) -> Limited<Win> {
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
            1 => Worker::inline(budget, context),
            _ => Worker::spawn(scope, budget, &exploring, context)?,
        };
        let frontier = (context.exploration != Exploration::Trueness)
            .then(|| Frontier::new(context.exploration, context.seed));
        Search {
            arena: &mut arena,
            worker,
            frontier,
            pursuit: None,
            favourite: FOLLOWER,
            published: 0,
            budget: &exploring,
            context,
        }
        .run()
    });
    context.counters.note_memory();
    let winner = winner?;
    arena.automaton.set_budget(budget);
    let _timer = context.counters.time(Phase::Controller);
    let strategy = context
        .strategy
        .then(|| Strategy::extract(&mut arena, winner, budget))
        .transpose()?;
    let plan = Plan {
        constants: Vec::new(),
        stages: strategy
            .map(Box::new)
            .map(Stage::Listed)
            .into_iter()
            .collect(),
        states: Some(solution_states(&arena, winner)),
    };
    let role = if winner == FOLLOWER {
        Role::Follower
    } else {
        Role::Leader
    };
    Ok(Win {
        winner: problem.side(role),
        plan,
        decider: Decider::Explore,
    })
}

struct Search<'a, 'b, 'c> {
    arena: &'a mut Arena<'b>,
    worker: Worker<'c>,
    /// For the unguided orders.
    frontier: Option<Frontier>,
    pursuit: Option<Pursuit>,
    /// The winner of the fragment as it stands, whose candidate is to be checked.
    favourite: Player,
    /// The frontier as the counters know it.
    published: u64,
    budget: &'a Budget,
    context: &'a Context<'b>,
}

impl Drop for Search<'_, '_, '_> {
    fn drop(&mut self) {
        self.context
            .counters
            .frontier
            .update(&mut self.published, 0);
    }
}

impl Search<'_, '_, '_> {
    fn winner(&self) -> Option<Player> {
        self.arena.game.winner(self.arena.root)
    }

    fn run(mut self) -> Limited<Player> {
        let mut allowance = 0;
        loop {
            self.round(allowance)?;
            if let Some(winner) = self.winner() {
                return Ok(winner);
            }
            let fragment = self.arena.game.fragment(self.arena.root);
            let concurrent = fragment.size() >= self.context.tuning.least_concurrent_size;
            self.worker.submit(fragment);
            // The worker halts the explorer by abandoning its budget.
            match if concurrent {
                self.explore(|this| this.worker.is_ready(), 0)
            } else {
                Ok(())
            } {
                Ok(()) | Err(Stop::Abandoned) => {}
                Err(stop) => return Err(stop),
            }
            if self.winner().is_none() {
                let report = self.worker.wait()?;
                self.arena.game.follow(&report.advice);
                self.arena.transfer_wins();
                // A worker with a thread of its own has left the explorer the time already.
                let ratio = if concurrent && self.context.threads > 1 {
                    CONCURRENT_WORK_RATIO
                } else {
                    WORK_RATIO
                };
                (self.favourite, allowance) = (report.advice.favourite, report.work * ratio);
            }
        }
    }

    /// Widens at least one vertex, and goes on for so much work: first along the favourite's
    /// candidate, and once that is complete, wherever a player is losing.
    fn round(&mut self, allowance: u64) -> Limited<()> {
        if self.winner().is_some() {
            return Ok(());
        }
        self.budget.check()?;
        self.context
            .counters
            .frontier
            .update(&mut self.published, self.arena.game.frontier as u64);
        match &mut self.frontier {
            Some(frontier) => frontier.refresh(self.arena),
            None => self.pursuit = Some(Pursuit::new(self.favourite, false, self.arena)),
        }
        let (widenings, end) = (self.arena.widenings, self.budget.spent() + allowance);
        self.explore(
            |this| this.arena.widenings > widenings && this.budget.spent() >= end,
            end + allowance + DIVE,
        )?;
        if self.pursuit.is_some() && self.arena.widenings > widenings && self.budget.spent() < end {
            self.pursuit = Some(Pursuit::new(self.favourite, true, self.arena));
            self.explore(|this| this.budget.spent() >= end, end + allowance + DIVE)?;
        }
        Ok(())
    }

    /// Explores until it is `enough`. A walk to a known vertex is finished, up to the `overtime`.
    fn explore(&mut self, enough: impl Fn(&Self) -> bool, overtime: u64) -> Limited<()> {
        let _timer = self.context.counters.time(Phase::Explore);
        while self.winner().is_none() {
            if enough(self)
                && !(self.pursuit.as_ref().is_some_and(Pursuit::is_diving)
                    && self.budget.spent() < overtime)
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
