//! Solving one game: the explorer and the worker take turns, or run side by side.

use fastrand::Rng;

use super::arena::{Arena, FOLLOWER};
use super::guided::{GuidedSearch, Scope};
use super::strategy::solution_states;
use super::unguided::UnguidedSearch;
use super::worker::Worker;
use crate::automaton::{Role, Taste};
use crate::budget::{Budget, Limited, Stop};
use crate::engine::{
    Activity, Arm, Component, Context, Decider, Exploration, Strategy, Transducer, Win,
};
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
    let winner = find_winner(&mut arena, context, budget);
    context.counters.note_memory();
    let winner = winner?;

    let _timer = context.counters.time(Activity::Controller);
    let mut components = Vec::new();
    if context.wants_strategy {
        let strategy = Transducer::extract(&mut arena, winner, budget)?;
        components.push(Component::Explicit(Box::new(strategy)));
    }
    Ok(Win {
        winner: problem.side(Role::of(winner)),
        strategy: Strategy {
            constants: Vec::new(),
            components,
            states: Some(solution_states(&arena, winner)),
        },
        decider: Decider::Explore,
    })
}

fn find_winner<'a>(
    arena: &mut Arena<'a>,
    context: &Context<'a>,
    budget: &Budget,
) -> Limited<Player> {
    // The worker halts the explorer by abandoning this budget.
    let exploring = budget.child();
    arena.automaton.set_budget(&exploring);
    let winner = std::thread::scope(|scope| {
        let worker = match context.threads {
            1 => Worker::inline(budget, context),
            _ => Worker::spawn(scope, budget, &exploring, context)?,
        };
        let order = match context.exploration {
            Exploration::Trueness => {
                Order::Guided(GuidedSearch::new(FOLLOWER, Scope::Candidate, arena))
            }
            unguided => Order::Unguided(UnguidedSearch::new(unguided, context.seed)),
        };
        let search = Search {
            arena,
            worker,
            order,
            provisional_winner: FOLLOWER,
            published: 0,
            budget: &exploring,
            context,
        };
        search.run()
    });
    arena.automaton.set_budget(budget);
    winner
}

/// What picks the next vertex to widen.
enum Order {
    Guided(GuidedSearch),
    Unguided(UnguidedSearch),
}

impl Order {
    /// False if there is nothing left to do.
    fn step(&mut self, arena: &mut Arena) -> Limited<bool> {
        match self {
            Order::Guided(search) => search.step(arena),
            Order::Unguided(frontier) => frontier.step(arena),
        }
    }

    fn is_diving(&self) -> bool {
        matches!(self, Order::Guided(search) if search.is_diving())
    }
}

struct Search<'a, 'b, 'c> {
    arena: &'a mut Arena<'b>,
    worker: Worker<'c>,
    order: Order,
    /// The winner of the fragment as it stands, whose candidate is to be checked.
    provisional_winner: Player,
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
            if self.winner().is_none() {
                self.round(allowance)?;
            }
            match self.winner() {
                Some(winner) => return Ok(winner),
                None => allowance = self.consult_worker()?,
            }
        }
    }

    /// Has the fragment solved, explores meanwhile if that takes long, and follows the solution.
    /// Returns the work for the next round.
    fn consult_worker(&mut self) -> Limited<u64> {
        let fragment = self.arena.game.fragment(self.arena.root);
        let is_large = fragment.size() >= self.context.tuning.least_concurrent_size;
        self.worker.submit(fragment);
        if is_large {
            match self.explore(|this| this.worker.is_ready(), 0) {
                // The worker has halted the explorer, or else its own budget will say so.
                Ok(()) | Err(Stop::Abandoned) => {}
                Err(stop) => return Err(stop),
            }
        }
        if self.winner().is_some() {
            return Ok(0);
        }
        let reply = self.worker.wait()?;
        self.arena.game.apply(&reply.solution);
        self.arena.transfer_wins();
        self.provisional_winner = reply.solution.provisional_winner;
        // A worker with a thread of its own has left the explorer the time already.
        let was_concurrent = is_large && self.context.threads > 1;
        let ratio = if was_concurrent {
            CONCURRENT_WORK_RATIO
        } else {
            WORK_RATIO
        };
        Ok(ratio * reply.work)
    }

    /// Widens at least one vertex, and goes on for so much work: first along the provisional_winner's
    /// candidate, and once that is complete, wherever a player is losing.
    fn round(&mut self, allowance: u64) -> Limited<()> {
        self.budget.check()?;
        let frontier = self.arena.game.frontier as u64;
        self.context
            .counters
            .frontier
            .update(&mut self.published, frontier);
        match &mut self.order {
            Order::Guided(search) => {
                *search = GuidedSearch::new(self.provisional_winner, Scope::Candidate, self.arena)
            }
            Order::Unguided(frontier) => frontier.refresh(self.arena),
        }

        let widenings = self.arena.widenings;
        let end = self.budget.spent() + allowance;
        let overtime = end + allowance + DIVE;
        let has_widened = |this: &Self| this.arena.widenings > widenings;
        let is_over = |this: &Self| this.budget.spent() >= end;
        self.explore(|this| has_widened(this) && is_over(this), overtime)?;

        if has_widened(self)
            && !is_over(self)
            && let Order::Guided(search) = &mut self.order
        {
            *search = GuidedSearch::new(self.provisional_winner, Scope::Everywhere, self.arena);
            self.explore(is_over, overtime)?;
        }
        Ok(())
    }

    /// Explores until it is `enough`. A order to a known vertex is finished, up to the `overtime`.
    fn explore(&mut self, enough: impl Fn(&Self) -> bool, overtime: u64) -> Limited<()> {
        let _timer = self.context.counters.time(Activity::Explore);
        while self.winner().is_none() {
            let may_dive_on = self.order.is_diving() && self.budget.spent() < overtime;
            if enough(self) && !may_dive_on {
                break;
            }
            if !self.order.step(self.arena)? {
                break;
            }
        }
        Ok(())
    }
}
