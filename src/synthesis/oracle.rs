//! Solving variations of one specification.

use std::sync::Arc;

use crate::budget::{Budget, Limited};
use crate::engine::{Context, Settings};
use crate::ltl::Formula;
use crate::portfolio::{shrink, solve};
use crate::preprocess::Problem;
use crate::spec::{Clause, Side, Specification};

/// The work that each question about a core gets at first.
const FIRST_FUEL: u64 = 1 << 22;

#[derive(Clone)]
pub struct Oracle<'a> {
    pub spec: Specification,
    pub context: &'a Context<'a>,
}

impl Oracle<'_> {
    pub fn winner_of(&self, formula: Formula, budget: &Budget) -> Limited<Side> {
        let problem = Problem::of(&self.spec, formula, self.context, budget)?;
        let context = self.context.with(Settings::verdict_only);
        Ok(solve(problem, &context, budget)?.decision.winner)
    }

    pub fn assemble(&mut self, clauses: &[&[Clause]]) -> Formula {
        self.spec.contract.assemble(
            &mut self.spec.formulas,
            &self.spec.signals,
            &clauses.concat(),
        )
    }

    /// Drops requirements for as long as `winner` still wins with the `fixed` ones and those left.
    /// The winner has no need of the opponent's obligations, so at the end no single one can go.
    pub fn shrink(
        &mut self,
        core: &mut Vec<Clause>,
        fixed: &[Clause],
        winner: Side,
        budget: &Budget,
    ) -> Limited<()> {
        let mut requirements = self.spec.contract.requirements(core);
        let outcome = shrink(&mut requirements, FIRST_FUEL, budget, |rest, budget| {
            let formula = self.assemble(&[fixed, &rest.concat()]);
            Ok(self.winner_of(formula, budget)? == winner)
        });
        *core = requirements.concat();
        outcome
    }

    /// The same with every signal the system's, so that it wins iff some run satisfies a formula.
    pub fn cooperative(&self) -> Self {
        let mut alone = self.clone();
        Arc::make_mut(&mut alone.spec.signals)
            .sides
            .fill(Side::Output);
        alone
    }
}
