//! State minimisation of an incompletely specified Mealy machine (Paull and Unger).
//!
//! Two states are *compatible* if some output suits both for every input, and their successors are
//! compatible in turn. The exact problem asks for a least closed cover, and is NP-hard. We merge greedily,
//! into disjoint classes. This is sound without another look at the game, since every run of the result is
//! a run of the original.

use std::collections::VecDeque;

use super::mealy::{Machine, MachineState, State};
use crate::bdd::Bdd;
use crate::budget::{Budget, Limited};
use crate::index::{Index, IndexVec, Interner};
use crate::minimise::ties::Ties;

struct Merger<'a> {
    machine: &'a mut Machine,
    /// A forest whose roots hold the merged states.
    parents: IndexVec<MachineState, MachineState>,
    /// The steps of the present attempt.
    trail: Vec<Absorption>,
}

/// What it takes to undo the merging of one root into another.
struct Absorption {
    root: MachineState,
    absorbed: MachineState,
    /// The letters and the number of edges that the root had before.
    allowed: Bdd,
    edges: usize,
}

/// Merges for as long as `allowance` lasts.
pub fn merge(machine: &mut Machine, ties: Ties, allowance: &Budget) {
    let budget = std::mem::replace(&mut machine.diagrams.budget, allowance.clone());
    let mut merger = Merger {
        parents: machine.states.indices().collect(),
        machine,
        trail: Vec::new(),
    };
    if merger.merge_all(ties).is_err() {
        // The attempt that was cut short has not merged all the successors.
        merger.undo();
    }
    merger.renumber();
    machine.diagrams.budget = budget;
}

impl Merger<'_> {
    fn root(&self, mut state: MachineState) -> MachineState {
        while self.parents[state] != state {
            state = self.parents[state];
        }
        state
    }

    fn is_root(&self, state: MachineState) -> bool {
        self.parents[state] == state
    }

    /// Each state joins the first of the earlier ones that it can.
    fn merge_all(&mut self, mut ties: Ties) -> Limited<()> {
        let mut earlier = vec![MachineState::new(0)];
        for state in self.parents.indices().skip(1) {
            ties.arrange(&mut earlier);
            for &partner in &earlier {
                if !self.is_root(state) {
                    break;
                } else if self.try_merge(partner, state)? {
                    self.trail.clear();
                } else {
                    self.undo();
                }
            }
            earlier.push(state);
            earlier.retain(|&state| self.is_root(state));
        }
        Ok(())
    }

    /// Merges two states, and their successors in turn. False if some are not compatible.
    fn try_merge(&mut self, a: MachineState, b: MachineState) -> Limited<bool> {
        let mut pending = VecDeque::from([[a, b]]);
        while let Some(pair) = pending.pop_front() {
            let [a, b] = pair.map(|state| self.root(state));
            self.machine.diagrams.tick()?;
            if a == b {
                continue;
            }
            let root = a.min(b);
            let absorbed = a.max(b);
            if !self.are_compatible(root, absorbed)? {
                return Ok(false);
            }
            self.absorb(root, absorbed, &mut pending)?;
        }
        Ok(true)
    }

    fn are_compatible(&mut self, a: MachineState, b: MachineState) -> Limited<bool> {
        let Machine {
            diagrams,
            states,
            driven,
            ..
        } = &mut *self.machine;
        let suited_inputs = diagrams.and_exists(states[a].allowed, states[b].allowed, *driven)?;
        Ok(suited_inputs == Bdd::TRUE)
    }

    /// Merges two roots, and adds the pairs of successors that one input leads them to.
    fn absorb(
        &mut self,
        root: MachineState,
        absorbed: MachineState,
        pending: &mut VecDeque<[MachineState; 2]>,
    ) -> Limited<()> {
        let Machine {
            diagrams, states, ..
        } = &mut *self.machine;
        let own_edges = states[root].edges.len();
        self.trail.push(Absorption {
            root,
            absorbed,
            allowed: states[root].allowed,
            edges: own_edges,
        });
        states[root].allowed = diagrams.and(states[root].allowed, states[absorbed].allowed)?;
        self.parents[absorbed] = root;

        for at in 0..states[absorbed].edges.len() {
            let (mut inputs, target) = states[absorbed].edges[at];
            for &(own_inputs, own_target) in &states[root].edges[..own_edges] {
                diagrams.tick()?;
                if diagrams.meets(inputs, own_inputs)? {
                    pending.push_back([own_target, target]);
                    inputs = diagrams.minus(inputs, own_inputs)?;
                }
                if inputs == Bdd::FALSE {
                    break;
                }
            }
            if inputs != Bdd::FALSE {
                states[root].edges.push((inputs, target));
            }
        }
        Ok(())
    }

    fn undo(&mut self) {
        while let Some(Absorption {
            root,
            absorbed,
            allowed,
            edges,
        }) = self.trail.pop()
        {
            self.machine.states[root].allowed = allowed;
            self.machine.states[root].edges.truncate(edges);
            self.parents[absorbed] = absorbed;
        }
    }

    fn renumber(&mut self) {
        let mut reached = Interner::from_iter([MachineState::new(0)]);
        let mut states = IndexVec::default();
        while let Some(&root) = reached.get_index(states.len()) {
            let old = &self.machine.states[root];
            let edges = old.edges.iter().map(|&(inputs, target)| {
                (
                    inputs,
                    MachineState::new(reached.insert_full(self.root(target)).0),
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
