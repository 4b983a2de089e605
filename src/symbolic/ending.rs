//! The network of a formula on finite traces.
//!
//! A trace that ends repeats its last letter (see `ltl::past`). There nothing can be put off beyond
//! `last`, so each clause is a safety formula, and the condition is one on guards alone. Whether a
//! monitor would survive the repetition shows within as many steps as it is read late and as its
//! `X` nest.

use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::{Clauses, conjuncts};
use super::network::{Ending, Flag, Guard, Network, wide};
use crate::automaton::Role;
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::engine::Context;
use crate::index::IndexVec;
use crate::ltl::{Formula, Signal, Temporal, View};
use crate::preprocess::Problem;

#[derive(Default)]
struct Rules {
    invariants: Vec<Formula>,
    /// What they ask of the repetitions of a last step.
    finals: Vec<Formula>,
}

struct Builder<'a> {
    clauses: Clauses<'a>,
    last: Signal,
    is_last: Formula,
    guards: IndexVec<Guard, Vec<Formula>>,
    finals: IndexVec<Guard, Formula>,
    flags: IndexVec<Variable, Flag>,
    logic: Diagrams,
    conditions: FxHashMap<Formula, Bdd>,
    safe: FxHashMap<Formula, Formula>,
    depths: FxHashMap<Formula, usize>,
}

pub fn network(
    problem: &Problem,
    last: Signal,
    context: &Context,
    budget: &Budget,
) -> Limited<Network> {
    let mut formulas = problem.formulas.clone();
    let mut builder = Builder {
        last,
        is_last: formulas.signal(last),
        clauses: Clauses::new(formulas, problem.signals.names.len(), context, budget),
        guards: IndexVec::default(),
        finals: IndexVec::default(),
        flags: IndexVec::default(),
        logic: Diagrams::new(budget),
        conditions: FxHashMap::default(),
        safe: FxHashMap::default(),
        depths: FxHashMap::default(),
    };
    let met = builder.condition(problem.formula)?;
    // No failure of a guard wins by itself: the system still has to end the trace.
    let ends = builder.flag(Flag::Colour(Formula::TRUE))?;
    let won = builder.logic.and(met, ends)?;
    builder.remove_last();
    let role = problem.role(last);
    let mut network = Network {
        formulas: builder.clauses.formulas,
        latches: builder.clauses.latches,
        guards: builder.guards,
        flags: builder.flags,
        logic: builder.logic,
        condition: won.negated_if(role == Role::Leader),
        ending: Some(Ending {
            signal: last,
            role,
            finals: builder.finals,
            guards: FxHashMap::default(),
        }),
    };
    network.latch_minor_guards(wide(&problem.formulas, problem.formula), context)?;
    Ok(network)
}

