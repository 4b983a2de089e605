//! The gates of the winner's circuit, from its functions in each phase.
//!
//! The latches are those of the game, then the goal counters and the interruptions, then one for each phase but the first.
//! The play is in the first phase while none of those is set.

use rustc_hash::FxHashMap;

use super::functions::{Memory, StrategyFunctions};
use super::moves::GoalCounter;
use super::phase_graph::PhaseId;
use crate::bdd::{Bit, Function, Variable};
use crate::budget::Limited;
use crate::circuit::{Aig, Block, Builder, Mapper, Node, Wire};
use crate::engine::Component;
use crate::game::Role;
use crate::index::{Index, IndexVec};
use crate::symbolic::bdd_game::BddGame;
use crate::symbolic::game::{Game, Invariant};
use crate::symbolic::solve::Exit;

/// What the winner does in one phase.
pub struct PhaseStrategy {
    pub functions: StrategyFunctions,
    /// The exits after which it still has something to do.
    pub exits: Vec<(Exit, PhaseId)>,
    /// The exits by which the play is ended.
    pub endings: Vec<Exit>,
}

pub fn circuit(
    game: BddGame,
    winner: Role,
    strategies: &IndexVec<PhaseId, PhaseStrategy>,
    memory: &Memory,
) -> Limited<Component> {
    let read = game.signals(winner.opponent());
    let driven = game.signals(winner);
    let mut latches = Vec::from_iter(game.next.keys().copied());
    latches.extend(memory.counters.iter().flatten());
    latches.extend(&memory.interruptions);
    let later_phases = strategies.len().saturating_sub(1);
    let builder = Builder::new(read.len(), latches.len() + later_phases);

    let order = game.manager.order().entries();
    let levels: FxHashMap<_, _> = order.map(|(level, &bit)| (bit, level)).collect();
    let mut wires = FxHashMap::default();
    for (at, bit) in read.iter().enumerate() {
        wires.insert(levels[bit], builder.aig.input(at));
    }
    for (at, bit) in latches.iter().enumerate() {
        wires.insert(levels[bit], builder.aig.latch(at));
    }

    let definition = &game.definition;
    let inputs = Vec::from_iter(game.inputs().map(|(bit, _)| bit));
    let signals: FxHashMap<Bit, _> = game.inputs().collect();
    let signals_of = |bits: &[Bit]| Vec::from_iter(bits.iter().map(|bit| signals[bit]));

    let mut diagrams = game.manager.into_diagrams();
    let mut mapper = Mapper::new(&mut diagrams, builder, wires, game.context.tuning);
    let mut gates = StrategyGates {
        is_in: phase_wires(&mut mapper.builder, latches.len()),
        mapper,
        definition,
        invariants: &game.invariants,
        levels: &levels,
        strategies,
        copies: IndexVec::default(),
    };
    gates.drive(&driven)?;
    gates.copy_game(&inputs);
    let mut drives = signals_of(&driven);
    if let Some(termination) = &definition.termination
        && termination.player == winner
    {
        gates.end_plays()?;
        drives.push(termination.signal);
    }
    for (output, wire) in definition.outputs.iter().zip(&definition.logic.aig.outputs) {
        if output.owner == winner {
            gates
                .mapper
                .builder
                .aig
                .outputs
                .push(wire.read(&gates.copies));
            drives.push(output.signal);
        }
    }
    let block = Block {
        aig: gates.with_memory(memory)?,
        reads: signals_of(&read),
        drives,
    };
    let mut by_level = inputs;
    by_level.sort_by_key(|bit| levels[bit]);
    Ok(Component::Circuit {
        block,
        order: signals_of(&by_level),
    })
}

/// For each phase, whether the play is in it. The latches of the later ones start at `first_latch`.
fn phase_wires(builder: &mut Builder, first_latch: usize) -> IndexVec<PhaseId, Wire> {
    let places = first_latch..builder.aig.latches.len();
    let later = Vec::from_iter(places.map(|at| builder.aig.latch(at)));
    let first = builder.all(later.iter().map(|&wire| !wire));
    [first].into_iter().chain(later).collect()
}

struct StrategyGates<'a> {
    mapper: Mapper<'a>,
    definition: &'a Game,
    /// The clusters of each invariant.
    invariants: &'a IndexVec<Invariant, Vec<Function>>,
    /// Where each variable stands in the mapper's diagrams.
    levels: &'a FxHashMap<Bit, Variable>,
    strategies: &'a IndexVec<PhaseId, PhaseStrategy>,
    is_in: IndexVec<PhaseId, Wire>,
    /// The wire of each node of the game's circuit, once that has been copied.
    copies: IndexVec<Node, Wire>,
}

