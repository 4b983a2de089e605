//! Taking the ports for the helpers of a specification off a circuit.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::aig::Wire;
use super::builder::Builder;
use super::controller::Controller;
use crate::ltl::Signal;

impl Controller {
    /// The circuit as users get it. A controller drives no helper, and a counter-strategy reads only
    /// those that it depends on.
    pub(crate) fn without_helpers(self) -> Controller {
        let hidden = self.needless_helpers();
        if hidden.is_empty() {
            return self;
        }
        let signals = self.spec.signals.without_helpers(&hidden);
        let read = Vec::from_iter(signals.of(self.side.other()));
        let mut builder = Builder::new(read.len(), self.aig.latches.len());
        let input = |signal| {
            let place = read.binary_search(&signal);
            place.map_or(Wire::FALSE, |at| builder.aig.input(at))
        };
        let inputs = Vec::from_iter(self.spec.signals.of(self.side.other()).map(input));
        let outputs = builder.insert(&self.aig, inputs, 0);
        let driven = self.spec.signals.of(self.side).zip(outputs);
        let shown = driven.filter(|(signal, _)| !hidden.contains(signal));
        builder.aig.outputs = shown.map(|(_, wire)| wire).collect();

        let mut shown = self.clone();
        shown.aig = builder.aig.pruned();
        shown.spec.signals = Arc::new(signals);
        shown.with_helpers = Some(Box::new(self));
        shown
    }

    fn needless_helpers(&self) -> FxHashSet<Signal> {
        let mut helpers = self.spec.signals.helper_variables();
        if self.is_counter_strategy() {
            let wires = self.wires();
            let is_needed = self.aig.cone(self.aig.outputs.iter().copied());
            helpers.retain(|helper| !helper.bits.iter().any(|&bit| is_needed[wires[bit].node()]));
        }
        helpers.into_iter().flat_map(|helper| helper.bits).collect()
    }
}
