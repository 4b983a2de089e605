//! The winner's circuit: its functions in each phase, beside the network's own latches, the
//! counters, and a latch for each later phase.

use rustc_hash::FxHashMap;

use super::exits::Exit;
use super::game::Game;
use super::network::{Guard, Network};
use super::phase::Phases;
use super::play::{Counter, count_goals};
use super::reach::reachable_within;
use super::strategy::Behaviour;
use crate::arm::Stage;
use crate::automaton::Role;
use crate::bdd::{Bdd, Function, Var, Variable};
use crate::budget::Limited;
use crate::circuit::{Block, Builder, Gates, Mapper, Wire};
use crate::index::Interner;
use crate::ltl::Formula;
use crate::techniques::Technique;

/// A phase in which the winner has something to do.
struct Act {
    behaviour: Behaviour,
    /// Its exits to other such phases, with their places.
    exits: Vec<(Exit, usize)>,
    /// Those by which it ends a finite trace.
    endings: Vec<Exit>,
}

pub fn build(mut game: Game, phases: Phases, winner: Role) -> Limited<Stage> {
    // The order suits these very sets. If they take more room now, it is because more are kept.
    game.manager.schedule.keep_order();
    let (acts, counters) = plan(&phases, winner, &mut game)?;

    drop(phases);
    let read = game.signals(winner.opponent());
    let driven = game.signals(winner);
    let mut latches = Vec::from_iter(game.next.keys().copied());
    latches.extend(counters.iter().flatten());
    let later_acts = acts.len().saturating_sub(1);
    let builder = Builder::new(read.len(), latches.len() + later_acts);

    let mut levels = FxHashMap::default();
    let mut order = Vec::new();
    for (level, &var) in game.manager.order().entries() {
        levels.insert(var, level);
        if read.contains(&var) || driven.contains(&var) {
            order.push(game.layout.signals[var]);
        }
    }
    let mut wires = FxHashMap::default();
    for (at, var) in read.iter().enumerate() {
        wires.insert(levels[var], builder.aig.input(at));
    }
    for (at, var) in latches.iter().enumerate() {
        wires.insert(levels[var], builder.aig.latch(at));
    }
    let mut diagrams = game.manager.into_diagrams();
    let mut wirer = Wirer {
        mapper: Mapper::new(&mut diagrams, builder, wires),
        network: &game.network,

        levels,
        acts: &acts,
        is_in: Vec::new(),
        gates: Gates::new(&game.network.formulas),
    };
    wirer.read_phases(latches.len());
    wirer.drive(&driven)?;
    for &var in read.iter().chain(&driven).chain(game.next.keys()) {
        wirer
            .gates
            .signals
            .insert(game.layout.signals[var], wirer.wire(var));
    }
    let ending = game
        .network
        .ending
        .as_ref()
        .filter(|ending| ending.role == winner);
    let ends = ending.map(|_| wirer.ends_trace());

    let mut next: Vec<_> = game
        .network
        .latches
        .next
        .values()
        .map(|&f| wirer.formula(f))
        .collect();

    for (level, counter) in counters.iter().enumerate() {
        next.extend(wirer.count(level, counter)?);
    }

    next.extend(wirer.next_phases());
    let mut aig = wirer.mapper.builder.aig;
    aig.latches = next;
    aig.outputs.extend(ends);
    let signals = |vars: &[Var]| vars.iter().map(|&var| game.layout.signals[var]).collect();
    let mut block = Block {
        aig: aig.pruned(),
        reads: signals(&read),
        drives: signals(&driven),
    };

    block.drives.extend(ending.map(|ending| ending.signal));
    Ok(Stage::Circuit { block, order })
}

/// The first phase and those that the winner may come to, as far as it has something to do there.
pub struct Course {
    played: Interner<Bdd>,
    /// For each of them, the exits to others, with their places.
    exits: Vec<Vec<(Exit, usize)>>,
    /// For each level of nested goals, the most that it has.
    pub goals: Vec<usize>,
}

impl Course {
    pub fn new(phases: &Phases, winner: Role, game: &Game) -> Course {
        let is_played = |condition: &Bdd| {
            !condition.is_constant() && !phases.region(*condition, winner).is_false()
        };
        let mut played =
            Interner::from_iter([game.network.condition].into_iter().filter(is_played));
        let mut exits = Vec::new();
        let mut goals = Vec::new();
        while let Some(condition) = played.get_index(exits.len()) {
            let phase = &phases.solved[condition];
            count_goals(&phase.regions[winner as usize].tactics, 0, &mut goals);
            let onward = phase
                .exits
                .exits
                .iter()
                .filter(|exit| is_played(&exit.condition));
            let onward = onward.map(|exit| (exit.clone(), played.insert_full(exit.condition).0));
            exits.push(onward.collect());
        }
        Course {
            played,
            exits,
            goals,
        }
    }
}

/// What the winner does in each phase of its course, and the counters for that.
fn plan(phases: &Phases, winner: Role, game: &mut Game) -> Limited<(Vec<Act>, Vec<Counter>)> {
    let Course {
        played,
        exits,
        goals,
    } = Course::new(phases, winner, game);
    let mut reached = Function::always();
    if let Some(first) = played
        .first()
        .filter(|_| game.context.techniques.has(Technique::Reachable))
    {
        let phase = &phases.solved[first];
        reached = reachable_within(&phase.regions[winner as usize].states, &phase.arena, game)?;
    }
    let mut counters = Vec::new();
    for goals in goals.into_iter().rev() {
        let width = goals.next_power_of_two().ilog2() as usize;
        let mut bits = game.manager.add_on_top(width)?;
        bits.reverse();
        counters.insert(0, bits);
    }
    let mut acts = Vec::new();
    for (condition, exits) in played.iter().zip(exits) {
        let phase = &phases.solved[condition];
        let mut states = phase.regions[winner as usize].states.clone();
        if acts.is_empty() {
            states = game.manager.and(&states, &reached)?;
        }
        let behaviour = Behaviour::new(phase, &states, phases, winner, &counters, game)?;
        acts.push(Act {
            behaviour,
            exits,
            endings: phase.exits.endings.clone(),
        });
    }
    Ok((acts, counters))
}

struct Wirer<'a> {
    mapper: Mapper<'a>,
    network: &'a Network,

    levels: FxHashMap<Var, Variable>,
    acts: &'a [Act],
    /// For each act, whether the play is in it.
    is_in: Vec<Wire>,
    gates: Gates<'a>,
}

impl Wirer<'_> {
    fn wire(&self, var: Var) -> Wire {
        self.mapper.wires[&self.levels[&var]]
    }

    /// The play is in the first act while no later one's latch is set.
    fn read_phases(&mut self, first_latch: usize) {
        let builder = &mut self.mapper.builder;
        let later: Vec<_> = (1..self.acts.len())
            .map(|act| builder.aig.latch(first_latch + act - 1))
            .collect();
        self.is_in
            .push(builder.all(later.iter().map(|&wire| !wire)));
        self.is_in.extend(later);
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

    fn drive(&mut self, signals: &[Var]) -> Limited<()> {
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
    fn count(&mut self, level: usize, counter: &Counter) -> Limited<Vec<Wire>> {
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

    fn ends_trace(&mut self) -> Wire {
        let mut ends = Wire::FALSE;
        for (at, act) in self.acts.iter().enumerate() {
            for exit in &act.endings {
                let is_taken = self.takes(at, exit);
                ends = self.mapper.builder.or(ends, is_taken);
            }
        }
        ends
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
