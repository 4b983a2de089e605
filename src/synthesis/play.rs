//! A play that shows why some guarantees conflict.
//!
//! The environment follows a counter-strategy, and the model checker plays the system as well as it can be
//! played: it keeps all safety rules for as long as it can, then as many as it can for ever, and then
//! seeks its goals. A system that breaks a rule needlessly would hide the conflict.

use super::oracle::Oracle;
use crate::assemble::assemble;
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::Controller;
use crate::engine::Settings;
use crate::ltl::{Formula, Formulas, Signal, Temporal};
use crate::minimise::Effort;
use crate::portfolio::{extract, solve};
use crate::preprocess::Problem;
use crate::spec::{Clause, Side, Specification};
use crate::verify::{Checker, Progress, Witness};

/// The work that may go into playing the system better, and the part of it that one attempt may take.
const FUEL: u64 = 120_000_000;
const ATTEMPT_FUEL: u64 = FUEL / 3;

/// A run of a counter-strategy for the conflict. It covers the conflict's signals, and the `shown` ones.
pub fn play(
    oracle: &mut Oracle,
    assumptions: &[Clause],
    conflict: &[Clause],
    shown: &[Signal],
    budget: &Budget,
) -> Limited<Option<Witness>> {
    let opponent = counter_strategy(oracle, &[assumptions, conflict], budget)?;
    let Specification {
        formulas,
        signals,
        contract,
        ..
    } = &mut oracle.spec;
    // The system also keeps the state of each pattern that is assumed.
    let states = assumptions.iter().filter(|clause| !clause.is_assumption());
    let mut given = Vec::from_iter(states.map(|clause| clause.meaning(formulas)));
    given.push(contract.in_range(Side::Output, |_| true, formulas, signals));
    let given = formulas.and(given);
    let meanings = Vec::from_iter(conflict.iter().map(|clause| clause.meaning(formulas)));
    let all = formulas.and(meanings.iter().copied());

    let mut player = SystemPlayer {
        checker: Checker {
            controller: &opponent,
            tuning: oracle.context.tuning,
            threads: 1,
            progress: &Progress::default(),
        },
        shown: [&formulas.all_signals(all), shown].concat(),
        formulas,
        kept: Formula::TRUE,
        run: None,
    };
    player.keep(given, budget)?;
    // Whatever ends this, the best run so far stands.
    let _ = player.play_well(&meanings, &budget.with_fuel(FUEL));
    Ok(player.run)
}

fn counter_strategy(
    oracle: &mut Oracle,
    clauses: &[&[Clause]],
    budget: &Budget,
) -> Limited<Controller> {
    let formula = oracle.assemble(clauses);
    let context = oracle.context.with(|settings| Settings {
        wants_strategy: true,
        ..settings
    });
    let problem = Problem::of(&oracle.spec, formula, &context, budget)?;
    let whole = extract(solve(problem, &context, budget)?, &context, budget)?;
    assemble(&oracle.spec, &whole, Effort::Fast, 0, &context, budget)
}

struct SystemPlayer<'a> {
    checker: Checker<'a>,
    formulas: &'a mut Formulas,
    shown: Vec<Signal>,
    /// What the run satisfies.
    kept: Formula,
    run: Option<Witness>,
}

impl SystemPlayer<'_> {
    /// Takes a run that satisfies one more formula, and tells whether there is one.
    fn keep(&mut self, f: Formula, budget: &Budget) -> Limited<bool> {
        let more = self.formulas.and([self.kept, f]);
        let Some(run) = self
            .checker
            .find_run(self.formulas, more, &self.shown, budget)?
        else {
            return Ok(false);
        };
        self.kept = more;
        self.run = Some(run);
        Ok(true)
    }

    /// The same, where a search that takes long counts as a failure.
    fn try_to_keep(&mut self, f: Formula, budget: &Budget) -> Limited<bool> {
        let found = self.keep(f, &budget.with_fuel(ATTEMPT_FUEL));
        Ok(attempt(found, budget)? == Some(true))
    }

    fn play_well(&mut self, guarantees: &[Formula], budget: &Budget) -> Limited<()> {
        let is_safety = |&f: &Formula| self.formulas.class(f).safety;
        let (mut rules, goals): (Vec<_>, Vec<_>) = guarantees.iter().copied().partition(is_safety);
        let all_rules = self.formulas.and(rules.iter().copied());
        if self.try_to_keep(all_rules, budget)? {
            rules.clear();
        } else if self.formulas.last().is_none() {
            // A finite trace that cannot keep the rules may still put their breach off without end.
            self.keep_for_long(all_rules, budget)?;
        }
        for guarantee in rules.into_iter().chain(goals) {
            self.try_to_keep(guarantee, budget)?;
        }
        Ok(())
    }

    /// Keeps some rules in as many of the first steps as can be, by doubling and then halving.
    fn keep_for_long(&mut self, rules: Formula, budget: &Budget) -> Limited<()> {
        let before = self.kept;
        let mut best = before;
        let mut possible = 0u32;
        let mut impossible = None;
        loop {
            let steps = match impossible {
                None => possible.saturating_mul(2).max(1),
                Some(impossible) => possible.midpoint(impossible),
            };
            if steps == possible {
                self.kept = best;
                return Ok(());
            }
            let for_a_while = in_first_steps(rules, steps, self.formulas);
            if self.try_to_keep(for_a_while, budget)? {
                possible = steps;
                best = std::mem::replace(&mut self.kept, before);
            } else {
                impossible = Some(steps);
            }
        }
    }
}

/// What some safety formulas ask at the start, and at each of so many first steps.
fn in_first_steps(rules: Formula, steps: u32, formulas: &mut Formulas) -> Formula {
    let mut at_start = Vec::new();
    let mut in_each_step = Vec::new();
    for conjunct in formulas.conjuncts(rules) {
        match formulas.under_globally(conjunct) {
            Some(rule) => in_each_step.push(rule),
            None => at_start.push(conjunct),
        }
    }
    let rule = formulas.and(in_each_step);
    at_start.push(formulas.timer(Temporal::WeakUntil, rule, Formula::FALSE, steps - 1));
    formulas.and(at_start)
}
