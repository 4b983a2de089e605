//! The winner's strategy, as a graph with guards over the signals.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::arena::{Arena, FOLLOWER};
use crate::arm::{Port, Strategy, StrategyState};
use crate::automaton::{Automaton, Relation, Role};
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::game::{Player, Vertex};
use crate::index::{Index, IndexVec, Interner};

impl Strategy {
    /// A strategy without states over the signals of an automaton, and the image of each letter variable in it.
    pub fn over(
        automaton: &Automaton,
        own: Role,
        budget: &Budget,
    ) -> Limited<(Strategy, FxHashMap<Variable, Bdd>)> {
        let (mut diagrams, mut ports, mut images) = (
            Diagrams::new(budget),
            IndexVec::default(),
            FxHashMap::default(),
        );
        for (variable, signal, role) in automaton.letter_variables() {
            images.insert(
                variable,
                diagrams.literal(
                    ports.push(Port {
                        signal,
                        driven: role == own,
                    }),
                    true,
                )?,
            );
        }
        let (edges, features) = Default::default();
        Ok((
            Strategy {
                diagrams,
                ports,
                leads: own == Role::Leader,
                edges,
                features,
            },
            images,
        ))
    }

    pub(super) fn extract(arena: &mut Arena, winner: Player, budget: &Budget) -> Limited<Strategy> {
        let own = if winner == FOLLOWER {
            Role::Follower
        } else {
            Role::Leader
        };
        let (mut strategy, images) = Strategy::over(&arena.automaton, own, budget)?;
        let announcement = arena
            .automaton
            .announcement()
            .filter(|_| own == Role::Leader);
        strategy.leads &= announcement.is_none();
        let mut states = Interner::from_iter([resolve(arena, arena.root)]);
        let (mut facts, mut copied) = (Interner::default(), FxHashMap::default());
        while let Some(&state) = states.get_index(strategy.edges.len()) {
            let (mut moves, features) = match state {
                Some(vertex) if winner == FOLLOWER => (
                    answers(arena, vertex)?,
                    arena.automaton.features(arena.state(vertex))?,
                ),
                Some(vertex) => (
                    opening(arena, vertex)?,
                    arena.automaton.features(arena.state(vertex))?,
                ),
                None => (vec![(Bdd::TRUE, None)], Vec::new()),
            };
            if let (Some(vertex), Some(last)) = (state, announcement) {
                announce(&mut moves, last, arena, vertex)?;
            }
            let mut guards = BTreeMap::new();
            for (guard, target) in moves.into_iter().filter(|&(guard, _)| guard != Bdd::FALSE) {
                let guard = strategy.diagrams.import(
                    arena.automaton.diagrams(),
                    guard,
                    &|variable| images[&variable],
                    &mut copied,
                )?;
                let all = guards
                    .entry(target.map(|_| StrategyState::new(states.insert_full(target).0)))
                    .or_insert(Bdd::FALSE);
                *all = strategy.diagrams.or(*all, guard)?;
            }
            strategy.edges.push(
                guards
                    .into_iter()
                    .map(|(target, guard)| (guard, target))
                    .collect(),
            );
            strategy.features.push(
                features
                    .into_iter()
                    .map(|feature| facts.insert_full(feature).0 as u32)
                    .collect(),
            );
        }
        Ok(strategy)
    }
}

/// The state whose strategy is played at a won state, unless the formula is settled.
fn resolve(arena: &Arena, mut vertex: Vertex) -> Option<Vertex> {
    while let Some(&stand_in) = arena.stand_ins.get(&vertex) {
        vertex = stand_in;
    }
    arena
        .automaton
        .sink(arena.state(vertex))
        .is_none()
        .then_some(vertex)
}

/// The number of states that the winner's strategy reaches.
pub(super) fn solution_states(arena: &Arena, winner: Player) -> u64 {
    let (game, mut states) = (&arena.game, Interner::from_iter(resolve(arena, arena.root)));
    for at in 0.. {
        let Some(&state) = states.get_index(at) else {
            break;
        };
        let answers: Vec<_> = match game.choice(state).filter(|_| winner != FOLLOWER) {
            Some(choice) => game.outgoing(game.edge(choice).target).to_vec(),
            None => game.answers(state).collect(),
        };
        states.extend(
            answers
                .into_iter()
                .filter_map(|answer| resolve(arena, game.edge(answer).target)),
        );
    }
    states.len().max(1) as u64
}

type Moves = Vec<(Bdd, Option<Vertex>)>;

/// Makes a leader end the trace with the moves that settle the formula. That needs the inputs, so
/// the strategy no longer counts as leading, and its other signals are left no choice.
fn announce(moves: &mut Moves, last: Variable, arena: &mut Arena, vertex: Vertex) -> Limited<()> {
    let choice = arena
        .game
        .choice(vertex)
        .expect("the leader wins by a move");
    let letter = arena.letter(arena.game.edge(choice).target);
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
    let mut moves = vec![(arena.automaton.decisive(arena.state(vertex))?.1, None)];
    for answer in arena.game.answers(vertex).collect::<Vec<_>>() {
        let guard = arena.automaton.guard(
            arena.transition(answer),
            Relation::AsGoodFor(FOLLOWER),
            Bdd::TRUE,
        )?;
        moves.push((guard, resolve(arena, arena.game.edge(answer).target)));
    }
    Ok(moves)
}

/// What the leader may do at a state that it has won: its winning move, or any letter that is as
/// good against each answer.
fn opening(arena: &mut Arena, vertex: Vertex) -> Limited<Moves> {
    let choice = arena
        .game
        .edge(
            arena
                .game
                .choice(vertex)
                .expect("the leader wins by a move"),
        )
        .target;
    let mut guards = vec![(arena.automaton.decisive(arena.state(vertex))?.0, None)];
    for answer in arena.game.outgoing(choice).to_vec() {
        let guard = arena.automaton.guard(
            arena.transition(answer),
            Relation::AsGoodFor(FOLLOWER.opponent()),
            Bdd::TRUE,
        )?;
        guards.push((guard, resolve(arena, arena.game.edge(answer).target)));
    }
    let (letter, mut allowed, mut rest) = (arena.letter(choice), Bdd::TRUE, Bdd::TRUE);
    for (guard, _) in &mut guards {
        let diagrams = arena.automaton.diagrams();
        let answers = diagrams.cofactor(*guard, letter)?;
        let answers = diagrams.and(answers, rest)?;
        let escapes = diagrams.minus(answers, *guard)?;
        let (risky, diagrams) = (
            arena.automaton.answerable(escapes)?,
            arena.automaton.diagrams(),
        );
        (allowed, rest, *guard) = (
            diagrams.minus(allowed, risky)?,
            diagrams.minus(rest, answers)?,
            answers,
        );
    }
    guards
        .into_iter()
        .map(|(answers, target)| Ok((arena.automaton.diagrams().and(answers, allowed)?, target)))
        .collect()
}
