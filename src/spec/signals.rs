//! The names of the signals, who drives each, and who moves first.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::limits;
use super::variable::{Bus, Variable};
use crate::index::IndexVec;
use crate::ltl::Signal;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Input,
    Output,
}

impl Side {
    pub fn other(self) -> Side {
        if self == Side::Input {
            Side::Output
        } else {
            Side::Input
        }
    }

    /// A signal of this side, in a sentence.
    pub fn noun(self) -> &'static str {
        match self {
            Side::Input => "an input",
            Side::Output => "an output",
        }
    }
}

/// Who moves first in each step.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Semantics {
    /// The controller sees the inputs of a step before it sets the outputs
    #[default]
    Mealy,
    /// The outputs of a step depend on earlier inputs only
    Moore,
}

impl Semantics {
    /// The side that moves first.
    pub(crate) fn leader(self) -> Side {
        match self {
            Semantics::Mealy => Side::Input,
            Semantics::Moore => Side::Output,
        }
    }
}

/// The output by which a controller ends a finite trace.
pub const DONE: &str = "__seqdone__";

#[derive(Clone, Debug, Default)]
pub struct Signals {
    pub names: IndexVec<Signal, String>,
    pub sides: IndexVec<Signal, Side>,
    by_name: FxHashMap<String, Signal>,
    /// Those that stand for a past formula or for the last step. In games they are the system's.
    hidden: FxHashSet<Signal>,
    last: Option<Signal>,
    /// Hidden signals that are the bits of a counter, the lowest first.
    pub counters: Vec<Vec<Signal>>,
    /// The variables that are more than one signal, by their names.
    pub typed: Arc<IndexMap<String, Variable, FxBuildHasher>>,
    pub buses: Arc<Vec<Bus>>,
    /// Outputs that only serve the specification's own bookkeeping. No controller shows them.
    pub helpers: Arc<FxHashSet<Signal>>,
    /// Inputs by which the environment picks the first values of the outputs.
    pub first_values: Arc<FxHashSet<Signal>>,
}

impl Signals {
    pub fn find(&self, name: &str) -> Option<Signal> {
        self.by_name.get(name).copied()
    }

    /// Adds a signal, or finds it if its side has it already. The error is the cause of a refusal.
    pub fn declare(&mut self, name: &str, side: Side) -> Result<Signal, String> {
        match self.find(name) {
            Some(signal) if self.sides[signal] == side => Ok(signal),
            Some(_) => Err(format!("`{name}` is both an input and an output")),
            None if name.is_empty() || name.contains(|c: char| c.is_control() && c != '\n') => Err(
                format!("the name {name:?} is empty or has a control character"),
            ),
            None if self.typed.contains_key(name) => Err(format!("`{name}` is declared twice")),
            None if name == DONE && self.last.is_some() => Err(reserved()),
            None => {
                let signal = self.add(name, side)?;
                self.by_name.insert(name.to_owned(), signal);
                Ok(signal)
            }
        }
    }

    /// Adds a variable and its signals, and gives it with those. The error is the cause of a refusal.
    pub fn declare_variable(
        &mut self,
        mut variable: Variable,
        side: Side,
    ) -> Result<Variable, String> {
        let name = variable.name.clone();
        let bits = variable
            .sizes
            .iter()
            .fold(variable.element_type.width(), |bits, &size| {
                bits.saturating_mul(size)
            });
        if self.find(&name).is_some() || self.typed.contains_key(&name) {
            return Err(format!("`{name}` is declared twice"));
        } else if bits == 0 {
            return Err(format!("the array `{name}` has no elements"));
        } else if bits > limits::SIGNALS {
            return Err(format!(
                "`{name}` has more bits than the limit of {}",
                limits::SIGNALS
            ));
        } else if variable.sizes.len() > limits::DIMENSIONS {
            return Err(format!(
                "`{name}` has more dimensions than the limit of {}",
                limits::DIMENSIONS
            ));
        }
        for bit in variable.bit_names() {
            if self.find(&bit).is_some() {
                return Err(format!(
                    "`{bit}` is declared twice: it is also a bit of `{name}`"
                ));
            }
            variable.bits.push(self.declare(&bit, side)?);
        }
        if !variable.is_signal() {
            Arc::make_mut(&mut self.typed).insert(name, variable.clone());
        }
        Ok(variable)
    }

    /// Gives a declared signal a name that no other has.
    pub fn rename(&mut self, signal: Signal, name: &str) {
        self.by_name.remove(&self.names[signal]);
        self.by_name.insert(name.to_owned(), signal);
        self.names[signal] = name.to_owned();
    }

