//! On-the-fly solving of a parity game (Meyer, Sickert and Luttenberger's Strix; Friedmann and Lange).
//!
//! The explorer adds edges to the arena, and a worker solves what there is so far by strategy
//! improvement. The two take turns on one thread, or run side by side on two. Strix expands whole
//! states and counts the frontier as lost for each player in turn. We add one edge at a time, and
//! solve the fragment as it stands to get a candidate strategy, which the explorer then tries to refute.

use super::arena::{Arena, FOLLOWER};
use super::guided::{GuidedSearch, Scope};

use super::unguided::UnguidedSearch;
use super::worker::Worker;
use crate::automaton::Automaton;
use crate::budget::{Budget, Limited, Stop};
use crate::engine::{Activity, Context, Exploration};
use crate::game::Player;

/// The explorer's work between two solver runs, as a multiple of the solver's.
const WORK_RATIO: u64 = 2;
const CONCURRENT_WORK_RATIO: u64 = 1;

/// Explores an arena until its initial vertex is decided.
pub fn find_winner<'a, A: Automaton>(
    arena: &mut Arena<'a, A>,
    context: &Context<'a>,
    budget: &Budget,
) -> Limited<Player> {
    // The worker halts the explorer by abandoning this budget.
    let exploring = budget.child();
    arena.automaton.set_budget(&exploring);
    let winner = std::thread::scope(|scope| {
        let worker = match context.settings.threads {
            1 => Worker::inline(budget, context),
            _ => Worker::spawn(scope, budget, &exploring, context)?,
        };
        let order = match context.settings.exploration {
            Exploration::Trueness | Exploration::Learned => {
                Order::Guided(GuidedSearch::new(FOLLOWER, Scope::Candidate, arena))
            }
            unguided => Order::Unguided(UnguidedSearch::new(unguided, context.settings.seed)),
        };
        let search = Search {
            arena,
            worker,
            order,
            provisional_winner: FOLLOWER,
            rounds: 0,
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
    fn step(&mut self, arena: &mut Arena<impl Automaton>) -> Limited<bool> {
        match self {
            Order::Guided(search) => search.step(arena),
            Order::Unguided(search) => search.step(arena),
        }
    }

    fn is_diving(&self) -> bool {
        matches!(self, Order::Guided(search) if search.is_diving())
    }
}

struct Search<'a, 'b, 'c, A: Automaton> {
    arena: &'a mut Arena<'b, A>,
    worker: Worker<'c>,
    order: Order,
    /// The winner of the fragment as it stands, whose candidate is to be checked.
    provisional_winner: Player,
    rounds: u64,
    /// The frontier as the counters know it.
    published: u64,
    budget: &'a Budget,
    context: &'a Context<'b>,
}

impl<A: Automaton> Drop for Search<'_, '_, '_, A> {
    fn drop(&mut self) {
        self.context
            .counters
            .frontier
            .update(&mut self.published, 0);
    }
}

impl<A: Automaton> Search<'_, '_, '_, A> {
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
        let was_concurrent = is_large && self.context.settings.threads > 1;
        let ratio = if was_concurrent {
            CONCURRENT_WORK_RATIO
        } else {
            WORK_RATIO
        };
        Ok(ratio * reply.work)
    }

    /// Widens at least one vertex, and goes on for so much work: first along the provisional winner's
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
            Order::Unguided(search) => search.refresh(self.arena),
        }

        let widenings = self.arena.widenings;
        let end = self.budget.spent() + allowance;
        let overtime = end + allowance + self.context.tuning.dive_fuel;
        let has_widened = |this: &Self| this.arena.widenings > widenings;
        let is_over = |this: &Self| this.budget.spent() >= end;
        self.explore(|this| has_widened(this) && is_over(this), overtime)?;

        self.rounds += 1;
        let is_dragging = self.rounds > self.context.tuning.selective_rounds;
        let spare_scope = match is_dragging && self.arena.automaton.has_cheap_states() {
            true => Scope::Whole,
            false => Scope::Everywhere,
        };
        if has_widened(self)
            && !is_over(self)
            && let Order::Guided(search) = &mut self.order
        {
            *search = GuidedSearch::new(self.provisional_winner, spare_scope, self.arena);
            self.explore(is_over, overtime)?;
        }
        Ok(())
    }

    /// Explores until it is `enough`. A dive towards a known vertex is finished, up to the `overtime`.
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
