//! The names of the signals, and who drives each.

use rustc_hash::FxHashMap;

use super::limits;
use crate::index::IndexVec;
use crate::ltl::Signal;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

#[derive(Clone, Debug, Default)]
pub struct Signals {
    pub names: IndexVec<Signal, String>,
    pub sides: IndexVec<Signal, Side>,
    by_name: FxHashMap<String, Signal>,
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
            None if name.is_empty() || name.contains(char::is_control) => Err(format!(
                "the name {name:?} is empty or has a control character"
            )),
            None if self.names.len() == limits::SIGNALS => Err(format!(
                "there are more signals than the limit of {}",
                limits::SIGNALS
            )),
            None => {
                self.names.push(name.to_owned());
                let signal = self.sides.push(side);
                self.by_name.insert(name.to_owned(), signal);
                Ok(signal)
            }
        }
    }

    /// Adds an input without a name, for a wire between parts of a controller.
    pub fn fresh(&mut self) -> Signal {
        self.names.push(String::new());
        self.sides.push(Side::Input)
    }

    /// The signals of one side, in the order of their declaration.
    pub fn of(&self, side: Side) -> impl Iterator<Item = Signal> + Clone {
        self.sides
            .indices()
            .filter(move |&signal| self.sides[signal] == side)
    }

    pub fn names_of(&self, side: Side) -> impl Iterator<Item = &str> {
        self.of(side).map(|signal| self.names[signal].as_str())
    }
}
