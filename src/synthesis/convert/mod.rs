//! A specification as other tools read it: formula, signals, automaton or game.

mod hoa;
mod label;
mod partition;
mod pgsolver;

use super::options::Options;
use crate::budget::{Budget, Limited};
use crate::engine::Context;
use crate::error::Error;
use crate::ltl::{MOST_WRITTEN_STEPS, simplify};
use crate::preprocess::Problem;
use crate::spec::{Side, Specification};
use crate::techniques::Technique;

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
    match target {
        Target::Ltl => formula_text(spec, budget),
        Target::Part => Ok(partition::write(spec)),
        Target::Hoa => {
            let (spec, problem) = plain_game(spec, context, budget)?;
            hoa::write(&spec.played_by(Side::Output), problem, context, budget)
        }
        Target::Pgsolver => {
            let (spec, problem) = plain_game(spec, context, budget)?;
            pgsolver::write(&spec, &problem, context, budget)
        }
    }
}

/// Timers are written out unless they are too long for that, since few other tools read them.
fn formula_text(spec: &Specification, budget: &Budget) -> Limited<String> {
    let mut formulas = spec.formulas.clone();
    let formula = formulas.write_out(spec.formula, MOST_WRITTEN_STEPS + 1, budget)?;
    Ok(formulas.text(formula, &spec.signals.names, budget)? + "\n")
}

/// The simplified problem, and the specification with the names of its latches. Counters would give a
/// listed automaton no fewer states, and would make it nondeterministic.
fn plain_game(
    spec: &Specification,
    context: &Context,
    budget: &Budget,
) -> Limited<(Specification, Problem)> {
    let without_counters = context.with(|settings| settings.without(Technique::Timers));
    let mut problem = Problem::new(spec, &without_counters, budget)?;
    problem.formula = simplify(&mut problem.formulas, problem.formula, budget)?;
    let spec = Specification {
        signals: problem.signals.clone(),
        ..spec.clone()
    };
    Ok((spec, problem))
}
