//! Why a circuit fails its check.

use std::fmt::{self, Display, Formatter};

use super::clause::{Breach, Describer};
use super::run::Run;
use crate::circuit::Controller;
use crate::index::Index;
use crate::spec::{DONE, Variable};
use crate::verify::{Fault, Witness};

/// What [`verify`](crate::verify()) finds wrong with a circuit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// What is wrong, in words for the user.
    pub cause: String,
    /// A run that the circuit loses. There is none if its fault is to read a step in which it moves first.
    pub run: Option<Run>,
    /// The guarantees that a controller breaks in that run.
    pub broken: Vec<Breach>,
}

impl Violation {
    pub(crate) fn new(fault: &Fault, controller: &Controller) -> Violation {
        let mut spec = controller.spec.clone();
        let run = match fault {
            Fault::Loses(run) => run,
            Fault::ReadsAhead(signal) => {
                let name = &spec.signals.names[*signal];
                return Violation {
                    cause: format!(
                        "`{name}` depends on what the other side does in the same step, but is set before it"
                    ),
                    run: None,
                    broken: Vec::new(),
                };
            }
        };
        let mut broken = Vec::new();
        let cause = if controller.is_counter_strategy() {
            "This run of the counter-strategy satisfies the specification".to_owned()
        } else if spec.is_finite() && !run.ends {
            format!("In this run of the controller `{DONE}` never rises")
        } else {
            let mut guarantees = spec.clauses();
            guarantees.retain(|clause| {
                let signals = spec.formulas.signals(clause.formula);
                !clause.is_assumption() && signals.iter().all(|signal| run.signals.contains(signal))
            });
            broken = Describer::new(&mut spec).breaches(&guarantees, &run.word);
            "This run of the controller violates the specification".to_owned()
        };
        let cause = match variable_out_of_range(run, controller) {
            Some(variable) => format!(
                "In this run `{}` has a value outside its type, {}",
                variable.name, variable.element_type
            ),
            None => cause,
        };
        Violation {
            cause,
            run: Some(Run::new(run, &spec.signals)),
            broken,
        }
    }
}

fn variable_out_of_range(run: &Witness, controller: &Controller) -> Option<Variable> {
    let mut shown = controller.driven_variables();
    shown.retain(|variable| run.signals.contains(&variable.bits[0]));
    shown.into_iter().find(|variable| {
        run.word.letters.iter().any(|letter| {
            let bits = Vec::from_iter(variable.bits.iter().map(|bit| letter[bit.index()]));
            variable.encode(&variable.decode(&bits)).is_err()
        })
    })
}

impl Display for Violation {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let Some(run) = &self.run else {
            return writeln!(out, "{}.", self.cause);
        };
        write!(out, "{}:\n\n{run}", self.cause)?;
        if !self.broken.is_empty() {
            writeln!(out, "\nIt breaks:")?;
        }
        self.broken.iter().try_for_each(|breach| breach.fmt(out))
    }
}
