//! State assignment: latch codes for the states of a machine, binary, one-hot, or following the facts
//! about the automaton's states, as Strix's structured encoding does. The initial code is all zeros.

use std::collections::BTreeMap;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};

use super::mealy::{Machine, MachineState};
use crate::budget::{Budget, Limited};
use crate::circuit::Code;
use crate::index::{Index, IndexVec};
use crate::minimise::ties::Ties;

pub type Codes = IndexVec<MachineState, Code>;

/// A fact's rank is scaled by a random one of these, so that similar facts change places.
const JITTERS: [usize; 3] = [4, 5, 6];

/// A fact that tells some states from the initial one.
struct Fact {
    /// A random number. A state's fingerprint is the exclusive or of those of its facts.
    key: u64,
    holds: Vec<bool>,
}

impl Fact {
    /// The most lopsided facts come first.
    fn rank(&self) -> (usize, u64) {
        let ones = self.holds.iter().filter(|&&holds| holds).count();
        let minority = ones.min(self.holds.len() - ones);
        let jitter = JITTERS[self.key as usize % JITTERS.len()];
        (minority * jitter, self.key)
    }

    /// Fingerprints with this fact added, or taken out again.
    fn toggled(&self, fingerprints: &[u64]) -> Vec<u64> {
        let toggle = |(&print, &holds): (&u64, &bool)| if holds { print ^ self.key } else { print };
        fingerprints.iter().zip(&self.holds).map(toggle).collect()
    }
}

fn bits(number: usize, width: u32) -> Code {
    (0..width).rev().map(|bit| number >> bit & 1 == 1).collect()
}

/// As few latches as possible.
pub fn binary(states: usize, mut ties: Ties) -> Codes {
    let mut numbers: Vec<_> = (0..states.next_power_of_two()).collect();
    let width = numbers.len().ilog2();
    ties.arrange(&mut numbers[1..]);
    numbers[..states]
        .iter()
        .map(|&number| bits(number, width))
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
pub fn structured(machine: &Machine, rng: &mut Rng) -> Limited<Codes> {
    let states = machine.states.len();
    let mut facts = distinct_facts(machine, rng)?;
    drop_redundant(&mut facts, states, &machine.diagrams.budget)?;
    let code = |state: usize| facts.iter().map(|fact| fact.holds[state]).collect();
    Ok(made_distinct((0..states).map(code)))
}

fn distinct_facts(machine: &Machine, rng: &mut Rng) -> Limited<Vec<Fact>> {
    let never = vec![false; machine.states.len()];
    let mut columns = BTreeMap::<u32, Vec<bool>>::new();
    for (id, state) in machine.states.entries() {
        for &feature in &state.features {
            columns.entry(feature).or_insert_with(|| never.clone())[id.index()] = true;
        }
    }
    machine
        .diagrams
        .budget
        .spend((columns.len() * never.len()) as u64)?;

    let mut seen = FxHashSet::from_iter([never]);
    let mut facts = Vec::new();
    for column in columns.into_values() {
        let holds: Vec<_> = column.iter().map(|&bit| bit != column[0]).collect();
        if seen.insert(holds.clone()) {
            facts.push(Fact {
                key: rng.u64(..),
                holds,
            });
        }
    }
    Ok(facts)
}

fn drop_redundant(facts: &mut Vec<Fact>, states: usize, budget: &Budget) -> Limited<()> {
    let classes = |fingerprints: &[u64]| fingerprints.iter().collect::<FxHashSet<_>>().len();
    let mut fingerprints = vec![0; states];
    for fact in facts.iter() {
        fingerprints = fact.toggled(&fingerprints);
    }
    let all_classes = classes(&fingerprints);

    let mut candidates: Vec<_> = facts.iter().collect();
    candidates.sort_by_cached_key(|fact| fact.rank());
    let mut dropped = FxHashSet::default();
    for fact in candidates {
        budget.spend(states as u64)?;
        let without = fact.toggled(&fingerprints);
        if classes(&without) == all_classes {
            fingerprints = without;
            dropped.insert(fact.key);
        }
    }
    facts.retain(|fact| !dropped.contains(&fact.key));
    Ok(())
}

/// Appends a counter that tells equal codes apart.
fn made_distinct(codes: impl Iterator<Item = Code>) -> Codes {
    let mut counts = FxHashMap::<Code, usize>::default();
    let mut numbered = Vec::new();
    for code in codes {
        let count = counts.entry(code.clone()).or_default();
        numbered.push((code, *count));
        *count += 1;
    }
    let most = counts.into_values().max().unwrap_or(1);
    let width = most.next_power_of_two().ilog2();
    numbered
        .into_iter()
        .map(|(code, number)| [code, bits(number, width)].concat())
        .collect()
}
