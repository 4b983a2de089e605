//! Solving the parts of a problem, in an order that lets no hard one hold up the verdict.

use super::solution::{PartSolution, Solution};
use crate::budget::{Budget, Limited, attempt};
use crate::engine::{Activity, Context, Decision, Settings};
use crate::preprocess::Problem;
use crate::spec::Side;
use crate::techniques::Technique;

/// Of several parts, each is first tried by one engine for this many times the work of an easy one.
const FIRST_TRY: u64 = 8;
/// While several are open after that, the portfolio first gets this many times that work for each,
const FIRST_ROUND: u64 = 512;
/// and this many times as much in each later round.
const ROUND_GROWTH: u64 = 8;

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
        budget,
    };
    parts.decide()?;
    let winner = if parts.is_lost() {
        Side::Input
    } else {
        Side::Output
    };

    let solutions = parts.solutions;
    let mut constants = reduction.constants;
    let mut won = Vec::new();
    for (part, solution) in reduction.parts.into_iter().zip(solutions) {
        if let Some(solution) = solution.filter(|solution| solution.decision.winner == winner) {
            constants.extend(part.constants);
            won.push((part.problem, solution));
            if winner == Side::Input {
                break;
            }
        }
    }
    constants.retain(|&(signal, _)| signals.sides[signal] == winner);
    let mut defined = Vec::new();
    if winner == Side::Output && !reduction.defined.is_empty() {
        context.used(Technique::Definitions);
        defined = reduction.defined;
    }
    Ok(Solution {
        decision: Decision::of_all(winner, won.iter().map(|(_, solution)| solution.decision)),
        constants,
        parts: won,
        defined,
        memory,
    })
}

struct Parts<'a, 'b> {
    problems: Vec<&'b Problem>,
    solutions: Vec<Option<PartSolution<'a>>>,
    solver: PartSolver<'a>,
    context: &'b Context<'a>,
    budget: &'b Budget,
}

impl Parts<'_, '_> {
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
    fn decide(&mut self) -> Limited<()> {
        let mut by_size: Vec<_> = (0..self.problems.len()).collect();
        by_size.sort_by_key(|&at| self.problems[at].formulas.count());
        let all_but_largest = &by_size[..by_size.len() - 1];
        self.solve_easy(all_but_largest)?;

        // One lost part loses all, so no hard part may hold up the others for good.
        let mut fuel = FIRST_ROUND * self.context.tuning.easy;
        while !self.is_lost() && self.open() > 0 {
            for &at in by_size.iter().rev() {
                self.try_portfolio(at, fuel)?;
            }
            fuel = fuel.saturating_mul(ROUND_GROWTH);
        }
        Ok(())
    }

    /// Gives the parts at some places a first try, side by side, until one is lost.
    fn solve_easy(&mut self, places: &[usize]) -> Limited<()> {
        let Parts { solver, budget, .. } = *self;
        let alone = self.context.with(Settings::first_engine_alone);
        let pool = self.context.pool();
        for batch in places.chunks(pool.batch_size()) {
            let solutions = pool.map(batch.iter().map(|&at| self.problems[at]), |problem| {
                let allowance = budget.with_fuel(FIRST_TRY * alone.tuning.easy);
                attempt(solver(problem, &alone, &allowance), budget)
            })?;
            for (&at, solution) in batch.iter().zip(solutions) {
                self.solutions[at] = solution;
            }
            if self.is_lost() {
                break;
            }
        }
        Ok(())
    }

    /// Gives an open part so much work, or all that it needs if no other is open.
    fn try_portfolio(&mut self, at: usize, fuel: u64) -> Limited<()> {
        if self.solutions[at].is_some() || self.is_lost() {
            return Ok(());
        }
        let allowance = match self.open() {
            1 => self.budget.child(),
            _ => self.budget.with_fuel(fuel),
        };
        let solution = (self.solver)(self.problems[at], self.context, &allowance);
        self.solutions[at] = attempt(solution, self.budget)?;
        Ok(())
    }
}
