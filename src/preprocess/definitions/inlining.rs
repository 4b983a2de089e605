//! Putting the definitions of outputs into the other rules of their conjunction.
//!
//! `G(y <-> a & b) & G !y` is equivalent to `G(y <-> a & b) & G !(a & b)`, in which nothing else speaks
//! of `y`. So the range of an integer that a rule defines does not keep that integer in the game.

use rustc_hash::FxHashMap;

use super::reading::{Timing, cases, readings_of};
use crate::ltl::{Formula, Signal};
use crate::preprocess::problem::Problem;
use crate::spec::Side;

/// Inlines into the rules that then speak of inputs alone, if those are at least so many.
pub fn inline(problem: &mut Problem, least_signals: usize) {
    let mut inliner = Inliner {
        problem,
        least_signals,
        done: FxHashMap::default(),
    };
    inliner.problem.formula = inliner.formula(inliner.problem.formula);
}

struct Inliner<'a> {
    problem: &'a mut Problem,
    least_signals: usize,
    done: FxHashMap<Formula, Formula>,
}

impl Inliner<'_> {
    /// The very same formula if nothing is inlined.
    fn formula(&mut self, f: Formula) -> Formula {
        if let Some(&known) = self.done.get(&f) {
            return known;
        }
        let conjuncts = self.problem.formulas.conjuncts(f);
        let values = self.values(&conjuncts);
        let inlined = Vec::from_iter(
            conjuncts
                .iter()
                .map(|&conjunct| self.conjunct(conjunct, &values)),
        );
        let result = if inlined == conjuncts {
            f
        } else {
            self.problem.formulas.and(inlined)
        };
        *self.done.entry(f).or_insert(result)
    }

    /// The outputs that some of the conjuncts define by the inputs of the same step.
    fn values(&mut self, conjuncts: &[Formula]) -> FxHashMap<Signal, Formula> {
        let mut values = FxHashMap::default();
        for &conjunct in conjuncts {
            for (signal, definition) in readings_of(conjunct, self.problem) {
                let read = self.problem.formulas.signals(definition.value);
                let is_input = |&signal: &Signal| self.problem.signals.sides[signal] == Side::Input;
                // On finite traces a rule may spare the last step, in which the value would then be wrong.
                if definition.timing == Timing::SameStep
                    && read.iter().all(is_input)
                    && !self.problem.is_finite()
                {
                    values.entry(signal).or_insert(definition.value);
                }
            }
        }
        values
    }

    fn conjunct(&mut self, f: Formula, values: &FxHashMap<Signal, Formula>) -> Formula {
        if let Some(cases) = cases(f, &self.problem.formulas) {
            let inlined = Vec::from_iter(cases.iter().map(|&case| self.formula(case)));
            return if inlined == cases {
                f
            } else {
                self.problem.formulas.or(inlined)
            };
        } else if values.is_empty() || !readings_of(f, self.problem).is_empty() {
            return f;
        }
        let formulas = &mut self.problem.formulas;
        let is_rule = formulas
            .under_globally(f)
            .is_some_and(|rule| formulas.class(rule).propositional);
        if !is_rule
            || !formulas
                .signals(f)
                .iter()
                .all(|signal| values.contains_key(signal))
        {
            return f;
        }
        let inlined = formulas.substitute(f, |_, signal| Some(values[&signal]));
        if formulas.signals(inlined).len() >= self.least_signals {
            inlined
        } else {
            f
        }
    }
}
