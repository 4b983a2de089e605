//! Specification decomposition (Finkbeiner, Geier and Passing): conjuncts that share no output.
//!
//! The formula is rewritten to an equivalent conjunction, by distributing `G`, `X` and `∨` over `∧`. So
//! `A -> G(x & y)` falls into `A -> G x` and `A -> G y`. Unlike the authors we never drop assumptions:
//! each part keeps them all. This is sound because controllers for conjuncts with disjoint outputs can run
//! side by side, and a strategy that violates one conjunct violates the whole.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::problem::Problem;
use crate::budget::{Budget, Limited};
use crate::ltl::{Formula, Formulas, Signal, View};
use crate::spec::Side;

/// The work of finding a formula's signals, for each of them.
const UNITS_PER_SIGNAL: u64 = 32;

/// A formula as a tree of contexts over conjuncts.
enum Factors {
    /// A conjunct, and one of its outputs.
    Leaf(Formula, Option<Signal>),
    And(Vec<Factors>),
    Globally(Box<Factors>),
    Next(Box<Factors>),
    /// A disjunction with a formula that has no output.
    Unless(Formula, Box<Factors>),
}

/// Formulas without common outputs whose conjunction is the problem's formula. They are looked for
/// under at most `depth` operators. On finite traces they still share the signal that ends the trace.
pub fn independent(problem: &mut Problem, depth: u32, budget: &Budget) -> Limited<Vec<Formula>> {
    let mut splitter = Splitter {
        problem,
        budget,
        parents: FxHashMap::default(),
        outputs: FxHashMap::default(),
    };
    let factors = splitter.factors(splitter.problem.formula, depth)?;
    Ok(splitter.groups(&factors).into_values().collect())
}

struct Splitter<'a> {
    problem: &'a mut Problem,
    budget: &'a Budget,
    /// A union-find forest over the outputs.
    parents: FxHashMap<Signal, Signal>,
    outputs: FxHashMap<Formula, Vec<Signal>>,
}

/// The formula of each group of outputs, by the root of its tree. Conjuncts without outputs form one too.
type Groups = BTreeMap<Option<Signal>, Formula>;

impl Splitter<'_> {
    fn outputs(&mut self, f: Formula) -> Limited<&[Signal]> {
        if !self.outputs.contains_key(&f) {
            let mut signals = self.problem.formulas.signals(f);
            self.budget
                .spend(UNITS_PER_SIGNAL * (1 + signals.len() as u64))?;
            signals.retain(|&signal| self.problem.signals.sides[signal] == Side::Output);
            signals.retain(|&signal| Some(signal) != self.problem.formulas.last());
            self.outputs.insert(f, signals);
        }
        Ok(&self.outputs[&f])
    }

    fn factors(&mut self, f: Formula, depth: u32) -> Limited<Factors> {
        if depth == 0 || self.outputs(f)?.is_empty() {
            return self.leaf(f);
        }
        let below = |this: &mut Self, operand| this.factors(operand, depth - 1);
        if let Some(body) = self.problem.formulas.under_globally(f) {
            return Ok(Factors::Globally(below(self, body)?.into()));
        }
        match self.problem.formulas.view(f) {
            View::Next(body) => Ok(Factors::Next(below(self, body)?.into())),
            View::And(_) => {
                let operands = self.problem.formulas.flatten(f).into_iter();
                let factors: Limited<_> = operands.map(|operand| below(self, operand)).collect();
                factors.map(Factors::And)
            }
            View::Or(operands) => {
                let mut with_outputs = Vec::new();
                let mut without_outputs = Vec::new();
                for operand in operands {
                    if self.outputs(operand)?.is_empty() {
                        without_outputs.push(operand);
                    } else {
                        with_outputs.push(operand);
                    }
                }
                let [only] = with_outputs[..] else {
                    return self.leaf(f);
                };
                let context = self.problem.formulas.or(without_outputs);
                Ok(Factors::Unless(context, below(self, only)?.into()))
            }
            _ => self.leaf(f),
        }
    }

    /// A conjunct that is not taken apart, and so ties its outputs together.
    fn leaf(&mut self, f: Formula) -> Limited<Factors> {
        let outputs = self.outputs(f)?.to_vec();
        for pair in outputs.windows(2) {
            let first = self.root(pair[0]);
            let second = self.root(pair[1]);
            self.parents.insert(first.max(second), first.min(second));
        }
        Ok(Factors::Leaf(f, outputs.first().copied()))
    }

    fn root(&mut self, signal: Signal) -> Signal {
        match self.parents.get(&signal) {
            Some(&parent) if parent != signal => {
                let root = self.root(parent);
                self.parents.insert(signal, root);
                root
            }
            _ => signal,
        }
    }

    fn groups(&mut self, factors: &Factors) -> Groups {
        match factors {
            Factors::Leaf(f, output) => {
                Groups::from([(output.map(|output| self.root(output)), *f)])
            }
            Factors::Globally(inner) => self.wrap(inner, Formulas::globally),
            Factors::Next(inner) => self.wrap(inner, Formulas::next),
            Factors::Unless(context, inner) => {
                self.wrap(inner, |formulas, f| formulas.or([*context, f]))
            }
            Factors::And(operands) => {
                let mut members = BTreeMap::<_, Vec<_>>::new();
                for (group, f) in operands.iter().flat_map(|operand| self.groups(operand)) {
                    members.entry(group).or_default().push(f);
                }
                members
                    .into_iter()
                    .map(|(group, conjuncts)| (group, self.problem.formulas.and(conjuncts)))
                    .collect()
            }
        }
    }

    fn wrap(
        &mut self,
        inner: &Factors,
        context: impl Fn(&mut Formulas, Formula) -> Formula,
    ) -> Groups {
        self.groups(inner)
            .into_iter()
            .map(|(group, f)| (group, context(&mut self.problem.formulas, f)))
            .collect()
    }
}
