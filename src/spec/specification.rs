//! A formula with its signals.

use std::sync::Arc;

use super::clause::Contract;
use super::error::InputError;
use super::reader::Reader;
use super::signals::{Side, Signals};
use super::source::Source;
use crate::ltl::{Formula, Formulas};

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

/// An LTL formula, and the split of its signals into inputs and outputs.
///
/// [`Reader`] makes one from a file, and has all the options.
#[derive(Clone, Debug)]
pub struct Specification {
    pub(crate) formulas: Formulas,
    pub(crate) formula: Formula,
    pub(crate) signals: Arc<Signals>,
    pub(crate) semantics: Semantics,
    pub(crate) contract: Contract,
    pub(crate) source: Arc<Source>,
}

impl Specification {
    /// Parses an LTL formula over the given signals, with Mealy semantics.
    pub fn from_ltl(
        formula: &str,
        inputs: &[&str],
        outputs: &[&str],
    ) -> Result<Specification, InputError> {
        Reader::new()
            .inputs(inputs)
            .outputs(outputs)
            .read_str(formula)
    }

    /// The names of the inputs, in the order of their declaration.
    pub fn inputs(&self) -> impl Iterator<Item = &str> {
        self.signals.names_of(Side::Input)
    }

    /// The names of the outputs, in the order of their declaration.
    pub fn outputs(&self) -> impl Iterator<Item = &str> {
        self.signals.names_of(Side::Output)
    }

    /// Who moves first in each step.
    pub fn semantics(&self) -> Semantics {
        self.semantics
    }

    /// The side that moves first.
    pub(crate) fn leader(&self) -> Side {
        if self.semantics == Semantics::Mealy {
            Side::Input
        } else {
            Side::Output
        }
    }

    /// A bound on the depth of any recursion over the formula or its decision diagrams.
    pub(crate) fn levels(&self) -> usize {
        self.formulas.count()
    }
}