impl StrategyGates<'_> {
    fn wire(&self, bit: Bit) -> Wire {
        self.mapper.wires[&self.levels[&bit]]
    }

    /// `sum ∨ wire` while the play is in a phase, and else `sum`.
    fn add_in_phase(&mut self, sum: Wire, phase: PhaseId, wire: Wire) -> Wire {
        let builder = &mut self.mapper.builder;
        let term = builder.and(self.is_in[phase], wire);
        builder.or(sum, term)
    }

    /// Makes the winner's signals the outputs.
    fn drive(&mut self, signals: &[Bit]) -> Limited<()> {
        let mut outputs = vec![Wire::FALSE; signals.len()];
        for (phase, strategy) in self.strategies.entries() {
            for (signal, function) in &strategy.functions.signals {
                let wire = self.mapper.exactly(function.bdd())?;
                self.mapper.wires.insert(self.levels[signal], wire);
            }
            for (output, &signal) in outputs.iter_mut().zip(signals) {
                *output = self.add_in_phase(*output, phase, self.wire(signal));
            }
            self.mapper.forget();
        }
        for (signal, &output) in signals.iter().zip(&outputs) {
            self.mapper.wires.insert(self.levels[signal], output);
        }
        self.mapper.builder.aig.outputs = outputs;
        Ok(())
    }

    /// Adds the game's own gates and latches. All its inputs must have their wires.
    fn copy_game(&mut self, inputs: &[Bit]) {
        let inputs = Vec::from_iter(inputs.iter().map(|&bit| self.wire(bit)));
        self.copies = self
            .mapper
            .builder
            .copy(&self.definition.logic.aig, inputs, 0);
    }

    /// Adds the output by which the winner ends the play.
    fn end_plays(&mut self) -> Limited<()> {
        let mut ends = Wire::FALSE;
        for (phase, strategy) in self.strategies.entries() {
            for exit in &strategy.endings {
                let is_taken = self.takes(phase, exit)?;
                ends = self.mapper.builder.or(ends, is_taken);
            }
        }
        self.mapper.builder.aig.outputs.push(ends);
        Ok(())
    }

    /// The finished circuit, with the next values of its own latches.
    fn with_memory(mut self, memory: &Memory) -> Limited<Aig> {
        let mut next = Vec::new();
        for (level, counter) in memory.counters.iter().enumerate() {
            next.extend(self.next_count(level, counter)?);
        }
        for request in 0..memory.interruptions.len() {
            next.push(self.by_phase(|functions| &functions.interruptions[request])?);
        }
        next.extend(self.next_phases()?);
        let mut aig = self.mapper.builder.aig;
        let game_latches = self.definition.logic.aig.latches.len();
        aig.latches[game_latches..].copy_from_slice(&next);
        Ok(aig.pruned())
    }

    /// The wire of a function that each phase has one of.
    fn by_phase(&mut self, function: impl Fn(&StrategyFunctions) -> &Function) -> Limited<Wire> {
        let mut result = Wire::FALSE;
        for (phase, strategy) in self.strategies.entries() {
            let wire = self.mapper.exactly(function(&strategy.functions).bdd())?;
            result = self.add_in_phase(result, phase, wire);
        }
        Ok(result)
    }

    /// The next value of each bit of a counter.
    fn next_count(&mut self, level: usize, counter: &GoalCounter) -> Limited<Vec<Wire>> {
        let mut carry = self.by_phase(|functions| &functions.updates[level].advances)?;
        let is_last = self.by_phase(|functions| &functions.updates[level].restarts)?;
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

    /// The next value of each later phase's latch.
    fn next_phases(&mut self) -> Limited<Vec<Wire>> {
        let mut entries = IndexVec::<PhaseId, _>::filled(Wire::FALSE, self.strategies.len());
        for (source, strategy) in self.strategies.entries() {
            // After any other exit nothing matters, so the phase may as well go on.
            let mut stays = self.is_in[source];
            for &(ref exit, target) in &strategy.exits {
                let is_taken = self.takes(source, exit)?;
                let builder = &mut self.mapper.builder;
                entries[target] = builder.or(entries[target], is_taken);
                stays = builder.and(stays, !is_taken);
            }
            entries[source] = self.mapper.builder.or(entries[source], stays);
        }
        let later = entries.entries().filter(|(phase, _)| phase.index() > 0);
        Ok(later.map(|(_, &entry)| entry).collect())
    }

    /// Whether the play leaves a phase by an exit.
    fn takes(&mut self, phase: PhaseId, exit: &Exit) -> Limited<Wire> {
        let mut parts = vec![self.is_in[phase]];
        for &invariant in &exit.surviving {
            parts.push(self.keeps(invariant)?);
        }
        for &invariant in &exit.failing {
            parts.push(!self.keeps(invariant)?);
        }
        Ok(self.mapper.builder.all(parts))
    }

    fn keeps(&mut self, invariant: Invariant) -> Limited<Wire> {
        let rules = self.definition.invariants[invariant].iter();
        let mut parts = Vec::from_iter(rules.map(|rule| rule.read(&self.copies)));
        // One that the solver has added has only its diagrams.
        if parts.is_empty() {
            for cluster in &self.invariants[invariant] {
                parts.push(self.mapper.exactly(cluster.bdd())?);
            }
        }
        Ok(self.mapper.builder.all(parts))
    }
}
