//! What the engines count while they run, for other threads to watch.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::decision::Decision;
use crate::budget::resident_memory;

use crate::techniques::Technique;
use crate::verify::Progress;

#[derive(Clone, Copy)]
pub enum Activity {
    Preprocess,
    Automaton,
    Explore,
    Solve,
    Symbolic,
    Controller,
    Verify,
}

const ACTIVITIES: usize = Activity::Verify as usize + 1;

#[derive(Debug, Default)]
pub struct Counter(AtomicU64);

impl Counter {
    pub fn add(&self, amount: u64) {
        self.0.fetch_add(amount, Relaxed);
    }

    /// Replaces one task's share of the count.
    pub fn update(&self, share: &mut u64, new: u64) {
        self.add(new.wrapping_sub(std::mem::replace(share, new)));
    }

    pub fn get(&self) -> u64 {
        self.0.load(Relaxed)
    }
}

#[derive(Debug)]
struct Start(Instant);

impl Default for Start {
    fn default() -> Start {
        Start(Instant::now())
    }
}

#[derive(Debug, Default)]
pub struct Counters {
    pub expanded: Counter,
    pub discovered: Counter,
    pub vertices: Counter,
    pub frontier: Counter,
    pub solver_runs: Counter,
    pub iterations: Counter,
    pub symbolic_steps: Counter,
    /// Set as soon as the game is solved, before a strategy is extracted.
    pub decision: OnceLock<Decision>,
    pub check: Progress,
    /// How often each technique has made a difference.
    uses: [Counter; Technique::MOST],
    clocks: [Mutex<Clock>; ACTIVITIES],
    peak_memory: AtomicU64,
    started: Start,
}

/// The time of an activity, summed over the tasks that are or have been in it.
#[derive(Debug, Default)]
struct Clock {
    finished: Duration,
    /// When each task that is in it now began.
    running: Vec<Instant>,
}

fn lock(clock: &Mutex<Clock>) -> MutexGuard<'_, Clock> {
    clock.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Adds its lifetime to an activity.
pub struct Timer<'a>(&'a Mutex<Clock>, Instant);

impl Drop for Timer<'_> {
    fn drop(&mut self) {
        let mut clock = lock(self.0);
        clock.finished += self.1.elapsed();
        if let Some(at) = clock.running.iter().position(|&start| start == self.1) {
            clock.running.swap_remove(at);
        }
    }
}

impl Counters {
    pub fn time(&self, activity: Activity) -> Timer<'_> {
        let timer = Timer(&self.clocks[activity as usize], Instant::now());
        lock(timer.0).running.push(timer.1);
        timer
    }

    pub fn time_in(&self, activity: Activity) -> Duration {
        let clock = lock(&self.clocks[activity as usize]);
        clock.finished + clock.running.iter().map(Instant::elapsed).sum()
    }

    pub fn elapsed(&self) -> Duration {
        self.started.0.elapsed()
    }

    pub fn uses(&self, technique: Technique) -> &Counter {
        &self.uses[technique as usize]
    }

    /// The most resident memory seen so far. To be called where memory is about to be given back.
    pub fn note_memory(&self) -> u64 {
        let now = resident_memory();
        self.peak_memory.fetch_max(now, Relaxed).max(now)
    }
}
