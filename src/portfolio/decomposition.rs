//! Trying to decide a problem by the small problems of a decomposition.
//!
//! Conjuncts on finite traces that share no output are tied only by the end of the trace. If the system
//! loses one of them alone, it loses the whole. If it can end each in the same fixed step, it wins.

use super::solution::Solution;
use crate::budget::{Budget, Limited};
use crate::engine::{Context, Settings};
use crate::preprocess::{Decomposition, Problem, Representative, Slicing};
use crate::spec::Side;
use crate::techniques::Technique;

pub enum Answer<'a> {
    /// The system wins these problems, and so the whole.
    Won(Vec<(Representative, Solution<'a>)>),
    /// The environment wins a conjunct, and so the whole.
    Lost(Solution<'a>),
    Inconclusive,
}

pub struct Decomposer<'a, 'b> {
    pub solve: &'b dyn Fn(Problem, &Context<'a>, &Budget) -> Limited<Solution<'a>>,
    pub context: &'b Context<'a>,
}

impl<'a> Decomposer<'a, '_> {
    pub fn answer(&self, decomposition: &Decomposition, budget: &Budget) -> Limited<Answer<'a>> {
        match decomposition {
            Decomposition::Slices(slicing) => self.by_slices(slicing, budget),
            Decomposition::Conjuncts(problems) => self.by_conjuncts(problems, budget),
        }
    }

    fn by_slices(&self, slicing: &Slicing, budget: &Budget) -> Limited<Answer<'a>> {
        let Some(problems) = slicing.problems() else {
            return Ok(Answer::Inconclusive);
        };
        let mut answer = self.each(problems, self.context, budget)?;
        if matches!(answer, Answer::Lost(_))
            && let Some(stronger) = slicing.with_demands(budget)?
            && let Some(problems) = stronger.problems()
        {
            answer = self.each(problems, self.context, budget)?;
        }
        if matches!(answer, Answer::Lost(_)) {
            return Ok(Answer::Inconclusive);
        }
        self.context.used(Technique::Slices);
        Ok(answer)
    }

    fn by_conjuncts(&self, problems: &[Representative], budget: &Budget) -> Limited<Answer<'a>> {
        let undivided = self.context.with(Settings::undivided);
        if let lost @ Answer::Lost(_) = self.each(problems.to_vec(), &undivided, budget)? {
            self.context.used(Technique::Split);
            return Ok(lost);
        }
        for step in 0..=self.context.tuning.latest_common_end {
            let timed = problems.iter().map(|first| Representative {
                problem: first.problem.ending_in(step),
                renamings: first.renamings.clone(),
            });
            if let won @ Answer::Won(_) = self.each(timed.collect(), &undivided, budget)? {
                self.context.used(Technique::Split);
                return Ok(won);
            }
        }
        Ok(Answer::Inconclusive)
    }

    /// Solves problems until one is lost. The last go first, since a slice is smaller than its control.
    fn each(
        &self,
        problems: Vec<Representative>,
        context: &Context<'a>,
        budget: &Budget,
    ) -> Limited<Answer<'a>> {
        let mut solved = Vec::new();
        for first in problems.into_iter().rev() {
            let solution = (self.solve)(first.problem.clone(), context, budget)?;
            if solution.decision.winner == Side::Input {
                return Ok(Answer::Lost(solution));
            }
            solved.push((first, solution));
        }
        solved.reverse();
        Ok(Answer::Won(solved))
    }
}
