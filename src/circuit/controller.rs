//! The finished controller, and stepping it.

use std::sync::Arc;

use super::aig::{Aig, Wire};
use crate::error::Error;
use crate::index::{Index, IndexVec, Interner};
use crate::ltl::{Signal, signal_order};
use crate::spec::{Side, Specification, Value, Variable, decode_all};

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
}

impl Controller {
    /// Whether this is the environment's strategy.
    pub fn is_counter_strategy(&self) -> bool {
        self.side == Side::Input
    }

    pub(crate) fn kind(&self) -> &'static str {
        if self.is_counter_strategy() {
            "counter-strategy"
        } else {
            "controller"
        }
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
        Simulation {
            aig: &self.aig,
            state: vec![false; self.latches()],
            read: self.read_variables().into(),
            driven: self.driven_variables().into(),
        }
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

/// A run of a [`Controller`].
#[derive(Clone, Debug)]
pub struct Simulation<'a> {
    aig: &'a Aig,
    state: Vec<bool>,
    read: Arc<[Variable]>,
    driven: Arc<[Variable]>,
}

impl Simulation<'_> {
    /// Takes a value for each of [`Controller::read_variables`], and gives one for each of
    /// [`Controller::driven_variables`]. After an error no step has been taken.
    ///
    /// ```
    /// use otf_synth::{Options, Specification, Value, synthesise};
    ///
    /// let formula = "G(gear = if speed > 90 then HIGH else LOW)";
    /// let spec = Specification::from_ltl(formula, &["speed:0..120"], &["gear:{LOW,HIGH}"])?;
    /// let controller = synthesise(&spec, &Options::default())?.controller.expect("it is realizable");
    /// let mut run = controller.simulate();
    /// assert_eq!(run.step_values(&[Value::Integer(100)])?, [Value::from("HIGH")]);
    /// assert!(run.step_values(&[Value::Integer(121)]).is_err());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn step_values(&mut self, values: &[Value]) -> Result<Vec<Value>, Error> {
        if values.len() != self.read.len() {
            return Err(Error::SignalCount {
                expected: self.read.len(),
                found: values.len(),
            });
        }
        let mut bits = Vec::new();
        for (variable, value) in self.read.iter().zip(values) {
            let refusal = |cause| Error::Value {
                variable: variable.name.clone(),
                cause,
            };
            bits.extend(variable.encode(value).map_err(refusal)?);
        }
        let driven = self.step(&bits)?;
        Ok(decode_all(&self.driven, &driven))
    }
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
