//! Searches that counters make deep: for the reachable states, and for the end of all runs.
//!
//! Both go step by step if the steps are few, and else try iterative squaring first.

use super::relation::Relation;
use super::squaring::Power;
use super::transitions::System;
use crate::bdd::Function;
use crate::budget::{Limited, Metered};

use crate::tuning::Tuning;

/// The work that iterative squaring may take,
const SQUARING_FUEL: u64 = 8_000_000;
/// but no more than this for each step that it saves.
const SQUARING_FUEL_PER_STEP: u64 = 128;
/// For a search step by step, the relation is made one diagram if that takes no more work than this.
const FLATTENING_FUEL: u64 = 8_000_000;

/// All that some states lead to.
pub fn reachable(
    mut states: Function,
    relation: &Relation,
    tuning: &Tuning,
    system: &mut System,
) -> Limited<Function> {
    if relation.add_reachable(&mut states, tuning.least_squared_steps, system)? {
        return Ok(states);
    }
    let squared = system.within_fuel(SQUARING_FUEL, |system| {
        Power::new(relation, system)?.reachable(&states, system)
    })?;
    squared.map_or_else(|| relation.reachable(states, system), Ok)
}

/// Whether every run from some states ends within about so many steps. The runs may be known to stay
/// `within` a set. Each frontier on the way has few values of a timer's counter, so this is far cheaper
/// than a search that gathers them all.
pub fn dies_out(
    states: &Function,
    steps: u64,
    within: Option<&Function>,
    relation: &Relation,
    tuning: &Tuning,
    system: &mut System,
) -> Limited<bool> {
    if steps >= tuning.least_squared_steps as u64 {
        let fuel = SQUARING_FUEL.min(SQUARING_FUEL_PER_STEP * steps);
        let squared = system.within_fuel(fuel, |system| {
            Power::new(relation, system)?.dies_out(states, steps, system)
        })?;
        if let Some(answer) = squared {
            return Ok(answer);
        }
    }
    let mut flat = None;
    if let Some(within) = within {
        flat = relation.flattened(within, &[], FLATTENING_FUEL, system)?;
    }
    let relation = flat.as_ref().unwrap_or(relation);
    let mut frontier = states.clone();
    let mut checkpoint = states.clone();
    for step in 1..=steps {
        frontier = relation.successors(&frontier, system)?;
        // States that all come again do so for ever. The checkpoints are those of Brent's algorithm.
        if frontier.is_false() || !system.manager.meets(&checkpoint, &!&frontier)? {
            break;
        } else if step.is_power_of_two() {
            checkpoint = frontier.clone();
        }
    }
    Ok(frontier.is_false())
}
