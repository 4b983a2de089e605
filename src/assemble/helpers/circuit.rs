//! The gates and latches that compute the helpers, one after another.
//!
//! A helper is *defined* if its rules leave it at most one value in each step, given the helpers before
//! it. The others are the system's choice.

use rustc_hash::FxHashMap;

use super::rules::{Rule, helper_rules};
use super::skolem::SkolemFunctions;
use crate::bdd::Variable;
use crate::budget::{Budget, Limited, attempt};
use crate::circuit::{Aig, Builder, Gates, Mapper, Wire};
use crate::index::Index;
use crate::ltl::{Formula, Formulas, Past, Signal, signal_order};
use crate::preprocess::{Step, TwoSteps};
use crate::spec::{Side, Specification};
use crate::tuning::Tuning;

/// The value of a helper that is the system's choice.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    /// The lowest that its rules allow.
    Lowest,
    /// That of its own input.
    Given,
}

/// It has an input and an output for each signal, by its number. Only the outputs for helpers have a use.
pub struct HelperCircuit {
    pub aig: Aig,
    pub defines_all: bool,
    /// Whether some helper has several values that keep all its rules, those judged later too.
    pub has_choice: bool,
}

impl HelperCircuit {
    /// The specification must show its helpers.
    pub fn new(
        spec: &Specification,
        choice: Choice,
        tuning: &Tuning,
        budget: &Budget,
    ) -> Limited<HelperCircuit> {
        let mut formulas = spec.formulas.clone();
        let mut rules = helper_rules(spec, &mut formulas);
        // A value that is only suggested will do for a choice of ours, but does not predict the system's.
        if choice == Choice::Given {
            rules.retain(|rule| !rule.is_judged_later);
        }
        let has_later_rules = rules.iter().any(|rule| rule.is_judged_later);
        let mut has_choice = false;
        let mut builder = HelperBuilder::new(spec, formulas, rules, tuning, budget);
        let variables = spec.signals.helper_variables();
        let mut open = Vec::from_iter(variables.iter().flat_map(|variable| variable.elements()));
        while !open.is_empty() {
            let mut undefined = Vec::new();
            for &bits in &open {
                match builder.values(bits)? {
                    Values {
                        wires,
                        is_unique: true,
                    } => builder.fix(bits, wires),
                    _ => undefined.push(bits),
                }
            }
            // A choice for one helper may define others.
            if undefined.len() == open.len() {
                let bits = undefined.remove(0);
                let wires = match choice {
                    Choice::Lowest => builder.values(bits)?.wires,
                    Choice::Given => bits.iter().map(|&bit| builder.input(bit)).collect(),
                };
                builder.fix(bits, wires);
                has_choice = true;
            }
            open = undefined;
        }
        Ok(HelperCircuit {
            aig: builder.finish(),
            defines_all: !has_later_rules && !has_choice,
            has_choice,
        })
    }
}

/// The wires for the bits of a helper, and whether its rules allow no other value.
struct Values {
    wires: Vec<Wire>,
    is_unique: bool,
}

/// Each signal has a latch for its last value, and one for its own if it stands for a `Y`. One more
/// latch says that the first step is over. Those that nothing reads are dropped at the end.
struct HelperBuilder<'a> {
    spec: &'a Specification,
    formulas: Formulas,
    rules: Vec<Rule>,
    builder: Builder,
    /// The present values, as far as they are known.
    wires: FxHashMap<Signal, Wire>,
    tuning: &'a Tuning,
    budget: &'a Budget,
}

impl<'a> HelperBuilder<'a> {
    fn new(
        spec: &'a Specification,
        formulas: Formulas,
        rules: Vec<Rule>,
        tuning: &'a Tuning,
        budget: &'a Budget,
    ) -> Self {
        let signals = &spec.signals;
        let count = signals.names.len();
        let mut this = HelperBuilder {
            spec,
            formulas,
            rules,
            builder: Builder::new(count, 2 * count + 1),
            wires: FxHashMap::default(),
            tuning,
            budget,
        };
        let mut shown = Vec::from_iter(signals.of(Side::Input).chain(signals.of(Side::Output)));
        shown.retain(|signal| !signals.helpers.contains(signal));
        let inputs = shown.iter().map(|&signal| this.input(signal)).collect();
        this.fix(&shown, inputs);
        this
    }

    fn input(&self, signal: Signal) -> Wire {
        self.builder.aig.input(signal.index())
    }

    fn last_value(&self, signal: Signal) -> Wire {
        self.builder.aig.latch(signal.index())
    }

    fn yesterday_latch(&self, signal: Signal) -> usize {
        self.builder.aig.inputs + signal.index()
    }

    fn started_latch(&self) -> usize {
        2 * self.builder.aig.inputs
    }

