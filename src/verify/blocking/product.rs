//! A controller beside the tableau of the assumptions.
//!
//! The tableau reads each output through a cut of its own. With those cuts tied to the circuit it follows
//! the controller's runs, and with them left free it follows all runs, over the very same variables.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::bdd::{Bit, Function};
use crate::budget::{Budget, Limited};
use crate::circuit::reachable;
use crate::circuit::{Builder, Controller, Element, Netlist, Node, Relation, System, Wire, Wiring};
use crate::index::IndexVec;
use crate::ltl::{Formulas, Signal};
use crate::spec::{Assumptions, Side};
use crate::tuning::Tuning;
use crate::verify::cases::pieces;
use crate::verify::constraints::Constraints;
use crate::verify::fair_cycle::{FairHull, flattened};
use crate::verify::instrument::Instrumented;
use crate::verify::tableau::Tableau;

pub struct Product {
    pub system: System,
    /// The nodes of the circuit's inputs, and the cuts of its outputs.
    pub inputs: Vec<Node>,
    pub outputs: Vec<Node>,
    pub controller_leads: bool,
    /// What the types and the patterns ask, which is never to blame.
    pub given: Constraints,
    /// Those invariants among them that every controller keeps, whatever the tableau guesses.
    pub output_rules: Vec<Wire>,
    pub assumptions: Vec<Constraints>,
    /// All of these together.
    pub constraints: Constraints,
    tuning: Tuning,
}

/// The states that the runs of a relation come to.
pub struct States {
    pub reached: Function,
    /// Those from which a run can go on to meet the assumptions.
    pub fair: Function,
}

impl Product {
    pub fn new(
        controller: &Controller,
        assumptions: &Assumptions,
        formulas: &mut Formulas,
        tuning: &Tuning,
        budget: &Budget,
    ) -> Limited<Product> {
        let (mut wiring, mut netlist) = Wiring::new(controller);
        let outputs = cut_outputs(controller, &mut wiring.signals, &mut netlist);
        let order = controller.signal_order().into_iter();
        let anchors = Vec::from_iter(order.map(|signal| wiring.signals[signal]));
        add_past(controller, formulas, &mut wiring.signals, &mut netlist);

        let mut parts = Vec::new();
        for f in assumptions.conjuncts() {
            let f = formulas.write_out(f, Tableau::least_counted_steps(tuning), budget)?;
            parts.push(pieces(f, formulas));
        }
        let tuning = match controller
            .spec
            .formulas
            .class(controller.spec.formula)
            .has_timer()
        {
            true => tuning.for_timers(),
            false => *tuning,
        };

        let mut tableau = Tableau::new(netlist, &wiring.signals, formulas, &tuning);
        let mut premises = parts
            .into_iter()
            .map(|pieces| Vec::from_iter(pieces.into_iter().map(|piece| tableau.premise(piece))));
        let input_ranges = premises.next().unwrap_or_default();
        let output_rules = premises.next().unwrap_or_default();
        let assumptions = Vec::from_iter(premises.map(|own| Constraints::all(&own)));
        let given = Constraints::all(input_ranges.iter().chain(&output_rules));
        let plain_rules = output_rules.iter().filter(|rule| rule.promises.is_empty());
        Ok(Product {
            system: System::new(
                tableau.netlist,
                &anchors,
                &tableau.order_hints,
                &tuning,
                budget,
            )?,
            inputs: wiring.inputs,
            outputs,
            controller_leads: controller.leads(),
            constraints: Constraints::all([&given].into_iter().chain(&assumptions)),
            output_rules: Constraints::all(plain_rules).invariants,
            given,
            assumptions,
            tuning,
        })
    }

    /// The steps of the tableau under any outputs.
    pub fn with_free_outputs(&mut self) -> Limited<Relation> {
        let system = &mut self.system;
        let nodes = system
            .netlist
            .cone_up_to(self.constraints.wires(), &self.outputs);
        let invariants = system.functions(&self.constraints.invariants)?;
        Relation::with_free_cuts(nodes, &self.outputs, invariants, system)
    }

    /// Its steps under the outputs of the circuit.
    pub fn with_driven_outputs(&mut self) -> Limited<Relation> {
        let system = &mut self.system;
        let nodes = system.netlist.cone(self.constraints.wires());
        let invariants = system.functions(&self.constraints.invariants)?;
        Relation::new(nodes, invariants, system)
    }

    pub fn reachable(&mut self, first: Function, relation: &Relation) -> Limited<Function> {
        reachable(first, relation, &self.tuning, &mut self.system)
    }

    pub fn fair_states(&mut self, relation: &Relation) -> Limited<States> {
        let initial = self.system.at_rest(&relation.nodes)?;
        let before = self.system.manager.budget().spent();
        let reached = self.reachable(initial, relation)?;
        let system = &mut self.system;
        let work = system.manager.budget().spent() - before;
        let pairs = &self.constraints.pairs;
        let flat = flattened(relation, &reached, pairs, work, system)?;
        let relation = flat.as_ref().unwrap_or(relation);
        let hull = FairHull::new(relation, reached.clone(), pairs, system)?;
        let in_hull = hull.map_or_else(Function::never, |hull| hull.states);
        Ok(States {
            fair: relation.leading_to(in_hull, &reached, system)?,
            reached,
        })
    }

    /// The variables of those inputs that take part in a relation.
    pub fn input_bits(&self, relation: &Relation) -> Vec<Bit> {
        let inputs = self.inputs.iter();
        let used = inputs.filter(|input| relation.nodes.binary_search(input).is_ok());
        used.map(|&input| self.system.bit(input)).collect()
    }

    /// The value of each input in a cube. One that the cube leaves open is low.
    pub fn values(&self, letter: &Function) -> Vec<bool> {
        let high = self.system.manager.true_in(letter);
        let bits = self.inputs.iter().map(|&input| self.system.bit(input));
        bits.map(|bit| high.contains(&bit)).collect()
    }
}

/// Gives each output a cut that it shares with no other signal.
fn cut_outputs(
    controller: &Controller,
    wires: &mut IndexVec<Signal, Wire>,
    netlist: &mut Netlist,
) -> Vec<Node> {
    let mut taken = FxHashSet::default();
    let mut cuts = Vec::new();
    for signal in controller.spec.signals.of(Side::Output) {
        let node = wires[signal].node();
        let is_cut = matches!(netlist.elements[node], Element::Cut(_));
        if !(is_cut && taken.insert(node)) {
            wires[signal] = netlist.cut(wires[signal]);
        }
        cuts.push(wires[signal].node());
    }
    cuts
}

/// Adds the latches of the past formulas. They read the signals' wires and nothing else of the circuit.
fn add_past(
    controller: &Controller,
    formulas: &Formulas,
    wires: &mut IndexVec<Signal, Wire>,
    netlist: &mut Netlist,
) {
    let mut observer = controller.clone();
    let signals = Arc::make_mut(&mut observer.spec.signals);
    for output in controller.spec.signals.of(Side::Output) {
        signals.sides[output] = Side::Input;
    }
    observer.aig = Builder::new(signals.of(Side::Input).count(), 0).aig;

    let Controller { spec, aig, .. } = Instrumented::new(&observer, formulas).controller;
    let read = Vec::from_iter(spec.signals.of(Side::Input).map(|signal| wires[signal]));
    let values = netlist.insert(&aig, read);
    for (past, wire) in spec.signals.of(Side::Output).zip(values) {
        wires[past] = wire;
    }
}
