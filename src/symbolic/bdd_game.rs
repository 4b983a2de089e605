//! A game as decision diagrams.
//!
//! A *state* gives each latch a value. The leader's *choice* adds its inputs, and the follower's
//! answer makes that a *step*. Each latch has a function for its next value.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::behaviour::{Behaviour, Preference};
use super::clusters::{Owners, clustered};
use super::game::{Game, Invariant, Objective};
use super::layout::Layout;
use super::successor::Successor;
use crate::bdd::{Bdd, Bit, Function, Manager, Variable};
use crate::budget::{Budget, Limited, Metered};
use crate::circuit::{Aig, Node, Wire};
use crate::engine::Context;
use crate::game::{ByRole, Role};
use crate::index::IndexVec;
use crate::ltl::Signal;
use crate::techniques::Technique;

pub struct BddGame<'a> {
    pub definition: Game,
    pub layout: Layout,
    pub manager: Manager,
    /// The next value of each latch, in the order of the circuit.
    pub next: IndexMap<Bit, Function, FxBuildHasher>,
    /// The steps with the colour of each Büchi objective. A game that must be ended has no use for them.
    pub colours: FxHashMap<Variable, Function>,
    /// The steps that keep each invariant, as clusters to be conjoined. Those that no objective has are empty.
    pub invariants: IndexVec<Invariant, Vec<Function>>,
    /// For each condition so far, the invariant that fails where ending the play wins under it.
    pub endings: FxHashMap<Bdd, Invariant>,
    pub behaviour: Option<Behaviour<Function>>,
    signals: ByRole<Vec<Bit>>,
    owners: Owners,
    successor: Successor,
    pub context: Context<'a>,
}

impl Metered for BddGame<'_> {
    fn budget_mut(&mut self) -> &mut Budget {
        self.manager.budget_mut()
    }
}

