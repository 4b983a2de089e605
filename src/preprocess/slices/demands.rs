//! What a slice demands of the control, by quantifier elimination.
//!
//! The control may have a choice that only the data settle. If `select` picks one of two streams, and the
//! data must stay while `stall` holds, then `select` must stay too, though no rule of the control says so.
//! We find such rules over two steps: whatever the slice's signals are in the first step and its inputs in
//! the second, some outputs must keep its rules. The control then guarantees them as well. Any further
//! guarantee is sound, so nothing depends on these being necessary or sufficient.

use super::contract::{Clause, Conjunct, Contract};
use super::partition::{Partition, Slice};
use crate::bdd::{Bdd, Cube};
use crate::budget::{Budget, Limited};
use crate::index::{Index, Interner};
use crate::ltl::{Formula, Formulas, Signal};
use crate::preprocess::problem::Problem;
use crate::preprocess::two_steps::{Step, TwoSteps};
use crate::spec::Side;

/// Demands that take more clauses than this are left out.
const MOST_DEMANDS: usize = 256;

/// Adds the demands of a slice to the control's guarantees, beside those of the slice. False if it has none.
pub fn add_demands(
    slice: Slice,
    contract: &mut Contract,
    partition: &mut Partition,
    problem: &mut Problem,
    budget: &Budget,
) -> Limited<bool> {
    let mut rules = Rules::default();
    let is_own = |clause: Clause| partition.owners[clause] == Some(slice);
    rules.gather(&contract.conjuncts, contract, &is_own, &problem.formulas);
    let Some(first) = rules.first_guarantee else {
        return Ok(false);
    };
    let demands = rules.demands(&partition.slices[slice], problem, budget)?;
    for &demand in &demands {
        contract.add_rule_beside(first, demand, &mut problem.formulas);
        partition.owners.push(None);
    }
    Ok(!demands.is_empty())
}

/// The rules of a slice that look at most one step ahead.
#[derive(Default)]
struct Rules {
    assumed: Vec<Formula>,
    guaranteed: Vec<Formula>,
    first_guarantee: Option<Clause>,
}

impl Rules {
    fn gather(
        &mut self,
        conjuncts: &[Conjunct],
        contract: &Contract,
        is_own: &impl Fn(Clause) -> bool,
        formulas: &Formulas,
    ) {
        for conjunct in conjuncts {
            let rule = |clause: Clause| {
                let formula = Some(contract.clauses[clause]).filter(|_| is_own(clause))?;
                let body = match conjunct {
                    Conjunct::Strict { .. } => formula,
                    _ => formulas.under_globally(formula)?,
                };
                let class = formulas.class(body);
                (class.bounded() && class.lookahead <= 1).then_some(body)
            };
            let assumptions = conjunct.assumptions().iter();
            self.assumed
                .extend(assumptions.filter_map(|&clause| rule(clause)));
            for &clause in conjunct.guarantees() {
                if let Some(body) = rule(clause) {
                    self.guaranteed.push(body);
                    self.first_guarantee.get_or_insert(clause);
                }
            }
            if let Conjunct::Implication { conjuncts, .. } = conjunct {
                self.gather(conjuncts, contract, is_own, formulas);
            }
        }
    }

    /// Rules over the control's signals. The slice's are `own`.
    fn demands(
        &self,
        own: &[Signal],
        problem: &mut Problem,
        budget: &Budget,
    ) -> Limited<Vec<Formula>> {
        let formulas = &problem.formulas;
        let mut steps = TwoSteps::new(formulas, budget);
        let [assumed_now, assumed_later] = by_step(&self.assumed, formulas, &mut steps)?;
        let [kept_now, kept_later] = by_step(&self.guaranteed, formulas, &mut steps)?;
        let before = steps.diagrams.and(assumed_now, kept_now)?;
        let before = steps.diagrams.and(before, assumed_later)?;

        let is_output = |signal: Signal| problem.signals.sides[signal] == Side::Output;
        let chosen = steps.variables_of(|signal, step| {
            own.contains(&signal) && step == Step::Next && is_output(signal)
        });
        let all_own = steps.variables_of(|signal, _| own.contains(&signal));
        let TwoSteps {
            mut diagrams,
            variables,
            ..
        } = steps;
        let [chosen, all_own] = [chosen, all_own].map(|variables| diagrams.set(variables));
        let can_go_on = diagrams.exists(kept_later, chosen)?;
        let is_stuck = diagrams.minus_exists(before, can_go_on, all_own)?;

        let cubes = diagrams.cover(is_stuck, is_stuck, MOST_DEMANDS)?;
        let cubes = cubes.map(|(cubes, _)| cubes).unwrap_or_default();
        let forbidden = |cube: Cube| !conjunction(&cube, &variables, &mut problem.formulas);
        Ok(cubes.into_iter().map(forbidden).collect())
    }
}

/// What some rules ask of the first step alone, and what else they ask of the two.
fn by_step(rules: &[Formula], formulas: &Formulas, steps: &mut TwoSteps) -> Limited<[Bdd; 2]> {
    let mut now = Vec::new();
    let mut later = Vec::new();
    for &rule in rules {
        let present = steps.diagram(rule, Step::Present)?;
        if formulas.class(rule).propositional {
            now.push(present);
            later.push(steps.diagram(rule, Step::Next)?);
        } else {
            later.push(present);
        }
    }
    Ok([
        steps.diagrams.conjunction(now)?,
        steps.diagrams.conjunction(later)?,
    ])
}

fn conjunction(
    cube: &Cube,
    variables: &Interner<(Signal, Step)>,
    formulas: &mut Formulas,
) -> Formula {
    let mut literals = Vec::new();
    for &(variable, value) in cube {
        let (signal, step) = variables[variable.index()];
        let literal = formulas.signal(signal).negated_if(!value);
        literals.push(match step {
            Step::Present => literal,
            Step::Next => formulas.next(literal),
        });
    }
    formulas.and(literals)
}
