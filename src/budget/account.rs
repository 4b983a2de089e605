//! Accounts of work, nested so that a task is under the limits of all that it is a part of.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::interval::Interval;
use super::memory_group::{Member, MemoryGroup};
use super::scheduler::{Scheduler, Ticket};

/// Why a computation ended without its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Time,
    Memory,
    Cancelled,
    /// The work allowed for one attempt is used up, or its result is no longer wanted.
    Abandoned,
}

/// The result of a computation that a [`Budget`] may cut short.
pub type Limited<T> = Result<T, Stop>;

/// The work between two looks at the memory, which cost a system call.
const MEMORY_WORK: u64 = 1 << 17;
const MEMORY_INTERVAL: Interval = Interval::of(MEMORY_WORK);
/// Smaller allocations are left to the regular looks at the memory.
const LARGE_ALLOCATION: usize = 1 << 22;
/// How long a task waits for another to give its memory back, and how often it looks.
const ROOM_PATIENCE: Duration = Duration::from_secs(2);
const ROOM_INTERVAL: Duration = Duration::from_millis(1);

/// A handle on the limits of one task. Clones share its account of work, whose unit is about one
/// step of an operation on decision diagrams.
#[derive(Clone, Default)]
pub struct Budget(Arc<Account>);

#[derive(Default)]
struct Account {
    parent: Option<Budget>,
    polling: Interval,
    deadline: Option<Instant>,
    memory: Option<u64>,
    cancelled: Option<Arc<AtomicBool>>,
    fuel: Option<u64>,
    ticket: Option<Ticket>,
    member: Option<Member>,
    /// Whether the parents' fuel is not checked.
    unmetered: bool,
    /// Whether work stops being counted here, on its way up to the parents.
    separate: bool,
    abandoned: AtomicBool,
    spent: AtomicU64,
}

impl Budget {
    pub fn new(
        time: Option<Duration>,
        memory: Option<u64>,
        cancelled: Arc<AtomicBool>,
        polling: Interval,
    ) -> Budget {
        Budget(Arc::new(Account {
            polling,
            deadline: time.and_then(|time| Instant::now().checked_add(time)),
            memory,
            cancelled: Some(cancelled),
            ..Account::default()
        }))
    }

    /// A budget without limits, below which any amount of fuel ends on time.
    #[cfg(test)]
    pub fn exact() -> Budget {
        Budget::new(None, None, Arc::default(), Interval::EVERY_UNIT)
    }

    /// A budget without limits, except that the task which does the given unit of work finds no memory left.
    #[cfg(test)]
    pub fn short_of_memory_at(unit: u64) -> Budget {
        let budget = Budget::new(None, Some(0), Arc::default(), Interval::EVERY_UNIT);
        budget.0.spent.store(MEMORY_WORK - unit, Relaxed);
        budget
    }

    fn below(&self, account: Account) -> Budget {
        Budget(Arc::new(Account {
            parent: Some(self.clone()),
            polling: self.0.polling,
            ..account
        }))
    }

    /// A budget within this one that can be abandoned by itself.
    pub fn child(&self) -> Budget {
        self.below(Account::default())
    }

    /// A budget with the same limits, for a helper thread whose work is not put on this account.
    pub fn beside(&self) -> Budget {
        let memory = self.lineage().find_map(|account| account.memory);
        self.below(Account {
            separate: true,
            memory,
            ..Account::default()
        })
    }

    /// A budget within this one that ends after so many units of work.
    pub fn with_fuel(&self, fuel: u64) -> Budget {
        self.below(Account {
            fuel: Some(fuel),
            ..Account::default()
        })
    }

    /// A budget within this one that has one part in so many of the work that is left.
    pub fn share(&self, parts: u64) -> Budget {
        self.with_fuel(self.fuel_left() / parts)
    }

    /// A budget within this one that no want of fuel ends. Its work still counts.
    pub fn unmetered(&self) -> Budget {
        self.below(Account {
            unmetered: true,
            ..Account::default()
        })
    }

    /// A budget within this one whose task may outlast the memory limit, if another of the group gives up.
    pub fn in_memory_group(&self, group: &Arc<MemoryGroup>) -> Budget {
        self.below(Account {
            member: Some(Member::new(group)),
            ..Account::default()
        })
    }

    /// Tells the group that the task has ended and has given its memory back.
    pub fn leave_memory_group(&self) {
        if let Some(member) = self.member() {
            member.has_left();
        }
    }

    fn member(&self) -> Option<&Member> {
        self.lineage().find_map(|account| account.member.as_ref())
    }

    /// A budget within this one that ends after some time.
    pub fn with_timeout(&self, time: Duration) -> Budget {
        self.below(Account {
            deadline: Instant::now().checked_add(time),
            ..Account::default()
        })
    }

    /// A budget within this one that ends when the given share of the remaining time has passed.
    pub fn with_time_share(&self, share: f64) -> Budget {
        let now = Instant::now();
        let deadline = self.lineage().filter_map(|account| account.deadline).min();
        let deadline = deadline.map(|end| now + end.saturating_duration_since(now).mul_f64(share));
        self.below(Account {
            deadline,
            ..Account::default()
        })
    }

