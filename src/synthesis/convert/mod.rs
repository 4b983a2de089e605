//! A specification as other tools read it: formula, signals, automaton or game.

mod hoa;
mod label;
mod partition;
mod pgsolver;

use super::options::Options;
use crate::budget::{Budget, Limited};
use crate::engine::Context;
use crate::error::Error;
use crate::ltl::simplify;
use crate::preprocess::Problem;
use crate::spec::{Side, Specification};

/// What [`convert`] can write.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Target {
    /// The formula
    Ltl,
    /// The inputs and outputs, as a partition file
    Part,
    /// The full parity automaton, with its semantic labels
    Hoa,
    /// The full parity game
    Pgsolver,
}

/// A specification as other tools read it.
pub fn convert(spec: &Specification, target: Target, options: &Options) -> Result<String, Error> {
    Ok(options.run(spec.levels(), |context, budget| {
        write(spec, target, context, budget)
    })??)
}

fn write(
    spec: &Specification,
    target: Target,
    context: &Context,
    budget: &Budget,
) -> Limited<String> {
    let simplified = || {
        let mut problem = Problem::new(spec);
        problem.formula = simplify(&mut problem.formulas, problem.formula, budget)?;
        Ok(problem)
    };
    match target {
        Target::Ltl => spec
            .formulas
            .text(spec.formula, &spec.signals.names, budget)
            .map(|text| text + "\n"),
        Target::Part => Ok(partition::write(spec)),
        Target::Hoa => hoa::write(
            &spec.played_by(Side::Output),
            simplified()?,
            context,
            budget,
        ),
        Target::Pgsolver => pgsolver::write(spec, &simplified()?, context, budget),
    }
}
