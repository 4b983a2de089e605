//! The finished controller, and stepping it.

use super::export::{self, Format};
use crate::budget::Budget;
use crate::circuit::Aig;
use crate::error::Error;
use crate::ltl::Signal;
use crate::spec::{Side, Specification};
use crate::stack;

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
}

impl Controller {
    /// Whether this is the environment's strategy.
    pub fn is_counter_strategy(&self) -> bool {
        self.side == Side::Input
    }

    /// The signals that the circuit reads.
    pub fn reads(&self) -> impl Iterator<Item = &str> {
        self.spec.signals.names_of(self.side.other())
    }

    /// The signals that the circuit drives.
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
        Simulation {
            aig: &self.aig,
            state: vec![false; self.latches()],
        }
    }

    /// The contents of a file that describes the circuit.
    ///
    /// HOA and DOT list every state, and give [`Error::TooLarge`] if there are too many.
    pub fn export(&self, format: Format) -> Result<Vec<u8>, Error> {
        stack::deep(self.spec.levels(), || {
            export::write(self, format, &Budget::default())
        })?
    }

    /// Whether the circuit moves first in each step, and so must not read that step's signals.
    pub(crate) fn leads(&self) -> bool {
        self.side == self.spec.leader()
    }
}

/// A run of a [`Controller`].
#[derive(Clone, Debug)]
pub struct Simulation<'a> {
    aig: &'a Aig,
    state: Vec<bool>,
}

impl Simulation<'_> {
    /// Takes one value for each of [`Controller::reads`], and gives one for each of [`Controller::drives`].
    pub fn step(&mut self, values: &[bool]) -> Result<Vec<bool>, Error> {
        if values.len() != self.aig.inputs {
            return Err(Error::SignalCount {
                expected: self.aig.inputs,
                found: values.len(),
            });
        }
        let values = self
            .aig
            .evaluate([false].iter().chain(values).chain(&self.state).copied());
        self.state = self
            .aig
            .latches
            .iter()
            .map(|next| next.read(&values))
            .collect();
        Ok(self
            .aig
            .outputs
            .iter()
            .map(|output| output.read(&values))
            .collect())
    }
}
