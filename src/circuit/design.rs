//! A circuit with the variables at its ports: all that code and simulations need of it.

use super::aig::Aig;
use crate::error::Error;
use crate::spec::Variable;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Controller,
    CounterStrategy,
    Monitor,
    Shield,
}

impl Purpose {
    pub fn noun(self) -> &'static str {
        match self {
            Purpose::Controller => "controller",
            Purpose::CounterStrategy => "counter-strategy",
            Purpose::Monitor => "monitor",
            Purpose::Shield => "shield",
        }
    }

    pub fn cannot_be_listed(self) -> Error {
        let what = self.noun();
        Error::Unsupported(format!(
            "a {what} has too many states to list as HOA or DOT: it comes as C, Python, Verilog or AIGER"
        ))
    }
}

pub struct Design<'a> {
    pub purpose: Purpose,
    /// Their bits, one after another, are the circuit's inputs and its outputs.
    pub reads: Vec<Variable>,
    pub drives: Vec<Variable>,
    pub aig: &'a Aig,
}

impl Design<'_> {
    /// Whether some variable is more than one signal.
    pub fn is_typed(&self) -> bool {
        let mut variables = self.reads.iter().chain(&self.drives);
        !variables.all(Variable::is_signal)
    }
}
