//! Stronger and weaker formulas, which are often far easier to decide.
//!
//! Each variant replaces subformulas at monotone places of the top Boolean structure, all by
//! stronger or all by weaker ones. A controller for a stronger formula is one for the real one,
//! and so is a counter-strategy for a weaker formula. The opposite verdicts say nothing.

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
    /// Only safety is guaranteed.
    Safe,
}

/// Problems that, if `proves` wins them all, give it a strategy for the real one.
pub struct Variant {
    pub proves: Side,
    pub stages: Vec<Problem>,
}

impl Problem {
    /// The variants that differ from the problem and from each other.
    pub fn variants(&self, techniques: Techniques, budget: &Budget) -> Limited<Vec<Variant>> {
        let mut problem = self.clone();
        let (mut seen, mut variants) = (vec![simplify(&mut problem.formulas, problem.formula, budget)?], Vec::new());
        for change in [Change::Eager, Change::Unconditional, Change::Unfair, Change::Safe] {
            let (technique, proves) = if change == Change::Safe {
                (Technique::Weaker, Side::Input)
            } else {
                (Technique::Stronger, Side::Output)
            };
            if techniques.has(technique) {
                let formula = change.contract(&mut problem, self.formula);
                let formula = simplify(&mut problem.formulas, formula, budget)?;
                if !seen.contains(&formula) {
                    seen.push(formula);
                    variants.push(Variant { proves, stages: vec![problem.with(formula)] });
                }
            }
        }
        let stages = if techniques.has(Technique::Observers) { observers::stages(self) } else { Vec::new() };
        variants.extend((!stages.is_empty()).then_some(Variant { proves: Side::Output, stages }));
        Ok(variants)
    }
}

impl Change {
    fn contract(self, problem: &mut Problem, f: Formula) -> Formula {
        let mut conjuncts = problem.formulas.conjuncts(f);
        for conjunct in &mut conjuncts {
            *conjunct = match problem.formulas.view(*conjunct) {
                View::Or(mut cases) if !problem.formulas.class(*conjunct).bounded() => {
                    let main = (0..cases.len()).max_by_key(|&at| promise(problem, cases[at])).unwrap_or_default();
                    let guarantee = self.contract(problem, cases.remove(main));
                    let assumed = problem.formulas.and(cases.into_iter().map(|case| !case));
                    let mut assumptions = problem.formulas.conjuncts(assumed);
                    assumptions.retain(|&assumption| self.assumes(&problem.formulas, assumption));
                    let assumed = problem.formulas.and(assumptions);
                    problem.formulas.implies(assumed, guarantee)
                }
                _ => self.guarantee(&mut problem.formulas, *conjunct),
            };
        }
        problem.formulas.and(conjuncts)
    }

    fn assumes(self, formulas: &Formulas, assumption: Formula) -> bool {
        match self {
            Change::Eager | Change::Unconditional => false,
            Change::Unfair => formulas.class(assumption).safety,
            Change::Safe => true,
        }
    }

    fn guarantee(self, formulas: &mut Formulas, f: Formula) -> Formula {
        match (self, formulas.under_globally(f).map(|body| formulas.view(body))) {
            (Change::Safe, _) if !formulas.class(f).safety => Formula::TRUE,
            (Change::Eager, Some(View::Or(cases))) => {
                match cases.into_iter().find(|&case| formulas.class(case).eventual) {
                    Some(response) => formulas.globally(response),
                    None => f,
                }
            }
            _ => f,
        }
    }
}

/// How much a case of a disjunction looks like the guarantee, the others being broken assumptions.
fn promise(problem: &Problem, case: Formula) -> (bool, usize) {
    let formulas = &problem.formulas;
    let outputs =
        formulas.signals(case).into_iter().filter(|&signal| problem.signals.sides[signal] == Side::Output).count();
    let lasts = |&part: &Formula| !formulas.class(part).eventual && !formulas.class(part).cosafety;
    (outputs > 0 && formulas.flatten(case).iter().any(lasts), outputs)
}
