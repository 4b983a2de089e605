//! Merging compatible states, greedily.
//!
//! Two states merge if some output suits both for every input, and their successors merge in turn.
//! Sound without another look at the game: every run of the result is a run of the original.

use fastrand::Rng;

use super::machine::{Machine, State, StateId};
use crate::bdd::Bdd;
use crate::budget::{Budget, Limited};
use crate::index::{Index, IndexVec, Interner};

struct Merger<'a> {
    machine: &'a mut Machine,
    /// A forest whose roots hold the merged states.
    parents: IndexVec<StateId, StateId>,
    /// For each merge of the present attempt: the root, its former letters and edge count, and the absorbed root.
    trail: Vec<(StateId, Bdd, usize, StateId)>,
}

/// Merges for as long as `allowance` lasts. With `rng`, partners are tried in a random order.
pub fn merge(machine: &mut Machine, mut rng: Option<&mut Rng>, allowance: &Budget) {
    let budget = std::mem::replace(&mut machine.diagrams.budget, allowance.clone());
    let mut merger = Merger {
        parents: machine.states.indices().collect(),
        machine,
        trail: Vec::new(),
    };
    let mut kept = vec![StateId::new(0)];
    let mut is_kept = IndexVec::filled(false, merger.parents.len());
    is_kept[kept[0]] = true;
    'all: for state in merger.parents.indices() {
        if let Some(rng) = &mut rng {
            rng.shuffle(&mut kept);
        }
        for &partner in &kept {
            if merger.root(state) != state || is_kept[state] {
                break;
            }
            match merger.try_merge(partner, state) {
                Ok(true) => merger.trail.clear(),
                Ok(false) => merger.undo(),
                Err(_) => break 'all,
            }
        }
        if merger.root(state) == state && !std::mem::replace(&mut is_kept[state], true) {
            kept.push(state);
        }
        kept.retain(|&state| merger.root(state) == state);
    }
    merger.undo();
    merger.renumber();
    machine.diagrams.budget = budget;
}

impl Merger<'_> {
    fn root(&self, mut state: StateId) -> StateId {
        while self.parents[state] != state {
            state = self.parents[state];
        }
        state
    }

    fn try_merge(&mut self, a: StateId, b: StateId) -> Limited<bool> {
        let mut pending = std::collections::VecDeque::from([(a, b)]);
        while let Some((a, b)) = pending.pop_front() {
            let (a, b) = (
                self.root(a).min(self.root(b)),
                self.root(a).max(self.root(b)),
            );
            let Machine {
                diagrams,
                states,
                driven,
                ..
            } = &mut *self.machine;
            diagrams.tick()?;
            if a == b {
                continue;
            } else if diagrams.and_exists(states[a].allowed, states[b].allowed, *driven)?
                != Bdd::TRUE
            {
                return Ok(false);
            }
            let (allowed, known) = (
                diagrams.and(states[a].allowed, states[b].allowed)?,
                states[a].edges.len(),
            );
            self.trail.push((
                a,
                std::mem::replace(&mut states[a].allowed, allowed),
                known,
                b,
            ));
            self.parents[b] = a;
            for at in 0..states[b].edges.len() {
                let (mut inputs, target) = states[b].edges[at];
                for &(theirs, other) in &states[a].edges[..known] {
                    diagrams.tick()?;
                    if diagrams.meets(inputs, theirs)? {
                        pending.push_back((other, target));
                        inputs = diagrams.minus(inputs, theirs)?;
                        if inputs == Bdd::FALSE {
                            break;
                        }
                    }
                }
                states[a]
                    .edges
                    .extend((inputs != Bdd::FALSE).then_some((inputs, target)));
            }
        }
        Ok(true)
    }

    fn undo(&mut self) {
        while let Some((root, allowed, edges, absorbed)) = self.trail.pop() {
            self.machine.states[root].allowed = allowed;
            self.machine.states[root].edges.truncate(edges);
            self.parents[absorbed] = absorbed;
        }
    }

    fn renumber(&mut self) {
        let (mut reached, mut states) =
            (Interner::from_iter([StateId::new(0)]), IndexVec::default());
        while let Some(&root) = reached.get_index(states.len()) {
            let old = &self.machine.states[root];
            let edges = old.edges.iter().map(|&(inputs, target)| {
                (
                    inputs,
                    StateId::new(reached.insert_full(self.root(target)).0),
                )
            });
            states.push(State {
                edges: edges.collect(),
                allowed: old.allowed,
                features: old.features.clone(),
            });
        }
        self.machine.states = states;
    }
}
