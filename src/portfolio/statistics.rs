//! What a synthesis did, as it is reported.

use serde::{Deserialize, Serialize};

use crate::engine::{Activity, Counters, Decider};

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
    /// Automaton states that the winning strategy reaches, before minimisation. The symbolic engine lists none.
    pub solution_states: Option<u64>,
    /// The symbolic engine's work: the sets of states whose predecessors or successors it computed.
    #[serde(default)]
    pub symbolic_steps: u64,
    /// The member of the portfolio that gave the verdict. If several won parts, the one of them that starts last.
    #[serde(default)]
    pub decided_by: Option<Decider>,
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
    /// The symbolic engine, from the formula to the verdict.
    #[serde(default)]
    pub symbolic: f64,
    /// From the strategy to the finished circuit.
    pub controller: f64,
    /// Model checking the circuit.
    pub verify: f64,
    /// The wall time of the whole.
    pub total: f64,
}

impl Statistics {
    /// The figures so far.
    pub(crate) fn of(counters: &Counters) -> Statistics {
        let decision = counters.decision.get();
        let seconds = |phase| counters.time_in(phase).as_secs_f64();
        Statistics {
            states_expanded: counters.expanded.get(),
            states_discovered: counters.discovered.get(),
            vertices: counters.vertices.get(),
            frontier: counters.frontier.get(),
            solver_runs: counters.solver_runs.get(),
            si_iterations: counters.iterations.get(),
            solution_states: decision.and_then(|decision| decision.states),
            symbolic_steps: counters.symbolic_steps.get(),
            decided_by: decision.map(|decision| decision.decider),
            seconds: Seconds {
                preprocess: seconds(Activity::Preprocess),
                automaton: seconds(Activity::Automaton),
                explore: seconds(Activity::Explore),
                solve: seconds(Activity::Solve),
                symbolic: seconds(Activity::Symbolic),
                controller: seconds(Activity::Controller),
                verify: seconds(Activity::Verify),
                total: counters.elapsed().as_secs_f64(),
            },
            peak_memory_bytes: counters.note_memory(),
        }
    }
}
