//! Stronger formulas, which are often far easier to realize.
//!
//! Each variant replaces subformulas by stronger ones, at monotone places of the top Boolean
//! structure. So its controller is one for the real formula. The opposite verdict says nothing.

use super::observers;
use super::problem::Problem;
use crate::budget::{Budget, Limited};
use crate::ltl::{Formula, Formulas, Signal, View, simplify};
use crate::spec::Side;
use crate::techniques::{Technique, Techniques};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Change {
    /// Each response `G (a ∨ F b)` is owed whether asked for or not, and nothing is assumed.
    Eager,
    /// Nothing is assumed.
    Unconditional,
    /// Only safety is assumed.
    Unfair,
}

/// If a side wins these problems it wins the real one, by their strategies together. Each of
/// those may read what the ones before it drive.
pub struct Variant {
    pub problems: Vec<Problem>,
    pub winner: Side,
}

impl Variant {
    fn for_system(problems: Vec<Problem>) -> Variant {
        Variant {
            problems,
            winner: Side::Output,
        }
    }
}

impl Problem {
    /// The variants that differ from the problem and from each other.
    pub fn variants(&self, techniques: Techniques, budget: &Budget) -> Limited<Vec<Variant>> {
        let mut variants = Vec::new();
        if self.automaton.is_some() {
            return Ok(variants);
        }
        if techniques.has(Technique::Stronger) {
            variants = self.stronger(budget)?;
        }
        if techniques.has(Technique::Observers) && !self.is_finite() {
            let stages = observers::stages(self);
            if !stages.is_empty() {
                variants.push(Variant::for_system(stages));
            }
        }
        Ok(variants)
    }

    fn stronger(&self, budget: &Budget) -> Limited<Vec<Variant>> {
        let mut problem = self.clone();
        let mut seen = vec![simplify(&mut problem.formulas, problem.formula, budget)?];
        let mut variants = Vec::new();
        for change in [Change::Eager, Change::Unconditional, Change::Unfair] {
            let changed = change.contract(&mut problem, self.formula);
            let formula = simplify(&mut problem.formulas, changed, budget)?;
            if !seen.contains(&formula) {
                seen.push(formula);
                variants.push(Variant::for_system(vec![problem.with(formula)]));
            }
        }
        Ok(variants)
    }
}

impl Change {
    /// Changes each conjunct of a contract.
    fn contract(self, problem: &mut Problem, f: Formula) -> Formula {
        let mut conjuncts = problem.formulas.conjuncts(f);
        for conjunct in &mut conjuncts {
            if let View::Or(cases) = problem.formulas.view(*conjunct)
                && !problem.formulas.class(*conjunct).bounded()
            {
                *conjunct = self.implication(problem, cases.into_vec());
            } else if self == Change::Eager {
                *conjunct = without_trigger(&mut problem.formulas, *conjunct);
            }
        }
        problem.formulas.and(conjuncts)
    }

    /// Changes a disjunction of a guarantee and of broken assumptions.
    fn implication(self, problem: &mut Problem, mut cases: Vec<Formula>) -> Formula {
        let main = (0..cases.len()).max_by_key(|&at| likeness_to_guarantee(problem, cases[at]));
        let guarantee = cases.remove(main.expect("a disjunction has cases"));
        let guarantee = self.contract(problem, guarantee);

        let formulas = &mut problem.formulas;
        let assumed = formulas.and(cases.into_iter().map(|case| !case));
        let mut assumptions = formulas.conjuncts(assumed);
        assumptions
            .retain(|&assumption| self == Change::Unfair && formulas.class(assumption).safety);
        let still_assumed = formulas.and(assumptions);
        formulas.implies(still_assumed, guarantee)
    }
}

/// A response without its trigger; any other guarantee as it is.
fn without_trigger(formulas: &mut Formulas, guarantee: Formula) -> Formula {
    let Some(body) = formulas.under_globally(guarantee) else {
        return guarantee;
    };
    let mut cases = formulas
        .flatten(!body)
        .into_iter()
        .map(|negation| !negation);
    match cases.find(|&case| formulas.class(case).eventual) {
        Some(response) => formulas.globally(response),
        None => guarantee,
    }
}

/// How much a case of a disjunction looks like the guarantee, the others being broken assumptions:
/// whether it asks something of outputs for ever, and how many outputs it has.
pub(super) fn likeness_to_guarantee(problem: &Problem, case: Formula) -> (bool, usize) {
    let formulas = &problem.formulas;
    let is_output = |&signal: &Signal| problem.signals.sides[signal] == Side::Output;
    let outputs = formulas.signals(case).into_iter().filter(is_output).count();
    let lasts = |&part: &Formula| !formulas.class(part).eventual && !formulas.class(part).cosafety;
    let is_lasting = outputs > 0 && formulas.flatten(case).iter().any(lasts);
    (is_lasting, outputs)
}