    /// Gives some signals their wires, and then the past formulas that need no others.
    fn fix(&mut self, signals: &[Signal], wires: Vec<Wire>) {
        let mut gates = Gates::new(&self.formulas);
        gates.signals = std::mem::take(&mut self.wires);
        gates.signals.extend(signals.iter().copied().zip(wires));
        for (signal, past) in self.formulas.pasts() {
            let is_known = |signal: &Signal| gates.signals.contains_key(signal);
            let is_ready = |f| self.formulas.signals(f).iter().all(is_known);
            let wire = match past {
                _ if is_known(&signal) => continue,
                Past::Yesterday(_) => self.builder.aig.latch(self.yesterday_latch(signal)),
                Past::Since(a, b) if is_ready(a) && is_ready(b) => {
                    let [a, b] = [a, b].map(|operand| gates.wire(operand, &mut self.builder));
                    let goes_on = self.builder.and(a, self.last_value(signal));
                    self.builder.or(b, goes_on)
                }
                Past::Since(..) => continue,
                Past::OnceWithin(..) => unreachable!("a language with helpers has no timers"),
            };
            gates.signals.insert(signal, wire);
        }
        self.wires = gates.signals;
    }

    /// The values that the rules give a helper, by those that are known.
    fn values(&mut self, bits: &[Signal]) -> Limited<Values> {
        let first = self.values_by(bits, |rule| rule.binds_first)?;
        let later = self.values_by(bits, |rule| rule.binds_later)?;
        let has_started = self.builder.aig.latch(self.started_latch());
        let pairs = first.wires.into_iter().zip(later.wires);
        let wires = pairs.map(|(first, later)| self.builder.ite(has_started, later, first));
        Ok(Values {
            wires: wires.collect(),
            is_unique: first.is_unique && later.is_unique,
        })
    }

    fn values_by(&mut self, bits: &[Signal], binds: fn(&Rule) -> bool) -> Limited<Values> {
        let is_known = |helper: &Signal| self.wires.contains_key(helper);
        let decides = |rule: &&Rule| {
            binds(rule)
                && rule.helpers.iter().any(|helper| bits.contains(helper))
                && rule
                    .helpers
                    .iter()
                    .all(|helper| bits.contains(helper) || is_known(helper))
                && rule.helpers_in_past.iter().all(is_known)
        };
        let own = Vec::from_iter(self.rules.iter().filter(decides).map(|rule| rule.formula));
        let allowance = self.budget.with_fuel(self.tuning.helper_fuel);
        match attempt(self.keeping(bits, &own, &allowance), self.budget)? {
            Some(values) => Ok(values),
            None => self.keeping(bits, &[], self.budget),
        }
    }

    /// Values within the helper's range that keep some rules.
    fn keeping(&mut self, bits: &[Signal], rules: &[Formula], budget: &Budget) -> Limited<Values> {
        let formulas = &mut self.formulas;
        let all_rules = formulas.and(rules.iter().copied());
        let order = signal_order(formulas, all_rules);
        let ranges = self.spec.contract.ranges.iter();
        let own_range = ranges.clone().find(|range| range.bits == bits);
        let own_range = formulas.next(own_range.map_or(Formula::TRUE, |range| range.holds));
        let read = ranges.filter(|range| range.bits.iter().any(|bit| order.contains(bit)));
        let in_range = formulas.and(read.map(|range| range.holds));

        let mut steps = TwoSteps::new(&self.formulas, budget);
        for &signal in &order {
            steps.variable(signal, Step::Present)?;
        }
        let rules = [&[own_range], rules].concat();
        let skolem = SkolemFunctions::new(bits, &rules, in_range, &mut steps)?;

        let mut wires = FxHashMap::default();
        for (place, &(signal, step)) in steps.variables.iter().enumerate() {
            let wire = match step {
                Step::Present => Some(self.last_value(signal)),
                Step::Next => self.wires.get(&signal).copied(),
            };
            wires.extend(wire.map(|wire| (Variable::new(place), wire)));
        }
        let builder = std::mem::replace(&mut self.builder, Builder::new(0, 0));
        let mut mapper = Mapper::new(&mut steps.diagrams, builder, wires, self.tuning);
        let wires = skolem.functions.iter().map(|&f| mapper.exactly(f));
        let wires = wires.collect::<Limited<_>>();
        self.builder = mapper.builder;
        Ok(Values {
            wires: wires?,
            is_unique: skolem.is_unique,
        })
    }

    fn finish(mut self) -> Aig {
        let mut gates = Gates::new(&self.formulas);
        gates.signals = self.wires.clone();
        for (signal, past) in self.formulas.pasts() {
            if let Past::Yesterday(operand) = past {
                let latch = self.yesterday_latch(signal);
                self.builder.aig.latches[latch] = gates.wire(operand, &mut self.builder);
            }
        }
        let started = self.started_latch();
        let aig = &mut self.builder.aig;
        aig.latches[started] = Wire::TRUE;
        for signal in self.spec.signals.names.indices() {
            aig.latches[signal.index()] = self.wires[&signal];
            let is_helper = self.spec.signals.helpers.contains(&signal);
            aig.outputs.push(if is_helper {
                self.wires[&signal]
            } else {
                Wire::FALSE
            });
        }
        aig.pruned()
    }
}