    pub fn is_typed(&self) -> bool {
        !self.typed.is_empty()
    }

    /// The variables of one side. Their bits, one after another, are its signals.
    pub fn variables_of(&self, side: Side) -> Vec<Variable> {
        let starts: FxHashMap<_, _> = self
            .typed
            .values()
            .map(|variable| (variable.bits[0], variable))
            .collect();
        let signals = Vec::from_iter(self.of(side));
        let mut variables = Vec::new();
        let mut done = 0;
        while let Some(&signal) = signals.get(done) {
            let variable = match starts.get(&signal) {
                Some(&variable) => variable.clone(),
                None => Variable::of_signal(&self.names[signal], signal),
            };
            done += variable.bits.len();
            variables.push(variable);
        }
        variables
    }

    /// The signals of each typed variable and of each bus. A play shows all of them or none.
    pub fn shown_together(&self) -> impl Iterator<Item = &[Signal]> {
        let variables = self.typed.values().map(|variable| &variable.bits[..]);
        variables.chain(self.buses.iter().map(|bus| &bus.bits[..]))
    }

    fn add(&mut self, name: &str, side: Side) -> Result<Signal, String> {
        if self.names.len() == limits::SIGNALS {
            let limit = limits::SIGNALS;
            return Err(format!(
                "there are more signals and past operators than the limit of {limit}"
            ));
        }
        self.names.push(name.to_owned());
        Ok(self.sides.push(side))
    }

    /// Adds a signal that no circuit shows.
    pub fn hide(&mut self) -> Result<Signal, String> {
        let signal = self.add("", Side::Output)?;
        self.hidden.insert(signal);
        Ok(signal)
    }

    /// The same signals, of which circuits show all helpers but these.
    pub fn without_helpers(&self, helpers: &FxHashSet<Signal>) -> Signals {
        Signals {
            hidden: &(&self.hidden - &self.helpers) | helpers,
            ..self.clone()
        }
    }

    pub fn hides_helpers(&self) -> bool {
        !self.hidden.is_disjoint(&self.helpers)
    }

    /// The helper variables that circuits show.
    pub fn helper_variables(&self) -> Vec<Variable> {
        let mut variables = self.variables_of(Side::Output);
        variables.retain(|variable| self.helpers.contains(&variable.bits[0]));
        variables
    }

    pub fn is_hidden(&self, signal: Signal) -> bool {
        self.hidden.contains(&signal)
    }

    pub fn has_hidden(&self) -> bool {
        !self.hidden.is_empty()
    }

    /// Adds the signal for the last step of a finite trace.
    pub fn end_traces(&mut self) -> Result<Signal, String> {
        if self.find(DONE).is_some() {
            return Err(reserved());
        }
        let last = self.hide()?;
        self.names[last] = DONE.to_owned();
        Ok(*self.last.insert(last))
    }

    /// On finite traces, the signal for the last step.
    pub fn last(&self) -> Option<Signal> {
        self.last
    }

    /// Makes the last step one more output, behind the others.
    pub fn show_last(&mut self) {
        self.by_name
            .extend(self.last.map(|last| (DONE.to_owned(), last)));
    }

    /// The same signals, all of them ordinary ones.
    pub fn revealed(&self) -> Signals {
        Signals {
            hidden: FxHashSet::default(),
            last: None,
            ..self.clone()
        }
    }

    /// Adds an input without a name, for a wire between parts of a controller.
    pub fn fresh(&mut self) -> Signal {
        self.names.push(String::new());
        self.sides.push(Side::Input)
    }

    /// The signals of one side, in the order of their declaration.
    pub fn of(&self, side: Side) -> impl Iterator<Item = Signal> + Clone {
        let is_own = move |&signal: &Signal| self.sides[signal] == side;
        let declared = self
            .sides
            .indices()
            .filter(|&signal| !self.is_hidden(signal));
        let shown_last = self.last.and_then(|_| self.find(DONE));
        declared.chain(shown_last).filter(is_own)
    }

    /// The names of the inputs, and then of the outputs.
    pub fn all_names(&self) -> impl Iterator<Item = &str> {
        self.names_of(Side::Input)
            .chain(self.names_of(Side::Output))
    }

    pub fn names_of(&self, side: Side) -> impl Iterator<Item = &str> {
        self.of(side).map(|signal| self.names[signal].as_str())
    }
}

fn reserved() -> String {
    format!(
        "on finite traces no signal may be called `{DONE}`: the controller gets an output of that name"
    )
}
