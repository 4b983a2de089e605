//! The winner's strategy, as a graph with guards over the signals.

use std::collections::BTreeMap;
use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::arena::{Arena, FOLLOWER, LEADER};
use crate::automaton::{Automaton, Dominance};
use crate::bdd::{Bdd, Diagrams, Variable};
use crate::budget::{Budget, Limited};
use crate::engine::{Port, Transducer, TransducerState};
use crate::game::{EdgeId, Player, Role, Vertex};
use crate::index::{Index, IndexVec, Interner};
use crate::spec::Turn;

/// The ports of a machine that plays a role over an automaton's signals, and for each letter variable
/// the function of its port in the machine's own `diagrams`.
pub fn ports_of(
    automaton: &impl Automaton,
    own: Role,
    diagrams: &mut Diagrams,
) -> Limited<(IndexVec<Variable, Port>, FxHashMap<Variable, Bdd>)> {
    let mut ports = IndexVec::default();
    let mut images = FxHashMap::default();
    for letter in automaton.letter_variables() {
        let port = ports.push(Port {
            signal: letter.signal,
            driven: letter.turn.role() == own,
            turn: letter.turn,
        });
        images.insert(letter.variable, diagrams.variable(port)?);
    }
    Ok((ports, images))
}

/// The states that the winner's strategy reaches, with all that the winner may do in each.
pub(super) fn extract(
    arena: &mut Arena<impl Automaton>,
    winner: Player,
    budget: &Budget,
) -> Limited<Transducer> {
    let mut diagrams = Diagrams::new(budget);
    let (ports, images) = ports_of(&arena.automaton, Role::of(winner), &mut diagrams)?;
    let letters = arena.automaton.letter_variables().into_iter();
    let third_turn = letters.filter(|letter| letter.turn == Turn::Third);
    let third_turn = Vec::from_iter(third_turn.map(|letter| letter.variable));

    let mut edges = IndexVec::default();
    let mut features = IndexVec::default();
    let mut copied = FxHashMap::default();
    let mut states = Interner::from_iter([resolve(arena, arena.root)]);
    let mut facts = Interner::default();
    while let Some(&state) = states.get_index(edges.len()) {
        let mut moves = vec![(Bdd::TRUE, None)];
        let mut own_facts = Vec::new();
        if let Some(vertex) = state {
            moves = winning_moves(arena, vertex, winner, &third_turn)?;
            own_facts = arena.automaton.features(arena.state(vertex))?;
        }
        moves.retain(|&(guard, _)| guard != Bdd::FALSE);

        let mut guards = BTreeMap::new();
        for (guard, target) in moves {
            let source = arena.automaton.diagrams();
            let guard =
                diagrams.import(source, guard, &|variable| images[&variable], &mut copied)?;
            let number = target.is_some().then(|| states.insert_full(target).0);
            let known = guards
                .entry(number.map(TransducerState::new))
                .or_insert(Bdd::FALSE);
            *known = diagrams.or(*known, guard)?;
        }
        edges.push(
            guards
                .into_iter()
                .map(|(target, guard)| (guard, target))
                .collect(),
        );
        features.push(numbered(own_facts, &mut facts));
    }
    Ok(Transducer {
        diagrams,
        ports,
        edges,
        features,
    })
}

fn numbered<T: Eq + Hash>(values: Vec<T>, numbers: &mut Interner<T>) -> Vec<u32> {
    let number = |value| numbers.insert_full(value).0 as u32;
    values.into_iter().map(number).collect()
}

/// The state whose strategy is played at a won state, unless the formula is settled.
fn resolve(arena: &Arena<impl Automaton>, mut vertex: Vertex) -> Option<Vertex> {
    while let Some(&representative) = arena.representatives.get(&vertex) {
        vertex = representative;
    }
    arena
        .automaton
        .sink(arena.state(vertex))
        .is_none()
        .then_some(vertex)
}

