//! Stronger formulas, which are often far easier to realize.
//!
//! Each variant replaces subformulas by stronger ones, at monotone places of the top Boolean
//! structure. So its controller is one for the real formula. The opposite verdict says nothing.

use super::observers;
use super::problem::Problem;
use crate::budget::{Budget, Limited};
use crate::ltl::{Formula, Formulas, View, simplify};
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
        if techniques.has(Technique::Stronger) {
            let mut problem = self.clone();
            let mut seen = vec![simplify(&mut problem.formulas, problem.formula, budget)?];
            for change in [Change::Eager, Change::Unconditional, Change::Unfair] {
                let formula = change.contract(&mut problem, self.formula);
                let formula = simplify(&mut problem.formulas, formula, budget)?;
                if !seen.contains(&formula) {
                    seen.push(formula);
                    variants.push(Variant::for_system(vec![problem.with(formula)]));
                }
            }
        }
        let stages = if techniques.has(Technique::Observers) && !self.is_finite() {
            observers::stages(self)
        } else {
            Vec::new()
        };
        variants.extend((!stages.is_empty()).then_some(Variant::for_system(stages)));
        Ok(variants)
    }
}

impl Change {
    fn contract(self, problem: &mut Problem, f: Formula) -> Formula {
        let mut conjuncts = problem.formulas.conjuncts(f);
        for conjunct in &mut conjuncts {
            *conjunct = match problem.formulas.view(*conjunct) {
                View::Or(mut cases) if !problem.formulas.class(*conjunct).bounded() => {
                    let main = (0..cases.len())
                        .max_by_key(|&at| promise(problem, cases[at]))
                        .unwrap_or_default();
                    let guarantee = self.contract(problem, cases.remove(main));
                    let assumed = problem.formulas.and(cases.into_iter().map(|case| !case));
                    let mut assumptions = problem.formulas.conjuncts(assumed);
                    assumptions.retain(|&assumption| {
                        self == Change::Unfair && problem.formulas.class(assumption).safety
                    });
                    let assumed = problem.formulas.and(assumptions);
                    problem.formulas.implies(assumed, guarantee)
                }
                _ if self == Change::Eager => unprompted(&mut problem.formulas, *conjunct),
                _ => *conjunct,
            };
        }
        problem.formulas.and(conjuncts)
    }
}

/// A response without its trigger; any other guarantee as it is.
fn unprompted(formulas: &mut Formulas, guarantee: Formula) -> Formula {
    let cases = formulas
        .under_globally(guarantee)
        .map(|body| formulas.flatten(!body))
        .unwrap_or_default();
    match cases
        .into_iter()
        .map(|case| !case)
        .find(|&case| formulas.class(case).eventual)
    {
        Some(response) => formulas.globally(response),
        None => guarantee,
    }
}

/// How much a case of a disjunction looks like the guarantee, the others being broken assumptions.
pub(super) fn promise(problem: &Problem, case: Formula) -> (bool, usize) {
    let formulas = &problem.formulas;
    let outputs = formulas
        .signals(case)
        .into_iter()
        .filter(|&signal| problem.signals.sides[signal] == Side::Output)
        .count();
    let lasts = |&part: &Formula| !formulas.class(part).eventual && !formulas.class(part).cosafety;
    (
        outputs > 0 && formulas.flatten(case).iter().any(lasts),
        outputs,
    )
}