    /// A budget within this one whose task runs `slice` units at a time, when its turn comes.
    /// Its place in the queue is taken now, so that the order does not depend on how threads start.
    pub fn scheduled_by(&self, scheduler: &Arc<Scheduler>, slice: u64) -> Budget {
        let ticket = Ticket::new(scheduler, slice);
        self.below(Account {
            ticket: Some(ticket),
            ..Account::default()
        })
    }

    /// Runs the task of a budget made by [`Budget::scheduled_by`].
    pub fn run_scheduled<T>(&self, task: impl FnOnce() -> T) -> T {
        let _running = self.0.ticket.as_ref().map(Ticket::occupy);
        task()
    }

    /// Lets the tasks that share this one's core run first.
    pub fn give_way(&self) {
        if let Some(ticket) = &self.0.ticket {
            ticket.give_way();
        }
    }

    pub fn abandon(&self) {
        self.0.abandoned.store(true, Relaxed);
    }

    /// Abandons the budget if a panic drops the returned value, so that other threads do not go on for ever.
    pub fn abandon_on_panic(&self) -> Abandon<'_> {
        Abandon(self)
    }

    /// Gives up the place of a task that could not be started.
    pub fn leave_queue(&self) {
        if let Some(ticket) = &self.0.ticket {
            ticket.leave_queue();
        }
    }

    pub fn spent(&self) -> u64 {
        self.0.spent.load(Relaxed)
    }

    /// The work that may still be done.
    pub fn fuel_left(&self) -> u64 {
        let left =
            |account: &Account| Some(account.fuel?.saturating_sub(account.spent.load(Relaxed)));
        self.lineage().filter_map(left).min().unwrap_or(u64::MAX)
    }

    /// Accounts for work, and now and then checks the limits.
    pub fn spend(&self, units: u64) -> Limited<()> {
        let mut is_due = false;
        let mut metered = true;
        for account in self.lineage() {
            let before = account.spent.fetch_add(units, Relaxed);
            let after = before + units;
            is_due |= account.polling.ends_between(before, after);
            // Polls also follow the work of other threads, which must not decide where an attempt ends.
            metered &= !account.unmetered;
            is_due |= metered && account.fuel.is_some_and(|fuel| after > fuel);
            if let Some(limit) = account.memory
                && MEMORY_INTERVAL.ends_between(before, after)
            {
                self.stay_below(limit)?;
            }
            if let Some(ticket) = &account.ticket
                && before / ticket.slice != after / ticket.slice
            {
                ticket.give_way();
                is_due = true;
            }
            if account.separate {
                break;
            }
        }
        if is_due { self.check() } else { Ok(()) }
    }

    /// Checks every limit but memory at once.
    pub fn check(&self) -> Limited<()> {
        let mut metered = true;
        for account in self.lineage() {
            if account
                .cancelled
                .as_ref()
                .is_some_and(|flag| flag.load(Relaxed))
            {
                return Err(Stop::Cancelled);
            }
            if account
                .deadline
                .is_some_and(|deadline| Instant::now() >= deadline)
            {
                return Err(Stop::Time);
            }
            metered &= !account.unmetered;
            let is_spent = account
                .fuel
                .is_some_and(|fuel| account.spent.load(Relaxed) > fuel);
            if account.abandoned.load(Relaxed) || (metered && is_spent) {
                return Err(Stop::Abandoned);
            }
        }
        Ok(())
    }

    /// Refuses an allocation that would pass the memory limit.
    pub fn admit(&self, bytes: usize) -> Limited<()> {
        match self.lineage().find_map(|account| account.memory) {
            Some(limit) if bytes > LARGE_ALLOCATION => {
                self.stay_below(limit.saturating_sub(bytes as u64))
            }
            _ => Ok(()),
        }
    }

    /// Fails above a resident size, unless another task of the group makes room.
    fn stay_below(&self, limit: u64) -> Limited<()> {
        let started = Instant::now();
        while resident_memory() > limit {
            if self.member().is_none_or(Member::offers_to_leave)
                || started.elapsed() > ROOM_PATIENCE
            {
                return Err(Stop::Memory);
            }
            self.unmetered().check()?;
            std::thread::sleep(ROOM_INTERVAL);
        }
        Ok(())
    }

    fn lineage(&self) -> impl Iterator<Item = &Account> {
        std::iter::successors(Some(&*self.0), |account| {
            account.parent.as_ref().map(|parent| &*parent.0)
        })
    }
}

pub struct Abandon<'a>(&'a Budget);

impl Drop for Abandon<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.abandon();
        }
    }
}

/// Turns the end of an attempt's own allowance into `None`, and passes other stops on.
pub fn attempt<T>(result: Limited<T>, outer: &Budget) -> Limited<Option<T>> {
    match result {
        Ok(value) => Ok(Some(value)),
        Err(Stop::Abandoned) => outer.check().map(|()| None),
        Err(stop) => Err(stop),
    }
}

/// The resident memory of this process in bytes, or 0 where the system does not tell.
pub fn resident_memory() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}
