//! A solved problem: its winner, and the solved games that a strategy can be extracted from.

use std::sync::Arc;

use crate::circuit::Block;
use crate::engine::Decision;
use crate::explore;
use crate::ltl::Signal;
use crate::preprocess::{Memory, Part, Problem, Representative};
use crate::spec::Side;
use crate::symbolic;

pub struct Solution<'a> {
    pub decision: Decision,
    /// The winner's signals that are kept constant.
    pub(super) constants: Vec<(Signal, bool)>,
    /// All parts if the system wins, or else one that it loses.
    pub(super) parts: Vec<(Problem, PartSolution<'a>)>,
    /// In place of the parts, the problems of a decomposition that the system wins.
    pub(super) subproblems: Vec<(Representative, Solution<'a>)>,
    /// If the system wins, the circuits of the outputs that no part has.
    pub(super) defined: Vec<Block>,
    pub(super) memory: Arc<Memory>,
}

impl<'a> Solution<'a> {
    /// Each part is solved, or else one is lost.
    pub(super) fn of_parts(
        parts: Vec<Part>,
        solutions: Vec<Option<PartSolution<'a>>>,
        memory: Arc<Memory>,
    ) -> Solution<'a> {
        let mut winners = solutions.iter().flatten().map(|part| part.decision.winner);
        let winner = winners
            .find(|&side| side == Side::Input)
            .unwrap_or(Side::Output);
        let mut constants = Vec::new();
        let mut won = Vec::new();
        for (part, solution) in parts.into_iter().zip(solutions) {
            if let Some(solution) = solution.filter(|solution| solution.decision.winner == winner) {
                constants.extend(part.constants);
                won.push((part.problem, solution));
                if winner == Side::Input {
                    break;
                }
            }
        }
        Solution {
            decision: Decision::of_all(winner, won.iter().map(|(_, part)| part.decision)),
            constants,
            parts: won,
            subproblems: Vec::new(),
            defined: Vec::new(),
            memory,
        }
    }

    pub(super) fn of_subproblems(
        subproblems: Vec<(Representative, Solution<'a>)>,
        memory: Arc<Memory>,
    ) -> Solution<'a> {
        let decisions = subproblems.iter().map(|(_, solution)| solution.decision);
        Solution {
            decision: Decision::of_all(Side::Output, decisions),
            constants: Vec::new(),
            parts: Vec::new(),
            subproblems,
            defined: Vec::new(),
            memory,
        }
    }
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
