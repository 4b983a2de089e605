//! Latch codes for the states of a machine. The initial state's code is all zeros.

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::{Machine, StateId};
use crate::budget::Limited;
use crate::circuit::Code;
use crate::index::{Index, IndexVec};

pub type Codes = IndexVec<StateId, Code>;

fn bits(number: usize, width: u32) -> Code {
    (0..width).rev().map(|bit| number >> bit & 1 == 1).collect()
}

/// As few latches as possible: counting up, or with `rng` at random.
pub fn binary(states: usize, rng: Option<&mut Rng>) -> Codes {
    let mut numbers: Vec<_> = (0..states.next_power_of_two()).collect();
    if let Some(rng) = rng {
        rng.shuffle(&mut numbers[1..]);
    }
    numbers[..states]
        .iter()
        .map(|&number| bits(number, numbers.len().ilog2()))
        .collect()
}

/// A latch for each state but the first.
pub fn one_hot(states: usize) -> Codes {
    (0..states)
        .map(|state| (1..states).map(|latch| latch == state).collect())
        .collect()
}

/// A latch for each of some facts about the automaton's states, which change by local rules.
/// A fact is dropped if the others tell as many states apart; a counter does the rest.
pub fn structured(machine: &mut Machine, rng: &mut Rng) -> Limited<Codes> {
    let count = machine.states.len();
    let mut columns = std::collections::BTreeMap::<u32, Vec<bool>>::new();
    for (id, state) in machine.states.entries() {
        for &feature in &state.features {
            columns.entry(feature).or_insert_with(|| vec![false; count])[id.index()] = true;
        }
    }
    machine
        .diagrams
        .budget
        .spend((columns.len() * count) as u64)?;
    let mut seen = FxHashSet::from_iter([vec![false; count]]);
    let columns = columns.into_values().map(|column| {
        column
            .iter()
            .map(|&bit| bit != column[0])
            .collect::<Vec<_>>()
    });
    let mut columns: Vec<_> = columns
        .filter(|column| seen.insert(column.clone()))
        .map(|column| (rng.u64(..), column))
        .collect();
    let mut hashes: Vec<u64> = (0..count)
        .map(|state| {
            columns
                .iter()
                .filter(|(_, column)| column[state])
                .fold(0, |hash, (key, _)| hash ^ key)
        })
        .collect();
    let classes = |hashes: &[u64]| hashes.iter().collect::<FxHashSet<_>>().len();
    let all = classes(&hashes);
    let mut order: Vec<_> = columns
        .iter()
        .map(|(key, column)| (column.iter().filter(|&&bit| bit).count(), *key))
        .collect();
    // The most lopsided facts go first.
    order.sort_by_key(|&(ones, key)| (ones.min(count - ones) * (4 + key as usize % 3), key));
    for (_, key) in order {
        let at = columns
            .iter()
            .position(|&(other, _)| other == key)
            .expect("each fact is looked at once");
        let without: Vec<_> = hashes
            .iter()
            .zip(&columns[at].1)
            .map(|(hash, &bit)| if bit { hash ^ key } else { *hash })
            .collect();
        machine.diagrams.budget.spend(count as u64)?;
        if classes(&without) == all {
            hashes = without;
            columns.remove(at);
        }
    }
    let mut twins = FxHashMap::<Code, usize>::default();
    let mut codes: Vec<(Code, usize)> = Vec::new();
    for state in 0..count {
        let code: Code = columns.iter().map(|(_, column)| column[state]).collect();
        let rank = twins.entry(code.clone()).or_default();
        codes.push((code, std::mem::replace(rank, *rank + 1)));
    }
    let width = twins
        .values()
        .max()
        .map_or(0, |most| most.next_power_of_two().ilog2());
    Ok(codes
        .into_iter()
        .map(|(code, rank)| [code, bits(rank, width)].concat())
        .collect())
}