/// The states that the winner's strategy reaches, and the follower's edges by which it does.
fn plays(arena: &Arena<impl Automaton>, winner: Player) -> (Interner<Vertex>, Vec<EdgeId>) {
    let game = &arena.game;
    let mut states = Interner::from_iter(resolve(arena, arena.root));
    let mut answers = Vec::new();
    let mut visited = 0;
    while let Some(&state) = states.get_index(visited) {
        let known = answers.len();
        match winner {
            LEADER => answers.extend(game.outgoing(winning_move(arena, state))),
            FOLLOWER => answers.extend(game.answers(state)),
        }
        for &answer in &answers[known..] {
            states.extend(resolve(arena, game.edge(answer).target));
        }
        visited += 1;
    }
    (states, answers)
}

/// The number of states that the winner's strategy reaches.
pub(super) fn solution_states(arena: &Arena<impl Automaton>, winner: Player) -> u64 {
    let (states, _) = plays(arena, winner);
    states.len().max(1) as u64
}

/// The edges of both players that the plays of the winner's strategy take.
pub(super) fn strategy_edges(arena: &Arena<impl Automaton>, winner: Player) -> FxHashSet<EdgeId> {
    let (states, answers) = plays(arena, winner);
    let game = &arena.game;
    let moves = FxHashSet::from_iter(answers.iter().map(|&answer| game.edge(answer).source));
    let openings = states
        .iter()
        .flat_map(|&state| game.outgoing(state))
        .copied();
    let taken = openings.filter(|&edge| moves.contains(&game.edge(edge).target));
    taken.chain(answers).collect()
}

/// Sets of letters, each with the state that the winner goes on in, unless the formula is settled.
type Moves = Vec<(Bdd, Option<Vertex>)>;

/// What the winner of a state may do there.
fn winning_moves(
    arena: &mut Arena<impl Automaton>,
    state: Vertex,
    winner: Player,
    third_turn: &[Variable],
) -> Limited<Moves> {
    if winner == FOLLOWER {
        return answers(arena, state);
    }
    let mut moves = opening(arena, state)?;
    if !third_turn.is_empty() {
        add_third_turn(&mut moves, third_turn, arena, state)?;
    }
    Ok(moves)
}

/// The follower's vertex that the leader wins a state by.
fn winning_move(arena: &Arena<impl Automaton>, state: Vertex) -> Vertex {
    let choice = arena.game.choice(state).expect("the leader wins by a move");
    arena.game.edge(choice).target
}

/// The letters that are as good for a player as one of the follower's edges, and where that leads.
fn as_good_as(
    arena: &mut Arena<impl Automaton>,
    answer: EdgeId,
    player: Player,
) -> Limited<(Bdd, Option<Vertex>)> {
    let transition = arena.transition(answer);
    let guard = arena
        .automaton
        .guard(transition, Dominance::AsGoodFor(player), Bdd::TRUE)?;
    Ok((guard, resolve(arena, arena.game.edge(answer).target)))
}

/// Sets the leader's signals of the third turn high in the moves that settle the formula, and low in
/// the others. Its first turn is then left no choice, or a machine could take one letter for some
/// answers and another for the rest.
fn add_third_turn(
    moves: &mut Moves,
    third_turn: &[Variable],
    arena: &mut Arena<impl Automaton>,
    vertex: Vertex,
) -> Limited<()> {
    let letter = arena.letter(winning_move(arena, vertex));
    let diagrams = arena.automaton.diagrams();
    let later = diagrams.set(third_turn.iter().copied());
    let first_turn = diagrams.exists(letter, later)?;
    for (guard, target) in moves {
        let settles = target.is_none();
        let values = Vec::from_iter(third_turn.iter().map(|&variable| (variable, settles)));
        let values = diagrams.cube(&values)?;
        *guard = diagrams.conjunction(vec![*guard, first_turn, values])?;
    }
    Ok(())
}

/// What the follower may do at a state that it has won.
fn answers(arena: &mut Arena<impl Automaton>, vertex: Vertex) -> Limited<Moves> {
    let decisive = arena.automaton.decisive(arena.state(vertex))?;
    let mut moves = vec![(decisive.winning, None)];
    for answer in arena.game.answers(vertex).collect::<Vec<_>>() {
        moves.push(as_good_as(arena, answer, FOLLOWER)?);
    }
    Ok(moves)
}

/// What the leader may do at a state that it has won: its winning move, or any letter that is as
/// good against each answer.
fn opening(arena: &mut Arena<impl Automaton>, vertex: Vertex) -> Limited<Moves> {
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