impl<'a> BddGame<'a> {
    pub fn new(definition: Game, context: &Context<'a>, budget: &Budget) -> Limited<BddGame<'a>> {
        let aig = &definition.logic.aig;
        let layout = Layout::new(aig, &definition.counters, context.tuning);
        let mut manager = Manager::new(&layout.groups, context.tuning.upkeep(), budget);
        if !context.has(Technique::Reorder) {
            manager.schedule.keep_order();
        }

        let mut signals = ByRole::<Vec<_>>::default();
        let mut owners = Owners::default();
        for (at, input) in definition.inputs.iter().enumerate() {
            let bit = layout.bits[&aig.input(at).node()];
            signals[input.owner].push(bit);
            owners.insert(bit, input.owner);
        }

        let mut translator = Translator {
            aig,
            layout: &layout,
            owners: &owners,
            manager: &mut manager,
        };
        let mut next = IndexMap::default();
        for (at, &wire) in aig.latches.iter().enumerate() {
            next.insert(
                layout.bits[&aig.latch(at).node()],
                translator.function(wire)?,
            );
        }
        let mut colours = FxHashMap::default();
        let mut invariants = IndexVec::filled(Vec::new(), definition.invariants.len());
        for (variable, &objective) in definition.objectives.entries() {
            match objective {
                Objective::Buchi(colour) if definition.termination.is_none() => {
                    colours.insert(variable, translator.function(colour)?);
                }
                Objective::Safety { invariant, release } => {
                    for used in release.into_iter().chain([invariant]) {
                        if invariants[used].is_empty() {
                            invariants[used] =
                                translator.clusters(&definition.invariants[used], context)?;
                        }
                    }
                }
                Objective::Buchi(_) | Objective::Termination => {}
            }
        }
        let behaviour = definition.behaviour.clone();
        let behaviour = behaviour.map(|it| it.try_map(|wire| translator.function(wire)));
        let behaviour = behaviour.transpose()?;

        let successor = Successor::new(&next, &definition.counters, &layout, &mut manager)?;
        Ok(BddGame {
            definition,
            layout,
            manager,
            next,
            colours,
            invariants,
            endings: FxHashMap::default(),
            behaviour,
            signals,
            owners,
            successor,
            context: *context,
        })
    }

    pub fn set_budget(&mut self, budget: &Budget) {
        *self.budget_mut() = budget.clone();
        self.definition.conditions.budget = budget.clone();
    }

    pub fn add_invariant(&mut self, rules: Vec<Wire>) -> Limited<Invariant> {
        let mut translator = Translator {
            aig: &self.definition.logic.aig,
            layout: &self.layout,
            owners: &self.owners,
            manager: &mut self.manager,
        };
        self.invariants
            .push(translator.clusters(&rules, &self.context)?);
        Ok(self.definition.invariants.push(rules))
    }

    /// Adds an invariant that has no rules in the circuit.
    pub fn add_clusters(&mut self, clusters: Vec<Function>) -> Invariant {
        self.invariants.push(clusters);
        self.definition.invariants.push(Vec::new())
    }

    pub fn preferences(&self) -> &[Preference<Function>] {
        self.behaviour.as_ref().map_or(&[], |it| &it.preferences)
    }

    /// A few functions with the same conjunction as some rules.
    pub fn clustered(&mut self, rules: Vec<Function>) -> Limited<Vec<Function>> {
        clustered(rules, &self.owners, &mut self.manager, &self.context)
    }

    /// The variables of the inputs that a player sets.
    pub fn signals(&self, player: Role) -> Vec<Bit> {
        self.signals[player].clone()
    }

    /// The variable and the signal of each input of the circuit.
    pub fn inputs(&self) -> impl Iterator<Item = (Bit, Signal)> {
        let aig = &self.definition.logic.aig;
        let ports = self.definition.inputs.iter().enumerate();
        ports.map(|(at, port)| (self.layout.bits[&aig.input(at).node()], port.signal))
    }

    /// The steps that end in some states.
    pub fn steps_into(&mut self, states: &Function) -> Limited<Function> {
        self.context.counters.symbolic_steps.add(1);
        self.successor.steps_into(states, &mut self.manager)
    }

    pub fn has_initial(&self, states: &Function) -> bool {
        self.manager.holds_at_zero(states)
    }

    pub fn wants_strategy(&self) -> bool {
        self.context.settings.wants_strategy
    }
}

/// Turns wires into functions.
struct Translator<'a> {
    aig: &'a Aig,
    layout: &'a Layout,
    owners: &'a Owners,
    manager: &'a mut Manager,
}

impl Translator<'_> {
    fn clusters(&mut self, rules: &[Wire], context: &Context) -> Limited<Vec<Function>> {
        let functions = rules.iter().map(|&rule| self.function(rule));
        let functions = functions.collect::<Limited<_>>()?;
        clustered(functions, self.owners, self.manager, context)
    }

    fn function(&mut self, wire: Wire) -> Limited<Function> {
        // The functions of the gates are let go afterwards, or sifting would serve them too.
        self.build(wire, &mut FxHashMap::default())
    }

    fn build(&mut self, wire: Wire, done: &mut FxHashMap<Node, Function>) -> Limited<Function> {
        let node = wire.node();
        if !done.contains_key(&node) {
            let function = self.build_node(node, done)?;
            done.insert(node, function);
        }
        Ok(done[&node].negated_if(wire.is_negated()))
    }

    fn build_node(
        &mut self,
        node: Node,
        done: &mut FxHashMap<Node, Function>,
    ) -> Limited<Function> {
        if Wire::of(node) == Wire::FALSE {
            return Ok(Function::never());
        }
        if let Some(&bit) = self.layout.bits.get(&node) {
            return self.manager.literal(bit);
        }
        if let Some([a, b]) = self.aig.xor_operands(node) {
            let left = self.build(a, done)?;
            let right = self.build(b, done)?;
            return Ok(!self.manager.iff(&left, &right)?);
        }
        let conjuncts = self.aig.conjuncts(Wire::of(node)).into_iter();
        let functions = conjuncts.map(|conjunct| self.build(conjunct, done));
        let functions = functions.collect::<Limited<_>>()?;
        self.manager.conjunction(functions)
    }
}
