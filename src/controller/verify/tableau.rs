//! A circuit and the tableau of a formula as one symbolic transition system.
//!
//! A state gives a value to each signal and latch, and says which temporal subformulas are
//! promised from this step on. A promise implies its unfolding, and each `U` and `M` must be
//! fulfilled, or not promised, infinitely often. Each variable is followed by its next-step copy.

use rustc_hash::FxHashMap;

use super::variables::{Item, items};
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::circuit::Functions;
use crate::controller::circuit::Controller;
use crate::index::{Index, Interner};
use crate::ltl::{Formula, Formulas, Guess, Signal, Temporal, View};

const CLUSTER_NODES: usize = 5000;

pub struct Tableau<'a> {
    pub controller: &'a Controller,
    pub diagrams: Diagrams,
    pub items: Interner<Item>,
    pub initial: Bdd,
    /// The conjuncts of the transition relation.
    pub relations: Vec<Bdd>,
    /// Sets of transitions, each of which a run takes infinitely often.
    pub fairness: Vec<Bdd>,
    /// The function of each driven signal.
    drivers: Vec<(Signal, Bdd)>,
    /// Promises whose unfoldings are still to be added.
    made: Interner<Formula>,
    encoded: FxHashMap<(Formula, Reading), Bdd>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Reading {
    /// Over the present variables, or over the next ones.
    State { next: bool },
    /// Over both: `X` needs no promise.
    Transition,
}

impl<'a> Tableau<'a> {
    pub fn new(
        controller: &'a Controller,
        formulas: &mut Formulas,
        f: Formula,
        shown: &[Signal],
        guess: Guess,
        budget: &Budget,
    ) -> Limited<Self> {
        let shown: Vec<_> = shown
            .iter()
            .map(|&signal| formulas.signal(signal))
            .collect();
        budget.spend(formulas.count() as u64)?;
        let items = items(controller, formulas, &[&[f], &shown[..]].concat(), guess);
        let (relations, fairness, drivers, made, encoded) = Default::default();
        let mut tableau = Tableau {
            controller,
            diagrams: Diagrams::new(budget),
            items,
            initial: Bdd::TRUE,
            relations,
            fairness,
            drivers,
            made,
            encoded,
        };
        let mut start = tableau.add_circuit()?;
        for conjunct in formulas.conjuncts(f) {
            match formulas
                .under_globally(conjunct)
                .map(|body| (body, formulas.under_finally(body)))
            {
                Some((_, Some(goal))) => tableau
                    .encode(formulas, goal, Reading::Transition)
                    .map(|goal| tableau.fairness.push(goal))?,
                Some((body, None)) => tableau
                    .encode(formulas, body, Reading::Transition)
                    .map(|rule| tableau.relations.push(rule))?,
                None => start.push(tableau.encode(
                    formulas,
                    conjunct,
                    Reading::State { next: false },
                )?),
            }
        }
        let mut kept = 0;
        while let Some(&promise) = tableau.made.get_index(kept) {
            tableau.keep(formulas, promise)?;
            kept += 1;
        }
        tableau.initial = tableau.diagrams.conjunction(start)?;
        tableau.relations = tableau
            .diagrams
            .cluster(std::mem::take(&mut tableau.relations), CLUSTER_NODES)?;
        Ok(tableau)
    }

    fn literal(&mut self, item: Item, next: bool) -> Limited<Bdd> {
        match self.items.get_index_of(&item) {
            Some(at) => self
                .diagrams
                .literal(Variable::new(2 * at + usize::from(next)), true),
            None => Ok(Bdd::FALSE),
        }
    }

    /// Adds the circuit's relations, and returns the conjuncts of its initial condition.
    fn add_circuit(&mut self) -> Limited<Vec<Bdd>> {
        let (
            Controller {
                aig, side, spec, ..
            },
            mut start,
        ) = (self.controller, Vec::new());
        let sources = spec
            .signals
            .of(side.other())
            .map(Item::Signal)
            .chain((0..aig.latches.len()).map(Item::Latch));
        let mut functions = Functions::new(
            aig,
            sources
                .map(|item| self.literal(item, false))
                .collect::<Limited<Vec<_>>>()?,
        );
        let outputs = spec.signals.of(*side).map(Item::Signal).zip(&aig.outputs);
        for (item, &wire) in outputs.chain((0..).map(Item::Latch).zip(&aig.latches)) {
            if self.items.contains(&item) {
                let (function, now) = (
                    functions.of(wire, &mut self.diagrams)?,
                    self.literal(item, false)?,
                );
                let value = if let Item::Signal(signal) = item {
                    self.drivers.push((signal, function));
                    now
                } else {
                    start.push(!now);
                    self.literal(item, true)?
                };
                self.relations.push(self.diagrams.iff(value, function)?);
            }
        }
        Ok(start)
    }

