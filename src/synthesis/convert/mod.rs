//! A specification as other tools read it: formula, signals, automaton or game.

mod hoa;
mod partition;
mod pgsolver;
mod tlsf;

use super::options::Options;
use crate::budget::{Budget, Limited};
use crate::engine::Context;
use crate::error::Error;
use crate::index::IndexVec;
use crate::ltl::{MOST_WRITTEN_STEPS, Signal, Syntax, simplify};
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
    /// The formula and its signals, as basic TLSF
    Tlsf,
}

/// A specification as other tools read it.
pub fn convert(spec: &Specification, target: Target, options: &Options) -> Result<String, Error> {
    if matches!(target, Target::Ltl | Target::Tlsf) {
        spec.needs_formula("writing LTL or TLSF")?;
    }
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
        Target::Ltl => Ok(formula_text(spec, &spec.signals.names, Syntax::Ltl, budget)? + "\n"),
        Target::Tlsf => {
            let names = tlsf::identifiers(&spec.signals);
            let formula = formula_text(spec, &names, Syntax::Tlsf, budget)?;
            Ok(tlsf::write(spec, &names, &formula))
        }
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
fn formula_text(
    spec: &Specification,
    names: &IndexVec<Signal, String>,
    syntax: Syntax,
    budget: &Budget,
) -> Limited<String> {
    let mut spec = spec.clone();
    let whole = spec.formula_with_ranges();
    let formula = spec
        .formulas
        .write_out(whole, MOST_WRITTEN_STEPS + 1, budget)?;
    spec.formulas.text(formula, names, syntax, budget)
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
