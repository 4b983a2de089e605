//! A shield as one circuit, which stands between a design's outputs and the world.

use rustc_hash::FxHashSet;

use super::diagram::{Decision, DecisionId};
use super::logic::ShieldLogic;
use crate::circuit::aig::{Aig, Node, Wire};
use crate::circuit::builder::Builder;
use crate::circuit::design::{Design, Purpose};
use crate::index::{Index, IndexVec};
use crate::spec::{Variable, unused_name};

impl ShieldLogic {
    /// The ports of its circuit. The outputs that are taken keep their names.
    pub fn design<'a>(&self, circuit: &'a Aig) -> Design<'a> {
        let variables = self.inputs.iter().chain(&self.outputs);
        let mut taken = FxHashSet::from_iter(variables.map(|variable| variable.name.clone()));
        let mut fresh = |wish: &str| {
            let name = unused_name(wish, |name| taken.contains(name));
            taken.insert(name.clone());
            name
        };
        let mut reads = self.inputs.clone();
        reads.extend(self.outputs.iter().map(|output| Variable {
            name: fresh(&format!("proposed_{}", output.name)),
            ..output.clone()
        }));
        let mut drives = self.outputs.clone();
        let flags = ["allowed"].iter().chain(&self.flags);
        drives.extend(flags.map(|flag| Variable::flag(&fresh(flag))));
        Design {
            purpose: Purpose::Shield,
            reads,
            drives,
            aig: circuit,
        }
    }

    /// It reads the inputs and the proposed outputs. It drives the outputs that are taken, whether those
    /// are the proposed ones, and the flags.
    pub fn circuit(&self) -> Aig {
        let mut builder = Builder::new(self.aig.inputs, self.aig.latches.len());
        let mut is_free = IndexVec::filled(Wire::FALSE, self.aig.first_gate());
        let is_allowed = self.feasible(&is_free, &mut builder)[self.allowed.root];

        let mut is_unrepaired = !is_allowed;
        for (at, repair) in self.repairs.iter().enumerate() {
            let mut works = Wire::TRUE;
            if at + 1 < self.repairs.len() {
                let mut own = IndexVec::filled(Wire::FALSE, is_free.len());
                repair.iter().for_each(|&node| own[node] = Wire::TRUE);
                works = self.feasible(&own, &mut builder)[self.allowed.root];
            }
            let is_chosen = builder.and(is_unrepaired, works);
            is_unrepaired = builder.and(is_unrepaired, !works);
            for &node in repair {
                is_free[node] = builder.or(is_free[node], is_chosen);
            }
        }

        let changes = self.changes(&is_free, &mut builder);
        let ports = (1..=self.aig.inputs).map(Node::new);
        let taken = Vec::from_iter(ports.map(|node| builder.xor(Wire::of(node), changes[node])));
        let flags = builder.insert(&self.aig, taken.iter().copied(), 0);
        let outputs = &taken[self.output_nodes().start - 1..];
        builder.aig.outputs = [outputs, &[is_allowed], &flags].concat();
        builder.aig.pruned()
    }

    /// For each decision, whether some values of the free nodes lead from it to true.
    fn feasible(
        &self,
        is_free: &IndexVec<Node, Wire>,
        builder: &mut Builder,
    ) -> IndexVec<DecisionId, Wire> {
        let mut feasible = IndexVec::from_iter([Wire::FALSE, Wire::TRUE]);
        for &Decision { node, branches } in self.allowed.decisions.iter().skip(feasible.len()) {
            let may_be = [!Wire::of(node), Wire::of(node)].map(|it| builder.or(is_free[node], it));
            let [low, high] =
                [0, 1].map(|value| builder.and(may_be[value], feasible[branches[value]]));
            feasible.push(builder.or(low, high));
        }
        feasible
    }

    /// For each node, whether the way from the root to true leaves its value.
    fn changes(
        &self,
        is_free: &IndexVec<Node, Wire>,
        builder: &mut Builder,
    ) -> IndexVec<Node, Wire> {
        let feasible = self.feasible(is_free, builder);
        let mut changes = IndexVec::filled(Wire::FALSE, is_free.len());
        let mut is_on_way = IndexVec::filled(Wire::FALSE, feasible.len());
        is_on_way[self.allowed.root] = Wire::TRUE;
        let decisions = self.allowed.decisions.entries().rev();
        for (at, &Decision { node, branches }) in decisions.filter(|(at, _)| !at.is_constant()) {
            let [low, high] = branches;
            let can_stay = builder.ite(Wire::of(node), feasible[high], feasible[low]);
            let turns = builder.and(is_free[node], !can_stay);
            let turns_here = builder.and(is_on_way[at], turns);
            changes[node] = builder.or(changes[node], turns_here);
            let value = builder.xor(Wire::of(node), turns);
            for (branch, is_taken) in [(low, !value), (high, value)] {
                let goes = builder.and(is_on_way[at], is_taken);
                is_on_way[branch] = builder.or(is_on_way[branch], goes);
            }
        }
        changes
    }
}
