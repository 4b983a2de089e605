//! The winner's strategy, as a graph with guards over the signals.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::arena::{Arena, FOLLOWER, LEADER};
use crate::automaton::{Automaton, Dominance, Role};
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::engine::{Port, Transducer, TransducerState};
use crate::game::{EdgeId, Player, Vertex};
use crate::index::{Index, IndexVec, Interner};

impl Transducer {
    /// A strategy without states over the signals of an automaton, and the image of each letter variable in it.
    pub fn over(
        automaton: &Automaton,
        own: Role,
        budget: &Budget,
    ) -> Limited<(Transducer, FxHashMap<Variable, Bdd>)> {
        let mut strategy = Transducer {
            diagrams: Diagrams::new(budget),
            ports: IndexVec::default(),
            leads: own == Role::Leader,
            edges: IndexVec::default(),
            features: IndexVec::default(),
        };
        let mut images = FxHashMap::default();
        for (variable, signal, role) in automaton.letter_variables() {
            let port = strategy.ports.push(Port {
                signal,
                driven: role == own,
            });
            images.insert(variable, strategy.diagrams.variable(port)?);
        }
        Ok((strategy, images))
    }

    pub(super) fn extract(
        arena: &mut Arena,
        winner: Player,
        budget: &Budget,
    ) -> Limited<Transducer> {
        let (mut strategy, images) = Transducer::over(&arena.automaton, Role::of(winner), budget)?;
        strategy.leads &= arena.automaton.announcement().is_none();
        let mut copied = FxHashMap::default();
        let mut states = Interner::from_iter([resolve(arena, arena.root)]);
        let mut facts = Interner::default();
        while let Some(&state) = states.get_index(strategy.edges.len()) {
            let mut moves = vec![(Bdd::TRUE, None)];
            let mut features = Vec::new();
            if let Some(vertex) = state {
                moves = winning_moves(arena, vertex, winner)?;
                features = arena.automaton.features(arena.state(vertex))?;
            }
            moves.retain(|&(guard, _)| guard != Bdd::FALSE);

            let mut guards = BTreeMap::new();
            for (guard, target) in moves {
                let source = arena.automaton.diagrams();
                let guard = strategy.diagrams.import(
                    source,
                    guard,
                    &|variable| images[&variable],
                    &mut copied,
                )?;
                let number = target.is_some().then(|| states.insert_full(target).0);
                let known = guards
                    .entry(number.map(TransducerState::new))
                    .or_insert(Bdd::FALSE);
                *known = strategy.diagrams.or(*known, guard)?;
            }
            let edges = guards.into_iter().map(|(target, guard)| (guard, target));
            strategy.edges.push(edges.collect());
            let numbers = features
                .into_iter()
                .map(|feature| facts.insert_full(feature).0 as u32);
            strategy.features.push(numbers.collect());
        }
        Ok(strategy)
    }
}

/// The state whose strategy is played at a won state, unless the formula is settled.
fn resolve(arena: &Arena, mut vertex: Vertex) -> Option<Vertex> {
    while let Some(&representative) = arena.representatives.get(&vertex) {
        vertex = representative;
    }
    arena
        .automaton
        .sink(arena.state(vertex))
        .is_none()
        .then_some(vertex)
}

/// The number of states that the winner's strategy reaches.
pub(super) fn solution_states(arena: &Arena, winner: Player) -> u64 {
    let game = &arena.game;
    let mut states = Interner::from_iter(resolve(arena, arena.root));
    let mut visited = 0;
    while let Some(&state) = states.get_index(visited) {
        let answers: Vec<_> = match winner {
            LEADER => game.outgoing(winning_move(arena, state)).to_vec(),
            FOLLOWER => game.answers(state).collect(),
        };
        for answer in answers {
            states.extend(resolve(arena, game.edge(answer).target));
        }
        visited += 1;
    }
    states.len().max(1) as u64
}

/// Sets of letters, each with the state that the winner goes on in, unless the formula is settled.
type Moves = Vec<(Bdd, Option<Vertex>)>;

/// What the winner of a state may do there.
fn winning_moves(arena: &mut Arena, state: Vertex, winner: Player) -> Limited<Moves> {
    if winner == FOLLOWER {
        return answers(arena, state);
    }
    let mut moves = opening(arena, state)?;
    if let Some(last) = arena.automaton.announcement() {
        announce(&mut moves, last, arena, state)?;
    }
    Ok(moves)
}

/// The follower's vertex that the leader wins a state by.
fn winning_move(arena: &Arena, state: Vertex) -> Vertex {
    let choice = arena.game.choice(state).expect("the leader wins by a move");
    arena.game.edge(choice).target
}

/// The letters that are as good for a player as one of the follower's edges, and where that leads.
fn as_good_as(arena: &mut Arena, answer: EdgeId, player: Player) -> Limited<(Bdd, Option<Vertex>)> {
    let transition = arena.transition(answer);
    let guard = arena
        .automaton
        .guard(transition, Dominance::AsGoodFor(player), Bdd::TRUE)?;
    Ok((guard, resolve(arena, arena.game.edge(answer).target)))
}

/// Makes a leader end the trace with the moves that settle the formula. That needs the inputs, so
/// the strategy no longer counts as leading, and its other signals are left no choice.
fn announce(moves: &mut Moves, last: Variable, arena: &mut Arena, vertex: Vertex) -> Limited<()> {
    let letter = arena.letter(winning_move(arena, vertex));
    let diagrams = arena.automaton.diagrams();
    let (low, high) = diagrams.cofactors(letter, last)?;
    let others = diagrams.or(low, high)?;
    for (guard, target) in moves {
        let ends = diagrams.literal(last, target.is_none())?;
        *guard = diagrams.conjunction(vec![*guard, others, ends])?;
    }
    Ok(())
}

/// What the follower may do at a state that it has won.
fn answers(arena: &mut Arena, vertex: Vertex) -> Limited<Moves> {
    let decisive = arena.automaton.decisive(arena.state(vertex))?;
    let mut moves = vec![(decisive.winning, None)];
    for answer in arena.game.answers(vertex).collect::<Vec<_>>() {
        moves.push(as_good_as(arena, answer, FOLLOWER)?);
    }
    Ok(moves)
}

/// What the leader may do at a state that it has won: its winning move, or any letter that is as
/// good against each answer.
fn opening(arena: &mut Arena, vertex: Vertex) -> Limited<Moves> {
    let chosen = winning_move(arena, vertex);
    let decisive = arena.automaton.decisive(arena.state(vertex))?;
    let mut moves = vec![(decisive.fatal, None)];
    for answer in arena.game.outgoing(chosen).to_vec() {
        moves.push(as_good_as(arena, answer, LEADER)?);
    }

    // Each answer goes to the first guard that has it after the winning move. Another choice is
    // allowed if it keeps every answer within its guard.
    let letter = arena.letter(chosen);
    let mut allowed = Bdd::TRUE;
    let mut unassigned = Bdd::TRUE;
    for (guard, _) in &mut moves {
        let diagrams = arena.automaton.diagrams();
        let possible = diagrams.cofactor(*guard, letter)?;
        let assigned = diagrams.and(possible, unassigned)?;
        let escapes = diagrams.minus(assigned, *guard)?;
        let risky = arena.automaton.answerable(escapes)?;
        let diagrams = arena.automaton.diagrams();
        allowed = diagrams.minus(allowed, risky)?;
        unassigned = diagrams.minus(unassigned, assigned)?;
        *guard = assigned;
    }
    for (guard, _) in &mut moves {
        *guard = arena.automaton.diagrams().and(*guard, allowed)?;
    }
    Ok(moves)
}