impl Builder<'_> {
    fn condition(&mut self, f: Formula) -> Limited<Bdd> {
        if let Some(&condition) = self.conditions.get(&f) {
            return Ok(condition);
        }
        let mut operands = Vec::new();
        let mut steady = Rules::default();
        // Those that a step may keep or break by being the last. They get no guard.
        let mut sensitive = Rules::default();
        for conjunct in conjuncts(&mut self.clauses.formulas, f) {
            self.logic.tick()?;
            let class = self.clauses.formulas.class(conjunct);
            match self.clauses.formulas.view(conjunct) {
                View::Constant(value) => operands.push(Bdd::constant(value)),
                View::Iff(a, b) if !class.bounded() => {
                    let left = self.condition(a)?;
                    let right = self.condition(b)?;
                    operands.push(self.logic.iff(left, right)?);
                }
                _ if !class.bounded() && self.is_better_negated(conjunct) => {
                    operands.push(!self.condition(!conjunct)?);
                }
                _ => {
                    let clause = self.safe(conjunct);
                    let lookahead = self.clauses.formulas.class(clause).lookahead as usize;
                    let repetitions = lookahead + self.depth(clause);
                    for invariant in self.clauses.watch(clause)?.invariants {
                        let repeated = self.repeated(invariant, repetitions)?;
                        let is_sensitive = self
                            .clauses
                            .formulas
                            .signals(invariant)
                            .contains(&self.last);
                        let rules = if is_sensitive {
                            &mut sensitive
                        } else {
                            &mut steady
                        };
                        rules.invariants.push(invariant);
                        rules.finals.push(repeated);
                    }
                }
            }
        }
        if !steady.invariants.is_empty() {
            self.finals.push(self.clauses.formulas.and(steady.finals));
            let guard = self.guards.push(steady.invariants);
            operands.push(self.flag(Flag::Kept {
                guard,
                release: None,
            })?);
        }
        if !sensitive.invariants.is_empty() {
            let kept = self.latched(sensitive);
            operands.push(self.flag(Flag::Colour(kept))?);
        }
        let condition = self.logic.conjunction(operands)?;
        self.conditions.insert(f, condition);
        Ok(condition)
    }

    fn flag(&mut self, flag: Flag) -> Limited<Bdd> {
        self.logic.variable(self.flags.push(flag))
    }

    /// The last steps that keep some rules, by a latch that records their failure.
    fn latched(&mut self, rules: Rules) -> Formula {
        let Clauses {
            formulas, latches, ..
        } = &mut self.clauses;
        let latch = latches.add();
        let has_failed = formulas.signal(latch);
        let holds = formulas.and(rules.invariants);
        latches.next[&latch] = formulas.or([has_failed, !holds]);
        formulas.and([!has_failed, holds].into_iter().chain(rules.finals))
    }

    /// `last` is true where the trace ends, and false in the steps that the latches follow.
    fn remove_last(&mut self) {
        let last = self.last;
        let Clauses {
            formulas, latches, ..
        } = &mut self.clauses;
        // The latches that only recall it stay false.
        let mut never = FxHashSet::from_iter([last]);
        let mut known = 0;
        while known < never.len() {
            known = never.len();
            for (&latch, next) in &mut latches.next {
                *next = formulas.substitute(*next, |_, signal| {
                    never.contains(&signal).then_some(Formula::FALSE)
                });
                if *next == Formula::FALSE {
                    never.insert(latch);
                }
            }
        }
        latches.next.retain(|latch, _| !never.contains(latch));
        for invariant in self.guards.iter_mut().flatten() {
            *invariant = formulas.substitute(*invariant, |_, signal| {
                never.contains(&signal).then_some(Formula::FALSE)
            });
        }
        let colours = self.flags.iter_mut().filter_map(|flag| match flag {
            Flag::Colour(colour) => Some(colour),
            Flag::Kept { .. } => None,
        });
        for holds in self.finals.iter_mut().chain(colours) {
            let value = |signal| {
                never
                    .contains(&signal)
                    .then_some(Formula::constant(signal == last))
            };
            *holds = formulas.substitute(*holds, |_, signal| value(signal));
        }
    }

    /// Whether the negation of a formula has conjuncts, or lasts for ever without being made to.
    fn is_better_negated(&self, f: Formula) -> bool {
        match self.clauses.formulas.view(f) {
            View::Or(_) => true,
            View::Next(body) => self.is_better_negated(body),
            View::Binary(operator, ..) => operator.is_strong(),
            _ => false,
        }
    }

    /// The steps whose next so many repetitions keep an invariant.
    fn repeated(&mut self, invariant: Formula, repetitions: usize) -> Limited<Formula> {
        let Clauses {
            formulas, latches, ..
        } = &mut self.clauses;
        let mut kept = Vec::new();
        let mut latest = invariant;
        for _ in 0..repetitions {
            let before = formulas.count();
            let again = formulas.substitute(latest, |_, signal| latches.next.get(&signal).copied());
            self.logic
                .budget
                .spend((formulas.count() - before) as u64)?;
            if again == latest {
                break;
            }
            kept.push(again);
            latest = again;
        }
        Ok(formulas.and(kept))
    }

    /// A safety formula that means the same on traces that end.
    fn safe(&mut self, f: Formula) -> Formula {
        if self.clauses.formulas.class(f).safety {
            return f;
        } else if let Some(&safe) = self.safe.get(&f) {
            return safe;
        }
        let formulas = &mut self.clauses.formulas;
        let view = match formulas.view(f) {
            View::Iff(a, b) => View::Or(
                [[a, b], [!a, !b]]
                    .map(|both| formulas.and(both))
                    .into_iter()
                    .collect(),
            ),
            view => view,
        };
        let view = view.map(|operand| self.safe(operand));
        let formulas = &mut self.clauses.formulas;
        let safe = match view {
            View::Binary(Temporal::Until, a, b) => {
                let waits = formulas.and([a, !self.is_last]);
                formulas.binary(Temporal::WeakUntil, waits, b)
            }
            View::Binary(Temporal::StrongRelease, a, b) => {
                let in_time = formulas.or([a, !self.is_last]);
                let held = formulas.and([b, in_time]);
                formulas.binary(Temporal::Release, a, held)
            }
            view => formulas.build(view),
        };
        self.safe.insert(f, safe);
        safe
    }

    /// How deep the `X` of a formula nest.
    fn depth(&mut self, f: Formula) -> usize {
        if let Some(&depth) = self.depths.get(&f.stored()) {
            return depth;
        }
        let view = self.clauses.formulas.view(f);
        let own = usize::from(matches!(view, View::Next(_)));
        let below = view
            .operands()
            .into_iter()
            .map(|operand| self.depth(operand));
        let depth = own + below.max().unwrap_or(0);
        self.depths.insert(f.stored(), depth);
        depth
    }
}
