//! What a synthesis did: counted live, and reported as a whole.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use serde::{Deserialize, Serialize};

use crate::budget::resident_memory;

/// Figures on one synthesis. The counts add up over all games that it explored, abandoned ones too.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Statistics {
    /// Automaton states at which moves were generated.
    pub states_expanded: u64,
    /// Automaton states that were reached, expanded or not.
    pub states_discovered: u64,
    /// Vertices of both players.
    pub vertices: u64,
    /// Undecided vertices that may get more edges, in the games being explored now.
    #[serde(skip)]
    pub frontier: u64,
    /// How often the explored fragment was solved.
    pub solver_runs: u64,
    /// Strategies that strategy improvement evaluated.
    pub si_iterations: u64,
    /// Automaton states that the winning strategy reaches, before minimisation.
    pub solution_states: Option<u64>,
    /// Time by phase.
    pub seconds: Seconds,
    /// The most resident memory of the process that was seen.
    pub peak_memory_bytes: u64,
}

/// Time by phase, in seconds. A phase's time adds up over the tasks that run side by side.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Seconds {
    /// Simplifying and splitting the formula.
    pub preprocess: f64,
    /// The normal form and the monitors.
    pub automaton: f64,
    /// Expanding vertices.
    pub explore: f64,
    /// Strategy improvement.
    pub solve: f64,
    /// From the strategy to the finished circuit.
    pub controller: f64,
    /// Model checking the circuit.
    pub verify: f64,
    /// The wall time of the whole.
    pub total: f64,
}

#[derive(Clone, Copy)]
pub enum Phase {
    Preprocess,
    Automaton,
    Explore,
    Solve,
    Controller,
    Verify,
}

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
pub struct Counters {
    pub expanded: Counter,
    pub discovered: Counter,
    pub vertices: Counter,
    pub frontier: Counter,
    pub solver_runs: Counter,
    pub iterations: Counter,
    nanoseconds: [Counter; 6],
    peak_memory: AtomicU64,
    started: Instant,
}

impl Default for Counters {
    fn default() -> Counters {
        let (
            expanded,
            discovered,
            vertices,
            frontier,
            solver_runs,
            iterations,
            nanoseconds,
            peak_memory,
        ) = Default::default();
        Counters {
            expanded,
            discovered,
            vertices,
            frontier,
            solver_runs,
            iterations,
            nanoseconds,
            peak_memory,
            started: Instant::now(),
        }
    }
}

/// Adds its lifetime to a phase.
pub struct Timer<'a>(&'a Counter, Instant);

impl Drop for Timer<'_> {
    fn drop(&mut self) {
        self.0.add(self.1.elapsed().as_nanos() as u64);
    }
}

impl Counters {
    pub fn time(&self, phase: Phase) -> Timer<'_> {
        Timer(&self.nanoseconds[phase as usize], Instant::now())
    }

    /// To be called where memory is about to be given back.
    pub fn note_memory(&self) {
        self.peak_memory.fetch_max(resident_memory(), Relaxed);
    }

    pub fn statistics(&self) -> Statistics {
        self.note_memory();
        let [preprocess, automaton, explore, solve, controller, verify] = self
            .nanoseconds
            .each_ref()
            .map(|time| time.get() as f64 / 1e9);
        Statistics {
            states_expanded: self.expanded.get(),
            states_discovered: self.discovered.get(),
            vertices: self.vertices.get(),
            frontier: self.frontier.get(),
            solver_runs: self.solver_runs.get(),
            si_iterations: self.iterations.get(),
            solution_states: None,
            seconds: Seconds {
                preprocess,
                automaton,
                explore,
                solve,
                controller,
                verify,
                total: self.started.elapsed().as_secs_f64(),
            },
            peak_memory_bytes: self.peak_memory.load(Relaxed),
        }
    }
}
