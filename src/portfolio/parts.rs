//! Solving the parts of a problem, in an order that lets no hard one hold up the verdict.

use super::decomposition::{Answer, Decomposer};
use super::solution::{PartSolution, Solution};
use crate::budget::{Budget, Limited, attempt};
use crate::engine::{Activity, Context, Settings};
use crate::preprocess::{Decomposition, Problem};
use crate::spec::Side;
use crate::techniques::Technique;

/// Of several parts, each is first tried by one engine for this many times the work of an easy one.
const FIRST_TRY: u64 = 8;
/// While several are open after that, the portfolio first gets this many times that work for each,
const FIRST_ROUND: u64 = 512;
/// and this many times as much in each later round.
const ROUND_GROWTH: u64 = 8;

/// A decomposition and the parts each get this many times the work of an easy one in their first turn.
const FIRST_DECOMPOSITION: u64 = 64;

/// Solves one part. It is handed in because the portfolio in turn solves whole problems: the variants.
pub type PartSolver<'a> = fn(&Problem, &Context<'a>, &Budget) -> Limited<PartSolution<'a>>;

pub fn solve_by_parts<'a>(
    problem: Problem,
    solver: PartSolver<'a>,
    context: &Context<'a>,
    budget: &Budget,
) -> Limited<Solution<'a>> {
    let signals = problem.signals.clone();
    let memory = problem.memory.clone();
    let timer = context.counters.time(Activity::Preprocess);
    let reduction = problem.reduce(context, budget)?;
    drop(timer);
    let mut parts = Parts {
        problems: reduction.parts.iter().map(|part| &part.problem).collect(),
        solutions: reduction.parts.iter().map(|_| None).collect(),
        solver,
        context,
    };
    let answer = match &reduction.decomposition {
        Some(decomposition) => parts.try_decomposition(decomposition, budget)?,
        None => Answer::Inconclusive,
    };
    let mut solution = match answer {
        Answer::Won(subproblems) => Solution::of_subproblems(subproblems, memory),
        Answer::Lost(solution) => solution,
        Answer::Inconclusive => {
            parts.decide(budget)?;
            let solutions = parts.solutions;
            Solution::of_parts(reduction.parts, solutions, memory)
        }
    };

    let winner = solution.decision.winner;
    solution.constants.splice(..0, reduction.constants);
    solution
        .constants
        .retain(|&(signal, _)| signals.sides[signal] == winner);
    if winner == Side::Output && !reduction.defined.is_empty() {
        context.used(Technique::Definitions);
        solution.defined = reduction.defined;
    }
    Ok(solution)
}

struct Parts<'a, 'b> {
    problems: Vec<&'b Problem>,
    solutions: Vec<Option<PartSolution<'a>>>,
    solver: PartSolver<'a>,
    context: &'b Context<'a>,
}

impl<'a> Parts<'a, '_> {
    /// The decomposition may be harder than the parts, so the two take turns with growing allowances.
    fn try_decomposition(
        &mut self,
        decomposition: &Decomposition,
        budget: &Budget,
    ) -> Limited<Answer<'a>> {
        let solver = self.solver;
        let decomposer = Decomposer {
            solve: &|problem, context, budget| solve_by_parts(problem, solver, context, budget),
            context: self.context,
        };
        let mut fuel = FIRST_DECOMPOSITION * self.context.tuning.easy;
        loop {
            let answer = decomposer.answer(decomposition, &budget.with_fuel(fuel));
            if let Some(answer) = attempt(answer, budget)? {
                return Ok(answer);
            }
            if attempt(self.decide(&budget.with_fuel(fuel)), budget)?.is_some() {
                return Ok(Answer::Inconclusive);
            }
            fuel = fuel.saturating_mul(ROUND_GROWTH);
        }
    }
    fn is_lost(&self) -> bool {
        let mut solved = self.solutions.iter().flatten();
        solved.any(|solution| solution.decision.winner == Side::Input)
    }

    fn open(&self) -> usize {
        self.solutions
            .iter()
            .filter(|solution| solution.is_none())
            .count()
    }

    /// Solves parts until all are won or one is lost.
    fn decide(&mut self, budget: &Budget) -> Limited<()> {
        let mut by_size: Vec<_> = (0..self.problems.len()).collect();
        by_size.sort_by_key(|&at| self.problems[at].formulas.count());
        let mut all_but_largest = by_size[..by_size.len() - 1].to_vec();
        all_but_largest.retain(|&at| self.solutions[at].is_none());
        self.solve_easy(&all_but_largest, budget)?;

        // One lost part loses all, so no hard part may hold up the others for good.
        let mut fuel = FIRST_ROUND * self.context.tuning.easy;
        while !self.is_lost() && self.open() > 0 {
            for &at in by_size.iter().rev() {
                self.try_portfolio(at, fuel, budget)?;
            }
            fuel = fuel.saturating_mul(ROUND_GROWTH);
        }
        Ok(())
    }

    /// Gives the parts at some places a first try, side by side, until one is lost.
    fn solve_easy(&mut self, places: &[usize], budget: &Budget) -> Limited<()> {
        let solver = self.solver;
        let alone = self.context.with(Settings::first_engine_alone);
        let pool = self.context.pool();
        for batch in places.chunks(pool.batch_size()) {
            if self.is_lost() {
                break;
            }
            let solutions = pool.map(batch.iter().map(|&at| self.problems[at]), |problem| {
                let allowance = budget.with_fuel(FIRST_TRY * alone.tuning.easy);
                attempt(solver(problem, &alone, &allowance), budget)
            })?;
            for (&at, solution) in batch.iter().zip(solutions) {
                self.solutions[at] = solution;
            }
        }
        Ok(())
    }

    /// Gives an open part so much work, or all that it needs if no other is open.
    fn try_portfolio(&mut self, at: usize, fuel: u64, budget: &Budget) -> Limited<()> {
        if self.solutions[at].is_some() || self.is_lost() {
            return Ok(());
        }
        let allowance = match self.open() {
            1 => budget.child(),
            _ => budget.with_fuel(fuel),
        };
        let solution = (self.solver)(self.problems[at], self.context, &allowance);
        self.solutions[at] = attempt(solution, budget)?;
        Ok(())
    }
}
