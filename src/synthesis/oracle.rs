//! Solving variations of one specification.

use std::collections::hash_map::Entry;
use std::sync::Arc;

use rustc_hash::FxHashMap;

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
        // Each goal is a fixpoint in every question, so the goals go first (Maoz and Shalom).
        let formulas = &self.spec.formulas;
        let is_rule = |requirement: &&[Clause]| {
            let mut clauses = requirement.iter();
            clauses.all(|clause| formulas.class(clause.formula).safety)
        };
        let requirements = self.spec.contract.requirements(core).into_iter();
        let (mut rules, mut goals): (Vec<_>, Vec<_>) = requirements.partition(is_rule);
        let outcome = self
            .shrink_beside(
                &mut goals,
                &[fixed, &rules.concat()].concat(),
                winner,
                budget,
            )
            .and_then(|()| {
                self.shrink_beside(
                    &mut rules,
                    &[fixed, &goals.concat()].concat(),
                    winner,
                    budget,
                )
            });
        let left = [rules.concat(), goals.concat()].concat();
        core.retain(|clause| left.contains(clause));
        outcome
    }

    fn shrink_beside(
        &mut self,
        requirements: &mut Vec<&[Clause]>,
        fixed: &[Clause],
        winner: Side,
        budget: &Budget,
    ) -> Limited<()> {
        let mut winners = FxHashMap::default();
        shrink(requirements, FIRST_FUEL, budget, |rest, budget| {
            let formula = self.assemble(&[fixed, &rest.concat()]);
            if let Entry::Vacant(unknown) = winners.entry(formula) {
                unknown.insert(self.winner_of(formula, budget)?);
            }
            Ok(winners[&formula] == winner)
        })
    }

    /// Whether some run meets some clauses and has no spare code, if both sides help.
    pub fn has_run(&self, clauses: &[Clause], budget: &Budget) -> Limited<bool> {
        let mut alone = self.cooperative();
        let Specification {
            formulas,
            signals,
            contract,
            ..
        } = &mut alone.spec;
        let mut conjuncts = Vec::from_iter(clauses.iter().map(|it| it.meaning(formulas)));
        conjuncts.push(contract.in_range(Side::Output, |_| true, formulas, signals));
        let all = formulas.and(conjuncts);
        Ok(alone.winner_of(all, budget)? == Side::Output)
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
