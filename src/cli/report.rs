//! The statistics of a run, for people and as JSON.

use std::path::PathBuf;

use serde::Serialize;

use super::exit::{Failure, note};
use super::memory::MEBIBYTE;
use super::output;
use crate::explore::FullSize;
use crate::{Statistics, Verdict};

/// Raised when a key changes its meaning or goes.
const VERSION: u32 = 1;

/// Where the report goes.
#[derive(Clone)]
pub struct Destinations {
    pub terminal: bool,
    pub json: Option<PathBuf>,
}

#[derive(Serialize)]
struct Json<'a> {
    version: u32,
    verdict: String,
    #[serde(flatten)]
    statistics: &'a Statistics,
    #[serde(flatten)]
    full: Option<Full>,
}

#[derive(Serialize)]
struct Full {
    full_states: Option<u64>,
    explored_fraction: Option<f64>,
    full_states_at_least: Option<u64>,
    explored_fraction_at_most: Option<f64>,
}

/// What `--stats-json` writes without `--full-size`.
pub fn statistics_json(verdict: Verdict, statistics: &Statistics) -> serde_json::Value {
    serde_json::json!(Json {
        version: VERSION,
        verdict: verdict.to_string(),
        statistics,
        full: None,
    })
}

impl Destinations {
    pub fn write(
        &self,
        verdict: Verdict,
        statistics: &Statistics,
        full: Option<FullSize>,
    ) -> Result<(), Failure> {
        if self.terminal {
            note(text(statistics, full));
        }
        let Some(path) = &self.json else {
            return Ok(());
        };
        let full = full.map(|full| {
            let exact = full.complete;
            let fraction = full.fraction(statistics.states_expanded);
            Full {
                full_states: exact.then_some(full.states),
                explored_fraction: exact.then_some(fraction),
                full_states_at_least: (!exact).then_some(full.states),
                explored_fraction_at_most: (!exact).then_some(fraction),
            }
        });
        let report = Json {
            version: VERSION,
            verdict: verdict.to_string(),
            statistics,
            full,
        };
        output::save(
            path,
            serde_json::to_string_pretty(&report).map_err(Failure::writing(path.display()))? + "\n",
        )
    }
}

fn text(statistics: &Statistics, full: Option<FullSize>) -> String {
    let Statistics {
        states_expanded,
        states_discovered,
        vertices,
        solver_runs,
        si_iterations,
        seconds,
        ..
    } = statistics;
    let mut lines = vec![
        format!(
            "states     {states_expanded} expanded, {states_discovered} discovered, {vertices} vertices"
        ),
        format!("solver     {solver_runs} runs, {si_iterations} iterations"),
    ];
    if statistics.symbolic_steps > 0 {
        lines.push(format!("symbolic   {} steps", statistics.symbolic_steps));
    }
    lines.extend(
        statistics
            .decided_by
            .map(|decider| format!("decided by {decider}")),
    );
    lines.extend(
        statistics
            .solution_states
            .map(|states| format!("solution   {states} states")),
    );
    lines.extend(full.map(|full| full_game_line(full, *states_expanded)));
    let phases = [
        ("preprocess", seconds.preprocess),
        ("automaton", seconds.automaton),
        ("explore", seconds.explore),
        ("solve", seconds.solve),
        ("symbolic", seconds.symbolic),
        ("controller", seconds.controller),
        ("verify", seconds.verify),
    ];
    let phases: Vec<_> = phases
        .iter()
        .filter(|(_, time)| *time > 0.0)
        .map(|(phase, time)| format!("{phase} {time:.3}"))
        .collect();
    lines.push(format!(
        "time       {:.3} s ({})",
        seconds.total,
        phases.join(", ")
    ));
    lines.push(format!(
        "memory     {} MiB at the peak",
        statistics.peak_memory_bytes / MEBIBYTE
    ));
    lines.join("\n")
}

fn full_game_line(full: FullSize, expanded: u64) -> String {
    /// The fraction is rounded up to these, so that a bound stays one.
    const HUNDREDTHS_OF_A_PERCENT: f64 = 10_000.0;
    let percent = (HUNDREDTHS_OF_A_PERCENT * full.fraction(expanded)).ceil() / 100.0;
    let states = full.states;
    if full.complete {
        format!("full game  {states} states, {percent:.2}% explored")
    } else {
        format!("full game  at least {states} states, at most {percent:.2}% explored")
    }
}