    fn encode(&mut self, formulas: &Formulas, f: Formula, reading: Reading) -> Limited<Bdd> {
        if let Some(&known) = self.encoded.get(&(f, reading)) {
            return Ok(known);
        }
        let next = reading == Reading::State { next: true };
        let junction = |this: &mut Self, conjunctive, operands: &[Formula]| {
            let operands = operands
                .iter()
                .map(|&operand| this.encode(formulas, operand, reading))
                .collect::<Limited<_>>()?;
            if conjunctive {
                this.diagrams.conjunction(operands)
            } else {
                this.diagrams.disjunction(operands)
            }
        };
        let result = match formulas.view(f) {
            View::Constant(value) => Bdd::constant(value),
            View::And(operands) => junction(self, true, &operands)?,
            View::Or(operands) => junction(self, false, &operands)?,
            View::Iff(a, b) => {
                let (both, neither) = (
                    junction(self, true, &[a, b])?,
                    junction(self, true, &[!a, !b])?,
                );
                self.diagrams.or(both, neither)?
            }
            View::Next(a) if reading == Reading::Transition => {
                self.encode(formulas, a, Reading::State { next: true })?
            }
            view => {
                let atom = formulas.atom(f);
                let item = if let View::Literal(signal, _) = view {
                    Item::Signal(signal)
                } else {
                    Item::Promise(atom)
                };
                self.made
                    .extend(matches!(item, Item::Promise(_)).then_some(f));
                let variable = self.literal(item, next)?;
                variable.negated_if(atom != f)
            }
        };
        self.encoded.insert((f, reading), result);
        Ok(result)
    }

    /// Adds what a promise obliges to.
    fn keep(&mut self, formulas: &Formulas, promise: Formula) -> Limited<()> {
        let promised = self.encode(formulas, promise, Reading::State { next: false })?;
        let unfolding = match formulas.view(promise) {
            View::Binary(operator, a, b) => {
                let (a, b) = (
                    self.encode(formulas, a, Reading::Transition)?,
                    self.encode(formulas, b, Reading::Transition)?,
                );
                let (ends, waits) = match operator {
                    Temporal::Until | Temporal::WeakUntil => (b, a),
                    Temporal::Release | Temporal::StrongRelease => (self.diagrams.and(a, b)?, b),
                };
                if operator.is_strong() {
                    self.fairness
                        .push(self.diagrams.ite(promised, ends, Bdd::TRUE)?);
                }
                let again = self.encode(formulas, promise, Reading::State { next: true })?;
                let waits = self.diagrams.and(waits, again)?;
                self.diagrams.or(ends, waits)?
            }
            _ => self.encode(formulas, promise, Reading::Transition)?,
        };
        self.relations
            .push(self.diagrams.ite(promised, unfolding, Bdd::TRUE)?);
        Ok(())
    }

    /// A driven signal that depends on the read ones in some reachable latch state.
    pub fn reading_ahead(&mut self, reachable: Bdd) -> Limited<Option<Signal>> {
        let signals = self
            .items
            .iter()
            .enumerate()
            .filter(|(_, item)| matches!(item, Item::Signal(_)));
        let signals = self
            .diagrams
            .set(signals.map(|(at, _)| Variable::new(2 * at)));
        let states = self.diagrams.exists(reachable, signals)?;
        for &(signal, function) in &self.drivers {
            let (high, low) = (
                self.diagrams.and_exists(states, function, signals)?,
                self.diagrams.minus_exists(states, function, signals)?,
            );
            if self.diagrams.meets(high, low)? {
                return Ok(Some(signal));
            }
        }
        Ok(None)
    }
}
