//! Guides: the user's say in which moves the explorer tries first.

use std::cell::RefCell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, OnceLock};

use crate::stack::message_of;

/// The moves of a choice that a guide is shown, unless it asks for another number.
const LOOK_AHEAD: usize = 8;

/// Scores the moves that a player could try next. The explorer takes the one with the highest score.
///
/// A guide only orders the search, so no score changes a verdict. A function of a [`Successor`] is a guide.
///
/// ```
/// use otf_synth::{Guidance, Options, Specification, Successor, Verdict, synthesise};
///
/// let spec = Specification::from_ltl("G(a -> F x) & G(x -> X !x)", &["a"], &["x"])?;
/// let mut options = Options::default();
/// let shortest_formula = |next: &Successor| -(next.master().len() as f64);
/// options.guide = Some(Guidance::new(shortest_formula));
/// assert_eq!(synthesise(&spec, &options)?.verdict, Verdict::Realizable);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Guide: Send + Sync {
    /// How much the mover should like a move. An error, a panic or NaN ends the synthesis with [`Error::Guide`](crate::Error::Guide).
    fn score(&self, successor: &Successor)
    -> Result<f64, Box<dyn std::error::Error + Send + Sync>>;

    /// The most moves that are scored for one choice: the first in the order of trueness.
    /// A player may have millions.
    fn look_ahead(&self) -> usize {
        LOOK_AHEAD
    }
}

impl<F: Fn(&Successor) -> f64 + Send + Sync> Guide for F {
    fn score(
        &self,
        successor: &Successor,
    ) -> Result<f64, Box<dyn std::error::Error + Send + Sync>> {
        Ok(self(successor))
    }
}

/// A guide, as [`Options::guide`](crate::Options::guide) holds it. Clones refer to the same one.
#[derive(Clone)]
pub struct Guidance(Arc<AssertUnwindSafe<Box<dyn Guide>>>);

impl Guidance {
    /// Wraps a guide.
    pub fn new(guide: impl Guide + 'static) -> Guidance {
        Guidance(Arc::new(AssertUnwindSafe(Box::new(guide))))
    }
}

impl fmt::Debug for Guidance {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Guidance")
    }
}

/// A guide during one synthesis.
pub struct GuideInUse {
    guidance: Guidance,
    /// What first went wrong in it.
    pub failure: OnceLock<String>,
}

impl GuideInUse {
    pub fn new(guidance: Guidance) -> GuideInUse {
        GuideInUse {
            guidance,
            failure: OnceLock::new(),
        }
    }

    pub fn look_ahead(&self) -> usize {
        self.guidance.0.look_ahead().max(1)
    }

    /// None once the guide has failed.
    pub fn score(&self, successor: &Successor) -> Option<f64> {
        if self.failure.get().is_some() {
            return None;
        }
        let cause = match catch_unwind(AssertUnwindSafe(|| self.guidance.0.score(successor))) {
            Ok(Ok(score)) if !score.is_nan() => return Some(score),
            Ok(Ok(_)) => format!(
                "its score is NaN for the successor `{:.200}`",
                successor.master()
            ),
            Ok(Err(error)) => error.to_string(),
            Err(panic) => format!("it panicked: {}", message_of(&*panic)),
        };
        self.failure.get_or_init(|| cause);
        None
    }
}

/// Who has a choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mover {
    /// It sets the outputs, and wants the master formula to hold.
    System,
    /// It sets the inputs.
    Environment,
}

/// A monitor of a state. It follows some of the formula's liveness, and *succeeds* each time it has seen all of that.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MonitorLabel {
    /// The formula that it waits for now.
    pub waits_for: String,
    /// That formula's trueness.
    pub trueness: f64,
    /// The priority of a step in which it succeeds.
    pub priority: u32,
}

/// A number for a state that is quick to get.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Measure {
    /// The logarithm of the trueness of what the monitors have left to see. More is better for the mover.
    Residual,
    /// The same for what they wait for.
    Owed,
    /// The monitors that are undecided.
    Monitors,
    /// The logarithm of the size of the master formula's diagrams.
    Size,
}

/// The parts of a successor's label that take work, and so are made only when a guide asks for them.
pub trait LazyLabel {
    fn master(&mut self) -> String;
    fn trueness(&mut self) -> f64;
    fn monitors(&mut self) -> Vec<MonitorLabel>;
    /// By how much the step raises a measure.
    fn change(&mut self, measure: Measure) -> f64;
}

/// What is known of a move without work.
#[derive(Clone, Copy)]
pub struct Facts {
    pub mover: Mover,
    pub moves_first: bool,
    pub priority: u32,
    pub source_depth: usize,
    /// None if the explorer has not reached the successor so far.
    pub known_depth: Option<usize>,
    pub is_loop: bool,
    pub is_won: Option<bool>,
    pub rank: usize,
}

/// The state that a move leads to, with its semantic label.
///
/// A move of the player who goes first in a step leads to no state yet. It is shown by the answer to it that the guide scores highest.
pub struct Successor<'a> {
    pub(crate) facts: Facts,
    pub(crate) label: RefCell<&'a mut dyn LazyLabel>,
}

impl Successor<'_> {
    /// The master formula: what the system still has to meet there. For a game in HOA, the state's name.
    pub fn master(&self) -> String {
        self.label.borrow_mut().master()
    }

    /// The master formula's trueness, from 0 to 1. For a game in HOA it is one half, except in sinks.
    pub fn trueness(&self) -> f64 {
        self.label.borrow_mut().trueness()
    }

    /// The monitors there, the one of the highest priority first.
    pub fn monitors(&self) -> Vec<MonitorLabel> {
        self.label.borrow_mut().monitors()
    }

    /// The priority of the step. The system wins a play if the greatest that recurs is odd.
    pub fn priority(&self) -> u32 {
        self.facts.priority
    }

    /// Whose move this is.
    pub fn mover(&self) -> Mover {
        self.facts.mover
    }

    /// The steps from the initial state to the successor by this move.
    pub fn depth(&self) -> usize {
        self.facts.source_depth + 1
    }

    /// Whether the explorer has reached the successor before.
    pub fn is_known(&self) -> bool {
        self.facts.known_depth.is_some()
    }

    /// Whether the mover wins from there, if that is settled.
    pub fn is_won(&self) -> Option<bool> {
        self.facts.is_won
    }

    /// The move's place in the order of trueness, counted from 0.
    pub fn rank(&self) -> usize {
        self.facts.rank
    }
}
