//! The features of a move that a learned guide weighs. None reads a name.

use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use super::guide::{Measure, Mover, Successor};

/// Ranks and changes count up to this size, so that no feature outweighs the others by its scale.
const RANGE: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Feature {
    /// The move's place in the order of trueness
    Rank,
    /// Whether the explorer has reached the successor before
    Known,
    /// Whether the move stays in its state
    Loop,
    /// Whether the mover is known to win there, or to lose
    Won,
    /// Whether the step's priority favours the mover
    Priority,
    /// The same, where the successor is known
    KnownPriority,
    /// How far back towards the initial state the move leads
    Back,
    /// The mover's gain in the trueness of the master formula's parts
    Trueness,
    /// The same for what the monitors wait for
    Progress,
    /// The change in the number of undecided monitors
    Monitors,
    /// The change in the size of the master formula
    Size,
}

impl Feature {
    /// From -1 to 1.
    pub fn of(self, successor: &Successor) -> f64 {
        let facts = &successor.facts;
        let sign = |is_good| if is_good { 1.0 } else { -1.0 };
        let scaled = |value: f64| (value / RANGE).clamp(-1.0, 1.0);
        let change = |measure| scaled(successor.label.borrow_mut().change(measure));
        let priority = sign((facts.priority % 2 == 1) == (facts.mover == Mover::System));
        let known = f64::from(successor.is_known());
        match self {
            Feature::Rank => scaled(facts.rank as f64),
            Feature::Known => known,
            Feature::Loop => f64::from(facts.is_loop),
            Feature::Won => facts.is_won.map_or(0.0, sign),
            Feature::Priority => priority,
            Feature::KnownPriority => known * priority,
            Feature::Back => {
                let steps = |depth| facts.source_depth as f64 - depth as f64;
                scaled(facts.known_depth.map_or(0.0, steps))
            }
            Feature::Trueness => change(Measure::Residual),
            Feature::Progress => change(Measure::Owed),
            Feature::Monitors => change(Measure::Monitors),
            Feature::Size => change(Measure::Size),
        }
    }
}
