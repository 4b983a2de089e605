//! A solved problem: its winner, and the solved games that a strategy can be extracted from.

use std::sync::Arc;

use crate::circuit::Block;
use crate::engine::Decision;
use crate::explore;
use crate::ltl::Signal;
use crate::preprocess::{Memory, Problem};
use crate::symbolic;

pub struct Solution<'a> {
    pub decision: Decision,
    /// The winner's signals that are kept constant.
    pub(super) constants: Vec<(Signal, bool)>,
    /// All parts if the system wins, or else one that it loses.
    pub(super) parts: Vec<(Problem, PartSolution<'a>)>,
    /// If the system wins, the circuits of the outputs that no part has.
    pub(super) defined: Vec<Block>,
    pub(super) memory: Arc<Memory>,
}

pub struct PartSolution<'a> {
    pub decision: Decision,
    /// None if no strategy is wanted, so that the memory is free for the other parts.
    pub game: Option<SolvedGame<'a>>,
}

pub enum SolvedGame<'a> {
    Explored(Box<explore::Solution<'a>>),
    Symbolic {
        solution: Box<symbolic::Solution<'a>>,
        /// The work that solving took.
        work: u64,
    },
    /// The solution of each problem of a variant.
    Variant(Vec<(Problem, Solution<'a>)>),
}
