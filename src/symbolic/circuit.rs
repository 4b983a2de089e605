//! The winner's circuit: its functions in each phase, beside the network's own latches, the
//! counters, and a latch for each later phase.

use rustc_hash::FxHashMap;

use super::exits::Exit;
use super::game::Game;
use super::phase::Phases;
use super::play::{GoalCounter, count_goals};
use super::reach::reachable_within;
use super::strategy::Behaviour;
use super::wirer::{Act, Wirer};
use crate::automaton::Role;
use crate::bdd::{Bdd, Bit, Function};
use crate::budget::Limited;
use crate::circuit::{Block, Builder, Mapper};
use crate::engine::Component;
use crate::index::Interner;
use crate::techniques::Technique;

pub fn build(mut game: Game, phases: Phases, winner: Role) -> Limited<Component> {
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
    let signals = |bits: &[Bit]| bits.iter().map(|&bit| game.layout.signals[bit]).collect();

    let mut ports = [&read[..], &driven].concat();
    ports.sort_by_key(|&bit| game.manager.level(bit));
    let levels: FxHashMap<_, _> = game
        .manager
        .order()
        .entries()
        .map(|(level, &bit)| (bit, level))
        .collect();
    // The latches follow the inputs.
    let sources = read.iter().chain(&latches).enumerate();
    let wires = sources
        .map(|(at, bit)| (levels[bit], builder.aig.input(at)))
        .collect();

    let mut diagrams = game.manager.into_diagrams();
    let mapper = Mapper::new(&mut diagrams, builder, wires);
    let mut wirer = Wirer::new(mapper, &game.network, levels, &acts, latches.len());
    wirer.drive(&driven)?;
    for &bit in ports.iter().chain(game.next.keys()) {
        wirer.name(bit, game.layout.signals[bit]);
    }
    let mut drives: Vec<_> = signals(&driven);
    if let Some(ending) = &game.network.ending
        && ending.role == winner
    {
        wirer.end_traces();
        drives.push(ending.signal);
    }
    let block = Block {
        aig: wirer.finish(&counters)?,
        reads: signals(&read),
        drives,
    };
    Ok(Component::Circuit {
        block,
        order: signals(&ports),
    })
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
fn plan(phases: &Phases, winner: Role, game: &mut Game) -> Limited<(Vec<Act>, Vec<GoalCounter>)> {
    let Course {
        played,
        exits,
        goals,
    } = Course::new(phases, winner, game);
    let mut reached = Function::always();
    if game.context.techniques.has(Technique::Reachable)
        && let Some(first) = played.first()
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
