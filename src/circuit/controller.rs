//! The finished controller.

use super::aig::{Aig, Wire};
use super::design::{Design, Purpose};
use super::simulation::Simulation;
use crate::index::{Index, IndexVec, Interner};
use crate::ltl::{Signal, signal_order};
use crate::spec::{Side, Specification, Variable, Warning};

/// A circuit that wins for one side: the controller of a realizable specification, or the
/// environment's counter-strategy. A counter-strategy reads the outputs and drives the inputs.
#[derive(Clone, Debug)]
pub struct Controller {
    pub(crate) spec: Specification,
    /// The side whose signals the circuit drives, in the order of their declaration.
    pub(crate) side: Side,
    pub(crate) aig: Aig,
    /// An order of the signals that has kept decision diagrams small.
    pub(crate) order: Vec<Signal>,
    /// The circuit with ports for the specification's helpers, if it has any and that circuit is known.
    pub(crate) with_helpers: Option<Box<Controller>>,
    pub(crate) import: Option<Import>,
}

/// What else is known of a circuit that was read from a file.
#[derive(Clone, Debug)]
pub struct Import {
    pub warnings: Vec<Warning>,
    /// The circuit under another reading of the file, which counts as right too.
    pub other_reading: Option<Aig>,
}

impl Controller {
    /// Whether this is the environment's strategy.
    pub fn is_counter_strategy(&self) -> bool {
        self.side == Side::Input
    }

    fn purpose(&self) -> Purpose {
        match self.side {
            Side::Input => Purpose::CounterStrategy,
            Side::Output => Purpose::Controller,
        }
    }

    pub(crate) fn kind(&self) -> &'static str {
        self.purpose().noun()
    }

    pub(crate) fn design(&self) -> Design<'_> {
        Design {
            purpose: self.purpose(),
            reads: self.read_variables(),
            drives: self.driven_variables(),
            aig: &self.aig,
        }
    }

    /// The doubts that came up when it was read from a file, such as inputs that the specification lacks.
    pub fn warnings(&self) -> &[Warning] {
        self.import.as_ref().map_or(&[], |import| &import.warnings)
    }

    /// The variables that the circuit reads.
    pub fn read_variables(&self) -> Vec<Variable> {
        self.spec.signals.variables_of(self.side.other())
    }

    /// The variables that the circuit drives. On finite traces a controller's last is `__seqdone__`.
    pub fn driven_variables(&self) -> Vec<Variable> {
        self.spec.signals.variables_of(self.side)
    }

    /// The signals that the circuit reads. A typed variable has one for each bit.
    pub fn reads(&self) -> impl Iterator<Item = &str> {
        self.spec.signals.names_of(self.side.other())
    }

    /// The signals that the circuit drives. On finite traces a controller's last is `__seqdone__`.
    pub fn drives(&self) -> impl Iterator<Item = &str> {
        self.spec.signals.names_of(self.side)
    }

    /// The number of latches.
    pub fn latches(&self) -> usize {
        self.aig.latches.len()
    }

    /// The number of AND gates.
    pub fn gates(&self) -> usize {
        self.aig.gates.len()
    }

    /// Starts a run.
    pub fn simulate(&self) -> Simulation<'_> {
        Simulation::new(self.design())
    }

    /// The signals in the order that the synthesis suggests, as far as they are the specification's.
    pub(crate) fn hint(&self) -> impl Iterator<Item = Signal> {
        let count = self.spec.signals.names.len();
        self.order
            .iter()
            .copied()
            .filter(move |signal| signal.index() < count)
    }

    /// All signals: first as the hint orders them, and the others as the specification suggests.
    pub(crate) fn signal_order(&self) -> Vec<Signal> {
        let guessed = signal_order(&self.spec.formulas, self.spec.formula);
        let all = self.spec.signals.names.indices();
        let distinct: Interner<_> = self.hint().chain(guessed).chain(all).collect();
        distinct.into_iter().collect()
    }

    /// The wire of each signal.
    pub(crate) fn wires(&self) -> IndexVec<Signal, Wire> {
        let signals = &self.spec.signals;
        let mut wires = IndexVec::filled(Wire::FALSE, signals.names.len());
        for (at, signal) in signals.of(self.side.other()).enumerate() {
            wires[signal] = self.aig.input(at);
        }
        for (signal, &output) in signals.of(self.side).zip(&self.aig.outputs) {
            wires[signal] = output;
        }
        wires
    }

    /// Whether the circuit moves first in each step, and so must not read that step's signals.
    pub(crate) fn leads(&self) -> bool {
        self.side == self.spec.leader()
    }
}
