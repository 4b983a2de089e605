//! The race of the arms on one part.
//!
//! The explorer starts first. The others join once the part is hard, and share the cores that the
//! explorer leaves; on one core all take turns by counted work. The first verdict ends the race.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::Scope;
use std::time::Duration;

use super::core::plan_for_core;
use super::parts::{Victory, solve_by_parts};
use crate::budget::{Budget, Limited, MemoryGroup, Scheduler, Stop};
use crate::engine::{Arm, Component, Context, Decider, Engine, Strategy, Win};
use crate::explore::Explorer;
use crate::preprocess::{Problem, Variant};
use crate::stack;
use crate::symbolic::Solved;
use crate::techniques::Technique;

/// The lengths of the arms' turns on a shared core, in slices.
const EXPLORER_SHARE: u64 = 3;
const SYMBOLIC_SHARE: u64 = 6;
const VARIANT_SHARE: u64 = 1;

/// Beside a circuit with more latches, the explorer has little hope of listing a strategy.
const MOST_LISTED_LATCHES: usize = 40;

/// How often the arms that wait look whether the part has turned out hard.
const WAITING: Duration = Duration::from_micros(100);

pub fn solve(problem: Problem, context: &Context, budget: &Budget) -> Limited<Victory> {
    solve_by_parts(problem, race, context, budget)
}

/// The arm that starts at once.
fn first_arm<'a>(problem: &'a Problem, context: &Context) -> Box<dyn Arm + 'a> {
    match context.engine {
        Engine::Symbolic => Box::new(Symbolic {
            problem,
            rivals: Budget::default(),
        }),
        Engine::Auto | Engine::Explore => Box::new(Explorer(problem)),
    }
}

/// The strategy of the arm that did not make this one, if both may run and that one stands a chance.
pub fn try_other_arm(
    problem: &Problem,
    strategy: &Strategy,
    context: &Context,
    budget: &Budget,
) -> Limited<Option<Strategy>> {
    let is_wide = |component: &Component| matches!(component, Component::Circuit { block, .. } if block.aig.latches.len() > MOST_LISTED_LATCHES);
    if context.engine != Engine::Auto || strategy.components.iter().any(is_wide) {
        return Ok(None);
    }
    let is_listed = strategy.states.is_some();
    let other = Context {
        engine: if is_listed {
            Engine::Symbolic
        } else {
            Engine::Explore
        },
        threads: 1,
        ..*context
    };
    let win = first_arm(problem, &other).solve(&other, budget)?;
    Ok(win.map(|win| win.strategy))
}

fn has_later_arms(context: &Context) -> bool {
    match context.engine {
        Engine::Auto => true,
        Engine::Explore => context.has_variants(),
        Engine::Symbolic => false,
    }
}

impl Arm for Variant {
    fn solve(&self, context: &Context, budget: &Budget) -> Limited<Option<Win>> {
        let strategy = try_variant(self, context, budget)?;
        Ok(strategy.map(|strategy| Win {
            winner: self.winner,
            strategy,
            decider: Decider::Variant,
        }))
    }
}

struct Symbolic<'a> {
    problem: &'a Problem,
    /// The arms that are called off by its verdict, so that they do not hold up its circuit.
    rivals: Budget,
}

impl Arm for Symbolic<'_> {
    fn solve(&self, context: &Context, budget: &Budget) -> Limited<Option<Win>> {
        let account = budget.child();
        let solved = Solved::new(self.problem, context, &account)?;
        self.rivals.abandon();
        let winner = solved.winner;
        let mut strategy = None;
        if context.techniques.has(Technique::Cores)
            && solved.counters() > context.tuning.most_counters
        {
            strategy = plan_for_core(
                self.problem,
                winner,
                account.spent(),
                try_variant,
                context,
                budget,
            )?;
        }
        Ok(Some(Win {
            winner,
            strategy: strategy.map_or_else(|| solved.plan(), Ok)?,
            decider: Decider::Symbolic,
        }))
    }
}

fn race(problem: &Problem, context: &Context, budget: &Budget) -> Limited<Win> {
    let first = first_arm(problem, context);
    if !has_later_arms(context) {
        let win = first.solve(context, budget)?;
        return Ok(win.expect("the first arm solves the problem itself"));
    }
    let all = budget.child();
    let race = Race {
        context,
        variants: all.child(),
        all,
        result: OnceLock::new(),
        turns: Scheduler::new((context.threads - 1).max(1)),
        group: Arc::default(),
        crowded_out: Mutex::default(),
        first_has_ended: AtomicBool::default(),
    };
    race.run(first, problem);
    if let Some(result) = race.result.into_inner() {
        return result;
    }
    // Memory is the whole process's, so an arm may have dropped out for another's appetite.
    let crowded_out = race.crowded_out.into_inner();
    let mut arms = crowded_out.unwrap_or_else(PoisonError::into_inner);
    // The last one had it all to itself.
    arms.pop();
    for arm in arms {
        match arm.solve(context, budget) {
            Ok(Some(win)) => return Ok(win),
            Ok(None) | Err(Stop::Memory) => {}
            Err(stop) => return Err(stop),
        }
    }
    Err(Stop::Memory)
}

