//! The gates that follow a play, and the table of its allowed steps.
//!
//! The latches are those of the game, and then one for each condition but the first.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::moves::MovesByCondition;
use crate::bdd::{Bdd, Bit, Diagrams, Variable};
use crate::budget::Limited;
use crate::circuit::{Aig, Builder, Decision, DecisionId, Diagram, Mapper, Node, Wire};
use crate::game::Role;
use crate::index::{IndexVec, Interner};
use crate::ltl::Signal;
use crate::symbolic::bdd_game::BddGame;
use crate::symbolic::game::{Game, Invariant};
use crate::symbolic::solve::Exit;

pub struct Permissive {
    /// It follows the play. Its one output says that the player has won it outright, by this step or before.
    pub aig: Aig,
    /// The steps that are allowed, over the circuit's inputs and latches.
    pub allowed: Diagram,
}

pub fn circuit(
    game: BddGame,
    player: Role,
    shown: &Interner<Signal>,
    hidden: &[Bit],
    moves: &MovesByCondition,
) -> Limited<Permissive> {
    let game_latches = game.next.len();
    let mut builder = Builder::new(shown.len(), game_latches + moves.len() - 1);
    let later = (game_latches..builder.aig.latches.len()).map(|at| builder.aig.latch(at));
    let later = Vec::from_iter(later);
    let is_in_first = builder.all(later.iter().map(|&wire| !wire));
    let is_in = [&[is_in_first], &later[..]].concat();

    let order = game.manager.order().entries();
    let levels: FxHashMap<_, _> = order.map(|(level, &bit)| (bit, level)).collect();
    let inputs = Vec::from_iter(game.inputs());
    let mut wires = FxHashMap::default();
    for (bit, signal) in &inputs {
        let place = shown.get_index_of(signal);
        wires.extend(place.map(|at| (levels[bit], builder.aig.input(at))));
    }
    for (at, bit) in game.next.keys().enumerate() {
        wires.insert(levels[bit], builder.aig.latch(at));
    }
    let mut diagrams = game.manager.into_diagrams();
    let allowed = table(moves, &later, &wires, &diagrams);

    let mut mapper = Mapper::new(&mut diagrams, builder, wires, game.context.tuning);
    for (place, bit) in hidden.iter().enumerate() {
        let mut value = Wire::FALSE;
        for (own, &is_here) in moves.values().zip(&is_in) {
            let wire = mapper.exactly(own.hidden[place].bdd())?;
            value = mapper.builder.ite(is_here, wire, value);
        }
        mapper.wires.insert(levels[bit], value);
    }
    let mut builder = mapper.builder;
    let inputs = inputs.iter().map(|(bit, _)| mapper.wires[&levels[bit]]);
    let copies = builder.copy(&game.definition.logic.aig, inputs, 0);

    let takes =
        |exit: &Exit, builder: &mut Builder| takes(exit, &game.definition, &copies, builder);
    let entries = next_conditions(moves, &is_in, takes, &mut builder);
    builder.aig.latches[game_latches..].copy_from_slice(&entries[1..]);
    let won = moves.get_index_of(&Bdd::constant(player == Role::Follower));
    builder.aig.outputs = vec![won.map_or(Wire::FALSE, |at| entries[at])];
    Ok(Permissive {
        aig: builder.aig,
        allowed,
    })
}

/// For each condition, whether the step leaves the play under it.
fn next_conditions(
    moves: &MovesByCondition,
    is_in: &[Wire],
    takes: impl Fn(&Exit, &mut Builder) -> Wire,
    builder: &mut Builder,
) -> Vec<Wire> {
    let mut entries = vec![Wire::FALSE; moves.len()];
    for (source, own) in moves.values().enumerate() {
        let mut stays = is_in[source];
        for exit in &own.exits {
            let is_taken = takes(exit, builder);
            let is_taken = builder.and(is_in[source], is_taken);
            let target = moves.get_index_of(&exit.condition);
            let entry = &mut entries[target.expect("all have been listed")];
            *entry = builder.or(*entry, is_taken);
            stays = builder.and(stays, !is_taken);
        }
        entries[source] = builder.or(entries[source], stays);
    }
    entries
}

fn takes(exit: &Exit, game: &Game, copies: &IndexVec<Node, Wire>, builder: &mut Builder) -> Wire {
    let mut keeps = |&invariant: &Invariant| {
        builder.all(game.invariants[invariant].iter().map(|it| it.read(copies)))
    };
    let mut parts = Vec::from_iter(exit.surviving.iter().map(&mut keeps));
    parts.extend(exit.failing.iter().map(|invariant| !keeps(invariant)));
    builder.all(parts)
}

/// One diagram for all conditions. It first asks the latches of the `later` ones.
fn table(
    moves: &MovesByCondition,
    later: &[Wire],
    wires: &FxHashMap<Variable, Wire>,
    diagrams: &Diagrams,
) -> Diagram {
    let mut table = Diagram::default();
    let constant = |value| (Bdd::constant(value), DecisionId::constant(value));
    let mut ids = FxHashMap::from_iter([false, true].map(constant));
    let roots = Vec::from_iter(moves.values().map(|own| own.allowed.bdd()));
    let mut nodes = diagrams.nodes(&roots);
    nodes.sort_by_key(|&node| Reverse(diagrams.top(node)));
    for node in nodes {
        let (variable, low, high) = diagrams.branch(node);
        let decision = Decision {
            node: wires[&variable].node(),
            branches: [ids[&low], ids[&high]],
        };
        ids.insert(node, table.decisions.push(decision));
    }
    table.root = ids[&roots[0]];
    for (latch, root) in later.iter().zip(&roots[1..]) {
        table.root = table.decisions.push(Decision {
            node: latch.node(),
            branches: [table.root, ids[root]],
        });
    }
    table
}
