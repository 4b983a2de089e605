//! Conjuncts that share no output.
//!
//! The formula is rewritten to an equivalent conjunction, by distributing `G`, `X` and `∨` over
//! `∧`; that covers common assumptions. Sound because controllers for conjuncts with disjoint
//! outputs can run side by side, and a strategy that violates one conjunct violates the whole.

use rustc_hash::FxHashMap;

use super::problem::Problem;
use crate::budget::{Budget, Limited};
use crate::ltl::{Formula, Formulas, Signal, View};
use crate::spec::Side;

/// The nesting of operators that is distributed at most.
const DEPTH: u32 = 12;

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

/// Formulas without common outputs whose conjunction is the problem's formula.
pub fn independent(problem: &mut Problem, budget: &Budget) -> Limited<Vec<Formula>> {
    let mut splitter = Splitter {
        problem,
        budget,
        leaders: FxHashMap::default(),
        outputs: FxHashMap::default(),
    };
    let factors = splitter.factors(splitter.problem.formula, DEPTH)?;
    Ok(splitter.groups(&factors).into_values().collect())
}

struct Splitter<'a> {
    problem: &'a mut Problem,
    budget: &'a Budget,
    /// A union-find forest over the outputs.
    leaders: FxHashMap<Signal, Signal>,
    outputs: FxHashMap<Formula, Vec<Signal>>,
}

type Groups = std::collections::BTreeMap<Option<Signal>, Formula>;

impl Splitter<'_> {
    fn outputs(&mut self, f: Formula) -> Limited<&[Signal]> {
        if !self.outputs.contains_key(&f) {
            let mut signals = self.problem.formulas.signals(f);
            self.budget.spend(32 * (1 + signals.len() as u64))?;
            signals.retain(|&signal| self.problem.signals.sides[signal] == Side::Output);
            self.outputs.insert(f, signals);
        }
        Ok(&self.outputs[&f])
    }

    fn factors(&mut self, f: Formula, depth: u32) -> Limited<Factors> {
        let below = |this: &mut Self, f| this.factors(f, depth - 1).map(Box::new);
        match (
            self.problem.formulas.view(f),
            self.problem.formulas.under_globally(f),
        ) {
            _ if depth == 0 || self.outputs(f)?.is_empty() => {}
            (_, Some(body)) => return below(self, body).map(Factors::Globally),
            (View::Next(body), _) => return below(self, body).map(Factors::Next),
            (View::And(_), _) => {
                let operands = self.problem.formulas.flatten(f).into_iter();
                return operands
                    .map(|operand| self.factors(operand, depth - 1))
                    .collect::<Limited<_>>()
                    .map(Factors::And);
            }
            (View::Or(operands), _) => {
                let (mut driven, mut context) = (Vec::new(), Vec::new());
                for operand in operands {
                    if self.outputs(operand)?.is_empty() {
                        context.push(operand)
                    } else {
                        driven.push(operand)
                    }
                }
                if let [only] = driven[..] {
                    return Ok(Factors::Unless(
                        self.problem.formulas.or(context),
                        below(self, only)?,
                    ));
                }
            }
            _ => {}
        }
        let outputs = self.outputs(f)?.to_vec();
        for pair in outputs.windows(2) {
            let (a, b) = (self.leader(pair[0]), self.leader(pair[1]));
            self.leaders.insert(a.max(b), a.min(b));
        }
        Ok(Factors::Leaf(f, outputs.first().copied()))
    }

    fn leader(&mut self, signal: Signal) -> Signal {
        match self.leaders.get(&signal) {
            Some(&parent) if parent != signal => {
                let leader = self.leader(parent);
                self.leaders.insert(signal, leader);
                leader
            }
            _ => signal,
        }
    }

    fn groups(&mut self, factors: &Factors) -> Groups {
        match factors {
            Factors::Leaf(f, output) => {
                Groups::from([(output.map(|output| self.leader(output)), *f)])
            }
            Factors::Globally(inner) => self.wrap(inner, Formulas::globally),
            Factors::Next(inner) => self.wrap(inner, Formulas::next),
            Factors::Unless(context, inner) => {
                self.wrap(inner, |formulas, f| formulas.or([*context, f]))
            }
            Factors::And(operands) => {
                let mut members = std::collections::BTreeMap::<_, Vec<_>>::new();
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
