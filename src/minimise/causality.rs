//! Which outputs of a circuit must not read which of its inputs within a step.

use crate::circuit::{Aig, Node};
use crate::index::IndexVec;
use crate::spec::Turn;

/// The outputs of the first turn are *early*, and must not depend on the *late* inputs, which are
/// those of later turns. A circuit without early outputs has no late inputs.
#[derive(Clone)]
pub struct Causality {
    late_inputs: Vec<usize>,
    early_outputs: Vec<usize>,
}

impl Causality {
    /// From the turn of each input and of each output.
    pub fn new(
        inputs: impl IntoIterator<Item = Turn>,
        outputs: impl IntoIterator<Item = Turn>,
    ) -> Causality {
        let early_outputs = places(outputs, |turn| turn == Turn::First);
        Causality {
            late_inputs: places(inputs, |turn| {
                turn > Turn::First && !early_outputs.is_empty()
            }),
            early_outputs,
        }
    }

    pub fn has_early_outputs(&self) -> bool {
        !self.early_outputs.is_empty()
    }

    /// The nodes that depend on a late input.
    pub fn late_nodes(&self, aig: &Aig) -> IndexVec<Node, bool> {
        let late = Vec::from_iter(self.late_inputs.iter().map(|&at| aig.input(at).node()));
        aig.dependents(|node| late.binary_search(&node).is_ok())
    }

    /// The nodes that an early output depends on.
    pub fn early_nodes(&self, aig: &Aig) -> IndexVec<Node, bool> {
        aig.cone_in_step(self.early_outputs.iter().map(|&at| aig.outputs[at]))
    }

    pub fn is_kept_by(&self, aig: &Aig) -> bool {
        if !self.has_early_outputs() {
            return true;
        }
        let is_late = self.late_nodes(aig);
        self.early_outputs
            .iter()
            .all(|&at| !is_late[aig.outputs[at].node()])
    }
}

fn places(turns: impl IntoIterator<Item = Turn>, is_wanted: impl Fn(Turn) -> bool) -> Vec<usize> {
    let wanted = turns
        .into_iter()
        .enumerate()
        .filter(|&(_, turn)| is_wanted(turn));
    wanted.map(|(at, _)| at).collect()
}
