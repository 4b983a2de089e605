//! Stronger and weaker formulas, which are often far easier to decide.
//!
//! Each variant replaces subformulas at monotone places of the top Boolean structure, all by
//! stronger or all by weaker ones. A controller for a stronger formula is one for the real one,
//! and so is a counter-strategy for a weaker formula. The opposite verdicts say nothing.

use super::problem::Problem;
use crate::ltl::{Formula, Formulas, View};
use crate::spec::Side;
use crate::techniques::Technique;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Variant {
    /// Each response `G (a ∨ F b)` is owed whether asked for or not, and nothing is assumed.
    Eager,
    /// Nothing is assumed.
    Unconditional,
    /// Only safety is assumed.
    Unfair,
    /// Only safety is guaranteed.
    Safe,
}

impl Variant {
    pub const ALL: [Variant; 4] = [Variant::Eager, Variant::Unconditional, Variant::Unfair, Variant::Safe];

    /// The side whose wins carry over to the real problem.
    pub fn proves(self) -> Side {
        if self.technique() == Technique::Stronger { Side::Output } else { Side::Input }
    }

    pub fn technique(self) -> Technique {
        if self == Variant::Safe { Technique::Weaker } else { Technique::Stronger }
    }

    /// The variant of the problem's formula.
    pub fn apply(self, problem: &mut Problem) -> Formula {
        self.contract(problem, problem.formula)
    }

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
            Variant::Eager | Variant::Unconditional => false,
            Variant::Unfair => formulas.class(assumption).safety,
            Variant::Safe => true,
        }
    }

    fn guarantee(self, formulas: &mut Formulas, f: Formula) -> Formula {
        match (self, formulas.under_globally(f).map(|body| formulas.view(body))) {
            (Variant::Safe, _) if !formulas.class(f).safety => Formula::TRUE,
            (Variant::Eager, Some(View::Or(cases))) => {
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