struct Race<'a> {
    context: &'a Context<'a>,
    all: Budget,
    /// The part of it that the variants run on.
    variants: Budget,
    result: OnceLock<Limited<Win>>,
    turns: Arc<Scheduler>,
    group: Arc<MemoryGroup>,
    /// The arms that have run out of memory, in that order.
    crowded_out: Mutex<Vec<Box<dyn Arm + 'a>>>,
    first_has_ended: AtomicBool,
}

impl<'a> Race<'a> {
    fn run(&self, first: Box<dyn Arm + 'a>, problem: &'a Problem) {
        // With a core to spare the explorer never waits.
        let own = match self.context.threads {
            1 => self.seat(&self.all, EXPLORER_SHARE),
            _ => self.all.in_memory_group(&self.group),
        };
        std::thread::scope(|scope| {
            let _if_panicking = self.all.abandon_on_panic();
            let own = &own;
            self.spawn(scope, self.seat(&self.all, VARIANT_SHARE), move |budget| {
                // Without the later arms the race still has the explorer.
                let _ = self.start_later_arms(scope, problem, own, budget);
            });
            own.run_scheduled(|| {
                self.compete(first, own);
                self.first_has_ended.store(true, Relaxed);
            });
        });
    }

    fn start_later_arms<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        problem: &'a Problem,
        first: &Budget,
        budget: &Budget,
    ) -> Limited<()> {
        while first.spent() < self.context.tuning.easy && !self.first_has_ended.load(Relaxed) {
            budget.check()?;
            std::thread::sleep(WAITING);
        }
        budget.check()?;
        let enter = |arm: Box<dyn Arm + 'a>, seat| {
            self.spawn(scope, seat, move |budget| self.compete(arm, budget));
        };
        if self.context.engine == Engine::Auto {
            let symbolic = Symbolic {
                problem,
                rivals: self.variants.clone(),
            };
            enter(Box::new(symbolic), self.seat(&self.all, SYMBOLIC_SHARE));
        }
        for variant in problem.variants(self.context.techniques, budget)? {
            enter(Box::new(variant), self.seat(&self.variants, VARIANT_SHARE));
        }
        Ok(())
    }

    fn seat(&self, within: &Budget, share: u64) -> Budget {
        let slice = share * self.context.tuning.slice;
        within
            .in_memory_group(&self.group)
            .scheduled_by(&self.turns, slice)
    }

    /// Starts a task that takes turns with the others. If no thread can be had, it is left out.
    fn spawn<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        seat: Budget,
        task: impl FnOnce(&Budget) + Send + 'scope,
    ) {
        let budget = seat.clone();
        let started = stack::spawn(scope, self.context.levels, move || {
            let _if_panicking = self.all.abandon_on_panic();
            budget.run_scheduled(|| {
                task(&budget);
                budget.leave_memory_group();
            });
        });
        if started.is_err() {
            seat.leave_queue();
        }
    }

    /// Runs an arm. If it is called off or runs out of memory it only drops out; any other limit is the whole race's.
    fn compete(&self, arm: Box<dyn Arm + 'a>, budget: &Budget) {
        match budget
            .check()
            .and_then(|()| arm.solve(self.context, budget))
        {
            Ok(None) => {}
            Err(Stop::Abandoned) if self.all.check().is_ok() => {}
            Ok(Some(win)) => self.finish(Ok(win)),
            Err(Stop::Memory) => {
                let crowded_out = self.crowded_out.lock();
                crowded_out
                    .unwrap_or_else(PoisonError::into_inner)
                    .push(arm);
            }
            Err(stop) => self.finish(Err(stop)),
        }
        budget.leave_memory_group();
    }

    fn finish(&self, result: Limited<Win>) {
        self.result.get_or_init(|| result);
        self.all.abandon();
    }
}

/// The strategy that a variant gives for the real problem, if its side wins it.
pub fn try_variant(
    variant: &Variant,
    context: &Context,
    budget: &Budget,
) -> Limited<Option<Strategy>> {
    let mut whole = Strategy {
        constants: Vec::new(),
        components: Vec::new(),
        states: Some(0),
    };
    for problem in &variant.problems {
        let victory = solve(problem.clone(), &context.first_arm_alone(), budget)?;
        if victory.winner != variant.winner {
            return Ok(None);
        }
        whole.states = [whole.states, victory.states()].into_iter().sum();
        whole.constants.extend(victory.constants);
        let strategies = victory.parts.into_iter().map(|(_, strategy)| strategy);
        whole
            .components
            .extend(strategies.flat_map(|strategy| strategy.components));
        let defined = victory.defined.into_iter();
        whole
            .components
            .extend(defined.map(|block| Component::Circuit {
                block,
                order: Vec::new(),
            }));
    }
    Ok(Some(whole))
}
