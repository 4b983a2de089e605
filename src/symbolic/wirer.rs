//! The gates of the winner's circuit, from its functions in each phase.

use rustc_hash::FxHashMap;

use super::exits::Exit;
use super::network::{Guard, Network};
use super::play::GoalCounter;
use super::strategy::Behaviour;
use crate::bdd::{Bit, Function, Variable};
use crate::budget::Limited;
use crate::circuit::{Aig, Gates, Mapper, Wire};
use crate::ltl::{Formula, Signal};

/// A phase in which the winner has something to do.
pub struct Act {
    pub behaviour: Behaviour,
    /// Its exits to other such phases, with their places.
    pub exits: Vec<(Exit, usize)>,
    /// Those by which it ends a finite trace.
    pub endings: Vec<Exit>,
}

pub struct Wirer<'a> {
    mapper: Mapper<'a>,
    network: &'a Network,

    levels: FxHashMap<Bit, Variable>,
    acts: &'a [Act],
    /// For each act, whether the play is in it.
    is_in: Vec<Wire>,
    gates: Gates<'a>,
}

impl<'a> Wirer<'a> {
    /// The latches from `first_latch` on are those of the later acts. The play is in the first act
    /// while none of them is set.
    pub fn new(
        mut mapper: Mapper<'a>,
        network: &'a Network,
        levels: FxHashMap<Bit, Variable>,
        acts: &'a [Act],
        first_latch: usize,
    ) -> Wirer<'a> {
        let builder = &mut mapper.builder;
        let places = first_latch..builder.aig.latches.len();
        let mut is_in: Vec<_> = places.map(|at| builder.aig.latch(at)).collect();
        let is_in_first = builder.all(is_in.iter().map(|&wire| !wire));
        is_in.insert(0, is_in_first);
        Wirer {
            mapper,
            network,
            levels,
            acts,
            is_in,
            gates: Gates::new(&network.formulas),
        }
    }

    fn wire(&self, bit: Bit) -> Wire {
        self.mapper.wires[&self.levels[&bit]]
    }

    /// Lets the network's formulas read a variable that has its wire.
    pub fn name(&mut self, bit: Bit, signal: Signal) {
        self.gates.signals.insert(signal, self.wire(bit));
    }

    /// The function that the present act has for something.
    fn by_act(&mut self, function: impl Fn(&Behaviour) -> &Function) -> Limited<Wire> {
        let mut result = Wire::FALSE;
        for (act, &is_in) in self.acts.iter().zip(&self.is_in) {
            let wire = self.mapper.exactly(function(&act.behaviour).bdd())?;
            let wire = self.mapper.builder.and(is_in, wire);
            result = self.mapper.builder.or(result, wire);
        }
        Ok(result)
    }

    pub fn drive(&mut self, signals: &[Bit]) -> Limited<()> {
        let mut outputs = vec![Wire::FALSE; signals.len()];
        for (act, &is_in) in self.acts.iter().zip(&self.is_in) {
            for (signal, function) in &act.behaviour.signals {
                let wire = self.mapper.exactly(function.bdd())?;
                self.mapper.wires.insert(self.levels[signal], wire);
            }
            for (output, signal) in outputs.iter_mut().zip(signals) {
                let wire = self.mapper.wires[&self.levels[signal]];
                let wire = self.mapper.builder.and(is_in, wire);
                *output = self.mapper.builder.or(*output, wire);
            }
            self.mapper.forget();
        }
        let levels = signals.iter().map(|signal| self.levels[signal]);
        self.mapper
            .wires
            .extend(levels.zip(outputs.iter().copied()));
        self.mapper.builder.aig.outputs = outputs;
        Ok(())
    }

    /// The next value of each bit of a counter.
    fn count(&mut self, level: usize, counter: &GoalCounter) -> Limited<Vec<Wire>> {
        let mut carry = self.by_act(|behaviour| &behaviour.updates[level].advances)?;
        let is_last = self.by_act(|behaviour| &behaviour.updates[level].restarts)?;
        let restarts = self.mapper.builder.and(carry, is_last);
        let mut next = Vec::new();
        for &bit in counter {
            let bit = self.wire(bit);
            let builder = &mut self.mapper.builder;
            let sum = builder.xor(bit, carry);
            carry = builder.and(bit, carry);
            next.push(builder.and(sum, !restarts));
        }
        Ok(next)
    }

    /// The next value of each later act's latch.
    fn next_phases(&mut self) -> Vec<Wire> {
        let mut entries = vec![Wire::FALSE; self.acts.len()];
        for (source, act) in self.acts.iter().enumerate() {
            // After any other exit nothing matters, so the act may as well go on.
            let mut stays = self.is_in[source];
            for (exit, target) in &act.exits {
                let is_taken = self.takes(source, exit);
                let builder = &mut self.mapper.builder;
                entries[*target] = builder.or(entries[*target], is_taken);
                stays = builder.and(stays, !is_taken);
            }
            entries[source] = self.mapper.builder.or(entries[source], stays);
        }
        entries.into_iter().skip(1).collect()
    }

    /// Whether the play leaves an act by an exit.
    fn takes(&mut self, act: usize, exit: &Exit) -> Wire {
        let mut parts = vec![self.is_in[act]];
        parts.extend(exit.surviving.iter().map(|&guard| self.survives(guard)));
        parts.extend(exit.failing.iter().map(|&guard| !self.survives(guard)));
        self.mapper.builder.all(parts)
    }

    /// Adds the output by which the system ends a finite trace.
    pub fn end_traces(&mut self) {
        let mut ends = Wire::FALSE;
        for (at, act) in self.acts.iter().enumerate() {
            for exit in &act.endings {
                let is_taken = self.takes(at, exit);
                ends = self.mapper.builder.or(ends, is_taken);
            }
        }
        self.mapper.builder.aig.outputs.push(ends);
    }

    /// Gives all latches their next values: the network's, the counters' and the acts'.
    pub fn finish(mut self, counters: &[GoalCounter]) -> Limited<Aig> {
        let followers = self.network.latches.next.values();
        let mut next: Vec<_> = followers.map(|&f| self.formula(f)).collect();
        for (level, counter) in counters.iter().enumerate() {
            next.extend(self.count(level, counter)?);
        }
        next.extend(self.next_phases());
        let aig = Aig {
            latches: next,
            ..self.mapper.builder.aig
        };
        Ok(aig.pruned())
    }

    fn survives(&mut self, guard: Guard) -> Wire {
        let rules: Vec<_> = self.network.guards[guard]
            .iter()
            .map(|&rule| self.formula(rule))
            .collect();
        self.mapper.builder.all(rules)
    }

    fn formula(&mut self, f: Formula) -> Wire {
        self.gates.wire(f, &mut self.mapper.builder)
    }
}
