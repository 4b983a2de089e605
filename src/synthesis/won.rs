//! Letting a listed machine leave its signals free once it has won, as those of Strix do.
//!
//! The machine runs beside the automaton of what its side wants. Where that accepts whatever follows,
//! it goes to a state that allows every letter. States that then behave alike are merged.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::automaton::{Automaton, Dominance, Dpa, StateId, TransitionId};
use crate::bdd::{Bdd, Diagrams};
use crate::budget::{Budget, Limited};
use crate::circuit::{Edge, Explicit};
use crate::game::Player;
use crate::index::Interner;

/// The work that one edge counts as.
const EDGE_WORK: u64 = 20;

/// The transition for one of some letters of a machine.
pub fn transition(
    automaton: &mut Dpa,
    state: StateId,
    letters: Bdd,
    machine: &Explicit,
) -> Limited<TransitionId> {
    let path = machine.diagrams.path(letters, |_| false).into_iter();
    let high = path
        .filter(|&(_, value)| value)
        .map(|(variable, _)| machine.signals[variable]);
    let high = Vec::from_iter(high);
    let variables = automaton.letter_variables().into_iter();
    let literals =
        Vec::from_iter(variables.map(|letter| (letter.variable, high.contains(&letter.signal))));
    let letter = automaton.diagrams().cube(&literals)?;
    automaton.step(state, Bdd::TRUE, letter)
}

/// The machine stays as it is if the budget does not suffice.
pub fn free_once_won(machine: &mut Explicit, automaton: &mut Dpa, budget: &Budget) -> Limited<()> {
    let product = product(machine, automaton, budget)?;
    machine.edges = merged(&product, &mut machine.diagrams, budget)?;
    Ok(())
}

fn product(
    machine: &mut Explicit,
    automaton: &mut Dpa,
    budget: &Budget,
) -> Limited<Vec<Vec<Edge>>> {
    let mut literals = FxHashMap::default();
    for (variable, &signal) in machine.signals.entries() {
        literals.insert(signal, machine.diagrams.variable(variable)?);
    }
    let letters = automaton.letter_variables().into_iter();
    let images =
        FxHashMap::from_iter(letters.map(|letter| (letter.variable, literals[&letter.signal])));
    let mut imported = FxHashMap::default();

    // All won states are one, which has no pair.
    let pair = |own: usize, state, automaton: &Dpa| {
        (automaton.sink(state) != Some(Player::Odd)).then_some((own, state))
    };
    let mut pairs = Interner::from_iter([pair(0, StateId::INITIAL, automaton)]);
    let mut product = Vec::new();
    while let Some(&next) = pairs.get_index(product.len()) {
        let Some((own, state)) = next else {
            product.push(vec![Edge {
                reads: Bdd::TRUE,
                drives: Bdd::TRUE,
                target: product.len(),
            }]);
            continue;
        };
        let mut edges = Vec::new();
        for edge in machine.edges[own].clone() {
            let mut rest = edge.reads;
            while rest != Bdd::FALSE {
                budget.spend(EDGE_WORK)?;
                let letters = machine.diagrams.and(rest, edge.drives)?;
                let taken = transition(automaton, state, letters, machine)?;
                let guard = automaton.guard(taken, Dominance::Exact, Bdd::TRUE)?;
                let diagrams = &mut machine.diagrams;
                let guard = diagrams.import(
                    automaton.diagrams(),
                    guard,
                    &|it| images[&it],
                    &mut imported,
                )?;
                let guard = diagrams.cofactor(guard, edge.drives)?;
                let (successor, _) = automaton.arrival(taken);
                let (target, _) = pairs.insert_full(pair(edge.target, successor, automaton));
                edges.push(Edge {
                    reads: diagrams.and(rest, guard)?,
                    target,
                    ..edge
                });
                rest = diagrams.minus(rest, guard)?;
            }
        }
        product.push(edges);
    }
    Ok(product)
}

/// The quotient by bisimulation. The initial state stays the first.
fn merged(
    states: &[Vec<Edge>],
    diagrams: &mut Diagrams,
    budget: &Budget,
) -> Limited<Vec<Vec<Edge>>> {
    let mut classes = vec![0; states.len()];
    loop {
        // For a state, the letters that it reads on the way to each class with each output.
        let mut signatures = Interner::default();
        let mut refined = Vec::new();
        for edges in states {
            budget.spend(EDGE_WORK * edges.len() as u64)?;
            let mut signature = BTreeMap::new();
            for edge in edges {
                let reads = signature
                    .entry((classes[edge.target], edge.drives))
                    .or_insert(Bdd::FALSE);
                *reads = diagrams.or(*reads, edge.reads)?;
            }
            refined.push(signatures.insert_full(signature).0);
        }
        if refined == classes {
            let edge = |((target, drives), reads)| Edge {
                reads,
                drives,
                target,
            };
            let edges = |signature: BTreeMap<_, _>| signature.into_iter().map(edge).collect();
            return Ok(signatures.into_iter().map(edges).collect());
        }
        classes = refined;
    }
}
