//! Running the members of a portfolio side by side, until the first has a result.
//!
//! The first member keeps a core to itself if there are several. The later ones share the other cores.
//! On one core all take turns, by counted work and not by time, so that a run repeats exactly.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::Scope;
use std::time::Duration;

use crate::budget::{Budget, Limited, MemoryGroup, Scheduler, Stop};
use crate::engine::Context;
use crate::stack;

/// How often it is checked whether the later members are due.
const WAITING: Duration = Duration::from_micros(100);
/// The length of the turns of the task that starts them, in slices.
const STARTER_SLICES: u64 = 1;

type Task<'a, T> = dyn Fn(&Budget) -> Limited<Option<T>> + Send + 'a;

/// One way to get a result. It may end without one.
pub struct Member<'a, T> {
    /// The length of its turns on a shared core.
    slices: u64,
    task: Box<Task<'a, T>>,
}

impl<'a, T> Member<'a, T> {
    pub fn new(slices: u64, task: impl Fn(&Budget) -> Limited<Option<T>> + Send + 'a) -> Self {
        Member {
            slices,
            task: Box::new(task),
        }
    }
}

/// The result that comes first. The `first` member must not end without one. Once it has done more
/// than the work of an easy problem, `add_later` is called to add the others.
pub fn first_result<'a, T: Send>(
    first: Member<'a, T>,
    add_later: impl FnOnce(&dyn Fn(Member<'a, T>), &Budget) -> Limited<()> + Send,
    context: &Context,
    budget: &Budget,
) -> Limited<T> {
    let portfolio = Portfolio {
        context,
        all: budget.child(),
        result: Mutex::new(None),
        scheduler: Scheduler::new((context.settings.threads - 1).max(1)),
        memory_group: Arc::default(),
        out_of_memory: Mutex::default(),
        first_has_ended: AtomicBool::default(),
    };
    portfolio.run(first, add_later);
    match into_inner(portfolio.result) {
        Some(result) => result,
        None => retry_alone(into_inner(portfolio.out_of_memory), budget),
    }
}

/// Memory is the whole process's, so a member may have run out because of another.
fn retry_alone<T>(mut members: Vec<Member<T>>, budget: &Budget) -> Limited<T> {
    // The last one to run out had all the memory to itself.
    members.pop();
    for member in members {
        match (member.task)(budget) {
            Ok(Some(result)) => return Ok(result),
            Ok(None) | Err(Stop::Memory) => {}
            Err(stop) => return Err(stop),
        }
    }
    Err(Stop::Memory)
}

fn into_inner<T>(mutex: Mutex<T>) -> T {
    mutex.into_inner().unwrap_or_else(PoisonError::into_inner)
}

struct Portfolio<'a, 'b, T> {
    context: &'b Context<'b>,
    /// Abandoning it stops all members.
    all: Budget,
    result: Mutex<Option<Limited<T>>>,
    scheduler: Arc<Scheduler>,
    memory_group: Arc<MemoryGroup>,
    /// The members that have run out of memory, in that order.
    out_of_memory: Mutex<Vec<Member<'a, T>>>,
    first_has_ended: AtomicBool,
}

impl<'a, T: Send> Portfolio<'a, '_, T> {
    fn run(
        &self,
        first: Member<'a, T>,
        add_later: impl FnOnce(&dyn Fn(Member<'a, T>), &Budget) -> Limited<()> + Send,
    ) {
        let own = &match self.context.settings.threads {
            1 => self.scheduled(first.slices),
            _ => self.all.in_memory_group(&self.memory_group),
        };
        std::thread::scope(|scope| {
            let _if_panicking = self.all.abandon_on_panic();
            self.spawn(scope, STARTER_SLICES, move |budget| {
                let add = |member: Member<'a, T>| {
                    self.spawn(scope, member.slices, |budget| {
                        self.run_member(member, budget)
                    });
                };
                // If a limit stops this, the portfolio still has its first member.
                let _ = self
                    .wait_until_hard(own, budget)
                    .and_then(|()| add_later(&add, budget));
            });
            own.run_scheduled(|| {
                self.run_member(first, own);
                self.first_has_ended.store(true, Relaxed);
            });
        });
    }

    fn wait_until_hard(&self, first: &Budget, budget: &Budget) -> Limited<()> {
        while first.spent() < self.context.tuning.easy && !self.first_has_ended.load(Relaxed) {
            budget.check()?;
            budget.give_way();
            std::thread::sleep(WAITING);
        }
        budget.check()
    }

    fn scheduled(&self, slices: u64) -> Budget {
        let member = self.all.in_memory_group(&self.memory_group);
        member.scheduled_by(&self.scheduler, slices * self.context.tuning.slice)
    }

    /// Starts a task that takes turns with the others. If no thread can be had, it is left out.
    fn spawn<'scope>(
        &'scope self,
        scope: &'scope Scope<'scope, '_>,
        slices: u64,
        task: impl FnOnce(&Budget) + Send + 'scope,
    ) {
        let queued = self.scheduled(slices);
        let budget = queued.clone();
        let started = stack::spawn(scope, self.context.settings.levels, move || {
            let _if_panicking = self.all.abandon_on_panic();
            budget.run_scheduled(|| {
                task(&budget);
                budget.leave_memory_group();
            });
        });
        if started.is_err() {
            queued.leave_queue();
        }
    }

    /// A member that runs out of memory only drops out. Any other limit ends the whole portfolio.
    fn run_member(&self, member: Member<'a, T>, budget: &Budget) {
        match budget.check().and_then(|()| (member.task)(budget)) {
            Ok(None) => {}
            Ok(Some(result)) => self.finish(Ok(result)),
            Err(Stop::Memory) => {
                let members = self.out_of_memory.lock();
                members.unwrap_or_else(PoisonError::into_inner).push(member);
            }
            Err(stop) => self.finish(Err(stop)),
        }
        budget.leave_memory_group();
    }

    fn finish(&self, result: Limited<T>) {
        let first = self.result.lock();
        first
            .unwrap_or_else(PoisonError::into_inner)
            .get_or_insert(result);
        self.all.abandon();
    }
}
